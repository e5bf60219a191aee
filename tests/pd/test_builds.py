"""The ways in: pd-lib-builder from a fresh clone, and scripts/demo."""
import os
import subprocess
import sys
import wave

import pytest

from patchwork.places import LIBRARY, OBJECTS, ROOT

pytestmark = pytest.mark.skipif("ORRERY_LIBRARY" in os.environ, reason="tests another build")


def call(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True,
                          **options).stdout


def listing(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*"))


def seconds(path):
    with wave.open(str(path)) as sound:
        assert any(sound.readframes(44100))
        return sound.getnframes() / sound.getframerate()


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_a_clone_built_with_make_installs_the_same_folder_and_plays_in_c(tmp_path):
    clone, installed = tmp_path / "clone", tmp_path / "my externals" / "orrery"
    call("git", "clone", ROOT.as_uri(), clone)
    call("make", "-C", clone, "-j2", "install", f"PDLIBDIR={installed.parent}")
    call("cmake", "-S", clone, "-B", tmp_path / "plain", "-DCMAKE_DISABLE_FIND_PACKAGE_Catch2=ON")
    if not call("git", "-C", ROOT, "status", "--porcelain"):
        assert listing(installed) == listing(LIBRARY)
    call(sys.executable, "-m", "patchwork.render", "in-c", tmp_path / "in-c.wav",
         env=os.environ | {"ORRERY_LIBRARY": str(installed), "PYTHONPATH": str(ROOT / "scripts")})
    assert 120 < seconds(tmp_path / "in-c.wav") < 330


@pytest.mark.skipif(sys.platform != "linux", reason="reads ELF")
@pytest.mark.parametrize("name", OBJECTS)
def test_a_binary_exports_only_its_setup_function(name):
    exported = call("nm", "-D", "--defined-only", LIBRARY / f"{name}.pd_linux").split()[2::3]
    assert exported == [name.replace("~", "_tilde") + "_setup"]


def test_the_demo_renders(tmp_path):
    call(ROOT / "scripts" / "demo", "fm-gcd", "--render", "fm gcd.wav", cwd=tmp_path)
    assert seconds(tmp_path / "fm gcd.wav") == pytest.approx(22.2, abs=0.01)
