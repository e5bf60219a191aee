"""What users store: -k contents, files that cannot be written, and files from earlier releases."""
import os
import shutil

import numpy as np
import pytest

from patchwork import samples
from patchwork.declarations import declarations
from patchwork.headless import Patch, run
from patchwork.places import OBJECTS, ROOT
from support.euclid_machine import trace
from support.ports import object_ports
from support.rig import Rig, editing, play
from support.splines import random_cycle, words
from support.stage import every_seed, furnished, playing

FIXTURES = sorted((ROOT / "tests" / "fixtures").iterdir())
LARGE = {
    "life2d": "size 1500 1100; rule /2/9; randomize 0.3; step 6; set 0 0 8",
    "eca": f"colors 4; radius 3; digits {'3 1 0 2 ' * 4096}; width 200000; randomize",
    "splinecycle~": f"coeffs {words(random_cycle(512, 1))};"
    f" key 1 {words(random_cycle(512 * 200, 2) / 3)};"
    f"levels {words(random_cycle(50000, 3))}",
    "live~": "program param p = 0.1 voice v " + 'play x "1 [2 3]" + p ' * 500 + "end; set p 0.25",
    "fsmd~": "program param p = 0.1 reg x " + "x = x + p emit e x " * 2000 + "; set p 0.123456789"
}
KEEPING = [name for name in OBJECTS
           if any(entry.name == "-k" for entry in declarations()[name].entries)]


def writers_of(name):
    return [each.name for each in declarations()[name].section("message")
            if [p.kind for p in each.parameters] == ["file"] and each.help.startswith("write")]


def holder(name):
    """The object between an inlet and outlets, in a patch of its own."""
    patch = Patch()
    _, subject = patch.chain("inlet", f"orrery/{name} -k")
    kinds = object_ports([f"orrery/{name}"])[1]
    for outlet, kind in enumerate(kinds):
        patch.connect(subject, patch.add("outlet~" if kind == "s" else "outlet"), outlet)
        patch.boxes[-1] = patch.boxes[-1].replace(" 20 ", f" {100 * outlet} ", 1)
    return patch, (1, kinds)


def assert_survives_saving(name, setup, folder):
    patch, ports = holder(name)
    patch.save(furnished(folder) / "first.pd")
    # Whatever belongs to the performance, and not to the contents, is put back first.
    neutral = [
        message for message in ("hold 0", "changes 0", "gate 1", "reset")
        if any(each.name == message.split()[0] for each in declarations()[name].section("message"))
    ]

    def play_and_save(file, script, saved):
        steps = [
            *script, *neutral, f"@pd-{file}.pd savetofile {saved}.pd {folder}", "@mark 1",
            *["note 60" if name == "splinepoly~" else "bang", "wait 5"] * 3
        ]
        rig = Rig(seconds=0.05)
        rig.stage.add(f"table {samples.ARRAY} 64")
        rig.tap("mark", rig.stage.add("r mark"))
        rig.mount(file, ports,
                  watch=[outlet for outlet in range(len(ports[1])) if (name, outlet) != ("eca", 1)])
        out = rig.play(steps, folder=folder, quiet=False)
        assert script or not any(
            line.startswith(f"{name}: ") and "table" not in line for line in out.console)
        return out.order[out.order.index(("mark", 1)):], out.signals

    before, sound = play_and_save("first", setup, "second")
    after, same_sound = play_and_save("second", [], "third")
    assert before == after
    assert all(np.array_equal(sound[outlet], same_sound[outlet]) for outlet in sound)
    assert (folder / "second.pd").read_text() == (folder / "third.pd").read_text()


@every_seed
@pytest.mark.parametrize("name", KEEPING)
def test_contents_survive_saving_exactly(name, seed, tmp_path):
    assert_survives_saving(name, playing(name, seed, 60), tmp_path)


@pytest.mark.parametrize("setup", ["keys 0", "shape noise", "rule gamma; set 2 3 0.5"])
def test_keys_that_were_worked_out_sound_the_same_when_reopened(setup, tmp_path):
    assert_survives_saving("splinecycle~", setup.split("; "), tmp_path)


@pytest.mark.parametrize("name", LARGE)
def test_large_contents_too(name, tmp_path):
    assert_survives_saving(name, LARGE[name].split(";"), tmp_path)


@pytest.mark.parametrize("edits, copies",
                         [("selectall; duplicate", 2), ("selectall; cut; paste", 1),
                          ("selectall; cut; undo", 1)])
def test_contents_survive_copying_and_undo(edits, copies):
    rig, live = Rig(), Patch()
    live.chain("r inlet0", "orrery/eca -k", "s row")
    rig.stage.nest("live", live)
    rig.tap(0, rig.stage.add("r row"))
    script = ["rule 204", "cells 1 1 0 1", *editing("live")]
    script += [f"@pd-live {edit}" for edit in edits.split("; ")]
    assert rig.play([*script, "step 5"])[0] == [(1, 1, 0, 1)] * copies


WITHOUT_PRIVILEGE = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
# To a program, a limit on the size of files is a disk that fills up in the middle of a write.
FULL_DISK = ["bash", "-c", 'trap "" XFSZ; exec prlimit --fsize=8 "$@"', "-"]


@pytest.mark.parametrize("trouble", ["full disk", "read-only folder"])
@pytest.mark.parametrize("name", list(filter(writers_of, OBJECTS)))
def test_a_write_that_fails_leaves_the_old_file_whole(name, trouble, tmp_path):
    writers = writers_of(name)
    folder = tmp_path / "out"
    folder.mkdir()
    (folder / "old.txt").write_text("precious")
    folder.chmod(0o555 if trouble == "read-only folder" else 0o755)
    contents = ["program" + " wait 1" * 400] if name == "live~" else samples.from_help(name)[:2]
    out = play(f"orrery/{name}",
               [*contents, *(f"{writer} out/old.txt" for writer in writers)],
               folder=furnished(tmp_path), quiet=False,
               wrapper=FULL_DISK if trouble == "full disk" else WITHOUT_PRIVILEGE)
    folder.chmod(0o755)
    assert sum("cannot write 'out/old.txt'" in line for line in out.console) == len(writers)
    assert [(file.name, file.read_text()) for file in folder.iterdir()] == [("old.txt", "precious")]


@pytest.mark.parametrize("release", FIXTURES, ids=lambda path: path.name)
def test_what_each_release_stored_still_opens(release, tmp_path):
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    glider = [(1, 0, 1), (2, 1, 1), (0, 2, 1), (1, 2, 1), (2, 2, 1)]
    for file in ("glider.rle", "glider.cells", "glider.lif", "glider-106.lif"):
        assert play("orrery/life2d", f"read {file} 0 0; dump", folder=tmp_path)[1] == glider
    assert play("orrery/life2d", "read -fit fading.rle; dump",
                folder=tmp_path)[1] == [(0, 0, 29), *((x + 1, y + 2, 1) for x, y, _ in glider)]
    for file in ("score.txt", "score.tsv"):
        assert play(f"orrery/score {file}", "bang; pattern 1; bang",
                    folder=tmp_path)[0] == [(62, 0, 0), (60, 3, 0), (66, 5, 0)]
    assert play("orrery/fsmd~ -file euclid.txt x y", "bang;" * 60,
                folder=tmp_path).tagged("tick") == trace(265, 61)
    assert (tmp_path / "rows.txt").read_text().splitlines()[2] == "0 0 0 0 1 1 0 0 1 0 0 0;"

    # Its comments say what each box was sent before it was saved.
    assert run(tmp_path / "kept.pd") == [
        "fsmd~: tick 4 4 8", "eca: 1 2 1 2 1", "life2d: 0 1 1 1 0",
        "splinecycle~: coeffs 1 0 0.75 -0.25 -0.5 0"
    ]


def test_writing_through_a_link_keeps_it_even_with_no_file_behind_it(tmp_path):
    (tmp_path / "link.rle").symlink_to("real.rle")
    for pattern, cells in ("glider", 5), ("pulsar", 48):
        out = play("orrery/life2d 20 20", f"place {pattern}; write link.rle; read real.rle; get",
                   folder=tmp_path)
        assert out.tagged("population") == [cells] and (tmp_path / "link.rle").is_symlink()
