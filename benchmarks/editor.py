"""The longest block, in the real GUI, while editors show busy programs."""
import subprocess
import tempfile
from functools import partial
from pathlib import Path
from typing import Iterator

from measure import RATE, Contest
from patchwork.headless import Patch
from patchwork.places import LIBRARY, PD, ROOT

SECONDS = 7
FIFTY_STATES = "reg x = 1, y\nwhile 1 do\n" + "".join(
    f"  if x % {n + 2} == 0 then\n    y += {n}\n    x += 1\n  else\n    x += {n + 1}\n  end\n"
    for n in range(12)) + "end\n"
# Ten voices, each with twenty notes a second.
BUSY_PIECE = "param tempo = 150\n" + "".join(
    f'voice v{n} play {sound} "[60 62 67 <64 65>]*8" + {n}, 40 end\n'
    for n, sound in enumerate(["pluck", "keys", "marimba", "bass", "lead"] * 2))


def longest_block(program: str, swaps: bool, box: str = "fsmd~", copies: int = 4) -> float:
    patch = Patch()
    *_, second = patch.chain("loadbang", "delay 2000", "metro 1000")
    patch.chain(second, "block_cost")
    patch.connect(len(patch.boxes) - 1, patch.add("print longest"), 1)
    for number in range(copies):
        *_, machine = patch.chain("loadbang", f"(open, {RATE if box == 'fsmd~' else 1})",
                                  f"orrery/{box} -file program.txt")
        if swaps:
            patch.chain(second, f"delay {100 + 200 * number}", "(read program.txt)", machine)
    patch.chain("loadbang", "(; pd dsp 1)")
    patch.chain("loadbang", f"delay {2500 + 1000 * SECONDS}", "(; pd quit)")
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "program.txt").write_text(program, encoding="utf-8")
        console = subprocess.run([
            "xvfb-run", "-a", "-s", "-screen 0 1280x800x24", PD, "-noprefs", "-noaudio", "-nomidi",
            "-nrt", "-stderr", "-r", str(RATE), "-path", str(LIBRARY.parent), "-path",
            str(LIBRARY.parent / "tests"), "-open", str(patch.save(Path(folder) / "editors.pd"))
        ], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=True).stdout
    if "error:" in console:
        raise RuntimeError(console)
    times = [float(line.split()[1]) for line in console.splitlines() if line.startswith("longest:")]
    return max(times[1:])


def contests() -> Iterator[Contest]:
    shipped = (ROOT / "examples" / "programs" / "filter.txt").read_text(encoding="utf-8")
    for what, program, swaps in [("a filter", shipped, False), ("50 states", FIFTY_STATES, False),
                                 ("50 states, each swapped once a second", FIFTY_STATES, True)]:
        yield Contest(f"The longest block with four editors open on {what}",
                      partial(longest_block, program, swaps), "ms", most=round(64000 / RATE, 2),
                      rounds=2)
    yield Contest("The longest block with the editor open on 200 notes a second in `live~`",
                  partial(longest_block, BUSY_PIECE, False, "live~", 1), "ms",
                  most=round(64000 / RATE, 2), rounds=2)
