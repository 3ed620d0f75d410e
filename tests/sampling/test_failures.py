"""Functions that fail at some points, and functions whose points are not independent."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from cevm import InputError, StallError, estimate, expectation, quantile, total
from cevm.inputs.black_box import BlackBox
from cevm.sims.common.significance import CRITICAL_Z

N, NARROW = stats.norm(), stats.norm(1, 0.05)
SMALL = {"rng": 0, "n_samples": 20_000}


def agrees(result, probability):
    return (
        abs(result.log_probability - math.log(probability))
        < CRITICAL_Z * result.relative_error
        < 0.2
    )


def failing_below(limit, *, raising=False):
    """The score is x₀, and the model fails where x₁ is below the limit."""

    def performance(x):
        if raising and (x[:, 1] < limit).any():
            raise RuntimeError("no convergence")
        return np.where(x[:, 1] < limit, np.nan, x[:, 0])

    return performance


def test_a_square_root_far_from_its_edge():
    truth = integrate.quad(lambda s: NARROW.pdf(s) * N.sf(5 * math.sqrt(s)), 0.4, 1.6, epsabs=0)[0]
    assert agrees(estimate(lambda x: x[:, 1] - 5 * np.sqrt(x[:, 0]), [NARROW, N], 0, rng=0), truth)


def test_an_unused_input_stays_within_reason():
    seen = []

    def performance(x):
        seen.append(np.abs(x[:, 1]).max())
        return x[:, 0]

    assert agrees(estimate(performance, [N, N], N.isf(1e-3), rng=0), 1e-3)
    assert max(seen) < 12


@pytest.mark.parametrize("raising", [False, True])
def test_negligible_failures_are_reported(raising):
    result = estimate(failing_below(-6.5, raising=raising), [N, N], 4, **SMALL)
    assert result.reliable
    assert agrees(result, N.sf(4))
    assert result.n_failures > 0
    assert 0 < result.failure_probability < 100 * N.cdf(-6.5)
    assert "failed points" in repr(result)


@pytest.mark.parametrize("method", ["auto", "ce"])
@pytest.mark.parametrize(
    ("raising", "what"), [(False, "returned NaN"), (True, "raised RuntimeError")]
)
def test_failures_that_matter_are_an_error_with_their_mass_and_a_point(method, raising, what):
    with pytest.raises(InputError, match=rf"{what}.* at \[.*, +-[5-9].*of [23].*e-07.*on_failure"):
        estimate(failing_below(-5, raising=raising), [N, N], 5, method, **SMALL)


@pytest.mark.parametrize("raising", [False, True])
@pytest.mark.parametrize(
    ("choice", "truth"), [("event", 1 - N.cdf(4) ** 2), ("no-event", N.sf(4) * N.cdf(4))]
)
def test_a_failure_counts_as_it_is_told_to(choice, truth, raising):
    result = estimate(
        failing_below(-4, raising=raising), [N, N], 4, on_failure=choice, rng=0, n_samples=8000
    )
    assert agrees(result, truth)
    if choice == "event":
        assert result.failure_probability == pytest.approx(N.sf(4), rel=0.2)


def test_failures_alone_may_be_the_event():
    def collapsing(x):
        return np.where(total(x) > 10, np.nan, 0)

    assert agrees(estimate(collapsing, [N] * 4, 1, on_failure="event", **SMALL), N.sf(5))


def test_raise_stops_at_the_first_failure_and_other_words_are_refused():
    with pytest.raises(InputError, match="returned NaN at"):
        estimate(failing_below(-6.5), [N, N], 4, on_failure="raise", **SMALL)
    with pytest.raises(InputError, match="unknown on_failure 'skip'; choose from event"):
        estimate(total, [N], 4, on_failure="skip")


def test_a_quantile_and_a_mean_go_on_as_well():
    level = quantile(failing_below(-6.5), [N, N], N.sf(4), **SMALL)
    assert abs(level.value - 4) < CRITICAL_Z * level.standard_error
    with pytest.raises(InputError, match="on_failure='zero'"):
        expectation(failing_below(-1), [stats.norm(2), N], **SMALL)
    mean = expectation(failing_below(-1), [stats.norm(2), N], on_failure="zero", **SMALL)
    assert abs(mean.value - 2 * N.sf(-1)) < CRITICAL_Z * mean.standard_error


def test_failures_are_the_same_on_an_executor():
    arguments = (failing_below(-4, raising=True), [N, N], 4)
    options = {"rng": 0, "max_evaluations": 8000, "on_failure": "event"}
    with ThreadPoolExecutor(2) as pool:
        assert estimate(*arguments, executor=pool, **options) == estimate(*arguments, **options)


@pytest.mark.parametrize("n_good_calls", [0, 5, 40])
def test_a_model_that_breaks_for_good_keeps_its_own_error(n_good_calls):
    calls = iter(range(n_good_calls))

    def performance(x):
        if next(calls, None) is None:
            raise OSError("the licence server is down")
        return x[:, 0]

    with pytest.raises(OSError, match="licence"):
        estimate(performance, [N], 4, **SMALL)


@given(st.lists(st.booleans(), min_size=1, max_size=120))
def test_exactly_the_failing_points_are_isolated(failing):
    points = np.column_stack([np.arange(len(failing)), -np.array(failing, float)])
    (values,), failure, _ = BlackBox(failing_below(-0.5, raising=True))(points)
    assert np.isnan(values).tolist() == failing
    assert failure is None or failure.point[1] == -1


@pytest.mark.parametrize("method", ["auto", "crude", "ce", "improved-ce"])
@pytest.mark.parametrize(
    "performance",
    [
        lambda x: x[:, 0] + np.mean(x[:, 1:]),
        lambda x: np.maximum(x[:, 0], x[:, 1:].max()),
        lambda x: x[:, 0] / np.linalg.norm(x),
        lambda x: np.sort(x, axis=0)[:, -1] + x[:, 0],
    ],
)
def test_a_forgotten_axis_is_named(performance, method):
    with pytest.raises(InputError, match=r"depends on the other points.*forgotten axis"):
        estimate(performance, [N] * 3, 6, method, **SMALL)


def test_a_random_function_is_not_taken_for_a_forgotten_axis():
    noise = np.random.default_rng(1)
    result = estimate(lambda x: x[:, 0] + noise.normal(0, 0.2, len(x)), [N], 4, **SMALL)
    assert agrees(result, N.sf(4 / math.hypot(1, 0.2)))


@pytest.mark.parametrize("seed", range(4))
def test_no_probability_exceeds_one(seed):
    result = estimate(total, [N], -9, "importance", proposal=[stats.norm(0, 1.5)], rng=seed)
    assert 0.99 < result.probability <= 1


@pytest.mark.parametrize("method", ["auto", "ce"])
def test_a_budget_that_runs_out_keeps_the_levels(method):
    with pytest.raises(StallError, match="ran out") as caught:
        estimate(total, [N] * 2, 50, method, rng=0, n_samples=50, max_evaluations=500)
    assert caught.value.history
