"""The library as one binary, linked into a program, and named for each platform."""
import os
import re
import shutil
import subprocess

import numpy as np
import pytest

from patchwork.binaries import INSTANCE_SYMBOL, symbols
from patchwork.headless import Patch
from patchwork.places import EXAMPLES, LIBRARY, OBJECTS, ROOT
from support.rig import Rig, perform, play, refusal
from support.sound import decibels, rms

BINARIES = sorted(path for path in LIBRARY.iterdir() if path.suffix in (".pd_linux", ".so"))


def without_single_binaries(folder, *also):
    single = [f"{name}.{ending}" for name in (*OBJECTS, *also) for ending in ("pd_*", "*.so")]
    return shutil.copytree(LIBRARY, folder / "orrery", ignore=shutil.ignore_patterns(*single))


@pytest.mark.parametrize("binary", BINARIES, ids=lambda path: path.name)
def test_no_binary_imports_what_a_multi_instance_pd_lacks(binary):
    exported, imported = symbols(binary, "Linux")
    assert "gensym" in imported and not any(map(INSTANCE_SYMBOL.fullmatch, imported))
    assert exported == [binary.name.split(".")[0].replace("~", "_tilde") + "_setup"]


def test_one_binary_gives_every_object_by_both_names(tmp_path):
    without_single_binaries(tmp_path)
    rig = Rig()
    for name in OBJECTS:
        for box in (name, f"orrery/{name}"):
            rig.stage.chain("r ask", rig.stage.add(box))
    out = rig.play("@ask describe", folder=tmp_path, vanilla=True, quiet=False,
                   flags=["-path", str(tmp_path), "-lib", "orrery"])
    assert all(line.startswith("{") for line in out.console)
    assert sorted(line.split('"')[7] for line in out.console
                  if '"object"' in line) == sorted(OBJECTS * 2)


def test_one_binary_plays_the_same_samples(tmp_path):
    without_single_binaries(tmp_path)
    whole = perform("live-coding", seconds=2, folder=tmp_path, vanilla=True,
                    flags=["-path", str(tmp_path), "-lib", "orrery"])
    # Zig links its own sin() and exp() into some binaries, and the last bit may differ.
    assert abs(whole.stereo - perform("live-coding", seconds=2).stereo).max() < 1e-6


def midi_from(host, folder, box, *messages):
    """Only a host can hear Pd's MIDI without a device. The messages are sent half a second apart,
    and closing the patch ends the last note."""
    patch = Patch()
    subject = patch.add(box)
    for index, message in enumerate(messages):
        patch.chain("loadbang", f"delay {500 * index}", f"({message})", subject)
    patch.save(folder / "midi.pd")
    done = subprocess.run([host, folder, "midi.pd", "midi"], check=True, capture_output=True)
    return re.findall(r"(?:note|control|bend) .*", done.stderr.decode())


def check_the_instruments_midi(host, library):
    (library / "midi.txt").write_text("""
        voice a play noteout "60 64", 90, over: 32, channel: 2 end
        voice b emit ctlout 5, 74, channel: 18 halt end""")
    assert midi_from(host, library, "orrery/live~ -file midi.txt", "1") == [
        "note 60 90 2", "control 5 74 18", "note 60 0 2", "note 64 90 2", "note 64 0 2"]
    for box in ("orrery/splinepoly~", "spline.synth~"):
        assert midi_from(host, library, box, "59 80 10", "channel 3, pedal 1, 60 90 10", "bend 1",
                         "pedal 0, 62 70", "channel 4, 64 50 100") == [
            "note 60 90 3", "bend 4096 3", "note 60 0 3", "note 62 70 3", "note 64 50 4",
            "note 64 0 4", "note 62 0 3"]
    assert midi_from(host, library, "marimba~ 5", "note 60 80 100") == [
        "note 60 80 5", "note 60 0 5"]
    assert midi_from(host, library, "drums~ 10", "kick 90") == ["note 36 90 10", "note 36 0 10"]


@pytest.mark.slow
@pytest.mark.skipif("LIBPD_PREFIX" not in os.environ, reason="LIBPD_PREFIX does not name libpd")
def test_a_program_with_the_static_library_plays_every_example(tmp_path):
    prefix = os.environ["LIBPD_PREFIX"]
    for command in (["-S", ROOT / "tests" / "host", "-B", tmp_path, "-DCMAKE_BUILD_TYPE=None",
                     f"-DCMAKE_PREFIX_PATH={prefix}"], ["--build", tmp_path, "--parallel", "2"]):
        done = subprocess.run(["cmake", *command], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr[-3000:]
    examples = without_single_binaries(tmp_path, "orrery") / "examples"
    for example in set(EXAMPLES) - {"speech-cutter"}:  # whose recordings come with Pd itself
        done = subprocess.run([tmp_path / "host", examples, f"{example}.pd"], check=True,
                              capture_output=True)
        assert re.fullmatch(rb"(pd [\d.]+\n)?", done.stderr), example
        assert -45 < decibels(rms(np.frombuffer(done.stdout, "<f4"))) < -12, example
    check_the_instruments_midi(tmp_path / "host", examples.parent)


@pytest.mark.parametrize("system, processor, pointer, size, suffix",
                         [("Linux", "x86_64", 8, 32, ".pd_linux"),
                          ("Linux", "x86_64", 8, 64, ".linux-amd64-64.so"),
                          ("Linux", "armv7l", 4, 64, ".linux-armv7-64.so"),
                          ("Linux", "aarch64", 4, 64, ".linux-armv7-64.so"),
                          ("Linux", "armv6l", 4, 64, ".linux-armv6-64.so"),
                          ("Linux", "i686", 4, 64, ".linux-i386-64.so"),
                          ("Darwin", "arm64", 8, 32, ".pd_darwin"),
                          ("Darwin", "arm64", 8, 64, ".darwin-arm64-64.so"),
                          ("Windows", "AMD64", 8, 32, ".dll"),
                          ("Windows", "AMD64", 8, 64, ".windows-amd64-64.dll")])
def test_cmake_names_a_binary_as_pd_does(system, processor, pointer, size, suffix, tmp_path):
    (tmp_path / "show.cmake").write_text(
        f'cmake_policy(VERSION 3.16)\ninclude("{ROOT}/cmake/Suffix.cmake")\nmessage(${{suffix}})')
    shown = subprocess.run([
        "cmake", f"-DCMAKE_SYSTEM_NAME={system}", f"-DCMAKE_SYSTEM_PROCESSOR={processor}",
        f"-DCMAKE_SIZEOF_VOID_P={pointer}", f"-DORRERY_FLOATSIZE={size}", "-P",
        tmp_path / "show.cmake"
    ], check=True, capture_output=True, text=True)
    assert shown.stderr.strip() == suffix


def test_a_tilde_is_the_home_folder_for_writing_as_for_reading(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    out = play("orrery/life2d", "place glider; write ~/a.rle; clear; read ~/a.rle; get")
    assert out.tagged("population") == [5] and (tmp_path / "a.rle").exists()
    (tmp_path / "1.txt").write_text("C4/4")
    assert play("orrery/score", "read ~").tagged("patterns") == [1]
    assert "cannot write" in refusal("orrery/life2d", "write ~/none/a.rle")
