import random
import re
import subprocess

import pytest

from support.data import data_file
from support.rig import Rig, perform, play, refusal
from support.sound import assert_well_played

UNSUPPORTED = {
    "pole3rotor.rle": "non-totalistic", "kleinbottle.rle": "Klein bottle",
    "lifehistoryexample.rle": "LifeHistory", "golly-torus.rle": "LifeHistory"
}


def cells_of_rle(text):
    """The cells that are not dead, from the pattern's own corner."""
    data = "".join(line for line in text.splitlines() if line[:1] not in "#x")
    cells, x, y = set(), 0, 0
    for count, tag in re.findall(r"(\d*)([^\d!])", data):
        count = int(count or 1)
        if tag not in "b.$":
            cells |= {(x + i, y, 1 if tag == "o" else ord(tag) - 64) for i in range(count)}
        x, y = (0, y + count) if tag == "$" else (x + count, y)
    return from_corner(cells)


def from_corner(cells):
    left, top = (min((cell[axis] for cell in cells), default=0) for axis in (0, 1))
    return {(x - left, y - top, state) for x, y, state in cells}


def golly(source, generations, generations_rule):
    result = source.with_name("golly.rle")
    subprocess.run([
        "bgolly", "-a", "Generations" if generations_rule else "QuickLife", "-q", "-q", "-m",
        str(generations), "-o", result, source
    ], check=True, capture_output=True)
    return cells_of_rle(result.read_text())


@pytest.mark.parametrize("edges", ["wrap", "dead"])
@pytest.mark.parametrize("rule", [
    "B3/S23", "B36/S23", "B3678/S34678", "B2/S", "B1357/S1357", "B13/S012V", "B2/S013V", "B2/S34H",
    "B245/S3H", "/2/3", "345/2/4", "B34/S12/C9", "34/2/4H", "12/13/5V"
])
def test_soups_agree_with_golly(rule, edges, tmp_path):
    dice = random.Random(rule + edges)
    width, height = dice.choice([(37, 21), (65, 67), (259, 35), (131, 129)])
    out = play(
        f"orrery/life2d {width} {height}", f"rule {rule}; edges {edges}; seed {width};"
        "randomize 0.4; step 2; write soup.rle; dump; step 60; dump", folder=tmp_path)
    split = max(i for i, event in enumerate(out.events) if event.source == 2)
    before, after = ([event.value
                      for event in part
                      if event.source == 1]
                     for part in (out.events[:split], out.events[split:]))
    assert before
    for cells, generations in ((before, 0), (after, 60)):
        assert from_corner(cells) == golly(tmp_path / "soup.rle", generations, rule.count("/") == 2)


def test_diehard_dies_at_130():
    out = play("orrery/life2d 64 64", "place diehard; step 129; bang; bang")
    assert out.tagged("population") == [2, 0, 0]
    assert out[2][8] == ("cycle", 1) and len(out.tagged("cycle")) == 1


@pytest.mark.parametrize("name, generations, population", [("r-pentomino", 1103, 116),
                                                           ("acorn", 5206, 633)])
def test_methuselahs(name, generations, population):
    out = play("orrery/life2d 4096 4096", f"edges dead; place {name}; step {generations}")
    assert out.tagged("population") == [population]


def test_the_grid_that_the_help_gives_for_the_acorn_holds_it():
    out = play("orrery/life2d 2500", "place acorn; step 5206; bounds")
    assert out.tagged("population") == [633] and out.tagged("bounds")[0][2:] == (2325, 2497)


@pytest.mark.parametrize("name, period", [("gosper-gun", 30), ("simkin-gun", 120)])
def test_a_gun_adds_a_glider_each_period(name, period):
    out = play("orrery/life2d 512 512", f"edges dead; place {name}; bang;" + f"step {period};" * 4)
    assert out.tagged("population") == [36, 41, 46, 51, 56]


@pytest.mark.parametrize("name, population, period", [("block", 4, 1), ("blinker", 3, 2),
                                                      ("toad", 6, 2), ("beacon", 8, 2),
                                                      ("pulsar", 48, 3), ("glider", 5, 80),
                                                      ("lwss", 9, 40)])
def test_the_classics_on_a_torus_of_20(name, population, period):
    out = play("orrery/life2d 20", f"place {name}; get; step {period - 1}; bang; step 200")
    assert out.tagged("population")[0] == population
    assert out.tagged("cycle") == [period] and out[2][10] == ("cycle", period)


def test_every_file_gives_its_size_and_population_or_is_refused_by_name():
    lines = [line.split("\t") for line in data_file("life/SOURCES.txt").read_text().splitlines()]
    files = {line[0]: line[2] for line in lines if len(line) > 2 and line[0] != "file"}
    assert len(files) == 41
    for name, expected in files.items():
        out = play("orrery/life2d", f"read -fit {data_file('life/' + name)}; bounds; get",
                   quiet=False)
        if name in UNSUPPORTED:
            assert UNSUPPORTED[name] in out.console[0] and "not supported" in out.console[0]
        else:
            assert out.console == []
            assert "{2:g}x{3:g} pop {4:g}".format(*out.tagged("bounds")[0],
                                                  *out.tagged("population")) == expected


@pytest.mark.parametrize("name",
                         ["finiteplane.rle", "golly-ice-nine.rle", "golly-persian-rugs.lif"])
def test_a_files_rule_and_grid_run_as_in_golly(name, tmp_path):
    (tmp_path / name).write_bytes(data_file(f"life/{name}").read_bytes())
    fit = "" if name.endswith(".lif") else "-fit"
    out = play("orrery/life2d 200", f"read {fit} {name}; step 70; dump", folder=tmp_path)
    assert from_corner(out[1]) == golly(tmp_path / name, 70, False)


def test_plaintext_is_read_by_golly_and_by_us(tmp_path):
    out = play("orrery/life2d", "place acorn; write a.cells; clear; read a.cells 1 2; dump",
               folder=tmp_path)
    assert from_corner(out[1]) == golly(tmp_path / "a.cells", 0, False) and out[1][0] == (2, 2, 1)


@pytest.mark.parametrize("text, error",
                         [("x = 99999999, y = 99999999\no!", "99999999 x 99999999 is too large"),
                          ("x = 3, y = 3\n4000000000o!", "line 2: a run is too long"),
                          ("30o!", "the pattern needs a grid of 30 x ")])
def test_a_refused_file_leaves_the_grid_playing(text, error, tmp_path):
    (tmp_path / "f.rle").write_text(text)
    out = play("orrery/life2d", "place blinker; bang; read f.rle; bang", folder=tmp_path,
               quiet=False)
    assert error in out.console[0]
    assert out.tagged("generation") == [0, 1] and out.tagged("population") == [3, 3]


def test_rows_columns_counts_and_scanning():
    out = play("orrery/life2d 3 5",
               "edges dead; place blinker; row 2; column 0; count 1 0 9 9;" + "scan;" * 5)
    assert out[0] == [(1, 1, 1)] + [(0, 0, 1, 0, 0)] * 4 + [(0, 0, 0, 0, 0), (0, 1, 1, 1, 0)]
    assert out.tagged("count") == [2] and out.tagged("column") == [0, 1, 2, 0, 1]
    assert (out.tagged("births"), out.tagged("deaths")) == ([0, 2], [0, 2])
    assert refusal("orrery/life2d 3 5", "row 5") == "life2d: row: 0 5 is outside the grid (3 x 5)"


def test_reset_rewinds_the_scan_and_changes_may_be_fed_back():
    assert play("orrery/life2d", "scan; scan; reset; bang; scan").tagged("column") == [0, 1, 0]
    rig = Rig()
    life = rig.mount("orrery/life2d 32")
    rig.stage.connect(life, rig.stage.chain("(set $1 $2 $3)", life)[0], 1)
    assert len(rig.play("changes 1; randomize 0.4")[1]) > 300


def test_the_changes_rebuild_the_grid_whatever_is_done():
    script = (
        "changes 1; randomize 0.3; step 7; toggle 1 1; rule /2/5; step 3;"
        " size 300 9; bang; size 20 70;"
        "epsilon 0.3; bang; rule Life; place glider; reset; step 2; get; dump")
    out = play("orrery/life2d 40", script)
    count = int(out.tagged("population")[-1])
    rebuilt = {(x, y): state for x, y, state in out[1][:-count]}
    assert {(*cell, state) for cell, state in rebuilt.items() if state} == set(out[1][-count:])


def test_the_sequencer_reseeds_itself_when_it_repeats():
    script = "@ID-clear bang; @ID-life place blinker; @ID-start 1"
    out = perform("life-sequencer", script, listen=["generation", "population"], seconds=20)
    assert out["generation"][:5] == [0, 1, 2, 0, 1] and out["population"][3] > 30
    assert_well_played(out.stereo, longest_rest=4)


def test_a_pattern_that_is_too_wide_is_refused_with_its_own_size(tmp_path):
    (tmp_path / "line.rle").write_text("x = 10, y = 1\n10o!")
    assert "a grid of 10 x 1," in refusal("orrery/life2d 4", "read line.rle", folder=tmp_path)
