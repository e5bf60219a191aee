import pytest

from support.rig import play, refusal

both = pytest.mark.parametrize("name", ["orrery/euclid", "orrery/bjorklund"])
# Hits, steps and pattern, from The Euclidean Algorithm Generates Traditional Musical Rhythms.
TOUSSAINT = [
    (1, 2, "10"), (1, 3, "100"), (1, 4, "1000"), (2, 3, "101"), (2, 5, "10100"), (3, 4, "1011"),
    (3, 5, "10101"), (3, 7, "1010100"), (3, 8, "10010010"), (4, 7, "1010101"), (4, 9, "101010100"),
    (4, 11, "10010010010"), (4, 12, "100100100100"), (5, 6, "101111"), (5, 7, "1011011"),
    (5, 8, "10110110"), (5, 9, "101010101"), (5, 11, "10101010100"), (5, 12, "100101001010"),
    (5, 16, "1001001001001000"), (7, 8, "10111111"), (7, 12, "101101011010"),
    (7, 16, "1001010100101010"), (9, 16, "1011010101101010"), (11, 24, "100101010101001010101010"),
    (13, 24, "101101010101011010101010")
]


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
    script = "".join(f"rhythm {steps} {hits}; reset;" + "bang;" * steps
                     for hits, steps, _ in TOUSSAINT)
    assert len(TOUSSAINT) == 26
    assert digits(play("orrery/bjorklund", script)[2]) == "".join(row[2] for row in TOUSSAINT)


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


def stages(steps, hits):
    """Each as its groups, such as ["10", "10", "0"]."""
    found = []
    for tag, count, *group in play(f"orrery/bjorklund {steps} {hits}", "stages")[3]:
        if tag == "stage":
            assert count == len(found)
            found.append([])
        else:
            found[-1] += ["".join(f"{step:g}" for step in group)] * int(count)
    return found


def test_the_stages_are_those_of_the_chapter():
    assert [" ".join(stage) for stage in stages(13, 5)] == [
        "1 1 1 1 1 0 0 0 0 0 0 0 0", "10 10 10 10 10 0 0 0", "100 100 100 10 10", "10010 10010 100"]


@pytest.mark.parametrize("steps, hits", [(17, 7), (4, 3), (16, 4), (5, 0), (5, 5), (9, 1),
                                         (1024, 377), (24, 13)])
def test_the_last_stage_is_the_rhythm(steps, hits):
    (pattern, ) = play(f"orrery/bjorklund {steps} {hits}", "get").tagged("pattern")
    assert "".join(stages(steps, hits)[-1]) == "".join(f"{step:g}" for step in pattern)
