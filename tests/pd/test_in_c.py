import itertools

import numpy as np
import pytest

from support.data import data_file, data_table
from support.euclid_machine import trace
from support.rig import perform, play, refusal
from support.sound import assert_well_played, between, levels, rms, spectrum

PLAYERS = range(1, 7)
VALUES = [(12, 8), (34, 21), (9, 40), (265, 61), (5, 5), (77, 18)]
TYPED = "".join(f"@ID-x0-{n} {x}; @ID-y0-{n} {y};" for n, (x, y) in zip(PLAYERS, VALUES))
HEARD = [f"{what}-{player}" for what in ("pattern", "note") for player in PLAYERS]


def patterns(x, y, count=53):
    return [total % count
            for total in itertools.accumulate(state for state, _, _ in trace(x, y)[:-1])]


def test_each_players_patterns_follow_the_accumulator():
    out = perform("in-c", TYPED + "@ID-start 1; wait 600000", listen=HEARD)
    assert out["pattern-1"] == [0, 1, 3, 7, 8, 10, 13, 14]
    for player, values in zip(PLAYERS, VALUES):
        assert out[f"pattern-{player}"] == patterns(*values)
    assert len(out["end"]) == 1 and out.events[-1].source == "end"


def test_a_longer_score_is_played_to_its_end(tmp_path):
    (tmp_path / "long.txt").write_text("".join(f"{n}: C4/16\n" for n in range(1, 71)))
    out = perform("in-c", f"@ID-read symbol {tmp_path}/long.txt; {TYPED} @ID-x0-1 40; @ID-y0-1 1;"
                  "@ID-start 1; wait 90000", listen=["pattern-1"])
    assert out["pattern-1"] == patterns(40, 1, count=70) and max(out["pattern-1"]) > 60


def test_the_same_values_give_the_same_performance():

    def notes(out, start):
        return [(source, round(time - start), value)
                for source, time, value in out.events
                if start <= time < start + 450000 and source != "end"]

    twice = perform("in-c", "@ID-seed 3;" + "@ID-start 1; wait 450000;" * 2, listen=HEARD)
    other = perform("in-c", "@ID-seed 4; @ID-start 1; wait 450000", listen=HEARD)
    assert len(twice["end"]) == 2
    assert notes(twice, 0) == notes(twice, 450000) != notes(other, 0)


def test_rileys_notes_and_times():
    rows = data_table("in-c.tsv")
    script = f"@ID-read symbol {data_file('in-c.tsv')};{TYPED} @ID-start 1; wait 900000"
    out = perform("in-c", script, listen=[*HEARD, "title"])
    assert out["title"] == ["in-c.tsv"]
    for player, values in zip(PLAYERS, VALUES):
        expected, now = [], 0
        for pattern in np.repeat(patterns(*values), 4):
            notes = [(int(row["onset_16ths"]), int(row["duration_16ths"]), row["pitch"])
                     for row in rows
                     if int(row["pattern"]) == pattern + 1]
            expected += [(125 * (now + onset), (int(pitch), length, 0))
                         for onset, length, pitch in notes
                         if pitch != "rest"]
            now += max(onset + length for onset, length, _ in notes)
        assert out.timed(f"note-{player}") == expected


@pytest.mark.slow
def test_the_whole_piece_sounds_well_and_dies_away():
    out = perform("in-c", seconds=330)
    end = out.timed("end")[0][0] / 1000
    assert_well_played(between(out.stereo, 0, end - 2))
    assert rms(between(out.stereo, end - 0.1, end + 1)) < 1e-5


def test_a_bad_score_leaves_the_old_one_playing(tmp_path):
    (tmp_path / "góod one.txt").write_text("1: C4/16 r (D4) E4/32 G4", encoding="utf-16")
    (tmp_path / "bad.txt").write_text("1: C4/4\n2: X4")
    out = play("orrery/score", r"read góod\ one.txt; read bad.txt;" + "bang;" * 4, folder=tmp_path,
               quiet=False)
    assert out.console[0].startswith("score: read: bad.txt: line 2: 'X4' is not a pitch")
    assert out[0] == [(60, 1, 0), (62, 0, 0), (64, 0.5, 0), (67, 0.5, 0.5), (60, 1, 0)]
    assert refusal("orrery/score none.txt", "") == "score: read: cannot find the file 'none.txt'"


def test_the_fm_filter_visits_its_frequencies_and_the_level_falls_with_x():
    out = perform("fm-gcd", seconds=23, signals=["voice"])
    assert_well_played(between(out.stereo, 0, 21.6))
    assert out["end"] == ["bang"]
    ticks = trace(265, 61)
    harmonics = 110 * np.arange(1, 13)
    for tick, (state, _, _) in enumerate(ticks[:24]):
        if state not in (1, 3, 4):
            continue
        # A band-pass filter has 1 / gain² = a + b f² + c / f², least at the centre.
        heard, voice = (np.interp(
            harmonics,
            *spectrum(between(out.signal(name), 0.4 * tick + 0.3, 0.4 * tick + 0.4), padding=8))
                        for name in ("left", "voice"))
        near = np.argsort(voice / heard)[:3]
        _, b, c = np.linalg.solve(harmonics[near, None]**[0.0, 2, -2], (voice / heard)[near]**2)
        assert (c / b)**0.25 == pytest.approx({1: 280, 3: 990, 4: 460}[state], rel=0.04)

    # State 1 always has the same filter, so those ticks compare.
    heard = levels(out.signal("left"), 0.1)
    voice = levels(out.signal("voice"), 0.1)
    first_at = {
        x: 4 * tick + 3
        for tick, (state, x, _) in reversed(list(enumerate(ticks)))
        if state == 1
    }
    by_x = [first_at[x] for x in sorted(first_at, reverse=True)]
    assert np.all(np.diff(voice[by_x]) < 0) and np.all(np.diff(heard[by_x[:5]]) < 0)
    assert voice[by_x[-1]] < voice[by_x[0]] / 5
