"""Problems from credit risk, insurance and market risk."""

import math

import numpy as np
from scipy import stats

from cevm import GaussianCopula
from cevm.arrays import Array
from cevm.sims.problems.listed import Problem

from ..truths import (
    any_of,
    bernoulli_sum,
    from_normal,
    grid,
    law_grid,
    markov_correlation,
    normal_grid,
    one_factor,
    problem,
    quadratic_tail,
)


def factor_credit_loss(threshold: float = 150.0) -> Problem:
    """A portfolio of 100 unequal loans in a one-factor Gaussian model suffers a large loss.

    The truth convolves the losses given the factor and integrates over the factor.
    """
    exposures = 1 + np.arange(100) % 7
    limits = stats.norm.isf(np.geomspace(0.002, 0.03, 100))
    loadings = np.linspace(0.45, 0.25, 100)
    own = np.sqrt(1 - loadings**2)

    def performance(x: Array) -> Array:
        return np.asarray((x[:, :1] * loadings + x[:, 1:] * own > limits) @ exposures.astype(float))

    def truth() -> float:
        factor, weights = normal_grid(40)
        defaults = stats.norm.sf(limits[:, None], np.outer(loadings, factor), own[:, None])
        return float((bernoulli_sum(defaults, exposures) @ weights)[math.ceil(threshold) :].sum())

    return problem(performance, [stats.norm()] * 101, threshold, truth)


def student_credit_defaults(threshold: float = 22.0) -> Problem:
    """Many of 60 equal loans default under a t copula with 10 degrees of freedom.

    The truth integrates a binomial tail over the common factor and the chi-square variable.
    """
    loans, loading, shock = 60, 0.3, stats.chi2(10)
    limit, own = stats.t.isf(0.004, 10), math.sqrt(1 - loading**2)

    def performance(x: Array) -> Array:
        latent = loading * x[:, 1:2] + own * x[:, 2:]
        return np.asarray((latent > limit * np.sqrt(x[:, :1] / 10)).sum(axis=1, dtype=float))

    def truth() -> float:
        mixing, mixing_weights = law_grid(shock, 30)
        factor, weights = normal_grid(30)
        default = stats.norm.sf(limit * np.sqrt(mixing[:, None] / 10), loading * factor, own)
        tail = stats.binom.sf(math.ceil(threshold) - 1, loans, default)
        return float(mixing_weights @ tail @ weights)

    return problem(performance, [shock] + [stats.norm()] * (loans + 1), threshold, truth)


def short_straddles(threshold: float = 110.0) -> Problem:
    """A nearly hedged book of sold options on ten correlated assets has a large delta-gamma loss.

    The loss is a quadratic form, whose moment generating function the truth inverts.
    """
    volatilities = np.linspace(0.02, 0.05, 10)
    covariance = markov_correlation(10, 0.5) * np.outer(volatilities, volatilities)
    curvatures = np.linspace(0.9, 0.5, 10) / volatilities**2
    slopes = 0.4 * np.cos(np.arange(10)) / volatilities

    def performance(x: Array) -> Array:
        return x @ slopes + x**2 @ curvatures

    def truth() -> float:
        return quadratic_tail(np.diag(curvatures), slopes, covariance, threshold)

    return problem(
        performance, stats.multivariate_normal(np.zeros(10), covariance), threshold, truth
    )


def down_and_in_call(threshold: float = 0.0) -> Problem:
    """A share at 100 falls to 65 at one of 52 weekly fixings and still ends the year above 125.

    The truth propagates the density of the log price on the paths that have touched the barrier.
    """
    weeks, volatility, barrier, strike = 52, 0.025, 65.0, 125.0

    def performance(x: Array) -> Array:
        path = np.cumsum(x, axis=1)
        lowest, final = 100 * np.exp(path.min(axis=1)), 100 * np.exp(path[:, -1])
        return np.asarray(np.minimum(barrier - lowest, final - strike))

    def truth() -> float:
        low, high = np.log([(barrier - threshold) / 100, (strike + threshold) / 100]) / volatility
        nodes, weights = grid(low, low + 90, 30)
        kernel = stats.norm.pdf(nodes[:, None] - nodes) * weights[:, None]
        below, below_weights = grid(low - 60, low, 20)
        entry = stats.norm.pdf(nodes[:, None] - below) * weights[:, None]
        touched, under = np.zeros_like(nodes), np.zeros_like(below)
        for week in range(1, weeks):
            touched = kernel @ touched + entry @ under
            under = below_weights * stats.norm.pdf(below, scale=math.sqrt(week))
        return float(touched @ stats.norm.sf(high - nodes) + under @ stats.norm.sf(high - below))

    return problem(performance, [stats.norm(0, volatility)] * weeks, threshold, truth)


def worst_of_basket(threshold: float = 0.45) -> Problem:
    """The worst of eight shares with dependent Student t log returns crashes in one day.

    The truth integrates over the common factor of the Gaussian copula.
    """
    loadings = np.linspace(0.5, 0.8, 8)
    returns = [
        stats.t(df, scale=scale)
        for df, scale in zip(
            (4, 4, 5, 5, 6, 6, 7, 8),
            (0.008, 0.009, 0.014, 0.016, 0.02, 0.022, 0.026, 0.03),
            strict=True,
        )
    ]

    def performance(x: Array) -> Array:
        return np.asarray(-x.min(axis=1))

    def truth() -> float:
        factor, weights = normal_grid()
        limits = stats.norm.ppf([[law.cdf(-threshold)] for law in returns])
        own = np.sqrt(1 - loadings**2)[:, None]
        return float(any_of(stats.norm.cdf(limits, np.outer(loadings, factor), own)) @ weights)

    return problem(performance, GaussianCopula(one_factor(loadings), returns), threshold, truth)


def two_lines_of_business(threshold: float = 30_000.0) -> Problem:
    """Dependent lognormal liability losses and Pareto property losses have a large total.

    The truth integrates the conditional tail of the larger loss over the smaller one.
    """
    rho, lines = 0.4, [stats.lognorm(1.2, scale=12), stats.lomax(3.5, scale=40)]

    def performance(x: Array) -> Array:
        return x[:, 0] + x[:, 1]

    def truth() -> float:
        total = 0.0
        for smaller, larger in (lines, lines[::-1]):
            half = stats.norm.isf(smaller.sf(threshold / 2))
            for low, high in ((-10, half), (half, 14)):
                scores, weights = grid(low, high, 40)
                loss = from_normal(smaller, scores)
                needed = stats.norm.isf(larger.sf(np.maximum(threshold - loss, loss)))
                tail = stats.norm.sf(needed, rho * scores, math.sqrt(1 - rho**2))
                total += float(weights @ (stats.norm.pdf(scores) * tail))
        return total

    return problem(performance, GaussianCopula(markov_correlation(2, rho), lines), threshold, truth)


PROBLEMS: dict[str, Problem] = {
    "factor credit loss": factor_credit_loss(),
    "student credit defaults": student_credit_defaults(),
    "short straddles": short_straddles(),
    "down and in call": down_and_in_call(),
    "worst of basket": worst_of_basket(),
    "two lines of business": two_lines_of_business(),
}
