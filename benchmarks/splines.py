"""splinecycle~ beside [tabosc4~], and its worst block."""
from typing import Iterator

from measure import RATE, Contest, laps, per_sample, stopwatch
from patchwork.headless import Patch

BOX = "orrery/splinecycle~ 220 60"
EVOLVING = "shape noise, rule gamma, perturb 0.2, keys 0, spacing 20"
BLOCK_MS = 64000 / RATE


def retriggered_block() -> float:
    """The block in which 32 voices start again: the worst of every eighth, in a quiet run."""
    patch = Patch()
    *_, trigger = patch.chain(stopwatch(patch, BLOCK_MS, 400), "orrery/euclid 8 1")
    for voice in range(32):
        *_, subject = patch.chain("loadbang", f"({EVOLVING}, meta cubic, seed {voice})", BOX)
        patch.connect(trigger, subject)
    patch.chain("loadbang", "(; pd dsp 1)")
    times = laps(patch)
    return max(sorted(times[phase::8])[len(times) // 16] for phase in range(8))


def contests() -> Iterator[Contest]:
    for what, setup, feed, ratio in [
            ("a held cycle", "shape noise", "", 1), ("evolving, linear", EVOLVING, "", 0.4),
            ("evolving, cubic", f"{EVOLVING}, meta cubic", "", 0.4),
            ("a new key in every cycle", f"{EVOLVING}, spacing 1", "", 0),
            ("held, with vibrato", "shape noise", "osc~ 6 > *~ 6 > +~ 220", 0),
            ("held, FM of 220 ± 110 Hz at 100 Hz", "shape noise", "osc~ 100 > *~ 110 > +~ 220", 0),
            ("evolving, FM through zero", EVOLVING, "osc~ 100 > *~ 440 > +~ 220", 0)]:
        peer = per_sample("tabosc4~ wave", "" if feed else "220", feed, beside="table wave 2051")
        yield Contest(f"`splinecycle~`, {what}", per_sample(BOX, setup, feed), "ns", "`tabosc4~`",
                      peer, ratio)
    yield Contest("`splinecycle~`, the block in which 32 voices are retriggered", retriggered_block,
                  "ms", most=round(BLOCK_MS / 2, 3))
