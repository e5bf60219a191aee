"""sieve, maskxor, valve and polymap: the same as ekext's, apart from its faults."""
import itertools
import random
import re
from pathlib import Path

import pytest

from support.ports import object_ports
from support.rig import Rig, play, refusal

EXTRA = Path("/usr/lib/pd/extra")
NUMBERS = "0 1 2 3 4 128 -1 0.5 -0.5 3e+09 1e+30 -1e+30 1e+999".split()
WORDS = ["word", "-k", "-x", "-"]
each_of_the_four = pytest.mark.parametrize("name", ["sieve", "maskxor", "valve", "polymap"])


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


def side_by_side(name, script, arguments="", ours_first=True):
    """What orrery's box and ekext's send, each with the message that it answers."""
    if not (EXTRA / "ekext").exists():
        pytest.skip("pd-ekext is not installed")
    inlets, outlets = object_ports([f"orrery/{name}"])
    rig = Rig()
    for library in ("orrery", "ekext")[::1 if ours_first else -1]:
        box = rig.mount(f"{library}/{name} {arguments}", (inlets, ""))
        for outlet in range(len(outlets)):
            rig.tap(f"{library}-{outlet}", box, outlet)
    out = rig.play([step for message in script for step in (message, "wait 1")], quiet=False,
                   flags=["-path", str(EXTRA)])
    assert [line for line in out.console if re.match(rf"{name}: \w+: ", line)] == []
    if any("couldn't create" in line for line in out.console):
        pytest.skip("this Pd cannot load ekext")
    ours, theirs = ([(script[round(time)], time, source[-1], value)
                     for source, time, value in out.events
                     if source.startswith(library) and (source, value) != ("ekext-2", "bang")
                     ]  # an empty list
                    for library in ("orrery", "ekext"))
    return ours, theirs


def some_messages(name, dice, count):
    return list(itertools.islice(globals()[f"{name}_messages"](dice), count))


@pytest.mark.parametrize("seed", range(3))
@each_of_the_four
def test_side_by_side_with_ekext(name, seed):
    script = some_messages(name, random.Random(seed), 4000)
    ours, theirs = side_by_side(name, script, ours_first=seed > 0)
    assert len(ours) > 900
    assert ours == theirs


def carelessly(message, dice):
    """The same message to ekext: with more at its end, or without the zeros there."""
    selector, *numbers = message.split()
    if selector in ("map", "listl", "listr", "1:"):
        return message
    if not selector.isalpha():
        selector, numbers = "list", [selector]
    elif selector != "list" and dice.random() < 0.5:
        return re.sub(r"( 0)+$", "", message)
    # The first is a small number: it may become a valve's governor, and ekext refuses `clear word`.
    return words([selector, *numbers, dice.randrange(4),
                  *dice.choices(NUMBERS + WORDS, k=dice.randrange(7))])


@pytest.mark.parametrize("seed", range(3))
@each_of_the_four
def test_surplus_and_missing_arguments_side_by_side(name, seed):
    dice = random.Random(seed)
    script = [carelessly(message, dice) for message in some_messages(name, dice, 2000)]
    ours, theirs = side_by_side(name, [*script, "debug 1", "print 1"])
    assert len(ours) > 400
    assert ours == theirs


# Each has an answer that depends on the mode or the maximum, or would on a governor.
TELLING = {"sieve": "set 2 5; set 7 6; 3; 6; 9", "maskxor": "listr 1 0; listl 0 1 1; 1",
           "valve": "map 1 0 0 1; 3; 1", "polymap": "note 1 1 1; note 1 2 1; note 1 3 1"}


@each_of_the_four
def test_creation_arguments_side_by_side(name):
    dice = random.Random(name)
    # ekext loads whenever the first argument is a number.
    for first in [*NUMBERS, "$0", "$1"]:
        for surplus in (0, dice.randint(1, 7)):
            arguments = words([first, *dice.choices(NUMBERS + WORDS, k=surplus)])
            script = TELLING[name].split(";")
            ours, theirs = side_by_side(name, script, arguments)
            assert ours == theirs, arguments


@pytest.mark.parametrize(
    "box, script, expected",
    [("valve 3", "map 1 0 0 1; 3", [(0, 0)]),
     ("valve 1e+30 -x word", "map 1 1; set 0; set 2 1 7; list 1 2 word; clear 1; 1", [(0, 2)]),
     ("polymap 2 4", "note 1 1 1 9; note 1 2 1 word; note 1 3 1; note 1 1; clear 1",
      [(2, 1), (1, 1), (2, 2), (1, 2), (3, (1, 3, 1)), (2, 1), (0, 1), (2, 0)]),
     ("polymap 1e+999", "note 1 1 1; note 1 2 1", [(2, 1), (1, 1), (2, 2), (1, 2)]),
     ("sieve 2 -k", "set 4 7 1; list 1 word; mode; 1; get 0 1",
      [(1, 7), (0, 4), (2, (0, 0, 0, 0, 7))]),
     ("sieve 128", "set 4 7; 5; mode 128; 6", [(1, 7), (0, 4)]),
     ("maskxor -1e+30 0", "listl 1; 0; mode 0 1; 0", [(2, 1), (1, 1), (0, 0)]),
     ("maskxor $1 1", "listl 1; 0", [(2, 1), (1, 1), (0, 0)])])
def test_what_ekext_lets_pass_is_accepted(box, script, expected):
    out = play(f"orrery/{box}", script, quiet=False)
    assert out.order == expected
    assert [line for line in out.console if "argument number out of range" not in line] == []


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


@pytest.mark.parametrize("message, expected", [("weight 0 1", (6, 0, -3, 4.5)),
                                               ("weight 2 0.5", (2, 0, -9, 6)),
                                               ("weight 1 0.5", (2, 0, -4, 6)),
                                               ("weight 3 0", (3, 0, -6, 9))])
def test_weight_favours_one_entry(message, expected):
    before = (3, 0, -6, 9)
    assert play("orrery/sieve", f"map {words(before)}; {message}; get")[2] == [before, expected]


def test_weight_neither_overflows_nor_dies_away_and_can_be_undone():
    out = play("orrery/sieve", "map 1 0 1 -1;" + "weight 0 1;" * 2000 + "get;" +
               "weight 2 1;" * 100 + "get;" + "weight 0 1; anneal 1;" * 2000 + "get")
    _, first, second, annealed = out[2]
    assert first == (1e15, 0, 1e-15, -1e-15) and second == (1e-15, 0, 1e15, -1e-15)
    assert annealed == pytest.approx((1, 0, 5e-16, -5e-16), rel=1e-5, abs=0)


@pytest.mark.parametrize("arguments, error", [
    ("2 0.5", "2 is outside the map (0 to 1)"), ("-1 0.5", "-1 is out of range (0 to 65535)"),
    ("0 1.5", "1.5 is out of range (0 to 1)"), ("0 -0.5", "-0.5 is out of range (0 to 1)"),
    ("0", "w is missing (0 to 1)")])
def test_weight_says_what_is_wrong(arguments, error):
    assert refusal("orrery/sieve", f"map 1 1; weight {arguments}") == f"sieve: weight: {error}"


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
    assert play(f"orrery/{box}", f"{script}; print; debug; debug 1",
                quiet=False).console.count(line) == 3
