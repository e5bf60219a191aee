"""live~'s notes, effects and mix, through edits and mistakes."""
import re

import numpy as np
import pytest

from patchwork.places import LIBRARY, ROOT
from support.data import LENT_SOUNDS
from support.live import FULL, body, sounded
from support.realtime import allocations_in, watched
from support.sound import (RATE, between, decibels, largest_step, levels, midi, rms, strongest,
                           write_wav)

TONE = "instrument tone(pitch, level = 0.2) out level * sine(mtof(pitch)) end\n"
DRUMS = "kick snare clap hat openhat tom rim cymbal bell".split()
PITCHED = "bass pluck keys pad lead marimba".split()
PIECES = sorted((LIBRARY / "examples" / "pieces").glob("*.txt"))


def peak(sound, start, end):
    return abs(between(sound, start, end)).max()


@pytest.mark.parametrize("name", DRUMS + PITCHED)
def test_a_standard_sound_has_its_level_and_its_pitch_and_ends(name):
    sound = sounded("halt", f"{name} 57 100 600" if name in PITCHED else name, 4).signal(0)
    assert -24 < decibels(abs(sound).max()) < -5 and peak(sound, 3.5, 4) < 1e-5
    if name in PITCHED:
        assert midi(strongest(between(sound, 0.05, 0.6), high=300)) == pytest.approx(57, abs=0.2)


def test_short_names_are_the_same_sounds_and_a_programs_own_win():
    short, full = (sounded("halt", script).stereo
                   for script in ("bd; sd; cp; hh; wait 99; oh; note 60",
                                  "kick; snare; clap; hat; wait 99; openhat; keys 60"))
    assert (short == full).all()
    own = sounded("param decay = 1 instrument kick() out 0.1 * sine(700) end", "bd").signal(0)
    assert strongest(own) == pytest.approx(700, abs=0.1)


@pytest.mark.parametrize("rate, block", [(44100, 1), (44100, 64), (22050, 4096), (48000, 16),
                                         (96000, 256), (192000, 64)])
def test_notes_start_on_their_samples(rate, block):
    text = 'instrument click() out 0.5 * (age == 0) end voice v play click "100*7" end'
    sound = sounded(text, "wait 400; 1", 3, rate=rate, block=(block, 1, 1)).signal(0)
    starts = np.flatnonzero(sound > 0.1)
    assert len(starts) >= 9
    assert starts - starts[0] == pytest.approx(np.arange(len(starts)) * rate * 2 / 7, abs=1.01)
    if block <= 64 and rate == RATE:
        assert starts[0] == 0.4 * rate


def test_the_size_of_the_block_does_not_change_the_sound():
    piece = (LIBRARY / "examples" / "pieces" / "euclid-bells.txt").read_text()
    small, usual = (sounded(piece, seconds=2, block=(size, 1, 1)).stereo for size in (1, 64))
    assert rms(usual) > 0.02 and abs(small - usual).max() < 1e-3


@pytest.mark.parametrize("values, left, right", [
    ("", 1, 1), ("50", 0.5, 0.5), ("velocity: 127", 1.27, 1.27), ("gain: 2", 2, 2),
    ("pan: -1", 2**0.5, 0), ("pan: 0.5", 2**0.5 * np.sin(np.pi / 8), 2**0.5 * np.cos(np.pi / 8)),
    ("dry: 0.25", 0.25, 0.25), ("level: 0.1", 0.5, 0.5), ("dry: 0, half: 1", 0.5, 0.5),
    ("half: 2, pan: 1", 1, 1 + 2**0.5), ("dry: 0, swap: 1, pan: 1", 2**0.5, 0)])
def test_a_notes_values_set_its_level_on_each_side(values, left, right):
    text = (TONE + "effect half(x) out x / 2 end effect swap(left, right) out right, left end\n"
            f"voice v emit tone a5{', ' * bool(values)}{values} wait 99 end")
    assert [peak(side, 0.5, 1) * FULL / 0.2 for side in sounded(text).stereo] == pytest.approx(
        [left, right], abs=0.003)


def test_a_note_ends_with_its_length_its_event_or_its_cut_group():
    assert levels(sounded(TONE, "tone 81 100 300").signal(0), 0.01)[[29, 31]] == pytest.approx(
        [0.08, 0], abs=0.003)
    sound = sounded(TONE + 'voice v play tone "a5 0 ~ a5", over: 8 end').signal(0)
    assert [peak(sound, at + 0.02, at + 0.25) > 0.01 for at in (0, 0.25, 0.5, 0.75)] == [1, 0, 0, 1]
    sound = sounded(TONE, "tone 81 cut 1; tone 60 level 0.01 cut 2; wait 200; tone 90 gain 0 cut 1")
    assert peak(sound.signal(0), 0.21, 1) * FULL == pytest.approx(0.01, abs=0.001)
    assert peak(sounded("halt", "openhat; wait 50; hat").signal(0), 0.2, 1) < 1e-4


def test_a_glide_moves_the_note_without_starting_it_again():
    sound = sounded("instrument it(pitch) out 0.2 * sine(mtof(pitch)) * decay(6000) end\n"
                    'voice v play it "a3 a4", glide: 400 end', seconds=2).signal(0)
    assert [midi(strongest(between(sound, at - 0.03, at + 0.03))) for at in (0.5, 1.2, 1.7)
            ] == pytest.approx([57, 63, 69], abs=0.15)
    assert (np.diff(levels(sound, 0.1)) < 0).all() and largest_step(sound) < 1e-3


def test_a_sound_reads_parameters_tables_arrays_inputs_and_now():
    text = ("param hz = 300 table own = [0 500] table drawn\n"
            "instrument it(kind) out 0.2 * [sine(hz), sine(own[1]), sine(drawn[0]), in1, "
            "sine(100 * floor(now / 4))][kind] end")
    out = sounded(text.replace("(kind)", "(kind = 0)"),
                  "1; set hz 400; @drawn 0 600;" + "".join(
                      f"it 100 400 kind {kind}; wait 500;" for kind in range(5)),
                  2.5, feed="osc~ 700", beside=["table drawn 4"])
    assert [strongest(between(out.signal(0), kind / 2 + 0.05, kind / 2 + 0.35))
            for kind in range(5)] == pytest.approx([400, 500, 600, 700, 400], abs=0.5)


def test_a_register_in_a_function_belongs_to_each_place_that_calls_it():
    text = """function ramp(hz) reg phase  phase += hz / samplerate  return phase end
              instrument it() for i = 1 to 2 do out 0.1 * i * sin(2 * pi * ramp(500 * i)) end end"""
    heights = abs(np.fft.rfft(sounded(text, "it").signal(0)))[[500, 1000, 1500]] * 2 / RATE * FULL
    assert heights == pytest.approx([0.1, 0.2, 0], abs=0.002)


def test_an_effect_is_set_by_emit_and_tells_the_voices_what_it_hears():
    text = """reg heard
              effect drone(hz = 200) out 0.1 * sine(hz) end
              effect master(left, right) heard = zcr(left, 250)  out 2 * left, 0 end
              voice v wait 4  emit hears heard  emit drone hz: 1000 end"""
    out = sounded(text, seconds=1.2)
    assert out.tagged("hears") == pytest.approx([200, 1000], abs=3)
    assert peak(out.signal(0), 0.7, 1) == pytest.approx(0.1 * 2**0.5, abs=0.002)
    assert not out.signal(1).any()


def test_notes_finish_as_they_began_and_an_unchanged_effect_keeps_its_tail():
    late = "effect late(x) out delay(x, 600) end\n"
    sound = sounded(TONE + late, "tone 69 100 400 late 1; wait 100; read 1.txt; wait 1100; tone 69",
                    1.6, edits=[late + TONE.replace("(mtof", "(2 * mtof")]).signal(0)
    assert [strongest(between(sound, at, at + 0.25)) for at in (0.12, 0.7, 1.3)] == pytest.approx(
        [440, 440, 880], abs=0.5)


@pytest.mark.parametrize("heir", ["halt", "instrument tone() out 0 end"])
def test_a_held_note_ends_when_no_message_could_end_it_any_more(heir):
    sound = sounded(TONE, "tone 69; wait 300; read 1.txt", edits=[heir]).signal(0)
    assert peak(sound, 0.2, 0.3) > 0.1 and peak(sound, 0.7, 1) < 1e-4


def test_a_notes_initial_values_are_those_of_the_moment_that_it_was_played():
    sound = sounded("reg hz instrument it() reg own = hz  out 0.2 * sine(own) end\n"
                    "on key(its) hz = its  emit it() end", "key 300; key 700; set hz 900").signal(0)
    heights = abs(np.fft.rfft(sound))[[300, 700, 900]] * 2 / RATE * FULL
    assert heights == pytest.approx([0.2, 0.2, 0], abs=0.003)


def test_a_changed_effect_is_crossfaded_and_a_second_stop_silences_it():
    drone = "effect drone out 0.3 * sine({}, 0.25) end"
    sound = sounded(drone.format(100), "wait 302; read 1.txt; wait 400; stop; wait 101; stop",
                    1.5, edits=[drone.format(150)]).signal(0)
    assert largest_step(sound[100:]) < 1e-3 and peak(sound, 1.3, 1.5) < 1e-4
    assert strongest(between(sound, 0.4, 0.8)) == pytest.approx(150, abs=0.5)


@pytest.mark.parametrize("text", [
    "effect e out 1 end", "effect e out 900 * saw(30), -500 end", "effect e out 40 * in1 end",
    "effect master(left, right) out 30 * pulse(70, 0.1) end",
    "effect e reg y  y = 0.01 + 1.1 * delay(y, 1)  out y end",
    'voice v play kick "127*16", gain: 1e9, echo: 50, room: 1e300 end',
    "instrument it() reg y = 1  y *= y + 1  out y end voice v emit it() wait 1 end",
    "instrument it() out log(-age) + sqrt(-age) + 1 / (age - age) + tan(age) end\n"
    "voice v emit it() wait 1 end"])
def test_no_program_passes_full_scale_or_leaves_dc(text):
    out = sounded(text, seconds=4, feed="osc~ 50 > +~ 1", quiet=False)
    assert len(out.console) <= 1 and all("blew up" in line for line in out.console)
    assert abs(out.stereo).max() <= 0.981 and abs(between(out.stereo, 2,
                                                          4).mean(axis=1)).max() < 0.01


def test_the_limiter_does_nothing_below_its_knee():
    sound = sounded("effect e out 0.7 * sine(1000), 0 end", seconds=2).signal(0)[RATE:]
    heights = abs(np.fft.rfft(sound)) * 2 / RATE
    assert heights[1000] == pytest.approx(0.7, abs=1e-3) and np.delete(heights, 1000).max() < 1e-5


def test_a_note_that_blows_up_is_silenced_with_one_error_and_the_rest_play_on():
    out = sounded(TONE + "instrument wild()\n reg y = 1e-9\n y *= 1.1\n out y\nend",
                  "tone 69; wild; wait 100; wild; wild", quiet=False)
    assert len(out.console) == 1 and "line 2: 'wild' blew up" in out.console[0]
    assert peak(out.signal(0), 0.8, 1) * FULL == pytest.approx(0.2, abs=0.003)


def test_beyond_the_budget_the_oldest_notes_go_with_one_error():
    text = (
        "instrument it(pitch) for i = 1 to 150 do out sine(100 * pitch + i / 1e6) / 2e4 end end")
    out = sounded(text, "".join(f"it {n}; wait 10;" for n in range(1, 101)), 2.1, quiet=False)
    heights = abs(np.fft.rfft(out.signal(0)[-RATE:]))[100:10001:100]
    sounding = np.flatnonzero(heights > heights.max() / 2)
    assert len(out.console) == 1 and "too much work" in out.console[0]
    assert 16 <= len(sounding) < 100 and list(sounding) == list(range(100 - len(sounding), 100))


@pytest.mark.parametrize("text, words", [
    ('voice v play bass "a1", cutof: 1 end', "'cutoff'"),
    ("voice v emit echo tme: 1 wait 1 end", "'time'"),
    ("effect d(hz) out sine(hz) end voice v emit d hz: 9 wait 1 end", "the effect's input"),
    ("voice v emit x sine(1) wait 1 end", "instrument"),
    ("instrument it() wait 1 end", "wait"), ("instrument it() emit kick() end", "emit"),
    ("reg r instrument it() r = 1 end", "cannot change the program's 'r'"),
    ("table t[2] instrument it() t[0] = 1 end", "table"),
    ("instrument it(n) for i = 1 to n do out 1 end end", "numbers alone"),
    ("instrument it(n) out delay(1, 1, n) end", "numbers alone"),
    ("instrument it() while true do out 1 end end", "too "),
    ("function f(x) reg y return f(x) end instrument it() out f(1) end", "calls itself"),
    ("effect e(x) out delay(x, 1, 1e9) end", "too long"),
    ("effect e for i = 1 to 900 do out atan(sine(i)) end end", "too heavy"),
    ('sample a "nowhere.wav"', "cannot find"), ('samples "nowhere"', "cannot find the folder")])
def test_a_mistake_is_named_and_the_old_sound_plays_on(text, words):
    out = sounded(TONE, "tone 69; wait 100; read 1.txt", edits=[text], quiet=False)
    assert len(out.console) == 1 and "line 1" in out.console[0] and words in out.console[0]
    assert peak(out.signal(0), 0.5, 1) > 0.1


@pytest.mark.parametrize("message, words", [("bass 40 cutof 3", "'cutoff'"),
                                            ("kick tune", "needs a number"),
                                            ("kick tune 1 2", "found '2'")])
def test_a_bad_message_to_a_sound_is_refused(message, words):
    out = sounded("halt", message, quiet=False)
    assert len(out.console) == 1 and words in out.console[0] and not out.stereo.any()


def test_notes_do_not_pile_up_while_dsp_is_off():
    sound = sounded(
        'voice v play pad "c4*16" end', "@pd dsp 0; 1; wait 60000; 0; wait 999; @pd dsp 1;"
        "@rig-begin bang; wait 1100", 1).stereo
    assert abs(sound).max() < 0.01


def test_playing_and_swapping_allocate_nothing(tmp_path):
    techno, other = (LIBRARY / "examples" / "pieces" / f"{name}.txt"
                     for name in ("techno", "listener"))
    rig_box = f"orrery/live~ -in 1 -file {techno}"
    assert allocations_in(rig_box.replace("-in 1 ", ""),
                          ", ".join(f"at {n}" for n in range(64, 96))) == 0
    calls, out = watched(
        rig_box, f"sync 4; 1; wait 700; read {other}; wait 1000; stop; stop; wait 99;"
        f"read {techno}; wait 900", seconds=3, inlet=1)
    assert calls == 0 and rms(out.signal(0)) > 0.01


@pytest.mark.parametrize("piece", PIECES, ids=lambda path: path.stem)
def test_a_piece_is_short_full_and_wide_and_survives_mono(piece):
    text = piece.read_text()
    left, right = stereo = sounded(text, seconds=20,
                                   flags=["-stdpath", *LENT_SOUNDS]).stereo
    assert text.count("\n") < 60 and len(PIECES) == 6
    assert -26 < decibels(rms(stereo)) < -14 and decibels(levels(left + right, 2).min()) > -30
    assert -28 < decibels(rms(left - right) / rms(left + right)) < -5


def test_the_technos_bass_ducks_under_the_kick():
    text = (LIBRARY / "examples" / "pieces" / "techno.txt").read_text().split("voice kicks")[0]
    sound = sounded(text, "slide 57; wait 1000; kick 110 dry 0 pump 1", 2).signal(0)
    before, under, after = (rms(between(sound, at, at + 0.05)) for at in (0.9, 1.02, 1.45))
    assert under < 0.35 * before < 0.4 * after


@pytest.mark.parametrize("heir", ["", "effect pump(x) out x end"])
def test_a_register_that_no_effect_sets_any_more_glides_back_to_its_initial_value(heir):
    rest = "reg duck = 1 instrument tone() out 0.4 * duck * sine(500) end\n"
    sound = FULL * sounded(rest + "effect pump(x) duck = 0.1 end", "tone; wait 500; read 1.txt",
                           edits=[rest + heir]).signal(0)
    assert [peak(sound, 0.3, 0.49), peak(sound, 0.7, 1)] == pytest.approx([0.04, 0.4], abs=0.002)
    assert peak(sound, 0.5, 0.505) < 0.2


SNIPPETS = re.findall(r"```\n([^`]*)```\n(?:\n<!-- (\d.*?) -->)?",
                      (ROOT / "docs" / "sound.md").read_text(encoding="utf-8"))


@pytest.mark.parametrize("text, heard", SNIPPETS, ids=range(len(SNIPPETS)))
def test_the_manuals_snippets_sound(text, heard, tmp_path):
    """A comment after a snippet gives the strongest frequency of its first 0.2 seconds."""
    for name in ("amen.wav", "kit/kick.wav", "kit/Hat Open.wav", "kit/snare/1.wav",
                 "kit/snare/2.wav"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        write_wav(tmp_path / name, RATE, 0.4 * np.sin(np.arange(RATE) * 0.05))
    sound = sounded(text, seconds=4, folder=tmp_path, feed="osc~ 300 > *~ 0.2").signal(0)
    assert -40 < decibels(rms(sound)) < -12 and abs(sound).max() < 0.9 and len(SNIPPETS) > 9
    if heard:
        assert strongest(between(sound, 0, 0.2)) == pytest.approx(float(heard.split()[0]), rel=0.01)


def test_units_in_a_branch_that_is_not_taken_still_run():
    assert abs(body("age < 100 ? 0 : sine(1003)") - body("(age >= 100) * sine(1003)")).max() < 1e-6


@pytest.mark.parametrize("out, ends", [
    ("x + delay(x, 12)", 0.3), ("lowpass(x, 300 + 2000 * decay(3000))", 0.3),
    ("comb", 1.1), ("x * decay(1000)", 1.1)])
def test_a_steady_tone_ends_with_its_note_whatever_it_goes_through(out, ends):
    sound = body(out, "it 57 100 250", 2, declarations=(
        "reg comb  let x = saw(mtof(pitch))" + "  comb = x + delay(comb, 7) / 2" * (out == "comb")))
    assert peak(sound, 0.2, 0.25) > 0.1 and peak(sound, ends + 0.2, 2) < 0.002


def test_a_chord_glides_as_a_chord_and_a_note_that_has_died_is_struck_again():
    sound = sounded(TONE + 'voice v play tone "[57,64] [59,67]", glide: 50, cut: 1 end',
                    seconds=2).signal(0)
    assert [midi(strongest(between(sound, 1.2, 1.9), low=low, high=high))
            for low, high in ((100, 300), (300, 900))] == pytest.approx([59, 67], abs=0.01)
    sound = sounded('voice v play pluck "c4 e4 g4 c5", glide: 30 end', seconds=8).signal(0)
    assert levels(sound, 2).min() > 0.01


def test_a_drone_comes_back_with_the_clock_and_short_names_make_an_effect_stereo():
    sound = sounded("effect d out 0, 0.3 * sine(110) end effect master(l, r) out l, r end",
                    "1; stop; stop; wait 500; 1").signal(1)
    assert peak(sound, 0.4, 0.5) < 0.002 and peak(sound, 0.7, 1) == pytest.approx(0.3, abs=0.01)


def test_the_readme_s_piece_plays_its_three_voices():
    text = (ROOT / "README.md").read_text(encoding="utf-8").split("```\n")[1]
    out = sounded(text, seconds=4)
    assert out.tagged("pluck")[0][0] == 57 and out.tagged("bass")[0][0] == 33
    assert out[2].count("snare") == 2 and -30 < decibels(rms(out.stereo)) < -12
