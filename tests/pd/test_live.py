"""live~ in Pd: its clocks, its messages, MIDI, and the snippets of the manual."""
import re

import numpy as np
import pytest

from patchwork.places import ROOT
from support.realtime import allocations_in
from support.rig import Rig, refusal

INFO = 2
PIECE = """
param tempo = 120
voice drums  play "kick ~ snare [hat hat]" end
voice low    play bass "a1 ~ <c2 e2>*2 ~", cutoff: lfo(64, 300, 1200) end
voice tune   play pluck a3 + degree(minor, "0 2 4" + "<0 -2>"), room: 0.3 end
"""
TUPLETS = "".join(f'voice v{n} play t{n} "1*{n}", over: 4 end\n' for n in (3, 5, 7))
TUPLETS += 'voice ratchet play t32 "1*32", over: 4 end\n'


def live(folder, text, script, beside=(), clock=None, box="orrery/live~", **options):
    """`clock` is a chain into the box, whose first link takes the messages to `@clock`."""
    (folder / "piece.txt").write_text(text)
    rig = Rig(options.pop("seconds", 0))
    subject = rig.mount(f"{box} -file piece.txt")
    if clock:
        rig.stage.chain("r clock", *clock.split(" > "), subject)
    for chain in beside:
        rig.tap(chain.split()[0], rig.stage.chain(*chain.split(" > "))[-1])
    return rig.play(script, folder=folder, **options)


def heard(out, outlet=INFO):
    return [(round(time, 1), " ".join(f"{word:g}" if isinstance(word, float) else word
                                      for word in (value if isinstance(value, tuple) else [value])))
            for time, value in out.timed(outlet)]


def times_of(out, tag):
    return [time for time, value in out.timed(INFO) if value[0] == tag]


def test_the_first_bar_of_a_piece(tmp_path):
    out = live(tmp_path, PIECE, "1; wait 1999")
    assert [each for each in heard(out) if not each[1].endswith(" 0")] == [
        (0, "kick"), (0, "bass 33 100"), (0, "pluck 57 100"), (666.7, "pluck 60 100"),
        (1000, "snare"), (1000, "bass 36 100"), (1250, "bass 40 100"), (1333.3, "pluck 64 100"),
        (1500, "hat"), (1750, "hat")]


def expected_times(count, swing, tempos):
    """Swing stretches each tick evenly. `tempos` has (from when, bpm)."""
    ticks = np.arange(4 * count) * 4 / count
    steps = np.arange(18)
    places = np.interp(ticks, steps, steps + steps % 2 * (2 * swing - 1))
    moments = [when for when, _ in tempos] + [1e6]
    passed = np.cumsum([0] + [(end - when) * bpm / 15000
                              for (when, bpm), end in zip(tempos, moments[1:])])
    return np.interp(places, passed, moments)


@pytest.mark.parametrize("swing", [0.5, 0.625])
@pytest.mark.parametrize("tempos", [[(0, 120)], [(0, 120), (310, 97), (1003, 180), (1010, 141)]])
@pytest.mark.parametrize("leader", ["own", "conductor"])
def test_tuplets_are_exact_through_swing_and_changes_of_tempo(leader, tempos, swing, tmp_path):
    to, setting = ("", "set ") if leader == "own" else ("@clock ", "")
    script = f"{to}{setting}swing {swing}; {to}1;" + "".join(
        f"wait {when - before}; {to}{setting}tempo {bpm};"
        for (before, _), (when, bpm) in zip(tempos, tempos[1:]))
    out = live(tmp_path, "param tempo = 120, swing = 0.5\n" + TUPLETS, script + "wait 2500",
               clock="orrery/conductor")
    for count in (3, 5, 7, 32):
        expected = expected_times(count, swing, tempos)
        assert times_of(out, f"t{count}")[:len(expected)] == pytest.approx(expected, abs=0.01)


def test_under_a_plain_count_the_last_interval_is_used_and_a_stop_ends_the_notes(tmp_path):
    script = "".join(f"at {step}; wait 200;" for step in range(4)) + "wait 3000"
    out = live(tmp_path, 'voice a play x "1*32" end voice b play pad "60" end', script)
    assert times_of(out, "x")[2:] == pytest.approx([200, 300, 400, 500, 600, 700])
    assert out.tagged("pad") == [(60, 100), (60, 0)]


def test_every_other_step_of_a_conductor_is_a_slower_clock(tmp_path):
    halved = "orrery/conductor > route at > expr if($f1%2\\, -1\\, $f1/2) > + 1 > int > select 0"
    rig = Rig()
    (tmp_path / "piece.txt").write_text('voice a play x "1*32" end')
    subject = rig.mount("orrery/live~ -file piece.txt")
    *_, odd = rig.stage.chain("r clock", *halved.split(" > "))
    rest = rig.stage.chain("- 1", "(at $1)", subject)
    rig.stage.connect(odd, rest[0], 1)
    out = rig.play("@clock 1; wait 990", folder=tmp_path)
    assert times_of(out, "x")[2:] == pytest.approx([250, 375, 500, 625, 750, 875])


def test_a_conductors_loop_and_stop_end_the_notes_and_keep_the_phase(tmp_path):
    out = live(tmp_path, 'voice a play pad "60 62 64" end',
               "@clock loop 1 2; @clock 1; wait 1300; @clock 0; wait 900", clock="orrery/conductor")
    assert heard(out) == [(0, "pad 60 100"), (666.7, "pad 60 0"), (666.7, "pad 62 100"),
                          (1000, "pad 62 0"), (1166.7, "pad 62 100"), (1300, "pad 62 0")]


def test_an_edit_waits_for_sync_and_a_mistake_changes_nothing(tmp_path):
    out = live(tmp_path, 'voice a play "x*2" end',
               'sync 16; 1; wait 100; program voice a play "y*2" end; program play "[y"; wait 3000',
               quiet=False)
    assert heard(out) == [(0, "x"), (1000, "x"), (2000, "y"), (3000, "y")]
    assert len(out.console) == 1 and "has no ']'" in out.console[0]


def test_a_held_edit_takes_over_when_a_short_loop_comes_round(tmp_path):
    out = live(tmp_path, 'voice a play "x*4" end',
               "sync 16; @clock loop 1 2; @clock 1; wait 600;"
               'program voice a play "y*4" end; wait 800', clock="orrery/conductor")
    assert heard(out) == [(0, "x"), (500, "x"), (1000, "y")]


def test_mute_solo_stop_and_reset(tmp_path):
    out = live(tmp_path, 'voice a play pad "1 2 3 4" end voice b play x "1 2 3 4" end',
               "1; wait 100; mute a 1; wait 500; mute a 0; solo a 1; wait 500; stop; solo a 0;"
               "wait 100; reset; wait 100; 0; wait 900")
    assert heard(out) == [(0, "pad 1 100"), (0, "x 1"), (100, "pad 1 0"), (500, "x 2"),
                          (1000, "pad 3 100"), (1100, "pad 3 0"), (1250, "pad 1 100"),
                          (1250, "x 1"), (1300, "pad 1 0")]
    assert "there is no voice 'drum' (did you mean 'drums'?)" in refusal(
        "orrery/live~", "program voice drums wait 1 end; mute drum 1")


@pytest.mark.parametrize("box, outlet", [("orrery/live~", INFO), ("orrery/fsmd~", 1)])
def test_a_triad_and_midi_reach_their_handlers_at_once(box, outlet, tmp_path):
    text = """on chord(a, b, c) emit x a emit x b emit x c end
              on notein(p, v, channel) emit key p, v, channel end
              on ctlin(value, number, channel) emit knob value, number, channel end
              on bendin(value) emit bend value end"""
    out = live(tmp_path, text, "wait 5; chord c4 64 67; @#notein 60 90 2; @#ctlin 7 99 3;"
               "@#bendin 8192 1", box=box)
    assert heard(out, outlet) == [(5, each) for each in [
        "x 60", "x 64", "x 67", "key 60 90 2", "knob 99 7 3", "bend 8192"]]


def test_a_second_stop_ends_an_echo_that_the_first_leaves(tmp_path):
    text = "on go() repeat 8 do emit x() wait 1 end end"
    assert len(times_of(live(tmp_path, text, "go; wait 10; stop; wait 2000"), "x")) == 8
    assert times_of(live(tmp_path, text, "go; stop; wait 200; stop; wait 2000"), "x") == [0, 125]


def test_the_sustain_pedal_holds_a_keys_note_on_its_own_channel(tmp_path):
    out = live(tmp_path, "on notein(p) emit note p + 12 end",
               "@#ctlin 64 127 1; @#notein 60 90 1; @#notein 50 90 2; wait 10;"
               "@#notein 60 0 1; @#notein 50 0 2; wait 10; @#ctlin 64 0 1")
    assert heard(out) == [(0, "note 72 100"), (0, "note 62 100"), (10, "note 62 0"),
                          (20, "note 72 0")]


@pytest.mark.parametrize("box", ["orrery/live~", "orrery/fsmd~"])
def test_set_is_held_to_a_parameters_range(box, tmp_path):
    out = live(tmp_path, "param p = 3 from 1 to 8 wait 1", "set p 99; get p; set p -4; get p",
               box=box)
    assert out.tagged("value") == [("p", 8), ("p", 1)]


def test_eca_evolves_an_array_of_the_patch(tmp_path):
    (tmp_path / "piece.txt").write_text(
        "table row on go() eca(row, 90) emit x row[0], row[1], row[2], row[3], row[4] end")
    rig = Rig()
    rig.stage.add("table row 5")
    rig.mount("orrery/live~ -file piece.txt")
    assert rig.play("@row 0 0 0 1 0 0; go; go", folder=tmp_path).tagged("x") == [
        (0, 1, 0, 1, 0), (1, 0, 0, 0, 1)]


@pytest.mark.parametrize("script", ["set tempo 90; 1", "@clock tempo 90; @clock 1"])
def test_span_and_ms_follow_the_tempo(script, tmp_path):
    out = live(tmp_path, 'param tempo = 120 voice a play x "1 2 3", span, ms(3) end',
               f"{script}; wait 10", clock="orrery/conductor")
    assert out.tagged("x") == [pytest.approx((1, 4 * 60000 / 90 / 3, 500), abs=0.01)]


def test_other_tags_are_ignored_by_live_and_refused_by_fsmd(tmp_path):
    assert live(tmp_path, "on go() end", "gone 1; tempo x").events == []
    assert "no such message" in refusal("orrery/fsmd~", "program on go() end; gone 1")


@pytest.mark.parametrize("box, outlet, start", [("orrery/live~", INFO, "1"),
                                                ("orrery/fsmd~", 1, "bang")])
def test_deleting_the_box_ends_its_notes(box, outlet, start):
    rig = Rig()
    rig.tap("notes", rig.stage.add("r notes"))
    rig.stage.add("namecanvas stage")
    build = [f"obj 0 0 {box}", "obj 0 0 r box", "obj 0 0 s notes",
             "connect 1 0 0 0", f"connect 0 {outlet} 2 0"]
    script = ["@stage obj 0 0 pd inner", *(f"@pd-inner {each}" for each in build),
              '@box program play note "60"', f"@box {start}", "wait 10", "@pd-inner clear"]
    assert rig.play(script).tagged("note")[-1] == (60, 0)


def test_a_signal_inlet_is_read():
    rig = Rig(0.2)
    subject = rig.mount("orrery/live~ -in 2")
    rig.stage.connect(rig.stage.add("sig~ 0.25"), subject, 0, 2)
    assert rig.play("program on ask() emit x in2 end; wait 50; ask").tagged("x") == [0.25]


def test_ticks_jumps_and_handlers_allocate_nothing(tmp_path):
    (tmp_path / "piece.txt").write_text(PIECE + "on notein(p) emit noteout p wait 1 end")
    box = "orrery/live~ -file piece.txt"
    playing = "at 0, at 1, at 2, at 28811, at 28812, at 5, stop, mute low 1, notein 60, at 6"
    assert allocations_in(box, playing, folder=tmp_path) == 0
    assert allocations_in(box, "program halt", folder=tmp_path) > 0


DOCS = "\n".join((ROOT / "docs" / name).read_text(encoding="utf-8")
                 for name in ("language.md", "live.md", "idioms.md"))
SNIPPETS = re.findall(r"```\n([^`]*)```\n\n(?:After `([^`]*)`, i|I)n `live~` it sends `(.*?)`",
                      DOCS, re.S)


@pytest.mark.parametrize("text, script, sent", SNIPPETS, ids=range(len(SNIPPETS)))
def test_the_manuals_snippets_send_what_it_says(text, script, sent, tmp_path):
    """The manual leaves out the ends of notes and the usual velocity, and counts in ticks."""
    script = re.sub(r"\b(notein|ctlin)", r"@#\1", script).replace(",", ";")
    out = live(tmp_path, text, f"{script}; 1; wait 40000")
    moments = {}
    for time, message in heard(out):
        if not re.fullmatch(r"(note|noteout|bass|pluck|keys|pad|lead) \S+ 0", message):
            moments.setdefault(f"{round(time / 125, 1):g}", []).append(message.removesuffix(" 100"))
    written = " | ".join(f"{tick}: {', '.join(each)}" for tick, each in moments.items())
    assert (written + " |").startswith(" ".join(sent.split()) + " |")


def test_the_manual_has_its_snippets():
    assert len(SNIPPETS) >= 20
