"""fsmd~'s exported patches, run with no external on the path, and its diagrams."""
import html
import math
import random
import re
import subprocess

import pytest

from patchwork import pdfile
from support import geometry
from support.euclid_machine import EUCLID, trace
from support.music_programs import Performance
from support.programs import TABLE_SIZE, RandomProgram
from support.rig import play, refusal


def exported(tmp_path, text, registers, script, setup="", **options):
    """The exported patch's messages, in the form of fsmd~'s info outlet."""
    (tmp_path / "program.txt").write_text(text)
    play(f"orrery/fsmd~ {registers}", f"read program.txt; {setup}; export made.pd", folder=tmp_path)
    patch = pdfile.read(tmp_path / "made.pd")
    assert [fault for canvas in patch.walk() for fault in geometry.collisions(canvas)] == []
    for canvas in patch.walk():
        width, height = geometry.extent(canvas)
        assert canvas.width >= min(width, 1200) and canvas.height >= min(height, 660), canvas.name
    count = len(registers.split())
    out = play("made", script, folder=tmp_path, vanilla=True,
               ports=(1, "m" * (1 + count + ("emit" in text))), **options)
    messages, values = [], []
    for outlet, value in out.order:
        if outlet > count:
            messages.append(value)
        else:
            values.insert(0, value)
        if outlet == 0:
            messages.append(("tick", *values))
            values = []
    return messages


def test_euclid_with_its_parameters_and_loop(tmp_path):
    ticks = [("tick", *tick) for tick in trace(265, 61)]
    assert exported(tmp_path, EUCLID, "x y", "bang;" * 60 + "reset; bang") == ticks + ticks[:1]
    ticks = [("tick", *tick) for tick in trace(12, 8)]
    assert exported(tmp_path, EUCLID, "x y", "bang;" * 18,
                    "set x0 12; set y0 8; loop 1") == 2 * ticks


@pytest.mark.parametrize("seed", range(40))
def test_random_programs(seed, tmp_path):
    program = RandomProgram(seed)
    assert exported(tmp_path, program.text, "a b c", "bang;" * 60,
                    beside=[f"table t {TABLE_SIZE}"]) == program.trace(60)


def test_the_functions_of_real_numbers(tmp_path):
    meanings = {
        name + "(x)": getattr(math, name)(1.25)
        for name in "sqrt exp log log2 sin cos tan atan tanh".split()
    }
    meanings |= {
        "pow(x, x)": 1.25**1.25, "mtof(x + 67.75)": 440, "ftom(x * 704)": 81, "log(-x)": 0,
        "sqrt(-x)": 0, "x / (x - x)": 0, "ftom(-x)": 0,
        "atan2(x, 2)": math.atan2(1.25, 2), "atan2(x, -x)": 0.75 * math.pi, "pow(x, 3)": 1.25**3
    }
    text = "reg x = 1.25 state s " + " ".join(f"emit v {each}" for each in meanings)
    for messages in (exported(tmp_path, text, "", "bang"),
                     play("orrery/fsmd~", "read program.txt; bang", folder=tmp_path)[1]):
        assert [value for _, value in messages[:-1]] == pytest.approx([*meanings.values()],
                                                                      rel=1e-5)


def test_an_arrays_name_stays_a_name(tmp_path):
    name = r"a\ b\;\,c"
    assert exported(tmp_path, "table t reg x = size(t)", "x", "bang", f"table t {name}",
                    beside=[f"array define {name} 9"]) == [("tick", 0, 9)]


@pytest.mark.parametrize("construct", ["random(3)", "in1"])
def test_what_vanilla_lacks_is_refused_by_name(construct, tmp_path):
    error = refusal("orrery/fsmd~ -in 1", f"program reg x x = {construct}; export made.pd",
                    folder=tmp_path)
    assert f"'{construct.split('(')[0]}' has no vanilla form" in error
    assert not (tmp_path / "made.pd").exists()


def drawn_by_graphviz(box, text, form, folder):
    (folder / "program.txt").write_text(text)
    play(f"orrery/{box}", "read program.txt; graph made.dot", folder=folder)
    return subprocess.run(["dot", f"-T{form}", folder / "made.dot"], check=True, text=True,
                          capture_output=True).stdout


@pytest.mark.parametrize("box", ["fsmd~", "live~"])
def test_a_pattern_stays_text_in_the_diagram(box, tmp_path):
    text = 'voice v if "1 0" then play note "c4 [e4, g4]" else wait 1 end end'
    picture = html.unescape(drawn_by_graphviz(box, text, "svg", tmp_path))
    assert '"c4 [e4, g4]"' in picture and '"1 0"' in picture


def test_graphviz_reads_the_bubble_diagram(tmp_path):
    plain = drawn_by_graphviz("fsmd~", EUCLID, "plain", tmp_path)
    assert sorted(re.findall(r"^edge s(\d) s(\d)", plain,
                             re.M)) == [tuple(pair) for pair in "01 12 15 23 24 31 41".split()]
    assert r"S3\ny = y - x" in plain and "x != y" in plain


@pytest.mark.parametrize("seed", range(40))
def test_random_programs_with_tables_loops_and_multiplexers(seed, tmp_path):
    text = Performance(random.Random(seed), timed=False, chance=False, function_count=0).text
    text += " emit last wrap(now, 2, 5), samplerate"
    script, world = "bang;" * 80 + "reset; @world const 0; bang; bang", ["table world 5"]
    theirs = exported(tmp_path, text, "a b c", script, beside=world)
    ours = play("orrery/fsmd~ a b c", "read program.txt;" + script, folder=tmp_path, beside=world)
    assert theirs == [message for message in ours[4] if message != "halt"]


@pytest.mark.parametrize("word, program", [
    ("wait", "wait 1"), ("voice", "voice a wait 1 end"), ("function", "function f() end f()"),
    ("choose", "emit n choose([1 2])"), ("chance", "emit n chance(0.5)")])
def test_the_newer_forms_that_vanilla_lacks_are_refused_by_name(word, program, tmp_path):
    error = refusal("orrery/fsmd~", f"program {program}; export made.pd", folder=tmp_path)
    assert f"'{word}' has no vanilla form" in error
