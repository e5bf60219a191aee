"""The views, as the real GUI draws them and the mouse works them."""
import time

import pytest

from patchwork.headless import Patch
from support.rig import Rig, typed_over
from support.screen import screen
from support.window import session

INK = 0x204060
# A red mark at the canvas's origin shows where the window is.
START = """#N canvas 20 20 1000 700 12;
#X obj 0 0 cnv 15 15 15 empty empty empty 0 0 0 8 #ff0000 #000000 0;
#X obj 0 500 loadbang;
"""


def life_pair(index, x, side, setup):
    view, life, metro, message = range(index, index + 4)
    cords = [(view, 0, life, 0), (life, 1, view, 0), (life, 2, view, 1), (1, 0, metro, 0),
             (metro, 0, life, 0), (1, 0, message, 0), (message, 0, life, 0)]
    return (f"#X obj {x} 50 orrery/life2d.view {side};\n#X obj {x} 600 orrery/life2d {side};\n"
            f"#X obj {x} 560 metro 100;\n#X msg {x} 530 {setup};\n" +
            "".join("#X connect {} {} {} {};\n".format(*cord) for cord in cords))


def test_the_mouse_draws_on_a_running_grid_and_views_keep_apart(tmp_path):
    patch = tmp_path / "views.pd"
    # Under this rule nothing is born and nothing dies, so what is drawn stays.
    still = r"rule B/S012345678 \, set 1 1 1"
    patch.write_text(START + life_pair(2, 50, 16, still) + life_pair(6, 500, 64, still))
    with screen(patch) as display:
        left, top = display.find(0xff0000)

        def centre(view, x, y):
            origin, size = ((52, 24), (502, 6))[view]
            return left + origin + size * x + size // 2, top + 52 + size * y + size // 2

        def drawn(view):
            at, side = display.picture(), (16, 64)[view]
            return {(x, y)
                    for x in range(side)
                    for y in range(side)
                    if at(*centre(view, x, y)) == INK}

        display.wait_for(lambda: drawn(0) == drawn(1) == {(1, 1)})
        stroke = [(3, 3), (4, 3), (5, 4), (9, 12)]
        between = [(6, 5), (6, 6), (7, 7), (7, 8), (8, 9), (8, 10), (9, 11)]
        display.drag(*(centre(0, *cell) for cell in stroke))
        display.drag(centre(1, 40, 50), centre(1, 41, 50))
        display.drag(centre(1, 1, 1))
        display.wait_for(lambda: drawn(0) == {(1, 1), *stroke, *between} and drawn(1) == {(40, 50),
                                                                                          (41, 50)})
        assert display.log.read_text() == ""


def test_eca_view_draws_the_newest_row_at_the_bottom(tmp_path):
    patch = tmp_path / "rows.pd"
    patch.write_text(START + "#X obj 50 50 orrery/eca.view 4;\n"
                     r"#X msg 50 550 1 1 1 1 \, 1 0 0 0 \, 0 1 0 0 \, 0 0 1 1 \, 1 0 0 1;"
                     "\n"
                     "#X connect 1 0 3 0;\n#X connect 3 0 2 0;\n")
    with screen(patch) as display:
        left, top = display.find(0xff0000)

        def drawn():
            at = display.picture()
            return [
                "".join("01"[at(left + 98 + 96 * x, top + 98 + 96 * y) == INK]
                        for x in range(4))
                for y in range(4)
            ]

        display.wait_for(lambda: drawn() == ["1000", "0100", "0011", "1001"])
        assert display.log.read_text() == ""


def test_a_control_point_follows_the_mouse(tmp_path):
    patch = tmp_path / "spline.pd"
    patch.write_text(START +
                     "#X obj 50 50 orrery/splinecycle.view;\n#X obj 50 300 orrery/splinecycle~;\n"
                     r"#X msg 50 550 coeffs 0 0 0 0 0 \, get 0;"
                     "\n#X obj 50 350 print;\n" +
                     "".join(f"#X connect {cord};\n"
                             for cord in ("1 0 4 0", "4 0 3 0", "3 1 2 0", "2 0 3 0", "2 0 5 0")))
    with screen(patch) as display:
        left, top = display.find(0xff0000)
        x, y = left + 50 + 192, top + 50 + 100  # the middle one of five; 1 is 80 pixels up
        display.wait_for(lambda: display.picture()(x, y + 2) not in (0xffffff, INK))
        display.drag((x, y), (x, y - 20), (x, y - 40))
        display.wait_for(lambda: "print: set 0 2 0.5" in display.log.read_text())
        assert "error" not in display.log.read_text()


def counted(display, left, top, colour=INK):
    at = display.picture()
    return sum(
        at(left + x, top + y) == colour for x in range(50, 440, 2) for y in range(50, 440, 2))


# The object, another to type over it, the cords by hand, and a colour that shows the pattern.
@pytest.mark.parametrize(
    "view, first, second, cords, colour",
    [("life2d.view", "life2d", "life2d 16 16", ["3 1 2 0", "3 2 2 1", "2 0 3 0"], INK),
     ("rhythm.view", "euclid 8 7", "bjorklund 8 1", ["3 3 2 0"], INK),
     ("eca.view 8", "eca 30 3", "eca 30 15", ["3 0 2 0"], INK),
     ("splinecycle.view", "splinecycle~ 220 30", "splinecycle~ 220 6", ["3 1 2 0", "2 0 3 0"
                                                                        ], 0xff8020)])
@pytest.mark.parametrize("order", [1, -1])
def test_a_view_patched_by_hand_shows_the_pattern_and_follows_a_retyping(
        view, first, second, cords, colour, order, tmp_path):
    patch = tmp_path / "hand.pd"
    patch.write_text(START + f"#X obj 50 50 orrery/{view};\n#X obj 500 500 orrery/{first};\n"
                     "#X obj 500 450 r in;\n#X connect 4 0 3 0;\n")
    with session(patch) as pd:
        left, top = pd.desk.find(0xff0000)
        pd.send(*["in place glider"] * (first == "life2d"))
        blank = counted(pd.desk, left, top, colour)
        for cord in cords[::order]:
            pd.send(f"pd-hand.pd connect {cord}")
            time.sleep(0.06)
        pd.wait_for(lambda: counted(pd.desk, left, top, colour) > blank + 20)
        time.sleep(0.2)
        shown = counted(pd.desk, left, top, colour)
        # Undo makes the view anew, as retyping does.
        pd.send(*(f"pd-hand.pd {step}" for step in ("editmode 1", "mouse 30 60 1 0",
                                                    "motion 70 70 0", "mouseup 70 70 1", "cut")))
        pd.wait_for(lambda: counted(pd.desk, left, top, colour) == 0)
        pd.send("pd-hand.pd undo", "pd-hand.pd editmode 0")
        pd.wait_for(lambda: counted(pd.desk, left, top, colour) == shown)
        pd.send(*(f"pd-hand.pd {step}"
                  for step in ("editmode 1", *typed_over(f"orrery/{second}", 500, 500))))
        pd.wait_for(lambda: counted(pd.desk, left, top, colour) < shown / 2)
        assert pd.console == []


def test_only_the_view_is_told():
    rig, part = Rig(), Patch()
    _, life = part.chain("r in", "orrery/life2d 4")
    view = part.add("orrery/life2d.view 4")
    part.connect(life, view, 1)
    part.connect(life, part.add("print others"), 1)
    rig.stage.nest("part", part)
    assert rig.play("@in set 1 1 1; wait 200").console == []


@pytest.mark.parametrize("flag", ["", "-k "])
def test_drawing_on_a_kept_grid_marks_the_patch(flag, tmp_path):
    patch = tmp_path / "kept.pd"
    patch.write_text(START + life_pair(2, 50, 16, r"rule B/S012345678 \, set 1 1 1").replace(
        "orrery/life2d 16", f"orrery/life2d {flag}16"))
    with session(patch) as pd:
        left, top = pd.desk.find(0xff0000)
        pd.wait_for(lambda: counted(pd.desk, left, top) > 50)
        assert not pd.is_dirty()
        pd.desk.drag((left + 160, top + 160))
        pd.wait_for(lambda: counted(pd.desk, left, top) > 200)
        assert pd.is_dirty() == bool(flag)
        pd.send("pd-kept.pd dirty 0")


@pytest.mark.parametrize("depth", [0, 1, 2])
def test_a_view_is_found_out_of_one_subpatch_and_into_another(depth):
    """The sign is that life2d then sends its changes unasked."""
    source, shown = Patch(), Patch()
    _, life = source.chain("r in", "orrery/life2d 4")
    source.add("outlet")
    source.connect(life, source.add("outlet"), 1)
    source.connect(life, source.add("s changed"), 1)
    shown.chain("inlet", "orrery/life2d.view 4")
    for _ in range(depth):
        outer = Patch()
        outer.connect(outer.add("inlet"), outer.nest("inner", shown))
        shown = outer
    rig = Rig()
    rig.stage.connect(rig.stage.nest("source", source), rig.stage.nest("shown", shown), 1)
    rig.tap("changed", rig.stage.add("r changed"))
    assert rig.play("wait 100; @in set 1 2 1")["changed"] == [(1, 2, 1)]


def test_cords_in_a_circle_do_not_hang_the_search_for_views():
    rig, through = Rig(), Patch()
    through.chain("inlet", "outlet")
    circle = rig.stage.nest("circle", through)
    rig.stage.connect(rig.stage.add("orrery/eca"), circle)
    rig.stage.connect(circle, circle)
    assert rig.play("wait 200").console == []
