"""The shipped programs that keep time: each plays what its first line says."""
import itertools

import numpy as np
import pytest

from patchwork.places import ROOT
from support.rig import play
from support.sound import between, levels, midi, rms, spectrum, strongest


def sent(name, ticks, tag="note", setup=""):
    """Each message's tick, then its values."""
    out = play("orrery/fsmd~", f"read {ROOT}/examples/programs/{name}.txt; {setup};"
               + "bang; wait 1;" * ticks, beside=["table data 48"])
    return [(time, *value[1:]) for time, value in out.timed(1) if value[0] == tag]


def sound(name, rate, seconds):
    return play("orrery/fsmd~ wave", f"read {ROOT}/examples/programs/{name}.txt; {rate}",
                seconds=seconds).signal(1)


def test_the_bassline_keeps_its_bar_through_rests_and_has_accents():
    notes = sent("bassline", 64)
    assert [tick for tick, *_ in notes] == [
        16 * bar + step for bar in range(4) for step in (0, 2, 3, 5, 6, 8, 10, 11, 13, 14, 15)]
    assert [pitch for tick, pitch, _, _ in notes if tick % 16 == 0] == [36, 36, 41, 39]
    assert all((velocity == 127) == (tick * 5 % 16 < 5) for tick, _, velocity, _ in notes)


def test_the_drums_are_even_rhythms():
    assert [tick for tick, _ in sent("drums", 16, "kick")] == [0, 4, 7, 10, 13]
    assert list(np.bincount([int(tick) // 16
                             for tick, _ in sent("drums", 64, "hat")])) == [7, 9, 11, 13]


def test_the_markov_melody_takes_just_the_steps_of_its_table():
    scale = [62, 65, 67, 69, 72, 74]
    melody = [(tick, scale.index(pitch)) for tick, pitch, _, _ in sent("markov", 2000)
              if pitch > 60]
    rows = "135 023 130 241 352 430".split()
    assert {(a, b, later - tick) for (tick, a), (later, b) in itertools.pairwise(melody)} == {
        (a, int(b), 2 if a == 0 else 1) for a, row in enumerate(rows) for b in row}


def test_the_register_loops_unless_chance_changes_it():
    locked, free = ([
        pitch for _, pitch, _, ms in sent("looping-register", 320, setup=setup) if ms == 120
    ] for setup in ("set change 0", ""))
    assert locked == locked[:16] * 20 and len(set(locked)) > 5
    assert 0.6 < np.mean(np.equal(free[16:], free[:-16])) < 0.97


def test_the_l_system_is_its_rewriting():
    word = [0]
    for _ in range(3):
        word = [note + step for note in word for step in (0, 2, 3, 1)]
    assert [(tick, pitch) for tick, pitch, _, ms in sent("l-system", 64)
            if ms == 120] == [(tick, [50, 52, 54, 57, 59][(3 + n) % 5] + 12 * ((3 + n) // 5))
                              for tick, n in enumerate(word)]


def test_plain_bob_has_its_lead_heads_and_comes_round_after_sixty():
    bells = "".join(str([76, 74, 72, 71, 69, 67].index(pitch) + 1)
                    for _, pitch, _, _ in sent("change-ringing", 396))
    rows = [bells[at:at + 6] for at in range(0, len(bells), 6)]
    assert rows[::12] == ["123456", "135264", "156342", "164523", "142635", "123456"]
    assert len(set(rows)) == 60


def test_hanois_discs_follow_the_ruler_sequence():
    assert [(tick + 1, ms / 100) for tick, _, _, ms in sent("hanoi", 200)] == [
        (move, (move & -move).bit_length()) for move in range(1, 128)]


def test_quicksort_sorts_at_a_comparison_a_tick():
    out = play(
        "orrery/fsmd~",
        f"read {ROOT}/examples/programs/quicksort.txt;" + "bang; wait 1;" * 1300 + "@show bang",
        beside=["table data 48", "r show > array get data > s sorted"], taps=["sorted"])
    (data, ) = out["sorted"]
    assert list(data) == sorted(data) and len(set(data)) > 20
    ticks = [time for time, value in out.timed(1) if value[0] == "note" and value[3] == 60]
    assert ticks == list(range(len(ticks)))


def test_the_canons_voices_are_one_tune_two_bars_apart():
    notes = {(tick, pitch) for tick, pitch, _, _ in sent("canon", 200)}
    alto = [(0, 65), (2, 67), (4, 69), (6, 65), (16, 69), (32, 72), (33, 74), (60, 65), (64, 65)]
    assert all({(tick, pitch), (tick + 16, pitch + 12), (tick + 32, pitch - 12)} <= notes
               for tick, pitch in alto)


def test_piano_phase_gains_exactly_one_note():
    notes = sent("piano-phase", 60 * 146)
    first, second = ([(tick, pitch) for tick, pitch, velocity, _ in notes if velocity == own]
                     for own in (80, 70))
    assert first[:49] == second[:49]
    assert second[145] == (first[144][0], first[145][1])


def test_the_filter_plays_its_line_and_closes_on_each_note():
    played = sound("filter", 192000, 2)
    assert midi(strongest(between(played, 0.34, 0.49), high=150)) == pytest.approx(45, abs=0.2)
    assert max(abs(played)) < 1.2

    def brightness(start):
        hertz, amplitudes = spectrum(between(played, start, start + 0.04))
        return rms(amplitudes[hertz > 600])
    assert brightness(1.5) > 5 * brightness(1.62)


def test_the_bytebeat_is_its_formula():
    t = np.arange(40000)
    lead = t * np.array([4, 6, 8, 9, 12, 9, 8, 6])[(t >> 10 ^ t >> 14) % 8] & t >> 5 & 127
    bass = (t * np.array([2, 2, 3, 1.5])[t >> 14]).astype(int) & 64 & ~t >> 5
    kick = (3000 / (t % 4096 + 12) * 8).astype(int) & 64
    assert np.array_equal(sound("bytebeat", 44100, 40000 / 44100), (lead + bass + kick) / 128 - 1)


def test_the_slow_fast_system_bursts_at_a_rate_that_epsilon_sets():

    def bursts(epsilon):
        out = play("orrery/fsmd~ wave",
                   f"read {ROOT}/examples/programs/slow-fast.txt; set epsilon {epsilon}; 44100",
                   seconds=20)
        loud = levels(out.signal(1), 0.02) > 0.3
        return np.count_nonzero(loud[1:] & ~loud[:-1])

    assert bursts(0.04) >= 8 and bursts(0.08) == pytest.approx(2 * bursts(0.04), rel=0.25)
