import numpy as np
import pytest

from support.chance import splitmix
from support.rig import perform, play
from support.sound import assert_well_played, between, midi, strongest

SCALE = [60, 62, 64, 65, 67, 69, 71, 72]
REICH = [64, 66, 71, 73, 74, 66, 64, 73, 71, 66, 74, 73]


def struck_pitch(channel, at):
    """The pitch that is louder just after this moment than it was before."""
    before, after = between(channel, at - 0.1, at), between(channel, at + 0.01, at + 0.11)
    assert np.max(abs(after)) > np.max(abs(before))
    return midi(strongest(after))


def test_chance_follows_its_seed():
    out = play("orrery/chance 100", "bang; bang; seed 7; 1: 10; bang; bang; reset; bang")
    assert out[0] == [*splitmix(0, 2, 100), *splitmix(7, 2, 10), *splitmix(7, 1, 10)]


def test_step_seq_keeps_its_tempo_and_follows_the_array():
    script = "@a 0 5 6 7; 1; wait 1600; @a resize 2; 1: 60; wait 1500; 0; wait 3000; reset; bang"
    assert play("orrery/step.seq a 120", script, beside=["table a 3"]).timed(0) == [(0, 5),
                                                                                    (500, 6),
                                                                                    (1000, 7),
                                                                                    (1500, 5),
                                                                                    (2400, 6),
                                                                                    (6100, 5)]


def test_the_step_sequencer_plays_its_scale():
    out = perform("step-sequencer", seconds=6)
    assert_well_played(out.stereo)
    heard = [struck_pitch(out.signal("left"), 0.25 * step) for step in range(1, 17)]
    assert heard == pytest.approx((SCALE * 3)[1:17], abs=0.2)


def test_random_steps_follow_the_seed():
    out = perform("random-steps", "@ID-seed 5; @ID-start 1", seconds=8, listen=["note"])
    assert out["note"] == [SCALE[step] for step in splitmix(5, len(out["note"]), 8)]
    assert_well_played(out.stereo)


@pytest.mark.parametrize("degrees, root, span", [([0, 2, 4, 5, 7, 9, 11], 60, 47),
                                                 ([0, 3, 7], 50, 12)])
def test_a_random_melody_has_all_of_its_scale_and_nothing_else(degrees, root, span):
    script = f"scale {' '.join(map(str, degrees))}; root {root}; range {span}; bang; @read bang"
    out = play("orrery/random.melody a", script, quiet=False,
               beside=["table a 400", "r read > array get a > print"])
    notes = {float(word) for word in out.console[0].split()[1:]}
    assert notes == {root + step for step in range(span + 1) if step % 12 in degrees}


def test_the_random_melody_example():
    out = perform("random-melody", seconds=6, listen=["note"])
    assert {(note - 57) % 12 for note in out["note"]} == {0, 3, 5, 7, 10}
    assert out["note"][:16] == out["note"][16:32]
    assert_well_played(out.stereo)


def test_piano_phase_drifts_a_note_ahead_in_41_6_seconds():
    out = perform("piano-phase", seconds=46, listen=["first", "second"])
    assert_well_played(out.stereo)
    for voice, side, period in (("first", "left", 410), ("second", "right", 406)):
        times, notes = zip(*out.timed(voice))
        assert list(notes) == (REICH * 10)[:len(notes)]
        assert times == pytest.approx(period * np.arange(len(times)), abs=0.1)
        heard = [struck_pitch(out.signal(side), step * period / 1000) for step in range(1, 110)]
        assert heard == pytest.approx((REICH * 10)[1:110], abs=0.2)
    position = [
        np.interp(41615, [time
                          for time, _ in out.timed(voice)], range(len(out[voice])))
        for voice in ("first", "second")
    ]
    assert position[1] - position[0] == pytest.approx(1, abs=0.001)


def test_piano_phase_holds_each_stage_and_returns_to_unison():
    script = "@ID-stages 1; @ID-period 140; @ID-start 1"
    out = perform("piano-phase", script + "; wait 168000", listen=["first", "second"])
    second = {round(time): note for time, note in out.timed("second")}
    for stage in range(13):
        held = range(96 * stage, 96 * stage + 48)
        assert [second[140 * step]
                for step in held] == [REICH[(step + stage) % 12] for step in held]
    assert out["second"] == (REICH * 110)[:len(out["second"])]
    assert_well_played(perform("piano-phase", script, seconds=16).stereo)


def test_the_drum_machine_plays_its_presets():
    out = perform("drum-machine", "@ID-preset 5; @ID-tempo 120; @ID-start 1", 4, listen=["stroke"])
    bell = [time / 125 for time, (drum, _) in out.timed("stroke") if drum == 3]
    assert bell[:6] == [0, 3, 6, 8, 11, 14]
    assert {stroke for stroke in out["stroke"]} >= {(0, 70), (0, 120), (1, 70), (2, 70), (3, 120)}
    assert_well_played(out.stereo, click_limit=None)


@pytest.mark.parametrize("drum", [0, 3])
def test_a_pitched_drum_struck_again_does_not_click(drum):
    out = play("orrery/drums~", f"wait 50; {drum} 127; wait 33;" * 8, seconds=1)
    assert_well_played([out.signal(0)], longest_rest=0.5)


def phasing(script, seconds):
    """The two voices' notes, of the pattern 0 to 7."""
    out = play("orrery/phase.seq a", f"@a 0 0 1 2 3 4 5 6 7; {script}; wait {seconds * 1000}",
               beside=["table a 8", "r clock > orrery/conductor > s inlet0"])
    for voice in (0, 1):
        assert out[voice] == [index % 8 for index in range(len(out[voice]))]
    return ([time for time, _ in out.timed(voice)] for voice in (0, 1))


@pytest.mark.parametrize("first, second", [(410, 400), (410, 411.3), (300, 70.7), (90, 1000)])
def test_the_second_clock_can_be_set(first, second):
    for times, period in zip(phasing(f"second {second}; period {first}; 1", 60), (first, second)):
        assert times == pytest.approx(period * np.arange(len(times)), abs=0.15)
        assert times[-1] > 60000 - period - 1


def test_stages_fall_into_step_after_any_drift():
    first, second = phasing("second 123.4; period 140; 1; wait 3000; stages 1", 6)
    assert second[-20:] == pytest.approx(first[-20:], abs=0.01)


@pytest.mark.parametrize("swing", [0.5, 0.62])
def test_under_a_conductor_the_second_voice_keeps_its_order_and_the_swing(swing):
    first, second = phasing(f"@clock swing {swing}; @clock 1; wait 900; @clock 0; wait 2100;"
                            "@clock 1", 2)
    assert np.diff(second[14:20]) == pytest.approx(np.diff(first[14:20]), abs=16)


@pytest.mark.parametrize("step, second", [(150, 100), (1000, 500), (1000, 0), (62.5, 0)])
def test_the_voices_drift_only_once_an_outside_clock_has_been_timed(step, second):
    _, times = phasing(f"second {second}; @clock tempo {15000 / step}; @clock 1", 6)
    period = second or step * 406 / 410
    assert times == pytest.approx([0, *(step + period * np.arange(len(times) - 1))], abs=0.15)


def test_a_period_times_an_outside_clocks_first_step():
    _, times = phasing("second 100; period 125; @clock 1", 2)
    assert times == pytest.approx(100 * np.arange(len(times)), abs=0.15)
