"""Builds a patch and runs it in the real Pd, with no GUI and faster than real time."""
import os
import subprocess
from pathlib import Path
from typing import Sequence

from .pdfile import escape
from .places import LIBRARY, PD


class Patch:

    def __init__(self) -> None:
        self.boxes: list[str] = []
        self.cords: list[str] = []

    def add(self, text: str) -> int:
        """Adds an object box, or a message box if the text is in parentheses."""
        kind, text = ("msg", text[1:-1]) if text.startswith("(") else ("obj", text)
        self.boxes.append(f"#X {kind} 20 {20 + 30 * len(self.boxes)} {escape(text)};\n")
        return len(self.boxes) - 1

    def connect(self, source: int, sink: int, outlet: int = 0, inlet: int = 0) -> None:
        self.cords.append(f"#X connect {source} {outlet} {sink} {inlet};\n")

    def chain(self, *boxes: str | int) -> list[int]:
        """Joins each box, new or already there, to the next by their left ports."""
        indices = [self.add(box) if isinstance(box, str) else box for box in boxes]
        for source, sink in zip(indices, indices[1:]):
            self.connect(source, sink)
        return indices

    def nest(self, name: str, inner: "Patch") -> int:
        self.boxes.append(f"#N canvas 0 50 600 400 {name} 0;\n{inner.body()}"
                          f"#X restore 20 20 pd {name};\n")
        return len(self.boxes) - 1

    def body(self) -> str:
        return "".join(self.boxes + self.cords)

    def save(self, path: Path) -> Path:
        path.write_text("#N canvas 0 50 600 400 12;\n" + self.body(), encoding="utf-8")
        return path


def run(
    patch: Path, rate: int = 44100, flags: Sequence[str] = (), vanilla: bool = False,
    timeout: float = float(os.environ.get("PD_TIMEOUT", 120)),
    preload: str = os.environ.get("PD_PRELOAD", ""), wrapper: Sequence[str] = ()
) -> list[str]:
    """Runs a patch until it quits Pd, and gives the lines of the console."""
    # The sanitizers' runtime and the allocation watch belong in Pd alone.
    command = [
        *wrapper, *(["env", f"LD_PRELOAD={preload}"] if preload else []), PD, "-noprefs",
        "-nostdpath", "-nogui", "-batch", "-nrt", "-noaudio", "-nomidi", "-stderr", "-r",
        str(rate), *([] if vanilla else ["-path", str(LIBRARY.parent)]), *flags, "-open",
        str(patch)
    ]
    done = subprocess.run(command, capture_output=True, timeout=timeout, stdin=subprocess.DEVNULL)
    console = done.stderr.decode("utf-8", "replace")
    if done.returncode != 0:
        raise RuntimeError(f"Pd ended with status {done.returncode}:\n{console[-6000:]}")
    # [soundfiler] remarks on every file that it writes.
    return [
        line.rstrip()
        for line in console.splitlines()
        if line.strip() and "biggest amplitude" not in line
    ]
