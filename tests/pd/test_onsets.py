"""Where [segments] cuts: on marked drum recordings, and on sounds whose onsets are known."""
import shutil
import subprocess

import numpy as np
import pytest

from support.data import data_file
from support.rig import play, refusal
from support.sound import RATE, write_wav

DRUMS = ["Country1", "Hendrix", "Reggae", "Shadows", "Zeppelin"]
BESIDE = ["table a", "r load > soundfiler"]


def cuts(path, settings="", rate=RATE):
    out = play("orrery/segments",
               f"@load read -resize {path} a; analyze {rate} a; {settings}; bang", beside=BESIDE)
    return np.array([start for start, *_ in out[0]]) / rate


def cuts_of(sound, folder, settings="", rate=RATE):
    write_wav(folder / "sound.wav", rate, sound)
    return cuts(folder / "sound.wav", settings, rate)


def f_measure(found, marked):
    free = list(found)
    for onset in marked:
        if near := [cut for cut in free if abs(cut - onset) <= 0.05]:
            free.remove(near[0])
    return 2 * (len(found) - len(free)) / (len(found) + len(marked))


def test_the_drum_recordings(record_property):
    ours, aubio = [], []
    for name in DRUMS:
        path = data_file(f"onsets/{name}.wav")
        strokes = np.loadtxt(path.with_suffix(".txt"), usecols=0)
        marked = strokes[np.diff(strokes, prepend=-1) > 0.03]
        ours.append(f_measure(cuts(path), marked))
        if shutil.which("aubioonset"):
            times = subprocess.run(["aubioonset", "-i", path], capture_output=True,
                                   check=True).stdout
            aubio.append(f_measure([float(time) for time in times.split()], marked))
    record_property("F-measure, ours and aubio's", f"{np.round(ours, 3)} {np.round(aubio, 3)}")
    assert np.mean(ours) > 0.97 and min(ours) > 0.89


@pytest.mark.parametrize("rate, level", [(44100, 0.5), (22050, 0.5), (96000, 0.02)])
def test_cuts_lie_within_5_ms_before_the_attack(rate, level, tmp_path):
    dice, time = np.random.default_rng(rate), np.arange(rate // 2) / rate
    onsets, sound = np.cumsum(dice.uniform(0.15, 0.35, 24)), dice.normal(0, 1e-3, 9 * rate)
    for number, onset in enumerate(onsets):
        stroke = [
            dice.normal(0, 0.3, len(time)),
            np.sin(2 * np.pi * dice.uniform(50, 90) * time),
            np.sin(2 * np.pi * dice.uniform(200, 900) * time)
        ][number % 3]
        start = round(onset * rate)
        sound[start:start + len(time)] += stroke * np.exp(-25 * time) * dice.uniform(0.3, 1)
    early = 1000 * (onsets - cuts_of(level * sound, tmp_path, rate=rate)[1:])
    assert np.all((early >= 0) & (early <= 5))


def slurred(pitches, glide, harmonics, vibrato):
    size = round(glide * RATE) + 1
    pitch = np.convolve(np.pad(np.repeat(pitches, 0.3 * RATE), size // 2, "edge"),
                        np.ones(size) / size, "valid")
    pitch += vibrato * np.sin(2 * np.pi * 5.5 * np.arange(len(pitch)) / RATE)
    phase = 2 * np.pi * np.cumsum(440 * 2**((pitch - 69) / 12)) / RATE
    return 0.3 * sum(np.sin(n * phase) / n for n in range(1, harmonics + 1))


@pytest.mark.parametrize("root", [45, 60, 76])
@pytest.mark.parametrize("manner", [(0, 1, 0), (0.03, 1, 0), (0.03, 8, 0), (0.06, 8, 0.3)])
def test_slurred_notes_at_one_level_are_found(root, manner, tmp_path):
    found = cuts_of(slurred(root + np.array([0, 2, 4, 5, 7, 9, 11, 12]), *manner), tmp_path)
    assert found == pytest.approx(0.3 * np.arange(8), abs=0.05)


def test_vibrato_is_one_note(tmp_path):
    assert len(cuts_of(slurred([60] * 8, 0, 10, 0.6), tmp_path)) == 1


@pytest.mark.parametrize("name", ["flute-A4", "guitar-A2", "guitar-A4", "oboe-A4", "violin-B3"])
def test_a_recorded_note_is_one_segment(name):
    assert len(cuts(data_file(f"audio/{name}.wav"))) == 1


def test_steady_noise_is_seldom_cut(tmp_path):
    assert len(cuts_of(np.random.default_rng(1).uniform(-0.6, 0.6, 10 * RATE), tmp_path)) <= 4


def test_sensitivity_and_the_shortest_length():
    path = data_file("onsets/Shadows.wav")
    counts = [len(cuts(path, f"sensitivity {amount}")) for amount in (0, 0.25, 0.5, 0.75, 1)]
    assert np.all(np.diff(counts) > 0)
    assert 0.3 <= min(np.diff(cuts(path, "shortest 300"))) < 0.6


def test_a_reversed_band_is_refused():
    assert "is above the high end" in refusal("orrery/segments", "band pitch 60 50")
