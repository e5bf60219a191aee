"""[writemidi], with its files read back by mido, midicsv and [score]."""
import random

import pytest

from patchwork.headless import Patch
from support.rig import Rig, play, refusal
from support.screen import screen
from support.takes import Note, csv_rows, notes_by_track, starts_in_seconds

BOX = "orrery/writemidi"


def written(script, folder):
    out = play(BOX, f"open a.mid; start; {script}; stop; wait 10", folder=folder)
    assert out.tagged("wrote") == [str(folder / "a.mid")]
    return notes_by_track(folder / "a.mid")


def following(source, script, folder, outlet):
    """A conductor drives the source. Both their info outlets go straight into the writer."""
    rig = Rig()
    _, conductor, player = rig.stage.chain("r clock", "orrery/conductor 120", source)
    writer = rig.mount(BOX)
    rig.stage.connect(conductor, writer, 3)
    rig.stage.connect(player, writer, outlet)
    rig.play(f"open a.mid; {script}; stop", folder=folder)
    return notes_by_track(folder / "a.mid")


def test_each_tag_has_a_named_track_and_the_tempo_is_120(tmp_path):
    tracks = written("tune 60 90 250; bass 36 70; wait 500; tune 62 80 500; wait 500; bass 36 0;"
                     "67 50 125; wait 500", tmp_path)
    assert tracks == {"bass": [Note(0, 2, 36, 70, 1)], "note": [Note(2, 0.25, 67, 50, 2)],
                      "tune": [Note(0, 0.5, 60, 90, 3), Note(1, 1, 62, 80, 3)]}
    assert csv_rows(tmp_path / "a.mid", "Tempo") == [["1", "0", "Tempo", "500000"]]
    assert [row[3] for row in csv_rows(tmp_path / "a.mid", "Title_t")] == [
        '"tempo"', '"bass"', '"note"', '"tune"']


def test_drums_are_general_midi_s_and_no_other_track_is_on_their_channel(tmp_path):
    others = "".join(f"part{number} 60 90 100;" for number in range(40))
    tracks = written(f"kick; snare 80; hat 30; clap 1; bell 300; kick 0; {others}", tmp_path)
    assert {tag: notes[0][2:4] for tag, notes in tracks.items() if notes[0].channel == 10} == {
        "kick": (36, 100), "snare": (38, 80), "hat": (42, 30), "clap": (39, 1), "bell": (56, 127)}
    assert len(tracks) == 45 and len(tracks["kick"]) == 1


def test_open_notes_end_at_stop_and_a_bare_pitch_ends_at_the_next(tmp_path):
    tracks = written("pad 48 90; tune 60; tune 64; wait 250; tune 0; tune 62; wait 750", tmp_path)
    assert [note[:3] for note in tracks["pad"]] == [(0, 2, 48)]
    assert [note[:3] for note in tracks["tune"]] == [(0, 0.5, 60), (0, 0.5, 64), (0.5, 1.5, 62)]


@pytest.mark.parametrize("seed", range(3))
def test_notes_keep_their_beats_and_their_times_through_changes_of_tempo(seed, tmp_path):
    dice, script, beats, times, beat, ms = random.Random(seed), "", [], [], 0, 0
    for _ in range(300):
        beat_ms, length = dice.choice([250, 400, 500, 625, 750]), dice.choice([0.2, 0.4, 1, 3])
        script += f"tempo {60000 / beat_ms}; a 60 90 20; wait {beat_ms * length};"
        beats, times = [*beats, beat], [*times, ms / 1000]
        beat, ms = beat + length, ms + beat_ms * length
    play(BOX, f"open a.mid; start; {script} stop", folder=tmp_path)
    assert [note.beat for note in notes_by_track(tmp_path / "a.mid")["a"]] == pytest.approx(beats)
    assert starts_in_seconds(tmp_path / "a.mid") == pytest.approx(times, abs=0.001)


@pytest.mark.parametrize("opening", ["start; @clock 1", "start; wait 333; @clock 1",
                                     "@clock 1; wait 2777; start"])
def test_under_a_conductor_triplets_are_triplets_on_their_bars(opening, tmp_path):
    (tmp_path / "a.txt").write_text(
        'voice a play note "60 62 64 65 67 69" end voice b play kick "100" end')
    tracks = following("orrery/live~ -file a.txt",
                       f"{opening}; wait 3210; @clock tempo 87; wait 5000; @clock tempo 151.5;"
                       "wait 6000", tmp_path, 2)
    assert len(tracks["kick"]) > 5 and {note.beat % 4 for note in tracks["kick"]} == {0}
    for note in tracks["note"]:
        assert note.beat % 4 == pytest.approx([60, 62, 64, 65, 67, 69].index(note.key) * 2 / 3,
                                              abs=1 / 900)


def test_score_reads_back_what_was_written(tmp_path):
    tune = [(60, 2), (62, 1), (63, 1), (67, 4), (55, 8)]
    written("".join(f"a {key} 90 {125 * length}; wait {125 * length};" for key, length in tune),
            tmp_path)
    out = play("orrery/score a.mid", "bang;" * 16, folder=tmp_path)
    assert [note[:2] for note in out[0]] == tune and len(out[1]) == 1


@pytest.mark.parametrize("ending", ["@pd-inner clear; wait 10", "wait 0"], ids=["deleted", "quit"])
@pytest.mark.parametrize("count", [3, 3000])
def test_the_take_is_kept_when_the_box_goes(ending, count, tmp_path):
    rig, inner = Rig(), Patch()
    inner.chain("r inlet0", BOX)
    rig.stage.nest("inner", inner)
    rig.play(f"open a; start; {'a 60 90 5; wait 10;' * count} b 40 90; wait 500; {ending}",
             folder=tmp_path)
    tracks = notes_by_track(tmp_path / "a.mid")
    assert len(tracks["a"]) == count and tracks["b"][0].beats == pytest.approx(1, abs=0.05)


def test_an_hour_of_dense_notes_is_all_there(tmp_path):
    rig = Rig()
    rig.stage.chain("r go", "metro 20", "orrery/chance 60", "+ 30", "(a $1 90 15, b $1 90 15)",
                    rig.mount(BOX))
    rig.play("open a.mid; start; @go 1; wait 3599990; @go 0; stop", folder=tmp_path)
    assert len(csv_rows(tmp_path / "a.mid", "Note_on_c")) == 360000


def test_a_second_start_cannot_overwrite_the_take(tmp_path):
    error = refusal(BOX, "open a.mid; start; a 60; wait 9; stop; start; a 61; stop",
                    folder=tmp_path)
    assert error == "writemidi: start: send 'open FILE' first"
    assert [note.key for note in notes_by_track(tmp_path / "a.mid")["a"]] == [60]


def test_a_folder_that_is_not_there_is_named_at_open():
    assert refusal(BOX, "open nowhere/a.mid").startswith("writemidi: open: cannot write '")


def test_what_an_info_outlet_says_besides_notes_makes_no_track(tmp_path):
    assert [*written("tick 1 2; halt; value x 3; running 1; at 4; title a b; a 60", tmp_path)] == [
        "a"]


def test_a_new_meter_begins_at_the_next_bar_line(tmp_path):
    written("a 60; wait 2500; meter 3; wait 4000; a 62", tmp_path)
    assert [row[1:2] + row[3:4] for row in csv_rows(tmp_path / "a.mid", "Time_signature")] == [
        ["0", "4"], [str(8 * 960), "3"]]


def test_a_take_whose_folder_has_gone_is_put_in_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "stick").mkdir()
    (tmp_path / "a.mid").write_text("mine")
    error = refusal(BOX, f"open stick/a.mid; start; a 60; @pull symbol {tmp_path}/stick; stop",
                    folder=tmp_path, beside=["r pull > file delete"])
    assert error.endswith(f"The take is in '{tmp_path}/2-a.mid' instead")
    assert [*notes_by_track(tmp_path / "2-a.mid")] == ["a"]
    assert (tmp_path / "a.mid").read_text() == "mine"


@pytest.mark.parametrize("box, start, name", [
    ("writemidi", "tempo 240, open a.mid, start", "a.mid"),
    ("record~", "start", "gig-take-01.mid")])
def test_a_crash_loses_only_the_last_moments_of_a_take(box, start, name, tmp_path):
    (tmp_path / "a.txt").write_text("""
        param tempo = 240
        voice a play bass "36 38 40 41" end
        voice b emit pad 60 wait 6 halt end
        voice c emit lead 72 wait 999 end""")
    patch = Patch()
    _, order, _, live = patch.chain("loadbang", "t b b", "(1)", "orrery/live~ -file a.txt")
    opening, writer = patch.chain(f"({start})", f"orrery/{box}")
    patch.connect(order, opening, 1)
    patch.connect(live, writer, 2 if box == "writemidi" else 0)
    with screen(patch.save(tmp_path / "gig.pd")) as display:
        file = tmp_path / name
        display.wait_for(lambda: file.exists() and len(notes_by_track(file)["bass"]) > 8)
        display.pd.kill()
    tracks = notes_by_track(file)
    assert [note[:3] for note in tracks["bass"][:8]] == [
        (beat, 1, [36, 38, 40, 41][beat % 4]) for beat in range(8)]
    assert tracks["pad"][0][:3] == (0, 1.5, 60) and tracks["lead"][0].beats >= 8
