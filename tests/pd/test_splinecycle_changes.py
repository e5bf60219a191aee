"""splinecycle~ under modulation, and changed while it sounds."""
import numpy as np
import pytest

from support.rig import Rig, play
from support.sound import below, click_level, decibels, integrated_phase, rms
from support.splines import harmonics, random_cycle, words

BOX = "orrery/splinecycle~"


def modulated(setup, centre, depth, rate):
    """The sound, its frequency and its phase in radians."""
    rig = Rig(seconds=0.5)
    *_, hertz = rig.stage.chain(f"osc~ {rate}", f"*~ {depth}", f"+~ {centre}")
    rig.stage.connect(hertz, rig.mount(BOX))
    rig.record("hertz", hertz)
    out = rig.play(setup)
    return out.signal(0), out.signal("hertz"), integrated_phase(out.signal("hertz"))


@pytest.mark.parametrize("centre, depth, rate", [(440, 220, 100), (440, 880, 100), (0, 3000, 1000),
                                                 (55, 20, 6), (5000, 4000, 333)])
def test_a_modulated_sine_is_the_sine_of_the_integrated_frequency(centre, depth, rate,
                                                                  record_property):
    played, _, phase = modulated("shape sine", centre, depth, rate)
    error = decibels(rms(played - np.sin(phase)) / rms(played))
    record_property("error", f"{error:.1f}")
    assert error < -89


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("centre, depth, rate", [(110, 55, 100), (110, 55, 5), (440, 30, 6)])
def test_a_modulated_cycle_is_its_fourier_series(centre, depth, rate, seed, record_property):
    cycle = random_cycle(20, seed)
    played, hertz, phase = modulated(f"coeffs {words(cycle)}", centre, depth, rate)
    series = sum((amplitude * np.exp(1j * h * phase)).real * np.clip(11 - h * hertz / 2000, 0, 1)
                 for h, amplitude in enumerate(harmonics(cycle)[1:400], 1))
    errors = [decibels(rms(error) / rms(series))
              for error in (played - series, below(14000, played - series))]
    record_property("error, and below 14 kHz", f"{errors[0]:.1f} {errors[1]:.1f}")
    # At 440 Hz, the harmonics from 16.5 kHz up that are left out are strong enough to count.
    assert errors[1] < -100 and (errors[0] < -70 or centre == 440)


@pytest.mark.parametrize("before, after", [("1", "10000"), ("10000", "1"), ("1", "squares")])
def test_a_new_spacing_does_not_blow_endless_keys_up(before, after):
    played = play(f"{BOX} 220", "shape saw; rule eca 30 1; meta cubic; keys 0;"
                  f"spacing {before}; wait 31; spacing {after}", seconds=20).signal(0)
    assert 0.5 < max(abs(played)) < 1.5


def test_exact_cycles_still_meet_at_0_after_a_new_spacing():
    setup = "bandlimit 0; shape sine; rule eca 30 1; loop 1;"
    plain, changed = (play(f"{BOX} 110 8", setup + script, seconds=2).signal(0)[22050:]
                      for script in ("spacing 3", "spacing 20; wait 105; spacing 3"))
    assert click_level(changed) < click_level(plain) + 1


@pytest.mark.parametrize("keys", [0, 16])
@pytest.mark.parametrize("old, new", [("seed 1", "seed 2"), ("rule delta", "rule gamma"),
                                      ("normalize 0", "normalize 1"), ("perturb 0.9", "perturb 0")])
def test_a_sounding_voice_takes_up_a_setting_as_if_it_had_always_had_it(keys, old, new):
    setup = f"shape saw; rule gamma; perturb 0.3; meta cubic; keys {keys};"
    unchanged, changed, always = (play(BOX, setup + script, seconds=1).signal(0)[22050:]
                                  for script in (old, f"{old}; wait 300; {new}", new))
    assert max(abs(changed - always)) < 1e-5 and max(abs(changed - unchanged)) > 0.05
