"""The shipped programs, their examples, and the snippets of docs/language.md."""
import re

import numpy as np
import pytest

from patchwork.places import ROOT
from support.euclid_machine import trace
from support.rig import perform, play
from support.sound import assert_well_played
from support.splines import words

PROGRAMS = [
    "euclid", "collatz", "fibonacci", "fibonacci-word", "primes", "sort", "shift-register",
    "table-1"
]
LANGUAGE = (ROOT / "docs" / "language.md").read_text(encoding="utf-8")
SNIPPETS = re.findall(r"```\n(.*?)```(?:\n\nIt sends `(.*?)`)?", LANGUAGE, re.S)


def ticks(name, count):
    script = f"read {ROOT}/examples/programs/{name}.txt;" + "bang;" * count + "@show bang"
    out = play("orrery/fsmd~ x? y?", script, quiet=False,
               beside=["table data 48", "r show > array get data > print"])
    (data, ) = out.console
    return out.tagged("tick"), [float(word) for word in data.split()[1:]]


def changes(values):
    return [value for value, before in zip(values, [None, *values]) if value != before]


def test_euclid():
    assert ticks("euclid", 60)[0] == trace(265, 61)


def test_collatz_from_27_takes_111_steps_and_peaks_at_9232():
    path = changes([x for _, x, _ in ticks("collatz", 500)[0]])
    assert (len(path) - 1, max(path), path[-1]) == (111, 9232, 1)


def test_fibonacci_modulo_10_has_pisanos_period():
    pairs = [(x, y) for _, x, y in ticks("fibonacci", 130)[0]]
    assert [x
            for x, _ in pairs[:9]] == [1, 1, 2, 3, 5, 8, 3, 1, 4] and pairs.index(pairs[0], 1) == 60


def test_the_fibonacci_word():
    word = "0"
    while len(word) < 48:
        word = "".join("01" if letter == "0" else "0" for letter in word)
    assert [y for _, _, y in ticks("fibonacci-word", 48)[0]
            ] == [int(letter) for letter in word[:48]]


def test_the_sieve_leaves_the_primes():
    assert list(np.flatnonzero(
        ticks("primes",
              900)[1])) == [n for n in range(2, 48) if all(n % divisor for divisor in range(2, n))]


def test_the_sort_sorts():
    shuffled, data = ticks("sort", 98)[1], ticks("sort", 4000)[1]
    assert shuffled != data == sorted(shuffled)


def test_the_shift_register_has_the_longest_period():
    states = [x for _, x, _ in ticks("shift-register", 300)[0]]
    assert sorted(states[:127]) == list(range(1, 128)) and states[127:254] == states[:127]


@pytest.mark.parametrize("number", range(len(PROGRAMS)), ids=PROGRAMS)
def test_each_program_sounds_in_the_example(number):
    out = perform("state-machines", f"@ID-program {number}; @ID-start 1", seconds=8)
    assert_well_played(out.stereo,
                       click_limit=None if PROGRAMS[number] == "shift-register" else -66)


def test_the_machine_built_by_hand_keeps_step_with_gcd_fsmd():
    names = [f"{name}-{kind}" for kind in ("patched", "object") for name in ("state", "x", "y")]
    out = perform("euclid-by-hand", "@ID-x0 265; @ID-y0 61; @ID-start 1", seconds=20, listen=names)
    for first in (0, 3):
        assert list(zip(*(out[name]
                          for name in names[first:first + 3])))[:60] == (trace(265, 61) * 2)[:60]
    assert_well_played(out.stereo)


@pytest.mark.parametrize("block, script, expected",
                         [("sub", "1: 7; 2: 3; 1: 9; bang", [(0, 6)]),
                          ("compare", "1: 2; 2: 3; bang", [(2, 0), (1, 0), (0, 1)]),
                          ("register", "1: 4; 1: 5; bang; bang", [(0, 5), (0, 5)]),
                          ("register 7", "1: 4; at 0; reset; at 0", [(0, 4), (0, 7)]),
                          ("compare", "1: 2; 2: 3; reset", []),
                          ("mux", "1: 10; 2: 11; 6: 15; 1; 5; 2; 0", [(0, 11), (0, 15), (0, 10)])])
def test_the_building_blocks_act_only_on_the_clock(block, script, expected):
    assert play(f"orrery/fsmd.{block}", script).order == expected


@pytest.mark.parametrize("text, sent", SNIPPETS)
def test_the_manuals_snippets_send_what_it_says(text, sent, tmp_path):
    (tmp_path / "snippet.txt").write_text(text)
    out = play("orrery/fsmd~ -in 1", "read snippet.txt; step 200", folder=tmp_path,
               beside=["table data 4"])
    emitted = [f"{each[0]} {each[1]:g}" for each in out[1]
               if isinstance(each, tuple) and each[0] != "tick"]
    assert out.tagged("tick")
    assert not sent or ", ".join(emitted).startswith(" ".join(sent.split()))


@pytest.mark.parametrize("text, sent", re.findall(
    r"```\n([^`]*)```\n\nTick by tick, it sends `(.*?)`", LANGUAGE))
def test_the_manuals_snippets_keep_the_time_that_it_says(text, sent, tmp_path):
    (tmp_path / "snippet.txt").write_text(text)
    out = play("orrery/fsmd~ -in 1", "read snippet.txt;" + "bang;" * 40, folder=tmp_path)
    heard = "".join(" | " if each[0] == "tick" else f" {each[0]} {words(each[1:])},"
                    for each in out[1] if each != "halt")
    assert " ".join(heard.replace(", |", " |").split()).startswith(" ".join(sent.split()))


def test_the_manuals_comparison_with_c_has_our_values():
    rows = re.findall(r"^\| `([-\d].*?)` \| (-?[\d.]+) \|", LANGUAGE, re.M)
    assert len(rows) > 10
    for formula, value in rows:
        formula = formula.replace("\\", "")
        assert play("orrery/fsmd~",
                    f"program emit n ({formula}) == ({value}); step 3").tagged("n") == [1]
