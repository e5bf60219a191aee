"""What is drawn, typed or loaded in an example is there when the saved patch is opened."""
import shutil

import pytest

from patchwork.places import LIBRARY, ROOT
from support.rig import Rig

SCORE = ROOT / "tests" / "fixtures" / "0.1" / "score.txt"
NOTES = "@ID-start 1; wait 4000"
# What the user does; how the result is heard, and at which names.
CASES = {
    "life-sequencer":
    ("@ID-clear bang; @ID-drawn set 2 3 1; @ID-drawn set 9 9 1", NOTES, ["cells"]),
    "live-coding":
    ("@ID-drawn set 7 7 1; @ID-machine program voice a emit note 72 wait 3 end", NOTES, ["heard"]),
    "drum-machine": ("@ID-preset 3; @ID-hits-1 4; @ID-rotation-0 2", NOTES, ["stroke"]),
    "random-melody": ("@ID-scale 1; @ID-melody 2 50 51", NOTES, ["note"]),
    "step-sequencer": ("@ID-notes 2 50 51", NOTES, ["note"]),
    "in-c":
    (f"@ID-read symbol {SCORE}; @ID-x0-1 77", "@ID-rewind bang;" + NOTES, ["note-1", "state-1"]),
    "spline-synth": ("@ID-preset 3; @ID-voices set 0 4 0.9", "@ID-model get 0", ["first"]),
    "spline-analysis": ("@ID-start 1; wait 2500; @ID-start 0; @ID-voices set 0 4 0.9",
                        "@ID-model get 0", ["first"]),
    "state-machines": ("@ID-program 12; @ID-to-machine set speed 3", "@ID-rewind bang;" + NOTES,
                       ["emitted"]),
    "speech-cutter":
    ("@ID-file-3 symbol bell.aiff; @ID-pitch-high-1 45; @ID-step-3 -2; @ID-start 0",
     "@ID-shown 3; @ID-pointer 0.1; @ID-shortest-1 50", ["features", "shown-step", "picked-1"]),
}


@pytest.mark.parametrize("name", CASES)
def test_it_plays_the_same_after_saving(name, tmp_path):
    edit, hearing, names = CASES[name]
    examples = tmp_path / "orrery" / "examples"
    shutil.copytree(LIBRARY / "examples", examples)

    def heard(file, script):
        rig = Rig()
        rig.tap("mark", rig.stage.add("r mark"))
        rig.mount_example(file, names)
        out = rig.play(f"wait 10; {script}; wait 10; @mark 1; {hearing}", folder=tmp_path, dsp=True,
                       quiet=False)
        assert all(line.startswith("saved to") for line in out.console), out.console
        return out.order[out.order.index(("mark", 1)) + 1:][:40]

    untouched = heard(name, "")
    edited = heard(name, f"{edit}; @pd-{name}.pd savetofile saved.pd {examples}")
    assert heard("saved", "") == edited != untouched and edited
