"""Live coding: every object edited, fed back, reblocked and cloned while it sounds."""
import os
import random

import numpy as np
import pytest

from patchwork import pdfile, samples
from patchwork.declarations import declarations
from patchwork.headless import Patch
from support.realtime import watched
from support.rig import Rig, editing, typed_over
from support.stage import (SIGNAL_OBJECTS, assert_finite, every_object, every_seed, furnished,
                           playing, staged)

signal_objects = pytest.mark.parametrize("name", SIGNAL_OBJECTS)


def with_a_live_canvas():
    rig = Rig()
    rig.stage.add(f"table {samples.ARRAY} 4096")
    rig.stage.nest("live", Patch())
    return rig


@every_seed
@every_object
def test_creating_retyping_copying_undoing_and_deleting(name, seed, tmp_path):
    dice = random.Random(seed)
    box = f"orrery/{name}" + " -k" * any(each.name == "-k" for each in declarations()[name].entries)
    edits = [["selectall", "duplicate"], ["selectall", "copy", "paste"], ["selectall", "cut"],
             ["undo"], ["undo"], ["redo"],
             typed_over(box),
             typed_over("f")]
    rig, script, messages = with_a_live_canvas(), [], iter(playing(name, seed, 200))
    # A new canvas each time, as Pd's undo does not survive a `clear`.
    for canvas in (f"round-{number}" for number in range(10)):
        start = Patch()
        start.chain("r live", box)
        start.boxes[1] = start.boxes[1].replace("20 50", "100 100")
        rig.stage.nest(canvas, start)
        script += [
            *editing(canvas), f"@pd-{canvas} disconnect 0 0 1 0", "wait 2",
            f"@pd-{canvas} connect 0 0 1 0"
        ]
        for _ in range(6):
            script += [
                f"@live {next(messages)}", f"@live {next(messages)}", "wait 2",
                f"@pd dsp {int(dice.random() < 0.8)}",
                *(f"@pd-{canvas} {step}" for step in dice.choice(edits))
            ]
        script += [f"@pd-{canvas} selectall", f"@pd-{canvas} cut"]
    script += ["@pd-live obj 100 100 f", *editing("live")]
    script += [f"@pd-live {step}" for step in (*typed_over(box), "selectall", "duplicate")]
    script += ["wait 2", f"@pd-rig.pd savetofile saved.pd {tmp_path}"]
    rig.play(script, dsp=True, folder=furnished(tmp_path), quiet=False)
    assert [each.text
            for each in pdfile.read(tmp_path / "saved.pd").subpatch("live").boxes] == [box, box]


@every_seed
@every_object
def test_each_outlet_fed_back_into_the_object(name, seed, tmp_path):
    rig = staged(name, seconds=0.3)
    *_, answer, _, _ = rig.stage.chain("r heard", "list", "list trim", rig.subject)
    rig.stage.connect(rig.stage.add("r answer"), answer, 0, 1)
    for outlet, kind in enumerate(rig.outlets):
        if kind == "m":
            rig.stage.connect(rig.subject, rig.stage.chain("t b", "s heard")[0], outlet)
    messages = playing(name, seed, 60)
    sources = playing(name, seed + 1, len(messages))
    script = [
        step for answer, source in zip(messages, sources)
        for step in (f"@answer list {answer}", source, "bang", "wait 2")
    ]
    out = rig.play(script, folder=furnished(tmp_path), quiet=False)
    assert_finite(out)
    assert not any("stack overflow" in line for line in out.console)


def test_an_endless_forked_loop_is_cut_with_one_error():
    rig = staged("eca")
    rig.stage.connect(rig.subject, rig.stage.chain("t b", rig.subject)[0], 1)
    out = rig.play("bang", quiet=False)
    assert out.console == ["eca: bang: an outlet keeps feeding back into the object: loop cut"]


@every_seed
@every_object
def test_arrays_and_texts_resized_renamed_and_deleted_in_use(name, seed, tmp_path):
    dice, array = random.Random(seed), samples.ARRAY
    rig = Rig(seconds=0.4)
    rig.stage.nest("store", Patch())
    rig.mount(f"orrery/{name}")
    make = [
        "@pd-store clear", f"@pd-store obj 0 0 array define {array} 64",
        "@pd-store obj 0 0 text define x"
    ]
    upsets = [
        make, make, ["@pd-store clear"], [f"@{array} resize 1"], [f"@{array} resize 5000"],
        [f"@{array} rename other"], [f"@pd-store obj 0 0 array define {array} 3"], ["@x set halt"]
    ]
    script = [*make, "0: 44100"]
    twins = False  # Pd itself crashes when two arrays of one name are renamed
    for message in playing(name, seed, 100):
        upset = dice.choice([each for each in upsets if not (twins and "rename" in each[0])])
        twins = "define" in upset[0] or (twins and "clear" not in upset[0])
        script += [message, "wait 1.5", *upset, "wait 1.5"]
    # Pd itself loses 16 bytes with each array that is deleted.
    assert_finite(rig.play(script, folder=furnished(tmp_path), quiet=False,
                           wrapper=["env", "ASAN_OPTIONS=detect_leaks=0"]))


@every_seed
@signal_objects
@pytest.mark.parametrize("block", [(1, 1, 1), (2, 1, 1), (4096, 1, 1), (256, 4, 1), (64, 1, 8),
                                   (16, 1, 0.25)], ids=str)
def test_any_block_size_overlap_and_resampling(name, block, seed, tmp_path):
    script = [
        step for message in playing(name, seed, 40) for step in (message, "0: 3000", "wait 3")
    ]
    out = staged(name, seconds=0.4, block=block).play(script, folder=furnished(tmp_path),
                                                      quiet=False)
    assert_finite(out)
    assert len(out.signal(0)) > 0


def wrapper(name, switched=False):
    """An abstraction with a signal inlet and outlet, and messages from [r to-all]."""
    patch = Patch()
    _, subject, _ = patch.chain("r to-all", f"orrery/{name}", "outlet~")
    inlet = patch.add("inlet~")
    if declarations()[name].section("inlet")[0].name == "signal":
        patch.connect(inlet, subject)
    if switched:
        patch.chain("r switch", "switch~ 128")
    return patch


@every_seed
@signal_objects
def test_switched_and_cloned(name, seed, tmp_path):
    wrapper(name, switched=True).save(tmp_path / "voice.pd")
    rig, dice = Rig(seconds=0.4), random.Random(seed)
    rig.record(0, rig.stage.chain("sig~ 500", "clone voice 4")[-1])
    script = [
        step for message in playing(name, seed, 60)
        for step in (f"@to-all {message}", f"@switch {dice.choice(['0', '1', '1', 'bang'])}",
                     "wait 3")
    ]
    assert_finite(rig.play(script, folder=furnished(tmp_path), quiet=False))


@signal_objects
def test_it_makes_no_difference_whether_inputs_and_outputs_share_memory(name, tmp_path):

    def played(shared, folder):
        rig = staged(name, seconds=0.1)
        for inlet, port in enumerate(declarations()[name].section("inlet")):
            if port.name == "signal":
                source = rig.stage.chain(f"osc~ {100 + 333 * inlet}",
                                         f"*~ {1 if inlet else 9000}")[-1]
                rig.stage.connect(source, rig.subject, 0, inlet)
                if not shared:  # Pd cannot reuse a signal that is still to be read
                    rig.stage.connect(source, rig.stage.chain(rig.subject, "+~")[-1], 0, 1)
        return rig.play(samples.from_help(name), folder=furnished(tmp_path / folder),
                        quiet=False).signals

    shared, apart = played(True, "shared"), played(False, "apart")
    assert shared and all(np.array_equal(shared[outlet], apart[outlet]) for outlet in apart)


@every_seed
@signal_objects
def test_no_perform_routine_allocates_or_locks(name, seed, tmp_path):
    wrapper(name).save(tmp_path / "voice.pd")
    script = "".join(f"@to-all {message}; wait 8;" for message in playing(name, seed, 200))
    calls, _ = watched("voice", script, "osc~ 3 > *~ 9000", [f"table {samples.ARRAY} 4096"],
                       (1, "s"), folder=furnished(tmp_path), quiet=False)
    assert calls == 0


@pytest.mark.slow
@every_object
def test_ten_thousand_objects_leave_nothing_behind(name, tmp_path):
    rig = with_a_live_canvas()
    message = (samples.from_help(name) or ["bang"])[0]
    name += " 1" * (name == "splinepoly~")  # each voice takes a millisecond or two to make
    rig.stage.chain(
        "r churn", "until",
        f"(; pd-live obj 0 0 r live, obj 0 0 orrery/{name}, connect 0 0 1 0;"
        f" live {message}; pd-live clear)"
    )
    rig.stage.chain("r measure", "(open /proc/self/statm, 99, close)", "file handle",
                    "list tosymbol", "print pages")
    console = rig.play("@churn 1000; @measure bang; @churn 9000; @measure bang",
                       folder=furnished(tmp_path), quiet=False).console
    before, after = (int(line.replace("\\", "").split()[3])
                     for line in console
                     if line.startswith("pages:"))
    # Under the sanitizers, freed memory is held back, and it is their leak check that counts.
    assert (after - before) * 4096 < 9000 * 32 or "PD_PRELOAD" in os.environ


@pytest.mark.parametrize(
    "name, feed, script",
    [("splinecycle~", "sig~ {}", "shape noise; rule gamma; perturb 0.2; spacing 3"),
     ("autodetune~", "sig~ {}", "divide 2 3"), ("zcr~", "osc~ {}", "crossings 8")])
def test_each_channel_is_an_object_of_its_own(name, feed, script):
    if "snake~" in " ".join(Rig.of("snake~ in 2").play(quiet=False).console):
        pytest.skip("this Pd has no multichannel signals")
    rig, pitches = Rig(seconds=0.2), (110, 333, 5000)
    joined, wide = rig.stage.chain("snake~ in 3", f"orrery/{name}")
    split = rig.stage.add("snake~ out 3")
    rig.stage.connect(wide, split)
    rig.stage.chain("r inlet0", wide)
    for channel, hertz in enumerate(pitches):
        source, single = rig.stage.chain(feed.format(hertz), f"orrery/{name}")
        rig.stage.chain("r inlet0", single)
        rig.stage.connect(source, joined, 0, channel)
        rig.record(f"single-{channel}", single)
        rig.record(channel, split, channel)
    out = rig.play(script)
    for channel in range(3):
        assert np.any(out.signal(channel)) and np.array_equal(out.signal(channel),
                                                              out.signal(f"single-{channel}"))


@pytest.mark.parametrize("others", [0, 2])
@pytest.mark.parametrize("upset, size", [("@shrink bang", 10), ("@pd-store clear", 0)])
def test_an_array_that_moves_with_no_new_dsp_is_followed(upset, size, others):
    rig, store = Rig(seconds=0.1), Patch()
    pointer, sizer = store.add("t b p"), store.add("array size -s float-array z")
    store.chain("r shrink", "array define foo 2000000", pointer, "(10)", sizer)
    store.connect(pointer, sizer, 1, 1)
    rig.stage.nest("store", store)
    for _ in range(others):
        rig.stage.add("r foo")
    rig.mount("orrery/fsmd~ n")
    out = rig.play(f"program table foo reg n state s foo[1900000] = 1 n = size(foo); 44100;"
                   f"wait 30; {upset}", quiet=False,
                   wrapper=["env", "ASAN_OPTIONS=detect_leaks=0"])
    assert list(out.signal(1)[[0, -1]]) == [2000000, size]
