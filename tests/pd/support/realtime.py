"""Counts the allocations and locks in an object's perform routine."""
import os

import pytest

from patchwork.places import LIBRARY
from .rig import Rig


def watched(box, script, signal="sig~ 0", beside=(), ports=None, seconds=1, **options):
    """Plays the script with the signal in the left inlet. Gives the count, and the output."""
    probes = list((LIBRARY.parent / "tests").glob("realtime_watch.*"))
    if not probes or "PD_PRELOAD" in os.environ:
        pytest.skip("needs tests/probes built, and the plain allocator")
    rig = Rig(seconds)
    for other in beside:
        rig.stage.chain(*other.split(" > "))
    subject = rig.mount(box, ports)
    *_, stop = rig.stage.chain(*signal.split(" > "), "watch~ 1", subject, "watch~ 0")
    rig.stage.chain("r count", stop)
    rig.tap("count", stop, 1)
    out = rig.play(f"{script}; wait 10; @count bang", preload=str(probes[0]),
                   flags=["-lib", str(probes[0].parent / "realtime_watch")], **options)
    calls, blocks = out["count"][0]
    assert blocks > 0
    return calls, out
