"""The editor of [fsmd~], in its real window."""
import os
import random
import signal

import numpy as np
import pytest

from patchwork.headless import Patch
from patchwork.places import ROOT
from support.rig import refusal
from support.window import patch_with, session

BOX = "orrery/fsmd~"
MELODY = "param root = 60\nvoice a\n  emit note root\n  wait 1\nend\n"
SPECIAL = [*"{}[]\"'$\\;,#% \t\n", "$0", "\\n", "[exit]", "${x}", "\\\n", *"éñßЖ音𝄞🎹🙂", "%W", "1e3"]


@pytest.fixture
def path(tmp_path):
    return patch_with(BOX).save(tmp_path / "set.pd")


@pytest.fixture
def editor(path):
    with session(path) as opened:
        opened.open()
        yield opened


def test_a_click_opens_it_and_what_is_typed_plays(path):
    with session(path) as editor:
        editor.click(editor.windows("PatchWindow")[0] + ".c", 40, 58)
        editor.wait_for(lambda: editor.status == "type a program")
        editor.focus()
        assert editor.tcl(f"wm title {editor.window}").startswith("fsmd~")
        editor.type("# a comment\nvoice a\nfor i = 1 to 2 do\nemit note c4 + i\nwait 1\nend\nend\n")
        editor.wait_for(lambda: editor.text == "# a comment\nvoice a\n  for i = 1 to 2 do\n"
                        "    emit note c4 + i\n    wait 1\n  end\nend\n")
        editor.wait_for(lambda: editor.status == "not played yet")
        editor.play()
        assert editor.hears("bang", "bang") == ["note 61", "note 62"]
        editor.wait_for(lambda: editor.tagged("lit") == ["    wait 1\n"])
        assert editor.tagged("comment") == ["# a comment"]
        assert editor.tagged("number") == ["1", "2", "c4", "1"]
        editor.send("in 1000", "pd dsp 1")
        editor.wait_for(lambda: editor.tagged("flash") == ["emit note c4 + i"])
        editor.send("pd dsp 0", "in close")
        editor.wait_for(lambda: not editor.windows())


def test_a_mistake_is_pointed_out_while_the_old_program_plays_on(editor):
    editor.paste(MELODY)
    editor.play()
    editor.keys("ctrl+Home", "Down", "Down", "End")
    editor.type(" + rooot")
    editor.keys("ctrl+Return")
    editor.wait_for(lambda: editor.tagged("mistake") == ["rooot"])
    assert "did you mean 'root'" in editor.tcl(f"{editor.window}.code.text.mistake cget -text")
    assert editor.status.startswith("edited") and editor.hears("bang") == ["note 60"]
    editor.keys("Left", "BackSpace")
    editor.play()
    assert editor.tagged("mistake") == [] and editor.hears("bang") == ["note 120"]
    editor.keys("ctrl+z", "ctrl+z", "ctrl+z")
    editor.wait_for(lambda: "+ root" not in editor.text)


def test_an_empty_text_and_a_deleted_mistake_leave_the_window_working(editor):
    editor.keys("BackSpace", "ctrl+Return")
    editor.wait_for(lambda: "empty" in editor.tcl(f"{editor.window}.code.text.mistake cget -text"))
    editor.type("wait 1 emit note x")
    editor.keys("ctrl+Return")
    editor.wait_for(lambda: editor.tagged("mistake") == ["x"])
    editor.keys("BackSpace", "6", "ctrl+d")
    editor.play()


def test_a_draft_from_an_earlier_day_does_not_overwrite_its_file_at_once(tmp_path):
    file = tmp_path / "tune.txt"
    file.write_text(MELODY)
    path = patch_with(BOX + " -file ./tune.txt").save(tmp_path / "set.pd")
    with session(path) as editor:
        editor.open()
        editor.paste(MELODY + "# old")
        editor.wait_for(editor.is_dirty)
        editor.saved(lambda: editor.send("pd-set.pd menusave"))
    file.write_text(MELODY + "# new")
    with session(path) as editor:
        editor.open()
        editor.wait_for(lambda: "old" in editor.text)
        editor.keys("ctrl+s")
        editor.wait_for(lambda: "again" in editor.tcl(f"{editor.window}.notice.text cget -text"))
        assert "new" in file.read_text()


def test_a_runaway_is_pointed_out_and_a_held_program_waits(editor):
    editor.paste("voice a wait 1 end\nvoice spin\nend\n")
    editor.play()
    editor.send("in bang", "in sync 4")
    editor.wait_for(lambda: editor.tagged("mistake") == ["voice spin"])
    editor.paste(MELODY)
    editor.play("waiting for sync: 3 ticks")
    editor.send("in step 4")
    editor.wait_for(lambda: editor.is_loaded)


def test_a_parameter_is_dragged_and_typed(editor):
    editor.paste("reg n table t = [1 2]\n" + MELODY.replace("wait", "n += 1 t[1] = n wait"))
    editor.play()
    values = f"{editor.window}.side.values"

    def shown():
        return [editor.tcl(f"{values} itemcget value{row} -text").strip() for row in range(3)]

    editor.wait_for(lambda: shown() == ["60", "0", "1 2"])
    editor.tcl("update")
    x, y = editor.point(values, *map(float, editor.tcl(f"{values} coords value0").split()))
    editor.desk.drag((x, y), (x + 8, y), (x + 28, y))
    editor.wait_for(lambda: shown()[0] == "67")
    assert editor.hears("bang") == ["note 67"]
    editor.desk.drag((x, y))
    editor.type("48.5\n")
    editor.wait_for(lambda: shown() == ["48.5", "1", "1 1"])
    assert editor.hears("bang") == ["note 48.5"]


def test_the_diagram_lights_the_present_state(editor):
    editor.send(f"in read {ROOT}/examples/programs/euclid.txt", "in step 3")
    diagram = f"{editor.window}.side.diagram"

    def lit():
        glow = editor.tcl("set ::orrery::theme::colour(glow)")
        return [n for n in range(6) if editor.tcl(f"{diagram} itemcget shape{n} -fill") == glow]

    editor.wait_for(lambda: lit() == [2])
    editor.keys("ctrl+l")
    editor.send("in bang")
    editor.wait_for(lambda: lit() == [4] and editor.of_text("cget -background") == "#fcfaf5")


def test_it_zooms_and_lists_the_manuals_words(editor):
    editor.keys(*["ctrl+plus"] * 12, "F1")
    editor.wait_for(lambda: editor.tcl(f"winfo ismapped {editor.window}.side.help") == "1")
    assert int(editor.tcl("font metrics OrreryCode -linespace")) > 56
    listed = editor.tcl(f"{editor.window}.side.help get 1.0 end").replace("...", "…")
    manual = (ROOT / "docs" / "language.md").read_text(encoding="utf-8")
    rows = manual.split("<!-- vocabulary -->")[1].split("<!--")[0].strip().splitlines()[2:]
    assert len(rows) > 40 and all(row.split("`")[1] in listed for row in rows)


@pytest.mark.parametrize("box", [BOX, BOX + " -k"])
def test_the_patch_keeps_every_character_and_the_program_that_played(box, tmp_path):
    dice = random.Random(1)
    text = MELODY + "".join(dice.choices(SPECIAL, k=3000))
    path = patch_with(box).save(tmp_path / "set.pd")
    with session(path) as editor:
        editor.open()
        editor.paste(MELODY)
        editor.play()
        editor.paste(text)
        editor.wait_for(editor.is_dirty)
        editor.keys("ctrl+Return", "ctrl+w")
        editor.wait_for(lambda: not editor.windows())
        editor.saved(lambda: editor.send("pd-set.pd menusave"))
    with session(path) as editor:
        editor.open()
        editor.wait_for(lambda: editor.text == text)
        assert editor.hears("bang") == ["note 60"] and not editor.is_dirty()


def test_the_largest_program_makes_the_round_trip(editor, path):
    dice, text = random.Random(2), MELODY
    while (room := 2**18 - len(text.encode())) > 0:
        line = "#" + "".join(dice.choices(SPECIAL, k=20)).replace("\n", "") + "\n"
        text += line if room >= len(line.encode()) else " "
    editor.paste(text)
    editor.play()
    editor.send("in write back.txt", "in close")
    editor.wait_for(lambda: not editor.windows())
    assert (path.parent /
            "back.txt").read_text(encoding="utf-8") == text + "\n" * (text[-1] != "\n")
    editor.open()
    editor.wait_for(lambda: editor.text == text)


def test_a_file_is_written_and_never_silently_replaces_typing(editor, path):
    file = path.parent / "a [tune] $x.txt"
    file.write_text(MELODY)
    editor.send("in watch 1", r"in read a\ [tune]\ \$x.txt")
    editor.wait_for(lambda: editor.text == MELODY)
    file.write_text(MELODY + "# outside\n")
    editor.wait_for(lambda: "outside" in editor.text)
    editor.paste(MELODY + "# é mine\n")
    editor.keys("ctrl+s")
    editor.wait_for(lambda: file.read_text(encoding="utf-8") == MELODY + "# é mine\n")

    editor.paste(MELODY + "# unsaved\n")
    editor.wait_for(lambda: editor.tcl(f"wm title {editor.window}") == f"fsmd~  {file.name} *")
    file.write_text(MELODY + "# theirs\n")
    notice = f"{editor.window}.notice"
    editor.wait_for(lambda: editor.tcl(f"winfo ismapped {notice}.take") == "1")
    editor.keys("ctrl+s")
    editor.wait_for(lambda: "Save again" in editor.tcl(f"{notice}.text cget -text"))
    assert "unsaved" in editor.text and "theirs" in file.read_text()
    editor.click(f"{notice}.take", 5, 5)
    editor.wait_for(lambda: "theirs" in editor.text)
    editor.focus()
    editor.keys("ctrl+z")
    editor.wait_for(lambda: "unsaved" in editor.text)


def test_keys_that_are_typed_do_not_reach_the_patch(tmp_path):
    patch = patch_with(BOX)
    patch.chain("key", "print key")
    with session(patch.save(tmp_path / "set.pd")) as editor:
        editor.open()
        editor.keys("a", "ctrl+1", "ctrl+e", "b")
        editor.wait_for(lambda: editor.text == "ab")
        assert editor.console == []


def test_pd_goes_on_while_the_window_is_frozen(tmp_path):
    patch = patch_with(BOX)
    patch.chain("r start", "delay 2500", "print done")
    with session(patch.save(tmp_path / "set.pd")) as editor:
        editor.open()
        editor.paste("".join(f"reg r{n} " for n in range(48)) + "state s "
                     + "".join(f"r{n} = random() " for n in range(48)))
        editor.play()
        gui = int(editor.tcl("pid"))
        editor.send("pd dsp 1", "in 44100", "start bang")
        os.kill(gui, signal.SIGSTOP)
        try:
            editor.wait_for(lambda: "done: bang" in editor.console)
        finally:
            os.kill(gui, signal.SIGCONT)


def test_with_no_gui_open_names_watch():
    assert "watch" in refusal(BOX, "open")


def test_four_editors_leave_the_sound_as_it_is(tmp_path):
    patch = Patch()
    writer = patch.add("tabwrite~ take")
    for number, name in enumerate(["filter", "bytebeat", "shift-register", "filter"]):
        *_, machine = patch.chain(f"r in{number}",
                                  f"{BOX} -file {ROOT}/examples/programs/{name}.txt wave")
        patch.connect(machine, writer, 1)
        patch.chain("r start", "(reset, 44100)", machine)
    patch.add("table take 66150")
    patch.chain("r start", writer)
    patch.chain("r keep", "(write -bytes 4 -nextstep -big $1 take)", "soundfiler")
    patch.chain("r start", "delay 1600", "print done")
    with session(patch.save(tmp_path / "set.pd")) as editor:
        editor.send("pd dsp 1")
        for takes, name in enumerate(["shut", "open"], 1):
            for number in range(4 * (name == "open")):
                editor.open(f"in{number}")
            editor.send("start bang")
            editor.wait_for(lambda: len(editor.console) == takes)
            editor.send(f"keep symbol {name}.snd")
            editor.wait_for((tmp_path / f"{name}.snd").exists)
        assert len(editor.windows()) == 4
    shut, opened = (np.fromfile(tmp_path / f"{name}.snd", ">f4")[-66150:]
                    for name in ("shut", "open"))
    assert len(set(shut)) > 1000 and np.array_equal(shut, opened)
