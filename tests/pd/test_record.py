"""[output~]'s record button and limiter, and the notes that instruments report."""
import os
import time

import numpy as np
import pytest

from patchwork.headless import Patch
from patchwork.places import EXAMPLES, LIBRARY
from support.rig import Rig, perform, play
from support.screen import screen
from support.sound import RATE, between, decibels, levels, rms, write_wav
from support.takes import csv_rows, notes_by_track, read_wav, starts_in_seconds

START, STOP = "@7-recorder start", "@7-recorder stop; wait 50"


def through_output(source, script, folder, seconds=0, outlet=0, rate=RATE):
    """The source's boxes play into the left side of an [output~]. Signal 0 is what is heard."""
    rig = Rig(seconds, rate)
    *_, last = rig.stage.chain("r inlet0", *source.split(" > "))
    rig.stage.connect(last, rig.stage.add("orrery/output~ 7"), outlet)
    if seconds:
        rig.record(0, rig.stage.chain("r orrery-output", "(set $2-left)", "r~")[-1])
    return rig.play(script, folder=folder, dsp=True, quiet=False)


def take(folder, ending, number=1):
    return folder / f"rig-take-{number:02}.{ending}"


def onsets(sound, rate):
    loud = np.flatnonzero(abs(sound) > 1e-4)
    return loud[np.diff(loud, prepend=-rate) > rate / 20] / rate


@pytest.mark.parametrize("rate", [44100, 96000])
def test_the_wav_is_what_was_heard(rate, tmp_path):
    out = through_output("noise~", f"{START}; wait 1100; {STOP}", tmp_path, 1, rate=rate)
    file_rate, (left, right) = read_wav(take(tmp_path, "wav"))
    assert file_rate == rate and not right.any() and len(left) == pytest.approx(1.1 * rate, abs=64)
    assert abs(left[:rate - 64] - out.signal(0)[64:]).max() < 2**-23 and rms(left) > 0.1
    assert not take(tmp_path, "mid").exists()


def test_no_take_is_overwritten(tmp_path):
    take(tmp_path, "wav").write_text("mine")
    take(tmp_path, "mid", 2).write_text("mine too")
    through_output("orrery/marimba~", f"{START}; 60; wait 99; {STOP}; {START}; 62; wait 99; {STOP}",
                   tmp_path)
    assert take(tmp_path, "wav").read_text() == "mine" and not take(tmp_path, "wav", 2).exists()
    assert [notes_by_track(take(tmp_path, "mid", n))["marimba"][0].key for n in (3, 4)] == [60, 62]


@pytest.mark.parametrize("box, script, expected", [
    ("marimba~ 3", "note 60 80 500", {"marimba-3": [(0, 1, 60, 80)]}),
    ("drums~", "kick 90; 2 40", {"kick": [(0, 0.25, 36, 90)], "hat": [(0, 0.25, 42, 40)]}),
    ("spline.synth~", "60; 64 70 250; wait 500; 60 0", {
        "spline": [(0, 0.5, 64, 70), (0, 1, 60, 90)]}),
    ("spline.synth~ 8 2", "pedal 1; 60 90 10; wait 500; pedal 0; 62; wait 250; stop", {
        "spline-2": [(0, 1, 60, 90), (1, 0.5, 62, 90)]})])
def test_every_instrument_s_notes_are_in_the_midi_file(box, script, expected, tmp_path):
    through_output(f"orrery/{box}", f"{START}; {script}; wait 2000; {STOP}", tmp_path)
    assert {tag: [note[:4] for note in notes]
            for tag, notes in notes_by_track(take(tmp_path, "mid")).items()} == expected


@pytest.mark.parametrize("script", [
    f"{START}; 1; wait 9000", f"1; wait 2777; {START}; wait 3000; set tempo 77; wait 6000",
    f"{START}; wait 1234; 1; wait 3100; 0; wait 777; 1; wait 5000",
    f"{START}; 1; wait 2100; @pd dsp 0; wait 250; @pd dsp 1; wait 6000"])
def test_the_two_files_are_in_step_and_the_notes_are_on_their_beats(script, tmp_path):
    (tmp_path / "a.txt").write_text("""
        param tempo = 120
        instrument blip(pitch) out (age < 20) * sine(2000) end
        voice a play blip "60 62 64 65" end""")
    through_output("orrery/live~ -file a.txt", f"{script}; {STOP}", tmp_path)
    rate, (left, _) = read_wav(take(tmp_path, "wav"))
    assert starts_in_seconds(take(tmp_path, "mid")) == pytest.approx(onsets(left, rate), abs=0.003)
    notes = notes_by_track(take(tmp_path, "mid"))["blip"]
    assert len(notes) > 12 and all(
        note.beat % 4 == [60, 62, 64, 65].index(note.key) for note in notes)


def played_by_live(text, script, folder, source="orrery/live~ -file a.txt"):
    (folder / "a.txt").write_text(text)
    through_output(source, f"{script}; {STOP}", folder)
    return notes_by_track(take(folder, "mid"))


def signatures(folder):
    return [(int(row[1]) / 960, f"{row[3]}/{2**int(row[4])}")
            for row in csv_rows(take(folder, "mid"), "Time_signature")]


@pytest.mark.parametrize("pause", [0, 7, 400, 5000])
def test_record_and_then_start_gives_one_tempo(pause, tmp_path):
    tracks = played_by_live('param tempo = 100 voice a play kick "100" end',
                            f"{START}; wait {pause}; 1; wait 5000", tmp_path)
    assert [row[3] for row in csv_rows(take(tmp_path, "mid"), "Tempo")] == ["600000"]
    assert {note.beat % 4 for note in tracks["kick"]} == {0}
    rate, (left, _) = read_wav(take(tmp_path, "wav"))
    assert starts_in_seconds(take(tmp_path, "mid"))[0] == pytest.approx(onsets(left, rate)[0],
                                                                        abs=0.003)


@pytest.mark.parametrize("clock", ["", "orrery/conductor 100 > "])
@pytest.mark.parametrize("bar, signature", [(12, "3/4"), (14, "7/8"), (7, "7/16")])
def test_a_program_s_bar_is_the_time_signature(bar, signature, clock, tmp_path):
    tracks = played_by_live(f'param bar = {bar} voice a play kick "100" end',
                            f"1; wait 4100; {START}; wait 9000", tmp_path,
                            clock + "orrery/live~ -file a.txt")
    assert signatures(tmp_path) == [(0, signature)]
    assert {note.beat % (bar / 4) for note in tracks["kick"]} == {0}


def test_a_loop_of_three_beats_keeps_its_tempo_and_gets_bars_of_three(tmp_path):
    tracks = played_by_live('voice a play kick "100" end', f"loop 0 3; {START}; 1; wait 4600",
                            tmp_path, "orrery/conductor 120 > orrery/live~ -file a.txt")
    assert len(csv_rows(take(tmp_path, "mid"), "Tempo")) == 1
    assert [note.beat for note in tracks["kick"]] == [0, 3, 6, 9]
    assert signatures(tmp_path)[:3] == [(0, "3/4"), (3, "3/4"), (6, "3/4")]


@pytest.mark.parametrize("writer", ["record~", "writemidi"])
def test_live_s_own_sounds_are_written_as_what_they_are(writer, tmp_path):
    write_wav(tmp_path / "ping.wav", RATE, 0.1 * np.sin(np.arange(999) / 9))
    (tmp_path / "a.txt").write_text("""
        sample ping "ping.wav"
        instrument thud() out decay(50) * sine(60) end
        instrument bell(pitch) out 0.1 * decay(50) * sine(mtof(pitch)) end
        voice a play ping pitch: "e4 [g4,c5]" end
        voice b play thud "100 50" end
        voice c play bell "c4 e4" end
        voice d play noteout "c2 d2", channel: 10 end
        voice e emit echo feedback: 0.3 wait 16 end""")
    rig = Rig()
    live = rig.stage.chain("r clock", "orrery/live~ -file a.txt")[-1]
    rig.stage.connect(live, rig.mount(f"orrery/{writer}"), 2 if writer == "writemidi" else 0)
    opening = "open rig-take-01.mid;" * (writer == "writemidi")
    rig.play(f"wait 300; {opening} start; @clock 1; wait 1990; stop; wait 20", folder=tmp_path,
             dsp=True)
    tracks = notes_by_track(take(tmp_path, "mid"))
    assert {tag: [note.key for note in notes] for tag, notes in tracks.items()} == {
        "ping": [64, 67, 72], "thud": [60, 60], "bell": [60, 64], "noteout": [36, 38]}
    assert [note.velocity for note in tracks["thud"]] == [100, 50]
    assert [tag for tag, notes in tracks.items() if notes[0].channel == 10] == ["noteout"]
    assert tracks["bell"][0].beats == 2


def test_a_folder_is_found_beside_the_patch_and_not_beside_the_abstraction(tmp_path):
    (tmp_path / "takes").mkdir()
    through_output("noise~", f"@7-recorder folder takes; {START}; wait 99; {STOP}", tmp_path)
    assert take(tmp_path / "takes", "wav").exists()


def test_quitting_keeps_the_take(tmp_path):
    through_output("orrery/marimba~", f"{START}; 60; wait 1000", tmp_path)
    assert len(read_wav(take(tmp_path, "wav"))[1][0]) == pytest.approx(RATE, abs=64)
    assert len(notes_by_track(take(tmp_path, "mid"))["marimba"]) == 1


def test_the_disk_is_written_without_pd_s_real_time_priority(tmp_path):
    patch = Patch()
    patch.chain("loadbang", "delay 500", "(start)", "orrery/record~")
    with screen(patch.save(tmp_path / "gig.pd")) as display:
        try:
            os.sched_setscheduler(display.pd.pid, os.SCHED_FIFO, os.sched_param(1))
        except PermissionError:
            pytest.skip("needs the right to real-time priority")
        wave = tmp_path / "gig-take-01.wav"
        display.wait_for(lambda: wave.exists() and wave.stat().st_size > 1000)
        threads = map(int, os.listdir(f"/proc/{display.pd.pid}/task"))
        assert sorted(map(os.sched_getscheduler, threads)) == [os.SCHED_OTHER, os.SCHED_FIFO]


def test_a_folder_that_cannot_be_written_to_is_named_at_once(tmp_path):
    out = play("orrery/record~", "folder /proc; start", quiet=False)
    assert out.timed(2) == [(0, ("recording", 0))]
    assert [line.split("'")[0] for line in out.console] == ["record~: start: cannot write "]


def test_a_shipped_patch_records_into_the_music_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "Music").mkdir()
    opener = Patch()
    opener.chain("r orrery-output", "unpack f f", "pipe 1", "(; $1-start 1; $1-recorder start)")
    opener.chain("loadbang", "delay 2000", "(; pd quit)")
    rig = Rig()
    rig.play("@pd open drum-machine.pd " + str(LIBRARY / "examples") + "; wait 1500",
             flags=["-open", str(opener.save(tmp_path / "opener.pd"))])
    assert sorted(path.name for path in (tmp_path / "Music").iterdir()) == [
        "drum-machine-take-01.mid", "drum-machine-take-01.wav"]


def test_the_button_turns_red_and_the_files_are_named(tmp_path):
    patch = Patch()
    patch.add("orrery/output~")
    patch.chain("r pd", "route dsp", "delay 100", "orrery/marimba~", 0)
    with screen(patch.save(tmp_path / "gig.pd")) as display:
        x, y = display.find(0xf4f1ea)  # the slider
        button = x + 177, y + 3
        display.drag(button)
        display.wait_for(lambda: display.picture()(*button) == 0xd0312d)
        time.sleep(0.3)
        display.drag(button)
        display.wait_for(lambda: display.log.read_text().count("wrote") == 2)
        display.wait_for(lambda: display.picture()(*button) == 0xf4f1ea)
        assert sorted(display.log.read_text().splitlines()) == [
            f"record~: wrote {tmp_path}/gig-take-01.{ending}" for ending in ("mid", "wav")]


def test_in_c_has_a_track_for_each_player_with_its_notes_on_sixteenths(tmp_path):
    perform("in-c", "@ID-recorder start; @ID-start 1; wait 30000", folder=tmp_path)
    tracks = notes_by_track(take(tmp_path, "mid"))
    assert [*tracks] == [f"marimba-{number}" for number in range(1, 8)]
    grace_velocity = 56
    assert {note.beat % 0.25 for notes in tracks.values() for note in notes
            if note.velocity != grace_velocity} == {0}


def limited(gain, hertz=110):
    return play("orrery/limiter~", "", 1, feed={0: f"osc~ {hertz} > *~ {gain}",
                                                1: f"osc~ {hertz} > *~ {gain / 2}"})


def test_a_signal_below_one_decibel_passes_the_limiter_unchanged():
    out = limited(0.89)
    assert np.array_equal(out.signal(0), play("*~ 0.89", "", 1, feed={0: "osc~ 110"}).signal(0))
    assert out.tagged("level") == [-1]


@pytest.mark.parametrize("gain", [1.19, 4, 1000])
def test_a_loud_signal_is_turned_down_cleanly_and_keeps_its_image(gain):
    out = limited(gain)
    left, right = (between(out.signal(side), 0.5, 1) for side in (0, 1))
    assert 0.89 < abs(out.signal(0)).max() < 1 and abs(left - 2 * right).max() < 0.01
    assert rms(left) == pytest.approx(abs(left).max() / np.sqrt(2), rel=0.01)  # still a sine


def test_all_the_drums_at_once_do_not_clip(tmp_path):
    out = through_output("orrery/drums~", "@7-set-volume 1; wait 50;" + (
        "kick 127; snare 127; hat 127; bell 127; wait 90;" * 10), tmp_path, 1)
    assert 0.89 < abs(out.signal(0)).max() < 1


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_survives_a_mono_pa(name):
    left, right = perform(name, seconds=12).stereo
    apart = np.hypot(levels(left, 1), levels(right, 1)) / np.sqrt(2)
    assert np.all(levels((left + right) / 2, 1) >= apart / 2)
    # A room would blur the exact pitch and the filter that these two are there to show.
    if name not in ("pitch-correction", "fm-gcd"):
        assert decibels(rms(left - right) / rms(left + right)) > -30
