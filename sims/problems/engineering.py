"""Smooth engineering limit states with non-normal inputs.

Every score increases with its first input. The truth therefore takes that input's tail in closed
form and averages it over the other inputs, using Sobol points centred at the design point.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, special, stats

from cevm.arrays import Array
from cevm.sims.problems.listed import Problem

from .truths import from_normal, gumbel, lognormal


def _limit_state(
    performance: Callable[[Array], Array], inputs: list[Any], threshold: float
) -> Problem:
    """Build a problem whose score increases with its first input."""
    return Problem(
        performance, inputs, threshold, lambda: _log_truth(performance, inputs, threshold)
    )


def _log_truth(
    performance: Callable[[Array], Array], inputs: list[Any], threshold: float, seed: int = 0
) -> float:
    """Return the log probability by conditioning and randomised quasi-Monte Carlo."""
    first, others = inputs[0], inputs[1:]

    def log_integrand(scores: Array) -> Array:
        """Multiply the normal density by the first input's tail, found by bisection."""
        columns = [from_normal(law, column) for law, column in zip(others, scores.T, strict=True)]
        x = np.array([np.full(len(scores), first.ppf(1e-12)), *columns]).T
        step = first.isf(1e-40) - first.ppf(1e-12)
        for _ in range(40):
            step /= 2
            x[:, 0] += step
            x[:, 0] -= step * (performance(x) >= threshold)
        return np.asarray(first.logsf(x[:, 0]) + stats.norm.logpdf(scores).sum(axis=1))

    centre = optimize.minimize(
        lambda u: -log_integrand(u[None])[0],
        np.zeros(len(others)),
        method="L-BFGS-B",
        bounds=[(-7, 7)] * len(others),
        options={"eps": 1e-4, "ftol": 1e-6},
    ).x
    points = stats.qmc.Sobol(len(others), seed=seed).random_base2(18) + 2.0**-31
    proposal = stats.norm(centre, 1.15)
    scores = proposal.ppf(points)
    ratios = log_integrand(scores) - proposal.logpdf(scores).sum(axis=1)
    return float(special.logsumexp(ratios) - math.log(len(points)))


def timber_beam(threshold: float = 44.0) -> Problem:
    """The long-term deflection (mm) of a 5 m timber beam, including creep, is too large."""

    def performance(x: Array) -> Array:
        live, dead, modulus, width, depth, creep = x.T
        load = dead * (1 + creep) + live * (1 + 0.3 * creep)
        return np.asarray(5 * load * 5000.0**4 / (32 * modulus * width * depth**3))

    inputs = [
        gumbel(2.0, 0.3),
        stats.gamma(100, scale=0.015),
        lognormal(11_000, 0.15),
        stats.uniform(115, 10),
        lognormal(280, 0.015),
        stats.beta(3, 4, 0.4, 0.8),
    ]
    return _limit_state(performance, inputs, threshold)


def biaxial_column(threshold: float = 1.0) -> Problem:
    """A short column yields under an axial force (kN) and two bending moments (kN m)."""

    def performance(x: Array) -> Array:
        strong, weak, axial, strength, width, depth = x.T
        squash = 1000 * strength * width * depth
        return np.asarray(4 * (strong / depth + weak / width) / squash + (axial / squash) ** 2)

    inputs = [
        gumbel(170, 0.25),
        stats.gamma(12, scale=5),
        lognormal(2200, 0.2),
        stats.weibull_min(16, scale=42),
        lognormal(0.35, 0.03),
        lognormal(0.55, 0.03),
    ]
    return _limit_state(performance, inputs, threshold)


def drive_shaft(threshold: float = 0.9) -> Problem:
    """A notched shaft under rotating bending and steady torque (N m) fails in fatigue."""

    def performance(x: Array) -> Array:
        moment, torque, endurance, strength, notch, diameter = x.T
        usage = np.hypot(2 * notch * moment / endurance, math.sqrt(3) * torque / strength)
        return np.asarray(16_000 * usage / (math.pi * diameter**3))

    inputs = [
        gumbel(260, 0.18),
        stats.gamma(25, scale=28),
        stats.weibull_min(4, 150, 90),
        lognormal(520, 0.07),
        stats.uniform(1.5, 0.4),
        stats.norm(42, 0.15),
    ]
    return _limit_state(performance, inputs, threshold)


def vessel_burst(threshold: float = 0.0) -> Problem:
    """The pressure (MPa) in a thick, corroded cylinder exceeds its burst pressure."""

    def performance(x: Array) -> Array:
        pressure, ultimate, yield_ratio, wall, wear, radius = x.T
        flow_stress = ultimate * yield_ratio * (2 - yield_ratio)
        return np.asarray(
            pressure - 2 / math.sqrt(3) * flow_stress * np.log1p(wall * (1 - wear) / radius)
        )

    inputs = [
        gumbel(19, 0.08),
        lognormal(560, 0.06),
        stats.beta(8, 4, 0.5, 0.4),
        lognormal(32, 0.03),
        stats.beta(2, 8, 0, 0.4),
        stats.uniform(396, 8),
    ]
    return _limit_state(performance, inputs, threshold)


def pulsed_oscillator(threshold: float = 0.0) -> Problem:
    """A rectangular pulse drives an undamped oscillator past three times its yield displacement."""

    def performance(x: Array) -> Array:
        force, mass, stiffness, duration, yielding = x.T
        swing = np.sin(np.sqrt(stiffness / mass) * duration / 2)
        return np.asarray(2 * force / stiffness * swing - 3 * yielding)

    inputs = [
        stats.weibull_min(4, scale=0.75),
        lognormal(1, 0.05),
        lognormal(1.1, 0.1),
        stats.beta(4, 4, 0.5, 1.0),
        stats.gamma(100, scale=0.005),
    ]
    return _limit_state(performance, inputs, threshold)


def strip_footing(threshold: float = 0.0) -> Problem:
    """The pressure (kPa) under a 2 m strip footing exceeds the soil's bearing capacity."""

    def performance(x: Array) -> Array:
        live, dead, friction, cohesion, weight, depth, model = x.T
        slope = np.tan(np.radians(friction))
        surcharge = np.exp(math.pi * slope) * np.tan(np.radians(45 + friction / 2)) ** 2
        capacity = cohesion * (surcharge - 1) / slope + weight * depth * surcharge
        return np.asarray(
            (live + dead) / 2 - model * (capacity + 2 * weight * (surcharge + 1) * slope)
        )

    inputs = [
        gumbel(200, 0.3),
        stats.norm(420, 35),
        stats.beta(5, 5, 22, 20),
        lognormal(10, 0.4),
        stats.gamma(400, scale=0.045),
        stats.uniform(0.9, 0.4),
        lognormal(1, 0.12),
    ]
    return _limit_state(performance, inputs, threshold)


def oil_cooler(threshold: float = 63.0) -> Problem:
    """Oil leaves a fouled parallel-flow heat exchanger too hot (degrees Celsius)."""

    def performance(x: Array) -> Array:
        oil_scale, water_scale, hot, cold, oil_flow, water_flow, oil_film, water_film, area = x.T
        oil, water = 2100 * oil_flow, 4180 * water_flow
        conductance = area / (1 / oil_film + 1 / water_film + oil_scale + water_scale)
        cooled = -np.expm1(-conductance * (1 / oil + 1 / water)) * water / (oil + water)
        return np.asarray(hot - cooled * (hot - cold))

    inputs = [
        lognormal(4e-4, 0.5),
        stats.gamma(3, scale=1e-4),
        lognormal(95, 0.03),
        stats.beta(3, 3, 10, 22),
        lognormal(2, 0.06),
        stats.weibull_min(3, 3, 1),
        lognormal(600, 0.1),
        stats.gamma(50, scale=80),
        stats.uniform(19, 2),
    ]
    return _limit_state(performance, inputs, threshold)


def dyke_overtopping(threshold: float = 0.0) -> Problem:
    """A river's flood level (m), given by the Manning-Strickler formula, tops a dyke."""

    def performance(x: Array) -> Array:
        discharge, strickler, width, crest = x.T
        return np.asarray((discharge / (strickler * width * math.sqrt(1e-3))) ** 0.6 - crest)

    inputs = [
        stats.weibull_min(1.8, scale=1200),
        stats.gamma(25, scale=1.2),
        stats.uniform(280, 40),
        stats.beta(3, 3, 6.5, 2),
    ]
    return _limit_state(performance, inputs, threshold)


PROBLEMS: dict[str, Problem] = {
    "timber beam": timber_beam(),
    "biaxial column": biaxial_column(),
    "drive shaft": drive_shaft(),
    "vessel burst": vessel_burst(),
    "pulsed oscillator": pulsed_oscillator(),
    "strip footing": strip_footing(),
    "oil cooler": oil_cooler(),
    "dyke overtopping": dyke_overtopping(),
}
