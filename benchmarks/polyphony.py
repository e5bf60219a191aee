"""The four objects beside ekext's, message by message."""
from typing import Iterator

from measure import Contest, per_message

MAP = "0 1 0 1 1 0 0 1"
CASES = [  # box, setup, messages
    ("sieve", f"map {MAP}", "3"), ("sieve 1", f"map {MAP}", "6"), ("sieve", "", f"map {MAP}"),
    ("maskxor", f"listl {MAP}", "3"), ("maskxor", f"listr {MAP}", "listl 0 1 0 0 1 0 0 1"),
    ("valve", f"map {MAP}, 1 1", "3"), ("valve", "", f"map {MAP}"),
    ("polymap 4", "", "note 2 3 1, note 2 3 0")
]


def contests() -> Iterator[Contest]:
    for box, setup, message in CASES:
        ours, theirs = (per_message(f"{library}/{box}", message, setup, 20000,
                                    ["-path", "/usr/lib/pd/extra"])
                        for library in ("orrery", "ekext"))
        selector = f"`{message.split()[0]}`" + " on and off" * ("," in message)
        shown = "a float" if message.isdigit() else selector
        yield Contest(f"`{box}`, {shown}", ours, "ns", "ekext", theirs, least_ratio=0.5, rounds=10)
