"""What an example shows is true, from the moment that it opens."""
import pytest

from patchwork.places import ROOT
from support.data import LENT_SOUNDS
from support.rig import perform


def test_the_drum_machine_opens_with_every_accent_on_a_hit():
    out = perform("drum-machine", "@ID-tempo 120; @ID-start 1; wait 1990", listen=["stroke"])
    assert [out["stroke"].count((drum, 120)) for drum in range(4)] == [1, 0, 3, 3]


@pytest.mark.parametrize("preset, name, rhythm", [
    (5, "tresillo", "10010010"), (11, "cinquillo", "10110110"), (14, "Venda", "100101001010"),
    (15, "bossa nova", "1001001001001000"), (17, "West African bell", "101101011010")])
def test_the_bell_plays_toussaint_s_rhythms(preset, name, rhythm):
    out = perform("drum-machine", f"@ID-preset {preset}; @ID-tempo 120; @ID-start 1;"
                  f"wait {125 * len(rhythm) - 9}", listen=["stroke"])
    steps = [time / 125 for time, (drum, _) in out.timed("stroke") if drum == 3]
    assert "".join(str(int(step in steps)) for step in range(len(rhythm))) == rhythm
    assert name in (ROOT / "examples/parts/named-rhythms.txt").read_text().splitlines()[preset]


def test_state_machines_opens_on_an_algorithm_that_fills_its_graphs():
    out = perform("state-machines", seconds=8, listen=["state", "x", "y"])
    assert all(len(set(out[name])) > 4 for name in ("state", "x", "y"))


def test_in_c_says_how_many_patterns_it_has_read(tmp_path):
    (tmp_path / "three.txt").write_text("1: C4/4\n2: D4/4\n3: E4/4")
    out = perform("in-c", f"@ID-read symbol {tmp_path}/three.txt; @ID-own bang", listen=["count"])
    assert out["count"] == [("label", "3 patterns read"), ("label", "53 patterns read")]


def test_the_cutter_s_controls_follow_a_preset_for_the_shown_row_only():
    out = perform("speech-cutter", "wait 10; @ID-preset 1; wait 10; @ID-shuffle-2 1; @ID-step-1 3",
                  listen=["shown-shuffle", "shown-step"], flags=LENT_SOUNDS)
    assert out["shown-shuffle"][-1] == ("set", 0) and out["shown-step"][-1] == ("set", 3)
