"""Events with several regions are estimated rightly, or the result is flagged."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from cevm import UnreliableWarning, estimate, expectation, quantile, total
from cevm.api.search_result import SearchResult
from cevm.sampling.weights import log_unseen_mass
from cevm.sims.common.significance import CRITICAL_Z
from cevm.sims.problems import second_set
from cevm.sims.problems.development import PROBLEMS as DEVELOPMENT
from cevm.sims.problems.harder import REGIONS
from cevm.sims.problems.held_out import PROBLEMS as HELD_OUT
from cevm.sims.problems.many_regions import MANY_REGIONS, cells

N = stats.norm()
PROBLEMS = MANY_REGIONS | REGIONS | DEVELOPMENT | HELD_OUT
quiet = pytest.mark.filterwarnings("ignore::cevm.UnreliableWarning")


def z_score(result, log_truth):
    return abs(result.log_probability - log_truth) / result.relative_error


def two_sided(x):
    return np.abs(x[:, 0])


def test_the_dodecahedron_has_its_published_unreliability():
    assert PROBLEMS["dodecahedron"].log_truth() == pytest.approx(math.log(2.00601809e-9), abs=1e-5)


@pytest.mark.parametrize(
    ("name", "seed"),
    [("16 cells", 4), ("32 cells", 0), ("two units, 50", 2), ("t test, two units", 0)]
    + [("consecutive relays", 1), ("grid two terminal", 0)]
    + [(name, 0) for name in MANY_REGIONS if name.startswith(("hidden", "8 w", "largest of 60"))],
)
def test_every_region_is_found(name, seed):
    result = PROBLEMS[name].estimate(rng=seed, n_samples=40_000)
    assert result.reliable
    assert z_score(result, PROBLEMS[name].log_truth()) < CRITICAL_Z


@quiet
@pytest.mark.parametrize(
    ("name", "budget"),
    [
        ("two units, 20", 10_000),
        ("dodecahedron", 20_000),
        ("t test, two units", 20_000),
        ("full mesh", 20_000),
        ("ladder backbone", 20_000),
        ("12 planes", 30_000),
        ("all of 10", 30_000),
    ],
)
def test_a_small_budget_is_right_or_flagged(name, budget):
    truth = PROBLEMS[name].log_truth()
    runs = [PROBLEMS[name].estimate(rng=seed, max_evaluations=budget) for seed in range(5)]
    assert max(run.n_evaluations for run in runs) <= budget
    assert max(z_score(run, truth) for run in runs if run.reliable) < CRITICAL_Z


def test_regions_beyond_the_budget_are_flagged():
    with pytest.warns(UnreliableWarning, match="not yet seen.*raise max_evaluations"):
        cells(64).estimate(rng=0, max_evaluations=12_000)


@pytest.mark.parametrize("method", ["auto", "ce"])
def test_a_budget_that_allows_no_look_is_flagged(method):
    with pytest.warns(UnreliableWarning, match="did not allow a look.*raise max_evaluations"):
        estimate(two_sided, [N], 3, method, rng=0, n_samples=1000, max_evaluations=5000)


@settings(max_examples=8)
@given(
    log_units=st.lists(st.floats(-20, 20), min_size=2, max_size=5),
    gaps=st.lists(st.floats(0, 0.7), min_size=5, max_size=5),
    seed=st.integers(0, 2**32),
)
def test_the_units_of_the_failure_modes_do_not_matter(log_units, gaps, seed):
    count = len(log_units)
    distances = 4.5 + np.array(gaps[:count])

    def worst_mode(x):
        return ((x.reshape(len(x), count, 4).sum(axis=2) / 2 - distances) * np.exp(log_units)).max(
            1
        )

    result = estimate(worst_mode, [N] * (4 * count), 0, rng=seed, n_samples=20_000)
    assert result.reliable
    assert z_score(result, math.log(-math.expm1(N.logcdf(distances).sum()))) < CRITICAL_Z


@pytest.mark.parametrize("method", ["ce", "vm", "screening", "improved-ce"])
def test_a_textbook_method_flags_the_side_that_it_lost(method):
    def lopsided(x):
        return np.maximum(x[:, 0] - 5, 1e3 * (-x[:, 0] - 5))

    with pytest.warns(UnreliableWarning, match="hardly draws, which holds about (1|0.9|1.1)"):
        result = estimate(lopsided, [N], 0, method, rng=0)
    assert z_score(result, N.logsf(5)) < CRITICAL_Z


@pytest.mark.parametrize(
    "run",
    [
        lambda: estimate(two_sided, [N], 5, "ce", rng=0),
        lambda: estimate(two_sided, [N], 5, "screening", rng=0),
        lambda: estimate(two_sided, [N], 5, "importance", proposal=[stats.norm(5)], rng=0),
        lambda: quantile(two_sided, [N], 2 * N.sf(5), "ce", rng=0),
        lambda: expectation(lambda x: np.exp(6 * two_sided(x)), [N], rng=0, iterations=6),
    ],
)
def test_one_twist_for_two_sides_is_flagged(run):
    with pytest.warns(UnreliableWarning, match="hardly draws"):
        run()


def test_the_check_leaves_a_textbook_estimate_as_it_is(monkeypatch):
    arguments = (total, [stats.expon(), stats.poisson(2), stats.bernoulli(0.1)], 25, "ce")
    checked = estimate(*arguments, rng=0)
    monkeypatch.setattr(SearchResult, "checked", lambda search, *_: search)
    plain = estimate(*arguments, rng=0)
    assert checked.reliable
    assert checked.log_probability == plain.log_probability
    assert checked.n_evaluations > plain.n_evaluations


def test_the_unseen_mass_ends_where_three_draws_are_expected():
    # With 100 draws, the three points stand for 0.1, 2 and 50 expected draws.
    masses, weights = np.array([0.5, 0.2, 0.1]), np.array([1.0, 10, 100])
    assert log_unseen_mass(np.log(masses), np.log(weights), 100) == pytest.approx(math.log(0.3))


def excess(level):
    return N.pdf(level) - level * N.sf(level)


@pytest.mark.parametrize(
    ("function", "truth"),
    [
        (lambda x: np.maximum(two_sided(x) - 3.7, 0), 2 * excess(3.7)),
        (lambda x: np.maximum(two_sided(x) - 7, 0), 2 * excess(7)),
        (lambda x: 1e-9 + np.maximum(x[:, 0] - 5, 0), 1e-9 + excess(5)),
        (lambda x: 1 + 1e9 * (total(x) > 6 * 3**0.5), 1 + 1e9 * N.sf(6)),
        (lambda x: 3.0 * (x[:, 0] > 5) - (x[:, 1] < -5), 2 * N.sf(5)),
        (lambda x: np.cosh(6 * x[:, 0]), math.exp(18)),
        (lambda x: total(x) + 1, 1),
    ],
)
def test_a_mean_needs_no_options(function, truth):
    result = expectation(function, [N] * 3, rng=0, n_samples=30_000)
    assert (result.method, result.reliable) == ("auto", True)
    assert abs(result.value - truth) < CRITICAL_Z * result.standard_error < 0.1 * truth


def test_a_given_number_of_iterations_is_still_cross_entropy():
    result = expectation(lambda x: np.exp(x[:, 0]), [N], rng=0, iterations=1)
    assert (result.method, len(result.history)) == ("ce", 1)


@pytest.mark.parametrize(
    ("function", "probability", "truth"),
    [
        (two_sided, 2 * N.sf(5), 5),
        (lambda x: np.maximum(x[:, 0], 5 + 50 * (x[:, 1] - 4.5)), N.sf(6) + N.sf(4.52), 6),
    ],
)
def test_a_quantile_finds_both_regions(function, probability, truth):
    result = quantile(function, [N] * 2, probability, rng=0, n_samples=50_000)
    assert result.reliable
    assert abs(result.value - truth) < CRITICAL_Z * result.standard_error < 0.3


@pytest.mark.parametrize("seed", [1, 16])
def test_a_tight_budget_covers_the_flanks_of_a_region(seed):
    """With these seeds, a twist of the hazards once left out a quarter of one region."""
    problem = second_set.PROBLEMS["Amplifier specifications"]
    result = problem.estimate(rng=seed, max_evaluations=20_000)
    assert abs(result.log_probability - problem.log_truth()) < CRITICAL_Z * result.relative_error
