"""zcr~, tenney, and the two loops that are made of them."""
import numpy as np
import pytest

from support.rig import perform, play, refusal
from support.sound import assert_well_played, between, midi, strongest


@pytest.mark.parametrize("hertz", [27.5, 440, 3001, 15000])
def test_zcr_of_a_sine(hertz):

    def measured(script):
        return between(
            play("orrery/zcr~ 8192", script, seconds=1, feed={0: f"osc~ {hertz}"}).signal(0), 0.5,
            1)

    assert np.max(abs(measured("") - hertz)) <= 44100 / 8192 / 2  # one crossing
    assert measured("crossings 20") == pytest.approx(hertz, rel=0.001 if hertz < 5000 else 0.02)


def test_zcr_answers_at_the_very_sample_and_falls_in_silence():
    out = play("orrery/zcr~ 100", "@a 0 1 1 0 0 -1 1; @go bang", seconds=0.01, beside=["table a 6"],
               feed={0: "r go > tabplay~ a"})
    assert list(out.signal(0)[3:6]) == [0, 22050 / 5, 44100 / 6] and out.signal(0)[105] == 0
    stopped = play("orrery/zcr~", "crossings 4; @f 440; wait 100; @f 0", seconds=3,
                   feed={0: "r f > osc~"})
    assert stopped.signal(0)[-1] < 1


def test_tenney_draws_and_resets():
    drawn = play("orrery/tenney 5",
                 "weights 4 2 2 0 1;" + "bang;" * 1800 + "reset;" + "bang;" * 20)[0]
    assert np.all(np.diff(drawn[:1800]) != 0) and drawn[1800:] == drawn[:20]
    assert np.bincount(np.int_(drawn[:1800])) == pytest.approx([800, 400, 400, 0, 200], abs=15)


def test_a_higher_power_spreads_the_draws_more_evenly():

    def near_repeats(power):
        drawn = np.array(play("orrery/tenney 8", f"power {power};" + "bang;" * 1000)[0])
        return np.mean(drawn[2:] == drawn[:-2])

    assert near_repeats(0) > 2 * near_repeats(1) > 4 * near_repeats(3)


def test_tenney_observes():
    out = play(
        "orrery/tenney 3",
        "rarest; observe 0; rarest; observe 1; observe 2; weights 1 1 6; observe 2; rarest;"
        "observe 0; rarest; get")
    assert out[0] == [0, 1, 0, 2] and out.tagged("counts") == [(1, 0, 1)]
    assert "at least two weights" in refusal("orrery/tenney", "weights 1 0")


@pytest.mark.parametrize("c", [0.3, 0.72, 1.5])
def test_the_correcting_loop_settles_on_its_target(c, record_property):
    script = f"@ID-melody 0; @ID-c {c}; @ID-target 57; @ID-start 1; wait 2000; @ID-target 69"
    out = perform("pitch-correction", script, seconds=4)
    cents = [
        100 * (midi(strongest(between(out.signal("left"), end - 0.5, end))) - target)
        for end, target in ((2, 57), (4, 69))
    ]
    record_property("cents", str(np.round(cents, 2)))
    assert np.max(np.abs(cents)) <= 0.6
    assert_well_played(out.stereo)


def test_statistical_feedback_widens_the_wandering(record_property):

    def visited(feedback):
        sound = perform("wandering", f"@ID-feedback {feedback}; @ID-start 1",
                        seconds=60).signal("left")
        assert_well_played([sound])
        pitches = [
            midi(strongest(between(sound, at, at + 0.06))) for at in np.arange(2, 59.9, 0.06)
        ]
        return np.count_nonzero(np.histogram(pitches, 24, (48, 84))[0] > 3)

    without, with_feedback = visited(0), visited(1)
    record_property("bins of 24", f"{without} {with_feedback}")
    assert (without, with_feedback) == (8, 24)


def wandered(script, notes=800):
    out = perform("wandering", f"{script}; @ID-start 1; @pd dsp 1; wait {180 * notes}",
                  listen=["heard"])
    return np.array(out["heard"][10:])


def different_runs(notes):
    return len({tuple(notes[at:at + 12]) for at in range(len(notes) - 11)})


def test_feedback_repeats_no_more_than_the_chaos_alone():
    without, with_feedback = (np.round(wandered(f"@ID-feedback {on}")) for on in (0, 1))
    # A chaotic run differs with the last bit of the arithmetic, and may repeat a few runs by
    # chance. A loop that had fallen into a cycle would have a few dozen different runs at most.
    runs = len(with_feedback) - 11
    assert different_runs(with_feedback) >= max(different_runs(without) - 0.05 * runs, 0.95 * runs)


def test_feedback_lengthens_the_cycle_of_a_map_that_has_one(record_property):
    without, with_feedback = (np.round(wandered(f"@ID-steps 1; @ID-feedback {on}", 2000))
                              for on in (0, 1))
    record_property("different runs", f"{different_runs(without)} {different_runs(with_feedback)}")
    assert different_runs(without) <= 8 and different_runs(with_feedback[-500:]) >= 80
    assert len(set(with_feedback)) == 36


def test_a_tie_for_the_rarest_goes_to_the_nearest():
    assert play("orrery/tenney 6",
                "observe 3; observe 4; rarest 3.4; rarest 3.6; rarest 99")[0] == [2, 5, 5]
