"""Whatever sounds, given any messages at any moments: no click, no leap in level, and no trace.

Each is played low and smooth, so that its own partials do not hide a click.
"""
import random
from typing import NamedTuple

import numpy as np
import pytest

from support.rig import Rig
from support.sound import between, click_level, largest_step
from support.stage import SEEDS, SIGNAL_OBJECTS, messages_of

STORM_MS, SECONDS = 2500, 6


class Part(NamedTuple):
    box: str
    messages: list  # a|b is a choice of words, and a..b a number
    home: str  # every setting put back, and a new start
    peak: float
    step: float = 0.004
    signals: dict = {}  # inlets, and what may modulate them
    outlets: tuple = (0, )
    beside: tuple = ()
    trace: float = 1e-3
    opening: tuple = ()


TABLE = ("table a 2051", "loadbang > (; a sinesum 2048 1)")
TIMBRE = [
    "coeffs 0 -1..1 -1..1 -1..1 0", "shape sine|saw|square|triangle|noise", "fit a",
    "key 1|2 0 -1..1 -1..1 -1..1 0", "set 0|1 1..3 -1..1", "envelope", "get",
    "levels 0..1 0..1 0..1", "rule none|average|delta|tau|gamma|eca", "epsilon 0..1",
    "perturb 0..1", "seed 0..99", "across 0..3", "keys 0|0|2..6", "loop 0|1",
    "spacing 1|2|3|10000", "meta linear|cubic", "adsr 0..30 0..30 0..1 0..30", "bandlimit 0|1",
    "pace 0|0..200", "sustain 0..0.5 0.5..1", "sustain", "steady", "rate 0"
]
LIVE_TEXTS = [f"""
    param tempo = 200  param level = 1  table t
    instrument hum(pitch) out 0.12 * level * sine({ratio} * mtof(pitch)) * lfo(9, 0.5, 1) end
    effect late(x, amount = 0.5) out amount * delay(x, {20 * ratio}) * lfo(7, 0.5, 1) end
    {master}
    voice low play hum "a1 [c2 e2] ~ a2", over: 4, glide: {ratio - 1} * 20, late: 1 end
    """ for ratio, master in ((1, ""), (2, "effect master(left, right) out right, 0.8 * left end"),
                              (1.5, "effect master(left, right) out left, right end"))]
PARTS = {
    "splinecycle~":
    Part(
        "orrery/splinecycle~ 30 5", [
            "bang", "at 1", "reset", *TIMBRE, "gate 0|1|1", "scan 0|0|1", "@left -40..40",
            "@right -0.2..1.2", "@depth 0|0|0..1"
        ],
        "shape saw; rule gamma; epsilon 0; perturb 0.2; seed 3; across 0; keys 4; loop 0; levels;"
        "pace 0; sustain;"
        "spacing 3; meta cubic; adsr 5 5 1 5; scan 0; bandlimit 1; @depth 0; @left 30; gate 1;"
        "bang", peak=1.5, signals={
            0: ("left", 20),
            1: ("right", 0.5)
        }, beside=TABLE),
    "splinepoly~":
    Part(
        "orrery/splinepoly~ 3 5", [
            "note 12..24 0..127", "list 12..24 1..127 0..60", "note 20 0|90", "stop", "reset",
            "bang", "at 1", "pedal 0|1", "bend -2..2", "channel 0..3", *TIMBRE
        ], "pedal 0; bend 0; stop; shape saw; rule gamma; epsilon 0; perturb 0.2; seed 3; across 0;"
        "keys 4; loop 0; levels;"
        "pace 0; sustain;"
        "spacing 3; meta cubic; adsr 5 5 1 5; bandlimit 1; wait 200; note 24", peak=0.95,
        beside=TABLE),
    "autodetune~":
    Part("orrery/autodetune~", [
        "timescale 0|0..50", "divide 1|1..9 1|1..9", "state -9..9 -9..9 -1..1", "reset",
        "@left -300..300", "@right 0..2", "@depth 0|0|0..1"
    ], "timescale 0; divide 1 1; @depth 0; @left 110; @right 0.72; reset", peak=1.001, step=0.02,
         signals={
             0: ("left", 100),
             1: ("right", 0.5)
         }, outlets=(0, 1)),
    "megaphone~":
    Part(
        "orrery/megaphone~ 5", [
            "seed 0..99", "reset", "base 0..300", "step 0..100", "falloff 0..1", "differences 0|1",
            "hysteresis 0..1", "partner 0..9", "coupling -50..50", "detune 0..50", "lag 0..50",
            "divide 1..99 1..99", "wobble 0..1", "follow 0..50", "decay 1..9", "leak 0..1",
            "drift 0..50", "relax 0..9", "patience 1..9", "get"
        ], "base; step; falloff; differences; hysteresis; partner; coupling; detune; lag; divide;"
        "wobble; follow; decay; leak; drift; relax; patience; seed 0; wait 200; reset", peak=1,
        outlets=(0, 1)),
    # A meter's output is not a sound, and moves in steps.
    "zcr~":
    Part("orrery/zcr~", ["window 1..9000", "crossings 1..99", "reset", "@left -1..1"],
         "window 500; @left 0; @depth 1; wait 100; crossings 4", peak=22051, step=np.inf,
         signals={0: ("left", 1)}),
    "live~":
    Part("orrery/live~", [
        "float 0|1|1", "at 0..99", "stop", "reset", "mute low 0|1", "solo low 0|1", "sync 0|1",
        "read 0.txt|1.txt|2.txt",
        "set level 0..1", "set tempo 60..400", "seed 0..99", "table t a", "get level",
        "hum 30..45 0..127 cut 0|1", "hum 30..45 100 0..60 glide 0..40 pan -1..1 late 0..1",
        "hum 30..45 late 1", "late amount 0..0.5"
    ], "sync 0; 0; read 0.txt; set level 1; stop; stop; wait 200; reset; hum 45", peak=0.981,
         outlets=(0, 1), beside=TABLE, opening=("read 0.txt", "hum 40")),
    "limiter~":
    Part("orrery/limiter~", ["interval 0|0..90"], "", peak=0.99,
         signals={0: ("left", 100)}, opening=("@depth 0.005", )),
    "record~":
    Part("orrery/record~", ["start", "stop", "folder .", "late 0..90", "print 0"], "stop",
         peak=0.51,
         signals={0: ("left", 100)}, opening=("@depth 0.005", )),
    "marimba~":
    Part("orrery/marimba~", ["36..60", "36..60 0..127", "36..60 0|127 1..99"], "", peak=3.5),
    # The snare and the hi-hat are noise.
    "drums~":
    Part("orrery/drums~", ["0|3", "0|3 0..127", "0|3 0|127|1000|-1000"], "", peak=0.75),
    "meta.voices~":
    Part("orrery/meta.voices~ m", ["list 1 1..900 20..900 10..80 a a"], "", peak=12, step=0.015,
         outlets=(0, 1), beside=TABLE),
    "spline-voice~":
    Part("orrery/examples/parts/spline-voice~",
         ["note 12..24 0|1..127", "shape sine|triangle", "adsr 0..30 0..30 0..1 0..30"],
         "shape sine; adsr 5 5 1 5; note 36 100", peak=0.25),
}


def filled(template, dice):
    def word(options):
        low, _, high = dice.choice(options.split("|")).partition("..")
        return f"{dice.uniform(float(low), float(high)):.3f}" if high else low
    return " ".join(map(word, template.split()))


def storm(part, seed):
    dice, time = random.Random(seed), 0
    while time < STORM_MS - 60:
        pause = dice.choice([0, 1, 2, dice.randint(3, 60)])
        yield from (filled(dice.choice(part.messages), dice), f"wait {pause}")
        time += pause
    yield f"wait {STORM_MS - time}"


def performed(part, script, block, folder):
    rig = Rig(SECONDS, block=(block, 1, 1))
    for other in part.beside:
        rig.stage.chain(*other.split(" > "))
    subject = rig.mount(part.box, watch=part.outlets)
    for inlet, (name, depth) in part.signals.items():
        *_, scaled, total = rig.stage.chain(f"osc~ {7 if inlet else 73}", f"*~ {depth}", "*~", "+~")
        rig.stage.connect(rig.stage.chain("r depth", "sig~")[-1], scaled, 0, 1)
        rig.stage.connect(rig.stage.chain(f"r {name}", "sig~")[-1], total, 0, 1)
        rig.stage.connect(total, subject, 0, inlet)
    # A key that does not exist just then is refused, which is part of playing.
    return rig.play([*part.opening, *script, *part.home.split(";")], folder, quiet=False)


@pytest.mark.parametrize("block", [1, 64])
@pytest.mark.parametrize("seed", range(3 * len(SEEDS)))
@pytest.mark.parametrize("name", PARTS)
def test_no_click_no_leap_and_no_trace(name, seed, block, tmp_path):
    part = PARTS[name]
    for index, text in enumerate(LIVE_TEXTS):
        (tmp_path / f"{index}.txt").write_text(text)
    stormy = performed(part, storm(part, seed), block, tmp_path)
    calm = performed(part, [f"wait {STORM_MS}"], block, tmp_path)
    assert all("out of range" in line for line in stormy.console)
    for outlet in part.outlets:
        sound = stormy.signal(outlet)
        assert 0.05 < max(abs(between(sound, 0, STORM_MS / 1000))) and max(abs(sound)) < part.peak
        assert largest_step(sound) < part.step
        assert max(abs(between(sound - calm.signal(outlet), SECONDS - 0.5, SECONDS))) < part.trace


@pytest.mark.parametrize("name", sorted(set(SIGNAL_OBJECTS) - {"fsmd~"}))
def test_every_message_that_changes_a_sound_is_in_the_storm(name):
    # These only write to arrays; a recording is not smooth; and normalize is there to allow leaps.
    exempt = {"draw", "render", "wavetable", "analyze", "normalize"}
    # These have no sound, or load a program as `read` does.
    exempt |= {"open", "close", "write", "graph", "watch", "program", "text"}
    assert {message.name for message in messages_of(name)} - exempt <= {
        template.split()[0] for template in PARTS[name].messages}


def test_the_volume_moves_without_a_click():
    rig, dice = Rig(seconds=1), random.Random(0)
    rig.stage.chain("osc~ 50", "orrery/output~ 7")
    rig.record(0, rig.stage.chain("r orrery-output", "(set $2-left)", "r~")[-1])
    sound = rig.play([step for _ in range(100) for step in (
        f"@7-set-volume {dice.choice([0, 1, 9, dice.random()])}",
        f"wait {dice.randint(0, 18)}")]).signal(0)
    assert click_level(sound) < -66 and 0.5 < np.max(abs(sound)) <= 1
