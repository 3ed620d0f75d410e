import math

import numpy as np
import pytest
from scipy import stats

from cevm import InputError, NumericalError, UnreliableWarning, expectation, quantile, total
from cevm.sims.common.significance import CRITICAL_Z, TEST_RATE


@pytest.mark.parametrize("method", ["auto", "ce", "vm", "screening", "improved-ce"])
def test_a_far_quantile(method):
    result = quantile(total, [stats.expon()] * 3, 1e-12, method, rng=0, n_samples=20_000)
    assert abs(result.value - stats.gamma.isf(1e-12, 3)) < CRITICAL_Z * result.standard_error < 0.3


@pytest.mark.parametrize(
    ("options", "n_runs"),
    [({"method": "ce", "pilot_samples": 1000}, 300), ({"max_evaluations": 12_000}, 40)],
)
def test_the_quantiles_standard_error_is_its_scatter(options, n_runs):
    runs = [
        quantile(total, [stats.norm()], 1e-6, rng=seed, n_samples=4000, **options)
        for seed in range(n_runs)
    ]
    squares = sum(((run.value - stats.norm.isf(1e-6)) / run.standard_error) ** 2 for run in runs)
    low, high = stats.chi2.interval(1 - TEST_RATE, len(runs))
    assert low < squares < high


def test_a_discrete_quantile_is_the_least_level_that_is_rare_enough():
    # P(S ≥ 19) is 1.4e-7, and P(S ≥ 20) is 2.4e-8.
    assert quantile(total, [stats.bernoulli(0.1)] * 50, 6e-8, "ce", rng=0, tied=True).value == 20
    assert quantile(total, [stats.bernoulli(0.1)] * 50, 6e-8, rng=0, n_samples=9000).value == 20


def test_a_median_and_a_quantile_out_of_reach():
    median = quantile(total, [stats.norm(3)], 0.5, rng=0)
    assert abs(median.value - 3) < CRITICAL_Z * median.standard_error
    with pytest.raises(NumericalError, match="as rare as"):
        quantile(total, [stats.norm()], 1e-9, "crude", rng=0)
    with pytest.raises(NumericalError, match="stalled"):
        quantile(total, [stats.bernoulli(0.5)] * 3, 1e-3, rng=0)
    with pytest.raises(InputError, match="probability must"):
        quantile(total, [stats.norm()], 0)


def test_a_quantile_with_too_little_on_one_side_is_flagged():
    with pytest.warns(UnreliableWarning, match="the other tail"):
        quantile(total, [stats.norm()], 1 - 1e-9, rng=0, n_samples=20_000)
    with pytest.warns(UnreliableWarning, match="extreme score may itself"):
        quantile(total, [stats.bernoulli(0.5)], 0.503, "crude", rng=0, n_samples=10_000)


def test_one_step_ce_beats_crude_sampling():
    arguments = (lambda x: total(x) ** 6, [stats.expon()] * 2)
    twisted = expectation(*arguments, rng=0, iterations=2)
    assert abs(twisted.value - math.factorial(7)) < CRITICAL_Z * twisted.standard_error
    # The exact relative variance of the crude estimator.
    assert (
        twisted.relative_error
        < math.sqrt((math.factorial(13) / math.factorial(7) ** 2 - 1) / 1e5) / 10
    )


def test_a_signed_expectation_has_the_plain_standard_error():
    seen = []

    def function(x):
        seen.append(x[:, 0] - 1.5)
        return seen[-1]

    result = expectation(function, [stats.expon()], rng=0, iterations=0)
    # Two points are evaluated again on their own, to check for a forgotten axis.
    values = np.concatenate([block for block in seen if block.size > 1])
    assert (result.value, result.standard_error) == pytest.approx(
        (values.mean(), stats.sem(values))
    )


def test_a_function_that_is_always_zero_is_an_error():
    with pytest.raises(NumericalError, match="whole pilot"):
        expectation(lambda x: x[:, 0] > 500, [stats.norm()], rng=0)


def test_a_mean_that_underflows_is_flagged():
    with pytest.warns(UnreliableWarning, match=r"exp\(-744\), which a float cannot hold"):
        expectation(lambda x: 1e-300 * (x[:, 0] > 10), [stats.norm()], rng=0)
