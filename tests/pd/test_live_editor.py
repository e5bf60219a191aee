"""live~ in its real window, from an empty box to a patch that is opened again elsewhere."""
import shutil

from support.window import patch_with, session

TYPED = 'voice a\nplay note "[c#4] [e4 g4]" # up\nend\non go(n)\nemit x n\nend\n'
INDENTED = 'voice a\n  play note "[c#4] [e4 g4]" # up\nend\non go(n)\n  emit x n\nend\n'


def test_a_piece_is_typed_played_mended_and_kept(tmp_path):
    path = patch_with("orrery/live~").save(tmp_path / "set.pd")
    with session(path) as editor:
        editor.open()
        editor.type(TYPED)
        editor.wait_for(lambda: editor.text == INDENTED)
        editor.play("playing")
        editor.send("in 0", "in reset")
        editor.settle()
        editor.wait_for(lambda: editor.tagged("comment") == ["# up"])
        assert editor.hears("go 7", "at 0", "0") == ["x 7", "note 61 100", "note 61 0"]
        editor.send("in 1")
        editor.wait_for(lambda: editor.status == "playing")
        editor.type('voice b play "kick >" end')
        editor.keys("ctrl+Return")
        editor.wait_for(lambda: editor.tagged("mistake") == [">"])
        editor.saved(lambda: editor.keys("ctrl+s"))
    (tmp_path / "elsewhere").mkdir()
    with session(shutil.copy(path, tmp_path / "elsewhere" / "set.pd")) as editor:
        editor.open()
        assert editor.text.startswith(INDENTED) and "kick >" in editor.text
        assert editor.hears("at 8", "0") == ["note 64 100", "note 64 0"]
