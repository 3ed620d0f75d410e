"""What a result says about its event, against closed forms."""

import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import stats

import cevm
from cevm import InputError, UnreliableWarning, estimate, total
from cevm.inputs.normal_scores import score_moments
from cevm.inputs.product import families_of
from cevm.sampling.kept_hits import capacity, priority_sample
from cevm.sims.common.significance import CRITICAL_Z

N = stats.norm()
SMALL = {"rng": 0, "n_samples": 20_000}
PICKLES = Path(__file__).parents[1] / "release" / "0.1.0" / "pickles"


def share_tolerance(result):
    """A share is (E Z/m)² with m > β, so its standard error is at most 2/(β√n)."""
    size = min(result.effective_sample_size, capacity(result.importance.size + 1))
    return CRITICAL_Z * 2 / (result.reliability_index * math.sqrt(size))


@pytest.mark.parametrize("method", ["auto", "ce"])
def test_the_importance_of_a_linear_normal_problem_is_alpha_squared(method):
    inputs = {"a": stats.norm(5, 2), "k": 3, "b": stats.norm(0, 0.1), "idle": N, "c": N}
    result = estimate(lambda a, k, b, idle, c: 2 * a - 20 * b + c, inputs, 33, method, **SMALL)
    assert result.reliability_index == pytest.approx(23 / 21**0.5, abs=result.relative_error)
    alphas = np.array([16, 0, 4, 0, 1]) / 21
    assert result.importance == pytest.approx(alphas, abs=share_tolerance(result))
    assert dict(result.importance) == dict(zip(inputs, result.importance.tolist(), strict=True))
    assert result.importance.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("function", "inputs", "threshold", "shares"),
    [
        (
            lambda x: np.abs(x[:, 0]),
            [stats.t(3), stats.bernoulli(0.3), stats.poisson(9)],
            200,
            [1, 0, 0],
        ),
        (lambda x: x[:, 1] + x[:, 2], [N, *[stats.bernoulli(1e-3)] * 2], 2, [0, 0.5, 0.5]),
        (lambda x: x[:, 0], [N] * 100, 5, [1] + [0] * 99),
        (lambda x: x[:, 0], [stats.expon(), stats.gamma(2), stats.lomax(1)], 15, [1, 0, 0]),
        # Given the event, the second input has moved half as far as the first.
        (lambda x: x[:, 0], stats.multivariate_normal(cov=[[1, 5], [5, 100]]), 5, [0.8, 0.2]),
        (
            lambda x: x[:, 0],
            cevm.Elliptical([0, 9], [[1, 5], [5, 100]], stats.chi(2)),
            5,
            [0.8, 0.2],
        ),
        (total, [stats.multivariate_t([0, 0], df=5), stats.uniform(0, 1e-3)], 50, [0.5, 0.5, 0]),
    ],
)
def test_importance_for_other_laws(function, inputs, threshold, shares):
    result = estimate(function, inputs, threshold, **SMALL)
    assert result.importance == pytest.approx(shares, abs=share_tolerance(result))


@pytest.mark.parametrize("law", [stats.bernoulli(0.01), stats.poisson(4), stats.randint(-3, 40)])
def test_a_discrete_inputs_scores_have_the_moments_of_a_normal(law):
    atoms = np.arange(law.support()[0], min(law.support()[1], 45) + 1, dtype=float)
    moments = score_moments(families_of([law])[0], atoms[None])[:, 0]
    assert moments @ law.pmf(atoms) == pytest.approx([0, 1], abs=1e-7)


@pytest.mark.parametrize(
    ("inputs", "threshold", "truth"),
    [
        ([N] * 4, 10, 2 * N.pdf(5) / N.sf(5)),
        ([stats.pareto(4)], 30, 40),
        ([stats.expon()] * 5, 40, 5 * stats.gamma.sf(40, 6) / stats.gamma.sf(40, 5)),
    ],
)
def test_a_mean_excess_and_the_scatter_of_its_estimates(inputs, threshold, truth):
    runs = [estimate(total, inputs, threshold, rng=seed, n_samples=4000) for seed in range(12)]
    means = [run.conditional_mean(lambda x: total(x) - threshold) for run in runs]
    z = np.array([(mean.value + threshold - truth) / mean.standard_error for mean in means])
    assert all(mean.reliable for mean in means)
    assert abs(z.sum()) < CRITICAL_Z * math.sqrt(z.size)
    assert stats.chi2.ppf(N.sf(CRITICAL_Z), 12) < z @ z < stats.chi2.isf(N.sf(CRITICAL_Z), 12)


def test_a_pareto_sum_is_large_through_one_term():
    result = estimate(total, [stats.lomax(1)] * 5, 1e6, **SMALL)
    draws = result.event_samples(2000, rng=1)
    assert draws.shape == (2000, 5)
    assert (total(draws) >= 1e6).all()
    assert np.mean(draws.max(axis=1) > 0.99 * total(draws)) > 0.99
    first = result.conditional_mean(lambda x: x.argmax(axis=1) == 0)
    assert abs(first.value - 0.2) < CRITICAL_Z * first.standard_error
    with pytest.warns(UnreliableWarning, match="a few draws decide|may be infinite"):
        result.conditional_mean()


def test_a_mean_without_a_variance_is_flagged():
    with pytest.warns(UnreliableWarning, match="a few draws decide"):
        estimate(total, stats.pareto(1.2), 2, "crude", **SMALL).conditional_mean()


def test_the_answers_take_no_evaluations_and_bounded_memory():
    calls = []

    def model(a, b):
        calls.append(a.size)
        return a + b

    result = estimate(model, {"a": N, "b": N}, -7, tail="lower", rng=0, n_samples=400_000)
    shortfall = result.conditional_mean(model)
    truth = -(2**0.5) * N.pdf(7 / 2**0.5) / N.sf(7 / 2**0.5)
    assert abs(shortfall.value - truth) < CRITICAL_Z * shortfall.standard_error
    half = result.conditional_mean(lambda a: float(a), vectorized=False)
    assert abs(half.value - truth / 2) < CRITICAL_Z * half.standard_error
    assert result.event_samples(5, rng=0)["b"].tolist() == result.event_samples(5, 0)[:, 1].tolist()
    copy = pickle.loads(stored := pickle.dumps(result))
    assert (copy.to_dict(), copy.conditional_mean()) == (result.to_dict(), shortfall)
    assert len(stored) < 700_000
    assert sum(calls) == result.n_evaluations


@pytest.mark.parametrize("function", [lambda x: x[:, 0] > 5.9, lambda x: x[:, 0] > 50])
def test_a_function_that_is_rare_within_the_event_is_flagged(function):
    result = estimate(total, [N], 4, rng=0, n_samples=2000)
    with pytest.warns(UnreliableWarning, match="cevm.expectation"):
        result.conditional_mean(function)


@settings(max_examples=10)
@given(seed=st.integers(0, 2**32), spread=st.floats(0, 3), size=st.integers(5, 60))
def test_thinning_leaves_a_sum_unbiased(seed, spread, size):
    rng = np.random.default_rng(seed)
    log_weights, sums = spread * rng.standard_normal(100), []
    for _ in range(400):
        chosen, kept = priority_sample(log_weights, size, rng)
        sums.append(np.exp(kept[chosen % 2 == 0]).sum())
    assert chosen.size == size
    assert abs(np.mean(sums) - np.exp(log_weights[::2]).sum()) < CRITICAL_Z * stats.sem(sums)


def test_a_name_stays_text(tmp_path):
    names = ["<script>a</script>", r"$\frac{ in $"]
    system = cevm.any_of(**{names[1]: lambda **k: k[names[0]] + k[names[1]]})
    result = estimate(system, dict.fromkeys(names, N), 6, **SMALL)
    assert all(name in repr(result) for name in names)
    assert "<script>" not in result._repr_html_()
    assert "&lt;script&gt;a" in result._repr_html_()
    figure = result.plot(Figure())
    figure.savefig(tmp_path / "plot.png", dpi=20)
    assert {label.get_text() for label in figure.axes[3].get_yticklabels()} == set(names)
    assert {figure.axes[4].get_xlabel(), figure.axes[4].get_ylabel()} == set(names)


@pytest.mark.filterwarnings("ignore::cevm.UnreliableWarning")
def test_every_result_is_strict_json():
    missed = estimate(total, [N], 9, "crude", rng=0, n_samples=100)
    results = [missed, cevm.quantile(total, [N], 1e-4, **SMALL), cevm.walk_tail(N, 5, 3, **SMALL)]
    for result in results:
        assert json.loads(json.dumps(result.to_dict(), allow_nan=False)) == result.to_dict()
    assert [missed.to_dict()[k] for k in ("probability", "reliable", "reliability_index")] == [
        0,
        False,
        None,
    ]
    with pytest.raises(InputError, match="there were none"):
        missed.event_samples()


def test_a_released_pickle_says_what_it_lacks():
    result = pickle.loads((PICKLES / "estimate.pickle").read_bytes())
    assert N.sf(result.reliability_index) == pytest.approx(result.probability)
    assert result.to_dict()["probability"] == result.probability
    for ask in (lambda: result.importance, result.event_samples, result.conditional_mean):
        with pytest.raises(InputError, match=r"0\.1\.0; run cevm.estimate again"):
            ask()
