"""The help patches do what their comments say, when their message boxes are clicked."""
import re

import numpy as np
import pytest

from patchwork import pdfile, reference
from patchwork.places import ABSTRACTIONS, OBJECTS
from support.data import LENT_SOUNDS
from support.rig import Rig, play

# From Toussaint, "The Euclidean algorithm generates traditional musical rhythms".
RHYTHMS = {
    "tresillo": "10010010",
    "cinquillo": "10110110",
    "a West African bell": "101101011010",
}
RHYTHM_NAMES = re.compile(
    "tresillo|cinquillo|african|tumbao|cueca|khafif|cumbia|calypso|ruchenitza|aksak|samai|"
    "nawakhat|venda|bossa|bendir|samba|clave", re.I)


def front_page(name):
    return pdfile.read(reference.help_patch(name))


def message_beside(canvas, comment):
    """The nearest message box to the left of a comment."""
    label = next(box for box in canvas.boxes if box.text == comment)
    return max((box for box in canvas.boxes
                if box.kind == "msg" and box.y == label.y and box.x < label.x),
               key=lambda box: box.x).text


def use(name, script, folder, clicks=(), watch=(), added=""):
    """Plays a help patch, in which "@click-N bang" clicks the Nth box of `clicks`.

    What leaves the Nth box of `watch` is heard as "watch-N". Boxes are named by their first words.
    """
    page = front_page(name)
    boxes = page.boxes
    text = reference.help_patch(name).read_text(encoding="utf-8")
    rig = Rig()

    def index_of(words):
        # The boxes in the title and under "see also" are not part of the example.
        return next(index for index, box in enumerate(boxes) if box.kind != "text"
                    and 44 < box.y < page.height - 44 and box.text.startswith(words))

    for number, words in enumerate(clicks):
        text += f"#X obj 0 0 r click-{number};\n"
        text += f"#X connect {len(boxes) + number} 0 {index_of(words)} 0;\n"
    for number, (words, outlet) in enumerate(watch):
        text += f"#X obj 0 0 s watch-{number};\n"
        text += f"#X connect {index_of(words)} {outlet} {len(boxes) + len(clicks) + number} 0;\n"
        rig.tap(f"watch-{number}", rig.stage.add(f"r watch-{number}"))
    rig.tap("answer", rig.stage.add("r answer"))
    copy = folder / "help.pd"
    copy.write_text(text + added, encoding="utf-8")
    return rig.play(script, flags=[*LENT_SOUNDS, "-open", str(copy)])


@pytest.mark.parametrize("name", ["euclid", "bjorklund"])
@pytest.mark.parametrize("rhythm", RHYTHMS)
def test_a_named_rhythm_is_the_traditional_one(name, rhythm):
    pattern = RHYTHMS[rhythm]
    message = message_beside(front_page(name), rhythm)
    # An earlier click may have left a rotation behind.
    out = play(f"orrery/{name} 8 3 1", message + "; bang" * len(pattern))
    assert "".join(f"{level:g}" for level in out[2]) == pattern


def test_no_named_rhythm_goes_unchecked():
    named = {(name, box.text) for name in OBJECTS + ABSTRACTIONS
             for canvas in front_page(name).walk() for box in canvas.boxes
             if box.kind == "text" and RHYTHM_NAMES.search(box.text)}
    assert named == {(name, rhythm) for name in ("euclid", "bjorklund") for rhythm in RHYTHMS}


@pytest.mark.parametrize("name", ["segments", "meta.sequence"])
def test_the_analyze_message_can_be_clicked(name, tmp_path):
    out = use(name, "wait 10; @click-0 bang", tmp_path, ["analyze"], [("orrery/segments", 1)])
    assert out.console == [] and out.timed("watch-0")[-1][0] == 10
    assert out["watch-0"][-1][0] == "count"


def test_the_keys_are_redrawn_when_a_rule_is_clicked(tmp_path):
    rules = ["rule gamma", "rule eca", "rule delta"]
    first = len(front_page("splinecycle~").boxes) + len(rules)
    readers = "".join(
        f"#X obj 0 0 r read-{key};\n#X obj 0 0 array get \\$0-key-{key};\n#X obj 0 0 s answer;\n"
        f"#X connect {at} 0 {at + 1} 0;\n#X connect {at + 1} 0 {at + 2} 0;\n"
        for key, at in enumerate(range(first, first + 18, 3)))
    look = "wait 10;" + "".join(f"@read-{key} bang;" for key in range(6))
    script = look + "".join(f"@click-{number} bang; {look}" for number in range(3))
    drawn = np.reshape(use("splinecycle~", script, tmp_path, rules, added=readers)["answer"],
                       (4, 6, -1))
    at_first, gamma, eca, delta = drawn
    assert np.array_equal(at_first, gamma)
    assert abs(np.diff(drawn, axis=1)).max(axis=2).min() > 0.05  # each key against the next
    for before, after in (gamma, eca), (eca, delta):
        assert np.array_equal(before[0], after[0])
        assert abs(before - after)[1:].max(axis=1).min() > 0.05


@pytest.mark.parametrize("message, players", [
    ("map 0 1 0 1 0", [1, 3]), ("map 0 1 1 1 1", [1, 2, 3, 4]), ("map 0 0 1 0 1", [])])
def test_the_governor_answers_its_own_group(message, players, tmp_path):
    out = use("valve", "@click-0 bang" + "; @click-1 bang; wait 10" * 4, tmp_path,
              [message, "orrery/conductor"], [("$1 100", 0)])
    assert [time / 10 + 1 for time, _ in out.timed("watch-0")] == players


@pytest.mark.parametrize("message, steps", [
    ("listr", [1, 2, 3, 5, 6, 7]), ("listl 1 0 1 0", [2, 6]), ("listl 1 0 0 1", [3, 4, 6]),
    ("listl 1 0 0 0", [])])
def test_the_bell_plays_where_the_two_rhythms_differ(message, steps, tmp_path):
    out = use("maskxor", "@click-0 bang" + "; @click-1 bang; wait 10" * 8, tmp_path,
              [message, "orrery/conductor"], [("bell", 0), ("kick", 0)])
    assert [time / 10 for time, _ in out.timed("watch-0")] == steps
    assert [time / 10 for time, _ in out.timed("watch-1")] == [0, 4]
