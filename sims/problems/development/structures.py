"""Problems from structural reliability."""

import math

import numpy as np
from scipy import signal, special, stats

from cevm.arrays import Array
from cevm.sims.problems.listed import Problem

from ..truths import (
    any_of,
    chain_exit,
    grid,
    gumbel,
    law_grid,
    lognormal,
    markov_correlation,
    outside,
    problem,
    sum_law,
)


def wire_bundle(threshold: float = -8.0) -> Problem:
    """A cable of 30 brittle wires that share the load equally is weaker than its load (kN).

    The truth is a recursion on the number of wires that break at each successive stress.
    """
    wires, strength = 30, stats.weibull_min(5, scale=0.8)

    def performance(x: Array) -> Array:
        return np.asarray(-(np.sort(x, axis=1) * np.arange(wires, 0, -1)).max(axis=1))

    def truth() -> float:
        counts = np.arange(wires + 1)
        slices = np.diff(strength.cdf(-threshold / counts[:0:-1]), prepend=0.0)
        terms = np.ones(1)
        for broken, width in enumerate(slices, start=1):
            terms = np.convolve(terms, width**counts / special.factorial(counts))[: wires + 1]
            terms[:broken] = 0.0
        return float(terms[wires] * math.factorial(wires))

    return problem(performance, [strength] * wires, threshold, truth)


def oscillator_first_passage(threshold: float = 21.0) -> Problem:
    """A damped oscillator, at rest and then hit by 120 random impulses, swings too far.

    The truth propagates the joint density of two successive displacements by quadrature.
    """
    steps, decay = 120, math.exp(-0.05 * 0.8)
    recent, older = 2 * decay * math.cos(0.8), -(decay**2)

    def performance(x: Array) -> Array:
        return np.asarray(
            np.abs(signal.lfilter([1.0], [1.0, -recent, -older], x, axis=1)).max(axis=1)
        )

    def truth() -> float:
        nodes, weights = grid(-threshold, threshold, 12)
        means = recent * nodes[:, None] + older * nodes
        kernel = stats.norm.pdf(nodes[:, None] - means[:, None, :]) * weights[:, None]
        leaving = outside(-threshold, threshold, means, 1.0)
        first = weights * stats.norm.pdf(nodes)
        mass = stats.norm.pdf(nodes[:, None] - recent * nodes) * np.outer(weights, first)
        total = 2 * stats.norm.sf(threshold)
        total += first @ outside(-threshold, threshold, recent * nodes, 1.0)
        for _ in range(steps - 2):
            total += (leaving * mass).sum()
            mass = (kernel @ mass[:, :, None])[:, :, 0].T
        return float(total)

    return problem(performance, [stats.norm()] * steps, threshold, truth)


def miner_fatigue(threshold: float = 1.0) -> Problem:
    """Miner's damage sum over 24 storms with lognormal stress ranges (MPa) reaches its limit.

    Each storm's damage is lognormal too, and the truth convolves the 24 laws.
    """
    storms, spread, median, reference = 24, 0.25, 60.0, 300.0

    def performance(x: Array) -> Array:
        return np.asarray(((x / reference) ** 3).sum(axis=1))

    def truth() -> float:
        damage = stats.lognorm(3 * spread, scale=(median / reference) ** 3)
        return float(sum_law([damage] * storms, threshold).sf(threshold))

    return problem(performance, [stats.lognorm(spread, scale=median)] * storms, threshold, truth)


def storey_shear(threshold: float = 1.0) -> Problem:
    """The shear in one of eight storeys exceeds the total capacity of its three ductile columns.

    A storey's capacity has a gamma law, and the truth integrates over the base shear (kN).
    """
    shares = 1 - (np.arange(8) / 8) ** 2
    scales, base = 24 * shares**0.9, lognormal(600, 0.25)

    def performance(x: Array) -> Array:
        return np.asarray((x[:, :1] * shares / x[:, 1:].reshape(-1, 8, 3).sum(axis=2)).max(axis=1))

    def truth() -> float:
        shear, weights = law_grid(base, 60)
        chances = stats.gamma.cdf(np.outer(shares / scales, shear) / threshold, 3 * 40)
        return float(any_of(chances) @ weights)

    columns = [stats.gamma(40, scale=scale) for scale in np.repeat(scales, 3)]
    return problem(performance, [base, *columns], threshold, truth)


def corroded_pipeline(wall: float = 12.0) -> Problem:
    """One of 40 corrosion pits leaks (depth in mm) or bursts (pressure in MPa).

    The pits are independent given the pressure; the truth integrates over depth and pressure.
    """
    pits, depth = 40, stats.gamma(5, scale=0.32)
    steel, pressure = lognormal(480, 0.07), gumbel(7.0, 0.04)

    def section(pit: Array) -> Array:
        return 2 * (wall - 0.6 * pit) / 500

    def performance(x: Array) -> Array:
        pit, flow_stress = x[:, 1 : pits + 1], x[:, pits + 1 :]
        burst = x[:, 0] - (flow_stress * section(pit)).min(axis=1)
        return np.asarray(np.maximum(pit.max(axis=1) - 0.8 * wall, burst))

    def truth() -> float:
        load, load_weights = law_grid(pressure, 40)
        pit, weights = grid(0, 0.8 * wall)
        burst = steel.cdf(load[:, None] / section(pit)) @ (weights * depth.pdf(pit))
        return float(any_of([depth.sf(0.8 * wall) + burst], pits) @ load_weights)

    return problem(performance, [pressure] + [depth] * pits + [steel] * pits, 0.0, truth)


def levee_reach(threshold: float = 0.0) -> Problem:
    """A flood level (m) exceeds the spatially correlated resistance of one of 60 levee sections.

    The resistance is a Markov chain, whose first-passage probability is integrated over the flood.
    """
    sections, mean, deviation, neighbours = 60, 7.5, 0.45, 0.8
    flood = gumbel(3.0, 0.08)

    def performance(x: Array) -> Array:
        return np.asarray(x[:, 0] - x[:, 1:].min(axis=1))

    def truth() -> float:
        start = 1 / math.sqrt(1 - neighbours**2)
        levels, weights = law_grid(flood, 40)
        margins = np.clip((mean - levels + threshold) / deviation, -6, 14) * start
        chances = [chain_exit(-9 * start, top, sections, neighbours, start) for top in margins]
        return float(weights @ chances)

    covariance = deviation**2 * markov_correlation(sections, neighbours)
    resistance = stats.multivariate_normal(np.full(sections, mean), covariance)
    return problem(performance, [flood, resistance], threshold, truth)


PROBLEMS: dict[str, Problem] = {
    "wire bundle": wire_bundle(),
    "oscillator first passage": oscillator_first_passage(),
    "miner fatigue": miner_fatigue(),
    "storey shear": storey_shear(),
    "corroded pipeline": corroded_pipeline(),
    "levee reach": levee_reach(),
}
