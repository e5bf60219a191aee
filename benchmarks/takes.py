"""The longest block while an hour is recorded, and while its files are written."""
import tempfile
from functools import partial
from pathlib import Path
from typing import Iterator

from measure import RATE, Contest
from patchwork.headless import Patch, run
from patchwork.places import LIBRARY

HOUR_MS = 3_600_000


def longest_block(box: str, start: str, sink: str | None) -> float:
    patch = Patch()
    patch.chain("loadbang", f"(; pd dsp 1; recorder {start})")
    *_, recorder = patch.chain("r recorder", box)
    *_, note = patch.chain("loadbang", "metro 5", "random 60", "+ 30", "(list a $1 90 20)")
    if sink:
        patch.chain(note, sink)
    else:
        patch.chain(note, "list trim", recorder)
    cost = patch.add("block_cost")
    patch.connect(cost, patch.add("print longest"), 1)
    for ms, message, target in ((100, "bang", cost), (HOUR_MS, "stop", recorder),
                                (HOUR_MS + 1000, "bang", cost)):
        patch.chain("loadbang", f"delay {ms}", f"({message})", target)
    patch.chain("loadbang", f"delay {HOUR_MS + 2000}", "(; pd quit)")
    with tempfile.TemporaryDirectory() as folder:
        console = run(patch.save(Path(folder) / "hour.pd"), RATE,
                      ["-path", str(LIBRARY.parent / "tests")], timeout=600)
    _, last = console
    return float(last.split()[1])


def contests() -> Iterator[Contest]:
    for name, start, sink in (("writemidi", "open hour.mid, start", None),
                              ("record~", "start", "s orrery-played")):
        yield Contest(f"The longest block while `{name}` takes an hour of 200 notes a second",
                      partial(longest_block, f"orrery/{name}", start, sink), "ms",
                      most=round(64000 / RATE, 2), rounds=2)
