"""The regressions and the randomised check, each on its own."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from cevm.sampling.running_estimate import RunningEstimate
from cevm.sims.common.significance import CRITICAL_Z
from cevm.surrogate import gaussian_process
from cevm.surrogate.check import (
    Candidates,
    choose_checks,
    correction,
    hit_chances,
    inclusion_chances,
    is_too_rough,
)
from cevm.surrogate.features import Features
from cevm.surrogate.planes import Planes


def features(size, width, seed):
    points = np.random.default_rng(seed).standard_normal((size, width))
    return Features(points, points)


def candidates_for(edge, deviation):
    """Draws for X ≥ 3, and a surrogate that puts the edge of the event at `edge`."""
    x = np.random.default_rng(0).normal(3, 1, 4000)
    log_weights, certainties = 4.5 - 3 * x, (x - edge) / deviation
    chances = hit_chances(certainties)
    own = RunningEstimate.of(log_weights[chances > 0] + np.log(chances[chances > 0]), x.size)
    return Candidates(x[:, None], log_weights, certainties, own), x >= 3


@pytest.mark.parametrize(("edge", "deviation"), [(3, 0.02), (3.3, 0.3), (3.3, 1e-6), (2.5, 1e-6)])
def test_the_check_is_unbiased_even_if_the_surrogate_is_sure_and_wrong(edge, deviation):
    (candidates, hits), rng, factors = candidates_for(edge, deviation), np.random.default_rng(1), []
    for _ in range(300):
        checked, chances = choose_checks(candidates, 100, rng)
        factors.append(1 + correction(candidates, checked, chances, hits[checked], np.empty(0))[0])
    assert abs(np.mean(factors) - candidates.weights @ hits) < CRITICAL_Z * stats.sem(factors)
    assert stats.sem(factors) < 0.02 * np.mean(factors)
    assert is_too_rough(candidates, checked, chances, hits[checked]) == (edge != 3)


@given(st.lists(st.floats(1e-9, 1e9), min_size=2, max_size=30), st.integers(1, 29))
def test_the_chances_of_a_check_are_positive_and_spend_the_budget(sizes, count):
    count = min(count, len(sizes) - 1)
    chances = inclusion_chances(np.array(sizes), count)
    assert ((chances > 0) & (chances <= 1)).all()
    assert chances.sum() == pytest.approx(count)


@pytest.mark.parametrize("width", [3, 31])
def test_the_gradient_of_the_likelihood(width):
    known = features(25, width, 0)
    process = gaussian_process.GaussianProcess(known, np.sin(known.scores).sum(axis=1))
    process._trends = gaussian_process._trends(known, known)
    at = np.linspace(-3, 1, process.parameters.size)
    numerical = optimize.approx_fprime(at, lambda parameters: process._loss(parameters)[0], 1e-6)
    np.testing.assert_allclose(process._loss(at)[1], numerical, atol=1e-5)


def test_a_gaussian_process_follows_a_smooth_function_within_its_deviations():
    known, new = features(80, 2, 0), features(500, 2, 1)

    def truth(points):
        return np.sin(points[:, 0]) + np.exp(points[:, 1] / 2)

    means, deviations = gaussian_process.GaussianProcess(known, truth(known.inputs))(new)
    errors = np.abs(means - truth(new.inputs))
    assert np.median(errors) < 1e-3
    assert np.mean(errors < 3 * deviations) > 0.9


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("curved", [False, True])
def test_planes_recover_a_kink_exactly(sign, curved):
    known, new = features(120, 2, 0), features(200, 2, 1)

    def truth(x):
        return sign * np.maximum(x[:, 0] + 2 * x[:, 1], 1 - x[:, 0] * (x[:, 1] if curved else 1))

    planes = Planes(known, truth(known.inputs), sign, np.random.default_rng(0), curved)
    assert math.isclose(np.abs(planes(new)[0] - truth(new.inputs)).max(), 0, abs_tol=1e-6)
