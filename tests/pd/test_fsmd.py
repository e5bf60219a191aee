"""fsmd~: ticking, reporting, loading and swapping."""
import numpy as np
import pytest

from support.euclid_machine import EUCLID, trace
from support.programs import TABLE_SIZE, RandomProgram
from support.realtime import watched
from support.rig import play, refusal

BOX = "orrery/fsmd~ x? y?"
LOAD = f"program {EUCLID};"
COUNT = "program reg x state up x = x + 1;"
TABLE_1 = """program param a = 0
    state s0 when a == 0 goto s2 goto s1
    state s1 when a == 0 goto s0 goto s2
    state s2 when a == 0 goto s1 goto s0;"""
blocks = pytest.mark.parametrize("block", [(1, 1, 1), (64, 1, 1)])


def signals(out):
    return list(zip(out.signal(0), out.signal(1), out.signal(2)))


def test_euclid_by_bang_is_gcd_fsmd():
    out, gcd = play(BOX, LOAD + "bang;" * 60), play("orrery/gcd_fsmd", "bang;" * 60)
    assert out.tagged("tick") == list(zip(gcd[0], gcd[1], gcd[2])) == trace(265, 61)
    assert out[3][-2:] == [("tick", 5, 1, 1), "halt"]


@blocks
@pytest.mark.parametrize("inlet, source", [(0, "sig~ 441"),
                                           (1, "sig~ 1 > fexpr~ ($y1+1)%100 > expr~ $v1==1")])
def test_euclid_by_rate_and_by_trigger(block, inlet, source):
    out = play(BOX, LOAD, seconds=0.2, block=block, feed={inlet: source})
    assert out.tagged("tick") == trace(265, 61) and out[3][-1] == "halt"
    assert signals(out)[:5400] == [tick for tick in trace(265, 61) for _ in range(100)]


@blocks
def test_at_a_tick_a_sample_the_last_of_each_block_is_reported(block):
    out = play(BOX, LOAD + "1e9", seconds=0.01, block=block)
    assert signals(out)[:56] == trace(265, 61) + [(5, 1, 1)] * 2
    assert out.tagged("tick") == trace(265, 61)[53 if block[0] == 64 else 0:]
    assert out[3].count("halt") == 1


def test_no_halt_or_emit_is_lost_at_audio_rate():
    out = play(BOX, "program reg x emit n 1; loop 1; 44100; wait 99; 0", seconds=0.2)
    assert out[3].count("halt") == np.sum(np.diff(out.signal(0)) == 1) // 2 > 1000
    assert len(out.tagged("n")) - out[3].count("halt") in (0, 1)


def test_a_rate_that_does_not_divide_the_sample_rate_keeps_time():
    out = play(BOX, COUNT + "1000", seconds=1, block=(256, 1, 2))
    assert out.signal(1)[-1] == 1000


def test_table_1():
    assert play("orrery/fsmd~", TABLE_1 + "bang;" * 3 + "set a 1;" +
                "bang;" * 4).tagged("tick") == [0, 2, 1, 0, 1, 2, 0]


def test_signal_inputs_are_read_at_the_ticks_own_sample():
    out = play("orrery/fsmd~ -in 2 x", "program reg x state s x = in1 + in2; 3: 0.5; 44100",
               seconds=0.01, feed={2: "sig~ 1 > fexpr~ $y1+1"})
    assert list(out.signal(1)) == list(1.5 + np.arange(441))


def test_set_get_goto_step_hold_and_reset():
    out = play(
        BOX, LOAD + "set x0 12; set y0 8; step 4; get x; goto 4; bang; hold 1; step 9;"
        "hold 0; step 99; reset; get x0; bang")
    assert out[3] == [("tick", 4, 4, 8), ("value", "x", 4), ("tick", 4, -4, 8), ("tick", 0, 12, 8),
                      ("tick", 5, 4, 4), "halt", ("value", "x0", 12), ("tick", 0, 12, 8)]


def test_random_follows_the_seed():

    def drawn(script):
        return play(BOX, "program reg x state s x = random(1000);" + script).tagged("tick")

    first = drawn("bang; bang; reset; bang; bang; seed 1; bang; bang")
    assert first[:2] == first[2:4] != first[4:] == drawn("seed 1; bang; bang")


def test_a_swap_keeps_what_keeps_its_name():
    out = play(
        BOX, "program param p = 1 param q = 1 reg x state a x = x + 1 goto b state b goto a;"
        "set p 5; set q 5; bang;"
        "program param p = 1 param q = 2 reg y = p * 2 reg x = 9 state b state a;"
        "bang; get p; get q")
    assert out[3][1:] == [("tick", 0, 1, 10), ("value", "p", 5), ("value", "q", 2)]


def test_a_swap_between_the_halt_and_the_loop_still_reloads():
    program = "program reg x state a x = x + 1 when x >= 3 halt;"
    assert play(BOX, f"{program} loop 1; step 3; {program} bang").tagged("tick") == [(0, 3, 0),
                                                                                     (0, 1, 0)]


def test_step_loses_no_emit():
    assert len(play(BOX, f"program state s {'emit e 1 ' * 20}; step 400").tagged("e")) == 8000


def test_two_arrays_of_one_name_do_not_flood_the_console():
    out = play(BOX, "program table t reg x state s x = t[0]; 1000", seconds=1,
               beside=["table t 8"] * 2, quiet=False)
    assert len(out.console) < 5


def test_a_halted_machine_starts_a_new_program():
    assert play(BOX, LOAD + "step 99; program reg x = 3; bang").tagged("tick")[1] == (0, 3, 0)


def test_a_thousand_swaps_at_audio_rate_lose_nothing_and_allocate_nothing():
    swaps = "".join(f"program {'reg other ' * (n % 2)} table t reg x reg y state up x = x + 1 "
                    f"y = {n} t[x] = y emit e x; wait 1.5;" for n in range(1000))
    calls, out = watched(BOX, swaps, "sig~ 44100", beside=["table t 8"], seconds=1.6)
    assert calls == 0
    assert list(out.signal(1)) == list(range(1, len(out.signal(1)) + 1))
    assert set(out.signal(2)) == set(range(1000))


@pytest.mark.parametrize("job", [2, 3])
def test_the_watch_sees_an_allocation_and_a_lock(job):
    assert watched(f"watch~ {job}", "", ports=(1, "s"), seconds=0.1)[0] > 0


def test_a_mistake_is_placed_and_the_old_program_plays_on():
    out = play(BOX, COUNT + "bang; program reg count whlie count < 3 do end; bang", quiet=False)
    assert out.console == [
        "fsmd~: program: line 1, column 11: unknown name 'whlie' (did you mean 'while'?)"
    ]
    assert out.tagged("tick") == [(0, 1, 0), (0, 2, 0)]


@pytest.mark.parametrize(
    "message, error",
    [("set xo 1", "set: there is no register or parameter 'xo' (did you mean 'x0'?)"),
     ("goto 6", "goto: there is no state '6' (0 to 5)"),
     ("text none", "text: there is no [text define] named 'none'"),
     ("write /no/such/folder", "write: cannot write '/no/such/folder': No such file or directory"),
     ("program table t t[0] = 1; step 3; wait 99; reset; step 3; wait 99",
      "table: there is no array 't'")])
def test_refusals(message, error):
    assert refusal(BOX, LOAD + message) == f"fsmd~: {error}"


def test_the_three_ways_to_load_and_write(tmp_path):
    text = "# é\r\nreg x = max(0.1, -1)\r\nreg y = 2"
    (tmp_path / "my é.txt").write_text(text, encoding="utf-16", newline="")
    script = (r"bang; write copy.txt; program reg x = max(0.1 \, -1) reg y = 2; reset; bang;"
              "@t read -c copy.txt; program halt; text t; reset; bang")
    out = play(r"orrery/fsmd~ -file my\ é.txt x? y?", script, folder=tmp_path, ports=(2, "sssm"),
               beside=["text define t"])
    assert out.tagged("tick") == [(0, 0.1, 2)] * 3
    assert (tmp_path / "copy.txt").read_text(encoding="utf-8") == text.replace("\r", "") + "\n"


def test_a_watched_file_is_loaded_when_it_is_saved(tmp_path):

    def save(text):
        return f"@editor program {text}; @editor write live.txt; wait 300; bang;"

    (tmp_path / "live.txt").write_text("reg x state s x = x + 1")
    script = ("read live.txt; watch 1; bang;" + save("reg x state s x = x + 10") + "watch 0;" +
              save("reg x state s x = x + 100"))
    out = play(BOX, script, folder=tmp_path, beside=["r editor > orrery/fsmd~"])
    assert [x for _, x, _ in out.tagged("tick")] == [1, 11, 21]


def test_a_table_may_be_another_array_and_be_resized():
    script = ("table t other; program table t reg x reg y state s x = t[-1] y = size(t) t[4] = 7;"
              "bang; @other resize 2; bang")
    assert play(BOX, script, beside=["table other 3"]).tagged("tick") == [(0, 0, 3), (0, 7, 2)]


def test_random_programs_agree_with_the_plain_interpreter(tmp_path):
    script, expected = "", []
    for seed in range(300):
        program = RandomProgram(seed)
        (tmp_path / f"{seed}.txt").write_text(program.text)
        script += f"read {seed}.txt; reset; @t const 0;" + "bang;" * 60
        expected += program.trace(60)
    out = play("orrery/fsmd~ a b c", script, folder=tmp_path, beside=[f"table t {TABLE_SIZE}"])
    assert [message for message in out[4] if message != "halt"] == expected
    assert len(expected) > 10000


def test_a_step_that_grows_slow_only_later_is_cut_short():
    error = refusal(BOX, "program reg x = 1 reg y state s x = min(x * 1.01 \\, 1e300) "
                    f"y = {'sin(x) + ' * 20} 1; step 1000000")
    assert "grew slow" in error and "were left out" in error
