"""Section 2 of Klassen and Lanthier, as printed."""
import numpy as np


def de_boor(coefficients, t):
    """`coefficients` is one cycle, or a cycle for each t."""
    t = np.asarray(t)
    coefficients = np.broadcast_to(coefficients, (len(t), np.shape(coefficients)[-1]))
    k = coefficients.shape[1] - 3
    knots = np.concatenate([[0] * 3, np.arange(k + 1) / k, [1] * 3])
    last = np.minimum(np.searchsorted(knots, t, "right") - 1, k + 2)
    c = {i: coefficients[np.arange(len(t)), last + i] for i in range(-3, 1)}
    for p in (1, 2, 3):
        low, high = ({i: knots[last + i + shift] for i in c} for shift in (0, 4 - p))
        c = {i: ((t - low[i]) * c[i] + (high[i] - t) * c[i - 1]) / (high[i] - low[i])
             for i in range(p - 3, 1)}
    return c[0]


def random_cycle(count, seed):
    return np.array([0, *np.random.default_rng(seed).uniform(-1, 1, count - 2).round(3), 0])


def words(numbers):
    return " ".join(f"{number:g}" for number in numbers)


def harmonics(coefficients):
    """The complex amplitude of each, from the mean up."""
    return 2 * np.fft.rfft(de_boor(coefficients, np.arange(1 << 16) / (1 << 16))) / (1 << 16)
