"""live~ playing files and folders. The files are written by sox, and two kits are real ones."""
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support.live import FULL, sounded
from support.rig import play
from support.sound import RATE, between, largest_step, strongest, write_wav

HYDROGEN = Path("/usr/share/hydrogen/data/drumkits/GMRockKit")
SONIC_PI = Path("/usr/share/sonic-pi/samples")


def sox(*words):
    return subprocess.run(["sox", "-D", *map(str, words)], check=True, capture_output=True).stdout


def tones(path, *hertz, seconds=0.25):
    """One after another, each with a sharp start and some decay."""
    time = np.arange(round(seconds * RATE)) / RATE
    path.parent.mkdir(parents=True, exist_ok=True)
    write_wav(path, RATE, np.concatenate([0.5 * np.sin(2 * np.pi * each * time) * np.exp(
        -3 * time / seconds) for each in hertz]))


def pitches(sound, count, seconds=0.25):
    return [round(strongest(between(sound, (n + 0.1) * seconds, (n + 0.9) * seconds)), -1)
            for n in range(count)]


@pytest.mark.parametrize("kind", [
    "wav", "wav -b 8", "wav -b 24", "wav -b 32", "wav -e float -b 32", "wav -e float -b 64",
    "wav -B", "aiff", "aiff -b 24", "aifc -e float -b 32", "caf", "caf -e float -b 32", "au",
    "au -b 24", "wav -r 22050", "aiff -r 96000"])
def test_a_file_plays_at_its_pitch_and_level_on_its_sides(kind, tmp_path):
    ending, *options = kind.split()
    sox("-n", "-c", 2, "-r", RATE, "-b", 16, "-t", "wav", tmp_path / "in", "synth", 0.5, "sine",
        500, "sine", 800, "vol", 0.4)
    sox("-t", "wav", tmp_path / "in", *options, tmp_path / f"é x.{ending}")
    stereo = sounded(f'sample it "é x.{ending}"', "it 127", folder=tmp_path).stereo
    assert [strongest(side[:20000]) for side in stereo] == pytest.approx([500, 800], abs=0.1)
    assert abs(between(stereo, 0.2, 0.4)).max(axis=1) == pytest.approx(0.4, abs=0.01)
    assert abs(between(stereo, 0.51, 1)).max() < 0.01


@pytest.mark.parametrize("values, heard", [
    ("", [300, 500, 700, 900]), ("speed: -1", [900, 700, 500, 300]), ("start: 0.5", [700, 900]),
    ("speed: 0.5", [150, 150, 250, 250]), ("pitch: c3", [150, 150, 250, 250]),
    ("ticks: 16", [150, 150, 250, 250]), ("start: 0.25, stop: 0.5", [500]),
    ("slice: 2", [700]), ("slice: 1, slices: 2", [700, 900]), ("slice: -1, slices: 4", [900])])
def test_a_notes_values_choose_what_is_played(values, heard, tmp_path):
    tones(tmp_path / "a.wav", 300, 500, 700, 900)
    sound = sounded(f'sample a "a.wav" voice v emit a 100{", " * bool(values)}{values} wait 99 end',
                    seconds=1.3, folder=tmp_path).signal(0)
    assert pitches(sound, len(heard)) == heard
    assert len(heard) == 4 or abs(sound[len(heard) * RATE // 4 + 500:]).max() < 0.003


def test_a_break_is_cut_and_fitted_and_a_slice_ends_with_its_event(tmp_path):
    tones(tmp_path / "a.wav", 600, 1000, 1400, 1800, seconds=0.125)
    text = 'sample a "a.wav" voice v play a slice: "0 2 1 3", slices: 4, ticks: 8, over: 8 end'
    assert pitches(sounded(text, folder=tmp_path).signal(0), 4) == [300, 700, 500, 900]
    tones(tmp_path / "a.wav", 200, seconds=4)
    sound = sounded('sample a "a.wav" voice v play a slice: "1 ~", slices: 3, over: 8 end',
                    folder=tmp_path).signal(0)
    assert abs(between(sound, 0.52, 1)).max() < 0.003 < abs(between(sound, 0.4, 0.5)).max()
    assert largest_step(sound) < 0.003


def test_a_recording_is_a_table_for_voices_and_for_sounds(tmp_path):
    write_wav(tmp_path / "a.wav", RATE, 0.25 * np.sin(2 * np.pi * np.arange(100) / 100))
    out = sounded("""sample a "a.wav"  reg length = size(a)
                     instrument it() out read(a, size(a) * phasor(321)) end
                     voice v emit facts length, a[25]  emit it() wait 99 end""", folder=tmp_path)
    assert out.tagged("facts") == [pytest.approx((100, 0.25), abs=1e-3)]
    assert strongest(out.signal(0)) == pytest.approx(321, abs=0.1)


def test_a_folder_as_people_keep_it(tmp_path):
    kit = tmp_path / "My Kit"
    for name, hertz in {
            "Hat Open.WAV": 300,
            "808.wav": 400,
            "kick/k10.wav": 700,
            "kick/k2.wav": 600,
            "kick/K1.wav": 500}.items():
        tones(kit / name, hertz)
    for stray in (".DS_Store", "._808.wav", "notes.txt", "kick/808.wav.asd", "broken.wav"):
        (kit / stray).write_text("not a sound")
    sox(kit / "808.wav", kit / "packed.flac")
    out = sounded(
        'samples "My Kit" voice v play "hat_open mykit:0 kick kick:1 kick:2 bd:3", over: 12\n'
        "emit kick n: 1 wait 99 end", seconds=1.8, folder=tmp_path, quiet=False)
    assert pitches(out.signal(0), 7) == [300, 400, 500, 600, 700, 500, 600]
    broken, packed = out.console
    assert "broken.wav: it is not a sound file" in broken
    assert "packed.flac: it is FLAC" in packed and "sox" in packed


def test_a_file_that_is_cut_short_plays_what_it_has_and_others_are_refused(tmp_path):
    tones(tmp_path / "whole.wav", 300, 500, 700)
    whole = (tmp_path / "whole.wav").read_bytes()
    (tmp_path / "short.wav").write_bytes(whole[:44 + 2 * 22050 + 1])
    (tmp_path / "header.wav").write_bytes(whole[:30])
    sox(tmp_path / "whole.wav", "-c", 6, tmp_path / "surround.wav")
    sox(tmp_path / "whole.wav", "-e", "mu-law", tmp_path / "telephone.wav")
    out = sounded('samples "."', "short", folder=tmp_path, quiet=False)
    assert pitches(out.signal(0), 2) == [300, 500]
    assert [words in line for line, words in zip(
        out.console, ["cut short", "6 channels", "compressed WAV"], strict=True)] == [True] * 3


def test_the_old_program_plays_on_and_only_a_changed_file_is_read_again(tmp_path):
    for name, hertz in (("kit/a.wav", 300), ("kit/b.wav", 500), ("other.wav", 700)):
        tones(tmp_path / name, hertz)
    sox("-n", "-r", RATE, tmp_path / "kit" / "long.wav", "synth", 12, "sine", 100)
    drone = "effect drone out 0, 0.2 * sine(100) end\n"
    out = sounded(
        drone, "read 1.txt; wait 1000; a pan -1; b gain 0; wait 250;"
        f"@copy {tmp_path}/other.wav {tmp_path}/kit/a.wav;"
        f"@copy {tmp_path}/other.wav {tmp_path}/kit/c.wav; read 1.txt; wait 1000;"
        "a pan -1; wait 250; c pan -1", 3, folder=tmp_path, edits=[drone + 'samples "kit"'],
        beside=["r copy > list prepend > file copy"])
    assert [strongest(between(out.signal(0), at, at + 0.2)) for at in (1, 2.25, 2.5)
            ] == pytest.approx([300, 700, 700], abs=1)
    assert largest_step(out.signal(1)) < 1e-3


def test_a_sound_whose_new_file_cannot_be_read_keeps_its_old_one(tmp_path):
    write_wav(tmp_path / "s.wav", RATE, 0.3 * np.sin(2 * np.pi * 500 * np.arange(RATE) / RATE))
    (tmp_path / "s.flac").write_bytes(b"fLaC" + bytes(99))
    out = sounded('sample s "s.wav"', "read 1.txt; wait 400; s", folder=tmp_path,
                  edits=['sample s "s.flac"'], quiet=False)
    assert len(out.console) == 1 and "FLAC" in out.console[0]
    sound = between(out.signal(0), 0.5, 1)
    assert abs(sound).max() > 0.1 and strongest(sound) == pytest.approx(500, abs=1)


def test_a_patch_that_has_lost_a_file_plays_the_rest(tmp_path):
    out = sounded('sample gone "gone.wav" voice v play "gone kick" end', seconds=1.2,
                  folder=tmp_path, quiet=False)
    assert len(out.console) == 1 and "gone.wav" in out.console[0]
    assert abs(between(out.signal(0), 1, 1.2)).max() > 0.2


def test_a_box_can_be_deleted_or_edited_again_while_it_reads(tmp_path):
    sox("-n", "-r", RATE, tmp_path / "long.wav", "synth", 50, "noise")
    (tmp_path / "1.txt").write_text('sample long "long.wav"')
    out = play("orrery/live~", "read 1.txt; read 1.txt; program halt; read 1.txt; @pd-stage clear;"
               "wait 50", dsp=True, folder=tmp_path, ports=(1, ""))
    assert out.console == []


@pytest.mark.skipif(not HYDROGEN.exists(), reason="needs hydrogen-data")
def test_hydrogens_kit_plays_with_its_attacks_intact(tmp_path):
    os.symlink(HYDROGEN, tmp_path / "kit")
    for path in sorted(HYDROGEN.glob("*.wav"))[1::20]:
        wanted = np.frombuffer(sox(path, "-t", "f32", "-", "remix", 1), "<f4")[:2000] * 0.25
        sound = sounded('samples "kit"', f"{path.stem} gain 0.25", 0.1, folder=tmp_path).signal(0)
        assert abs(sound[:2000] * FULL - wanted).max() < 0.2 * abs(wanted).max(), path


@pytest.mark.skipif(not SONIC_PI.exists(), reason="needs sonic-pi-samples")
def test_sonic_pis_amen_break_is_cut_at_its_hits_once_converted(tmp_path):
    shutil.copy(SONIC_PI / "loop_amen.flac", tmp_path)
    assert "FLAC" in sounded('sample amen "loop_amen.flac"', folder=tmp_path,
                             quiet=False).console[0]
    sox(tmp_path / "loop_amen.flac", tmp_path / "amen.wav")
    sound = abs(sounded('sample amen "amen.wav" voice v play amen slice: "0 1 2 3 4 5 6 7" end',
                        seconds=2, folder=tmp_path).signal(0))
    for eighth in sound.reshape(8, -1):
        assert eighth[:1500].max() > 0.5 * eighth.max() > 0.01


@pytest.mark.parametrize("message", ["mute v 1", "0", "stop"])
def test_a_long_recording_does_not_outlast_its_voice(message, tmp_path):
    tones(tmp_path / "a.wav", 300, seconds=9)
    sound = sounded('sample a "a.wav" voice v emit a() wait 99 end', f"1; wait 200; {message}",
                    folder=tmp_path).signal(0)
    assert abs(between(sound, 0.85, 1)).max() < 0.002 < abs(between(sound, 0.1, 0.2)).max()
