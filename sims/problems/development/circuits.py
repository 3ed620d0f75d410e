"""Problems about the yield of circuits and the errors of communication links."""

import math

import numpy as np
from scipy import stats

from cevm.arrays import Array
from cevm.sims.problems.listed import Problem

from ..truths import any_of, grid, law_grid, lognormal, normal_grid, one_factor, outside, problem


def sram_noise_margin(threshold: float = 0.0) -> Problem:
    """Six threshold-voltage shifts close either lobe of an SRAM cell's noise margin (mV).

    The halves' sum and difference are independent, and the truth integrates over the sum.
    """
    deviations = np.array([26.0, 30.0, 34.0])
    mismatch, common = np.array([0.55, -0.3, -0.15]), np.array([0.2, -0.25, 0.1])

    def balanced(shift: Array) -> Array:
        return 170 - 0.6 * shift - 0.004 * shift**2

    def performance(x: Array) -> Array:
        left, right = x[:, :3], x[:, 3:]
        return np.asarray(np.abs((left - right) @ mismatch) - balanced((left + right) @ common))

    def truth() -> float:
        scores, weights = normal_grid(40)
        shift = scores * math.sqrt(2) * np.linalg.norm(common * deviations)
        room = np.maximum(balanced(shift) + threshold, 0.0)
        spread = math.sqrt(2) * np.linalg.norm(mismatch * deviations)
        return float(weights @ outside(-room, room, 0.0, spread))

    return problem(
        performance, [stats.norm(0, s) for s in np.tile(deviations, 2)], threshold, truth
    )


def sram_column(spread: float = 1.0) -> Problem:
    """One of 64 SRAM cells has too little read current (microamperes) or write margin (mV).

    The truth integrates over the die's common shift and each cell's access-transistor shift.
    """
    cells, die, local = 64, 12.0 * spread, 25.0 * spread

    def performance(x: Array) -> Array:
        access = x[:, :1] + x[:, 1 : cells + 1]
        down, up = x[:, cells + 1 : 2 * cells + 1], x[:, 2 * cells + 1 :]
        current = 1e-4 * np.maximum(450 - access - 0.4 * down, 0.0) ** 2
        write = 200 - 0.7 * access + 0.9 * up
        return np.asarray(np.maximum(6.0 - current.min(axis=1), -write.min(axis=1)))

    def truth() -> float:
        scores, weights = normal_grid()
        access = die * scores[:, None] + local * scores
        read = stats.norm.sf(450 - math.sqrt(6.0 / 1e-4) - access, scale=0.4 * local)
        write = stats.norm.sf(200 - 0.7 * access, scale=0.9 * local)
        return float(weights @ any_of([any_of([read, write]) @ weights], cells))

    inputs = [stats.norm(0, die)] + [stats.norm(0, local)] * (3 * cells)
    return problem(performance, inputs, 0.0, truth)


def critical_paths(threshold: float = 505.0) -> Problem:
    """The slowest of 14 paths of eight gates, all scaled by a process factor, misses timing (ps).

    The paths are independent normal variables given the factor, over which the truth integrates.
    """
    means, deviations = np.linspace(50, 46, 14), np.linspace(4.5, 6.5, 14)
    process = lognormal(1.0, 0.035)

    def performance(x: Array) -> Array:
        return np.asarray(x[:, 0] * x[:, 1:].reshape(-1, 14, 8).sum(axis=2).max(axis=1))

    def truth() -> float:
        factor, weights = law_grid(process)
        paths = stats.norm(8 * means[:, None], math.sqrt(8) * deviations[:, None])
        return float(any_of(paths.sf(threshold / factor)) @ weights)

    gates = [stats.norm(m, s) for m, s in zip(means, deviations, strict=True) for _ in range(8)]
    return problem(performance, [process, *gates], threshold, truth)


def comparator_offset(threshold: float = 24.0) -> Problem:
    """The input offset (mV) of a preamplifier and a latch is too large in either direction.

    The offset is normal given the gain and the trimming error, over which the truth integrates.
    """
    gain, deviations = lognormal(6.0, 0.2), np.array([1.4, 1.4, 2.0, 2.0, 7.0, 7.0])
    front = np.array([1.0, -1.0, 0.35, -0.35])

    def performance(x: Array) -> Array:
        return np.asarray(np.abs(x[:, :4] @ front + (x[:, 4] - x[:, 5]) / x[:, 6] + x[:, 7]))

    def truth() -> float:
        gains, gain_weights = law_grid(gain)
        trim, weights = grid(-0.5, 1.0, 2)
        spread = np.sqrt(((front * deviations[:4]) ** 2).sum() + 2 * (deviations[4] / gains) ** 2)
        return float(
            weights @ outside(-threshold, threshold, trim[:, None], spread) @ gain_weights / 1.5
        )

    inputs = [stats.norm(0, s) for s in deviations] + [gain, stats.uniform(-0.5, 1.5)]
    return problem(performance, inputs, threshold, truth)


def amplifier_specifications(spread: float = 1.0) -> Problem:
    """An amplifier misses one of its nine specifications, each measured in its own unit.

    The measurements share one process factor, over which the truth integrates.
    """
    table = np.array(
        [  # mean, standard deviation, lower limit, upper limit, factor loading
            [82.0, 1.5, 73.5, np.inf, -0.6],  # gain, dB
            [120.0, 5.0, 92.0, np.inf, 0.8],  # bandwidth, MHz
            [66.0, 1.8, 55.0, np.inf, -0.4],  # phase margin, degrees
            [0.0, 0.35, -2.0, 2.0, 0.0],  # offset, mV
            [2.4, 0.1, -np.inf, 3.0, 0.85],  # power, mW
            [210.0, 11.0, 150.0, np.inf, 0.7],  # slew rate, V per microsecond
            [4.2, 0.14, -np.inf, 5.0, -0.5],  # noise, nV per root hertz
            [95.0, 2.5, 80.0, np.inf, -0.2],  # common-mode rejection, dB
            [0.9, 0.009, 0.85, 0.95, 0.3],  # output level, V
        ]
    )
    means, deviations, lower, upper, loadings = table.T
    deviations = spread * deviations

    def performance(x: Array) -> Array:
        return np.asarray(np.maximum(lower - x, x - upper).max(axis=1))

    def truth() -> float:
        factor, weights = normal_grid()
        centres = means + np.outer(factor, loadings * deviations)
        misses = outside(lower, upper, centres, deviations * np.sqrt(1 - loadings**2))
        return float(any_of(misses.T) @ weights)

    covariance = one_factor(loadings) * np.outer(deviations, deviations)
    return problem(performance, stats.multivariate_normal(means, covariance), 0.0, truth)


def noncoherent_fsk(threshold: float = 0.0) -> Problem:
    """A receiver of 16 orthogonal tones finds a larger envelope in a wrong tone than the sent one.

    The truth integrates the 15 Rayleigh tails over the Rice law of the sent tone's envelope.
    """
    tones, amplitude = 16, 10.5

    def performance(x: Array) -> Array:
        wrong = (x[:, 2::2] ** 2 + x[:, 3::2] ** 2).max(axis=1)
        return np.asarray(np.sqrt(wrong) - np.hypot(amplitude + x[:, 0], x[:, 1]))

    def truth() -> float:
        start = max(-threshold, 0.0)
        envelope, weights = grid(start, amplitude + 12, 40)
        beaten = any_of([stats.rayleigh.sf(envelope + threshold)], tones - 1)
        sent = stats.rice(amplitude)
        return float(sent.cdf(start) + weights @ (sent.pdf(envelope) * beaten))

    return problem(performance, [stats.norm()] * (2 * tones), threshold, truth)


PROBLEMS: dict[str, Problem] = {
    "sram noise margin": sram_noise_margin(),
    "sram column": sram_column(),
    "critical paths": critical_paths(),
    "comparator offset": comparator_offset(),
    "amplifier specifications": amplifier_specifications(),
    "noncoherent fsk": noncoherent_fsk(),
}
