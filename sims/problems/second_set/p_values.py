"""Extreme p-values of test statistics under their null hypotheses."""

import math

import numpy as np
from scipy import special, stats

from cevm.arrays import Array
from cevm.sims.problems.listed import NORMAL, Problem
from cevm.sims.problems.truths import bernoulli_sum, problem


def kolmogorov_smirnov(distance: float = 0.42) -> Problem:
    """The two-sided Kolmogorov-Smirnov distance of 50 uniform observations reaches this value.

    The truth is SciPy's distribution of the statistic for a finite sample.
    """
    size = 50
    midpoints = (np.arange(size) + 0.5) / size

    def performance(x: Array) -> Array:
        return np.abs(np.sort(x, axis=1) - midpoints).max(axis=1) + 0.5 / size

    inputs = [stats.uniform()] * size
    return problem(performance, inputs, distance, lambda: stats.kstwo.sf(distance, size))


def signed_rank(departure: int = 735) -> Problem:
    """Wilcoxon's signed-rank statistic for 60 pairs lies this far from its mean, on either side.

    The inputs are the signs of the ranked differences. The truth is an exact convolution.
    """
    ranks = np.arange(1, 61)
    centre = ranks.sum() / 2

    def performance(x: Array) -> Array:
        return np.abs(x @ ranks - centre)

    def truth() -> float:
        mass = bernoulli_sum(np.full(len(ranks), 0.5), ranks)
        return float(mass[np.abs(np.arange(len(mass)) - centre) >= departure].sum())

    return problem(performance, [stats.bernoulli(0.5)] * len(ranks), departure, truth)


def periodogram_peak(share: float = 0.55) -> Problem:
    """One frequency holds this share of the periodogram of 49 values of Gaussian white noise.

    The truth is Fisher's finite series for his g statistic.
    """
    length, frequencies = 49, 24

    def performance(x: Array) -> Array:
        power = np.abs(np.fft.rfft(x, axis=1)[:, 1:]) ** 2
        return power.max(axis=1) / power.sum(axis=1)

    def truth() -> float:
        return math.fsum(
            (-1) ** (k - 1) * math.comb(frequencies, k) * (1 - k * share) ** (frequencies - 1)
            for k in range(1, math.floor(1 / share) + 1)
        )

    return problem(performance, [NORMAL] * length, share, truth)


def two_poisson_counts(deviance: float = 19.0) -> Problem:
    """The likelihood-ratio statistic for equal rates of two Poisson counts reaches this value.

    The second count has three times the exposure of the first. The truth enumerates the pairs of
    counts.
    """
    means = np.array([18.0, 54.0])
    laws = [stats.poisson(mean) for mean in means]

    def performance(x: Array) -> Array:
        expected = x.sum(axis=1, keepdims=True) * means / means.sum()
        return 2 * special.rel_entr(x, expected).sum(axis=1)

    def truth() -> float:
        counts = np.indices((150, 250), dtype=float).reshape(2, -1)
        mass = laws[0].pmf(counts[0]) * laws[1].pmf(counts[1])
        return float(mass[performance(counts.T) >= deviance].sum())

    return problem(performance, laws, deviance, truth)


PROBLEMS: dict[str, Problem] = {
    "Kolmogorov-Smirnov distance": kolmogorov_smirnov(),
    "Signed-rank statistic": signed_rank(),
    "Periodogram peak": periodogram_peak(),
    "Two Poisson counts": two_poisson_counts(),
}
