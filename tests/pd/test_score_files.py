"""Scores in MIDI files that csvmidi and abc2midi write, and in folders."""
import random
import subprocess
import zipfile

import pytest

from patchwork.places import ROOT
from support.data import data_table
from support.rig import perform, play, refusal

MARKERS = ROOT / "tests" / "pd" / "support" / "markers.csv"


def heard(name, folder, count, longest=130):
    """Each pattern's length in sixteenths, and its notes as onset, duration and pitch."""
    script = f"read {name};" + "".join(f"pattern {number};" + "bang; wait 1;" * longest
                                       for number in range(count))
    out = play("orrery/score", script, folder=folder)
    assert out.tagged("patterns") == [count]
    patterns = []
    for start in range(0, count * longest, longest):
        length = next(time - start + 1 for time, _ in out.timed(1) if time >= start)
        patterns.append((length, [(time - start + delay, duration, pitch)
                                  for time, (pitch, duration, delay) in out.timed(0)
                                  if start <= time < start + length]))
    return patterns


def made_up(seed):
    """Patterns that may begin and end with rests, and have chords."""
    dice, patterns = random.Random(seed), []
    for _ in range(12):
        now, notes = dice.choice([0, 0, 2, 4]), []
        for _ in range(dice.randint(1, 6)):
            duration = dice.choice([1, 2, 3, 4, 16])
            notes += [(now, duration, pitch) for pitch in dice.sample(range(50, 80), 2)]
            now += duration + dice.choice([0, 0, 0, 2])
        patterns.append((now, notes))
    return patterns


def rileys():
    patterns = {}
    for row in data_table("in-c.tsv"):
        patterns.setdefault(row["pattern"], []).append(
            (int(row["onset_16ths"]), int(row["duration_16ths"]), row["pitch"]))
    return [(max(onset + duration for onset, duration, _ in notes),
             [(onset, duration, int(pitch)) for onset, duration, pitch in notes if pitch != "rest"])
            for notes in patterns.values()]


def events(notes, start=0, gate=1):
    return [event for onset, duration, pitch in notes for event in (
        (start + onset, f"Note_on_c, 0, {pitch}, 80"),
        (start + onset + gate * duration, f"Note_on_c, 0, {pitch}, 0"))]


def write_midi(path, tracks, quarter=480, division=None, kind=None):
    """A track is its end and its events, timed in sixteenths."""
    kind = kind or int(len(tracks) > 1)
    lines = [f"0, 0, Header, {kind}, {len(tracks)}, {division or quarter}"]
    for number, (end, timed) in enumerate(tracks, 1):
        lines += [f"{number}, {round(time * quarter / 4)}, {event}" for time, event in [
            (0, "Start_track"), *sorted(timed, key=lambda each: each[0]), (end, "End_track")]]
    subprocess.run(["csvmidi", "-", path], input="\n".join([*lines, "0, 0, End_of_file\n"]),
                   text=True, check=True)


def marked(patterns):
    markers, notes, now = [], [], 0
    for length, each in patterns:
        markers.append((now, 'Marker_t, "next"'))
        notes += events(each, now)
        now += length
    return now, markers, notes


@pytest.mark.parametrize("source", [lambda: made_up(1), rileys], ids=["made up", "Riley's"])
@pytest.mark.parametrize("layout",
                         ["type 0", "type 1", "unison", "tracks", "tracks in turn", "folder"])
def test_markers_tracks_or_files_divide_the_patterns(layout, source, tmp_path):
    patterns = source()
    end, markers, notes = marked(patterns)
    if layout == "folder":
        (tmp_path / "a").mkdir()
        (tmp_path / "a" / "readme 1st.txt").write_text("Not a score.")
        for number, (length, each) in enumerate(patterns, 1):
            write_midi(tmp_path / "a" / f"Pattern {number}.mid", [(0, []), (length, events(each))],
                       96)
    else:
        write_midi(tmp_path / "a", {
            "type 0": [(end, markers + notes)],
            "type 1": [(markers[-1][0], markers), (end, notes)],
            "unison": [(end, markers + notes), (end, markers + notes)],
            "tracks": [(0, markers[:1]), *((length, events(each)) for length, each in patterns)],
            "tracks in turn": [(160 * index + length, events(each, 160 * index))
                               for index, (length, each) in enumerate(patterns)]}[layout], 960)
    assert heard("a", tmp_path, len(patterns)) == patterns


def test_tracks_that_all_end_with_the_song_lose_their_empty_bars(tmp_path):
    meter = (0, "Time_signature, 3, 2, 24, 8")
    write_midi(tmp_path / "a.mid", [(36, [meter]), (36, events([(0, 4, 60)])),
                                    (36, events([(2, 30, 62)]))])
    assert heard("a.mid", tmp_path, 2) == [(12, [(0, 4, 60)]), (36, [(2, 30, 62)])]


@pytest.mark.parametrize("gate", [0.8, 0.9, 0.948])
@pytest.mark.parametrize("last", [1, 2, 4, 8, 16, 32])
def test_a_last_note_played_short_still_fills_its_time(last, gate, tmp_path):
    write_midi(tmp_path / "a.mid",
               [(32 + gate * last, events([(0, 32, 60), (32, last, 62)], gate=gate))])
    assert heard("a.mid", tmp_path, 1)[0][0] == 32 + last


@pytest.mark.parametrize("beats, end, length", [(2, 4, 8), (2, 6, 6), (4, 4, 4)])
def test_a_meter_restores_a_last_rest_that_the_track_has_lost(beats, end, length, tmp_path):
    timed = [(0, f"Time_signature, {beats}, 2, 24, 8"), *events([(0, 4, 60)])]
    write_midi(tmp_path / "a.mid", [(end, timed)])
    assert heard("a.mid", tmp_path, 1)[0][0] == length


def test_time_in_frames_goes_by_the_tempo(tmp_path):
    timed = [(0, "Tempo, 400000"), *events([(2, 4, 60)])]
    write_midi(tmp_path / "a.mid", [(8, timed)], quarter=400, division=(256 - 25) * 256 + 40)
    assert heard("a.mid", tmp_path, 1) == [(8, [(2, 4, 60)])]


def test_29_frames_a_second_are_29_97(tmp_path):
    write_midi(tmp_path / "a.mid", [(80, events([(0, 4, 60)]))], quarter=100 * 30000 / 1001 / 2,
               division=(256 - 29) * 256 + 100)
    assert heard("a.mid", tmp_path, 1)[0][0] == 80


def test_a_unison_lasts_as_its_longest_note_and_type_2_has_none(tmp_path):
    marks = [(0, 'Marker_t, "a"'), (16, 'Marker_t, "b"')]
    short, long = [(0, 1, 60), (16, 4, 62)], [(0, 16, 60)]
    tracks = [(20, marks + events(short)), (16, events(long))]
    write_midi(tmp_path / "1.mid", tracks)
    write_midi(tmp_path / "2.mid", tracks, kind=2)
    assert heard("1.mid", tmp_path, 2) == [(16, long), (4, [(0, 4, 62)])]
    assert heard("2.mid", tmp_path, 2) == [(20, short), (16, long)]


def test_a_long_title_is_cut_between_characters(tmp_path):
    (tmp_path / "a.txt").write_text(f"title x{'é' * 200}\n1: C4/4")
    assert play("orrery/score a.txt", "get", folder=tmp_path).tagged("title") == ["x" + "é" * 99]


@pytest.mark.parametrize("wrapped", [False, True])
def test_a_count_in_an_early_note_and_other_events_are_passed_over(wrapped, tmp_path):
    data = subprocess.run(["csvmidi", MARKERS], capture_output=True, check=True).stdout
    data = data[:14] + b"XFIH\0\0\0\2ab" + data[14:] + b"\0\0"
    (tmp_path / "a.mid").write_bytes(b"RIFF\0\0\0\0RMIDdata\0\0\0\0" * wrapped + data)
    assert heard("a.mid", tmp_path, 2) == [(8, [(0, 2, 60), (2, 2, 60)]), (6, [(2, 2, 67)])]
    assert play("orrery/score a.mid", "get", folder=tmp_path).tagged("title") == ["Café"]


ABC = "X:1\nT:Tune\nM:3/4\nL:1/8\nK:G\n"


@pytest.mark.parametrize("tune, patterns", [
    ("z F G3/2A/ z2|", [(12, [(2, 2, 66), (4, 3, 67), (7, 1, 69)])]),
    ("V:1\nC2 z4|\nV:2\nD6-|D2 z4|", [(12, [(0, 4, 60)]), (24, [(0, 16, 62)])])])
def test_what_abc2midi_writes(tune, patterns, tmp_path):
    (tmp_path / "a.abc").write_text(f"{ABC}{tune}\n")
    subprocess.run(["abc2midi", "a.abc", "-o", "a.mid"], cwd=tmp_path, check=True,
                   capture_output=True)
    assert heard("a.mid", tmp_path, len(patterns)) == patterns


XML = '<?xml version="1.0"?>\n<score-partwise version="4.0"/>'


@pytest.mark.parametrize("name, contents, complaint", [
    ("a.abc", ABC, "ABC is not read: convert it to MIDI, as with abc2midi"),
    ("a.txt", ABC, "ABC is not read"), ("a.txt", XML, "MusicXML is not read: export it as MIDI"),
    ("a.musicxml", XML + " " * 2**20, "MusicXML"), ("a.mxl", None, "MusicXML"),
    ("a.mscz", None, "export it as MIDI"), ("a.xlsx", None, "save it as CSV"),
    ("a.mid", "MThd\0\0\0\6\0\0\0\1\0\x60MTrk\0\0\0\x09\0", "the MIDI file is cut short"),
    ("a.mid", "MThd\0\0\0\6\0\0\0\1\0\x60MTrk\0\0\0\0", "the MIDI file has no notes")],
    ids=lambda value: str(value)[:10].replace("\0", ""))
def test_what_cannot_be_read_is_named(name, contents, complaint, tmp_path):
    if contents is None:
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            archive.writestr("META-INF/container.xml", "")
    else:
        (tmp_path / name).write_text(contents)
    assert complaint in refusal("orrery/score", f"read {name}", folder=tmp_path)


def test_a_folder_names_its_missing_and_its_bad_files(tmp_path):
    folder = tmp_path / "parts"
    folder.mkdir()
    assert "parts: the folder has no numbered" in refusal("orrery/score parts", "", folder=tmp_path)
    for name in ("1.txt", "3.txt"):
        (folder / name).write_text("C4/4")
    assert refusal("orrery/score parts/", "bang",
                   folder=tmp_path) == "score: read: warning: parts: no file is numbered 2"
    (folder / "2.txt").write_text("H4/4")
    assert "parts: 2.txt: line 1: 'H4'" in refusal("orrery/score parts", "", folder=tmp_path)


def test_in_c_plays_a_folder(tmp_path):
    for number in (1, 2):
        write_midi(tmp_path / f"{number}.mid", [(4, events([(0, 4, 60 + number)]))])
    out = perform("in-c", f"@ID-read symbol {tmp_path}; @ID-start 1; wait 3900", listen=["note-1"])
    assert [pitch for pitch, _, _ in out["note-1"]] == [61] * 4 + [62] * 4


def test_each_track_of_type_2_has_its_own_meter(tmp_path):
    write_midi(tmp_path / "a.mid", [
        (8, [(0, f"Time_signature, {beats}, 2, 24, 8"), *events([(0, 8, 60)])])
        for beats in (3, 5, 2)], kind=2)
    assert [length for length, _ in heard("a.mid", tmp_path, 3)] == [12, 20, 8]


def write_as_lilypond(path, graces, notes, length, beats=3):
    """LilyPond 2.24 gives a grace note 9/40 of its value, and delays all that follows."""
    lead_in, timed = 0, []
    for value, pitch in graces:
        timed += events([(lead_in, value * 9 / 40, pitch)])
        lead_in += value * 9 / 40
    end = lead_in + length
    write_midi(path, [(end, [(0, f"Time_signature, {beats}, 2, 24, 8")]),
                      (end, timed + events(notes, lead_in))], 384)


@pytest.mark.parametrize("beats", [3, 4])
@pytest.mark.parametrize("graces", [[(2, 60)], [(1, 60)], [(4, 60)], [(2, 60), (2, 62), (2, 59)]])
def test_a_pattern_that_opens_with_grace_notes_keeps_its_length(graces, beats, tmp_path):
    notes = [(0, 4, 64), (4, 2, 65), (8, 4, 67)]
    write_as_lilypond(tmp_path / "a.midi", graces, notes, 12, beats)
    assert heard("a.midi", tmp_path, 1) == [(12, [(0, 0, pitch) for _, pitch in graces] + notes)]


def test_quick_first_notes_and_a_short_last_one_are_no_lead_in(tmp_path):
    notes = [(0, 0.5, 60), (0.5, 0.5, 62), (1, 2, 64), (3, 0.5, 65)]
    write_midi(tmp_path / "a.mid", [(3.5, events(notes))])
    assert heard("a.mid", tmp_path, 1) == [(4, notes)]


def test_lilyponds_first_file_has_no_number(tmp_path):
    (tmp_path / "a").mkdir()
    (tmp_path / "a" / "inc.ly").write_text("{ c4 }")
    for number in range(12):
        name = f"inc-{number}.midi" if number else "inc.midi"
        write_as_lilypond(tmp_path / "a" / name, [], [(0, 12, 60 + number)], 12)
    assert heard("a", tmp_path, 12) == [(12, [(0, 12, 60 + number)]) for number in range(12)]


def test_every_score_that_a_folder_leaves_out_is_named(tmp_path):
    folder = tmp_path / "parts"
    folder.mkdir()
    for name in ("1.mid", "2.mid", "coda.mid", ".3.mid"):
        write_midi(folder / name, [(4, events([(0, 4, 60)]))])
    for name, text in {"3.txt": "C4/4", "readme.txt": "Play softly.", "2.mscz": "", "4.mscz": "",
                       "1.pdf": ""}.items():
        (folder / name).write_text(text)
    assert refusal("orrery/score parts", "", folder=tmp_path).endswith(
        "leaves out 3.txt, 4.mscz, coda.mid")
