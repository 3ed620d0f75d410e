"""Problems from structural reliability."""

import math

import numpy as np
from scipy import stats

from cevm import GaussianCopula
from cevm.arrays import Array
from cevm.sims.problems.listed import Problem

from ..truths import (
    any_of,
    grid,
    gumbel,
    law_grid,
    lognormal,
    normal_grid,
    one_factor,
    problem,
    quadratic_tail,
)


def portal_frame(threshold: float = 1.0) -> Problem:
    """A portal frame collapses by a beam, sway or combined plastic mechanism.

    The truth integrates the wind's tail over the gravity load and the two plastic moments.
    """
    column, beam = lognormal(300, 0.1), lognormal(400, 0.1)
    wind, gravity = gumbel(50, 0.35), gumbel(75, 0.2)

    def performance(x: Array) -> Array:
        post, span, side, down = x.T
        beam_mode = 5 * down / (2 * post + 2 * span)
        combined = (4 * side + 5 * down) / (4 * post + 2 * span)
        return np.asarray(np.max([beam_mode, side / post, combined], axis=0))

    def truth() -> float:
        posts, post_weights = law_grid(column, 8, 9)
        spans, span_weights = law_grid(beam, 8, 9)
        share, weights = grid(0, 1, 10)
        post, span = threshold * posts[:, None], threshold * spans
        corner, limit = 0.4 * span, 0.4 * (post + span)
        down = corner[:, None] + 0.4 * post[..., None] * share
        side = (post + span / 2)[..., None] - 1.25 * down
        combined = 0.4 * post * ((gravity.pdf(down) * wind.sf(side)) @ weights)
        chance = gravity.sf(limit) + gravity.cdf(corner) * wind.sf(post) + combined
        return float(post_weights @ chance @ span_weights)

    return problem(performance, [column, beam, wind, gravity], threshold, truth)


def girder(mean_load: float = 12.0) -> Problem:
    """An 8 m girder fails in bending (kN m), shear (kN) or deflection (mm).

    The three modes are independent given the load, over which the truth integrates.
    """
    load = gumbel(mean_load, 0.2)
    moment, shear = lognormal(420, 0.1), lognormal(260, 0.17)
    stiffness = lognormal(62_000, 0.06)
    sag = 1000 * 5 * 8**4 / 384

    def performance(x: Array) -> Array:
        q = x[:, 0]
        return np.asarray(
            np.max([8 * q - x[:, 1], 4 * q - x[:, 2], sag * q / x[:, 3] - 42], axis=0)
        )

    def truth() -> float:
        q, weights = law_grid(load, 80)
        modes = [moment.cdf(8 * q), shear.cdf(4 * q), stiffness.cdf(sag * q / 42)]
        return float(any_of(modes) @ weights)

    return problem(performance, [load, moment, shear, stiffness], 0.0, truth)


def mooring_chain(threshold: float = 0.0) -> Problem:
    """A storm tension (kN) breaks the weakest of 150 chain links.

    The links are independent given the tension, over which the truth integrates.
    """
    links, strength, tension = 150, stats.weibull_min(22, scale=9000), gumbel(2200, 0.13)

    def performance(x: Array) -> Array:
        return np.asarray(x[:, 0] - x[:, 1:].min(axis=1))

    def truth() -> float:
        pull, weights = law_grid(tension, 60)
        return float(any_of([strength.cdf(pull - threshold)], links) @ weights)

    return problem(performance, [tension] + [strength] * links, threshold, truth)


def von_mises_plate(threshold: float = 355.0) -> Problem:
    """The von Mises stress (MPa) of three correlated plane stresses reaches the yield stress.

    Its square is a quadratic form, whose moment generating function the truth inverts.
    """
    mean, deviations = np.array([25.0, 10.0, 0.0]), np.array([48.0, 42.0, 27.0])
    correlation = np.array([[1.0, 0.3, 0.1], [0.3, 1.0, -0.1], [0.1, -0.1, 1.0]])
    covariance = correlation * np.outer(deviations, deviations)
    form = np.array([[1.0, -0.5, 0.0], [-0.5, 1.0, 0.0], [0.0, 0.0, 3.0]])

    def performance(x: Array) -> Array:
        return np.asarray(np.sqrt(((x @ form) * x).sum(axis=1)))

    def truth() -> float:
        level = threshold**2 - float(mean @ form @ mean)
        return quadratic_tail(form, 2 * form @ mean, covariance, level)

    return problem(performance, stats.multivariate_normal(mean, covariance), threshold, truth)


def machine_resonance(threshold: float = 6.0) -> Problem:
    """A machine foundation, tuned above its running speed, vibrates too much (mm).

    The truth integrates the tail of the unbalanced force over the stiffness and the mass.
    """
    stiffness, mass = lognormal(4e6, 0.1), lognormal(1000, 0.05)
    force, speed = stats.weibull_min(2.5, scale=3000), 35.0

    def flexibility(k: Array, m: Array) -> Array:
        return 1000 / np.sqrt((k - m * speed**2) ** 2 + (0.08 * speed) ** 2 * k * m)

    def performance(x: Array) -> Array:
        return x[:, 2] * flexibility(x[:, 0], x[:, 1])

    def truth() -> float:
        k, k_weights = law_grid(stiffness, 80)
        m, m_weights = law_grid(mass, 40)
        return float(k_weights @ force.sf(threshold / flexibility(k[:, None], m)) @ m_weights)

    return problem(performance, [stiffness, mass, force], threshold, truth)


def redundant_anchors(threshold: float = -20.0) -> Problem:
    """A load (kN) exceeds all five correlated strengths of anchors that can each carry it alone.

    The truth integrates over the load and the common factor of the Gaussian copula.
    """
    loading, load = 0.6, lognormal(30, 0.2)
    anchors = [stats.weibull_min(7, scale=scale) for scale in (95, 100, 105, 110, 120)]

    def performance(x: Array) -> Array:
        return np.asarray(x[:, 0] - x[:, 1:].max(axis=1))

    def truth() -> float:
        pull, pull_weights = law_grid(load)
        factor, weights = normal_grid()
        limits = stats.norm.ppf([anchor.cdf(pull - threshold) for anchor in anchors])
        chances = stats.norm.cdf(limits[..., None], loading * factor, math.sqrt(1 - loading**2))
        return float(pull_weights @ chances.prod(axis=0) @ weights)

    strengths = GaussianCopula(one_factor(np.full(5, loading)), anchors)
    return problem(performance, [load, strengths], threshold, truth)


PROBLEMS: dict[str, Problem] = {
    "portal frame": portal_frame(),
    "girder": girder(),
    "mooring chain": mooring_chain(),
    "von mises plate": von_mises_plate(),
    "machine resonance": machine_resonance(),
    "redundant anchors": redundant_anchors(),
}
