"""How long any one message can hold up the audio, and how that grows with the size of the job."""
from typing import Iterator

from measure import RATE, Contest, laps, per_message, stopwatch
from patchwork import samples
from patchwork.headless import Patch
from patchwork.places import LIBRARY, OBJECTS

JOBS = [  # box, setup and message, with {} for the size; the usual size
    ("euclid {} 7", "", "get", 64), ("bjorklund {} 7", "", "hits 23, get", 64),
    ("eca 30 {}", "", "bang", 256), ("life2d {} 64", "randomize", "bang", 256),
    ("life2d {} 64", "", "randomize", 256), ("splinecycle~ 220 {}", "meta cubic", "rule gamma", 50),
    ("tenney {}", "", "bang", 24), ("fsmd~", "program reg x state s x = x + 1", "step {}", 1000)
]


def slowest_message() -> float:
    """Of all that the help patches send, each timed as the best of four."""
    slowest = 0.0
    for name in OBJECTS:
        messages, patch = samples.from_help(name) or ["bang"], Patch()
        patch.add(f"table {samples.ARRAY} 256")
        *_, select = patch.chain(stopwatch(patch, 10, 4 * len(messages) + 1), "f",
                                 "sel " + " ".join(map(str, range(len(messages)))))
        patch.connect(patch.chain(select - 1, "+ 1", f"mod {len(messages)}")[-1], select - 1, 0, 1)
        subject = patch.add(f"orrery/{name}")
        for outlet, message in enumerate(messages):
            patch.connect(select, patch.chain(f"({message})", subject)[0], outlet)
        times = laps(patch, ["-path", str(LIBRARY)], errors_allowed=True)
        slowest = max(slowest,
                      *(min(times[first::len(messages)]) for first in range(len(messages))))
    return slowest


def growth(box: str, setup: str, message: str, size: int) -> float:
    small, large = (min(
        per_message(f"orrery/{box.format(n)}", message.format(n), setup, 50)()
        for _ in range(3))
                    for n in (size, 10 * size))
    return large / small


def contests() -> Iterator[Contest]:
    yield Contest("The slowest message in any help patch", slowest_message, "ms",
                  most=round(64000 / RATE, 2))
    yield Contest("The most that ten times the size multiplies a message's time",
                  lambda: max(growth(*job) for job in JOBS), "times", most=12)
