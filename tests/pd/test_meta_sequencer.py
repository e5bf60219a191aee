"""The meta-sequencer's promises, under any order of changes, and the speech cutter."""
import collections
import random
import re
import shutil
import tempfile
import wave
from pathlib import Path

import numpy as np
import pytest

from patchwork.places import LIBRARY, ROOT
from support.rig import Rig, perform, play
from support.chance import splitmix
from support.data import SOUNDS
from support.sound import assert_well_played, between, decibels, rms, strongest, write_wav
from support.window import session

EIGHT = range(1, 9)
SEGMENTS = 7
LONGEST_MS, SLOWEST_MS, QUICKEST_MS = 160, 30, 5


def changes(seed, count):
    dice = random.Random(seed)
    for _ in range(count):
        kind = dice.choice("link link unlink bifurcate maximum clock clock random".split())
        number = {
            "maximum": dice.choice([1, 2, 8, 16]), "random": dice.randrange(2),
            "clock": dice.choice([0, dice.randint(QUICKEST_MS, SLOWEST_MS)])
        }.get(kind, dice.choice(EIGHT))
        yield dice.choice(EIGHT), kind, number, dice.randint(0, 50)


def run_changes(count, governor="orrery/meta.governor", **options):
    rig, dice = Rig(), random.Random(0)
    rig.stage.add("table sound 8000")
    rig.tap("note", rig.stage.add("orrery/meta.voices~ m"), 2)
    rig.tap("change", rig.stage.add("r change"))
    script = []
    for n in EIGHT:
        rig.stage.chain(f"r governor-{n}", f"{governor} m {n}")
        rig.tap(n, rig.stage.chain(f"r sequence-{n}", f"orrery/meta.sequence m {n}")[1])
        script += [
            f"@sequence-{n} sound 44100 sound sound",
            *(f"@sequence-{n} add 0 {44.1 * dice.uniform(10, LONGEST_MS):.0f}"
              for _ in range(SEGMENTS)), f"@governor-{n} link {n}", f"@governor-{n} 1"
        ]
    for chain, kind, number, pause in changes(1, count):
        script += [
            f"wait {pause}", f"@change {chain} {kind} {number}",
            f"@governor-{chain} {kind} {number}"
        ]
    script += [step for n in EIGHT for step in (f"@change {n} stop 0", f"@governor-{n} 0")]
    return rig.play([*script, "wait 1000"], **options)


class Referee:
    """Follows the changes and the notes, and notes each broken promise."""

    def __init__(self):
        self.owner = {n: n for n in EIGHT}
        self.maximum, self.clock = ({n: first for n in EIGHT} for first in (1, 0))
        self.running, self.voices, self.faults = set(EIGHT), {}, collections.Counter()
        self.idle_since, self.earliest, self.busiest = {}, {}, 0

    def held(self, chain):
        return list(self.voices.values()).count(chain)

    def change(self, chain, kind, number):
        if kind == "link" or kind == "unlink" and self.owner[number] == chain:
            self.owner[number] = chain if kind == "link" else None
        elif kind == "bifurcate" and self.owner[number] == chain:
            self.owner |= {n: number for n in EIGHT if n >= number and self.owner[n] == chain}
        elif kind in ("maximum", "clock"):
            getattr(self, kind)[chain] = number
        elif kind == "stop":
            self.running.remove(chain)

    def note(self, time, sequence, voice, on):
        if not on:
            del self.voices[voice]
            return
        chain = self.owner[sequence]
        self.faults["a voice was taken twice"] += voice in self.voices
        self.faults["an unlinked sequence played"] += chain not in self.running
        self.faults["past the maximum"] += self.held(chain) >= self.maximum.get(chain, 1)
        self.faults["doubled"] += (time < self.earliest.get(chain, 0) - 1.1
                                   if self.clock.get(chain) else self.held(chain) > 0)
        self.voices[voice], self.earliest[chain] = chain, time + self.clock.get(chain, 0)
        self.busiest = max(self.busiest, len(self.voices))
        self.idle_since.pop(chain, None)

    def watch_for_stalls(self, time):
        for chain in EIGHT:
            room = self.maximum[chain] if self.clock[chain] else 1
            if chain not in self.running or chain not in self.owner.values(
            ) or self.held(chain) >= room:
                self.idle_since.pop(chain, None)
            # After a bifurcation it may wait for the longest note.
            elif time - self.idle_since.setdefault(chain, time) > 2 * LONGEST_MS + SLOWEST_MS:
                self.faults["stalled"] += 1

    def judge(self, out):
        for source, time, value in out.events:
            if source in ("change", "note"):
                self.change(*value) if source == "change" else self.note(time, *value)
                self.watch_for_stalls(time)
        for n in EIGHT:
            played = sum(sequence == n and on > 0 for sequence, _, on in out["note"])
            self.faults["out of order"] += out[n] != [step % SEGMENTS for step in range(played)]
        self.faults["a voice was never freed"] += len(self.voices)
        return +self.faults


@pytest.mark.slow
def test_every_promise_holds_through_ten_thousand_changes():
    out, referee = run_changes(10000), Referee()
    assert referee.judge(out) == {}
    assert referee.busiest == 32 and len(out["note"]) > 40000


@pytest.mark.parametrize("without", ["maskxor", "valve"])
def test_without_the_hand_over_a_chain_stalls(without, tmp_path):
    text = (ROOT / "abstractions" / "meta.governor.pd").read_text()
    # A timer has the inlets that are used, and lets nothing through.
    (tmp_path / "broken.pd").write_text(re.sub(rf"orrery/{without}( 1)?;", "timer;", text))
    assert Referee().judge(run_changes(1000, "broken", folder=tmp_path, quiet=False))["stalled"] > 0


def one_chain(script, seconds=0, segments=((0, 4410), ) * 3, sound="44100 sound sound",
              **options):
    rig = Rig(seconds)
    rig.stage.add("table sound 20000")
    rig.stage.chain("r load", "soundfiler")
    rig.stage.chain("r cut", "orrery/segments", "(add $1 $2)", "s sequence")
    rig.tap("segment", rig.stage.chain("r sequence", "orrery/meta.sequence m 1")[1])
    rig.stage.chain("r other", "orrery/meta.sequence m 2")
    rig.stage.chain("r governor", "orrery/meta.governor m 1")
    rig.mount("orrery/meta.voices~ m")
    adds = "".join(f"@sequence add {start} {length};" for start, length in segments)
    sound = f"@sequence sound {sound};" if sound else ""
    return rig.play(f"{sound} {adds} @governor link 1; {script}", **options)


def starts(out):
    return [time for time, (_, _, on) in out.timed(2) if on]


@pytest.mark.parametrize("timing, times", [(0, [0, 30, 100, 130, 200]),
                                           (1, [0, 30, 120, 150, 240])])
def test_the_maximum_gates_the_clock_unless_timing_comes_first(timing, times):
    out = one_chain(
        f"@governor timing {timing}; @governor maximum 2; @governor clock 30; @governor 1; wait 250"
    )
    assert starts(out)[:5] == times
    assert len(out["segment"]) == (9 if timing else 6)


NO_SOUND = "meta.sequence: number 1 has no sound to play (send it 'sound RATE LEFT RIGHT')"
BAD_SOUND = "meta.sequence: sound: needs a RATE (1 to 1e+07) and one or two arrays"
BAD_SEGMENT = "meta.sequence: add: needs START and LENGTH in samples (LENGTH 1 or more)"
BAD_SOUNDS = ["", "44100", "sound sound", "sound 44100", "0 sound sound", "-44100 sound sound",
              "1e+999 sound sound", "NAN sound sound"]
# Segments last 100 ms, so each of these starts one every 100 ms.
every_pace = pytest.mark.parametrize("pace", [
    "@governor clock 0", "@governor random 1", "@governor clock 100; @governor maximum 2",
    "@governor clock 100; @governor maximum 2; @governor timing 1"])


@every_pace
def test_a_sequence_says_once_that_it_has_no_sound_and_plays_when_it_has(pace):
    out = one_chain(f"{pace}; @governor 1; wait 500; @sequence add 0 4410; @governor 0;"
                    "@governor 1; wait 550; @sequence sound 44100 sound sound; wait 250",
                    sound=None, quiet=False)
    assert out.console == [NO_SOUND]
    assert starts(out) == [1050, 1150, 1250] and out["segment"] == [0, 1, 2]


@pytest.mark.parametrize("script", ["wait 50; {}; @governor 1", "@governor 1; {}"])
def test_segments_may_come_before_their_sound(script):
    out = one_chain(script.format("@sequence sound 44100 sound sound") + "; wait 250", sound=None)
    assert out["segment"] == [0, 1, 2]


@pytest.mark.parametrize("clock, times", [(0, [0, 100, 200]), (100, [100, 200])])
def test_a_sequence_with_no_sound_does_not_hold_up_its_chain(clock, times):
    out = one_chain(
        "@other sound 44100 sound sound; @other add 0 4410; @governor link 2; wait 0;"
        f"@governor maximum 2; @governor clock {clock}; @governor 1; wait 250",
        sound=None, quiet=False)
    assert out.console == [NO_SOUND] and starts(out) == times


@pytest.mark.parametrize("bad", BAD_SOUNDS)
def test_a_bad_sound_is_refused_and_changes_nothing(bad):
    out = one_chain(f"@sequence sound {bad}; @governor 1; wait 500;"
                    f"@sequence sound 44100 sound sound; wait 50; @sequence sound {bad}; wait 200",
                    sound=None, quiet=False)
    assert out.console == [BAD_SOUND, NO_SOUND, BAD_SOUND] and starts(out) == [500, 600, 700]


@every_pace
@pytest.mark.parametrize("arrays", ["misspelt misspelt", "sound misspelt", "1 2"])
def test_a_missing_array_is_reported_once(arrays, pace):
    out = one_chain(f"{pace}; @governor 1; wait 50; @sequence sound 44100 {arrays}; wait 1000;"
                    "@sequence sound 44100 sound sound; wait 150", quiet=False)
    assert len(out.console) == 2 and "array" in out.console[0] and out.console[1] == NO_SOUND
    assert starts(out) == [0, 1050, 1150] and out["segment"] == [0, 1, 2]


@every_pace
@pytest.mark.parametrize("bad", ["0 0", "0 -4410", "0 0.5", "4410", "", "0 long", "here 4410",
                                 "0 NAN"])
def test_a_segment_with_no_length_is_refused(bad, pace):
    out = one_chain(f"{pace}; @sequence add {bad}; @governor 1; wait 500; @sequence add 0 4410;"
                    "wait 250", segments=(), quiet=False)
    assert out.console == [BAD_SEGMENT]
    assert starts(out) == [500, 600, 700] and out["segment"] == [0, 0, 0]


def test_a_new_sound_starts_with_the_next_segment_and_one_array_plays_on_both_sides():
    out = one_chain("@sound const 0.25; @pd-stage obj 0 0 table new 20000; @new const 0.5;"
                    "@governor 1; wait 50; @sequence sound 22050 new", seconds=0.45)
    assert starts(out)[:3] == [0, 100, 300] and out["segment"][:3] == [0, 1, 2]
    for side in (0, 1):
        assert between(out.signal(side), 0.01, 0.09) == pytest.approx(0.25)
        assert between(out.signal(side), 0.11, 0.29) == pytest.approx(0.5)


def recording(name):
    if not (SOUNDS / name).exists():
        pytest.skip("puredata-doc is not installed")
    with wave.open(str(SOUNDS / name)) as file:
        return np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32768


def test_segments_in_their_own_order_give_back_the_recording(record_property):
    original = recording("voice.wav")
    out = one_chain(
        f"@load read -resize {SOUNDS}/voice.wav sound; @cut analyze 44100 sound;"
        " @cut bang; @governor 1",
        seconds=len(original) / 44100, segments=())
    error = (out.signal(0)[:-1] - original[1:])[140:-140]  # but for the fades at the two ends
    record_property("peak error, segments",
                    f"{decibels(max(abs(error))):.0f} {len(out['segment'])}")
    assert max(out["segment"]) > 3 and round(decibels(max(abs(error)))) <= -73


def test_silence_has_no_segments():
    out = play("orrery/segments", "analyze 44100 hush; bang", beside=["table hush 44100"])
    assert out.order == [(1, ("count", 0, 0))]


def test_segments_are_cut_and_described(tmp_path):
    time, quiet = np.arange(9600) / 48000, np.zeros(2400)
    hiss = np.diff(np.random.default_rng(1).uniform(-0.05, 0.05, 9601))
    write_wav(
        tmp_path / "s.wav", 48000,
        np.concatenate([
            0.8 * np.sin(2 * np.pi * 220 * time), quiet, 0.2 * np.sin(2 * np.pi * 440 * time), hiss
        ]))
    out = play("orrery/segments",
               "@load read -resize s.wav a; analyze 48000 a; bang; band voicing 0 0.5; bang",
               beside=["table a", "r load > soundfiler"], folder=tmp_path)
    start, length, pitch, loudness, brightness, voicing = np.array(out[0][:3]).T
    assert out.tagged("count") == [(3, 3), (1, 3)] and out[0][3] == out[0][2]
    assert start == pytest.approx([0, 12000, 21600], abs=720) and list(
        np.cumsum(length)) == [*start[1:], 31200]
    assert pitch == pytest.approx([57, 69, 0], abs=0.1) and brightness[0] == pytest.approx(
        57, abs=1)
    assert loudness[:2] == pytest.approx([0, -11.2], abs=0.6) and min(voicing[:2]) > 0.95


def cutter(script, **options):
    recording("voice.wav")
    return perform("speech-cutter", script, flags=["-path", str(SOUNDS)], **options)


def test_the_cutter_interleaves_vowels_and_hisses_at_the_first_click():
    out = cutter("@ID-start 1", seconds=8, listen=["note"])
    assert [sequence for sequence, _, on in out["note"] if on][:14] in ([1, 2] * 7, [2, 1] * 7)
    assert_well_played(out.stereo, click_limit=None)


def test_the_cutter_shows_a_split():
    out = cutter("@ID-start 1; wait 500; @ID-split-2 bang; wait 2000", listen=["chain-2", "run-2"])
    assert out["chain-2"] == [2] and out["run-2"] == [1]


def test_the_cutter_plays_a_stereo_file_at_another_rate_and_survives_a_missing_one(tmp_path):
    time = np.arange(22050) / 22050
    write_wav(tmp_path / "two sides.wav", 22050,
              *(0.5 * np.sin(2 * np.pi * hertz * time) for hertz in (300, 500)))
    out = cutter(
        rf"@ID-file-1 symbol {tmp_path}/two\ sides.wav; @ID-preset 1; @ID-start 1; wait 300;"
        "@ID-file-1 symbol missing.wav", seconds=3)
    assert [strongest(between(side, 1.1, 1.9)) for side in out.stereo] == pytest.approx([300, 500],
                                                                                        abs=0.5)
    assert rms(between(out.stereo, 2, 3)) > 0.1


@pytest.mark.parametrize("setting, order", [("step 2", [0, 2, 4, 1, 3, 0]),
                                            ("direction -1", [4, 3, 2, 1, 0, 4]),
                                            ("step -2; @sequence direction -1", [4, 1, 3, 0, 2, 4]),
                                            ("seed 3; @sequence random 1", [*splitmix(3, 6, 5)])])
@pytest.mark.parametrize("rewound", ["sequence", "governor"])
def test_procession(setting, order, rewound):
    out = one_chain(f"@sequence {setting}; @governor 1; wait 550; @{rewound} reset; wait 100",
                    segments=((0, 4410), ) * 5)
    assert out["segment"] == [*order, order[0]]


@pytest.mark.parametrize("timing, times, segments", [(0, [10, 40, 110], 3), (1, [10, 40], 3)])
def test_a_trigger_from_outside_waits_for_room_unless_timing_comes_first(timing, times, segments):
    out = one_chain(
        f"@governor maximum 2; @governor timing {timing}; wait 10; @governor bang;"
        "wait 30; @governor at 1; wait 30; @governor bang; wait 500"
    )
    assert starts(out) == times and len(out["segment"]) == segments


@pytest.mark.parametrize("maximum, times", [(4, [0, 100, 150, 250, 300]),
                                            (2, [0, 100, 200, 300, 400])])
def test_transposed_down_a_chain_can_keep_its_pace(maximum, times):
    out = one_chain(
        f"@sequence transpose -12; @governor overlap 1; @governor maximum {maximum};"
        "@governor 1; wait 450",
        segments=((0, 4410), (0, 2205)))
    assert starts(out)[:5] == pytest.approx(times)


def test_one_cord_from_segments_is_enough():
    recording("voice.wav")
    rig = Rig(seconds=1)
    rig.stage.add("table sound")
    rig.stage.chain("r load", "soundfiler")
    rig.tap("segment", rig.stage.chain("r cut", "orrery/segments", "orrery/meta.sequence m 1")[-1])
    rig.stage.chain("r governor", "orrery/meta.governor m 1")
    rig.mount("orrery/meta.voices~ m")
    out = rig.play(
        f"@load read -resize {SOUNDS}/voice.wav sound; @cut analyze 44100 sound; @cut bang;"
        "@cut band voicing 0 0.6; @cut bang; @governor link 1; @governor 1")
    assert 2 <= max(out["segment"]) <= 4  # the phrase has a few hisses, and many more segments
    assert rms(np.diff(out.signal(0))) > 0.4 * rms(out.signal(0))


def test_the_cutter_plays_a_new_file_at_once_and_a_click_auditions(tmp_path):
    time = np.arange(22050) / 44100
    write_wav(tmp_path / "two.wav", 44100,
              np.concatenate([0.5 * np.sin(2 * np.pi * hertz * time) for hertz in (300, 500)]))
    out = cutter(
        f"wait 10; @ID-voicing-high-5 0.1; @ID-file-5 symbol {tmp_path}/two.wav;"
        "wait 1500; @ID-start 0; wait 990;"
        "@ID-pointer 0.7; @ID-pointer 0.71", seconds=3, listen=["note", "picked-5", "feature-0"])
    played = [(time, sequence) for time, (sequence, _, on) in out.timed("note") if on]
    assert out["picked-5"][-1] == 2 and 5 in dict(played).values()
    assert [each for each in played if each[0] > 1600] == [(2500, 0)]
    assert strongest(between(out.signal("left"), 2.55, 2.95)) == pytest.approx(500, abs=1)
    assert out["feature-0"][0] == pytest.approx(71.2, abs=0.1)


def test_a_click_on_the_cutters_picture_auditions_that_segment():
    recording("voice.wav")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(LIBRARY / "examples" / "speech-cutter.pd", folder)
        shutil.copy(SOUNDS / "voice.wav", folder)
        with session(Path(folder) / "speech-cutter.pd") as pd:
            canvas = pd.windows("PatchWindow")[0] + ".c"
            items = f"[lmap i [{canvas} find all] {{{canvas} itemconfigure $i}}]"
            count = f"llength [lsearch -all {items} {{*-text {{}} {{}} {{}} 46.*}}]"
            assert pd.tcl(count) == "0"
            pd.click(canvas, 390, 560)  # the seventh, whose pitch then shows
            pd.wait_for(lambda: pd.tcl(count) == "1")


@pytest.mark.parametrize("fill", ["", "wait 10; @sequence clear; @sequence add 0 4410;"])
def test_a_trigger_plays_a_sequence_that_was_filled_in_the_same_instant(fill):
    assert starts(one_chain(f"{fill} @governor bang; wait 500")) == [10 if fill else 0]


def test_a_trigger_with_nothing_to_play_is_not_kept():
    out = one_chain("@governor bang; wait 10; @sequence add 0 4410; wait 500", segments=())
    assert starts(out) == []


@pytest.mark.parametrize("rewinding", ["", "@governor reset;"])
def test_a_start_does_not_wait_for_the_last_runs_clock(rewinding):
    out = one_chain("@governor maximum 2; @governor clock 5000; @governor 1; wait 10;"
                    f"@governor 0; {rewinding} @governor clock 250; @governor 1; wait 600")
    assert starts(out) == [0, 10, 260, 510]
