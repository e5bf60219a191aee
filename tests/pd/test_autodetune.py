import re

import numpy as np
import pytest

from patchwork.places import ROOT
from support.rig import Rig, perform, play
from support.sound import assert_well_played, between, rms

BOX = "orrery/autodetune~"
# The mean of delta, from a fine fourth-order integration of Holopainen's equation 2.
STAIRCASE = {
    0.15: 0, 0.24: 0.0769, 0.30: 0.1334, 0.35: 0.1799, 0.42: 1 / 4, 0.52: 1 / 3, 0.72: 1 / 2,
    0.90: 2 / 3, 1.00: 0.8045, 1.30: 1, 2.00: 1.5215
}
FRACTIONS = (0.15, 0.42, 0.52, 0.72, 0.90, 1.30)


@pytest.mark.parametrize("rate, upsampling", [(44100, 1), (48000, 1), (96000, 1), (44100, 4)])
@pytest.mark.parametrize("hertz", [55, 220, 441, 1000, 1390, 2205, 3520])
def test_the_staircase(hertz, rate, upsampling, record_property):
    each = max(220 / hertz, 0.2)
    script = "".join(f"1: {c}; reset; wait {1000 * each};" for c in STAIRCASE)
    delta = play(f"{BOX} {hertz}", script, seconds=each * len(STAIRCASE), rate=rate, watch=[2],
                 block=(64 * upsampling, 1, upsampling)).signal(2)
    errors = []
    for step, (c, mean) in enumerate(STAIRCASE.items()):
        settled = between(delta, each * (step + 0.2), each * (step + 0.98), rate * upsampling)
        if hertz <= 1000 or c in FRACTIONS:
            errors.append(abs(np.average(settled, weights=np.hanning(len(settled))) - mean))
    record_property("worst error", f"{max(errors):.4f}")
    assert max(errors) < 0.005  # most of it at c = 1, which is chaotic


def mean_frequency(samples):
    return np.count_nonzero(np.diff(np.signbit(samples))) / 2 / (len(samples) / 44100)


@pytest.mark.parametrize("setup, unit", [("", 200), ("timescale 12", 12)])
def test_the_outputs_lie_the_mean_of_delta_apart(setup, unit):
    out = play(f"{BOX} 200 0.72", setup, seconds=5)
    first, second, delta = (between(out.signal(outlet), 1, 5) for outlet in range(3))
    assert mean_frequency(first) == pytest.approx(200 + unit * np.mean(delta), abs=0.3)
    assert mean_frequency(second) == pytest.approx(200 - unit * np.mean(delta), abs=0.3)


def test_the_lock_is_in_antiphase_also_after_dividing():
    out = play(f"{BOX} 220 0.15", "divide 2.5 3; wait 300; divide 1 1", seconds=2)
    assert rms(between(out.signal(0) + out.signal(1), 1, 2)) < 1e-6 < 0.7 < rms(out.signal(0))


@pytest.mark.parametrize("inlet", [0, 1])
@pytest.mark.parametrize("value", ["0", "-220", "1e+30", "-1e+30", "1e+999", "NAN"])
def test_any_input_is_survived(inlet, value):
    out = play(f"{BOX} 220 0.72", f"wait 100; {inlet}: {value}; wait 200; 0: 220; 1: 0.72",
               seconds=1.5)
    assert all(np.isfinite(out.signal(outlet)).all() for outlet in range(3))
    assert np.mean(between(out.signal(2), 0.5, 1.5)) == pytest.approx(0.5, abs=0.005)


def test_the_example_draws_the_staircase():
    out = perform("devils-staircase", seconds=62, listen=["point"])
    drawn = np.array(out["point"][:600])
    for c in FRACTIONS:
        assert np.interp(c, *drawn.T) == pytest.approx(STAIRCASE[c], abs=0.02)
    assert_well_played(between(out.stereo, 0, 60))


def test_the_example_draws_the_section_and_the_rotation_number():
    rig = Rig(2)
    rig.mount_example("devils-staircase", ["rotation"], ["section"])
    out = rig.play("@ID-sweep 0; @ID-c 0.72; @ID-start 1")
    assert out["rotation"][-1] == pytest.approx(1 / 3, abs=0.002)
    # The first oscillator turns three times to the second's once.
    seen = np.sort(between(out.signal("section"), 1, 2))
    assert np.count_nonzero(np.diff(seen) > 0.01) + 1 == 3


def test_the_section_has_no_gap_and_stays_in_its_graph(tmp_path):
    arrays = range(6)
    perform("devils-staircase", "@ID-start 1; @pd dsp 1; wait 60000;"
            + "".join(f"@ID-section-{each} write {tmp_path}/{each}.txt;" for each in arrays))
    dots = np.array([np.loadtxt(tmp_path / f"{each}.txt") for each in arrays])
    patch = (ROOT / "examples" / "devils-staircase.pd").read_text(encoding="utf-8")
    top = float(re.search(r"#X coords 0 (\S+) 301 ", patch)[1])
    assert np.all(dots[:, 40:300] > 0) and np.max(dots) <= top


def test_the_oscillator_that_stands_still_sends_no_offset():
    out = perform("devils-staircase", "@ID-sweep 0; @ID-c 1.3; @ID-start 1", seconds=2)
    assert abs(np.mean(between(out.signal("right"), 1, 2))) < 0.001


def test_the_pairs_of_the_piece_steer_each_other_slowly():
    names = [f"delta-{pair}" for pair in range(4)]
    steered, alone = (perform("auto-detune", f"@ID-steering {amount}; @ID-start 1", seconds=40,
                              signals=names) for amount in (0.3, 0))
    assert_well_played(steered.stereo)
    for name in names:
        delta = steered.signal(name)[44100::4410]
        assert np.ptp(delta) > 0.4 and np.max(abs(np.diff(delta))) < 0.15
        assert np.max(alone.signal(name)) <= 0.6 < np.max(delta)


@pytest.mark.parametrize(
    "feed",
    ["osc~ 6 > *~ 30 > +~ 440", "osc~ 90 > *~ 400 > +~ 500", "phasor~ 3 > *~ 3000 > +~ 300"])
@pytest.mark.parametrize("c", [0.42, 0.72, 1.3])
def test_the_plateaus_hold_while_the_frequency_moves(feed, c):
    """The equations' time follows the frequency, and so the mean is weighted by it."""
    rig = Rig(2)
    hertz = rig.stage.chain(*feed.split(" > "))[-1]
    rig.stage.connect(hertz, rig.mount(f"{BOX} 0 {c}", watch=[2]))
    rig.record("hertz", hertz)
    out = rig.play()
    weights = out.signal("hertz") * np.hanning(len(out.signal(2)))
    assert np.average(out.signal(2), weights=weights) == pytest.approx(STAIRCASE[c], abs=0.005)
