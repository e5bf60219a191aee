"""Plays a text in live~, and gives what it sounds like."""
import tempfile
from pathlib import Path

import numpy as np

from .rig import Rig

FULL = np.sqrt(2) * 127 / 100  # undoes the usual velocity and the pan law


def sounded(text, script="1", seconds=1, folder=None, feed=None, beside=(), edits=(), rate=44100,
            block=None, **options):
    """`edits` are other texts, which the script can read as 1.txt, 2.txt and so on."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(folder or scratch)
        for index, each in enumerate([text, *edits]):
            (folder / f"{index}.txt").write_text(each, encoding="utf-8")
        rig = Rig(seconds, rate, block)
        for chain in beside:
            rig.stage.chain(*chain.split(" > "))
        box = rig.mount(f"orrery/live~ {'-in 1 ' if feed else ''}-file 0.txt")
        if feed:
            rig.stage.connect(rig.stage.chain(*feed.split(" > "))[-1], box, 0, 1)
        out = rig.play(script, folder=folder, **options)
    if seconds:
        out.signals |= {"left": out.signal(0), "right": out.signal(1)}
    return out


def body(expression, script="it 69", seconds=1, declarations="", **options):
    """The value of the expression in one note. It is played softly, below the limiter."""
    text = f"instrument it(pitch, amount = 0)\n{declarations}\nout ({expression}) / 128\nend"
    return 128 * FULL * sounded(text, script, seconds, **options).signal(0)
