"""Problems about networks, projects, queues and redundant systems."""

import itertools
import math

import numpy as np
from scipy import stats

from cevm import GaussianCopula
from cevm.arrays import Array
from cevm.sims.problems.listed import Problem

from ..truths import (
    any_of,
    bernoulli_sum,
    law_grid,
    lognormal,
    normal_grid,
    one_factor,
    problem,
    sum_law,
)


def pipeline_flow(threshold: float = -4.0, availability: float = 0.998) -> Problem:
    """The maximum flow through ten arcs, each with two pumps that can fail, is too small.

    The flow equals the smallest cut, and the truth enumerates all states of the pumps.
    """
    arcs = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 4), (2, 4), (2, 5), (3, 2), (3, 5), (4, 5)]
    rates = np.array([4.0, 3.0, 4.0, 2.0, 3.0, 2.0, 4.0, 2.0, 3.0, 5.0])
    sides = [(1, *inner, 0) for inner in itertools.product((0, 1), repeat=4)]
    cuts = np.array([[side[a] > side[b] for a, b in arcs] for side in sides]) * rates
    pumps = stats.binom(2, availability)

    def performance(x: Array) -> Array:
        return np.asarray(-(x @ cuts.T).min(axis=1))

    def truth() -> float:
        states = np.array(list(itertools.product((0.0, 1.0, 2.0), repeat=len(arcs))))
        return float(pumps.pmf(states[performance(states) >= threshold]).prod(axis=1).sum())

    return problem(performance, [pumps] * len(arcs), threshold, truth)


def parallel_workstreams(threshold: float = 170.0) -> Problem:
    """A design task followed by six parallel chains of five tasks misses its deadline (days).

    Each chain's duration has a gamma law, and the truth integrates over the design task.
    """
    shapes = np.array([2.0, 3.0, 4.0, 6.0, 1.5, 8.0])
    scales = np.array([3.2, 2.6, 2.2, 1.7, 3.6, 1.35])
    design = lognormal(15, 0.3)

    def performance(x: Array) -> Array:
        return np.asarray(x[:, 0] + x[:, 1:].reshape(-1, 6, 5).sum(axis=2).max(axis=1))

    def truth() -> float:
        spent, weights = law_grid(design, 200)
        late = stats.gamma.sf((threshold - spent) / scales[:, None], 5 * shapes[:, None])
        return float(any_of(late) @ weights)

    tasks = [stats.gamma(a, scale=b) for a, b in zip(shapes, scales, strict=True) for _ in range(5)]
    return problem(performance, [design, *tasks], threshold, truth)


def queue_wait(threshold: float = 38.0) -> Problem:
    """The 41st customer of an initially empty M/M/1 queue at load 0.6 waits too long.

    The truth follows the number of customers that each arrival finds, then sums Erlang tails.
    """
    ahead, rate = 40, 0.6

    def performance(x: Array) -> Array:
        wait = np.zeros(len(x))
        for change in (x[:, :ahead] - x[:, ahead:]).T:
            wait = np.maximum(wait + change, 0.0)
        return wait

    def truth() -> float:
        found = np.arange(ahead + 1)
        moves = stats.geom.pmf(found[:, None] + 2 - found, rate / (1 + rate))
        moves[:, 0] = (1 + rate) ** -(found + 1.0)
        mass = np.linalg.matrix_power(moves, ahead)[0]
        return float(mass[1:] @ stats.gamma.sf(threshold, found[1:]))

    inputs = [stats.expon()] * ahead + [stats.expon(scale=1 / rate)] * ahead
    return problem(performance, inputs, threshold, truth)


def erasure_coded_disks(threshold: float = -0.06) -> Problem:
    """Four of 16 disks with correlated lifetimes (years) fail before they can be replaced.

    The truth integrates the law of the number of failures over the copula's common factor.
    """
    loading = 0.4
    disks = [stats.weibull_min(1.2, scale=scale) for scale in np.linspace(8, 20, 16)]

    def performance(x: Array) -> Array:
        return -np.partition(x, 3, axis=1)[:, 3]

    def truth() -> float:
        factor, weights = normal_grid()
        limits = stats.norm.ppf([[disk.cdf(-threshold)] for disk in disks])
        down = stats.norm.cdf(limits, loading * factor, math.sqrt(1 - loading**2))
        return float(bernoulli_sum(down, [1] * 16)[4:].sum(axis=0) @ weights)

    lifetimes = GaussianCopula(one_factor(np.full(16, loading)), disks)
    return problem(performance, lifetimes, threshold, truth)


def fastest_route(threshold: float = 48.0) -> Problem:
    """Even the fastest of three separate routes, each with three lognormal legs, is late (min).

    The truth multiplies the tails of the three travel times, each found by convolution.
    """
    routes = [
        [lognormal(mean, variation) for mean in means]
        for means, variation in (((8, 10, 7), 0.5), ((12, 9, 9), 0.4), ((6, 6, 11), 0.7))
    ]

    def performance(x: Array) -> Array:
        return np.asarray(x.reshape(-1, 3, 3).sum(axis=2).min(axis=1))

    def truth() -> float:
        return math.prod(float(sum_law(legs, threshold).sf(threshold)) for legs in routes)

    return problem(performance, [leg for legs in routes for leg in legs], threshold, truth)


def generation_shortfall(threshold: float = 0.0) -> Problem:
    """Demand (MW) exceeds the supply of 45 generating units, each of which may be out of service.

    The truth convolves the outages and sums the normal tail of the demand over them.
    """
    sizes = np.repeat([400, 250, 150, 80, 30], [3, 6, 10, 12, 14])
    outages = np.repeat([0.05, 0.04, 0.03, 0.03, 0.02], [3, 6, 10, 12, 14])
    demand = stats.norm(3300, 120)

    def performance(x: Array) -> Array:
        return np.asarray(x[:, 0] - (1 - x[:, 1:]) @ sizes)

    def truth() -> float:
        mass = bernoulli_sum(outages, sizes)
        return float(mass @ demand.sf(threshold + sizes.sum() - np.arange(len(mass))))

    return problem(performance, [demand, *map(stats.bernoulli, outages)], threshold, truth)


PROBLEMS: dict[str, Problem] = {
    "pipeline flow": pipeline_flow(),
    "parallel workstreams": parallel_workstreams(),
    "queue wait": queue_wait(),
    "erasure coded disks": erasure_coded_disks(),
    "fastest route": fastest_route(),
    "generation shortfall": generation_shortfall(),
}
