"""Problems of other kinds, each chosen to trouble some form of proposal."""

import math

import numpy as np
from scipy import special, stats

from cevm import GaussianCopula, total
from cevm.sims.problems.listed import EXPONENTIAL, NORMAL, Problem, iid_sum, log_average

_SLOPES = np.cos(np.arange(1000)) / np.linalg.norm(np.cos(np.arange(1000)))
_DEFAULT_RATES, _LOSSES = np.geomspace(0.002, 0.05, 200), 1 + np.arange(200) % 5
_TAIL_INDICES = np.linspace(2, 2.4, 40)
_CORRELATION = 0.5 + 0.5 * np.eye(8)
# Orthonormal directions in which every input takes part.
_AXES = np.linalg.qr(np.sin(np.arange(1, 601) ** 2).reshape(50, 12))[0]


def log_any(chances: object) -> float:
    return math.log(-math.expm1(np.log1p(-np.asarray(chances)).sum()))


def _log_portfolio(loss: int) -> float:
    masses = np.ones(1)
    for rate, size in zip(_DEFAULT_RATES, _LOSSES, strict=True):
        masses = np.convolve(masses, np.r_[1 - rate, np.zeros(size - 1), rate])
    return math.log(masses[loss:].sum())


def two_sided(gamma: float, epsilon: float) -> Problem:
    """X > γ or X < −(1 + ε)γ, for a standard normal X."""
    return Problem(
        lambda x: np.maximum(x[:, 0], -x[:, 0] / (1 + epsilon)),
        [NORMAL],
        gamma,
        lambda: np.logaddexp(NORMAL.logsf(gamma), NORMAL.logsf((1 + epsilon) * gamma)),
    )


REGIONS = {
    "faint side": two_sided(5, 0.2),
    "faint half": Problem(
        lambda x: np.maximum(total(x[:, :50]), total(x[:, 50:]) / 1.15) / math.sqrt(50),
        [NORMAL] * 100,
        5,
        lambda: log_any(NORMAL.sf([5, 5.75])),
    ),
    "late region": Problem(
        lambda x: np.maximum(x[:, 0], 5 + 20 * (x[:, 1] - 4.5)),
        [NORMAL] * 5,
        5,
        lambda: log_any(NORMAL.sf([5, 4.5])),
    ),
    "12 planes": Problem(
        lambda x: (x @ _AXES).max(axis=1), [NORMAL] * 50, 5, lambda: log_any([NORMAL.sf(5)] * 12)
    ),
    "all of 10": Problem(lambda x: x.min(axis=1), [NORMAL] * 10, 2, lambda: 10 * NORMAL.logsf(2)),
    "3 of 20": Problem(
        lambda x: np.partition(x, -3)[:, -3],
        [EXPONENTIAL] * 20,
        8,
        lambda: stats.binom.logsf(2, 20, math.exp(-8)),
    ),
    "sphere": Problem(
        lambda x: total(x * x), [NORMAL] * 30, 110, lambda: stats.chi2.logsf(110, 30)
    ),
    "thin band": Problem(
        lambda x: -np.abs(total(x) - 4),
        [NORMAL] * 4,
        -1e-4,
        lambda: math.log(NORMAL.sf(2 - 5e-5) - NORMAL.sf(2 + 5e-5)),
    ),
    "steps": Problem(lambda x: total(x) // 2, [NORMAL] * 4, 5, lambda: NORMAL.logsf(5)),
}

LAWS = {
    "coins": Problem(
        total, [stats.bernoulli(0.1)] * 50, 20, lambda: stats.binom.logsf(19, 50, 0.1)
    ),
    "portfolio": Problem(
        lambda x: x @ _LOSSES,
        [stats.bernoulli(rate) for rate in _DEFAULT_RATES],
        55,
        lambda: _log_portfolio(55),
    ),
    "two cuts": Problem(
        lambda x: np.maximum(x[:, :3].mean(axis=1), x[:, 3:6].mean(axis=1)),
        [stats.bernoulli(1e-4)] * 12,
        1,
        lambda: log_any([1e-12] * 2),
    ),
    "mixed": Problem(
        total,
        [stats.poisson(2), NORMAL, stats.poisson(1), NORMAL],
        22,
        lambda: special.logsumexp(
            stats.poisson.logpmf(np.arange(99), 3) + NORMAL.logsf((22 - np.arange(99)) / 2**0.5)
        ),
    ),
    "corner": Problem(
        total, [stats.uniform()] * 12, 11.5, lambda: 12 * math.log(0.5) - math.lgamma(13)
    ),
    "gammas": Problem(total, [stats.gamma(2.5)] * 8, 70, lambda: stats.gamma.logsf(70, 20)),
    "cauchy": Problem(
        lambda x: np.abs(total(x)),
        [stats.cauchy()] * 6,
        6e6,
        lambda: math.log(2 * stats.cauchy.sf(1e6)),
    ),
    "lognormal product": Problem(
        lambda x: x.prod(axis=1), [stats.lognorm(0.5)] * 16, math.exp(11), lambda: NORMAL.logsf(5.5)
    ),
    "Weibull 0.8": iid_sum(stats.weibull_min(0.8), "weibull", 10, 80, 0.8),
    "20 Pareto": iid_sum(stats.lomax(1), "pareto", 20, 1e9),
    "unequal tails": Problem(
        lambda x: x.max(axis=1),
        [stats.pareto(index) for index in _TAIL_INDICES],
        1e4,
        lambda: log_any(1e4**-_TAIL_INDICES),
    ),
    "correlated": Problem(
        total, stats.multivariate_normal(cov=_CORRELATION), 30, lambda: NORMAL.logsf(5)
    ),
    "copula": Problem(
        lambda x: x.min(axis=1),
        GaussianCopula(_CORRELATION, [EXPONENTIAL] * 8),
        7,
        lambda: log_average(
            lambda f: NORMAL.sf(2**0.5 * NORMAL.isf(math.exp(-7)) - f) ** 8, NORMAL, 0, 10
        ),
    ),
}

MANY_INPUTS = {
    "2 of 202": Problem(
        lambda x: x[:, 0] + x[:, 1], [EXPONENTIAL] * 202, 20, lambda: math.log(21) - 20
    ),
    "4 regions in 1,000": Problem(
        lambda x: np.abs(x[:, 0] * x[:, 1]),
        [NORMAL] * 1000,
        12.5,
        lambda: log_average(lambda x1: 4 * NORMAL.sf(12.5 / x1), NORMAL, 0.5, 12),
    ),
    "1,000 slopes": Problem(lambda x: x @ _SLOPES, [NORMAL] * 1000, 6, lambda: NORMAL.logsf(6)),
    "1,000 exponentials": iid_sum(EXPONENTIAL, "exponential", 1000, 1200),
    "largest of 1,000": Problem(
        lambda x: x.max(axis=1), [NORMAL] * 1000, 6, lambda: log_any([NORMAL.sf(6)] * 1000)
    ),
    "300 Lévy": Problem(total, [stats.levy()] * 300, 9e16, lambda: stats.levy.logsf(1e12)),
}

HARDER = REGIONS | LAWS | MANY_INPUTS
