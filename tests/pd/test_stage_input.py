"""Every message and argument of every object, with every kind of wrong value, and DSP on."""
import random

import numpy as np
import pytest

from patchwork import samples
from patchwork.declarations import declarations
from patchwork.headless import Patch
from support.rig import Rig, refusal
from support.stage import (SIGNAL_OBJECTS, assert_finite, every_object, every_seed, furnished,
                           messages_of, playing, staged)

WRONG = ["word", "-1", "0.5", "-0.5", "1e+09", "-1e+09", "1e+30", "1e+999", "-1e+999", "NAN"]


def spoilt(words):
    """With some missing, one extra, and each of the first few wrong in every way."""
    yield from (words[:count] for count in range(min(len(words), 4)))
    yield from ([*words, extra] for extra in ("1", "word"))
    for index in range(min(len(words), 4)):
        yield from ([*words[:index], wrong, *words[index + 1:]] for wrong in WRONG)


@every_seed
@every_object
def test_a_refused_message_is_as_if_it_had_not_been_sent(name, seed, tmp_path):
    dice = random.Random(seed)
    trials = [
        " ".join([message.name, *words])
        for message in messages_of(name)
        for words in spoilt(samples.ordinary_words(message.parameters, dice))
    ]
    trials += ["unheard-of", "symbol word", "list word word", "list", "list word"]
    trials += [f"{inlet}: {wrong}" for inlet in range(staged(name).inlets) for wrong in WRONG[1:]]
    dice.shuffle(trials)
    ordinary = playing(name, seed, len(trials))

    def run(skipped, folder):
        rig = staged(name, seconds=len(trials) * 0.002)
        rig.stage.chain("r mark", "print mark")
        script = []
        for index, trial in enumerate(trials):
            script += [
                f"@mark {index}", *[trial] * (index not in skipped), "@mark end", ordinary[index],
                "wait 2"
            ]
        out = rig.play(script, folder=furnished(tmp_path / folder), quiet=False)
        # A recorder says `wrote` whenever the disk has finished, and names this run's folder.
        out.events = [event for event in out.events if "'wrote'" not in repr(event.value)]
        return out

    everything = run((), "all")
    errors, index = {}, "end"
    for line in everything.console:
        if line.startswith("mark: "):
            index = line.split()[-1]
        elif index != "end" and line.startswith(f"{name}: ") and line.count(": ") > 1:
            errors.setdefault(int(index), []).append(line)
    assert len(errors) > len(trials) / 5 and all(len(lines) == 1 for lines in errors.values())
    assert_finite(everything)

    accepted = run(errors, "accepted")
    assert everything.events == accepted.events
    assert all(
        np.array_equal(everything.signal(outlet), accepted.signal(outlet))
        for outlet in accepted.signals)


@every_seed
@every_object
def test_wrong_arguments_give_an_error_or_a_working_box(name, seed):
    parameters = [
        each for argument in declarations()[name].section("argument")
        for each in argument.parameters
    ]
    trials = [
        *spoilt(samples.ordinary_words(parameters, random.Random(seed))), ["-x"], ["-k", "-k"]
    ]
    rig = Rig()
    rig.stage.nest("live", Patch())
    script = [
        step for words in trials for step in (f"@pd-live obj 0 0 orrery/{name} {' '.join(words)}",
                                              "wait 3", "@pd-live clear")
    ]
    console = rig.play(script, dsp=True, quiet=False).console
    failures = [index for index, line in enumerate(console) if "couldn't create" in line]
    assert failures and all(
        any(line.startswith(f"{name}: arguments: ")
            for line in console[max(index - 3, 0):index])
        for index in failures)


@pytest.mark.parametrize("name", SIGNAL_OBJECTS)
def test_any_signal_leaves_the_output_finite(name):
    rig = staged(name, seconds=0.5)
    for inlet, port in enumerate(declarations()[name].section("inlet")):
        if port.name == "signal":
            _, _, wild = rig.stage.chain("r wild", "sig~", "*~")
            rig.stage.connect(rig.stage.add("noise~"), wild, 0, 1)
            rig.stage.connect(wild, rig.subject, 0, inlet)
    script = [
        step for message, value in zip(playing(name, 0, 150), (WRONG[1:] + ["30000", "1e-40"]) * 15)
        for step in (message, f"@wild {value}", "wait 3")
    ]
    assert_finite(rig.play(script, quiet=False))


@pytest.mark.parametrize("box, script",
                         [("eca", "step 1e9"), ("eca 30 200000", "step 1000000"),
                          ("life2d", "step 1e9"), ("life2d 2048", "randomize; step 1000000"),
                          ("life2d", "size 65536 65536"), ("fsmd~", "program halt; step 1e9"),
                          ("fsmd~", "program reg x emit e sin(x + 1); step 4e7"),
                          *(("fsmd~", f"program reg x = exp(690) reg y state s y = {slow};"
                             "step 12500000")
                            for slow in ("x % 12", "x % 1e-30", "tan(x)")),
                          ("splinecycle~", "wavetable a 4096 65536"),
                          ("splinecycle~ 20000 512", "keys 0; spacing 1; render a 100000")])
def test_what_would_take_seconds_is_refused_with_its_limit(box, script):
    error = refusal(f"orrery/{box}", script, beside=["table a"])
    assert "at most" in error or " to " in error
