"""The benchmark's programs make the same sound as the C++ that they are timed beside."""
import numpy as np
import pytest

from patchwork.places import LIBRARY, ROOT
from support.rig import play

PROGRAMS = sorted((ROOT / "benchmarks" / "programs").glob("*.txt"))
PROBES = LIBRARY.parent / "tests"
INPUT = "osc~ 331"


@pytest.mark.skipif(not list(PROBES.glob("plain_filters.*")), reason="needs tests/probes built")
@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_a_program_sounds_like_its_peer(program):
    ours = play(f"orrery/fsmd~ -in 1 -file {program} out", "44100", seconds=0.5, feed={2: INPUT})
    plain = play(f"plain_filters {program.stem}", seconds=0.5, feed={0: INPUT}, ports=(1, "s"),
                 flags=["-path", str(PROBES)])
    assert np.abs(plain.signal(0)).max() > 0.01
    np.testing.assert_allclose(ours.signal(1), plain.signal(0), atol=1e-6)
