import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from cevm import InputError, NumericalError, UnreliableWarning, min_cross_entropy
from cevm.sims.common.significance import CRITICAL_Z, TEST_RATE


def with_mean(law, mean):
    return min_cross_entropy(law, [(lambda x: x, mean)])


@pytest.mark.parametrize(
    ("law", "mean", "multiplier"),
    [
        (stats.uniform(), 0.99999, 1e5),
        (stats.uniform(5, 2), 5.00001, -1e5),
        (stats.triang(0.5), 0.99999, 2e5),
        (stats.gamma(0.3, 2), 2.001, 1 - 300),
        # The twisted arcsine law has the mean (1 + I₁(λ/2)/I₀(λ/2))/2.
        (stats.beta(0.5, 0.5), (1 + special.i1(3) / special.i0(3)) / 2, 6),
        (stats.laplace(), 25, 25 / (1 + math.hypot(1, 25))),
        (stats.hypsecant(), 50, 2 / math.pi * math.atan(100 / math.pi)),
        (stats.poisson(2), 2000, math.log(1000)),
        (stats.geom(0.5), 1000, math.log(2 * 0.999)),
        (stats.planck(1), 100, 1 + math.log(100 / 101)),
    ],
    ids=lambda value: value.dist.name if hasattr(value, "dist") else "",
)
def test_a_solution_near_an_edge(law, mean, multiplier):
    found = with_mean(law, mean)
    assert found.reliable
    assert found.multipliers == pytest.approx([multiplier], rel=1e-7)


@given(exponent=st.floats(0, 5), side=st.sampled_from([-1, 1]))
def test_the_laplace_law_takes_any_mean(exponent, side):
    mean = side * 10**exponent
    found = with_mean(stats.laplace(3, 2), 3 + 2 * mean)
    tilt = mean / (1 + math.hypot(1, mean))
    assert found.divergence == pytest.approx(tilt * mean + math.log1p(-(tilt**2)), rel=1e-7)


def test_a_solution_finer_than_floating_point_is_refused():
    with pytest.raises(NumericalError, match="too narrow for floating-point"):
        with_mean(stats.uniform(1e8), 1e8 + 0.9999)


def test_draws_are_trusted_only_where_there_are_enough():
    sums = np.random.default_rng(0).exponential(size=(200_000, 5)).sum(axis=1)
    near = with_mean(sums, 6)
    assert near.reliable
    assert abs(near.multipliers[0] - 1 / 6) < CRITICAL_Z * near.standard_errors[0]
    for mean in (12, 20):
        with pytest.warns(UnreliableWarning, match="give more draws"):
            assert not with_mean(sums, mean).reliable
    with pytest.raises(NumericalError, match="infeasible for these draws"):
        with_mean(sums, 50)
    with pytest.raises(InputError, match="at least one row"):
        with_mean(sums[:0], 1)


def test_a_constraint_that_few_draws_feel_is_flagged():
    # Only four of these evenly spread quantiles pass the level, yet the weights are nearly equal.
    draws = (np.arange(10_000) + 0.5) / 10_000
    with pytest.warns(UnreliableWarning, match="a few extreme draws"):
        min_cross_entropy(draws, [(lambda x: x > 0.9996, 0.002)])


def test_the_standard_errors_cover():
    # N(0.2, 0.8) is the twist of N(0, 1) with the multipliers 0.25 and −0.125.
    rng, constraints = np.random.default_rng(0), [(np.positive, 0.2), (np.square, 0.84)]
    runs = [min_cross_entropy(rng.standard_normal(2000), constraints) for _ in range(200)]
    scores = [(run.multipliers - [0.25, -0.125]) / run.standard_errors for run in runs]
    low, high = stats.chi2.interval(1 - TEST_RATE, len(runs))
    assert all(low < squares < high for squares in np.square(scores).sum(axis=0))
