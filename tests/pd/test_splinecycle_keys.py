"""splinecycle~: the spline itself, the rules, and the way from key to key."""
import numpy as np
import pytest

from support.rig import play, refusal
from support.splines import de_boor, random_cycle, words

BOX = "orrery/splinecycle~"
FIRST = random_cycle(9, 1)
PLAIN = f"coeffs {words(FIRST)}; normalize 0;"
EXACT = {"rate": 48000, "seconds": 0.25}  # at 375 Hz a cycle is 128 samples, with no rounding
FORMULAS = {
    "none": lambda a, b, c: b, "average": lambda a, b, c: (a + b) / 2,
    "delta": lambda a, b, c: b - a, "tau": lambda a, b, c: b + c, "gamma": lambda a, b, c:
    (a + b + c) / 3
}


def keys(script, count):
    out = play(BOX, script + "".join(f"get {index};" for index in range(count)))
    return np.array(out.tagged("coeffs"))[:, 1:]


def close(actual, expected):
    return np.max(abs(np.asarray(actual) - expected)) < 1e-5


@pytest.mark.parametrize("count, hertz", [(4, 100), (20, 441.5), (60, -333), (512, 27.5)])
def test_without_bandlimit_it_is_de_boor(count, hertz):
    cycle = random_cycle(count, count)
    out = play(f"{BOX} {hertz}", f"bandlimit 0; coeffs {words(cycle)}", seconds=1)
    assert close(out.signal(0), de_boor(cycle, np.arange(44100) * hertz / 44100 % 1))


@pytest.mark.parametrize("rule", FORMULAS)
def test_each_rule_is_its_formula(rule):
    expected = [FIRST]
    for _ in range(3):
        key = expected[-1]
        expected.append(np.array([0, *FORMULAS[rule](key[:-2], key[1:-1], key[2:]), 0]))
    assert close(keys(f"{PLAIN} rule {rule};", 4), expected)
    levelled = [key * max(abs(FIRST)) / max(abs(key)) for key in expected]
    assert close(keys(f"{PLAIN} normalize 1; keys 0; rule {rule};", 4), levelled)


def test_the_elementary_rule_masks_key_0():
    rows = np.array([[int(cell)
                      for cell in row]
                     for row in ("000111000", "001100100", "011011110", "110010001")])
    assert close(keys(f"{PLAIN} rule eca 30 0.75;", 5)[1:], FIRST * (0.25 + 0.75 * rows))


def test_across_works_from_key_to_key_and_leaves_the_outer_keys():
    given = np.array([FIRST, *(random_cycle(9, seed) for seed in (2, 3, 4))])
    script = f"{PLAIN} keys 4; key 1 {words(given[1:].flat)}; rule gamma; across 2;"
    for _ in range(2):
        given[1:-1] = (given[:-2] + given[1:-1] + given[2:]) / 3
    assert close(keys(script, 4), given)


def test_epsilon_leaves_its_share_and_perturb_stays_in_its_range():
    script = f"coeffs {words(random_cycle(512, 5))}; normalize 0; epsilon 0.2;"
    steps = np.diff(keys(script + "perturb 0.1;", 16), axis=0)[:, 1:-1]
    assert np.mean(steps == 0) == pytest.approx(0.2, abs=0.02)
    assert 0.099 < -steps.min() < 0.1001 and 0.099 < steps.max() < 0.1001
    assert set(np.diff(keys(script + "perturb 0.1 constant;", 3), axis=0).round(4).flat) == {0, 0.1}
    assert not close(keys(script + "perturb 0.1; seed 1;", 2), keys(script + "perturb 0.1;", 2))


def natural_spline(times, values, at):
    """In the basis of truncated powers, with no curvature at the ends."""

    def basis(t):
        return np.array([t**0, t, *(np.maximum(t - knot, 0)**3 for knot in times[:-1])]).T

    curvature = [0, 0, *(times[-1] - times[:-1])]
    return basis(at) @ np.linalg.solve([*basis(times), curvature], [*values, 0 * values[0]])


@pytest.mark.parametrize("meta", ["linear", "cubic"])
@pytest.mark.parametrize("spacing, gaps", [("4", [4] * 5), ("fibonacci", [1, 1, 2, 3, 5]),
                                           ("squares", [1, 4, 9, 16, 25]),
                                           ("4 2 3", [4, 2, 3, 3, 3])])
def test_the_meta_splines_pass_through_their_keys(meta, spacing, gaps):
    given = np.array([FIRST, *(random_cycle(9, seed) for seed in range(2, 7))])
    out = play(
        f"{BOX} 375", f"{PLAIN} bandlimit 0; keys 6; key 1 {words(given[1:].flat)};"
        f"meta {meta}; spacing {spacing}", **EXACT)
    times = np.cumsum([0.0, *gaps])
    cycle, sample = np.divmod(np.arange(12000), 128)
    at = np.minimum(cycle, times[-1])
    cycles = (natural_spline(times, given, at) if meta == "cubic" else np.array(
        [np.interp(at, times, column) for column in given.T]).T)
    assert close(out.signal(0), de_boor(cycles, sample / 128))
    assert out[1] == [*(("key", index) for index in range(6)), "end"]
    assert [time for time, _ in out.timed(1)][:6] == pytest.approx(times / 0.375, abs=1.4)


@pytest.mark.parametrize("meta", ["linear", "cubic"])
def test_endless_keys_are_played_as_get_gives_them(meta):
    script = f"{PLAIN} bandlimit 0; keys 0; rule gamma; perturb 0.3; spacing 3; meta {meta};"
    played = play(f"{BOX} 375", script, **EXACT).signal(0)
    for index, key in enumerate(keys(script, 30)):
        assert close(played[384 * index:][:128], de_boor(key, np.arange(128) / 128))


@pytest.mark.parametrize("setup, change", [("keys 0; rule eca 30 1", "bandlimit 0"),
                                           ("keys 0; rule tau; perturb 0.2", "scan 0"),
                                           ("keys 32; rule tau", "keys 0")])
def test_a_change_does_not_lose_the_place(setup, change):
    plain, changed = (play(BOX, f"bandlimit 0; {setup}; wait 400; {last}",
                           seconds=1).signal(0)[20000:] for last in ("", change))
    assert close(changed, plain)


@pytest.mark.parametrize("script", ["wait 600; keys 4", "keys 3; loop 1; wait 220; loop 0"])
def test_end_is_sent_when_the_present_key_becomes_the_last(script):
    assert play(BOX, script, seconds=1)[1].count("end") == 1


@pytest.mark.parametrize("rule", ["rule eca 30 0.5", "rule gamma; across 2"])
def test_setting_one_coefficient_leaves_the_others_of_its_key(rule):
    before, after = (keys(f"{PLAIN} {rule}; {last};", 16)[15] for last in ("", "set 15 1 0"))
    assert close(after[2:], before[2:])


def test_loop_and_bang():
    out = play(f"{BOX} 100", "keys 3; spacing 2; loop 1; wait 90; bang; wait 30", seconds=0.01)
    assert out.tagged("key")[:7] == [0, 1, 2, 0, 1, 0, 1] and "end" not in out[1]


def test_scan_mixes_the_keys():
    given = np.array([FIRST, random_cycle(9, 2), random_cycle(9, 3)])
    script = (f"{PLAIN} bandlimit 0; keys 3; key 1 {words(given[1:].flat)}; scan 1;"
              " 1: 0.125; wait 100; 1: 0.75")
    played = play(f"{BOX} 375", script, **EXACT).signal(0)
    assert close(played[:128], de_boor(0.75 * given[0] + 0.25 * given[1], np.arange(128) / 128))
    assert close(played[6400:6528], de_boor((given[1] + given[2]) / 2, np.arange(128) / 128))


def array_after(script, size=8):
    out = play(f"{BOX} 375", f"{script}; @show bang", rate=48000, quiet=False,
               beside=[f"table a {size}", "r show > array get a > print"])
    (line, ) = out.console
    return [float(word) for word in line.split()[1:]]


def test_what_is_written_to_arrays():
    script = f"{PLAIN} bandlimit 0; keys 2; key 1 {words(-FIRST)};"
    cycle = de_boor(FIRST, np.arange(128) / 128)
    assert close(array_after(script + "wavetable a 3 128"),
                 np.concatenate([cycle, 0 * cycle, -cycle]))
    assert close(array_after(script + "draw a 1", 128), -cycle)
    assert close(array_after(script + "spacing 4; levels 1 0.5 2; render a", 512),
                 np.concatenate([cycle, 0.25 * cycle, 0 * cycle, -cycle]))


def test_fit_goes_through_the_papers_points():
    wave = np.sin(np.arange(280) * 2 * np.pi / 280)**3
    out = play(f"{BOX} 220 17", f"@a 10 {words(wave)}; fit a 10 280; get 0", beside=["table a 300"])
    points = np.array([10, *range(20, 280, 20), 270])
    assert close(de_boor(out.tagged("coeffs")[0][1:], points / 280), wave[points])


@pytest.mark.parametrize("message, error",
                         [("key 1 0 1 1 0", "key: a key has 20 coefficients, not 4"),
                          ("set 0 19 1", "set: coefficient 19 is out of range (1 to 18)"),
                          ("get 16", "get: key 16 is out of range (0 to 15)"),
                          ("rule tau 3", "rule: only eca takes numbers"),
                          ("spacing cubes", "spacing: 'cubes' is not one of fibonacci, squares")])
def test_refusals(message, error):
    assert refusal(BOX, message) == f"splinecycle~: {error}"


@pytest.mark.parametrize("count", [6, 0])
def test_band_limited_cubics_are_the_exact_ones_without_their_mean(count):
    script = f"{PLAIN} keys {count}; rule gamma; perturb 0.5; spacing 2; meta cubic;"
    given = keys(script, 6 if count else 8)
    time = np.arange(44100) * 10 / 44100
    if count:
        cycles = natural_spline(2.0 * np.arange(6), given, time)
    else:  # Catmull and Rom's, flat at key 0
        index, u = (time // 2).astype(int), (time / 2 % 1)[:, None]
        a, b, c, d = (given[abs(index + shift)] for shift in (-1, 0, 1, 2))
        cycles = b + u / 2 * (c - a + u * (2 * a - 5 * b + 4 * c - d + u * (3 * (b - c) + d - a)))
    areas = [np.mean(de_boor(unit, (np.arange(999) + 0.5) / 999)) for unit in np.eye(9)]
    played = play(f"{BOX} 10", script, seconds=1).signal(0)
    assert np.max(abs(played - (de_boor(cycles, time % 1) - cycles @ areas))) < 0.005
