"""The live-coding example, played as docs/live-coding.md says."""
import re

import numpy as np

from patchwork import pdfile
from patchwork.places import ROOT
from support.rig import editing, perform, typed_over
from support.sound import assert_well_played

BOXES = pdfile.read(ROOT / "examples" / "live-coding.pd").boxes
TUTORIAL = (ROOT / "docs" / "live-coding.md").read_text(encoding="utf-8")


def test_every_step_of_the_tutorial_can_be_typed_while_it_sounds():
    steps = re.findall(r"^\| `(.*?)` \| `(.*?)` \|", TUTORIAL, re.M)
    script = ["@ID-start 1", *editing("live-coding.pd")]
    for old, new in steps:
        (box, ) = (box for box in BOXES
                   if box.kind != "text" and box.text.startswith(old.removesuffix(" …")))
        click = [
            "editmode 0", *(f"{word} {box.x + 5} {box.y + 8} 1 0" for word in ("mouse", "mouseup"))
        ]
        typing = ["editmode 1", *typed_over(new, box.x, box.y), *click * (box.kind == "msg")]
        script += ["wait 2000", *(f"@pd-live-coding.pd {step}" for step in typing)]
    out = perform("live-coding", script, seconds=2 * len(steps) + 4,
                  listen=["voices-in-use", "play"])
    assert len(steps) > 8
    assert_well_played(out.stereo, click_limit=None)
    # The last steps narrow the scale to C, E flat and G, and the polyphony to one voice.
    late = 2000 * len(steps) + 1000
    assert {pitch % 12 for time, (_, _, pitch, _) in out.timed("play") if time > late} <= {0, 3, 7}
    assert max(count for time, count in out.timed("voices-in-use") if time > late) == 1
    assert np.max(out["voices-in-use"]) >= 3
