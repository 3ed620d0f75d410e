"""Problems whose regions the levels alone would lose: many of them, or in different units."""

import math
from itertools import combinations

import numpy as np
from scipy import stats

from cevm import total
from cevm.arrays import Array
from cevm.sims.problems.harder import log_any
from cevm.sims.problems.listed import NORMAL, Problem, log_average

_CELL = np.array([0.6, -0.6, 0.3, -0.3, 0.2, -0.2]) / math.sqrt(0.98)


def cells(count: int) -> Problem:
    """The worst of many memory cells, each of which fails on two sides."""
    return Problem(
        lambda x: np.abs(x.reshape(len(x), count, 6) @ _CELL).max(axis=1),
        [NORMAL] * (6 * count),
        6,
        lambda: log_any([2 * NORMAL.sf(6)] * count),
    )


def two_units(n: int) -> Problem:
    """Two linear failure modes, of which the likelier has a score in far larger units."""
    half, root = n // 2, math.sqrt(n // 2)
    return Problem(
        lambda x: np.maximum(
            2e7 * (total(x[:, :half]) / root - 5), 1e-3 * (total(x[:, half:]) / root - 5.5)
        ),
        [NORMAL] * n,
        0,
        lambda: log_any(NORMAL.sf([5, 5.5])),
    )


# The generalised Petersen graph G(10, 2), in which the vertices 0 and 5 are opposite.
_LINKS = [
    link
    for i in range(10)
    for link in ((i, (i + 1) % 10), (i, 10 + i), (10 + i, 10 + (i + 2) % 10))
]


def _path_cost(failed: Array) -> Array:
    """The fewest failed links on a path between opposite vertices of the dodecahedron."""
    costs = np.full((20, len(failed)), np.inf)
    costs[0] = 0
    while True:
        before = costs.copy()
        for (a, b), link in zip(_LINKS, failed.T, strict=True):
            np.minimum(costs[a], costs[b] + link, out=costs[a])
            np.minimum(costs[b], costs[a] + link, out=costs[b])
        if (costs == before).all():
            return costs[5]


def _log_cut_off(chance: float) -> float:
    """By counting the cuts of up to 5 links. Larger ones add 1e-6 of it for a chance of 1e-3."""
    mass = 0.0
    for size in (3, 4, 5):
        chosen = np.array(list(combinations(range(30), size)))
        failed = np.zeros((len(chosen), 30))
        np.put_along_axis(failed, chosen, 1, axis=1)
        mass += np.count_nonzero(_path_cost(failed)) * chance**size * (1 - chance) ** (30 - size)
    return math.log(mass)


def _beside_a_plane(mode: Problem) -> Problem:
    """The mode, with its score in large units, in series with a plane in ten further inputs."""
    return Problem(
        lambda x: np.maximum(
            1e6 * (mode.performance(x[:, 10:]) - mode.threshold), total(x[:, :10]) / 10**0.5 - 5.2
        ),
        [NORMAL] * 10 + mode.inputs,
        0,
        lambda: log_any([NORMAL.sf(5.2), math.exp(mode.log_truth())]),
    )


def _log_process_maximum(n: int, correlation: float, level: float) -> float:
    """For a stationary normal autoregression, by carrying its density below the level forwards."""
    nodes, weights = np.polynomial.legendre.leggauss(300)
    nodes, weights = level - (nodes + 1) * (level + 8) / 2, weights * (level + 8) / 2
    step = stats.norm(correlation * nodes, math.sqrt(1 - correlation**2))
    kernel, masses, crossed = (
        step.pdf(nodes[:, None]),
        NORMAL.pdf(nodes) * weights,
        NORMAL.sf(level),
    )
    for _ in range(n - 1):
        crossed, masses = crossed + masses @ step.sf(level), kernel @ masses * weights
    return math.log(crossed)


def _windows(x: Array, width: int) -> Array:
    return x.reshape(len(x), -1, width).sum(axis=2).max(axis=1)


_HIDDEN_MODES = {
    "sphere": Problem(lambda x: total(x * x), [NORMAL] * 10, 53, lambda: stats.chi2.logsf(53, 10)),
    "4 of 30": Problem(
        lambda x: np.partition(x, -4)[:, -4],
        [NORMAL] * 30,
        3,
        lambda: stats.binom.logsf(3, 30, NORMAL.sf(3)),
    ),
    "corner": Problem(lambda x: x.min(axis=1), [NORMAL] * 3, 2.6, lambda: 3 * NORMAL.logsf(2.6)),
    "coins": Problem(
        total, [stats.bernoulli(0.05)] * 30, 12, lambda: stats.binom.logsf(11, 30, 0.05)
    ),
    "counts": Problem(total, [stats.poisson(4)] * 8, 66, lambda: stats.poisson.logsf(65, 32)),
    "gamma": Problem(total, [stats.expon()] * 12, 40, lambda: stats.gamma.logsf(40, 12)),
}

MANY_REGIONS = {
    "16 cells": cells(16),
    "32 cells": cells(32),
    "two units, 20": two_units(20),
    "two units, 50": two_units(50),
    "dodecahedron": Problem(
        _path_cost, [stats.bernoulli(1e-3)] * 30, 1, lambda: _log_cut_off(1e-3)
    ),
    "largest of 60 counts": Problem(
        lambda x: x.max(axis=1),
        [stats.poisson(2)] * 60,
        15,
        lambda: log_any([stats.poisson.sf(14, 2)] * 60),
    ),
    "8 windows of coins": Problem(
        lambda x: _windows(x, 15),
        [stats.bernoulli(0.1)] * 120,
        11,
        lambda: log_any([stats.binom.sf(10, 15, 0.1)] * 8),
    ),
    # Scaling all inputs leaves a t statistic as it is, so that no scout hits its tails.
    "t test, two units": Problem(
        lambda x: np.max(
            np.outer([1e3, -1], x.mean(1) / stats.sem(x, axis=1)) - [[8e3], [8]], axis=0
        ),
        [NORMAL] * 20,
        0,
        lambda: math.log(2 * stats.t.sf(8, 19)),
    ),
    "largest of a process": Problem(
        lambda x: x.max(axis=1),
        stats.multivariate_normal(cov=0.8 ** np.abs(np.subtract.outer(range(100), range(100)))),
        6,
        lambda: _log_process_maximum(100, 0.8, 6),
    ),
    "largest of 100 correlated": Problem(
        lambda x: x.max(axis=1),
        stats.multivariate_normal(cov=0.5 + 0.5 * np.eye(100)),
        6,
        lambda: log_average(
            lambda f: -math.expm1(100 * NORMAL.logcdf(6 * 2**0.5 - f)), NORMAL, -4, 12
        ),
    ),
} | {f"hidden {name}": _beside_a_plane(mode) for name, mode in _HIDDEN_MODES.items()}
