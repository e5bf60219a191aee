import pytest

from support.rig import perform, play, refusal
from support.sound import assert_well_played

# Section 2.7.3 of the sequencing chapter.
CHAPTER = """000000100000 000001110000 000011001000 000110111100 001100100010 011011110111
010010000100 111111001110 100000111000 110001100101 001011011101 111010010001 000011111011
100110000010 111101000110 100001101100 110011001011 001110111010 011000100011 010101110110
110101000101 000101101101 101101001001 001001111111""".split()
# Table 2 of Klassen and Lanthier, as its runs of live cells.
KLASSEN = """1|111|11 1|11 1111|11 1 1|11 1111 111|11 1 1 1|11 1111 111111|11 1 111 1|
11 1111 11 1 111|11 1 1 1111 11 1|11 1111 11 1 1 1111|11 1 111 11 11 1 1|11 1111 11 111 111 11 111|
11 1 1 111 1 111 1 1|11 1111 11 1 1 11111 1111111|11 1 111 1111 1 111 1|
11 1111 11 111 11 11 1 111|11 1 1 111 1 11 111 1111 11 1|11 1111 11 1 111111 1 1 111 1111|
11 1 111 1111 1111 111 11 1 1""".split("|")


def rows(out):
    return ["".join(str(int(cell)) for cell in row) for row in out[0]]


def test_the_chapters_table_and_its_history_file(tmp_path):
    out = play("orrery/eca 30 12", "history 24;" + "bang;" * 24 + "write rows.txt", folder=tmp_path)
    assert rows(out) == CHAPTER
    assert (tmp_path / "rows.txt").read_text() == "".join(" ".join(row) + ";\n" for row in CHAPTER)


def test_klassen_and_lanthiers_table():
    out = play("orrery/eca 30 41", "edges fixed;" + "bang;" * 21)
    assert [row.replace("0", " ").split() for row in rows(out)] == [row.split() for row in KLASSEN]


def test_outlets_fire_right_to_left():
    assert play("orrery/eca 30 4",
                "step 1").order == [(2, ("generation", 1)), (2, ("population", 3)), (1, 1), (1, 2),
                                    (1, 3), (0, (0, 1, 1, 1))]


def test_back_reset_and_edits():
    out = play(
        "orrery/eca 30 12", "step 3; back; bang; reset; bang; bang; set 0 1; bang; reset; bang;"
        "width 3; bang; cells 1 1; bang; clear; bang")
    assert rows(out) == [CHAPTER[n] for n in (3, 2, 3, 0, 1)
                         ] + ["110011001001", "100001110000", "111", "11", "00"]
    assert out.tagged("generation") == [3, 2, 3, 0, 1, 2, 0, 1, 0, 0]
    assert out.tagged("cycle") == [1]


def test_wolframs_totalistic_code_777():
    script = "totalistic 1; colors 3; {};" + "bang;" * 3
    for rule in ("rule 777", "digits 1 0 0 1 2 1 0"):
        assert rows(play("orrery/eca 0 5", script.format(rule))) == ["00100", "01110", "12121"]


def test_randomize_follows_the_seed_at_the_largest_usual_width():
    script = "seed 1; randomize 0.25; bang; randomize 0.25; bang; reset; randomize 0.25; bang"
    first, second, again = play("orrery/eca 30 65536", script, watch=[2]).tagged("population")
    assert first == again != second and first == pytest.approx(16384, abs=450)


@pytest.mark.parametrize(
    "message, error", [("rule 300", "rule: 300 is out of range (0 to 255)"),
                       ("cells 0 2", "cells: 2 is out of range (0 to 1)"),
                       ("edges round", "edges: 'round' is not one of wrap, reflect, fixed, loop"),
                       ("back", "back: no earlier generation is kept (the history is 256)")])
def test_refusals(message, error):
    assert refusal("orrery/eca", message) == f"eca: {error}"


@pytest.mark.parametrize(
    "box, script, lists",
    [("delta 2", "0 1 0 0 1 0 1 0 0", [(1, 1, 0, 1, 1, 1, 1, 0)]),
     ("", "4 -4 4 -4; bang; bang; bang; reset; bang", [(-8, 8, -8), (16, -16), -32, (-8, 8, -8)]),
     ("tau 12", "edges wrap; 4 4 9", [(8, 1, 1)]),
     ("gamma", "3 0 6 9; edges wrap; 3 0 6 9", [(3, 5), (4, 3, 5, 6)]),
     ("average", "perturb 0.25 constant; 1 2 4; epsilon 1; 1 2 4", [(1.75, 3.25), (1, 2)])])
def test_listca(box, script, lists):
    assert play(f"orrery/listca {box}", script)[0] == lists


def test_the_rhythm_and_melody_example():
    out = perform("eca-music", seconds=20, listen=["generation"])
    assert out["generation"][:5] == [0, 1, 2, 3, 4]
    assert_well_played(out.stereo, click_limit=None)
