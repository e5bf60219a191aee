"""A project's folder can be moved, and a file that has gone is named."""
import shutil

import numpy as np
import pytest

from patchwork.headless import Patch
from patchwork.places import LIBRARY
from support.data import LENT_SOUNDS
from support.rig import Rig, play
from support.sound import write_wav
from support.window import session


def test_keepfile_finds_a_file_and_keeps_it_only_when_told(tmp_path):
    for name in ("a.txt", "b c.txt"):
        (tmp_path / name).touch()
    out = play("orrery/keepfile",
               r"bang; find a.txt; keep; find b\ c.txt; find none.txt; get; bang; clear; bang; get",
               folder=tmp_path)
    assert out[0] == [f"{tmp_path}/{name}" for name in ("a.txt", "b c.txt", "a.txt")]
    assert out[1] == [("missing", "none.txt"), ("name", "a.txt")]


@pytest.mark.parametrize("given, saved", [
    ("{}/piece/sounds/a.wav", "sounds/a.wav"), ("{}/link/sounds/a.wav", "sounds/a.wav"),
    ("./sounds/../sounds/a.wav", "sounds/a.wav"), ("{}/piece2/a.wav", "{}/piece2/a.wav"),
    ("/a/stick/sounds/a.wav", "/a/stick/sounds/a.wav"), ("orrery/README.md", "orrery/README.md")])
def test_a_name_is_relative_only_in_or_below_the_patchs_folder(given, saved, tmp_path):
    for file in (tmp_path / "piece" / "sounds" / "a.wav", tmp_path / "piece2" / "a.wav"):
        file.parent.mkdir(parents=True)
        file.touch()
    (tmp_path / "link").symlink_to("piece")
    out = play("orrery/keepfile", f"keep {given.format(tmp_path)}; get", folder=tmp_path / "piece")
    assert out.tagged("name") == [saved.format(tmp_path)]


@pytest.mark.parametrize("old", ["/another/machine/piece/sounds/a.wav", "C:/piece/sounds/a.wav"])
def test_a_file_of_the_same_name_stands_in_with_a_word_and_is_not_kept(old, tmp_path):
    (tmp_path / "sounds").mkdir()
    (tmp_path / "sounds" / "a.wav").touch()
    out = play("orrery/keepfile", f"keep {old}; bang; keep; get", folder=tmp_path, quiet=False)
    assert out[0] == [f"{tmp_path}/sounds/a.wav"] and out.tagged("name") == [old]
    assert out.console == [f"keepfile: cannot find '{old}', so 'sounds/a.wav' takes its place"]


def test_save_as_makes_the_name_relative_to_the_new_folder(tmp_path):
    for folder in ("old", "new"):
        (tmp_path / folder).mkdir()
    (tmp_path / "old" / "a.txt").touch()
    patch = Patch()
    _, keeper = patch.chain("r in", "orrery/keepfile -k")
    patch.chain(keeper, "print")
    patch.chain("r mark", "print mark")
    with session(patch.save(tmp_path / "old" / "set.pd")) as editor:
        editor.send("in keep a.txt")
        editor.wait_for(editor.is_dirty)
        editor.send(f"pd-set.pd savetofile set.pd {tmp_path}/new")
        editor.settle()
    with session(tmp_path / "new" / "set.pd") as editor:
        assert editor.hears("bang") == [f"symbol {tmp_path}/old/a.txt"]


class Project:
    """An example that has been saved in a user's own folder."""

    def __init__(self, example, folder):
        self.example, self.folder = example, folder
        folder.mkdir()
        (folder / "my files").mkdir()
        shutil.copy(LIBRARY / "examples" / f"{example}.pd", folder / "mine.pd")

    def play(self, script, listen=()):
        rig = Rig()
        rig.mount_example("mine", listen, folder="")
        out = rig.play(f"wait 10; {script}", folder=self.folder, quiet=False, flags=LENT_SOUNDS)
        out.console = [line for line in out.console if not line.startswith("saved to")]
        return out

    def save_after(self, script):
        return self.play(f"{script}; wait 10; @pd-mine.pd menusave")

    def move(self):
        """To a copy, whose files then differ from those of the first folder."""
        old, self.folder = self.folder, self.folder.with_name("handed in")
        shutil.copytree(old, self.folder)
        for file in (old / "my files").iterdir():
            file.write_text("spoilt")

    def path(self, name):
        return str(self.folder / "my files" / name).replace(" ", r"\ ")

    @property
    def saved(self):
        return (self.folder / "mine.pd").read_text()


def test_in_c_finds_its_score_after_a_move_and_names_one_that_has_gone(tmp_path):
    project = Project("in-c", tmp_path / "piece")
    (project.folder / "my files" / "a.txt").write_text("title Mine\n1: F#2/4")
    (project.folder / "my files" / "bad.txt").write_text("1: H4/4")
    refused, = project.save_after("".join(f"@ID-read symbol {project.path(name)};"
                                          for name in ("a.txt", "bad.txt"))).console
    assert "bad.txt" in refused
    project.move()
    script = "@ID-start 1; @pd dsp 0; wait 900"
    out = project.play(script, ["note-1"])
    assert out.console == [] and [note[0] for note in out["note-1"]] == [42, 42]

    (project.folder / "my files" / "a.txt").rename(project.folder / "away.txt")
    out = project.save_after(script)
    assert out.console == ["keepfile: cannot find 'my files/a.txt'"]
    assert r"-title-label Brass\ in\ C" in project.saved
    assert r"-notice cannot\ find\ my\ files/a.txt" in project.saved

    (project.folder / "away.txt").rename(project.folder / "my files" / "a.txt")
    assert project.save_after("").console == []
    assert "-title-label Mine" in project.saved and "cannot\\ find\\ my" not in project.saved


def test_the_cutter_keeps_the_good_file_and_finds_it_after_a_move(tmp_path):
    project = Project("speech-cutter", tmp_path / "piece")
    write_wav(project.folder / "my files" / "a.wav", 44100,
              0.5 * np.sin(2 * np.pi * 440 * np.arange(22050) / 44100))
    (project.folder / "my files" / "b.flac").write_bytes(b"fLaC" + bytes(100))
    project.save_after("".join(f"@ID-file-3 symbol {project.path(name)};"
                               for name in ("a.wav", "b.flac", "none.wav")))
    assert r" my\ files/a.wav;" in project.saved and " voice.wav;" in project.saved
    assert str(tmp_path) not in project.saved
    project.move()
    out = project.play("@ID-shown 3; @ID-pointer 0.5", ["feature-0"])
    assert out.console == [] and out["feature-0"] == [pytest.approx(69, abs=0.1)]

    (project.folder / "my files" / "a.wav").unlink()
    assert project.save_after("").console == ["keepfile: cannot find 'my files/a.wav'"]
    assert r" my\ files/a.wav;" in project.saved
