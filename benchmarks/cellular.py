"""life2d beside Golly's QuickLife, and eca beside the same rule in vanilla list objects."""
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Iterator

from measure import Contest, laps, per_message, stopwatch
from patchwork.headless import Patch, run

SOUP = "seed 1, randomize 0.35"


def vanilla_rule_30(width: int) -> Patch:
    """For each cell: take it with its neighbours, look the three up, and gather the result."""
    patch = Patch()
    _, order, _, _, index, each, _, padded, *_, result = patch.chain(
        "inlet", "t b b b b", f"({width})", "until", "f", "t f f", "(get $1 3)", "list store",
        "expr (30 >> ($i1*4 + $i2*2 + $i3)) & 1", "(append $1)", "list store")
    patch.connect(order, patch.chain("(0)")[0], 1)
    patch.connect(len(patch.boxes) - 1, index, 0, 1)
    patch.connect(each, patch.add("+ 1"), 1)
    patch.connect(len(patch.boxes) - 1, index, 0, 1)
    patch.connect(order, result, 2, 1)
    patch.connect(order, result, 3)
    _, row, _ = patch.chain(result, "t l l", "outlet")
    _, ends = patch.chain(f"(${width} $1)", "unpack f f")
    before, after = patch.chain("list prepend", "list append")
    patch.connect(row, ends - 1, 1)
    patch.connect(row, before)
    patch.connect(ends, before, 0, 1)
    patch.connect(ends, after, 1, 1)
    patch.connect(after, padded, 0, 1)
    seed = patch.chain("loadbang", f"({'0 ' * (width // 2)} 1 {'0 ' * (width // 2 - 1)})")[-1]
    patch.connect(seed, result, 0, 1)
    return patch


def quicklife(soup: Path) -> float:
    """Microseconds a generation, less the time that bgolly takes to start and to read."""

    def seconds(generations: int) -> float:
        start = time.perf_counter()
        subprocess.run(["bgolly", "-a", "QuickLife", "-q", "-q", "-m",
                        str(generations), soup], check=True, capture_output=True)
        return time.perf_counter() - start

    return (min(seconds(1000), seconds(1000)) - min(seconds(1), seconds(1))) * 1000


def soup_in_pd() -> float:
    patch = Patch()
    *_, life = patch.chain(stopwatch(patch, 10, 3), "(reset, step 1000)", "orrery/life2d 1024 1024")
    patch.chain("loadbang", f"({SOUP})", life)
    return min(laps(patch))


def bytes_per_cell() -> float:

    def resident(side: int) -> int:
        patch = Patch()
        patch.chain("loadbang", "(randomize 0.35, step 2)", f"orrery/life2d {side} {side}")
        patch.chain("loadbang", "(open /proc/self/statm, 99)", "file handle", "list tosymbol",
                    "print")
        patch.chain("loadbang", "(; pd quit)")
        with tempfile.TemporaryDirectory() as folder:
            console = run(patch.save(Path(folder) / "memory.pd"))
        return 4096 * int(console[0].replace("\\", "").split()[3])

    return (resident(8192) - resident(1)) / 8192**2


def contests() -> Iterator[Contest]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        writer = Patch()
        writer.chain("loadbang", f"({SOUP}, write soup.rle; pd quit)", "orrery/life2d 1024 1024")
        run(writer.save(folder / "soup.pd"))
        soup = folder / "soup.rle"
        soup.write_text(soup.read_text().replace(":T1024,1024", ""))
        yield Contest("`life2d`, a generation of a 1,024 × 1,024 soup", soup_in_pd, "µs",
                      "`bgolly -a QuickLife`", lambda: quicklife(soup), least_ratio=5)
        yield Contest(
            "`life2d`, a bang with a glider on 8,192 × 8,192",
            per_message("orrery/life2d 8192 8192", "bang", "place glider", 1000, scale=1e3), "µs",
            most=50)
        yield Contest("`life2d`, memory a cell", bytes_per_cell, "bytes", most=1)
        vanilla_rule_30(64).save(folder / "rule30.pd")
        yield Contest("`eca`, a bang with 64 cells",
                      per_message("orrery/eca 30 64", "bang", count=5000), "ns",
                      "vanilla list objects",
                      per_message("rule30", "bang", count=100, flags=["-path", name]))
