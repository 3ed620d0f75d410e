"""Yield losses of circuits whose components vary in manufacture."""

import math

import numpy as np
from scipy import stats

from cevm.arrays import Array
from cevm.sims.problems.listed import Problem
from cevm.sims.problems.truths import (
    any_of,
    grid,
    law_grid,
    lognormal,
    normal_grid,
    one_factor,
    outside,
    problem,
)


def memory_column(gain: float = 0.26) -> Problem:
    """The weakest of 64 memory cells gives less bit-line swing than the sense amplifier's offset.

    The swing, in volts, is the gain times a power of the cell's overdrive. The cells are
    independent given the offset, so the truth is a single quadrature.
    """
    cells, supply, power = 64, 0.9, 1.3
    offset, turn_on = stats.norm(0.0, 0.012), stats.norm(0.42, 0.035)

    def performance(x: Array) -> Array:
        return x[:, 0] - gain * np.maximum(supply - x[:, 1:].max(axis=1), 0.0) ** power

    def truth() -> float:
        # A negative offset cannot cause a failure, because the swing is never negative.
        offsets, weights = grid(0.0, 12 * offset.std(), 60)
        weak = turn_on.sf(supply - (offsets / gain) ** (1 / power))
        return float(weights * offset.pdf(offsets) @ any_of([weak], cells))

    return problem(performance, [offset] + [turn_on] * cells, 0.0, truth)


def flash_converter(nonlinearity: float = 0.5) -> Problem:
    """Some code of a five-bit flash converter is too wide or too narrow by this part of a step.

    The error in a width is the difference between neighbouring comparator offsets. The truth
    propagates the density of the latest offset on a lattice and extrapolates to zero spacing.
    """
    comparators, offset = 31, stats.norm(0.0, 0.06)

    def performance(x: Array) -> Array:
        return np.abs(np.diff(x, axis=1)).max(axis=1)

    def on_lattice(divisions: int) -> float:
        spacing = nonlinearity / divisions
        reach = math.ceil(10 * offset.std() / spacing)
        nodes = spacing * np.arange(-reach, reach + 1)
        trapezoid = np.concatenate([[0.5], np.ones(2 * divisions - 1), [0.5]])
        start = spacing * offset.pdf(nodes)
        leaving = offset.cdf(nodes - nonlinearity) + offset.sf(nodes + nonlinearity)
        mass, failed = start, 0.0
        for _ in range(comparators - 1):
            failed += float(leaving @ mass)
            mass = start * np.convolve(mass, trapezoid)[divisions:-divisions]
        return failed

    def truth() -> float:
        return (4 * on_lattice(400) - on_lattice(200)) / 3

    return problem(performance, [offset] * comparators, nonlinearity, truth)


def amplifier(spread: float = 1.0) -> Problem:
    """An amplifier misses its window of gain (dB), its bandwidth (Hz) or its offset limit (V).

    `spread` multiplies every component's deviation. The three specifications are independent given
    the load resistance, so the truth is a single quadrature.
    """
    nominal_gain, window, bandwidth, offset_limit = 20.0, 2.6, 10.5e6, 8e-3
    resistance, conductance = stats.norm(1e4, 300 * spread), lognormal(1e-3, 0.04 * spread)
    capacitance, turn_on = lognormal(1e-12, 0.065 * spread), stats.norm(0.45, 1e-3 * spread)

    def performance(x: Array) -> Array:
        gain = 20 * np.log10(np.abs(x[:, 0] * x[:, 1]))
        corner = 1 / (2 * math.pi * x[:, 0] * x[:, 2])
        offset = np.abs(x[:, 3] - x[:, 4])
        misses = [np.abs(gain - nominal_gain) - window, bandwidth - corner, offset - offset_limit]
        return np.maximum.reduce(misses)

    def truth() -> float:
        loads, weights = law_grid(resistance)
        low, high = 10 ** ((nominal_gain - window) / 20), 10 ** ((nominal_gain + window) / 20)
        gain = conductance.cdf(low / loads) + conductance.sf(high / loads)
        slow = capacitance.sf(1 / (2 * math.pi * loads * bandwidth))
        offset = outside(-offset_limit, offset_limit, 0.0, math.sqrt(2) * turn_on.std())
        return float(weights @ any_of([gain, slow, np.full_like(loads, offset)]))

    return problem(performance, [resistance, conductance, capacitance, turn_on, turn_on], 0, truth)


def clock_skew(skew: float = 42.0) -> Problem:
    """The clock's arrival times at 16 registers span at least this many picoseconds.

    The times are normal with unequal means, and they share the delay of the trunk. That delay
    cancels in the span, so the truth is a quadrature over the earliest of the branch delays.
    """
    registers, trunk, branch = 16, 8.0, 4.0
    means = 250.0 + np.tile([-1.5, -0.5, 0.5, 1.5], 4)
    variance = trunk**2 + branch**2
    covariance = variance * one_factor(np.full(registers, trunk / math.sqrt(variance)))

    def performance(x: Array) -> Array:
        return np.ptp(x, axis=1)

    def truth() -> float:
        scores, weights = normal_grid(40)
        chance = 0.0
        for first, mean in enumerate(means):
            others = stats.norm(np.delete(means, first)[:, None], branch)
            earliest = mean + branch * scores
            later = others.sf(earliest)
            too_late = any_of(others.sf(earliest + skew) / later)
            chance += float(weights @ (later.prod(axis=0) * too_late))
        return chance

    return problem(performance, stats.multivariate_normal(means, covariance), skew, truth)


PROBLEMS: dict[str, Problem] = {
    "Memory column": memory_column(),
    "Flash converter": flash_converter(),
    "Amplifier specifications": amplifier(),
    "Clock skew": clock_skew(),
}
