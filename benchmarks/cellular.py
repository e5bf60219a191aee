"""life2d beside Golly's QuickLife, and eca beside the same rule in vanilla list objects."""
import re
import subprocess
import tempfile
from enum import Enum, auto
from functools import partial
from pathlib import Path
from typing import Iterator, NamedTuple

from measure import Contest, laps, per_message
from patchwork.headless import Patch, run

SOUP = "seed 1, randomize 0.35"


class Edges(Enum):
    """life2d plays on a torus. QuickLife is quickest on its unbounded plane."""
    UNREACHED = auto()  # so torus and plane give the same cells
    WRAPPED = auto()  # QuickLife gets the torus too: the same cells, but many times as slowly
    DIFFERENT = auto()  # QuickLife keeps its plane, and the two part company from the rim inward


class Game(NamedTuple):
    what: str
    side: int
    setup: str
    generations: int
    edges: Edges
    least_ratio: float = 0


def in_steps(generations: int) -> str:
    """life2d refuses a single step that could take seconds."""
    return ", ".join(f"step {min(1000, left)}" for left in range(generations, 0, -1000))


GAMES = [
    Game("a 1,024 × 1,024 soup", 1024, SOUP, 1000, Edges.DIFFERENT, least_ratio=5),
    Game("that soup after 5,000", 1024, f"{SOUP}, {in_steps(5000)}", 2000, Edges.DIFFERENT,
         least_ratio=1),
    Game("a 512 × 512 soup after 3,000", 512, f"seed 2, randomize 0.5, {in_steps(3000)}", 2000,
         Edges.DIFFERENT, least_ratio=1),
    Game("a 2,048 × 2,048 soup after 20,000", 2048, f"{SOUP}, {in_steps(20000)}", 2000,
         Edges.DIFFERENT, least_ratio=1),
    Game("a 64 × 64 soup", 64, SOUP, 1000, Edges.DIFFERENT),
    Game("that soup, with both on a torus", 64, SOUP, 1000, Edges.WRAPPED),
    Game("the acorn on 4,096 × 4,096", 4096, "place acorn", 5206, Edges.UNREACHED),
    Game("Gosper's gun on 4,096 × 4,096", 4096, "place gosper-gun", 6000, Edges.UNREACHED),
    Game("a 512 × 512 soup of Day & Night", 512, "rule B3678/S34678, seed 1, randomize 0.5", 1000,
         Edges.DIFFERENT),
]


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


def bgolly(pattern: Path, generations: int, *flags: str) -> str:
    return subprocess.run(["bgolly", "-a", "QuickLife", *flags, "-m", str(generations), pattern],
                          check=True, capture_output=True, text=True).stdout


def quicklife(pattern: Path, generations: int) -> float:
    """Microseconds a generation, by bgolly's own clock from when it has read the pattern.

    Its start-up varies by more than the small patterns take, so it cannot be timed from outside.
    """

    def seconds() -> float:
        stamps = re.findall(r"^(\S+) ([\d,]+)$", bgolly(pattern, generations, "-b", "-q"), re.M)
        times = {int(generation.replace(",", "")): float(time) for time, generation in stamps}
        return times[generations] - times[0]

    return min(seconds() for _ in range(3)) * 1e6 / generations


def life2d(pattern: Path, generations: int) -> float:
    """The same. Each lap goes back to the start before the clock does."""
    patch = Patch()
    *_, order = patch.chain("loadbang", "delay 0", "(5)", "until", "t b b b b")
    clock, _ = patch.chain("realtime", "print time")
    life = patch.chain("loadbang", f"(read -fit {pattern.name})", "orrery/life2d")[-1]
    patch.connect(order, patch.chain("(reset)", life)[0], 3)
    patch.connect(order, clock, 2)
    patch.connect(order, patch.chain(f"({in_steps(generations)})", life)[0], 1)
    patch.connect(order, clock, 0, 1)
    patch.chain("loadbang", "delay 1", "(; pd quit)")
    return min(laps(patch, ["-path", str(pattern.parent)])) * 1e3 / generations


def life_contest(game: Game, folder: Path) -> Contest:
    """Both start from one file, which life2d writes."""
    torus, plane = folder / "torus.rle", folder / "plane.rle"
    writer = Patch()
    *_, life = writer.chain(
        "loadbang", f"({game.setup}, write torus.rle, {in_steps(game.generations)}; pd quit)",
        f"orrery/life2d {game.side}")
    writer.connect(life, writer.chain("route population", "print")[0], 2)
    population = int(run(writer.save(folder / "writer.pd"))[-1].split()[1])
    plane.write_text(torus.read_text().replace(f":T{game.side},{game.side}", ""))
    theirs = torus if game.edges is Edges.WRAPPED else plane
    if game.edges is not Edges.DIFFERENT:
        found = int(bgolly(theirs, game.generations).split()[-1].replace(",", ""))
        if found != population:
            raise RuntimeError(f"{game.what}: {population} cells, but {found} in Golly")
    return Contest(f"`life2d`, a generation of {game.what}",
                   partial(life2d, torus, game.generations), "µs", "`bgolly -a QuickLife`",
                   partial(quicklife, theirs, game.generations), least_ratio=game.least_ratio)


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
        for game in GAMES:
            yield life_contest(game, Path(tempfile.mkdtemp(dir=folder)))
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
