"""Problems whose answer is the extreme p-value of a test statistic."""

import math

import numpy as np
from scipy import stats

from cevm.arrays import Array
from cevm.sims.problems.listed import Problem

from ..truths import bernoulli_sum, problem


def poisson_scan(threshold: float = 28.0) -> Problem:
    """The largest count of cases in three consecutive weeks, out of 104 weeks, is high.

    The truth is a recursion on the counts of the last two weeks.
    """
    weeks, cases = 104, stats.poisson(2.0)

    def performance(x: Array) -> Array:
        return np.asarray((x[:, :-2] + x[:, 1:-1] + x[:, 2:]).max(axis=1))

    def truth() -> float:
        counts = np.arange(math.ceil(threshold))
        room = len(counts) - np.add.outer(counts, counts)
        moves = (counts < room[..., None]) * cases.pmf(counts)
        leaving = cases.sf(room - 1)
        mass, total = np.outer(counts == 0, counts == 0).astype(float), 0.0
        for _ in range(weeks):
            total += float((mass * leaving).sum())
            mass = np.einsum("ab,abc->bc", mass, moves)
        return total

    return problem(performance, [cases] * weeks, threshold, truth)


def sparse_chi_square(threshold: float = 60.0) -> Problem:
    """Pearson's statistic for 12 Poisson counts, each with expectation four, is large.

    The squared deviations are integers, and the truth convolves their laws.
    """
    cells, count = 12, stats.poisson(4)

    def performance(x: Array) -> Array:
        return np.asarray(((x - 4) ** 2).sum(axis=1) / 4)

    def truth() -> float:
        cap, values = math.ceil(4 * threshold), np.arange(100)
        single = np.bincount(np.minimum((values - 4) ** 2, cap), count.pmf(values))
        mass = np.ones(1)
        for _ in range(cells):
            full = np.convolve(mass, single)
            mass = np.append(full[:cap], full[cap:].sum())
        return float(mass[cap])

    return problem(performance, [count] * cells, threshold, truth)


def sign_flip_test(threshold: float = 880.0) -> Problem:
    """The sum of 45 paired differences with random signs is large in absolute value.

    The differences are integers, and the truth convolves their laws.
    """
    differences = 1 + np.arange(1, 46) ** 2 * 7 % 47

    def performance(x: Array) -> Array:
        return np.abs((2 * x - 1) @ differences)

    def truth() -> float:
        mass = bernoulli_sum(np.full(45, 0.5), differences)
        return float(mass[np.abs(2 * np.arange(len(mass)) - differences.sum()) >= threshold].sum())

    return problem(performance, [stats.bernoulli(0.5)] * 45, threshold, truth)


def periodogram_peak(threshold: float = 0.25) -> Problem:
    """The largest of 60 periodogram ordinates of white noise takes a large share of their sum.

    The truth is the inclusion-exclusion formula for Fisher's g statistic.
    """
    size = 60

    def performance(x: Array) -> Array:
        return np.asarray(x.max(axis=1) / np.maximum(x.sum(axis=1), np.finfo(float).tiny))

    def truth() -> float:
        return math.fsum(
            (-1) ** (k - 1) * math.comb(size, k) * (1 - k * threshold) ** (size - 1)
            for k in range(1, math.ceil(1 / threshold))
        )

    return problem(performance, [stats.expon()] * size, threshold, truth)


def sample_correlation(threshold: float = 0.9) -> Problem:
    """The correlation of 45 independent normal pairs is large in absolute value.

    The squared correlation has a beta law, which gives the truth.
    """
    pairs = 45

    def performance(x: Array) -> Array:
        samples = x.reshape(-1, 2, pairs)
        first, second = (samples - samples.mean(axis=2, keepdims=True)).transpose(1, 0, 2)
        norms = np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1)
        return np.asarray(
            np.abs((first * second).sum(axis=1)) / np.maximum(norms, np.finfo(float).tiny)
        )

    def truth() -> float:
        return float(stats.beta.sf(threshold**2, 0.5, pairs / 2 - 1))

    return problem(performance, [stats.norm()] * (2 * pairs), threshold, truth)


def two_proportions(threshold: float = 6.5) -> Problem:
    """The pooled z statistic for event counts in arms of 300 and 500 patients is far from zero.

    The truth enumerates all pairs of counts.
    """
    first, second = 300, 500
    arms = [stats.binom(first, 0.12), stats.binom(second, 0.12)]

    def performance(x: Array) -> Array:
        pooled = x.sum(axis=1) / (first + second)
        variance = np.maximum(pooled * (1 - pooled), 1e-12) * (1 / first + 1 / second)
        return np.asarray(np.abs(x[:, 0] / first - x[:, 1] / second) / np.sqrt(variance))

    def truth() -> float:
        counts = np.indices((first + 1, second + 1), dtype=float).reshape(2, -1).T
        extreme = counts[performance(counts) >= threshold]
        return float(arms[0].pmf(extreme[:, 0]) @ arms[1].pmf(extreme[:, 1]))

    return problem(performance, arms, threshold, truth)


PROBLEMS: dict[str, Problem] = {
    "poisson scan": poisson_scan(),
    "sparse chi square": sparse_chi_square(),
    "sign flip test": sign_flip_test(),
    "periodogram peak": periodogram_peak(),
    "sample correlation": sample_correlation(),
    "two proportions": two_proportions(),
}
