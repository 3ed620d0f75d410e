"""Problems whose answer is the extreme p-value of a test statistic."""

import math

import numpy as np
from scipy import stats

from cevm.arrays import Array
from cevm.sims.problems.listed import Problem

from ..truths import (
    any_of,
    chain_exit,
    grid,
    law_grid,
    markov_correlation,
    normal_grid,
    outside,
    problem,
    quadratic_tail,
)


def linked_markers(threshold: float = 7.0) -> Problem:
    """The largest absolute z-score among 150 linked genetic markers is high.

    The scores form a Markov chain, whose probability of leaving the band the truth propagates.
    """
    markers, linkage = 150, 0.9

    def performance(x: Array) -> Array:
        return np.asarray(np.abs(x).max(axis=1))

    def truth() -> float:
        start = 1 / math.sqrt(1 - linkage**2)
        return chain_exit(-threshold * start, threshold * start, markers, linkage, start)

    scores = stats.multivariate_normal(np.zeros(markers), markov_correlation(markers, linkage))
    return problem(performance, scores, threshold, truth)


def dunnett_test(threshold: float = 5.2) -> Problem:
    """The largest of six two-sided t statistics that share a control group is high.

    The truth integrates over the control mean and the pooled variance.
    """
    treatments, freedom = 6, 35
    variance = stats.chi2(freedom, scale=1 / freedom)

    def performance(x: Array) -> Array:
        return np.asarray(np.abs(x[:, 2:] - x[:, 1:2]).max(axis=1) / np.sqrt(2 * x[:, 0]))

    def truth() -> float:
        pooled, pooled_weights = law_grid(variance)
        control, weights = normal_grid()
        limit = threshold * np.sqrt(2 * pooled[:, None])
        return float(
            pooled_weights @ any_of([outside(-limit, limit, control, 1.0)], treatments) @ weights
        )

    return problem(performance, [variance] + [stats.norm()] * (treatments + 1), threshold, truth)


def rank_sum_test(threshold: float = 265.0) -> Problem:
    """The rank sum of 22 observations among 50 is far from its mean in either direction.

    The truth counts the subsets of the ranks by their size and their sum.
    """
    group, size = 22, 50
    centre, ranks = group * (size + 1) / 2, np.arange(1.0, size + 1)

    def performance(x: Array) -> Array:
        return np.abs((np.argsort(x, axis=1) < group) @ ranks - centre)

    def truth() -> float:
        sums = np.arange(group * size)
        ways = np.zeros((group + 1, len(sums)))
        ways[0, 0] = 1.0
        for rank in range(1, size + 1):
            ways[1:, rank:] += ways[:-1, :-rank].copy()
        return float(ways[group, np.abs(sums - centre) >= threshold].sum() / math.comb(size, group))

    return problem(performance, [stats.logistic()] * size, threshold, truth)


def kolmogorov_smirnov(threshold: float = 0.42) -> Problem:
    """The two-sided Kolmogorov-Smirnov distance of 70 uniform observations is large.

    The truth is SciPy's finite-sample law of the statistic.
    """
    size = 70
    centres = (np.arange(size) + 0.5) / size

    def performance(x: Array) -> Array:
        return np.asarray(np.abs(np.sort(x, axis=1) - centres).max(axis=1) + 0.5 / size)

    return problem(
        performance, [stats.uniform()] * size, threshold, lambda: stats.kstwo.sf(threshold, size)
    )


def variance_component_test(threshold: float = 260.0) -> Problem:
    """A weighted sum of the squared, correlated scores of 25 rare genetic variants is large.

    The truth inverts the moment generating function of this quadratic form.
    """
    weights, correlation = np.geomspace(2.0, 0.2, 25), markov_correlation(25, 0.3)

    def performance(x: Array) -> Array:
        return x**2 @ weights

    def truth() -> float:
        return quadratic_tail(np.diag(weights), np.zeros(25), correlation, threshold)

    return problem(
        performance, stats.multivariate_normal(np.zeros(25), correlation), threshold, truth
    )


def largest_root(threshold: float = 65.0) -> Problem:
    """The larger eigenvalue of the scatter matrix of nine standard normal pairs is high.

    The truth integrates the joint density of the two eigenvalues of a Wishart matrix.
    """
    pairs = 9

    def performance(x: Array) -> Array:
        u, v = x[:, :pairs], x[:, pairs:]
        a, b, c = (u * u).sum(axis=1), (v * v).sum(axis=1), (u * v).sum(axis=1)
        return np.asarray((a + b) / 2 + np.hypot((a - b) / 2, c))

    def beyond(level: float) -> float:
        larger, weights = grid(level, level + 150, 50)
        law, biased = stats.chi2(pairs - 1), stats.chi2(pairs + 1)
        gap = larger * law.cdf(larger) - (pairs - 1) * biased.cdf(larger)
        return float(weights @ (law.pdf(larger) * gap))

    return problem(
        performance,
        [stats.norm()] * (2 * pairs),
        threshold,
        lambda: beyond(threshold) / beyond(0.0),
    )


PROBLEMS: dict[str, Problem] = {
    "linked markers": linked_markers(),
    "dunnett test": dunnett_test(),
    "rank sum test": rank_sum_test(),
    "kolmogorov smirnov": kolmogorov_smirnov(),
    "variance component test": variance_component_test(),
    "largest root": largest_root(),
}
