"""[conductor] in Pd, and everything that follows it."""
import random

import numpy as np
import pytest

from patchwork.declarations import declarations
from patchwork.headless import Patch
from patchwork.places import OBJECTS
from support.rig import Rig, editing, play, typed_over

BOX = "orrery/conductor"


def test_the_default_is_sixteenths_at_120():
    out = play(BOX, "1; wait 510; 0; wait 500; 1; reset; wait 130")
    assert out.timed(1) == [(0, 0), (125, 1), (250, 2), (375, 3), (500, 4), (1010, 5), (1135, 0)]
    assert out[0][4:] == [("at", 4), ("at", 5), "reset", ("at", 0)]
    assert out.order[:7] == [(3, ("running", 1)), (2, 250), (2, 248), (3, ("tempo", 120)),
                             (3, ("beat", 0)), (1, 0), (0, ("at", 0))]
    assert out[2].count(248) == 5 * 6 + 1 + 1  # up to step 5, and on step 0


def test_swing_and_a_tempo_within_the_step():
    out = play(BOX + " 60 2", "swing 0.75; 1; wait 1375; tempo 120; wait 400")
    assert [time for time, _ in out.timed(1)] == [0, 750, 1000, 1562.5, 1687.5]


def test_ten_hours_in_pd_end_on_the_very_step():
    # 110 a minute for five hours and 97 for five more are 248,400 steps.
    rig = Rig()
    conductor = rig.mount(BOX + " 110", watch=[])
    late, timer = rig.stage.add("sel 248400"), rig.stage.chain("r almost", "timer")[-1]
    rig.stage.connect(conductor, late, 1)
    rig.stage.connect(late, timer, 0, 1)
    rig.tap("after", timer)
    out = rig.play(
        "swing 0.6; 1; wait 18000000; tempo 97; wait 17000000; wait 999999; @almost bang; wait 5")
    assert out["after"] == pytest.approx([1], abs=1e-3)


def test_a_step_that_is_answered_with_reset_gives_way_to_step_0():
    rig = Rig()
    conductor = rig.mount(BOX, watch=[0])
    rig.stage.connect(conductor, rig.stage.chain("sel 2", "(reset, bang)", conductor)[0], 1)
    assert rig.play("1; wait 400").timed(0) == [(0, ("at", 0)), (125, ("at", 1)), (250, "reset"),
                                                (250, ("at", 0)), (375, ("at", 1))]


def test_it_follows_a_jittery_midi_clock_more_steadily():
    dice = random.Random(1)
    errors = [dice.gauss(0, 1) for _ in range(960)]
    waits = np.diff([0, *(10 + 20 * pulse + error for pulse, error in enumerate(errors))])
    out = play(BOX, [
        "midi 250", "midi 254", *(step for wait in waits
                                  for step in (f"wait {wait:.3f}", "midi 248")), "midi 252",
        "wait 500"
    ], watch=[0])
    assert out[0] == ["reset", *(("at", step) for step in range(160))]
    late = [time - 10 - 120 * step for time, (_, step) in out.timed(0)[17:]]
    assert np.std(late) < 0.5 * np.std(errors) and 0 < np.mean(late) < 3


def test_it_follows_a_count_of_beats_until_it_is_stopped():
    out = play(BOX,
               "beat 0; wait 125; beat 0.25; wait 10; beat 9; wait 500; 0; beat 20; 1; beat 30")
    assert out[1] == [0, 1, 36, 120]


@pytest.mark.parametrize("name", OBJECTS)
def test_whatever_takes_bang_takes_what_a_conductor_sends(name):
    selectors = {each.name for each in declarations()[name].section("message")}
    assert "bang" not in selectors or {"at", "reset"} <= selectors


@pytest.mark.parametrize("box",
                         ["chance", "tenney", "gcd_fsmd 9 6", "random.melody a", "phase.seq a"])
def test_elsewhere_at_is_bang(box):
    by_bang, by_at = (play(f"orrery/{box}", [*[step, "wait 410"] * 6], beside=["table a 4"])
                      for step in ("bang", "at 7"))
    assert by_bang.events == by_at.events and len(by_at.events) >= 6


def test_life2d_scans_and_turns_over_at_column_0():
    out = play(
        "orrery/life2d 5",
        "place blinker; at 2; at 3; at 4; at 5; at 6; set 0 0 1; at 7;"
        "at 12; clear; at 13; at 14; at 15"
    )
    assert out.tagged("column") == [2, 3, 4, 0, 1, 2, 2, 3, 4, 0]
    assert out.tagged("generation") == [0, 1, 2, 0, 1]
    assert out[0][0] == (0, 0, 1, 0, 0) and out[0][5] == (0, 1, 1, 1, 0)


def test_eca_scans_its_row():
    out = play("orrery/eca 90 5", [f"at {step}" for step in range(10)])
    assert out.tagged("cell") == list(zip([*range(5)] * 2, [0, 0, 1, 0, 0, 0, 1, 0, 1, 0]))
    assert out[1] == [2, 1, 3] and out[0] == [(0, 0, 1, 0, 0), (0, 1, 0, 1, 0)]


def test_step_seq_wraps_and_has_rests():
    out = play("orrery/step.seq a", "@a 0 60 0 62; at 5; at -2; rests 1; at 1; bang",
               beside=["table a 3"])
    assert out[1] == [2, 1, 1, 2] and out[0] == [62, 0, 62]


# The box for a length, the outlet and tag that tell its place, and what a performer might send.
FOLLOWERS = [("euclid {} 3", 3, "step", ["hits 2", "rotation 1", "reset", "bang"]),
             ("eca 30 {}", 2, "cell", ["randomize", "clear", "set 0 1", "rule 90", "bang"]),
             ("life2d {} 4", 2, "column", ["randomize", "clear", "toggle 1 1", "reset", "scan"]),
             ("step.seq array-{}", 1, "float", ["bang", "reset", "rests 1"]),
             ("fsmd~ -file now-{}.txt", 1, "place", ["bang", "reset", "step 3", "goto 0"])]


def test_one_conductor_keeps_five_in_step_through_a_thousand_edits(tmp_path):
    dice, rig, lengths = random.Random(1), Rig(), [8] * 5
    for length in range(3, 20):
        rig.stage.add(f"table array-{length} {length}")
        (tmp_path / f"now-{length}.txt").write_text(f"voice a emit place now % {length} wait 1 end")
    conductor = rig.mount(BOX + " 150", watch=[1])
    rig.stage.chain(conductor, "s clock")
    script = []
    for number, (box, outlet, tag, _) in enumerate(FOLLOWERS):
        part = Patch()
        _, subject = part.chain("r clock", "orrery/" + box.format(8))
        part.boxes[1] = part.boxes[1].replace("20 50", "100 100")
        part.chain(f"r edit-{number}", subject)
        part.connect(subject,
                     part.chain(f"route {tag}", "list split 1", f"s place-{number}")[0], outlet)
        rig.stage.nest(f"part-{number}", part)
        rig.tap(f"place-{number}", rig.stage.add(f"r place-{number}"))
        script += editing(f"part-{number}")
    script += ["1", "wait 50"]
    wanted, step = [(0, [0] * 5)], 1
    for turn in range(1, 1001):
        number, kind = dice.randrange(5), dice.random()
        if kind < 0.05:
            script, step = script + ["reset"], 0
        elif kind < 0.3:
            lengths[number] = dice.randrange(3, 20)
            script += [
                f"@pd-part-{number} {each}"
                for each in typed_over("orrery/" + FOLLOWERS[number][0].format(lengths[number]))
            ]
        else:
            script += [f"@edit-{number} {dice.choice(FOLLOWERS[number][3])}"]
        script += ["wait 100"]
        wanted.append((100 * turn, [step % length for length in lengths]))
        step += 1
    out = rig.play(script, folder=tmp_path)
    places = [dict(out.timed(f"place-{number}")) for number in range(5)]
    assert [(time, [each.get(time) for each in places]) for time, _ in wanted] == wanted


def counted(*times_and_beats):
    waits = np.diff([0, *times_and_beats[::2]])
    return "".join(f"wait {wait}; beat {beat};" for wait, beat in zip(waits, times_and_beats[1::2]))


def test_a_daws_loop_does_not_double_the_downbeat():
    out = play(BOX, "loop 0 4;" + counted(0, 3.6, 50, 3.7, 100, 3.8, 160, 3.92, 220, 0.04))
    assert out.timed(1) == [(50, 14), (pytest.approx(75, abs=0.01), 15),
                            (pytest.approx(200, abs=0.01), 0)]


def test_a_stopped_host_is_silent_until_it_plays():
    out = play(BOX, "beat 0; wait 10;" * 100 + counted(0, 0.02, 10, 0.04) + "wait 500")
    assert out.timed(1) == [(1000, 0)] and out[2][0] == 250
    assert play(BOX, "1; beat 8; wait 500").timed(1) == [(0, 32)]


def test_a_song_position_is_read_among_other_bytes_and_passed_on():
    sent = [144, 60, 16, 242, 248, 44, 254, 2, 60, 0, 251, 248]
    out = play(BOX, [f"midi {byte}" for byte in sent])
    assert out[1] == [300] and out[2] == [242, 44, 2, 251, 248]
    assert play(BOX + " 120 3", "midi 242; midi 16; midi 0; midi 251; midi 248")[1] == [12]


def test_followers_are_stopped_before_they_are_moved():
    def transport(script):
        return [byte for byte in play(BOX, script)[2] if byte != 248]

    assert transport("1; wait 130; reset; wait 130") == [250, 252, 250]
    assert transport("1; wait 130; goto 130; wait 130") == [250, 252, 242, 2, 1, 251]
    assert transport("1; wait 130; 0; reset; bang; bang; 1; wait 1") == [250, 252, 242, 2, 0, 251]
    assert play(BOX, "1; goto 32; wait 130").timed(0) == [(0, ("at", 32)), (125, ("at", 33))]


@pytest.mark.parametrize("offset, step, pulse", [(30, 0, 30), (-30, 30, 0), ("buffer", 0, 70)])
def test_an_offset_parts_the_steps_from_the_clock(offset, step, pulse):
    out = play(BOX, f"offset {offset}; 1; wait 200; 0; wait 100", flags=["-audiobuf", "70"])
    assert out.timed(1) == [(step, 0), (step + 125, 1)]
    assert out.timed(2)[1:8:6] == [(pulse, 248), (pulse + 125, 248)]
    assert out.timed(2)[-1] == (200 + pulse, 252)


@pytest.mark.parametrize("offset", [30, -30])
@pytest.mark.parametrize("clock", ["midi 250;" + "midi 248; wait 20;" * 31,
                                   "".join(f"beat {n / 24}; wait 20;" for n in range(31))],
                         ids=["midi", "beat"])
def test_with_an_offset_it_follows_early_or_late(clock, offset):
    out = play(BOX, f"offset {offset}; {clock} wait 50")
    assert [time for time, _ in out.timed(1)[1:6]] == pytest.approx(
        [120 * step - offset for step in range(1, 6)], abs=0.01)
