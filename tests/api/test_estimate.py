import copy
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import stats

import cevm
from cevm import InputError, StallError, UnreliableWarning, estimate, total
from cevm.sims.common.significance import CRITICAL_Z, TEST_RATE

ADAPTIVE = ["auto", "ce", "vm", "screening", "improved-ce"]
SMALL = {"n_samples": 20_000}


def black_box(x):
    return x.sum(axis=1)


def agrees(result, log_exact):
    return abs(result.log_probability - log_exact) < CRITICAL_Z * result.relative_error < 0.5


SUMS = {
    "exponential": ([stats.expon(1, 2)] * 4, 64, stats.gamma.logsf(30, 4)),
    "normal": ([stats.norm(1, 3), stats.norm(-2, 4)], 34, stats.norm.logsf(7)),
    "gamma": ([stats.gamma(2.5, scale=2), stats.chi2(3)], 70, stats.gamma.logsf(35, 4)),
    "pareto": (
        [stats.pareto(1)] * 2,
        1e4 + 2,
        math.log(2 / 10_002 * (1 + math.log(10_001) / 10_002)),
    ),
    "weibull": ([stats.weibull_min(2, 1, 3)], 16, -25.0),
    "bernoulli": ([stats.bernoulli(0.1)] * 50, 20, stats.binom.logsf(19, 50, 0.1)),
    "binomial": ([stats.binom(30, 0.2), stats.bernoulli(0.2)], 25, stats.binom.logsf(24, 31, 0.2)),
    "poisson": ([stats.poisson(1), stats.poisson(3)], 25, stats.poisson.logsf(24, 4)),
    "dice": ([stats.randint(1, 7)] * 8, 47, math.log(9 / 6**8)),
    "geometric": ([stats.geom(0.5)] * 2, 40, stats.nbinom.logsf(37, 2, 0.5)),
    "cauchy": ([stats.cauchy()] * 2, 1e5, stats.cauchy.logsf(5e4)),
    "mixed": (
        [stats.bernoulli(0.01), stats.norm()],
        7,
        math.log(0.01 * stats.norm.sf(6) + 0.99 * stats.norm.sf(7)),
    ),
}


@pytest.mark.filterwarnings("ignore::cevm.UnreliableWarning")
@pytest.mark.parametrize("method", ADAPTIVE)
@pytest.mark.parametrize("name", SUMS)
def test_every_method_and_family_finds_a_known_tail(name, method):
    inputs, threshold, log_exact = SUMS[name]
    assert agrees(estimate(total, inputs, threshold, method, rng=0, **SMALL), log_exact)


@pytest.mark.parametrize("name", ["exponential", "normal", "dice"])
def test_improved_ce_with_the_generic_kernel(name):
    inputs, threshold, log_exact = SUMS[name]
    assert agrees(estimate(black_box, inputs, threshold, "improved-ce", rng=0, **SMALL), log_exact)


@pytest.mark.parametrize(("method", "tied"), [("ce", None), ("vm", True), ("improved-ce", True)])
def test_a_probability_of_1e_minus_412(method, tied):
    result = estimate(total, [stats.expon()] * 10, 1000, method, rng=0, tied=tied)
    assert agrees(result, -412.850 * math.log(10))
    assert result.probability == 0
    assert "e-413" in repr(result)


def test_intervals_cover_at_their_level():
    inputs, threshold, log_exact = SUMS["exponential"]
    runs = [
        estimate(
            total, inputs, threshold, "ce", rng=s, n_samples=5000, pilot_samples=2000, tied=True
        )
        for s in range(300)
    ]
    for confidence in (0.5, 0.95):
        covered = sum(
            low < log_exact < high
            for low, high in (r.log_confidence_interval(confidence) for r in runs)
        )
        assert stats.binomtest(covered, len(runs), confidence).pvalue > TEST_RATE


def test_crude_sampling_gives_clopper_and_pearsons_interval():
    result = estimate(total, [stats.norm()], 2, "crude", rng=0, **SMALL)
    expected = stats.binomtest(result.n_hits, 20_000).proportion_ci(0.9)
    assert result.confidence_interval(0.9) == pytest.approx(expected)
    assert agrees(result, stats.norm.logsf(2))


def test_a_given_proposal_is_weighed_and_never_leaves_the_support():
    def defined_above_zero(x):
        assert (x >= 0).all()
        return x[:, 0]

    result = estimate(
        defined_above_zero, [stats.expon()], 8, "importance", proposal=[stats.t(3, 8, 3)], rng=0
    )
    assert agrees(result, -8)
    with pytest.warns(UnreliableWarning, match="leaves out part of its support"):
        estimate(total, [stats.expon()], 8, "importance", proposal=[stats.expon(9)], rng=0)


def test_screening_twists_only_what_matters():
    inputs = [stats.norm()] * 202
    result = estimate(
        lambda x: x[:, 0] + x[:, 1],
        inputs,
        7,
        "screening",
        rng=0,
        update="vm",
        pilot_samples=2000,
        **SMALL,
    )
    twisted = np.flatnonzero(result.history[-1].means)
    assert agrees(result, stats.norm.logsf(7 / math.sqrt(2)))
    assert list(twisted[:2]) == [0, 1]
    assert twisted.size < 10


def test_the_fitted_means_are_the_conditional_ones():
    result = estimate(
        total, [stats.expon()] * 5, 100, "ce", rng=0, tied=True, pilot_samples=200_000, **SMALL
    )
    # The exact mean, and the exact σ² = 1.19 of its estimate, for a pilot near the optimum.
    assert result.history[-1].means[0] == pytest.approx(
        20.20815827, abs=CRITICAL_Z * 2 * math.sqrt(1.19 / 200_000)
    )
    assert [level.level for level in result.history] == sorted(
        level.level for level in result.history
    )


def test_an_elliptical_vector_with_a_chi_radius_is_normal():
    covariance = np.array([[4, 1.5], [1.5, 1]])
    inputs = cevm.Elliptical([1, -2], covariance, stats.chi(2))
    for method in ("auto", "ce", "improved-ce"):
        result = estimate(total, inputs, 13, method, rng=0)
        assert agrees(result, stats.norm.logsf(14 / math.sqrt(covariance.sum())))


class TestFaults:
    @pytest.mark.parametrize("method", [*ADAPTIVE, "crude"])
    def test_a_certain_or_a_likely_event(self, method):
        certain = estimate(total, [stats.uniform()] * 3, -1, method, rng=0, **SMALL)
        assert (certain.probability, certain.reliable) == (1, True)
        assert certain.confidence_interval()[0] < 1
        assert agrees(
            estimate(total, [stats.norm()], stats.norm.ppf(0.1), method, rng=0), math.log(0.9)
        )

    @pytest.mark.parametrize("method", ADAPTIVE)
    @pytest.mark.parametrize(
        "law", [stats.uniform(), stats.bernoulli(0.3)], ids=["uniform", "bernoulli"]
    )
    def test_an_impossible_event_stalls(self, law, method):
        with pytest.raises(StallError, match="level stalled at 3") as caught:
            estimate(black_box, [law] * 3, 4, method, rng=0)
        assert pickle.loads(pickle.dumps(caught.value)).history == caught.value.history != ()

    def test_no_hits_is_not_a_confident_zero(self):
        with pytest.warns(UnreliableWarning, match="only 0 of"):
            result = estimate(total, [stats.norm()], 10, "crude", rng=0)
        assert (result.reliable, result.relative_error) == (False, math.inf)
        assert result.confidence_interval()[1] > 1e-5

    @pytest.mark.parametrize("method", ADAPTIVE)
    def test_a_stepped_function_is_climbed_and_a_flat_one_stalls(self, method):
        inputs = [stats.norm()] * 2
        stepped = estimate(lambda x: black_box(x) // 2, inputs, 4, method, rng=0, **SMALL)
        assert agrees(stepped, stats.norm.logsf(8 / math.sqrt(2)))
        with pytest.raises(StallError):
            estimate(lambda x: black_box(x) > 80, inputs, 1, method, rng=0)

    @pytest.mark.parametrize("method", ADAPTIVE)
    def test_an_event_at_the_edge_of_the_support(self, method):
        assert agrees(
            estimate(black_box, [stats.bernoulli(0.1)] * 8, 8, method, rng=0), 8 * math.log(0.1)
        )

    def test_degenerate_and_heavy_weights_are_flagged(self):
        with pytest.warns(UnreliableWarning, match="degenerate"):
            estimate(total, [stats.norm()], 0, "importance", proposal=[stats.norm(6)], rng=0)
        # The weights are exp(9x)/10 with x at rate 10: a Pareto tail of index 0.9.
        with pytest.warns(UnreliableWarning):
            heavy = estimate(
                total, [stats.expon()], 0, "importance", proposal=[stats.expon(0, 0.1)], rng=0
            )
        assert heavy.tail_index > 0.5

    def test_a_fit_that_collapses_onto_one_region_is_flagged(self):
        for seed in range(3):
            with pytest.warns(UnreliableWarning, match="part of the event may be lost"):
                estimate(total, [stats.lomax(1)] * 5, 1e40, "ce", rng=seed, **SMALL)

    @pytest.mark.parametrize(
        ("performance", "cause"),
        [
            (lambda x: np.where(x[:, 0] > 1, np.nan, 0), r"NaN at \["),
            (lambda x: x, "must be vectorised"),
            (lambda x: x.sum(), r"not \(\)"),
            (lambda x: math.exp(x[0]), "must be vectorised.*raised TypeError"),
            (lambda x: x[:, 0] * 1j, "real numbers"),
            (cevm.LongestPath([[0, 5]]), "beyond the 2 inputs"),
        ],
    )
    def test_a_faulty_function_is_named(self, performance, cause):
        with pytest.raises(InputError, match=cause):
            estimate(performance, [stats.norm()] * 2, 5, rng=0)

    def test_a_function_may_write_to_its_argument(self):
        def in_place(x):
            x *= 2
            return x[:, 0]

        assert agrees(estimate(in_place, [stats.norm()], 10, rng=0), stats.norm.logsf(5))

    def test_rel_error_stops_near_its_target(self):
        result = estimate(total, [stats.norm()], 5, "ce", rng=0, rel_error=0.02)
        assert 0.015 < result.relative_error <= 0.02

    def test_rel_error_draws_no_more_sobol_points_than_independent_draws_would_need(self):
        result = estimate(total, [stats.norm()], 5, rng=0, rel_error=0.003)
        independent = math.sqrt(1 / result.effective_sample_size - 1 / result.n_samples)
        assert result.relative_error <= 0.003 < independent / 0.75

    @pytest.mark.parametrize("method", ["auto", "ce", "improved-ce"])
    def test_the_budget_is_kept_and_counted(self, method):
        calls = []

        def counted(x):
            calls.append(len(x))
            return black_box(x)

        with pytest.warns(UnreliableWarning, match="raise max_evaluations"):
            result = estimate(
                counted,
                [stats.norm()] * 2,
                5,
                method,
                rng=0,
                rel_error=1e-4,
                max_evaluations=90_000,
            )
        assert result.n_evaluations == sum(calls) == 90_000
        with pytest.raises(StallError, match="max_evaluations = 500 ran out"):
            estimate(
                counted, [stats.norm()] * 2, 50, method, rng=0, n_samples=50, max_evaluations=500
            )


def test_results_copy_pickle_print_and_plot():
    result = estimate(total, [stats.norm()], 5, rng=0, **SMALL)
    assert pickle.loads(pickle.dumps(result)) == copy.deepcopy(result) == result
    assert f"{result.probability:.4g}" in result._repr_html_()
    levels, convergence, tail = result.plot(Figure()).axes[:3]
    assert levels.lines[0].get_xdata()[-1] == 5
    assert convergence.lines[0].get_xydata()[-1].tolist() == [20_000, 1]
    assert tail.lines[0].get_xdata()[0] == max(tail.lines[0].get_xdata()) > 1


@given(seed=st.integers(0, 2**32), threshold=st.floats(-3, 12))
def test_an_executor_changes_no_bit(seed, threshold):
    arguments = (total, [stats.norm()] * 20, threshold, "ce")
    options = {"rng": seed, "n_samples": 8000, "pilot_samples": 4000, "tied": True}
    with ThreadPoolExecutor(2) as pool:
        assert astuple(estimate(*arguments, executor=pool, **options)) == astuple(
            estimate(*arguments, **options)
        )


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"threshold": math.nan}, "threshold must"),
        ({"inputs": []}, "at least one"),
        ({"inputs": [3.0]}, "at least one"),
        ({"inputs": ["norm"]}, "frozen univariate"),
        ({"inputs": [stats.gamma]}, r"write gamma\(a\)"),
        ({"inputs": [stats.gamma(-1)]}, "invalid parameters"),
        ({"inputs": [stats.norm([[0, 1]])]}, "np.ravel"),
        ({"performance": None}, "must be a function"),
        ({"method": "magic"}, "unknown method"),
        ({"method": "crude", "rarity": 0.1}, "rarity applies only"),
        ({"method": "ce", "update": "vm"}, "update applies only"),
        ({"method": "importance"}, "inputs and proposal"),
        ({"method": "ce", "rarity": 1}, "rarity must"),
        ({"tied": True}, "tied applies only"),
        ({"n_samples": 0}, "n_samples must"),
        ({"n_samples": 100, "rel_error": 0.1}, "not both"),
        ({"rng": -1}, "rng must"),
        ({"executor": 2}, "executor must"),
    ],
)
def test_bad_input_is_named(changes, cause):
    with pytest.raises(InputError, match=cause):
        estimate(**{"performance": total, "inputs": [stats.norm()], "threshold": 3} | changes)
