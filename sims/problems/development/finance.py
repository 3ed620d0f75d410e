"""Problems from credit risk, insurance and market risk."""

import math

import numpy as np
from scipy import interpolate, stats

from cevm import GaussianCopula
from cevm.arrays import Array
from cevm.sims.problems.listed import Problem

from ..truths import chain_exit, grid, normal_grid, problem, sum_law


def two_sector_bonds(threshold: float = 24.0) -> Problem:
    """Bonds in two sectors, with dependent default times, lose too much within a year.

    The truth integrates two binomial laws over the two correlated sector factors.
    """
    counts, exposures, within, between = (24, 12), (2, 4), 0.35, 0.05
    times = [stats.expon(scale=400), stats.expon(scale=250)]
    sector = np.repeat([0, 1], counts)
    correlation = np.where(sector[:, None] == sector, within, between)
    np.fill_diagonal(correlation, 1.0)

    def performance(x: Array) -> Array:
        return np.asarray((x <= 1) @ np.repeat(exposures, counts).astype(float))

    def truth() -> float:
        factor, weights = normal_grid()
        means = math.sqrt(between) * factor[:, None] + math.sqrt(within - between) * factor
        masses, losses = [], []
        for count, exposure, time in zip(counts, exposures, times, strict=True):
            default = stats.norm.cdf(stats.norm.ppf(time.cdf(1)), means, math.sqrt(1 - within))
            defaults = np.arange(count + 1)
            masses.append(stats.binom.pmf(defaults[:, None, None], count, default) @ weights)
            losses.append(exposure * defaults)
        joint = (masses[0] * weights) @ masses[1].T
        return float(joint[np.add.outer(*losses) >= threshold].sum())

    return problem(
        performance, GaussianCopula(correlation, [times[k] for k in sector]), threshold, truth
    )


def pareto_claims(threshold: float = 5000.0) -> Problem:
    """The total of 16 Pareto claims with tail index 2.5 exhausts the reserve.

    The truth convolves the 16 laws by quadrature.
    """
    claims = [stats.lomax(2.5, scale=1.5)] * 16

    def performance(x: Array) -> Array:
        return np.asarray(x.sum(axis=1))

    return problem(performance, claims, threshold, lambda: sum_law(claims, threshold).sf(threshold))


def compound_claims(threshold: float = 60.0) -> Problem:
    """A binomial number of skewed gamma claims, from 30 policies, has a large total.

    The truth sums gamma tails over the number of claims.
    """
    policies, shape, scale = 30, 0.6, 2.0
    number = stats.binom(policies, 0.1)

    def performance(x: Array) -> Array:
        return np.asarray(np.where(np.arange(policies) < x[:, :1], x[:, 1:], 0.0).sum(axis=1))

    def truth() -> float:
        counts = np.arange(1, policies + 1)
        return float(number.pmf(counts) @ stats.gamma.sf(threshold, shape * counts, scale=scale))

    return problem(
        performance, [number] + [stats.gamma(shape, scale=scale)] * policies, threshold, truth
    )


def quarterly_ruin(threshold: float = 90.0) -> Problem:
    """An insurer with lognormal quarterly claims loses its initial capital within ten years.

    The truth is the backward recursion for the ruin probability as a function of the capital.
    """
    quarters, premium, claim = 40, 2.0, stats.lognorm(0.9)

    def performance(x: Array) -> Array:
        return np.asarray(np.cumsum(x - premium, axis=1).max(axis=1))

    def truth() -> float:
        logs = np.linspace(0, math.log1p(threshold + quarters * premium), 400)
        funds = np.expm1(logs) + premium
        depth, weights = grid(0, 24, 24)
        small = np.outer(funds / 2, np.exp(-depth))
        paid = np.hstack([small, funds[:, None] - small])
        mass = claim.pdf(paid) * np.tile(small * weights, 2)
        left = np.log1p(funds[:, None] - paid)
        ruin = claim.sf(funds)
        for _ in range(quarters - 1):
            later = np.exp(interpolate.CubicSpline(logs, np.log(ruin))(left))
            ruin = claim.sf(funds) + (mass * later).sum(axis=1)
        return math.exp(interpolate.CubicSpline(logs, np.log(ruin))(math.log1p(threshold)))

    return problem(performance, [claim] * quarters, threshold, truth)


def double_barrier(threshold: float = 0.4) -> Problem:
    """The logarithm of an exchange rate leaves a symmetric band within 126 daily fixings.

    The truth propagates the density of the surviving paths by quadrature.
    """
    days, volatility = 126, 0.006

    def performance(x: Array) -> Array:
        return np.asarray(np.abs(np.cumsum(x, axis=1)).max(axis=1))

    def truth() -> float:
        return chain_exit(-threshold / volatility, threshold / volatility, days, 1.0, 1.0)

    return problem(performance, [stats.norm(0, volatility)] * days, threshold, truth)


def maximum_drawdown(threshold: float = 0.5) -> Problem:
    """A fund loses a large fraction of its peak value within 200 trading days.

    The drawdown of the log price is a reflected random walk, which the truth propagates.
    """
    days, drift, volatility = 200, 0.0005, 0.009

    def performance(x: Array) -> Array:
        path = np.cumsum(x, axis=1)
        peak = np.maximum(np.maximum.accumulate(path, axis=1), 0.0)
        return np.asarray(-np.expm1((path - peak).min(axis=1)))

    def truth() -> float:
        limit = -math.log1p(-threshold)
        nodes, weights = grid(0, limit, 30)
        step = stats.norm(np.append(0.0, nodes)[:, None] - drift, volatility)
        moves = np.hstack([step.cdf(0), step.pdf(nodes) * weights])
        leaving, hit = step.sf(limit)[:, 0], np.zeros(len(moves))
        for _ in range(days):
            hit = leaving + moves @ hit
        return float(hit[0])

    return problem(performance, [stats.norm(drift, volatility)] * days, threshold, truth)


PROBLEMS: dict[str, Problem] = {
    "two sector bonds": two_sector_bonds(),
    "pareto claims": pareto_claims(),
    "compound claims": compound_claims(),
    "quarterly ruin": quarterly_ruin(),
    "double barrier": double_barrier(),
    "maximum drawdown": maximum_drawdown(),
}
