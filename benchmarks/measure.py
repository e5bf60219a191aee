"""Times boxes inside Pd, and reports each result against its target.

A shared machine changes speed from second to second. So ours and the peer are timed in turn,
several times over, and the turn with the median ratio counts. With no peer, the quickest does.
"""
import statistics
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Sequence

from patchwork.headless import Patch, run

RATE = 44100
LAPS = 8

Timing = Callable[[], float]


@dataclass
class Contest:
    what: str
    ours: Timing
    unit: str
    peer: str = ""
    theirs: Timing = float
    least_ratio: float = 0  # the peer's cost over ours
    most: float = 0  # in the unit
    rounds: int = 5
    ratio: float = 0  # once it has been run

    def run(self) -> tuple[str, bool]:
        """A row of the table, and whether the target is met."""
        rounds = [(self.ours(), self.theirs()) for _ in range(self.rounds)]
        rounds.sort(key=lambda turn: (turn[1] / turn[0], turn[0]))
        ours, theirs = rounds[len(rounds) // 2 if self.peer else 0]
        self.ratio = theirs / ours
        met = self.ratio >= self.least_ratio and not 0 < self.most < ours
        peer = f"{self.peer}: {show(theirs)} {self.unit} | {show(theirs / ours)}"
        target = ", ".join([f"ratio {self.least_ratio:g} or more"] * bool(self.least_ratio)
                           + [f"under {self.most:g} {self.unit}"] * bool(self.most))
        return (f"| {self.what} | {show(ours)} {self.unit} | {peer if self.peer else ' | '} | "
                f"{target}{'' if met else ': MISSED'} |"), met


@dataclass
class GeometricMean:
    what: str
    contests: Sequence[Contest]  # which have been run
    least_ratio: float

    def run(self) -> tuple[str, bool]:
        mean = statistics.geometric_mean(each.ratio for each in self.contests)
        met = mean >= self.least_ratio
        return (f"| {self.what} | | {self.contests[0].peer} | {show(mean)} | "
                f"ratio {self.least_ratio:g} or more{'' if met else ': MISSED'} |"), met


def show(number: float) -> str:
    return f"{float(f'{number:.3g}'):,g}"


def laps(patch: Patch, flags: Sequence[str] = (), errors_allowed: bool = False) -> list[float]:
    """The stopwatch's times in milliseconds, without those of loading and warming up."""
    with tempfile.TemporaryDirectory() as folder:
        console = run(patch.save(Path(folder) / "benchmark.pd"), RATE, flags)
    if any("error" in line and not errors_allowed or "couldn't" in line for line in console):
        raise RuntimeError("\n".join(console))
    return [float(line.split()[1]) for line in console if line.startswith("time:")][2:]


def stopwatch(patch: Patch, interval_ms: float, count: int = LAPS) -> int:
    """Prints the real time of each interval. Gives the box that bangs as each one starts."""
    *_, order = patch.chain("loadbang", "delay 0", f"metro {interval_ms}", "t b b b")
    clock, _ = patch.chain("realtime", "print time")
    patch.connect(order, clock, 2, 1)
    patch.connect(order, clock, 1, 0)
    patch.chain("loadbang", f"delay {interval_ms * (count + 1.5)}", "(; pd quit)")
    return order


def per_sample(box: str, setup: str = "", feed: str = "", copies: int = 16,
               beside: str = "", flags: Sequence[str] = (), inlet: int = 0) -> Timing:
    """Nanoseconds that one more copy of the box costs. `feed` is a chain into that inlet."""
    def second(count: int) -> float:
        patch = Patch()
        source = patch.chain(*(feed or "sig~").split(" > "))[-1]
        if beside:
            patch.add(beside)
        for _ in range(count):
            subject = patch.add(box)
            if feed:
                patch.connect(source, subject, 0, inlet)
            if setup:
                patch.chain("loadbang", f"({setup})", subject)
        patch.chain("loadbang", "(; pd dsp 1)")
        stopwatch(patch, 1000)
        return min(laps(patch, flags))

    return lambda: (second(copies) - second(0)) * 1e6 / (copies * RATE)


def per_message(box: str, message: str, setup: str = "", count: int = 50000,
                flags: Sequence[str] = (), scale: float = 1e6) -> Timing:
    """Nanoseconds, with the [until] and the message box, which are the same for a peer."""
    patch = Patch()
    *_, subject = patch.chain(stopwatch(patch, 10), f"({count})", "until",
                              *([] if message == "bang" else [f"({message})"]), box)
    if setup:
        patch.chain("loadbang", f"({setup})", subject)
    return lambda: min(laps(patch, flags)) * scale / count
