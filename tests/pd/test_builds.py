"""The ways in: pd-lib-builder from a fresh clone, scripts/demo, deken and find_package."""
import os
import re
import subprocess
import sys
import wave
import zipfile
from hashlib import sha256
from pathlib import Path

import pytest

from patchwork.places import EXAMPLES, LIBRARY, OBJECTS, ROOT

pytestmark = pytest.mark.slow


def call(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True,
                          **options).stdout


def listing(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*"))


def render(example, library, *arguments):
    call(sys.executable, "-m", "patchwork.render", example, *arguments,
         env=os.environ | {"ORRERY_LIBRARY": str(library), "PYTHONPATH": str(ROOT / "scripts")})


def seconds(path):
    with wave.open(str(path)) as sound:
        assert any(sound.readframes(44100))
        return sound.getnframes() / sound.getframerate()


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_a_clone_built_with_make_installs_the_same_folder_and_plays_in_c(tmp_path):
    clone, installed = tmp_path / "clone", tmp_path / "my externals" / "orrery"
    call("git", "clone", ROOT.as_uri(), clone)
    # Unoptimized, which halves the wait: the code itself is tested on the CMake build.
    call("make", "-C", clone, "-j2", "install", f"PDLIBDIR={installed.parent}", "CFLAGS=-O0")
    call("cmake", "-S", clone, "-B", tmp_path / "plain", "-DCMAKE_DISABLE_FIND_PACKAGE_Catch2=ON")
    if not call("git", "-C", ROOT, "status", "--porcelain"):
        assert listing(installed) == listing(LIBRARY)
    render("in-c", installed, tmp_path / "in-c.wav", 20)
    assert seconds(tmp_path / "in-c.wav") == pytest.approx(20, abs=0.01)


@pytest.mark.skipif(sys.platform != "linux", reason="reads ELF")
@pytest.mark.parametrize("name", OBJECTS)
def test_a_binary_exports_only_its_setup_function(name):
    exported = call("nm", "-D", "--defined-only", LIBRARY / f"{name}.pd_linux").split()[2::3]
    assert exported == [name.replace("~", "_tilde") + "_setup"]


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_the_package_unpacked_into_an_empty_folder_plays_every_example(tmp_path):
    made = call(ROOT / "scripts" / "package", LIBRARY, "Linux-amd64-32")
    binaries, sources = made.splitlines()
    assert re.search(r"/orrery\[v\d+\.\d+\.\d+\]\(Linux-amd64-32\)\.dek$", binaries)
    assert "orrery/Makefile" in zipfile.ZipFile(sources).namelist()
    assert "euclid\tEuclidean rhythms" in Path(f"{binaries}.txt").read_text()
    assert Path(f"{binaries}.sha256").read_text() == sha256(Path(binaries).read_bytes()).hexdigest()
    zipfile.ZipFile(binaries).extractall(tmp_path)
    for example in EXAMPLES:
        render(example, tmp_path / "orrery", tmp_path / "out.wav", 3)
        assert seconds(tmp_path / "out.wav") == pytest.approx(3, abs=0.01)


def test_another_program_finds_the_core(tmp_path):
    call("cmake", "--install", LIBRARY.parent, "--component", "core", "--prefix", tmp_path)
    call("cmake", "-S", ROOT / "tests" / "outside", "-B", tmp_path / "build",
         f"-DCMAKE_PREFIX_PATH={tmp_path}")
    call("cmake", "--build", tmp_path / "build")
    assert call(tmp_path / "build" / "tresillo") == "x..x..x."


def test_the_demo_renders(tmp_path):
    # A library that is named is not built again, which would disturb the tests that read it.
    call(ROOT / "scripts" / "demo", "fm-gcd", "--render", "fm gcd.wav", cwd=tmp_path,
         env=os.environ | {"ORRERY_LIBRARY": str(LIBRARY)})
    assert seconds(tmp_path / "fm gcd.wav") == pytest.approx(22.2, abs=0.01)


RELEASES = {"0.1": "e3fdbfb", "0.2": "2b8ec5a"}


@pytest.mark.parametrize("release", RELEASES)
def test_a_releases_own_core_tests_compile_against_todays_headers(release, tmp_path):
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASES[release], "tests/core"],
                             capture_output=True)
    if archive.returncode != 0:
        pytest.skip("the history is not here")
    subprocess.run(["tar", "-x", "-C", tmp_path], input=archive.stdout, check=True)
    call("c++", "-std=c++17", "-fsyntax-only", f"-I{ROOT / 'src'}", *tmp_path.rglob("*.cpp"))
