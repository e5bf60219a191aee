"""Every shipped patch opens cleanly and is tidy, and what is generated is fresh."""
import re

import pytest

from patchwork import pdfile, reference
from patchwork.headless import Patch, run
from patchwork.places import ABSTRACTIONS, EXAMPLES, LIBRARY, OBJECTS, ROOT
from support import geometry
from support.data import LENT_SOUNDS
from support.rig import Rig, perform
from support.sound import decibels, rms
from support.stage import furnished

FOLDERS = {"abstractions": ".", "help-patches": ".", "examples": "examples"}
PATCHES = sorted(
    str(path.relative_to(ROOT)) for folder in FOLDERS for path in (ROOT / folder).rglob("*.pd"))
# Abstractions need arguments, and are opened by the help patches and examples that use them.
OPENED = [name for name in PATCHES if "/parts/" not in name and "abstractions/" not in name]


def installed(name):
    folder, rest = name.split("/", 1)
    return LIBRARY / FOLDERS[folder] / rest


def open_for_a_while(patch, folder):
    opener = Patch()
    opener.chain("loadbang", "(; pd dsp 1)")
    opener.chain("loadbang", "delay 500", "(; pd quit)")
    # With no path to the library: each patch has to find it from where it lies.
    return run(opener.save(folder / "opener.pd"), flags=["-open", str(patch)], vanilla=True)


@pytest.mark.parametrize("name", OPENED)
def test_opens_with_a_silent_console(name, tmp_path):
    assert open_for_a_while(installed(name), tmp_path) == []


@pytest.mark.parametrize("name", PATCHES)
def test_nothing_overlaps_or_is_cut_off(name):
    patch = pdfile.read(ROOT / name)
    assert [fault for canvas in patch.walk() for fault in geometry.collisions(canvas)] == []
    if name in OPENED:
        width, height = geometry.extent(patch)
        assert width <= patch.width <= 1280 and height <= patch.height <= 660


@pytest.mark.parametrize("name", PATCHES)
def test_a_subpatch_opens_large_enough(name):
    for canvas in pdfile.read(ROOT / name).walk():
        width, height = geometry.extent(canvas)
        scrolls = canvas.name == "reference" and canvas.height == 680
        assert width <= canvas.width and (height <= canvas.height or scrolls), canvas.name


def with_every_control_wired(text):
    """The patch, with [r poke-N] joined to its Nth message box, toggle or number."""
    canvases, wired, count = [], "", 0
    for line in [*text.splitlines(keepends=True), "#X restore"]:
        if line.startswith("#N canvas"):
            canvases.append([])
        elif line.startswith("#X restore"):
            boxes = canvases.pop()
            fed = {int(cord.split()[4]) for cord in boxes if cord.startswith("#X connect")}
            boxes = [box for box in boxes if not box.startswith("#X connect")]
            pokes = [
                index for index, box in enumerate(boxes) if index not in fed
                and re.match(r"#X (msg|floatatom|obj \d+ \d+ (tgl|nbx|hsl|.radio))", box)
            ]
            for added, index in enumerate(pokes, len(boxes)):
                wired += f"#X obj 0 0 r poke-{count};\n#X connect {added} 0 {index} 0;\n"
                count += 1
        if canvases and re.match(r"#X (obj|msg|text|\w+atom|listbox|restore|connect)", line):
            canvases[-1].append(line)
        wired += line
    return wired.removesuffix("#X restore"), count


@pytest.mark.parametrize("name", OPENED)
def test_clicking_everything_keeps_the_console_silent(name, tmp_path):
    text, count = with_every_control_wired((ROOT / name).read_text(encoding="utf-8"))
    # A user saves the patch in a folder that has none of the library's files.
    copy = tmp_path / "some" / "where" / installed(name).name
    copy.parent.mkdir(parents=True)
    copy.write_text(text, encoding="utf-8")
    script = "".join(f"@poke-{index} bang; wait 100;" for index in range(count))
    assert Rig().play(script, dsp=True, quiet=False, flags=["-open", str(copy)]).console == []


def test_the_checks_can_fail(tmp_path):
    faulty = tmp_path / "faulty.pd"
    faulty.write_text("#N canvas 0 0 400 300 12;\n#X obj 20 20 f;\n#X obj 20 120 no-such;\n"
                      "#X text 10 70 in the way;\n#X msg 30 125 on top;\n#X connect 0 0 1 0;\n")
    assert "couldn't create" in " ".join(open_for_a_while(faulty, tmp_path))
    overlap, crossing = geometry.collisions(pdfile.read(faulty))
    assert "overlaps" in overlap and "runs through [in the way]" in crossing


def test_every_abstraction_is_used_and_every_link_leads_somewhere():
    used = set()
    for name in PATCHES:
        for canvas in pdfile.read(ROOT / name).walk():
            for box in canvas.boxes:
                used.update(box.words[:4] if box.kind == "obj" else [])
                if box.words[:1] == ["orrery/parts/link"]:
                    assert (LIBRARY / box.words[1] / f"{box.words[2]}.pd").exists(), name
    for name in set(PATCHES) - set(OPENED):
        assert "orrery/" + name.removeprefix("abstractions/").removesuffix(".pd") in used


@pytest.mark.parametrize("name", OBJECTS + ABSTRACTIONS)
def test_has_a_help_patch_with_a_reference(name):
    assert reference.description(reference.help_patch(name))
    assert reference.written_sections(name)["Inlets"]


def test_the_overview_lists_and_opens_everything():
    overview = pdfile.read(ROOT / "help-patches" / "overview.pd")
    boxes = [box for canvas in overview.walk() for box in canvas.boxes]
    opened = {box.words[2] for box in boxes if box.words[0] == "orrery/parts/link"}
    assert opened == {*EXAMPLES, *(f"{name}-help" for name in OBJECTS + ABSTRACTIONS)}
    patches = [
        *map(reference.help_patch, OBJECTS + ABSTRACTIONS), *(ROOT / "examples").glob("*.pd")
    ]
    assert set(map(reference.description, patches)) <= {box.text for box in boxes}


def test_generated_files_are_fresh():
    stale = [
        path.name
        for path, contents in reference.generated_files().items()
        if path.read_text(encoding="utf-8") != contents
    ]
    assert stale == [], "run scripts/reference"


def help_text(name):
    return reference.help_patch(name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", [
    name for name in OBJECTS + ABSTRACTIONS if name != "output~" and "output~ " in help_text(name)])
def test_a_help_patch_sounds_when_started(name, tmp_path):
    wired = help_text(name).replace(r"\$0-start empty start", r"\$0-start click start")
    wired = re.sub(r"orrery/output~ \\\$0-\w+", "dac~", wired)  # those of the further topics
    (furnished(tmp_path / "orrery") / "wired.pd").write_text(wired, encoding="utf-8")
    stereo = perform("../wired", "@click 1", seconds=2, folder=tmp_path, flags=LENT_SOUNDS).stereo
    assert -45 < decibels(rms(stereo)) < -12 and abs(stereo).max() < 0.9
