"""Problems about the yield of circuits and the errors of communication links."""

import math

import numpy as np
from scipy import stats

from cevm.arrays import Array
from cevm.sims.problems.listed import Problem

from ..truths import any_of, bernoulli_sum, grid, law_grid, lognormal, outside, problem


def clock_skew(threshold: float = 40.0) -> Problem:
    """The spread of the clock's arrival times (ps) at 20 sinks exceeds the skew budget.

    The truth sums over which sink is earliest and integrates over its arrival time.
    """
    means, deviations = 200 + 2 * np.sin(np.arange(20)), np.linspace(3.5, 4.5, 20)

    def performance(x: Array) -> Array:
        return np.asarray(np.ptp(x, axis=1))

    def truth() -> float:
        times, weights = grid(140, 240, 40)
        arrival = stats.norm(means[:, None], deviations[:, None])
        later, late = arrival.sf(times), arrival.sf(times + threshold)
        total = 0.0
        for sink, density in enumerate(arrival.pdf(times)):
            rest = np.arange(20) != sink
            spread = later[rest].prod(axis=0) * any_of(late[rest] / later[rest])
            total += float(weights @ (density * spread))
        return total

    return problem(performance, list(map(stats.norm, means, deviations)), threshold, truth)


def intersymbol_interference(threshold: float = 0.0) -> Problem:
    """Noise and 16 neighbouring bits pull a 200 mV pulse below the decision level.

    The truth convolves the interference and sums the normal tail of the noise over it.
    """
    taps = np.array([9, 28, -17, 12, 8, -7, 5, 4, -4, 3, 2, -2, 2, 1, 1, -1])
    noise = stats.norm(0, 15)

    def performance(x: Array) -> Array:
        return np.asarray(-(200 + (2 * x[:, 1:] - 1) @ taps + x[:, 0]))

    def truth() -> float:
        mass = bernoulli_sum(np.full(len(taps), 0.5), np.abs(taps))
        samples = 200 + 2 * np.arange(len(mass)) - np.abs(taps).sum()
        return float(mass @ noise.cdf(-threshold - samples))

    return problem(performance, [noise] + [stats.bernoulli(0.5)] * len(taps), threshold, truth)


def converter_nonlinearity(threshold: float = 0.5) -> Problem:
    """The integral nonlinearity of a converter with 64 unit current sources is too large.

    The error after end-point correction is a Gaussian bridge, whose first exit the truth sums.
    """
    sources, mismatch = 64, 0.02

    def performance(x: Array) -> Array:
        return np.asarray(np.abs(np.cumsum(x - x.mean(axis=1, keepdims=True), axis=1)).max(axis=1))

    def truth() -> float:
        limit = threshold / mismatch
        nodes, weights = grid(-limit, limit)
        kernel = stats.norm.pdf(nodes[:, None] - nodes) * weights[:, None]
        mass = weights * stats.norm.pdf(nodes)
        total = outside(-limit, limit, 0.0, math.sqrt(1 - 1 / sources))
        for left in range(sources - 1, 1, -1):
            closing = stats.norm.pdf(nodes, scale=math.sqrt(left)) * math.sqrt(
                2 * math.pi * sources
            )
            leaving = outside(-limit, limit, nodes * (1 - 1 / left), math.sqrt(1 - 1 / left))
            total = total + mass @ (closing * leaving)
            mass = kernel @ mass
        return float(total)

    return problem(performance, [stats.norm(1, mismatch)] * sources, threshold, truth)


def dram_word_retention(threshold: float = -64.0) -> Problem:
    """Two of the 39 cells in an error-corrected word lose their charge before the refresh (ms).

    A cell's retention time is lognormal given the temperature, over which the truth integrates.
    """
    cells = 39
    charge, leakage = stats.lognorm(0.1, scale=12_000), stats.lognorm(0.8)

    def speedup(celsius: Array) -> Array:
        return 2 ** ((celsius - 55) / 12)

    def performance(x: Array) -> Array:
        times = x[:, 1 : cells + 1] / x[:, cells + 1 :]
        return -np.partition(times, 1, axis=1)[:, 1] / speedup(x[:, 0])

    def truth() -> float:
        celsius, weights = grid(25, 80)
        lost = stats.lognorm.cdf(-threshold * speedup(celsius), math.hypot(0.1, 0.8), scale=12_000)
        return float(weights @ stats.binom.sf(1, cells, lost) / 55)

    inputs = [stats.uniform(25, 55)] + [charge] * cells + [leakage] * cells
    return problem(performance, inputs, threshold, truth)


def tank_frequency(threshold: float = 110.0) -> Problem:
    """The frequency of an LC oscillator is too far (MHz) from 2400 MHz in either direction.

    The truth integrates the two tails of the inductance (nH) over the capacitance (pF).
    """
    inductance, capacitance = lognormal(2.0, 0.012), stats.gamma(4000, scale=2.2 / 4000)
    unit = 1e6 / (2 * math.pi * math.sqrt(1000))

    def performance(x: Array) -> Array:
        return np.abs(unit / np.sqrt(x[:, 0] * x[:, 1]) - 2400)

    def truth() -> float:
        values, weights = law_grid(capacitance)
        fast = inductance.cdf((unit / (2400 + threshold)) ** 2 / values)
        slow = inductance.sf((unit / (2400 - threshold)) ** 2 / values)
        return float(weights @ (fast + slow))

    return problem(performance, [inductance, capacitance], threshold, truth)


def psk_phase_noise(threshold: float = math.pi / 8) -> Problem:
    """Additive noise and oscillator jitter turn an 8-PSK symbol into a neighbouring sector.

    The truth integrates the jitter's tails over the known density of a noisy carrier's phase.
    """
    amplitude, jitter = 30.0, 0.03

    def performance(x: Array) -> Array:
        return np.asarray(
            np.abs(np.angle((amplitude + x[:, 0] + 1j * x[:, 1]) * np.exp(1j * x[:, 2])))
        )

    def truth() -> float:
        phase, weights = grid(-math.pi / 2, math.pi / 2, 100)
        along, across = amplitude * np.cos(phase), amplitude * np.sin(phase)
        density = stats.norm.pdf(across) * (stats.norm.pdf(along) + along * stats.norm.cdf(along))
        return float(weights @ (density * outside(-threshold, threshold, phase, jitter)))

    return problem(
        performance, [stats.norm(), stats.norm(), stats.norm(0, jitter)], threshold, truth
    )


PROBLEMS: dict[str, Problem] = {
    "clock skew": clock_skew(),
    "intersymbol interference": intersymbol_interference(),
    "converter nonlinearity": converter_nonlinearity(),
    "dram word retention": dram_word_retention(),
    "tank frequency": tank_frequency(),
    "psk phase noise": psk_phase_noise(),
}
