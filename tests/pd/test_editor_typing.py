"""The editor's helps for the typist, in its real window."""
import pytest

from support.window import patch_with, session


@pytest.fixture
def editor(tmp_path):
    with session(patch_with("orrery/live~").save(tmp_path / "set.pd")) as opened:
        opened.open()
        yield opened


def offers(editor):
    shown = editor.tcl(f"winfo ismapped {editor.window}.code.text.offers") == "1"
    listed = editor.tcl(f"join [{editor.window}.code.text.offers.list get 0 end] \\n")
    return [word.strip() for word in listed.splitlines()] if shown else []


def test_lines_are_commented_out_and_back_and_words_are_deleted(editor):
    text = "voice a\n  emit x 1\n\n  wait 12\nend"
    editor.paste(text)
    editor.of_text("tag add sel 2.0 5.0")
    editor.keys("ctrl+slash")
    editor.wait_for(lambda: editor.text == "voice a\n  # emit x 1\n\n  # wait 12\nend")
    editor.keys("ctrl+slash")
    editor.wait_for(lambda: editor.text == text)
    editor.of_text("tag remove sel 1.0 end")
    editor.of_text("mark set insert 4.end")
    editor.keys("ctrl+BackSpace", "ctrl+Home", "ctrl+Delete")
    editor.wait_for(lambda: editor.text == " a\n  emit x 1\n\n  wait \nend")


def test_find_goes_round_and_leaves_the_word_ready_to_be_replaced(editor):
    editor.paste("Kick [x] kick\n$kick -[x]")
    editor.keys("ctrl+Home", "ctrl+f")
    editor.type("kick")
    for key, place in [("Return", "1.9"), ("ctrl+g", "2.1"), ("Return", "1.0"),
                       ("ctrl+shift+g", "2.1")]:
        editor.settle()
        editor.keys(key)
        editor.wait_for(
            lambda place=place: editor.of_text("tag ranges found").split()[:1] == [place])
    editor.keys("Escape")
    editor.type("hat ")
    editor.keys("ctrl+f")
    editor.type("-[x")
    editor.wait_for(lambda: editor.tagged("found") == ["-[x"])
    assert editor.text == "Kick [x] kick\n$hat  -[x]"


def test_a_word_is_deleted_in_the_field_that_has_the_cursor(editor):
    editor.paste("play kick")
    editor.keys("ctrl+f")
    editor.type("one two three")
    editor.keys("ctrl+BackSpace", "Home", "ctrl+Delete")
    editor.wait_for(lambda: editor.tcl(f"{editor.window}.find.entry get") == " two ")
    assert editor.text == "play kick"


def test_the_bracket_at_the_cursor_is_matched(editor):
    editor.type('f(a < [1], "<b [c]>')
    editor.wait_for(lambda: editor.of_text("tag ranges bracket") == "1.12 1.13 1.18 1.19")
    editor.type('")')
    editor.wait_for(lambda: editor.of_text("tag ranges bracket") == "1.1 1.2 1.20 1.21")


def test_words_names_and_named_values_are_completed(editor):
    editor.type("param brightness = 1\nvoice a play ba")
    editor.wait_for(lambda: offers(editor) == ["bass"])
    assert "TB-303" in editor.tcl(f"{editor.window}.code.text.offers.meaning cget -text")
    editor.type('\t "a1", cu')
    editor.wait_for(lambda: offers(editor) == ["cutoff:", "cut:"])
    editor.type("\tbri")
    editor.wait_for(lambda: offers(editor) == ["brightness"])
    editor.type("\t, ")
    editor.keys("ctrl+space")
    editor.wait_for(lambda: offers(editor)[:2] == ["cutoff:", "resonance:"])
    editor.keys("Down", "Return")
    editor.type("ra")
    editor.wait_for(lambda: "random" in offers(editor))
    editor.keys("Return")
    editor.wait_for(
        lambda: editor.text.endswith('play bass "a1", cutoff: brightness, resonance: ra\n  '))
    assert offers(editor) == []


def test_hints_are_shown_beside_their_lines_and_not_in_the_console(editor):
    def hints():
        return editor.tcl(
            f"join [lmap w [place slaves {editor.window}.code.text] {{$w cget -text}}] \\n")

    editor.paste('voice a play "kcik hat" end\nvoice b emit x random(-1.0, 1.0) wait 9 end\n')
    editor.wait_for(lambda: "did you mean 'kick'" in hints() and "uniform" in hints())
    editor.play()
    editor.paste('voice a play "kick hat" end\nvoice b emit x random(-1, 1) wait 9 end\n')
    editor.wait_for(lambda: hints() == "")
    assert all(line.startswith("print") for line in editor.console)
