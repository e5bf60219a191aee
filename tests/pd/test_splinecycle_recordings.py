"""A recording as an instrument: its rate, its pace, its sustain, and cycles fitted to any key."""
import numpy as np
import pytest

from support.data import data_file
from support.rig import play, refusal
from support.sound import RATE, between, decibels, levels, rms, spectrum, write_wav
from support.splines import de_boor, words

BOX = "orrery/splinecycle~"
LOADER = ["table a", "r load > soundfiler"]
every_mode = pytest.mark.parametrize("bandlimit", [0, 1])


@every_mode
@pytest.mark.parametrize("hertz", [55, 220, 1760])
def test_keys_pass_at_the_pace_whatever_the_pitch(hertz, bandlimit):
    out = play(f"{BOX} {hertz}", f"bandlimit {bandlimit}; keys 4; spacing 20; pace 100; bang",
               seconds=0.7)
    assert [time for time, what in out.timed(1)
            if what != "end"] == pytest.approx([0, 200, 400, 600], abs=3)


@every_mode
@pytest.mark.parametrize("keys, pace", [(5, 0), (5, 400), (1, 400)])
def test_the_sustain_moves_to_and_fro_until_the_gate_closes(keys, pace, bandlimit):
    # The level tells the place, in a note of one second.
    out = play(
        f"{BOX} 400",
        f"bandlimit {bandlimit}; keys {keys}; spacing 100; pace {pace};"
        f"levels {words(np.arange(401) / 400)};"
        "sustain 0.2 0.7; adsr 0 0 1 1e+06; bang; wait 2000; gate 0", seconds=3)
    time = 0.01 * np.arange(300) + 0.005
    place = np.interp(time, [0, 0.7, 1.2, 1.7, 2, 2.6], [0, 0.7, 0.2, 0.7, 0.4, 1])
    assert levels(out.signal(0), 0.01) * np.sqrt(2) == pytest.approx(place, abs=0.02)


def test_a_sustain_at_one_point_holds_it():
    out = play(f"{BOX} 400", "rule gamma; shape saw; keys 5; sustain 0.5; bang", seconds=1)
    assert out.tagged("key") == [0, 1, 2] and len(set(np.round(levels(out.signal(0), 0.1)[2:],
                                                               4))) == 1


@pytest.mark.parametrize("pitch", [45, 84])
def test_the_synth_holds_a_recording_at_any_pitch(pitch):
    out = play("orrery/spline.synth~",
               f"open {data_file('audio/violin-B3.wav')}; {pitch} 127; wait 7000; {pitch} 0",
               seconds=8)
    heard = decibels(levels(out.signal(0), 0.25))
    assert np.ptp(heard[2:28]) < 9 and heard[2] > -45 and heard[-1] < -100


@pytest.mark.parametrize("name", ["guitar-A4", "guitar-A2"])
def test_a_plucked_note_that_is_held_does_not_swell_again(name):
    out = play("orrery/spline.synth~", f"open {data_file(f'audio/{name}.wav')}; 60 127", seconds=8)
    heard = decibels(levels(out.signal(0), 0.1))
    assert np.ptp(heard[20:]) < 4 and heard[-1] > max(heard) - 16


def test_open_takes_the_pitch_of_a_sound_that_has_none(tmp_path):
    write_wav(tmp_path / "a.wav", RATE, np.random.default_rng(1).uniform(-0.5, 0.5, RATE))
    assert "give it in Hz" in refusal("orrery/spline.synth~", "open a.wav", folder=tmp_path)
    play("orrery/spline.synth~", "open a.wav 200", folder=tmp_path)


def test_the_rate_of_a_recording(tmp_path):
    phase = 2 * np.pi * 440 * np.arange(RATE) / RATE
    write_wav(tmp_path / "a.wav", RATE, sum(0.1 * np.sin(n * phase) for n in range(1, 7)))
    for given in ("", "440"):
        out = play(f"{BOX} 440", f"@load read -resize a.wav a; rate 44100; analyze a {given}",
                   seconds=0.5, rate=48000, beside=LOADER, folder=tmp_path)
        hertz, amplitudes = spectrum(out.signal(0), 48000, 4)
        assert out.tagged("pitch") == pytest.approx([440], abs=0.1)
        assert [max(amplitudes[abs(hertz - 440 * n) < 9])
                for n in range(1, 7)] == pytest.approx([0.1] * 6, rel=0.03)


@pytest.mark.parametrize("length, turn, offset", [(64, 0, 0), (100, 0.13, 0), (600, 0.61, 0),
                                                  (37, 0.4, 3)])
def test_a_cosine_is_fitted_with_no_overtones(length, turn, offset):
    cycle = np.cos(2 * np.pi * (np.arange(length) / length + turn)) + offset
    out = play(BOX, f"@a 0 {words(cycle)}; fit a; get 0", beside=[f"table a {length}"])
    harmonics = abs(np.fft.rfft(de_boor(out.tagged("coeffs")[0][1:], np.arange(512) / 512))) / 256
    assert harmonics[1] == pytest.approx(
        1, abs=0.002) and decibels(np.linalg.norm(harmonics[2:])) < -60


def test_one_fitted_cycle_turns_into_another():
    phase = 2 * np.pi * np.arange(200) / 200
    script = (f"@a 0 {words([*np.sin(phase), *np.sin(3 * phase)])}; keys 2; spacing 100;"
              "fit a 0 200 0; fit a 200 200 1; bang")
    sound = play(f"{BOX} 200 40", script, seconds=0.8, beside=["table a 400"]).signal(0)
    for start, third in ((0.2, 0.5), (0.6, 1)):
        hertz, amplitudes = spectrum(between(sound, start, start + 0.1), padding=4)
        assert [max(amplitudes[abs(hertz - each) < 20])
                for each in (200, 600)] == pytest.approx([1 - third, third], abs=0.05)


@pytest.mark.parametrize("hertz, decay, knock", [(3520, 12, 0), (4186, 25, 0.3), (4186, 15, 1)])
def test_a_high_note_that_dies_away_early_has_its_pitch(hertz, decay, knock, tmp_path):
    time, dice = np.arange(4 * RATE) / RATE, np.random.default_rng(1)
    thud = np.convolve(dice.normal(0, 1, len(time)), np.hanning(100), "same")
    sound = np.sin(2 * np.pi * hertz * time) * np.exp(
        -decay * time) + knock * thud / rms(thud) * np.exp(-10 * time)
    write_wav(tmp_path / "a.wav", RATE, 0.2 * sound + dice.normal(0, 5e-4, len(time)))
    out = play(BOX, "@load read -resize a.wav a; analyze a", beside=LOADER, folder=tmp_path)
    assert out.tagged("pitch") == pytest.approx([hertz], rel=0.003)


def synth_sound(script, folder, fails=False):
    write_wav(folder / "noise.wav", RATE, np.random.default_rng(1).uniform(-0.5, 0.5, RATE))
    write_wav(folder / "a.wav", RATE, np.sin(np.arange(RATE) * 0.06) ** 3 / 2)
    write_wav(folder / "fast.wav", 96000, np.sin(np.arange(96000) * 0.02) / 2)
    out = play("orrery/spline.synth~", f"{script}; 57 100", beside=LOADER, seconds=1,
               folder=folder, quiet=not fails)
    assert len(out.console) == fails
    return out.signal(0)


@pytest.mark.parametrize("before", [
    "stop", "adsr 2 100 0 50", "open a.wav; sustain; loop 1",
    "@load read -resize a.wav a; analyze a"
])
def test_a_failed_open_changes_nothing(before, tmp_path):
    assert np.array_equal(synth_sound(f"{before}; open noise.wav", tmp_path, fails=True),
                          synth_sound(before, tmp_path))


@pytest.mark.parametrize("setting", ["adsr 500 0 1 2000", "rule gamma", "rate 0", "rate 48000"])
def test_open_keeps_what_the_player_has_set(setting, tmp_path):
    then = "shape saw" if "rule" in setting else "@load read -resize a.wav a; analyze a 421"
    assert np.array_equal(synth_sound(f"{setting}; open fast.wav; {then}", tmp_path),
                          synth_sound(f"open fast.wav; {setting}; {then}", tmp_path))


@pytest.mark.parametrize("sustain", ["0 1", "1"])
def test_a_sustained_note_ends_only_once_it_is_let_go(sustain):
    out = play(f"{BOX} 400", f"keys 3; sustain {sustain}; adsr 0 0 1 1000; bang; wait 520; gate 0",
               seconds=1)
    (ended, ) = [time for time, what in out.timed(1) if what == "end"]
    assert 515 < ended < 625
