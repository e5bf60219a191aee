"""The live-coding example, played as docs/live-coding.md says."""
import re
import shutil

import pytest

from patchwork.places import LIBRARY, ROOT
from support.rig import perform
from support.sound import assert_well_played
from support.window import session

TUTORIAL = (ROOT / "docs" / "live-coding.md").read_text(encoding="utf-8")
SCALE = [0, 3, 5, 7, 10]
DRAWN = {(3, 2), (3, 7), (10, 0)}
STEP_MS = 15000 / 112


def programs():
    """The text after each step: declarations go on top, and a voice replaces its namesake."""
    declarations, routines = "", {}
    for step in re.findall(r"```\n(.*?)```", TUTORIAL, re.S):
        declarations += "".join(re.findall(r"^(?:param|table) .*\n", step, re.M))
        routines |= {
            name: text
            for text, name in re.findall(r"^((?:voice|function|instrument) (\w+).*?^end\n)", step,
                                         re.M | re.S)}
        yield "\n".join([declarations, *routines.values()]).lstrip()


def is_hit(hits, now):
    return now * hits % 16 < hits


def degree(n):
    return SCALE[n % 5] + 12 * (n // 5)


def promised(stage, now):
    """What the page says is heard at this tick. Each stage lasts four bars."""
    if now % 4 == 0:
        yield "kick"
    if stage >= 2:
        yield from [("snare", 80)] * (now % 8 == 4) + [("hat", 40 if now % 2 else 70)]
    if stage >= 3 and is_hit(5, now):
        yield "bass", 33 + (stage >= 4) * [0, 0, -4, -2][now // 16 % 4], 110, 180
    if stage == 5 and now % 3 == 0:
        yield "marimba", 57 + degree(2 * (now // 3 % 4)), 100
    if stage >= 6:
        yield from (("marimba", 57 + degree(7 - y), 100) for y in range(8)
                    if (now % 16, y) in DRAWN)
    if stage == 8 and now % 64 >= 60:
        yield "snare", 40 + 20 * (now % 64 - 59)


def test_each_step_plays_the_notes_that_it_promises(tmp_path):
    script = [
        "@ID-machine program halt", "@ID-still 1", "@ID-clear bang",
        *(f"@ID-drawn set {x} {y} 1" for x, y in DRAWN)
    ]
    for stage, text in enumerate(programs(), 1):
        (tmp_path / f"{stage}.txt").write_text(text)
        script += [
            f"@ID-machine read {tmp_path}/{stage}.txt", *["@ID-start 1"] * (stage == 1),
            f"wait {STEP_MS * (64 - (stage == 1) / 2):.3f}"
        ]
    out = perform("live-coding", ";".join(script), seconds=8 * 64 * STEP_MS / 1000 - 0.2,
                  listen=["heard"])
    heard = [(round(time / STEP_MS), value) for time, value in out.timed("heard")
             if value[-1] != 0]
    assert heard == [(now, each) for now in range(8 * 64) for each in promised(now // 64 + 1, now)]
    assert_well_played(out.stereo, click_limit=None)


@pytest.mark.slow
def test_it_can_be_followed_in_the_window(tmp_path):
    texts = list(programs())
    with session(shutil.copy(LIBRARY / "examples" / "live-coding.pd", tmp_path / "set.pd")) as pd:
        canvas = pd.windows("PatchWindow")[0] + ".c"
        pd.click(canvas, 40, 140)
        pd.click(canvas, 50, 366)
        pd.wait_for(lambda: pd.text == texts[5] and pd.status == "playing")
        pd.focus()
        pd.keys("ctrl+a")
        pd.type("halt")
        pd.play()
        pd.keys("ctrl+a")
        pd.type(re.sub(r"(?m)^ +", "", texts[0]))
        pd.wait_for(lambda: pd.text == texts[0])
        for text in texts:
            pd.paste(text)
            pd.play()
            pd.wait_for(lambda: pd.tagged("word"))
        pd.saved(lambda: pd.keys("ctrl+s"))
        assert pd.console == []
