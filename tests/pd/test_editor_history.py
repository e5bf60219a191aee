"""The history of texts that the editor keeps outside the patch."""
import re

import pytest

from support.window import patch_with, session, unchecked_session

BOX = "orrery/fsmd~"
PLAYED = "# é {first} $x [line]\nemit note 60 wait 1\n"


def texts_in(folder):
    return [file.read_text(encoding="utf-8") for file in sorted(folder.glob("*.txt"))]


@pytest.fixture
def path(tmp_path):
    return patch_with(BOX).save(tmp_path / "set.pd")


def test_another_patch_takes_a_text_back_after_pd_is_killed(path, tmp_path):
    with unchecked_session(path) as editor:
        editor.open()
        editor.paste(PLAYED)
        editor.play()
        editor.paste("halt")
        editor.type(" # unfinished")
        editor.wait_for(lambda: editor.text == "halt # unfinished")
        editor.desk.pd.kill()
        editor.wait_for(lambda: texts_in(tmp_path / "history")[-1:] == ["halt # unfinished"])
    with session(patch_with(BOX).save(tmp_path / "other.pd")) as editor:
        editor.open()
        editor.keys("F2")
        listing = f"{editor.window}.side.past.list"
        editor.wait_for(lambda: editor.tcl(f"focus -lastfor {listing}") == listing)
        rows = editor.tcl(rf"join [{listing} get 0 end] \n").splitlines()
        assert [re.fullmatch(r"[\d: -]+  (\w+) +(\S+)  (.*)", row).groups() for row in rows] == [
            ("typed", "set.pd", "halt # unfinished"), ("played", "set.pd", PLAYED.split("\n")[0])]
        editor.keys("Down", "Return")
        editor.wait_for(lambda: editor.text == PLAYED)
        editor.play()
        assert editor.hears("bang") == ["note 60"]


def test_typing_is_written_after_a_pause_and_what_is_deleted_stays(path, tmp_path):
    with session(path) as editor:
        editor.open()
        for typed, kept in [("one", ["one"]), (" two", ["one two"]),
                            ("\b\b\bsix", ["one two", "one six"])]:
            editor.type(typed)
            editor.wait_for(lambda: texts_in(tmp_path / "history") == kept)


def test_the_oldest_texts_make_room(path, tmp_path):
    history = tmp_path / "history"
    history.mkdir()
    for number in range(1000, 2005):
        (history / f"{number}-1-played-old.pd.txt").write_text(str(number))
    for number in range(1000, 1040):
        (history / f"{number}-1-typed-old.pd.txt").write_text("#" * 250_000)
    (history / "mine.txt").write_text("not the history's")
    with session(path) as editor:
        editor.open()
        editor.paste(PLAYED)
        editor.play()
        editor.type("#")
        editor.wait_for(lambda: len(list(history.glob("*-typed-*"))) == 32)
    played = sorted(file.name[:4] for file in history.glob("*-played-old*"))
    assert played == [str(number) for number in range(1006, 2005)]
    assert (history / "mine.txt").exists()


@pytest.mark.parametrize("trouble", ["no folder", "full disk"])
def test_a_history_that_cannot_be_written_costs_one_message(trouble, path, tmp_path):
    with session(path, history=path / "history" if trouble == "no folder" else None) as editor:
        editor.open()
        if trouble == "full disk":
            editor.tcl("proc ::orrery::history::open {name mode} {::open /dev/full $mode}")
        for pitch in (60, 62, 64):
            editor.paste(f"emit note {pitch} wait 1")
            editor.play()
        editor.settle()
        complaint, _ = editor.console
        assert complaint.startswith("fsmd~: history: cannot keep a history of your texts")
        assert editor.hears("reset", "bang") == ["note 64"]
    assert list(tmp_path.glob("history/*")) == []


def test_its_usual_place_is_among_the_users_data(path, tmp_path):
    with session(path) as editor:
        editor.open()
        editor.tcl(f"unset -nocomplain env(ORRERY_HISTORY) env(XDG_DATA_HOME); "
                   f"set env(HOME) {tmp_path}")
        editor.paste(PLAYED)
        editor.play()
        editor.wait_for(lambda: texts_in(tmp_path / ".local/share/orrery/history") == [PLAYED])
