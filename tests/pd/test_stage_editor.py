"""A box goes while its editor is open and its machine runs at audio rate."""
import pytest

from support.rig import typed_over
from support.window import patch_with, session

TEXT = "reg n\nvoice a\n  n += 1  # {counts}\n  wait 1\nend\n"


@pytest.fixture
def editor(tmp_path):
    with session(patch_with("orrery/fsmd~", "orrery/fsmd~").save(tmp_path / "set.pd")) as opened:
        opened.open("in1")
        opened.open()
        opened.paste(TEXT)
        opened.play()
        opened.send("pd dsp 1", "in 44100")
        yield opened


def edit(editor, *steps):
    editor.send(*(f"pd-set.pd {step}" for step in ("editmode 1", *steps)))


def test_deleting_the_box_closes_its_window_and_undo_brings_the_text_back(editor):
    edit(editor, "mouse 5 52 1 0", "motion 60 62 0", "mouseup 60 62 1", "cut")
    editor.wait_for(lambda: len(editor.windows()) == 1)
    editor.send("orrery-gui play 2")  # as a key that was on its way
    edit(editor, "undo")
    editor.open()
    editor.wait_for(lambda: editor.text == TEXT and editor.is_loaded)


def test_retyping_the_box_keeps_the_text_and_the_window(editor):
    before = editor.window
    edit(editor, *typed_over("orrery/fsmd~ n", 20, 50))
    editor.wait_for(lambda: before not in editor.windows() and len(editor.windows()) == 2)
    editor.wait_for(lambda: editor.text == TEXT and editor.is_loaded)


def test_closing_the_patch_closes_its_windows(editor):
    editor.send("pd-set.pd menuclose 1")
    editor.wait_for(lambda: not editor.windows())
    assert editor.console == []
