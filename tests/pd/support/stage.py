"""What the stage tests share. They are driven by the declarations, and so cover any new object."""
import os
import random
import shutil

import numpy as np
import pytest

from patchwork import samples
from patchwork.declarations import declarations
from patchwork.places import LIBRARY, OBJECTS
from .ports import object_ports
from .rig import Rig

SEEDS = range(int(os.environ.get("ORRERY_SEEDS", 1)))
SIGNAL_OBJECTS = [name for name in OBJECTS if name.endswith("~")]
every_object = pytest.mark.parametrize("name", OBJECTS)
every_seed = pytest.mark.parametrize("seed", SEEDS)


def messages_of(name):
    return declarations()[name].section("message")


def playing(name, seed, count):
    """What a performer might send: the help patch's messages in order, then those and others."""
    dice, shown = random.Random(f"{name} {seed}"), samples.from_help(name)
    return shown + [
        dice.choice(shown) if shown and dice.random() < 0.4 else samples.ordinary(
            dice.choice(messages_of(name)), dice) for _ in range(count)
    ]


def furnished(folder):
    """A folder in which the help patches' file names lead somewhere."""
    shutil.copytree(LIBRARY / "examples", folder / "examples",
                    ignore=shutil.ignore_patterns("*.pd"))
    return folder


def staged(name, seconds=0, block=None):
    """A rig with the object, and an array with a note in it."""
    rig = Rig(seconds, block=block)
    rig.stage.add(f"table {samples.ARRAY}")
    rig.opening.append(f"@{samples.ARRAY} sinesum 2048 {'0 ' * 15} 1")
    rig.subject = rig.mount(f"orrery/{name}")
    rig.inlets, rig.outlets = object_ports([f"orrery/{name}"])
    return rig


def assert_finite(out):
    assert all(np.isfinite(samples).all() for samples in out.signals.values())
    numbers = [
        part for event in out.events for part in np.array(event.value, object).flat
        if isinstance(part, float)
    ]
    assert np.isfinite(numbers).all()
