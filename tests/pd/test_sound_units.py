"""Each unit of sound, measured in Pd against its theory."""
import numpy as np
import pytest

from support.live import body, sounded
from support.sound import RATE, between, decibels, levels, midi, spectrum, strongest

CARRIER = "sine(11025, 0.25)"  # every fourth sample is 1, and the 5 Hz high-pass lets it by


def slow(expression, script="it 69", **options):
    """Times in ms, and the values of a signal that is too slow for the outlets."""
    values = body(f"({expression}) * {CARRIER}", script, **options)[::4]
    return np.arange(len(values)) * 4000 / RATE, values


HARMONICS = {"saw(pitch)": lambda n: 2 / np.pi / n,
             "pulse(pitch)": lambda n: 4 / np.pi / n * (n % 2),
             "pulse(pitch, 0.2)": lambda n: 4 / np.pi / n * abs(np.sin(np.pi * n * 0.2)),
             "triangle(pitch)": lambda n: 8 / np.pi**2 / n**2 * (n % 2),
             "sine(pitch)": lambda n: n == 1}


@pytest.mark.parametrize("hertz", [27.5, 261.63, 1244.5, 2793.8, 3999])
@pytest.mark.parametrize("wave", HARMONICS)
def test_an_oscillator_has_its_harmonics_and_no_aliases(wave, hertz):
    places, amplitudes = spectrum(body(wave, f"it {hertz}", 3)[RATE:], padding=4)
    numbers = np.arange(1, 4000 // hertz + 1)
    found = amplitudes[np.round(numbers * hertz / places[1]).astype(int)]
    assert found == pytest.approx(HARMONICS[wave](numbers) * 1.0, rel=0.07, abs=1e-4)
    is_alias = (abs(places - np.round(places / hertz) * hertz) > 4) & (places < 15000)
    assert decibels(amplitudes[is_alias].max() / found[0]) < -55


def test_a_sine_starts_at_0_and_its_phase_is_in_cycles():
    turns = np.arange(200) * 4410 / RATE
    assert body("sine(4410)")[:200] == pytest.approx(np.sin(2 * np.pi * turns), abs=0.005)
    assert body("sine(4410, 0.25)")[:200] == pytest.approx(np.cos(2 * np.pi * turns), abs=0.005)


def test_a_phasor_is_a_plain_ramp():
    ms, ramp = slow("phasor(3)", seconds=0.6)
    assert ramp == pytest.approx(ms * 0.003 % 1, abs=1e-3)


def test_noise_is_white_and_follows_the_seed():
    first, again, other = (body("noise()", f"seed {seed}; it 69", 4) for seed in (1, 1, 2))
    bands = (abs(np.fft.rfft(first))[200:80200]**2).reshape(8, -1).mean(axis=1)
    assert np.std(first) == pytest.approx(3**-0.5, rel=0.01) and bands.max() < 1.1 * bands.min()
    assert (first == again).all() and abs(np.corrcoef(first, other)[0, 1]) < 0.01


@pytest.mark.parametrize("rate", [22050, 44100, 192000])
@pytest.mark.parametrize("hertz, resonance", [(100, 0), (1000, 0), (1000, 0.7), (9000, 1)])
@pytest.mark.parametrize("kind, power", [("lowpass", 0), ("bandpass", 1), ("highpass", 2)])
def test_a_filter_is_the_bilinear_image_of_two_poles(kind, power, hertz, resonance, rate):
    response = abs(np.fft.rfft(body(f"{kind}(age == 0, {hertz}, {resonance})", rate=rate)))
    places = np.arange(40, 10500)
    s = 1j * np.tan(np.pi * places / rate) / np.tan(np.pi * hertz / rate)
    damping = np.sqrt(2) * (1 - 0.99 * resonance)
    wanted = abs(s**power * (damping if power == 1 else 1) / (s * s + damping * s + 1))
    assert response[places] == pytest.approx(wanted, rel=0.005, abs=1e-5)


@pytest.mark.parametrize("kind", ["lowpass", "bandpass", "highpass"])
@pytest.mark.parametrize("sweep", ["11000 * (1 + sine(5000))", "30000 * noise()",
                                   "pulse(7000) > 0 ? 20 : 21000"])
def test_a_filter_is_stable_under_any_sweep(kind, sweep):
    sound = body(f"{kind}(age < 1000 ? saw(110) : 0, {sweep}, 0.5 + 0.5 * sine(900))", seconds=2)
    assert 0.1 < abs(sound).max() < 12 and abs(sound[-4410:]).max() < 1e-6


def test_an_adsr_keeps_its_times():
    ms, level = slow("adsr(50, 200, 0.4, 300)", "it 69 100 500")
    at = lambda time: np.interp(time, ms, level)  # noqa: E731
    assert at([0, 25, 50, 250, 500, 800]) == pytest.approx([0, 0.5, 1, 0.4, 0.4, 0], abs=0.002)
    assert at(200) > 0.405 and at(700) > 0.005 and (np.diff(level[ms > 51]) < 1e-4).all()


def test_a_release_in_the_attack_starts_from_where_it_is():
    ms, level = slow("adsr(400, 1, 1, 100)", "it 69 100 100")
    assert level.max() == pytest.approx(0.25, abs=0.002) and abs(level[ms > 200]).max() < 1e-4


def test_decay_falls_by_60_decibels_and_smooth_lags():
    ms, level = slow("decay(400)")
    assert level[ms < 400] == pytest.approx(10**(-3 * ms[ms < 400] / 400), abs=1e-3)
    ms, level = slow("smooth(1, 100)")
    assert level == pytest.approx(1 - np.exp(-ms / 100), abs=1e-3)


@pytest.mark.parametrize("ms", [0.1, 1.2345, 49.9])
def test_a_delay_has_its_length(ms):
    direct, late = (np.fft.rfft(body(wave, seconds=2)[RATE:])[1000]
                    for wave in ("sine(1000)", f"delay(sine(1000), amount + {ms})"))
    assert late / direct == pytest.approx(np.exp(-2j * np.pi * ms), abs=1e-3)


def test_zcr_gives_the_frequency():
    ms, rate = slow("zcr(saw(age < 500 ? 300 : 1700), 200) / 1000")
    assert np.interp([450, 600, 900], ms, rate) == pytest.approx([0.3, 1, 1.7], abs=0.01)


@pytest.mark.parametrize("rate", [44100, 96000])
@pytest.mark.parametrize("pitch", [33, 45, 52, 69, 76, 81])
def test_a_plucked_string_is_in_tune(pitch, rate):
    """One is written plainly, less the sample that a `reg` adds. The other is the standard one."""
    own = body("string", f"it {pitch}", 1.5, rate=rate, declarations="""
        reg string
        string = noise() * (age < 5) + 0.995 * delay(string, 1000 / mtof(pitch) - 1000 / samplerate)
        """)
    standard = sounded("halt", f"pluck {pitch}", 1.5, rate=rate).signal(0)
    hertz = 440 * 2**((pitch - 69) / 12)
    for sound in (own, standard):
        assert midi(strongest(sound, rate, 0.7 * hertz,
                              1.4 * hertz)) == pytest.approx(pitch, abs=0.03)


@pytest.mark.parametrize("decay", [800, 3000])
def test_the_room_dies_away_in_its_time_and_is_wide(decay):
    out = sounded("halt", f"room decay {decay}; tom tune 12 decay 60 room 4 dry 0", 2)
    fall = np.polyfit(np.arange(3, 8) / 10, decibels(levels(out.signal(0), 0.1))[3:8], 1)[0]
    assert -60000 / fall == pytest.approx(decay, rel=0.25)
    wash = sounded("halt", "snare room 1 dry 0").stereo
    assert abs(np.corrcoef(between(wash, 0.1, 1))[0, 1]) < 0.3


def test_the_echo_repeats_on_the_tick_from_side_to_side():
    left, right = sounded("halt", "rim echo 1 dry 0", 1.6).stereo
    for lap, (loud, soft) in enumerate([(left, right), (right, left)] * 2, 1):
        near = [abs(between(side, 0.375 * lap - 0.1, 0.375 * lap + 0.1)) for side in (loud, soft)]
        assert np.argmax(near[0] > 0.2 * near[0].max()) / RATE == pytest.approx(0.1, abs=0.001)
        assert near[0].max() > 2 * near[1].max()
