"""The editor's menus, keys and titles."""
import pytest

from support.window import patch_with, session

BOX = "orrery/fsmd~"
TUNE = "emit note 60 wait 1"
# X11's numbers for the keys at which a US keyboard has these letters.
KEY = {"a": 38, "s": 39, "z": 52, "y": 29, "x": 53, "c": 54, "v": 55}


@pytest.fixture
def editor(tmp_path):
    with session(patch_with(BOX, BOX).save(tmp_path / "set.pd")) as opened:
        opened.open()
        opened.paste(TUNE)
        yield opened


def choose(editor, menu, label):
    editor.tcl(f"[{editor.window} cget -menu].{menu} invoke {{{label}}}")


def test_its_own_menus_edit_its_text_and_not_the_patch(editor):
    canvas = editor.windows("PatchWindow")[0] + ".c"
    drawn = editor.tcl(f"{canvas} find all")
    choose(editor, "edit", "Select All")
    choose(editor, "edit", "Cut")
    editor.wait_for(lambda: editor.text == "")
    choose(editor, "edit", "Paste")
    choose(editor, "play", "Play the Text")
    editor.wait_for(lambda: editor.is_loaded)
    assert editor.text == TUNE and editor.tcl(f"{canvas} find all") == drawn


@pytest.mark.parametrize("layout", ["us", "Caps_Lock", "ru", "gr", "il", "th"])
def test_shortcuts_work_on_any_keyboard(layout, editor):
    if layout == "Caps_Lock":
        editor.keys(layout)
    else:
        editor.desk.run("setxkbmap", layout)

    def press(letters, text):
        for letter in letters:
            editor.desk.run("xdotool", "keydown", "37", "key", str(KEY[letter]), "keyup", "37")
        editor.wait_for(lambda: editor.text == text)

    editor.tcl("clipboard clear; clipboard append other")
    press("acvv", TUNE * 2)
    press("z", TUNE)
    editor.tcl("clipboard clear; clipboard append other")
    press("y", TUNE * 2)
    press("ax", "")
    editor.saved(lambda: press("zs", TUNE * 2))


def test_the_keypads_enter_and_quitting(editor):
    editor.keys("KP_Enter", "ctrl+KP_Enter")
    editor.wait_for(lambda: editor.text == TUNE + "\n" and editor.is_loaded)
    editor.keys("ctrl+q")
    assert "set.pd" in editor.answer("cancel")


def test_a_trackpad_scrolls_both_ways(editor):
    # Tk 9 packs the movement across into the high half of the number, and the one up into the low.
    assert editor.tcl(f"::orrery::wheel::glide list {(3 << 16) + (-7 & 0xffff)}") == "-3 7"
    assert editor.tcl(f"::orrery::wheel::glide list {(-3 << 16) + 7}") == "3 -7"


def test_no_two_editors_have_the_same_title(editor):
    def titles():
        return [editor.tcl(f"wm title {window}") for window in editor.windows()]

    editor.open("in1")
    editor.wait_for(lambda: titles() == ["fsmd~  set.pd", "fsmd~  set.pd  (2)"])
    editor.paste("# the bass\n" + TUNE)
    editor.play()
    editor.wait_for(lambda: titles() == ["fsmd~  set.pd", "fsmd~  set.pd:  # the bass"])
