"""sieve, maskxor, valve and polymap: the same as ekext's, apart from its faults."""
import random
from pathlib import Path

import pytest

from support.ports import object_ports
from support.rig import Rig, play

EXTRA = Path("/usr/lib/pd/extra")


def words(values):
    return " ".join(map(str, values))


# Each generator keeps clear of ekext's faults, which have their own tests below.
def sieve_messages(dice):
    entries, mode = [0], 0
    while True:
        size, index, value = len(entries), dice.randrange(len(entries)), dice.choice(
            [0, 0, 1, 2, -3, 0.5])
        kind = dice.choice(["float"] * 6 +
                           "map set set get mode clear delete insert shunt shift".split())
        if kind == "float":
            given = dice.choice([dice.randrange(size + 5), dice.uniform(-2, size)])
            found = [abs(at - int(given)) for at, entry in enumerate(entries) if entry]
            tie = mode == 1 and found and min(found) > 0 and found.count(min(found)) == 2
            if not (tie or mode == 3 and (0 in found or given < 0) or mode > 1 and
                    (size == 1 or not found)):
                yield str(given)
        elif kind in ("map", "clear"):
            entries = [
                dice.choice([0, 0, 1, 4, 0.25])
                for _ in range(dice.randrange(12) * (kind == "map"))
            ]
            yield f"{kind} {words(entries)}"
            while entries and not entries[-1]:
                entries.pop()
            entries = entries or [0]
        elif kind == "set":
            index = dice.randrange(size + 3)
            entries += [0] * (index + 1 - size)
            entries[index] = value
            yield f"set {index} {value}"
        elif kind in ("get", "mode"):
            number = dice.randrange(4 if kind == "mode" else 2)
            mode = number if kind == "mode" else mode
            yield f"{kind} {number}"
        elif kind == "insert":
            entries.insert(index, value)
            yield f"insert {index} {value}"
        elif kind == "shift":
            entries[index:] = [entry + 1 for entry in [0, *entries][index:]]
            yield f"shift {index}"
        elif size > 1:
            entries[index:] = [entry - (kind == "shunt") for entry in entries[index + 1:]]
            yield from (f"{kind} {index}", "get 0")
            # ekext keeps what it has deleted beyond the end, until the next map.
            entries = [*entries, 1]
            yield f"map {words(entries)}"


def maskxor_messages(dice):
    right = 0
    while True:
        kind = dice.choice(["float"] * 6 + "listl listl listr bang mode clear".split())
        if kind == "float":
            yield str(dice.choice([dice.randrange(12), dice.uniform(-2, 10)]))
        elif kind == "mode":
            yield f"mode {dice.randrange(2)}"
        else:
            count = {"listl": right + dice.randint(1, 3), "listr": dice.randint(1, 8)}.get(kind, 0)
            right = {"listr": count, "clear": 0}.get(kind, right)
            yield f"{kind} {words(dice.randrange(2) for _ in range(count))}"
            if kind == "clear":  # ekext goes on counting the old right list
                yield from ("bang", "listr 0")


def valve_messages(dice):
    size = 0
    while True:
        kind = dice.choice("float float float 1: list map set clear".split())
        numbers = [dice.choice([dice.randrange(10), dice.uniform(-2, 10)]) for _ in range(2)]
        if kind in ("map", "clear"):
            size = dice.randint(1, 9) * (kind == "map")
            yield f"{kind} {words(dice.choice([0, 1, 1, 7]) for _ in range(size))}"
        elif kind != "set":
            yield f"{kind} {words(numbers[:1 + (kind == 'list')])}"
        elif size:
            yield f"set {dice.randrange(size)} {dice.randrange(3)}"


def polymap_messages(dice):
    while True:
        kind = dice.random()
        pair = [dice.choice([1, 1, 2, 3, 30]) for _ in range(2)] if kind < 0.95 else (0, 0)
        yield ("clear" if kind < 0.01 else f"1: {dice.choice([0, 1, 2, 2.5, 4, 9])}"
               if kind < 0.08 else f"note {words(pair)} {dice.choice([0, 0, 1, 100])}")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ["sieve", "maskxor", "valve", "polymap"])
def test_side_by_side_with_ekext(name, seed):
    if not (EXTRA / "ekext").exists():
        pytest.skip("pd-ekext is not installed")
    inlets, outlets = object_ports([f"orrery/{name}"])
    rig = Rig()
    for library in ("orrery", "ekext")[::1 if seed else -1]:
        box = rig.mount(f"{library}/{name}", (inlets, ""))
        for outlet in range(len(outlets)):
            rig.tap(f"{library}-{outlet}", box, outlet)
    messages = globals()[f"{name}_messages"](random.Random(seed))
    script = [next(messages) for _ in range(4000)]
    out = rig.play([step for message in script for step in (message, "wait 1")], quiet=False,
                   flags=["-path", str(EXTRA)])
    if any("couldn't create" in line for line in out.console):
        pytest.skip("this Pd cannot load ekext")
    ours, theirs = ([(script[round(time)], time, source[-1], value)
                     for source, time, value in out.events
                     if source.startswith(library) and (source, value) != ("ekext-2", "bang")
                     ]  # an empty list
                    for library in ("orrery", "ekext"))
    assert len(ours) > 900
    assert ours == theirs


@pytest.mark.parametrize(
    "box, script, expected",
    [("sieve 1", "set 2 5; set 4 7; 3", [(1, 7), (0, 4)]),
     ("sieve 3", "set 2 5; 2", [(3, "bang"), (1, 5), (0, 2)]),
     ("sieve 2", "1; mode 3; 1; markov", []),
     ("sieve", "set 0 4; delete 0; get 0; insert 3 6; get 0", [(2, 0), (2, (0, 0, 0, 6))]),
     ("sieve 2", "set 65535 1; 8191", [(1, 1), (0, 65535)]),
     ("sieve", "set 1 1; set 2 3; anneal 1; get 0", [(2, (0, 0.25, 0.75))]),
     ("maskxor", "listr 1 0.5 0; listl 2 0 0.25", [(2, (0, 0.5, 0.25))]),
     ("maskxor", "listl 1 1 1; listr 0 1 0; listl 1", [(2, (1, 1, 1)), (2, (1, 1, 0))]),
     ("maskxor", "listl 1; 0; clear; bang", [(2, 1), (1, 1), (0, 0), (1, 0)]),
     ("maskxor", "-0.5", []), ("sieve", "set 3 1; mode 3; -1; delete 0; 3", [(1, 1), (0, 2)]),
     ("valve", "set 3 0.5; 3 3", [(0, 3)]),
     ("polymap 9", "note 1 2 1; note 33 1 1; note 256 256 1", [(2, 1), (1, 2), (2, 2), (1, 1),
                                                               (2, 3), (1, 256)]),
     ("polymap", "note 5000 5000 1", [(3, (5000, 5000, 1))])])
def test_the_right_behaviour_where_ekext_has_a_fault_or_nothing(box, script, expected):
    assert play(f"orrery/{box}", script).order == expected


def test_markov_follows_the_weights_and_the_seed():
    drawn = play("orrery/sieve",
                 "map 1 0 3 -2; seed 4;" + "markov;" * 2000 + "reset;" + "markov;" * 20)[0]
    assert set(drawn) == {0, 2} and drawn.count(2) == pytest.approx(
        1515, abs=80) and drawn[:20] == drawn[-20:]


@pytest.mark.parametrize("box, script, line",
                         [("sieve 2", "map 0 0.5", "sieve: mode 2, map 0 0.5"),
                          ("maskxor", "listl 1 0", "maskxor: mode 0, mask 1 0"),
                          ("valve", "map 1 1", "valve: governor 0, map 1 1"),
                          ("polymap", "note 3 7 1", "polymap: sequence 3 holds 7")])
def test_printing(box, script, line):
    assert play(f"orrery/{box}", f"{script}; print; debug", quiet=False).console.count(line) == 2
