"""The instruments, and how abstractions answer bad input."""
import numpy as np
import pytest

from patchwork.places import ABSTRACTIONS, EXAMPLES
from support.rig import Rig, perform, play, refusal
from support.sound import (RATE, between, decibels, largest_step, midi, rms, spectrum, strongest,
                           write_wav)

PITCHED = pytest.mark.parametrize("box", ["orrery/marimba~", "orrery/spline.synth~"])
SYNTH = "orrery/spline.synth~"


def sound(box, script, seconds=0.5, **options):
    return play(box, script, seconds, **options).signal(0)


@PITCHED
def test_a_note_has_its_pitch_with_or_without_the_word(box):
    plain = sound(box, "57")
    assert midi(strongest(plain)) == pytest.approx(57, abs=0.05)
    assert np.array_equal(plain, sound(box, "note 57")) and np.array_equal(
        plain, sound(box, "57 90"))
    assert rms(sound(box, "note 57 45")) == pytest.approx(rms(plain) / 2, rel=0.01)


@pytest.mark.parametrize("box, others", [("marimba~", "0; note -3 100; 60 0; kick"),
                                         ("spline.synth~", "0; note -3 100; 60 0; kick"),
                                         ("drums~", "note 60 100")])
def test_rests_and_the_tags_of_others_are_silent(box, others):
    assert not sound(f"orrery/{box}", f"{others}; tick 1 2; halt; value x 3; at 4; bass 40").any()


@pytest.mark.parametrize("number, name", enumerate(["kick", "snare", "hat", "bell"]))
def test_drums_have_names(number, name):
    for named, numbered in ((name, f"{number} 100"), (f"{name} 40", f"{number} 40")):
        assert np.array_equal(sound("orrery/drums~", named), sound("orrery/drums~", numbered))
    assert rms(sound("orrery/drums~", name)) > 0.003


def test_a_stroke_of_velocity_0_is_a_rest():
    assert np.array_equal(sound("orrery/drums~", "kick; wait 20; kick 0"),
                          sound("orrery/drums~", "kick"))


def test_the_synth_holds_a_note_until_its_end():
    held = sound(SYNTH, "60 100; 67 100 300; wait 2000; 60 0", 2.5)
    assert rms(between(held, 1.8, 2)) > 0.03 and rms(between(held, 2.2, 2.5)) == 0
    for start, has_fifth in ((0.05, True), (0.6, False)):
        hertz, amplitudes = spectrum(between(held, start, start + 0.2))
        assert (max(amplitudes[abs(hertz - 392) < 5]) > 0.01) == has_fifth


def test_the_synth_steals_the_oldest_voice_without_a_click():
    notes = "".join(f"{pitch} 127; wait 101;" for pitch in (36, 40, 43, 47, 50))
    played = sound(SYNTH + " 2", f"shape sine; rule none; {notes}", 1.5)
    hertz, amplitudes = spectrum(between(played, 0.7, 1.5))
    assert {round(midi(each)) for each in hertz[amplitudes > 0.05]} == {47, 50}
    assert largest_step(played) < 0.001


@pytest.mark.parametrize("timbre", ["shape square", "coeffs 0 900 -900 900 0"])
def test_the_synth_stays_below_full_scale(timbre):
    assert 0.5 < max(abs(sound(SYNTH + " 32", f"{timbre};" + "48 127 900;" * 32))) < 1


def test_the_synth_opens_a_recording(tmp_path):
    phase = 2 * np.pi * 200 * np.arange(RATE) / RATE
    write_wav(tmp_path / "a note.wav", RATE, 0.5 * np.sin(phase) + 0.25 * np.sin(3 * phase))
    hertz, amplitudes = spectrum(sound(SYNTH, r"open a\ note.wav; note 57", folder=tmp_path),
                                 padding=4)
    first, second, third = (max(amplitudes[abs(hertz - 220 * n) < 5]) for n in (1, 2, 3))
    assert third / first == pytest.approx(0.5, abs=0.03) and second < 0.01 * first


@pytest.mark.parametrize("box, message, error", [
    ("marimba~", "note loud", "marimba~: note: 'loud' is not a number (any number)"),
    ("marimba~", "note", "marimba~: note: pitch is missing (any number)"),
    ("drums~", "7 100", "drums~: list: 7 is out of range (0 to 3)"),
    ("spline.synth~", "open 3", "spline.synth~: open: '3' is not a name"),
    ("step.seq a", "tempo 1 2", "step.seq: tempo: '2' is one argument too many"),
    ("step.seq a", "tempo 0",
     "step.seq: tempo: warning: 0 is out of range (1 to 6000), and is taken as 1"),
    ("meta.governor m 1", "link 9",
     "meta.governor: link: warning: 9 is out of range (1 to 8), and is taken as 8"),
    ("spline.synth~", "200", "spline.synth~: float: 200 is out of range (up to 135)"),
    ("spline.synth~", "note", "spline.synth~: note: pitch is missing (up to 135)"),
    ("random.melody a", "scale", "random.melody: scale: degree is missing (any number)")])
def test_an_abstraction_names_the_message_and_the_cause(box, message, error):
    assert refusal(f"orrery/{box}", message, beside=["table a"]) == error


@pytest.mark.parametrize("name", [
    name for name in ABSTRACTIONS
    if name not in ("output~", "meta.player~", "splinecycle.view") and not name.startswith("fsmd.")
])
def test_every_abstraction_refuses_a_word_for_a_number(name):
    array = " a" * (name in ("step.seq", "phase.seq", "random.melody"))
    assert refusal(f"orrery/{name}{array}", "list word 1",
                   beside=["table a"]).startswith(f"{name}: list: ")


def test_flags_may_follow_the_registers_and_a_missing_register_is_named():
    assert play("orrery/fsmd~ x -in 1",
                "program reg x = 4 state s x = x + in1; bang").tagged("tick") == [(0, 4)]
    assert "no register 'level' (did you mean 'levl'?)" in refusal(
        "orrery/fsmd~ level other?", "program reg levl = 1; program reg levl = 2")


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_are_equally_loud(name):
    stereo = perform(name, seconds=20).stereo
    assert -29 < decibels(rms(stereo)) < -19 and np.max(abs(stereo)) < 0.9


@pytest.mark.parametrize("box, script, pitch", [("marimba~", "115", 103),
                                                ("spline.synth~", "64 90 5; wait 5; bang", 64),
                                                ("splinepoly~", "64 90 5; reset; bang", 57)])
def test_the_pitch_of_a_note_above_the_bars_and_of_a_bang(box, script, pitch):
    sound = play(f"orrery/{box}", script, seconds=1).signal(0)
    assert midi(strongest(between(sound, 0.1, 0.2))) == pytest.approx(pitch, abs=0.1)
    assert rms(between(sound, 0.9, 1)) < 1e-4


@pytest.mark.parametrize("box", [SYNTH, "orrery/splinepoly~"])
@pytest.mark.parametrize("down, up", [(1, 0), (127, 63)])
def test_the_pedal_holds_the_notes_that_end_under_it(box, down, up):
    script = (f"shape sine; adsr 2 2 1 100; 45 90 50; wait 60; 57 90; pedal {down}; 57 0; 69 90 50;"
              f"81 90; wait 940; pedal {up}")
    sound = play(box, script, seconds=2).signal(0)

    def heard(start):
        hertz, sizes = spectrum(between(sound, start, start + 0.5))
        return [each for each in (110, 220, 440, 880)
                if sizes[abs(hertz - each) < 5].max() > sizes.max() / 10]

    assert heard(0.4) == [220, 440, 880] and heard(1.4) == [880]


@pytest.mark.parametrize("box", [SYNTH, "orrery/splinepoly~"])
def test_a_bend_moves_the_notes_that_sound_and_those_to_come(box):
    sound = play(box,
                 "shape sine; rule none; 69; bend -2; wait 500; 69 0; 57; wait 1000; reset; 57",
                 seconds=2.5).signal(0)
    assert [midi(strongest(between(sound, start, start + 0.4)))
            for start in (0.1, 1, 2)] == pytest.approx([67, 55, 57], abs=0.02)


def test_with_no_sustain_a_plucked_note_dies_away(tmp_path):
    time = np.arange(44100) / 44100
    write_wav(tmp_path / "pluck.wav", 44100, np.exp(-6 * time) * np.sin(2 * np.pi * 220 * time) / 2)
    held, plucked = (rms(between(play(SYNTH, f"open pluck.wav; {more} 57", seconds=2,
                                      folder=tmp_path).signal(0), 1.5, 2))
                     for more in ("", "sustain;"))
    assert plucked < held / 30


@pytest.mark.parametrize("position", [0, -1, 0.5])
def test_a_sequence_is_panned_at_equal_power(position):
    rig = Rig(0.2)
    rig.stage.add("table a 16387")
    rig.stage.chain("r sequence", "orrery/meta.sequence m 1")
    rig.stage.chain("r governor", "orrery/meta.governor m 1")
    rig.mount("orrery/meta.voices~ m")
    out = rig.play("@a const 0.5; @sequence sound 44100 a; @sequence add 0 16000;"
                   + f"@sequence pan {position};" * (position != 0)
                   + "@governor link 1; wait 5; @governor 1")
    assert [out.signal(side)[-1] for side in (0, 1)] == pytest.approx(
        0.5 * np.sqrt([1 - position, 1 + position]), abs=1e-4)
