"""The editor on stage, in its real window: the roll, the lit words, the transport and the knobs."""
import numpy as np
import pytest

from patchwork.headless import Patch
from support.window import patch_with, session

PIECE = """param tempo = 120
voice drums  play "kick ~ snare [hat hat]" end
voice tune
  play note "c4 [e4 g4] a3'min@2", velocity: "<90 50>"
end
"""


@pytest.fixture(params=["live~", "fsmd~"])
def editor(request, tmp_path):
    with session(patch_with(f"orrery/{request.param}").save(tmp_path / "set.pd")) as opened:
        opened.open()
        opened.box = request.param
        yield opened


def strokes(editor):
    """The lane, start and height of each, in order."""
    rows = editor.tcl(
        f"join [dict values $::orrery::roll::state({editor.window}.side.roll,strokes)] \\n")
    return sorted((lane, round(float(start), 1), float(height))
                  for lane, start, _, height, _ in map(str.split, rows.splitlines()))


def label(editor, name):
    return editor.tcl(f"{editor.window}.status.{name} cget -text")


def load(editor, text):
    """Plays the text, and leaves the clock to the test."""
    editor.paste(text)
    editor.play()
    editor.send(*["in 0"] * (editor.box == "live~"), "in reset", "pd dsp 1")
    editor.settle()


def tick(editor, *steps, pause=30):
    """Gives the notes that begin."""
    heard = []
    for step in steps:
        heard += editor.hears(f"at {step}")
        editor.tcl(f"after {pause} {{set paused 1}}; vwait paused")
    return [each for each in heard if not each.endswith(" 0")]


def test_one_key_brings_music_from_an_empty_box_and_one_stops_it(tmp_path):
    path = patch_with("orrery/live~").save(tmp_path / "set.pd")
    with session(path) as editor:
        editor.open()
        editor.wait_for(lambda: "voice drums" in editor.text)
        assert not editor.is_dirty()
        editor.play("playing")
        level = f"set ::orrery::status::state({editor.window}.status,level)"
        editor.wait_for(lambda: float(editor.tcl(level)) > -20 and editor.tagged("word"))
        editor.wait_for(lambda: label(editor, "time") == "1.3   112 bpm")
        editor.keys("ctrl+shift+d")
        editor.wait_for(lambda: "DSP is off" in editor.status)
        editor.keys("ctrl+d", "ctrl+period")
        editor.wait_for(lambda: editor.status == "stopped: press Ctrl+Enter")
        editor.wait_for(lambda: float(editor.tcl(level)) < -50 and not editor.tagged("word"))
        editor.saved(lambda: editor.keys("ctrl+s"))
    with session(path) as editor:
        assert "kick" in editor.hears("at 0")


def test_it_says_playing_only_while_ticks_come_and_stop_holds_any_clock(editor):
    load(editor, PIECE)
    editor.wait_for(lambda: editor.status.startswith(("stopped", "ready: it needs a clock")))
    editor.wait_for(lambda: editor.hears("at 1") is not None and editor.status == "playing")
    assert "note 60 90" in tick(editor, 0) or editor.box == "fsmd~"
    editor.keys("ctrl+period")
    editor.wait_for(lambda: editor.status == "stopped: press Ctrl+Enter")
    assert editor.hears(*(f"at {n}" for n in range(16, 33))) == []
    editor.keys("ctrl+Return")
    editor.settle()
    assert "kick" in editor.hears(*(f"at {n}" for n in range(32, 50)))


def test_the_roll_and_the_lit_words_agree_with_the_notes_under_unplayed_lines(editor):
    load(editor, PIECE.replace("end\nvoice tune", ", over: 16 end\nvoice tune"))
    if editor.box == "fsmd~":
        editor.keys("F3")
    editor.of_text("mark set insert 1.0")
    editor.type("# é typed above\n\nvoice new wait 1 end\n")
    sent = tick(editor, *range(8), pause=250)
    sent += tick(editor, 8, pause=0)
    editor.wait_for(lambda: editor.tagged("word") == ["snare", "a3'min", "90"])
    assert editor.of_text("tag ranges word").split()[0] == "5.26"
    pitches = sorted(float(each.split()[1]) for each in sent if each.startswith("note"))
    drawn = strokes(editor)
    assert pitches == [57, 60, 60, 64, 64, 67]
    assert [each for each in drawn if each[0] == "tune"] == [("tune", 0, 60), ("tune", 4, 64),
                                                             ("tune", 6, 67), ("tune", 8, 57),
                                                             ("tune", 8, 60), ("tune", 8, 64)]
    assert [start for lane, start, _ in drawn if lane == "drums"] == [0, 8]


def test_a_voice_is_muted_and_made_solo_by_key_and_by_click(editor):
    load(editor, "voice a  emit x 1  wait 1 end\nvoice b\n  emit x 2\n  wait 1\nend\n")
    if editor.box == "fsmd~":
        editor.keys("F3")
    roll, steps = f"{editor.window}.side.roll", iter(range(99))

    def heard(marks):
        editor.wait_for(lambda: label(editor, "marks") == marks)
        return tick(editor, next(steps))

    editor.of_text("mark set insert 3.0")
    editor.keys("ctrl+m")
    assert heard("muted: b") == ["x 1"]
    editor.keys("End", "space", "plus", "1", "ctrl+Return")
    editor.settle()
    assert heard("muted: b") == ["x 1"]
    editor.keys("ctrl+shift+m")
    assert heard("solo: b") == ["x 3"]
    editor.keys("ctrl+u")
    assert heard("") == ["x 1", "x 3"]
    x, y = map(float, editor.tcl(f"{roll} coords name0").split())
    editor.click(roll, x - 4, y)
    assert heard("muted: a") == ["x 3"]
    editor.desk.run("xdotool", "click", "3")
    assert heard("solo: a") == ["x 1"]


def test_either_view_can_be_shown_or_hidden(editor):
    def shown():
        return [view for view in ("roll", "diagram", "values")
                if editor.tcl(f"winfo ismapped {editor.window}.side.{view}") == "1"]

    first, key, other = ("roll", "F4", "diagram") if editor.box == "live~" else ("diagram", "F3",
                                                                                 "roll")
    width = int(editor.of_text("count -xpixels 1.0 1.0; winfo width " + editor.window + ".code"))
    editor.wait_for(lambda: shown() == [first, "values"])
    editor.keys(key)
    editor.wait_for(lambda: shown() == [other, "values"])
    editor.keys(key)
    editor.wait_for(lambda: shown() == ["values"])
    editor.wait_for(lambda: int(editor.tcl(f"winfo width {editor.window}.code")) > width + 100)


def test_parameters_move_as_they_are_written(editor):
    load(editor,
         "param gain = 1.0\nparam root = a1\nparam busy = 5 from 1 to 16\nvoice v wait 1 end")
    values = f"{editor.window}.side.values"

    def drag(row, pixels, wanted):
        editor.tcl("update")
        x, y = editor.point(values, *map(float, editor.tcl(f"{values} coords value{row}").split()))
        editor.desk.drag(
            (x, y), (x + pixels // 2, y), (x + pixels, y)) if pixels else editor.desk.run(
                "xdotool", "mousemove", str(x), str(y), "sleep", "0.5", "click", "--repeat", "2",
                "--delay", "120", "1")
        editor.wait_for(lambda: editor.tcl(f"{values} itemcget value{row} -text") == wanted)
        return x, y

    drag(0, 40, "1.4")
    drag(0, -300, "0")
    drag(0, 0, "1")
    place = drag(1, 24, "c2")
    editor.desk.drag(place)
    editor.type("f#3\n")
    editor.wait_for(lambda: editor.hears("get root") == ["value root 54"])
    drag(2, 150, "16")
    assert editor.tcl(f"{values} coords fill2") == editor.tcl(f"{values} coords box2")


def test_the_shipped_programs_open_from_a_menu_and_undo_goes_back(editor):
    editor.type("halt")
    name = "techno" if editor.box == "live~" else "euclid"
    editor.tcl(f"{editor.window}.menu.examples invoke {name}")
    assert editor.text.lower().startswith(f"# {name}")
    editor.play()
    editor.keys("ctrl+z")
    editor.wait_for(lambda: editor.text == "halt")


def test_a_standard_sound_is_pasted_with_its_functions_once(tmp_path):
    with session(patch_with("orrery/live~").save(tmp_path / "set.pd")) as editor:
        editor.open()
        editor.type('voice v play "hat cymbal", room: 1 end')
        for name in ("hat", "cymbal", "hat", "room"):
            editor.tcl(f"{editor.window}.menu.sounds invoke {name}")
            editor.wait_for(lambda name=name: f" {name}(" in editor.text)
        assert [
            editor.text.count(each)
            for each in ("function metal", "instrument hat", "function wall")] == [1, 1, 1]
        editor.play("playing")


def test_two_hundred_notes_a_second_sound_the_same_with_the_window_open(tmp_path):
    (tmp_path / "busy.txt").write_text("param tempo = 150\n" + "".join(
        f'voice v{n} play keys "[60 62 67 <64 65>]*8" + {n}, 40 end\n' for n in range(10)))

    def heard(name):
        patch = Patch()
        *_, writer = patch.chain("r in", "orrery/live~ -file busy.txt", "tabwrite~ take")
        patch.add("table take 66150")
        patch.chain("r start", writer)
        patch.chain("r start", "delay 1600", f"(write -bytes 4 -nextstep -big {name}.snd take)",
                    "soundfiler", "print done")
        # The sound starts from a block's edge, so that the two takes can be compared.
        *_, once = patch.chain("bang~", "spigot", "(; gate 0; start bang; in 1)")
        patch.connect(patch.add("r gate"), once - 1, 0, 1)
        with session(patch.save(tmp_path / "set.pd")) as editor:
            if name == "open":
                editor.open()
            editor.send("pd dsp 1", "gate 1")
            editor.wait_for(lambda: any("done" in line for line in editor.console))
        return np.fromfile(tmp_path / f"{name}.snd", ">f4")[-66150:]

    shut = heard("shut")
    assert len(set(shut)) > 1000 and np.array_equal(shut, heard("open"))
