"""Counts the allocations and locks in an object's perform routine."""
import os

import pytest

from patchwork.places import LIBRARY
from .rig import Rig


def probe_options():
    probes = list((LIBRARY.parent / "tests").glob("realtime_watch.*"))
    if not probes or "PD_PRELOAD" in os.environ:
        pytest.skip("needs tests/probes built, and the plain allocator")
    return {"preload": str(probes[0]), "flags": ["-lib", str(probes[0].parent / "realtime_watch")]}


def allocations_in(box, messages, **options):
    """Counts them while the box takes these messages. Its outlets lead nowhere."""
    rig = Rig()
    *_, trigger = rig.stage.chain("r go", "t b b b b")
    watch = rig.stage.add("watch~ 0")
    rig.tap("count", watch, 1)
    for outlet, (message, sink) in enumerate([("bang", watch), ("watch 0", watch),
                                              (messages, rig.stage.add(box)), ("watch 1", watch)]):
        rig.stage.connect(trigger, rig.stage.chain(f"({message})", sink)[0], outlet)
    return rig.play("wait 1; @go bang", **probe_options(), **options)["count"][0][0]


def watched(box, script, signal="sig~ 0", beside=(), ports=None, seconds=1, inlet=0,
            **options):
    """Plays the script with the signal in that inlet. Gives the count, and the output."""
    rig = Rig(seconds)
    for other in beside:
        rig.stage.chain(*other.split(" > "))
    subject = rig.mount(box, ports)
    rig.stage.connect(rig.stage.chain(*signal.split(" > "), "watch~ 1")[-1], subject, 0, inlet)
    _, stop = rig.stage.chain(subject, "watch~ 0")
    rig.stage.chain("r count", stop)
    rig.tap("count", stop, 1)
    out = rig.play(f"{script}; wait 10; @count bang", **probe_options(), **options)
    calls, blocks = out["count"][0]
    assert blocks > 0
    return calls, out
