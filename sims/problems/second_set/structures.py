"""Failure probabilities of structures."""

import math

import numpy as np
from scipy import stats

from cevm import GaussianCopula
from cevm.arrays import Array
from cevm.sims.problems.listed import NORMAL, Problem
from cevm.sims.problems.truths import (
    any_of,
    from_normal,
    grid,
    gumbel,
    law_grid,
    lognormal,
    normal_grid,
    problem,
)


def wire_cable(load: float = 16.0) -> Problem:
    """A cable of 30 brittle wires breaks under a load, in kN, that its intact wires share equally.

    The truth is a recursion on the number of wires that are too weak for each successive share.
    """
    wires, strength = 30, stats.weibull_min(6, scale=1.2)
    intact = np.arange(wires, 0, -1)

    def performance(x: Array) -> Array:
        return load - (np.sort(x, axis=1) * intact).max(axis=1)

    def truth() -> float:
        hazards = np.diff(-strength.logsf(load / intact), prepend=0.0)
        broken = np.arange(wires + 1)
        mass = np.eye(wires + 1)[0]
        for step, chance in enumerate(-np.expm1(-hazards), start=1):
            mass = stats.binom.pmf(broken[:, None] - broken, wires - broken, chance) @ mass
            # The cascade stops unless at least `step` wires have broken by now.
            mass[:step] = 0.0
        return float(mass[-1])

    return problem(performance, [strength] * wires, 0.0, truth)


def roof_beam(mean_snow: float = 3.0) -> Problem:
    """A roof beam fails in bending (kN m), in deflection (m) or at either of its bearings (kN).

    The modes are independent given the dead and snow loads, so the truth is a double quadrature.
    """
    span, section, inertia, allowed_sag = 8.0, 8.0e-4, 1.4e-4, 0.04
    dead, snow = stats.norm(4.0, 0.4), gumbel(mean_snow, 0.35)
    steel, modulus, bearing = lognormal(2.8e5, 0.08), lognormal(2.05e8, 0.05), lognormal(130, 0.15)

    def performance(x: Array) -> Array:
        load = x[:, 0] + x[:, 1]
        bending = load * span**2 / 8 - section * x[:, 2]
        sag = 5 * load * span**4 / (384 * inertia * x[:, 3]) - allowed_sag
        crushing = load * span / 2 - x[:, 4:].min(axis=1)
        return np.maximum.reduce([bending, sag, crushing])

    def truth() -> float:
        deads, dead_weights = law_grid(dead, 10)
        snows, snow_weights = law_grid(snow, 80)
        load = deads[:, None] + snows
        crushing = bearing.cdf(load * span / 2)
        bending = steel.cdf(load * span**2 / (8 * section))
        sag = modulus.cdf(5 * load * span**4 / (384 * inertia * allowed_sag))
        return float(dead_weights @ any_of([bending, sag, crushing, crushing]) @ snow_weights)

    return problem(performance, [dead, snow, steel, modulus, bearing, bearing], 0.0, truth)


def anchor_ring(deviation: float = 55.0) -> Problem:
    """One of 12 bolts in a ring breaks under an overturning moment from a random direction.

    The two components of the moment are expressed as bolt forces with this deviation, in kN. The
    bolts are independent given the moment, so the truth is a quadrature in polar coordinates.
    """
    bolts, dead_load, strength = 12, 40.0, lognormal(400.0, 0.1)
    angles = 2 * math.pi * np.arange(bolts) / bolts
    arms = np.array([np.cos(angles), np.sin(angles)])

    def performance(x: Array) -> Array:
        return ((x[:, :2] @ arms - dead_load) / x[:, 2:]).max(axis=1)

    def truth() -> float:
        radii, weights = grid(0.0, 12.0, 40)
        turns, shares = grid(0.0, 1.0, 2)
        cosines = np.cos(angles[:, None] - turns * math.pi / bolts)
        tension = deviation * cosines[:, :, None] * radii - dead_load
        return float(shares @ any_of(strength.cdf(tension)) @ (weights * stats.rayleigh.pdf(radii)))

    inputs = [stats.norm(0, deviation)] * 2 + [strength] * bolts
    return problem(performance, inputs, 1.0, truth)


def sea_wall(discharge: float = 0.06) -> Problem:
    """Waves overtop a sea wall at this rate, in m²/s, when surge and wave height are dependent.

    The coefficient in the exponential overtopping formula is also uncertain. The event is solved
    for the surge, and the truth is a quadrature over the wave height and that coefficient.
    """
    crest, dependence = 7.5, 0.6
    surge, wave = stats.gumbel_r(1.0, 0.2), stats.weibull_min(2.2, loc=0.5, scale=1.2)
    coefficient = lognormal(2.6, 0.12)

    def rate_without_freeboard(height: Array) -> Array:
        return 0.04 * np.sqrt(9.81 * height**3)

    def performance(x: Array) -> Array:
        return rate_without_freeboard(x[:, 1]) * np.exp(-x[:, 2] * (crest - x[:, 0]) / x[:, 1])

    def truth() -> float:
        scores, weights = normal_grid(40)
        heights = from_normal(wave, scores)
        coefficients, shares = law_grid(coefficient, 40)
        excess = np.log(rate_without_freeboard(heights) / discharge)
        critical = NORMAL.isf(surge.sf(crest - heights * excess / coefficients[:, None]))
        chances = stats.norm.sf(critical, dependence * scores, math.sqrt(1 - dependence**2))
        return float(shares @ chances @ weights)

    correlation = np.eye(3)
    correlation[0, 1] = correlation[1, 0] = dependence
    inputs = GaussianCopula(correlation, [surge, wave, coefficient])
    return problem(performance, inputs, discharge, truth)


PROBLEMS: dict[str, Problem] = {
    "Wire cable": wire_cable(),
    "Roof beam": roof_beam(),
    "Anchor ring": anchor_ring(),
    "Sea wall": sea_wall(),
}
