import json
import math
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from cevm import estimate, total
from cevm.sims.common.significance import CRITICAL_Z, TEST_RATE
from cevm.sims.problems.harder import LAWS, MANY_INPUTS, REGIONS
from cevm.sims.problems.listed import RELIABILITY, SUMS

LISTED = SUMS | RELIABILITY
# From a separate computation, to the digits given.
PUBLISHED = {
    "P2": 1.82051341e-6,
    "P3": math.exp(-12.20602238),
    "P4": math.exp(-18.14855957),
    "RP22": 4.20731e-3,
    "RP25": 4.14857e-5,
    "Four-branch": 2.22280e-3,
    "RP111": 8.03509e-7,
    "RP54": 9.90603e-4,
    "RP63": 3.76944e-4,
    "RP28": 1.45329e-7,
}


@cache
def default_run(name):
    return LISTED[name].estimate(rng=0)


def check(result, log_truth, error):
    assert result.reliable
    assert result.relative_error < error
    assert abs(result.log_probability - log_truth) < CRITICAL_Z * result.relative_error


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_known_answers(name):
    assert LISTED[name].log_truth() == pytest.approx(math.log(PUBLISHED[name]), abs=5e-6)


@pytest.mark.parametrize("name", LISTED)
def test_a_listed_problem_needs_no_options(name):
    check(default_run(name), LISTED[name].log_truth(), 0.0101)


@pytest.mark.parametrize("name", SUMS)
def test_a_seed_agrees_with_the_release(name, checkout):
    released = json.loads((checkout / "tests/release/0.1.0/estimates.json").read_bytes())[name]
    error = math.hypot(released["relative_error"], default_run(name).relative_error)
    assert abs(default_run(name).log_probability - released["log_probability"]) < CRITICAL_Z * error


@pytest.mark.parametrize("name", REGIONS | LAWS)
def test_a_harder_problem(name):
    problem = (REGIONS | LAWS)[name]
    check(problem.estimate(rng=0, n_samples=60_000), problem.log_truth(), 0.05)


@pytest.mark.parametrize("name", ["2 of 202", "1,000 slopes"])
def test_many_inputs(name):
    check(MANY_INPUTS[name].estimate(rng=0, n_samples=8000), MANY_INPUTS[name].log_truth(), 0.05)


def test_a_faint_region_is_weighed():
    # Without its faint side the answer would be 0.34% lower, which is many standard errors.
    result = REGIONS["faint side"].estimate(rng=0, n_samples=3_000_000)
    check(result, REGIONS["faint side"].log_truth(), 0.0034 / 2 / CRITICAL_Z)


def test_intervals_cover_on_a_small_budget():
    problem, n_runs = RELIABILITY["RP111"], 40
    runs = [problem.estimate(rng=seed, max_evaluations=10_000) for seed in range(n_runs)]
    truth = problem.log_truth()
    assert {run.n_evaluations for run in runs} == {10_000}
    squares = sum(((run.log_probability - truth) / run.relative_error) ** 2 for run in runs)
    low, high = stats.chi2.interval(1 - TEST_RATE, n_runs)
    assert low < squares < high


@pytest.mark.filterwarnings("ignore::cevm.UnreliableWarning")
def test_a_starved_search_does_not_vouch_for_half_an_event():
    problem = LAWS["two cuts"]
    for seed in range(10):
        result = problem.estimate(rng=seed, max_evaluations=1000 * (1 + seed))
        assert not result.reliable or result.log_probability > problem.log_truth() - 0.4


@pytest.mark.parametrize("law", [stats.powerlaw(0.5), stats.uniform(), stats.lognorm(2)])
def test_the_function_is_never_called_outside_the_support(law):
    low, high = law.support()

    def guarded(x):
        assert ((low < x) & (x < high)).all()
        return -np.log(x[:, 0])

    result = estimate(guarded, [law] * 3, -math.log(law.ppf(1e-12)), rng=0, n_samples=20_000)
    check(result, math.log(1e-12), 0.02)


def test_an_indicator_of_few_inputs_is_found():
    result = estimate(lambda x: total(x) > 7, [stats.norm()] * 2, 1, rng=0, n_samples=20_000)
    check(result, stats.norm.logsf(7 / math.sqrt(2)), 0.02)


@settings(max_examples=12)
@given(
    slopes=st.lists(st.floats(-5, 5).filter(lambda x: abs(x) > 0.01), min_size=1, max_size=25),
    distance=st.floats(1, 9),
    seed=st.integers(0, 2**32),
)
def test_any_half_space(slopes, distance, seed):
    threshold = distance * np.linalg.norm(slopes)
    inputs = [stats.norm()] * len(slopes)
    result = estimate(lambda x: x @ slopes, inputs, threshold, rng=seed, n_samples=10_000)
    check(result, stats.norm.logsf(distance), 0.02)
