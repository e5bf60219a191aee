"""Whatever is done to a box or its patch, what was typed or drawn in it is still there."""
import re

import pytest

from patchwork.headless import Patch
from support.rig import play, typed_over
from support.window import patch_with, session

BOX = "orrery/fsmd~"


def tune(pitch):
    return f"voice a\n  emit note {pitch}\n  wait 1\nend\n"


def move_a_box_and_undo(editor):
    editor.edit("mouse 25 28 1 0", "motion 225 28 0")
    editor.settle()  # Pd moves the box from a clock
    editor.edit("mouseup 225 28 1", "undo", "editmode 0")
    editor.settle()


@pytest.mark.parametrize("box, message", [(BOX, None), ("orrery/life2d -k 8 8", "set 1 1 1"),
                                          ("orrery/eca -k 8", "set 1 1"),
                                          ("orrery/life2d -k 8 8", "place glider"),
                                          (BOX + " -k", "read orrery/examples/programs/sort.txt")])
def test_undo_in_the_patch_leaves_it_marked_until_it_is_saved(box, message, tmp_path):
    patch = Patch()
    patch.chain("r in", box)
    patch.chain("r mark", "print mark")
    with session(patch.save(tmp_path / "set.pd")) as editor:
        if message:
            editor.send(f"in {message}")
        else:
            editor.open()
            editor.paste(tune(60))
        editor.wait_for(editor.is_dirty)
        move_a_box_and_undo(editor)
        editor.send("pd-set.pd menuclose 0")
        assert "set.pd" in editor.answer("cancel")
        editor.saved(lambda: editor.send("pd-set.pd menusave"))
        editor.settle()
        move_a_box_and_undo(editor)
        editor.wait_for(lambda: not editor.is_dirty())


def with_abstraction(folder, *boxes):
    """The abstraction's box hears [r in$1]."""
    inner = Patch()
    *_, route = inner.chain("r in$1", BOX), inner.add("route tick")
    inner.connect(1, route, 1)
    inner.connect(route, inner.add("print"), 1)
    inner.save(folder / "part.pd")
    patch = Patch()
    for box in boxes:
        patch.add(box)
    patch.chain("r mark", "print mark")
    return patch.save(folder / "set.pd")


@pytest.mark.parametrize("leaving", ["pd verifyquit", "pd-set.pd menuclose 0"])
def test_typing_inside_clone_is_asked_about(leaving, tmp_path):
    path = with_abstraction(tmp_path, "clone part 2")
    before = (tmp_path / "part.pd").read_text()
    with session(path) as editor:
        editor.open("in1")
        editor.paste(tune(61))
        editor.wait_for(editor.is_dirty)
        editor.saved(lambda: editor.send("pd-set.pd menusave"))
        editor.settle()
        editor.send(leaving)
        assert "part.pd" in editor.answer("yes")
        editor.wait_for(lambda: (tmp_path / "part.pd").read_text() != before)
        assert "set.pd" in editor.answer("cancel")
    with session(path) as editor:
        editor.open("in0")
        editor.wait_for(lambda: editor.text == tune(61))


def test_typing_inside_an_abstraction_is_saved_on_quitting(tmp_path):
    with session(with_abstraction(tmp_path, "part 1")) as editor:
        editor.open("in1")
        editor.paste(tune(61))
        editor.settle()
        editor.send("pd verifyquit")
        editor.path = tmp_path / "part.pd"
        editor.saved(lambda: editor.answer("yes"))
        assert "#A" in editor.path.read_text()


def test_of_two_copies_the_one_that_was_changed_last_is_saved_on_quitting(tmp_path):
    with session(with_abstraction(tmp_path, "part 0", "part 1")) as editor:
        for copy, pitch in ((0, 60), (1, 61), (0, 62)):
            editor.open(f"in{copy}")
            editor.paste(tune(pitch))
            editor.settle()
            editor.send(f"in{copy} close")
            editor.wait_for(lambda: not editor.windows())
        editor.send("pd verifyquit")
        editor.path = tmp_path / "part.pd"
        editor.saved(lambda: editor.answer("yes"))
        saved = "".join(re.findall(r"#A bytes([^;]*)", editor.path.read_text()))
        assert b"62" in b"".join(int(pair).to_bytes(2, "big") for pair in saved.split())


def test_two_abstractions_of_one_name_are_both_saved_on_quitting(tmp_path):
    for folder in "ab":
        (tmp_path / folder).mkdir()
        with_abstraction(tmp_path / folder)
    with session(with_abstraction(tmp_path, "a/part 0", "b/part 1")) as editor:
        for copy in (0, 1):
            editor.open(f"in{copy}")
            editor.paste(tune(60 + copy))
            editor.settle()
        editor.send("pd verifyquit")
        question = editor.answer("yes")
        editor.wait_for(lambda: "#A" in (tmp_path / "a" / "part.pd").read_text())
        # Pd 0.55 asks by itself, with the whole path. It saves one file, and then does not quit.
        if str(tmp_path) in question:
            editor.send("pd verifyquit")
        editor.answer("yes")
        editor.wait_for(lambda: "#A" in (tmp_path / "b" / "part.pd").read_text())


def test_saving_one_copy_of_an_abstraction_leaves_the_others_typing(tmp_path):
    part = tmp_path / "part.pd"
    with session(with_abstraction(tmp_path, "part 0", "part 1", "part 2")) as editor:
        editor.open("in0")
        editor.paste(tune(60))
        editor.play()
        editor.open("in1")
        editor.paste(tune(61))
        editor.play()
        first, second = editor.windows()
        editor.path = part
        editor.saved(lambda: editor.keys("ctrl+s"))
        editor.wait_for(lambda: first not in editor.windows() and len(editor.windows()) == 2)
        editor.wait_for(lambda: "Another copy" in editor.notice)
        assert editor.text == tune(60) and editor.window != second
        editor.send("in0 bang", "in1 bang", "in2 bang")
        editor.wait_for(
            lambda: editor.console == [f"print: note {pitch}" for pitch in (60, 61, 61)])
        saved = part.read_text()
        editor.focus()
        editor.keys("ctrl+s")
        editor.wait_for(lambda: "Save again" in editor.notice)
        assert part.read_text() == saved


def test_a_box_whose_drawing_was_saved_takes_a_newer_one_from_another_copy(tmp_path):
    path, part = with_abstraction(tmp_path, "part 0", "part 1"), Patch()
    for name in "ab":
        part.chain(f"r {name}$1", "orrery/eca -k 90 4", f"print {name}$1")
    part.chain("r save$1", "(menusave)", "s part$1")
    part.add("namecanvas part$1")
    part.save(tmp_path / "part.pd")
    with session(path) as editor:
        editor.path = tmp_path / "part.pd"
        editor.saved(lambda: editor.send("a0 set 0 1", "save0 bang"))
        editor.settle()
        editor.send("b0 set 1 1")
        editor.saved(lambda: editor.send("a1 set 3 1", "save1 bang"))
        editor.settle()
        editor.send("a0 bang", "b0 bang")
        editor.settle()
        assert editor.console[-3:-1] == ["a0: 1 0 1 1", "b0: 0 1 1 0"]


def test_typing_a_file_s_older_text_does_not_swap_in_its_newer_one(tmp_path):
    file = tmp_path / "a.txt"
    file.write_text(tune(60))
    with session(patch_with(f"{BOX} -file a.txt").save(tmp_path / "set.pd")) as editor:
        editor.open()
        editor.paste(tune(61))
        editor.settle()
        file.write_text(tune(62))
        editor.send("in read a.txt")
        editor.wait_for(lambda: editor.notice)
        file.write_text(tune(100))
        editor.paste(tune(62))
        editor.play()
        assert editor.hears("reset", "bang") == ["note 62"]
        editor.keys("ctrl+s")
        editor.wait_for(lambda: "Save again" in editor.notice)
        assert file.read_text() == tune(100)


@pytest.fixture
def song(tmp_path):
    """A patch that was saved with [fsmd~ -k -file song.txt]. The file is given."""
    file = tmp_path / "song.txt"
    file.write_text("param loud = 1\n" + tune(60))
    with session(patch_with(f"{BOX} -k -file song.txt").save(tmp_path / "set.pd")) as editor:
        editor.saved(lambda: editor.send("in set loud 5", "pd-set.pd menusave"))
    return file


def test_a_file_that_was_improved_elsewhere_plays(song):
    song.write_text("param loud = 1\n" + tune(72))
    with session(song.with_name("set.pd")) as editor:
        assert editor.hears("bang", "get loud") == ["note 72", "value loud 5"]
        editor.open()
        editor.wait_for(lambda: editor.text == song.read_text())
        editor.keys("ctrl+s")
        editor.settle()
        assert "72" in song.read_text()


@pytest.mark.parametrize("accident", [lambda file: file.write_text("voice a emit"),
                                      lambda file: file.unlink()], ids=["broken", "gone"])
def test_the_kept_text_plays_if_the_file_cannot(song, accident):
    accident(song)
    with session(song.with_name("set.pd")) as editor:
        assert editor.hears("bang") == ["note 60"] and "song.txt" in editor.console[0]


def test_a_file_that_comes_back_newer_plays(song):
    song.unlink()
    with session(song.with_name("set.pd")) as editor:
        editor.saved(lambda: editor.send("pd-set.pd menusave"))
    song.write_text(tune(72) + "param loud = 1")
    with session(song.with_name("set.pd")) as editor:
        assert editor.hears("bang") == ["note 72"]


def test_typing_that_plays_in_place_of_a_newer_file_says_so(song):
    with session(song.with_name("set.pd")) as editor:
        editor.open()
        editor.paste(tune(64))
        editor.play()
        editor.saved(lambda: editor.send("pd-set.pd menusave"))
    song.write_text(tune(72))
    with session(song.with_name("set.pd")) as editor:
        assert editor.hears("bang") == ["note 64"] and "song.txt has changed" in editor.console[0]


def test_undoing_a_read_does_not_overwrite_that_file_at_once(tmp_path):
    for name, pitch in (("a.txt", 60), ("b.txt", 62)):
        (tmp_path / name).write_text(tune(pitch))
    with session(patch_with(f"{BOX} -file a.txt").save(tmp_path / "set.pd")) as editor:
        editor.open()
        editor.wait_for(lambda: editor.text == tune(60))
        editor.send("in read b.txt")
        editor.wait_for(lambda: editor.text == tune(62))
        editor.keys("ctrl+z", "ctrl+s")
        editor.wait_for(lambda: "Save again" in editor.notice)
        assert (tmp_path / "b.txt").read_text() == tune(62)


def test_a_program_that_was_only_loaded_survives_retyping(tmp_path):
    with session(patch_with(BOX).save(tmp_path / "set.pd")) as editor:
        editor.send("in program emit note 60 wait 1")
        editor.edit(*typed_over(BOX + " -k", 20, 50))
        editor.settle()
        assert editor.hears("bang") == ["note 60"]


@pytest.mark.parametrize("typo", ["orrery/fsdm~", "orrery/fsmd~ -q", "orrery/euclid"])
def test_a_typo_in_the_box_can_be_corrected(typo, tmp_path):
    patch = Patch()
    patch.chain("r mark", "print mark")
    patch.add(BOX)
    with session(patch.save(tmp_path / "set.pd")) as editor:
        editor.click(editor.windows("PatchWindow")[0] + ".c", 40, 88)
        editor.wait_for(lambda: editor.status)
        editor.focus()
        editor.paste(tune(60))
        editor.play()
        editor.edit(*typed_over(typo, 20, 80))
        editor.wait_for(lambda: not editor.windows())
        editor.settle()
        editor.edit("mouse 25 88 1 0", "motion 125 88 0", "mouseup 125 88 1")
        editor.settle()
        editor.edit(*typed_over(BOX + " x?", 120, 80))
        editor.wait_for(lambda: editor.text == tune(60) and editor.is_loaded)


def test_a_saved_drawing_survives_a_typo_too(tmp_path):
    box = "orrery/life2d -k 4 4"
    patch = Patch()
    patch.chain("r in", box)
    patch.chain("r mark", "print mark")
    with session(patch.save(tmp_path / "set.pd")) as editor:
        def contents():
            editor.saved(lambda: editor.send("pd-set.pd menusave"))
            return [line for line in editor.path.read_text().splitlines() if line.startswith("#A")]

        empty = contents()
        editor.send("in set 1 2 1")
        drawn = contents()
        for text in ("orrery/lief2d -k 4 4", box):
            editor.edit(*typed_over(text, 20, 50))
            editor.settle()
        assert contents() == drawn != empty


def test_a_new_box_where_one_was_deleted_is_empty(tmp_path):
    with session(patch_with(BOX).save(tmp_path / "set.pd")) as editor:
        editor.open()
        editor.paste(tune(60))
        editor.settle()
        editor.edit("mouse 5 52 1 0", "motion 60 62 0", "mouseup 60 62 1", "cut")
        editor.settle()
        editor.edit(f"obj 20 50 {BOX}", "editmode 0")
        editor.click(editor.windows("PatchWindow")[0] + ".c", 40, 58)
        editor.wait_for(lambda: editor.status == "type a program")


def test_undo_goes_on_after_the_window_has_been_closed(tmp_path):
    with session(patch_with(BOX).save(tmp_path / "set.pd")) as editor:
        editor.open()
        editor.paste(tune(60))
        editor.play()
        editor.paste("halt")
        editor.keys("ctrl+Return", "ctrl+w")
        editor.wait_for(lambda: not editor.windows())
        editor.open()
        editor.keys("ctrl+z")
        editor.wait_for(lambda: editor.text == tune(60))


def test_saving_an_edit_of_a_shipped_program_leaves_the_library_alone(tmp_path):
    box = f"{BOX} -file orrery/examples/programs/markov.txt"
    with session(patch_with(box).save(tmp_path / "set.pd")) as editor:
        editor.open()
        editor.paste(tune(60))
        editor.play()
        editor.saved(lambda: editor.keys("ctrl+s"))
    with session(tmp_path / "set.pd") as editor:
        assert editor.hears("bang") == ["note 60"]
    assert play(box, "bang")[1][0] != ("note", 60)


def test_the_window_goes_on_after_anothers_tcl_error(tmp_path):
    with session(patch_with(BOX).save(tmp_path / "set.pd")) as editor:
        def drop_the_next_batch():
            """As an error does that comes just before it in the same read."""
            editor.tcl("proc drop args {trace remove execution ::orrery::link::take enter drop; "
                       "error dropped}; trace add execution ::orrery::link::take enter drop; "
                       "proc ::pdwindow::fatal args {incr ::dropped}")

        editor.open()
        drop_the_next_batch()
        editor.send("in program emit note 60 wait 1")
        editor.wait_for(lambda: "note 60" in editor.text and editor.is_loaded)
        editor.send("in close")
        editor.wait_for(lambda: not editor.windows())
        drop_the_next_batch()
        editor.open()
        assert editor.tcl("set ::dropped") == "2"
