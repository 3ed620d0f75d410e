"""Large losses in credit, markets and insurance."""

import math

import numpy as np
from scipy import stats

from cevm.arrays import Array
from cevm.sims.problems.listed import NORMAL, Problem
from cevm.sims.problems.truths import grid, law_grid, lognormal, normal_grid, problem, sum_law


def loan_book(loss: int = 56) -> Problem:
    """A book of 40 small and 10 large loans loses this much under a one-factor Student t copula.

    The numbers of defaults in the two classes are binomial given the market factor and the common
    chi-squared variable. The truth is a quadrature over those two variables.
    """
    small, large, exposure, freedom, loading = 40, 10, 4, 8, 0.4
    residual, mixing = math.sqrt(1 - loading**2), stats.chi2(freedom)
    barriers = stats.t.isf([0.01, 0.002], freedom)
    levels = np.repeat(barriers, [small, large])
    exposures = np.repeat([1.0, exposure], [small, large])

    def performance(x: Array) -> Array:
        distress = (loading * x[:, :1] + residual * x[:, 2:]) / np.sqrt(x[:, 1:2] / freedom)
        return (distress > levels) @ exposures

    def truth() -> float:
        factors, weights = normal_grid(20, 9.0)
        squares, shares = law_grid(mixing, 12, 9.0)
        shrunk = np.multiply.outer(barriers, np.sqrt(squares / freedom))
        of_small, of_large = NORMAL.sf((shrunk[:, :, None] - loading * factors) / residual)
        defaults = np.arange(large + 1)[:, None, None]
        mass = stats.binom.pmf(defaults, large, of_large)
        enough = stats.binom.sf(loss - exposure * defaults - 1, small, of_small)
        return float(shares @ (mass * enough).sum(axis=0) @ weights)

    return problem(performance, [NORMAL, mixing] + [NORMAL] * (small + large), loss, truth)


def short_strangle(payout: float = 55.0) -> Problem:
    """A sold strangle pays out this much after ten days of Merton's jump diffusion.

    Each day has a diffusion term, a Poisson number of jumps and a normal score for their total
    size. The truth is a Poisson mixture of two-sided normal tails.
    """
    days, spot, put, call = 10, 100.0, 95.0, 115.0
    volatility, intensity, jump_mean, jump_deviation = 0.012, 0.02, -0.03, 0.07

    def performance(x: Array) -> Array:
        diffusion, jumps, sizes = np.split(x, 3, axis=1)
        moves = volatility * diffusion + jump_mean * jumps + jump_deviation * np.sqrt(jumps) * sizes
        price = spot * np.exp(moves.sum(axis=1))
        return np.maximum(put - price, 0.0) + np.maximum(price - call, 0.0)

    def truth() -> float:
        jumps = np.arange(40)
        deviations = np.sqrt(days * volatility**2 + jumps * jump_deviation**2)
        price = stats.lognorm(deviations, scale=spot * np.exp(jump_mean * jumps))
        tails = price.cdf(put - payout) + price.sf(call + payout)
        return float(stats.poisson.pmf(jumps, days * intensity) @ tails)

    inputs = [NORMAL] * days + [stats.poisson(intensity)] * days + [NORMAL] * days
    return problem(performance, inputs, payout, truth)


def fund_drawdown(fall: float = 0.4) -> Problem:
    """A fund with normal weekly log returns falls this fraction below its peak within two years.

    The logarithmic drawdown is a random walk reflected at zero. The truth propagates its atom at
    zero and its density by quadrature, and adds up the mass that crosses the limit.
    """
    weeks, law = 104, stats.norm(0.0015, 0.01)

    def performance(x: Array) -> Array:
        value = np.cumsum(x, axis=1)
        peak = np.maximum(np.maximum.accumulate(value, axis=1), 0.0)
        return -np.expm1((value - peak).min(axis=1))

    def truth() -> float:
        limit = -math.log1p(-fall)
        nodes, weights = grid(0.0, limit, 30)
        states = np.append(0.0, nodes)
        kernel = np.vstack([law.sf(states), weights[:, None] * law.pdf(states - nodes[:, None])])
        crossing = law.cdf(states - limit)
        mass, crossed = np.eye(len(states))[0], 0.0
        for _ in range(weeks):
            crossed += float(crossing @ mass)
            mass = kernel @ mass
        return crossed

    return problem(performance, [law] * weeks, fall, truth)


def insurance_lines(capital: float = 1500.0) -> Problem:
    """The total annual loss of six independent lines of insurance exhausts this capital.

    The lines have gamma, lognormal and Pareto losses. The truth is a numerical convolution.
    """
    lines = [
        stats.gamma(6, scale=8),
        stats.gamma(3, scale=12),
        lognormal(25, 0.8),
        lognormal(10, 1.4),
        stats.lomax(3.5, scale=20),
        stats.lomax(2.8, scale=7),
    ]

    def performance(x: Array) -> Array:
        return x.sum(axis=1)

    return problem(performance, lines, capital, lambda: sum_law(lines, capital).sf(capital))


PROBLEMS: dict[str, Problem] = {
    "Loan book": loan_book(),
    "Short strangle": short_strangle(),
    "Fund drawdown": fund_drawdown(),
    "Insurance lines": insurance_lines(),
}
