"""fsmd~: programs that come through Pd's own parser, in a message or a [text define]."""
import pytest

from patchwork.places import ROOT
from support.rig import Rig, play

BOX = "orrery/fsmd~ x?"


def is_double():
    return play("- 16777216", "16777217", ports=(1, "m"))[0] == [1]


@pytest.mark.parametrize("number", [2147483648, 4294967296, 3 << 40, 16777215, 10**15, 44100000])
def test_a_number_that_pd_holds_is_taken_as_typed(number):
    assert play(BOX, f"program reg x = {number} % 997; bang").tagged("tick") == [(0, number % 997)]


@pytest.mark.parametrize("load", ["program {}", "@t set {}; text t"])
@pytest.mark.parametrize("number", [1103515245, 1013904223, 123456789])
def test_a_number_that_pd_may_have_rounded_gets_a_warning_and_a_cure(load, number):
    def loaded(spelling):
        return play(BOX, load.format(f"reg x = {spelling} % 1000") + "; bang", quiet=False,
                    beside=["r t > text define t"])

    warnings = loaded(number).console
    assert len(warnings) == (not is_double()) and all("in parentheses" in each for each in warnings)
    cured = loaded(f"({number})")
    assert cured.console == [] and cured.tagged("tick") == [(0, number % 1000)]


def from_text(typed, folder, flag=""):
    """Without -c, [text] reads a file as it reads its own window."""
    (folder / "typed.txt").write_text(typed)
    return play("orrery/fsmd~ x", f"@t read {flag} typed.txt; text t; bang; bang", folder=folder,
                beside=["r t > text define t"], quiet=False)


@pytest.mark.parametrize("typed, lost", [
    ("reg x\nstate s # count up\n x = x + 1\n", "x = x + 1"),
    ("reg x\n# a tune\nstate s\n emit note 60", "state s emit note 60"),
    ("reg x;\nstate s # count up\n x=x+1;\n emit n x;", "x=x+1"),
    ("reg x state s #up\n x = x + 1\n # and out\n emit n x;", "x = x + 1 # and out emit n x")])
def test_a_comment_that_swallows_lines_is_pointed_out(typed, lost, tmp_path):
    (warning, ) = from_text(typed, tmp_path).console
    assert warning.startswith(f"fsmd~: text: warning: a comment swallows '{lost}")


@pytest.mark.parametrize("typed", ["reg x; # the state of things;\nstate s x = x + 1 # and up",
                                   "reg x state s; # x = 5;\n x = x + 1;"])
def test_a_comment_that_swallows_nothing_is_not(typed, tmp_path):
    out = from_text(typed, tmp_path)
    assert out.console == [] and out.tagged("tick") == [(0, 1), (0, 2)]


@pytest.mark.parametrize("path", sorted((ROOT / "examples" / "programs").glob("*.txt")),
                         ids=lambda path: path.stem)
def test_the_shipped_programs_comments_raise_no_alarm(path, tmp_path):
    console = from_text(path.read_text(encoding="utf-8"), tmp_path, "-c").console
    assert not [line for line in console if "fsmd~: text" in line]


@pytest.mark.parametrize("message, lost", [("program reg x; state s x = 9", "state"),
                                           ("program reg x = $1 state s x = 9; emit n x", "emit")])
def test_a_semicolon_in_a_message_box_is_refused_and_the_old_program_plays_on(message, lost):
    rig = Rig()
    rig.stage.chain("r click", f"({message})", rig.mount(BOX))
    out = rig.play("program reg x state s x = x + 1; @click 3; bang", quiet=False)
    assert out.console[0].startswith(f"fsmd~: program: the program is cut off before '{lost}'")
    assert out.tagged("tick") == [(0, 1)]


def test_a_semicolon_before_a_real_receiver_is_no_mistake():
    rig = Rig()
    rig.stage.chain("r click", "(program reg x = 4; inlet0 bang)", rig.mount(BOX))
    assert rig.play("@click bang").tagged("tick") == [(0, 4)]


def test_a_message_that_only_declares_is_pointed_out():
    (warning, ) = play(BOX, "program reg bar", quiet=False).console
    assert "semicolon" in warning
