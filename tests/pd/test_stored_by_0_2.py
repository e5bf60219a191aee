"""What only release 0.2 could store. test_stage_storage.py opens the formats that 0.1 had too."""
import shutil

import pytest

from patchwork.places import ROOT
from support.rig import play
from support.window import session

MELODY = "param root = 60\nvoice a\n  emit note root\n  wait 1\nend\n"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(ROOT / "tests" / "fixtures" / "0.2", tmp_path / "stored")


def test_a_timed_program(folder):
    out = play("orrery/fsmd~ -file timed.txt", "bang; wait 1;" * 9, folder=folder)
    assert [time for time, sent in out.timed(1) if sent == "kick"] == [0, 2, 4, 8]
    assert [(time, *sent) for time, sent in out.timed(1) if sent[0] in ("note", "snare")] == [
        (0, "note", 57, 90), (3, "note", 64, 90), (6, "snare", 60), (6, "note", 72, 90),
        (7, "snare", 80), (7, "snare", 100), (8, "snare", 120)]


def test_a_midi_score(folder):
    out = play("orrery/score score.mid", "get; bang; pattern 1; bang", folder=folder)
    assert out[0] == [(60, 3, 0), (66, 5, 0)] and out.tagged("title") == ["Fixture"]


def test_typed_text_and_the_programs_that_played(folder):
    timed = (folder / "timed.txt").read_text()
    texts = [MELODY + "# é {$1} [unfinished;\nvoice b emit", MELODY, timed,
             timed + "# not in the file yet\n"]
    with session(folder / "typed.pd") as editor:
        for receiver, text in zip(["in", "in1", "in2", "in3"], texts):
            editor.open(receiver)
            editor.wait_for(lambda: editor.text == text)
        editor.send("in bang", "in1 bang", "in2 bang", "in3 bang", "mark bang")
        editor.wait_for(lambda: "mark: bang" in editor.console)
        assert editor.console[:-1] == [f"print: {line}" for line in (
            "note 60", "note 67", "kick", "note 57 90", "kick", "note 57 90")]
        assert not editor.is_dirty()
