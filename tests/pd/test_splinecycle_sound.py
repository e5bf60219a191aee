"""splinecycle~ as it is heard: aliasing, clicks, analysis, and the examples."""
import itertools
import wave

import numpy as np
import pytest

from support.data import data_file
from support.rig import Rig, perform, play
from support.sound import (assert_well_played, between, click_level, decibels, levels, midi, rms,
                           spectrum, strongest)
from support.splines import harmonics, random_cycle, words

BOX = "orrery/splinecycle~"


@pytest.mark.parametrize("rate", [44100, 96000])
@pytest.mark.parametrize("count", [20, 60, 128])
def test_no_aliasing_and_true_harmonics_at_every_pitch(rate, count, record_property):
    cycle = random_cycle(count, count)
    pitches = np.geomspace(27.5, 5000, 31).round(1)
    script = f"coeffs {words(cycle)};" + "".join(f"{hertz}; wait 1100;" for hertz in pitches)
    played = play(BOX, script, seconds=1.1 * len(pitches), rate=rate).signal(0)
    exact, aliasing, errors = abs(harmonics(cycle)), [], []
    for step, pitch in enumerate(pitches):
        hertz, heard = spectrum(between(played, 1.1 * step + 0.05, 1.1 * step + 1.05, rate), rate)
        nearest = np.rint(hertz / pitch).astype(int)
        on = (abs(hertz - nearest * pitch) < 7) & (nearest > 0)  # DC counts against it
        aliasing.append(10 * np.log10(sum(heard[~on]**2) / sum(heard[on]**2)))
        window = np.kaiser(rate, 16)
        found = np.sqrt(
            np.bincount(nearest, on * heard**2) / (rate * sum(window**2) / sum(window)**2))
        errors += list(
            abs(decibels(found[1:int(15000 / pitch) + 1] / exact[1:int(15000 / pitch) + 1])))
    record_property("aliasing, harmonic error", f"{max(aliasing):.1f} {max(errors):.3f}")
    assert max(aliasing) < -91 and max(errors) < 0.01


def test_a_new_box_is_a_sine():
    played = play(f"{BOX} 440", seconds=0.1).signal(0)
    assert np.max(abs(played - np.sin(2 * np.pi * 440 * np.arange(4410) / 44100))) < 0.001


@pytest.mark.parametrize("start, end", [(110, 3520), (3520, 110)])
def test_a_five_octave_glide_is_the_sum_of_its_harmonics(start, end):
    cycle = random_cycle(60, 1)
    rig = Rig(seconds=1)
    *_, glide = rig.stage.chain("r go", f"({start}, {end} 1000)", "vline~")
    rig.stage.connect(glide, rig.mount(BOX))
    rig.record("hertz", glide)
    out = rig.play(f"coeffs {words(cycle)}; @go bang")
    hertz = out.signal("hertz")
    phase = 2 * np.pi * (np.cumsum(hertz) - hertz) / 44100
    ideal = sum((amplitude * np.exp(1j * h * phase)).real * np.clip(11 - h * hertz / 2000, 0, 1)
                for h, amplitude in enumerate(harmonics(cycle)[1:200], 1))
    taps = np.arange(-127, 128)
    below_14_khz = 2 * 14000 / 44100 * np.sinc(2 * 14000 / 44100 * taps) * np.kaiser(255, 14)
    assert decibels(np.max(abs(np.convolve(out.signal(0) - ideal, below_14_khz, "valid")))) < -70


@pytest.mark.parametrize("block", [1, 64])
@pytest.mark.parametrize("change", [
    "bang", "bang; wait 1.5; bang; wait 1.5; bang; wait 1.5; bang; wait 1.5; bang", "rule delta",
    "set 0 3 -1; wait 10; set 0 3 1", "shape square", "gate 0; wait 20; gate 1", "levels 0.1",
    "levels 0; wait 21; levels 1", "keys 1", "scan 1; 1: 1; wait 9; 1: 0.9; wait 9; 1: 0",
    "keys 0; meta cubic", "loop 1; spacing 1"
])
def test_a_change_leaves_no_click(change, block):
    played = play(f"{BOX} 110 8", f"shape triangle; rule tau; spacing 5; wait 103; {change}",
                  seconds=0.3, block=(block, 1, 1)).signal(0)
    # The cycle's own corner is the same in every cycle. A step of 0.02 would stand above it.
    assert click_level(played, above=8000) < -44
    assert np.max(abs(np.diff(played))) < 0.25


def test_the_adsr():
    played = play(f"{BOX} 2205", "adsr 100 100 0.5 200; wait 400; gate 0", seconds=0.7).signal(0)
    heard = levels(played, 20 / 44100) * np.sqrt(2)
    times = (np.arange(len(heard)) + 0.5) / 2.205
    assert np.max(
        abs(heard - np.interp(times, [0, 100, 200, 400, 600], [0, 1, 0.5, 0.5, 0]))) < 0.02


def test_a_sustain_raised_during_the_decay_is_reached():
    assert max(
        play(BOX, "adsr 5 1000 0 5; wait 800; adsr 5 1000 1 5", seconds=1).signal(0)[-1000:]) > 0.99


@pytest.mark.parametrize("spacing", ["fibonacci; loop 1", "squares; loop 1", "1 1 200"])
def test_uneven_spacing_does_not_blow_the_cubic_up(spacing):
    played = play(f"{BOX} 880", f"rule eca 30 1; meta cubic; spacing {spacing}",
                  seconds=4).signal(0)
    # Slopes of 8 take a Hermite curve to 1 + 8/4. Removing DC and high harmonics can add a little.
    assert np.max(abs(played)) < 3 * 1.1


NOTES = {
    "guitar-A4": 440.8, "guitar-A2": 110.1, "flute-A4": 443.3, "oboe-A4": 443.3, "violin-B3": 246.9
}
LOADER = ["table note", "r load > soundfiler"]


def harmonic_levels(samples, pitch):
    hertz, amplitudes = spectrum(samples)
    return np.sqrt(np.bincount(np.rint(hertz / pitch).astype(int), amplitudes**2)[1:11])


@pytest.mark.parametrize("name", NOTES)
def test_analysis_finds_the_pitch_and_follows_the_note(name, record_property):
    path = data_file(f"audio/{name}.wav")
    with wave.open(str(path)) as file:
        original = np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32768
    original = original[np.argmax(abs(original) > 0.005 * np.ptp(original)):]
    script = f"@load read -resize {path} note; analyze note;"
    (pitch, ) = play(BOX, script, beside=LOADER).tagged("pitch")
    made = play(f"{BOX} {pitch}", script, beside=LOADER, seconds=len(original) / 44100).signal(0)

    cents = 100 * (midi(pitch) - midi(NOTES[name]))
    wanted, got = (decibels(levels(sound, 0.05)) for sound in (original, made))
    envelope = abs(wanted - got)[wanted > max(wanted) - 30]
    partials = []
    for start in (0.1, 0.5, 0.9, 1.3):
        wanted, got = (decibels(harmonic_levels(between(sound, start, start + 0.4), pitch))
                       for sound in (original, made))
        partials += list(abs(wanted - got)[wanted > max(wanted) - 40])
    record_property(
        "cents, envelope, harmonics",
        str(np.round(
            [cents, np.mean(envelope),
             max(envelope),
             np.mean(partials),
             max(partials)], 2)))
    assert abs(cents) < 4 and np.mean(envelope) < 0.12 and max(envelope) < 0.63
    assert np.mean(partials) < 0.19 and max(partials) < 1.23


@pytest.mark.parametrize("hertz", [27.5, 98, 1760, 4186])
def test_analysis_finds_a_missing_fundamental(hertz):
    phase = 2 * np.pi * hertz * np.arange(20000) / 44100
    note = np.sin(2 * phase) + np.sin(3 * phase)
    script = f"@note resize 20000; @note 0 {words(note)}; analyze note"
    assert play(BOX, script, beside=LOADER).tagged("pitch") == pytest.approx([hertz], rel=0.002)


@pytest.mark.parametrize("setup, array, error",
                         [("@note resize 44100", "note", "the array is silent"),
                          (f"@note resize 20000; @note 0 {words(random_cycle(20000, 1))}", "note",
                           "found no steady pitch"),
                          ("@note 0 1 -1", "note", "the array is too short: 100 points"),
                          ("", "other", "there is no array 'other'")],
                         ids=["silence", "noise", "short", "missing"])
def test_what_cannot_be_analysed_changes_nothing(setup, array, error):
    out = play(BOX, f"shape saw; get 3; {setup}; analyze {array}; get 3", quiet=False,
               beside=LOADER)
    assert error in out.console[-1]
    before, after = out.tagged("coeffs")
    assert before == after


def test_a_recorded_cycle_is_fitted():
    path = data_file("audio/AKWF_0010.wav")
    with wave.open(str(path)) as file:
        original = np.frombuffer(file.readframes(600), "<i2") / 32768
    out = play(f"{BOX} 73.5 200", f"@load read -resize {path} note; fit note; bandlimit 0",
               beside=LOADER, seconds=0.1)
    assert rms(out.signal(0)[:600] - original) < 0.05 * rms(original)


def test_the_instruments_presets_play_and_differ():
    marks = []
    for preset in range(6):
        assert_well_played(
            perform("spline-synth", f"@ID-preset {preset}; @ID-start 1", seconds=6).stereo,
            click_limit=None)
        out = perform("spline-synth", f"@ID-preset {preset}; @ID-note 57 100", seconds=1)
        hertz, amplitudes = spectrum(out.signal("left"))
        octaves = np.bincount(np.log2(np.clip(hertz, 125, 8000) / 125).astype(int), amplitudes**2)
        swell = decibels(levels(out.signal("left"), 0.1))
        marks.append([
            *np.maximum(10 * np.log10(octaves / sum(octaves)), -40),
            *np.maximum(swell - max(swell), -40)
        ])
    for a, b in itertools.combinations(range(6), 2):
        assert rms(np.subtract(marks[a], marks[b])) > 3, (a, b)


@pytest.mark.parametrize("mutation", range(5))
def test_the_recorded_note_example(mutation):
    out = perform("spline-analysis", f"@ID-mutation {mutation}; @ID-start 1", seconds=6,
                  listen=["pitch"])
    assert out["pitch"] == pytest.approx([196], rel=0.005)
    assert_well_played(out.stereo, click_limit=None)


def test_the_counterpoint_is_the_papers():
    out = perform("counterpoint", seconds=12, listen=[f"note-{voice}" for voice in range(1, 5)])
    onsets, steps = ({}, {})
    for voice in range(1, 5):
        times, notes = zip(*out.timed(f"note-{voice}"))
        onsets[voice], steps[voice] = [round(time / 250)
                                       for time in times[:7]], list(np.diff(notes[:5]) % 12)
    assert list(np.diff(onsets[1])) == [2, 1, 2, 2, 1, 2] and list(np.diff(
        onsets[2])) == [3, 2, 3, 3, 2, 3]
    assert onsets[3] == onsets[4] == [8, 9, 11, 12, 13, 14, 16]
    assert steps == {1: [4, 8, 4, 8], 2: [4] * 4, 3: [-8 % 12, 8] * 2, 4: [8] * 4}
    assert_well_played(out.stereo, click_limit=None)
    assert midi(strongest(between(out.signal("left"), 0.02, 0.2))) == pytest.approx(60, abs=0.1)


def test_the_counterpoint_follows_the_fibonacci_word_for_ever():
    word = "0"
    while len(word) < 3000:
        word = "".join("01" if letter == "0" else "0" for letter in word)
    out = perform("counterpoint", "@ID-start 1; wait 500100",
                  listen=["note-1", "note-2", "note-3", "note-4"])
    onsets = [[round(time / 250) for time, _ in out.timed(f"note-{voice}")]
              for voice in range(1, 5)]
    assert onsets[:2] == [[at for at in range(2001) if word[at] == letter] for letter in "01"]
    assert onsets[2] == onsets[3] == [at for at in range(8, 2001) if word[at - 8] != word[at - 7]]
