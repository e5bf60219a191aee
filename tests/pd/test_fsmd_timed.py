"""fsmd~: waits, voices and functions, and edits while they play."""
import random
import subprocess

import numpy as np
import pytest

from support.music_programs import Performance
from support.realtime import watched
from support.rig import play, refusal

BOX = "orrery/fsmd~"
TWO_VOICES = """table bass = [36 0 48 39]
voice low
  if bass[now] then emit note bass[now], 100, 120 end
  wait 1
end
voice high
  for i = 0 to 2 do emit bell 72 + 4 * i  wait 4 / 3 end
end"""
BAR = [[("note", 36, 100, 120), ("bell", 72)], [], [("note", 48, 100, 120), ("bell", 76)],
       [("note", 39, 100, 120), ("bell", 80)]]
HANOI = """function hanoi(n, from, via, onto)
  if n > 0 then
    hanoi(n - 1, from, onto, via)
    emit move n, from, onto
    wait 1
    hanoi(n - 1, via, from, onto)
  end
end
hanoi(3, 0, 1, 2)"""
MOVES = [[("move", *map(int, move))] for move in "102 201 121 302 110 212 102".split()]


def by_tick(out, outlet=1):
    """What was emitted before each report of a tick."""
    ticks = [[]]
    for message in out[outlet]:
        if message[0] == "tick":
            ticks.append([])
        elif message != "halt":
            ticks[-1].append(message)
    return ticks[:-1]


def played(folder, programs, script, box=BOX, **options):
    """The script loads each program as `read N`."""
    for number, text in enumerate([programs] if isinstance(programs, str) else programs):
        (folder / f"{number}.txt").write_text(text)
    return play(box, "read 0.txt;" + script, folder=folder, **options)


@pytest.mark.parametrize("script, seconds", [("bang;" * 12, 0), ("100; wait 115; 0", 0.2),
                                             ("".join(f"at {step};" for step in range(12)), 0)],
                         ids=["bang", "rate", "at"])
def test_the_two_examples(script, seconds, tmp_path):
    assert by_tick(played(tmp_path, TWO_VOICES, script, seconds=seconds)) == 3 * BAR
    out = played(tmp_path, HANOI, script, seconds=seconds)
    assert by_tick(out) == [*MOVES, []] and out[1][-2:] == [("tick", 0), "halt"]


def test_now_follows_at_and_reset():
    out = play(BOX, "program state s emit n now; bang; at 40; bang; step 3; at -1; reset; bang")
    assert out.tagged("n") == [0, 40, 41, 42, 43, 44, -1, 0]


def test_the_state_is_the_wait_of_the_first_voice_that_plays():
    out = play(BOX,
               "program wait 2 voice a wait 1 wait 1 halt end voice b wait 9 end;" + "bang;" * 4)
    assert out.tagged("tick") == [1, 1, 4, 4]


@pytest.mark.parametrize("length", ["1 / 3", "0.1", "7 / 11"])
def test_fractions_never_drift(length):
    out = play(BOX, f"program reg n voice a n += 1 wait {length} end voice b "
               f"emit behind n - 1 - round(now / ({length})) wait 700000 end; step 3500001")
    assert out.tagged("behind") == [0] * 6


def test_loop_and_hold_start_the_voices_again():
    program = "program reg x = 5 emit n x x += 1 wait 1 emit n x;"
    assert play(BOX, program + "loop 1; step 3").tagged("n") == [5, 6, 5, 6, 5]
    assert play(BOX, program + "hold 1; step 3; hold 0; step 9").tagged("n") == [5, 5, 5, 6]


@pytest.mark.parametrize(
    "program, sent",
    [("reg wait = 2 param now = 3 state voice wait = wait + now emit for wait", ("for", 5)),
     ("reg c4 = 1 reg let reg print let = c4 + 1 print = let emit function abs(print)",
      ("function", 2)),
     ("reg true reg repeat = 4 table function emit n repeat - true --1", ("n", 5))])
def test_a_new_word_gives_way_to_a_name_of_the_programs(program, sent):
    assert sent in play(BOX, f"program {program}; step 5")[1]


def test_random_timed_programs_and_edits_agree_with_the_plain_interpreter(tmp_path):
    compared = 0
    for first in range(0, 120, 30):
        script, expected = [], []
        for seed in range(first, first + 30):
            dice = random.Random(seed)
            performance, sync = Performance(dice, events=expected), dice.choice([0, 0, 4])
            early = 0  # lines of the script by which an edit comes before its bar
            script += ["sync 0", "program halt", "reset", "@world const 0"]
            for version in range(12):
                (tmp_path / f"{seed}-{version}.txt").write_text(performance.text)
                script.insert(len(script) - early, f"read {seed}-{version}.txt")
                script += [f"sync {sync}"]
                ticks = sync * dice.randint(1, 2) or dice.randint(1, 6)
                for _ in range(ticks):
                    script += [f"@mark {seed} {performance.now}", "bang"]
                    expected.append(("mark", seed, performance.now))
                    performance.tick()
                early = 2 * dice.randrange(max(sync, 1))
                performance.edit(synced=bool(sync))
        out = play(BOX, script, folder=tmp_path, beside=["table world 5"], taps=["mark"])
        heard = [("mark", *value) if source == "mark" else value for source, value in out.order
                 if value[0] != "tick" and value != "halt"]
        assert heard == expected
        compared += sum(event[0] != "mark" for event in heard)
    assert compared > 20000


def test_random_untimed_programs_agree_with_the_plain_interpreter(tmp_path):
    script, expected = "", []
    for seed in range(300):
        performance = Performance(random.Random(seed), timed=False, events=expected)
        (tmp_path / f"{seed}.txt").write_text(performance.text)
        script += f"program halt; read {seed}.txt; reset; @world const 0; step 900;"
        performance.tick()
    out = play(BOX, script, folder=tmp_path, beside=["table world 5"])
    assert [each for each in out[1] if each[0] != "tick" and each != "halt"] == expected
    assert len(expected) > 1000


def test_a_function_takes_no_tick():
    out = play(BOX + " x", "program reg x function add(n) repeat n do x += 1 end end "
               "add(2) x *= 10 add(3) if x then add(1) end x = 0;" + "bang;" * 9)
    assert out.tagged("tick") == [(0, 2), (1, 23), (2, 24), (3, 0), (4, 0)]


def test_a_table_keeps_its_contents_unless_its_line_changes():
    body = "state s t[0] += 1 emit n t[0];"
    out = play(
        BOX, f"program table t = [5 6] {body} bang; program reg r table t = [5  6] {body} bang;"
        f"program table t = [5 7] {body} bang; bang; reset; bang")
    assert out.tagged("n") == [5, 6, 5, 6, 5]


def test_sync_holds_a_program_until_the_bar_even_at_audio_rate():
    swaps = "".join(f"program reg x reg y voice count x = now wait 1 end "
                    f"voice v y = {n} wait 9999 end; wait 7;" for n in range(1, 100))
    calls, out = watched(BOX + " x y", "sync 100;" + swaps, "sig~ 44100", seconds=0.8)
    assert calls == 0 and list(out.signal(1)) == list(range(len(out.signal(1))))
    changes = np.flatnonzero(np.diff(out.signal(2))) + 1
    assert len(changes) == 98 and not np.any(changes % 100)


def test_a_name_that_only_the_held_program_has_can_be_set():
    new = "program reg r param p = 1 voice a emit n r + p wait 1 end;"
    out = play(BOX, f"program wait 9; sync 4; bang; {new} set r 20; set p 3; {new} step 4")
    assert out.tagged("n") == [23]


def test_a_program_whose_only_wait_is_never_called_has_no_export(tmp_path):
    assert "'wait' has no vanilla form" in refusal(
        BOX, "program function f() wait 1 end; export none.pd", folder=tmp_path)


def test_sync_starts_a_halted_machine_on_the_bar_and_saves_the_newest_text(tmp_path):
    out = play(BOX,
               "program halt; sync 4; step 5; program emit n now wait 1; write held.txt; step 9",
               folder=tmp_path)
    assert out.tagged("n") == [8] and "now" in (tmp_path / "held.txt").read_text()


RUNAWAYS = {"voice bad emit flood 1 end": "works too long without a 'wait'",
            "voice bad while 1 do wait 0 print 1 end end": "works too long",
            "voice bad wait 1e-7 end": "works too long",
            "function f(n) return f(n + 1) end voice bad f(0) wait 1 end": "more than 256 deep",
            "function f() wait 1 f() end voice bad f() end": "more than 256 deep"}


@pytest.mark.parametrize("script, seconds", [("bang;" * 300, 0), ("step 300", 0),
                                             ("loop 1; 44100", 0.5)],
                         ids=["bang", "step", "audio rate"])
@pytest.mark.parametrize("runaway", RUNAWAYS)
def test_a_runaway_gets_one_error_and_the_others_play_on(runaway, script, seconds, tmp_path):
    out = played(tmp_path, f"reg x\n{runaway}\nvoice good x = now wait 1 end", script, BOX + " x",
                 seconds=seconds, quiet=False)
    (error, ) = out.console
    assert error.startswith(
        "fsmd~: line 2: the voice 'bad' of line 2") and RUNAWAYS[runaway] in error
    assert not out.tagged("flood")
    assert list(out.signal(1)) == list(
        range(22050)) if seconds else out.tagged("tick")[-1][1] == 299


def test_work_that_suits_a_bang_is_too_much_for_every_sample():
    program = "program reg x voice a for i = 1 to 20000 do x += i end wait 1 end;"
    assert len(play(BOX, program + "50", seconds=1).tagged("tick")) > 50
    assert "works too long" in refusal(BOX, program + "44100", seconds=1)


def test_a_voice_that_was_stopped_starts_again_with_the_next_program():
    program = "program param p voice a if p then wait 1 emit n now end end voice b wait 1 end;"
    assert play(BOX, f"{program} step 3; set p 1; step 3; {program} step 3",
                quiet=False).tagged("n") == [7, 8]


@pytest.mark.parametrize("program, error", [
    ("table t[2000000]", "the table 't' is too large (at most 1048576"),
    ("table s[1000000] table t[1000000]", "the table 't' is too large"),
    ("table t[1e30]", "the table 't' is too large"),
    ("function f() while 1 do end end reg x = f()", "an initial value takes too long")])
def test_what_cannot_be_loaded_leaves_the_old_program_playing(program, error):
    out = play(BOX, f"program voice a emit n now wait 1 end; bang; program {program}; bang",
               quiet=False)
    assert len(out.console) == 1 and error in out.console[0] and out.tagged("n") == [0, 1]


def test_a_million_values_and_256_calls_fit():
    out = play(BOX, "program table t[1048576] function f(n) return n ? 1 + f(n - 1) : 0 end "
               "t[-1] = f(255) emit n t[1048575] wait 1; bang")
    assert out.tagged("n") == [255]


def test_an_endless_function_stops_an_untimed_machine_once():
    error = refusal(BOX, "program reg x function f() while 1 do end end x = f(); loop 1; 44100",
                    seconds=0.2)
    assert "a function works too long" in error


def test_print_is_bounded():
    assert play(BOX, r"program state s print now \, 1 / 4; step 2", quiet=False).console == [
        "fsmd~: 0 0.25", "fsmd~: 1 0.25"]
    calls, out = watched(BOX, "program state s print now", "sig~ 44100", seconds=2, quiet=False)
    assert calls == 0 and 40 < len(out.console) < 80 and any("left out" in line
                                                             for line in out.console)


def test_samplerate_is_the_subpatchs():
    out = play(BOX + " x", "program reg x state s x = samplerate; 100", seconds=0.05,
               block=(128, 1, 2))
    assert out.signal(1)[-1] == 88200


def test_euclid_is_the_object():
    for steps, hits in ((13, 5), (8, -3), (16, 0), (5, 5)):
        out = play(BOX,
                   rf"program state s emit n euclid({steps} \, {hits} \, now - {steps}); step 32")
        assert out.tagged("n") == play(f"orrery/euclid {steps} {hits}", "bang;" * 32)[2]


@pytest.mark.parametrize("program, arrows", [(TWO_VOICES, ["11", "22"]), (HANOI, ["11"]), (
    "reg x voice a wait 1 if x then wait 2 else wait 3 end end", ["12", "13", "21", "31"])])
def test_the_graph_has_the_waits(program, arrows, tmp_path):
    played(tmp_path, program, "graph made.dot")
    plain = subprocess.run(["dot", "-Tplain", tmp_path / "made.dot"], check=True, text=True,
                           capture_output=True).stdout
    edges = [line.split()[1:3] for line in plain.splitlines() if line.startswith("edge s")]
    assert sorted(a[1:] + b[1:] for a, b in edges if a != "start") == arrows


@pytest.mark.parametrize("script, count", [("", 1), ("bang; @pd dsp 1; wait 5", 2)])
def test_initial_values_follow_the_subpatchs_samplerate(script, count, tmp_path):
    (tmp_path / "a.txt").write_text("reg sr = samplerate, n = samplerate  table t = [sr / 2, 0] "
                                    "voice a n = 7 emit got sr, t[0] wait 1 end")
    out = play(BOX + " -file a.txt", f"{script}; bang; get n", dsp=not script, block=(64, 1, 4),
               folder=tmp_path)
    assert out.tagged("got")[count - 1:] == [(176400, 88200)] and out.tagged("value") == [("n", 7)]


def test_ticks_with_no_program_earn_one_error():
    assert "click the box" in refusal(BOX, "at 0; bang; step 4; at 1")
