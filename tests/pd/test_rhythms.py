import pytest

from support.data import data_table
from support.rig import play, refusal

both = pytest.mark.parametrize("name", ["orrery/euclid", "orrery/bjorklund"])


def digits(levels):
    return "".join(str(int(level)) for level in levels)


@pytest.mark.parametrize("box, setup, pattern", [("euclid 13 5", "", "1001001010010"),
                                                 ("bjorklund 13 5", "", "1001010010100"),
                                                 ("bjorklund 17 7", "", "10010100101001010"),
                                                 ("euclid 8 3 2", "", "01001010"),
                                                 ("euclid 8 3 -6", "", "01001010"),
                                                 ("euclid 8 3", "accents 3 6;", "20010010"),
                                                 ("euclid 8 -3", "", "01101101"),
                                                 ("euclid", "1: 5.9; 2: 2; 3: 1;", "00101"),
                                                 ("bjorklund 4 0", "", "0000"),
                                                 ("bjorklund 4 9", "", "1111")])
def test_patterns_played_and_asked_for(box, setup, pattern):
    out = play(f"orrery/{box}", setup + "bang;" * 2 * len(pattern) + "get")
    assert digits(out[2]) == 2 * pattern
    assert digits(out.tagged("pattern")[0]) == pattern
    assert len(out[1]) == 2 * pattern.count("0") == 2 * len(pattern) - len(out[0])


def test_every_rhythm_of_toussaint():
    rows = data_table("toussaint.tsv")
    script = "".join(f"rhythm {row['n']} {row['k']}; reset;" + "bang;" * int(row["n"])
                     for row in rows)
    assert len(rows) == 26
    assert digits(play("orrery/bjorklund", script)[2]) == "".join(row["pattern"] for row in rows)


@both
def test_outlets_fire_right_to_left(name):
    assert play(name, "bang; bang").order == [(3, ("step", 0)), (2, 1), (0, "bang"),
                                              (3, ("step", 1)), (2, 0), (1, "bang")]


@both
def test_the_position(name):
    out = play(name, "19; bang; -1; 5; steps 4; bang; reset; bang; 7 5 2")
    assert out.tagged("step") == [3, 4, 7, 5, 2, 0, 2]


@both
def test_sync_waits_for_step_0(name):
    assert digits(play(f"{name} 4 1", "sync 1; bang; rhythm 3 3;" + "bang;" * 7)[2]) == "10001111"
    assert digits(play(f"{name} 4 1", "sync 1; bang; hits 4; bang; sync 0; bang")[2]) == "101"


@both
def test_gaps_and_arrays(name):
    out = play(name, "gaps; toarray a; @read bang; hits 0; gaps",
               beside=["table a 3", "r read > array get a > print a"], quiet=False)
    assert out[3] == [("gaps", 3, 3, 2), "gaps"]
    assert out.console == ["a: 1 0 0 1 0 0 1 0"]
    assert refusal(name, "toarray b").endswith("toarray: there is no array 'b'")
    assert refusal(name, "steps 0").endswith("steps: 0 is out of range (1 to 262144)")


def test_a_bare_name_works_once_the_library_is_loaded():
    assert play("euclid", "bang", beside=["orrery/euclid"], ports=(4, "mmmm"))[2] == [1]
