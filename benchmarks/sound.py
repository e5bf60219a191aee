"""live~'s instruments, beside the same in Faust and in a [clone] of vanilla objects."""
import re
import subprocess
import tempfile
from functools import partial
from pathlib import Path
from typing import Iterator

from measure import RATE, Contest, GeometricMean, Timing, per_message, per_sample
from patchwork.headless import Patch
from patchwork.places import ROOT

JOINED = ["techno", "keyboard", "automaton"]
FOLDER = Path(__file__).parent / "instruments"

# Chains of boxes. A name in front of a colon is given to the chain's last box, and `name.1` is its
# right inlet. Vanilla has no band-limited saw, so these have the cheaper [phasor~].
VANILLA = {
    "subtractive": ["sound: hz > phasor~ > -~ 0.5 > vcf~ 1.7",
                    "sweep: osc~ 3 > +~ 1.5 > *~", "level > *~ 2400 > +~ 800 > sweep.1",
                    "sweep > sound.1"],
    "fm": ["inner: hz > * 2 > phasor~ > +~", "hz > * 7 > osc~ > *~ 0.1 > inner.1",
           "bend: inner > cos~ > *~", "loadbang > (0.4 1, 0.12 3000 1) > vline~ > bend.1",
           "outer: hz > phasor~ > +~", "bend > outer.1", "sound: outer > cos~"],
    "ladder": ["sound: hz > phasor~ > -~ 0.5 > bob~", "level > *~ 1400 > +~ 350 > sound.1",
               "sig~ 3 > sound.2"],
    "state-variable": ["sound: hz > phasor~ > -~ 0.5 > vcf~ 2",
                       "level > *~ 1400 > +~ 350 > sound.1"],
    "string": ["sound: noise~ > *~ 0.02 > +~", "sound > delwrite~ $0-line 50",
               "hz > expr 1000/$f1 > delread4~ $0-line > lop~ 5000 > *~ 0.98 > sound.1"],
    "organ": ["sound: hz > osc~ > +~",
              *(f"hz > * {n} > osc~ > *~ {1 / n:.3f} > sound.1" for n in range(2, 9))],
    "vowel": ["ramp: hz > phasor~", "cords: ramp > +~ 0.2 > wrap~ > -~", "ramp > cords.1",
              "noise~ > *~ 0.1 > cords", "sound: cords > bp~ 700 6.5 > +~",
              "cords > bp~ 1200 6.5 > *~ 0.5 > sound.1", "cords > bp~ 2600 6.5 > *~ 0.3 > sound.1"],
}


def ours(name: str, notes: int) -> Timing:
    held = ", ".join(f"it {40 + n}" for n in range(notes))
    return per_sample(f"orrery/live~ -file {FOLDER / name}.txt", held, copies=4)


def faust(name: str, notes: int, scratch: Path) -> Timing:
    folder = scratch / name
    if not folder.exists():
        folder.mkdir()
        subprocess.run(["faust", FOLDER / f"{name}.dsp", "-o", folder / "instrument.h"], check=True)
        subprocess.run(["c++", "-O3", "-ffast-math", "-march=native", "-shared", "-fPIC",
                        f"-I{folder}", "-I/usr/include/pd", FOLDER / "faust_notes.cpp", "-o",
                        folder / "faust_notes.pd_linux"], check=True)
    return per_sample(f"faust_notes {notes}", copies=4, flags=["-path", str(folder)])


def vanilla(name: str, notes: int, scratch: Path) -> Timing:
    patch = Patch()
    named: dict[str, int] = {}
    for line in ["hz: loadbang > f $1 > + 40 > mtof",
                 "level: loadbang > (1 5, 0.5 3000 5) > vline~", *VANILLA[name],
                 "end: sound > *~", "level > end.1", "end > *~ 0.02 > outlet~"]:
        label, _, chain = line.rpartition(": ")
        *boxes, last = chain.split(" > ")
        sink, _, inlet = last.partition(".")
        made = patch.chain(*(named.get(box, box) for box in boxes))[-1]
        named[label] = named[sink] if sink in named else patch.add(last)
        patch.connect(made, named[label], 0, int(inlet or 0) if sink in named else 0)
    patch.save(scratch / f"{name}-note.pd")
    return per_sample(f"clone {name}-note {notes}", copies=4,
                      flags=["-path", str(scratch), "-stdpath"])


def swapping(scratch: Path) -> Iterator[Contest]:
    """Three of the shipped pieces, joined. The worst edit changes every sound."""
    piece = "\n".join(
        re.sub(r"\b(voice \w+|tempo|swing|scale|roots)\b", rf"\1_{index}", (
            ROOT / "examples" / "pieces" / f"{name}.txt").read_text())
        for index, name in enumerate(JOINED))
    assert piece.count("\n") >= 150
    (scratch / "piece.txt").write_text(piece)
    for what, edited in (("one sound", piece.replace("  out ", "  out 0.9 * ", 1)),
                         ("every sound", piece.replace("  out ", "  out 0.9 * "))):
        edit = scratch / f"{what.split()[0]}.txt"
        edit.write_text(edited)
        yield Contest(
            f"`live~`, swapping a piece of 150 lines, with {what} changed",
            per_message("orrery/live~", f"read {scratch}/piece.txt, at 0, read {edit}, at 1",
                        count=10, scale=0.5), "ms", most=1.45)


def share_of_a_core(text: str, scratch: Path) -> float:
    """In per cent, with 128 notes held. The box drops any that it has no time for."""
    (scratch / "load.txt").write_text(text)
    held = ", ".join(f"it {30 + n / 2}" for n in range(128))
    return per_sample(f"orrery/live~ -file {scratch}/load.txt", held, copies=1)() * RATE / 1e7


def loads(scratch: Path) -> Iterator[Contest]:
    texts = {f"128 notes of {name}.txt": (FOLDER / f"{name}.txt").read_text()
             for name in ("fm", "subtractive", "ladder")}
    for what, text in texts.items():
        yield Contest(f"`live~`, the share of a core for {what}",
                      partial(share_of_a_core, text, scratch), "%", most=100, rounds=3)


def contests() -> Iterator[Contest | GeometricMean]:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for notes, what, least, least_mean in ((32, "32 notes", 1, 2), (1, "one note", 0, 0.3)):
            each = [Contest(f"`live~`, {what} of {name}.txt", ours(name, notes), "ns", "Faust",
                            faust(name, notes, scratch), least, rounds=3) for name in VANILLA]
            yield from each
            yield GeometricMean(f"The geometric mean for {what}", each, least_mean)
        for name in VANILLA:
            yield Contest(f"`live~`, 32 notes of {name}.txt", ours(name, 32), "ns", "`[clone]`",
                          vanilla(name, 32, scratch), 1, rounds=3)
        yield from swapping(scratch)
        yield from loads(scratch)
