"""Reads takes with programs that are not ours: mido, midicsv and Python's own wave."""
import subprocess
import wave
from typing import NamedTuple

import mido
import numpy as np


class Note(NamedTuple):
    beat: float
    beats: float
    key: int
    velocity: int
    channel: int  # from 1


def notes_by_track(path):
    """It fails if a note is never ended, or ends without a start."""
    file, tracks = mido.MidiFile(path), {}
    assert file.type == 1
    for track in file.tracks[1:]:
        notes, held, tick = [], {}, 0
        for event in track:
            tick += event.time
            if event.type == "note_on":
                assert event.note not in held
                held[event.note] = tick, event.velocity
            elif event.type == "note_off":
                start, velocity = held.pop(event.note)
                notes.append(Note(start / file.ticks_per_beat, (tick - start) / file.ticks_per_beat,
                                  event.note, velocity, event.channel + 1))
        assert not held
        tracks[track.name] = sorted(notes)
    return tracks


def starts_in_seconds(path):
    times = np.cumsum([event.time for event in mido.MidiFile(path)])
    return [time for time, event in zip(times, mido.MidiFile(path)) if event.type == "note_on"]


def csv_rows(path, kind):
    text = subprocess.run(["midicsv", path], check=True, capture_output=True, text=True).stdout
    return [row for row in (line.split(", ") for line in text.splitlines()) if row[2] == kind]


def read_wav(path):
    """The rate, and the two channels."""
    with wave.open(str(path)) as file:
        assert (file.getnchannels(), file.getsampwidth()) == (2, 3)
        data = np.frombuffer(file.readframes(file.getnframes()), np.uint8).reshape(-1, 2, 3)
        assert len(data) == file.getnframes()
        whole = data.astype(np.int32) @ [1, 1 << 8, 1 << 16]
        return file.getframerate(), ((whole + (1 << 23)) % (1 << 24) / (1 << 23) - 1).T
