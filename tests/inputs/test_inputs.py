import math

import numpy as np
import pytest
from scipy import stats

from cevm import Elliptical, GaussianCopula, InputError, estimate, total
from cevm.sims.common.significance import CRITICAL_Z

SMALL = {"rng": 0, "n_samples": 20_000}
COVARIANCE = np.array([[4, -1], [-1, 1]])


def agrees(result, log_exact):
    return abs(result.log_probability - log_exact) < CRITICAL_Z * result.relative_error < 0.3


@pytest.mark.parametrize("method", ["auto", "ce", "improved-ce"])
def test_a_multivariate_normal_alone_or_in_a_list(method):
    pair = stats.multivariate_normal([1, 2], COVARIANCE)
    assert agrees(estimate(total, pair, 3 + 5 * 3**0.5, method, **SMALL), stats.norm.logsf(5))
    result = estimate(lambda x: x @ [2, 1, -1], [stats.norm(), pair], 15.5, method, **SMALL)
    assert agrees(result, stats.norm.logsf(16.5 / math.sqrt(4 + 7)))


def test_a_singular_covariance_and_very_unequal_units():
    scales = np.array([1e9, 1e-9])
    twins = stats.multivariate_normal(cov=np.outer(scales, scales), allow_singular=True)
    assert agrees(estimate(lambda x: x @ (1 / scales), twins, 10, **SMALL), stats.norm.logsf(5))


def test_a_copula_keeps_its_marginals_and_its_correlation():
    laws = [stats.gumbel_r(2), stats.poisson(3), stats.uniform(1, 2)]
    correlation = np.array([[1, 0.2, -0.6], [0.2, 1, 0.1], [-0.6, 0.1, 1]])
    x = GaussianCopula(correlation, laws).draw(np.zeros(3), 10**5, np.random.default_rng(0))[0]
    assert (np.abs(x.mean(axis=0) - [law.mean() for law in laws]) < CRITICAL_Z * stats.sem(x)).all()
    products = stats.norm.ppf(laws[0].cdf(x[:, 0])) * stats.norm.ppf(laws[2].cdf(x[:, 2]))
    assert abs(products.mean() + 0.6) < CRITICAL_Z * stats.sem(products)


@pytest.mark.parametrize(
    ("correlation", "cause"),
    [
        (np.eye(3), "2 rows"),
        ([[1, 2], [2, 1]], "positive semi-definite"),
        ([[1, 0.5], [0, 1]], "symmetric"),
        (COVARIANCE, "ones on its diagonal"),
        ([[1, np.nan], [np.nan, 1]], "finite"),
        ("high", "matrix of numbers"),
    ],
)
def test_a_bad_correlation_is_named(correlation, cause):
    with pytest.raises(InputError, match=cause):
        GaussianCopula(correlation, [stats.norm()] * 2)


@pytest.mark.parametrize(
    ("variable", "threshold", "log_exact"),
    [
        (stats.Normal(mu=1, sigma=2), 13, stats.norm.logsf(6)),
        (stats.Normal(), 6, stats.norm.logsf(6)),
        (stats.Uniform(a=1, b=3), 3 - 2e-6, math.log(1e-6)),
        (stats.Binomial(n=40, p=0.1), 20, stats.binom.logsf(19, 40, 0.1)),
        (2 * stats.make_distribution(stats.gamma)(a=3) + 1, 61, stats.gamma.logsf(30, 3)),
        (stats.make_distribution(stats.poisson)(mu=3), 20, stats.poisson.logsf(19, 3)),
        (stats.truncate(stats.Normal(), lb=0), 6, math.log(2) + stats.norm.logsf(6)),
        (
            stats.Mixture([stats.Normal(), stats.Normal(sigma=3)], weights=[0.9, 0.1]),
            18,
            math.log(0.1) + stats.norm.logsf(6),
        ),
    ],
    ids=["normal", "standard", "uniform", "binomial", "gamma", "poisson", "truncated", "mixture"],
)
def test_scipys_newer_distributions(variable, threshold, log_exact):
    assert agrees(estimate(total, [variable], threshold, **SMALL), log_exact)


def test_a_newer_distribution_must_be_one_valid_law():
    with pytest.raises(InputError, match="array parameters"):
        estimate(total, [stats.exp(stats.Normal(mu=[0, 1]))], 3)
    with pytest.raises(InputError, match="invalid parameters"):
        estimate(total, [stats.Normal(sigma=-1)], 3)


def test_mass_beyond_a_gap_is_not_lost():
    counts = np.r_[1e7, 1e3, np.zeros(40), 3, np.zeros(50), 1]
    histogram = stats.rv_histogram((counts, np.arange(95.0)), density=False)()
    assert agrees(estimate(total, [histogram], 42.5, **SMALL), math.log(2.5 / counts.sum()))
    far = stats.Mixture([stats.Normal(), stats.Normal(mu=1000)], weights=[1 - 1e-6, 1e-6])
    assert agrees(estimate(total, [far], 5, **SMALL), math.log(1e-6 + stats.norm.sf(5)))


@pytest.mark.parametrize(
    ("inputs", "sign", "threshold", "log_exact"),
    [
        ([stats.pareto(0.1)], 1, 1e100, math.log(1e-10)),
        ([stats.weibull_min(0.2)], -1, -1e-100, math.log(1e-20)),
        (Elliptical([0, 0], np.eye(2), stats.pareto(1)), 1, 1e100, math.log(1e-100 / math.pi)),
    ],
    ids=["huge", "tiny", "elliptical"],
)
def test_extreme_draws_stay_finite_and_nonzero(inputs, sign, threshold, log_exact):
    def guarded(x):
        assert (np.isfinite(x) & (x != 0)).all()
        return sign * x[:, 0]

    assert agrees(estimate(guarded, inputs, threshold, **SMALL), log_exact)
