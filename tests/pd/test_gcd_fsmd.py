import pytest

from support.euclid_machine import trace
from support.rig import play, refusal


def ticks(out):
    return list(zip(out[0], out[1], out[2]))


def test_the_trace_from_12_and_8_then_nothing():
    out = play("orrery/gcd_fsmd 12 8", "bang;" * 12)
    assert ticks(out) == [(0, 12, 8), (1, 12, 8), (2, 12, 8), (4, 4, 8), (1, 4, 8), (2, 4, 8),
                          (3, 4, 4), (1, 4, 4), (5, 4, 4)] == trace(12, 8)
    assert out.order[-4:] == [(3, "bang"), (2, 4), (1, 4), (0, 5)]
    assert out[3] == ["bang"]


def test_the_papers_values_take_54_ticks():
    played = ticks(play("orrery/gcd_fsmd", "bang;" * 60))
    assert played == trace(265, 61) and len(played) == 54 and played[-1] == (5, 1, 1)


def test_starting_values_are_read_in_state_0():
    out = play("orrery/gcd_fsmd 12 8", "bang; 1: 9.9; 2: 6; bang; reset; bang; bang; 7 5; bang")
    assert ticks(out) == [(0, 12, 8), (1, 12, 8), (0, 9, 6), (1, 9, 6), (0, 7, 5)]


def test_hold_and_loop():
    script = "bang; bang; hold 1; bang; bang; hold 0; bang; bang"
    assert play("orrery/gcd_fsmd 12 8", script)[0] == [0, 1, 0, 0, 0, 1]
    assert play("orrery/gcd_fsmd 3 3",
                "bang;" * 5 + "loop 1;" + "bang;" * 4)[0] == [0, 1, 5] * 2 + [0]


@pytest.mark.parametrize(
    "message, error",
    [("1: 0", "x0: 0 is out of range (1 to 16777216)"),
     ("5 0.5", "list: 0.5 is out of range (1 to 16777216)"),
     ("hold", "hold: on is missing (0 or 1)"),
     ("y0 two", "y0: 'two' is not a number (1 to 16777216)"),
     ("reset 1", "reset: '1' is one argument too many"),
     ("rest", "rest: no such message (try bang, list, x0, y0, reset, hold, loop)")])
def test_bad_input_is_named_and_changes_nothing(message, error):
    assert refusal("orrery/gcd_fsmd", message) == f"gcd_fsmd: {error}"
    out = play("orrery/gcd_fsmd 12 8", f"{message}; bang; {message}; bang", quiet=False)
    assert ticks(out) == trace(12, 8)[:2]
