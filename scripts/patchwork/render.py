"""Plays an example into a WAV file: render.py EXAMPLE FILE.wav [SECONDS]."""
import sys
import tempfile
import wave
from pathlib import Path

from .headless import Patch, run
from .places import ROOT

RATE = 44100
USUAL_SECONDS = 60
LONGEST_PIECE_SECONDS = 600


def recorder(example: str, seconds: float) -> Patch:
    """Records until the example says that it has ended, or the time is up."""
    patch = Patch()
    # [orrery/output~] announces the example's $0 and its own.
    _, announced = patch.chain("r orrery-output", "unpack f f")
    writers = []
    for side in ("left", "right"):
        patch.add(f"table {side} {int(seconds * RATE)}")
        tap, _, writer = patch.chain(f"(set $1-{side})", "r~", f"tabwrite~ {side}")
        patch.connect(announced, tap, outlet=1)
        writers.append(writer)
    patch.add(f"orrery/examples/{example}")

    _, begin = patch.chain("loadbang", "t b b")
    start, _ = patch.chain("f", "(; pd dsp 1; $1-start 1)")
    patch.connect(announced, start, inlet=1)
    patch.connect(begin, start)
    ended = patch.add("r orrery-end")
    timeout = patch.add(f"delay {seconds * 1000}")
    timer = patch.add("timer 1 samp")
    for box in (*writers, timeout, timer):
        patch.connect(begin, box, outlet=1)
    for box in (ended, timeout):
        patch.connect(box, timer, inlet=1)
    patch.chain(timer, "(write -bytes 2 -nframes $1 render.wav left right)", "soundfiler",
                "(; pd quit)")
    return patch


def render(example: str, target: Path, seconds: float) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for line in run(recorder(example, seconds).save(Path(folder) / "render.pd"), RATE,
                        timeout=60 + seconds):
            print(line, file=sys.stderr)
        target.write_bytes((Path(folder) / "render.wav").read_bytes())
    with wave.open(str(target)) as sound:
        print(f"{target}: {sound.getnframes() / RATE:.1f} s of {example}")


def main(example: str, target: str, seconds: str = "") -> None:
    source = ROOT / "examples" / f"{example}.pd"
    ends_by_itself = "orrery-end" in source.read_text(encoding="utf-8")
    length = float(seconds or (LONGEST_PIECE_SECONDS if ends_by_itself else USUAL_SECONDS))
    try:
        render(example, Path(target), length)
    except OSError as error:
        sys.exit(f"cannot write {target}: {error.strerror}")


if __name__ == "__main__":
    main(*sys.argv[1:])
