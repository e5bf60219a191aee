import numpy as np
import pytest

from support.rig import perform, play
from support.sound import assert_well_played, between, click_level, decibels, rms, spectrum

BOX = "orrery/megaphone~"


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 10))])
def test_it_moves_for_three_minutes_and_then_says_that_it_has_settled(seed, record_property):
    out = play(BOX, f"seed {seed}; wait 420000", dsp=True)
    changes = np.array([time / 1000 for time, value in out.timed(2) if value != "settled"])
    settled = [time / 1000 for time, value in out.timed(2) if value == "settled"]
    record_property("last change", f"{changes[-1]:.0f}")
    assert np.max(np.diff(changes[changes < 190])) < 10
    assert 244 <= round(changes[-1]) <= 270
    for time in settled:
        assert time - max(changes[changes < time]) == pytest.approx(20, abs=0.01)
    assert settled[-1] > changes[-1]


def test_the_pitches_reported_are_those_heard():
    out = play(f"{BOX} 3", "follow 0; drift 0; detune 0; coupling 0", seconds=1)
    hertz, amplitudes = spectrum(between(out.signal(0), 0.1, 1))
    near = np.min(abs(hertz[:, None] - [pitch for _, pitch in out.tagged("pitch")]), axis=1) < 8
    assert [pair for pair, _ in out.tagged("pitch")] == [0, 1, 2]
    assert rms(amplitudes[~near]) < 1e-5 * max(amplitudes)


def test_it_sounds_alike_at_two_rates():

    def character(rate):
        out = play(BOX, seconds=60, rate=rate)
        hertz, amplitudes = spectrum(out.signal(0), rate)
        return decibels(rms(out.signal(0))), np.average(hertz, weights=amplitudes**2), len(out[2])

    (level, centre, changes), other = character(44100), character(96000)
    assert level == pytest.approx(other[0], abs=0.5)
    assert (centre, changes) == pytest.approx(other[1:], rel=0.1)


def test_starting_again_repeats_the_piece_without_a_click():
    out = play(BOX, "wait 1000; reset; wait 1000; seed 1", seconds=3)
    assert click_level(out.signal(0)) < -66
    first, again = (np.array(
        [value[1:]
         for time, value in out.timed(2)
         if start <= time < start + 900])
                    for start in (0, 1000))
    assert np.array_equal(first[:13], again[-len(first):][:13])


def test_the_piece_fades_out_when_it_has_settled():
    out = perform("megaphone", "@ID-anew 0; @ID-relax 0.2; @ID-start 1", seconds=110)
    (end, _), = out.timed("end")
    assert_well_played(between(out.stereo, 0, end / 1000 - 4))
    assert rms(between(out.stereo, end / 1000, 110)) < 1e-5


def test_the_piece_can_start_anew():
    out = perform("megaphone", "@ID-anew 1; @ID-relax 0.2; @ID-start 1; @pd dsp 1; wait 200000",
                  listen=["seed"])
    assert out["seed"][:2] == [1, 2] and out["end"] == []


def test_get_gives_the_slow_variables_and_they_obey_psis_equation():
    out = play(f"{BOX} 5", "wait 3000; get; wait 100; get", dsp=True)
    envelope, psi = np.array(out.tagged("envelope")), np.array(out.tagged("psi"))
    assert np.diff(psi, axis=0)[0] / 0.1 == pytest.approx(0.2 * np.mean(envelope - 0.013 * psi, 0),
                                                          rel=0.03)
    delta = np.array(out.tagged("delta"))
    assert delta.shape == (2, 5) and np.all((delta > 0) & (delta < 2 * 1.5))


@pytest.mark.parametrize("differences", [0, 1])
def test_the_piece_opens_on_pitches_that_hold_for_seconds(differences):
    out = perform("megaphone", f"@ID-differences {differences}; @ID-start 1; @pd dsp 1; wait 60000",
                  listen=["pitch"])
    jumps = len(out["pitch"]) - 13
    assert 13 < jumps < 13 * 60 / 5


@pytest.mark.parametrize("restart, seed", [("reset", 0), ("seed 9", 9)])
def test_get_does_not_wait_for_the_fade_of_a_restart(restart, seed):
    restarted = play(f"{BOX} 3", f"wait 1000; {restart}; get", dsp=True)
    fresh = play(f"{BOX} 3", f"seed {seed}; get")
    for tag in ("delta", "envelope", "psi"):
        assert restarted.tagged(tag) == fresh.tagged(tag) != []
