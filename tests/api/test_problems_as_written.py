"""Names, lower tails, scalar models, and the other forms in which people state a problem."""

import math
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from cevm import (
    GaussianCopula,
    InputError,
    StallError,
    UnreliableWarning,
    estimate,
    expectation,
    quantile,
    total,
)
from cevm.inputs.layout import read_inputs
from cevm.sims.common.significance import CRITICAL_Z

N = stats.norm()
SMALL = {"rng": 0, "n_samples": 5000}
BAR = {"strength": stats.norm(10, 1), "area": 2.0, "load": stats.norm(5, 2)}
LOG_BAR = N.logsf(15 / 8**0.5)
CORRELATION = [[1, 0.5], [0.5, 1]]


def margin(strength, area, load):
    return strength * area - load


def agrees(result, log_truth):
    error = abs(result.log_probability - log_truth)
    return result.reliable and error < CRITICAL_Z * result.relative_error < 0.5


@pytest.mark.parametrize("method", ["auto", "ce", "vm", "screening", "improved-ce"])
def test_names_a_constant_and_a_lower_tail(method):
    result = estimate(margin, BAR, 0, method, tail="lower", **SMALL)
    assert agrees(result, LOG_BAR)
    levels = [level.level for level in result.history]
    assert levels == sorted(levels, reverse=True)
    assert levels[0] > levels[-1] == 0


def test_a_proposal_may_name_the_inputs_that_it_changes():
    proposal = {"load": stats.norm(12.5, 2), "strength": stats.norm(6.25, 1)}
    result = estimate(margin, BAR, 0, "importance", tail="lower", proposal=proposal, **SMALL)
    assert agrees(result, LOG_BAR)
    with pytest.warns(UnreliableWarning, match="input 'load' leaves out"):
        estimate(margin, BAR, 9, "importance", proposal={"load": stats.expon(0, 5)}, **SMALL)


@pytest.mark.parametrize("method", ["auto", "improved-ce"])
def test_a_lower_tail_includes_its_threshold(method):
    result = estimate(total, [stats.poisson(3)] * 8, 4, method, tail="lower", **SMALL)
    assert agrees(result, stats.poisson.logcdf(4, 24))


def test_a_lower_quantile_and_a_mean_with_names():
    level = quantile(margin, BAR, 1e-6, tail="lower", **SMALL)
    assert abs(level.value - stats.norm.ppf(1e-6, 15, 8**0.5)) < CRITICAL_Z * level.standard_error
    mean = expectation(margin, BAR, vectorized=False, **SMALL)
    assert abs(mean.value - 15) < CRITICAL_Z * mean.standard_error < 1


def test_a_stall_speaks_in_the_users_scores():
    with pytest.raises(StallError, match=r"stalled at 2\b.*fell below 2") as caught:
        estimate(total, stats.uniform(2), 1, "ce", tail="lower", **SMALL)
    assert caught.value.history[-1].level == pytest.approx(2)


class Series:
    """The part of a pandas Series that matters here."""

    def __init__(self, values, index=None):
        self._values, self.index = list(values), index or range(len(values))

    def __array__(self, dtype=None, copy=None):
        return np.array(self._values, dtype)

    def to_dict(self):
        return dict(zip(self.index, self._values, strict=True))

    def to_list(self):
        return self._values


@pytest.mark.parametrize(
    ("function", "inputs", "threshold", "log_truth"),
    [
        (lambda x: x, stats.expon(), 20, -20),
        (lambda x: Series(x[:, 0]), stats.expon, np.array(20), -20),
        (total, stats.norm([0, 1], scale=[1, 2]), 11, N.logsf(10 / 5**0.5)),
        (total, stats.Normal(mu=[0, 1], sigma=[1, 2]), 11, N.logsf(10 / 5**0.5)),
        (total, stats.bernoulli([0.01, 0.02, 0.03]), 3, math.log(6e-6)),
        (lambda x: x[:, 0] * x[:, 1] + x[:, 2], [2, N, -1.0], 9, N.logsf(5)),
        (total, stats.multivariate_t([1, 0], CORRELATION, 4), 70, stats.t.logsf(69 / 3**0.5, 4)),
        (total, stats.multivariate_t([0, 0], CORRELATION, np.inf), 8, N.logsf(8 / 3**0.5)),
        (total, {"a": N, "b": 1}, 6, N.logsf(5)),
        (lambda a, b: a + b, Series([N, N], ["a", "b"]), 7, N.logsf(7 / 2**0.5)),
        (lambda x, w: x @ w, {"x": [N] * 2, "w": np.array([3, 4])}, 25, N.logsf(5)),
        (lambda **k: k["a b"] * len(k["mode"]), {"a b": N, "mode": "ab"}, 10, N.logsf(5)),
        (
            lambda g, q, r: g + q - r,
            {("g", "q"): stats.multivariate_normal(cov=CORRELATION), "r": stats.norm(10)},
            0,
            N.logsf(5),
        ),
        (lambda g, q: g + q, GaussianCopula(CORRELATION, {"g": N, "q": N}), 8, N.logsf(8 / 3**0.5)),
        (lambda x: total(x) > 10, [N] * 4, 1, N.logsf(5)),
    ],
)
def test_what_people_type(function, inputs, threshold, log_truth):
    assert agrees(estimate(function, inputs, threshold, **SMALL), log_truth)


@pytest.mark.parametrize(
    ("function", "inputs", "options", "advice"),
    [
        (lambda x: x[:, 0], BAR, {}, "lambda strength, load, area: ..."),
        (lambda a, b: a + b, [N, N], {}, r"name the inputs, as in \{'a': ..., 'b': ...\}"),
        (lambda load, area=1: load, {"load": N, "aera": 2}, {}, "no parameter called 'aera'"),
        (lambda a: a, {"a": stats.gamma(-1)}, {}, "input 'a': gamma has invalid"),
        (lambda a: a, {"a": stats.dirichlet([1, 1])}, {}, "input 'a': an input must be"),
        (lambda a, b: a, {("a", "b"): N}, {}, "2 names, but its law has 1"),
        (lambda a: a, {"a": N, ("a",): N}, {}, "repeats the name"),
        (lambda a: a, {1: N}, {}, "must be a string"),
        (lambda a: math.exp(a), {"a": N}, {}, r"\(a=.*vectorized=False"),
        (lambda x: x[0] + x[1], [N, N], {}, "vectorized=False"),
        (lambda x: x, [N, N], {}, r"cevm.any_of\(f, g\)"),
        (lambda x: x[:, 0], [N, N], {"vectorized": False}, r"must map shape \(2,\) to one number"),
        (lambda x: None, [N], {"vectorized": False}, "not None"),
        (lambda a, b: np.sqrt(a), {"b": 7, "a": N}, {}, r"NaN at \(b=7, a=-"),
        (total, [N], {"tail": "left"}, "choose from upper, lower"),
        (total, [N], {"vectorized": "no"}, "True or False"),
        (margin, BAR, {"method": "importance", "proposal": {"area": N}}, "not a random input"),
    ],
)
def test_an_ambiguous_call_is_told_what_works(function, inputs, options, advice):
    with pytest.raises(InputError, match=advice):
        estimate(function, inputs, 1.5, **SMALL, **options)


@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_booleans_against_the_threshold_0_are_flagged(tail):
    with pytest.warns(UnreliableWarning, match="returns booleans.*return a margin"):
        estimate(lambda x: x[:, 0] > 5, [N], 0, tail=tail, **SMALL)


def test_booleans_that_stall_get_the_advice_to_return_a_margin():
    with pytest.raises(StallError, match="return a margin"):
        estimate(lambda x: x[:, 0] > 7, [N], 1, "ce", **SMALL)


def test_a_scalar_model_shares_its_points_among_threads():
    meeting, calls = threading.Barrier(4), []

    def model(strength, area, load):
        calls.append(isinstance(load, float))
        if len(calls) <= 4:
            meeting.wait(timeout=20)
        return strength * area - load

    options = {"tail": "lower", "vectorized": False, "rng": 0, "n_samples": 200}
    with ThreadPoolExecutor(4) as pool:
        shared = estimate(model, BAR, 15, "crude", executor=pool, **options)
    assert calls == [True] * 200
    assert shared == estimate(margin, BAR, 15, "crude", **options)


def test_a_scalar_model_in_processes_gives_the_same_bits():
    problem = (lambda x: math.hypot(*x), [N, N], 5)
    options = {"vectorized": False, "rng": 0, "max_evaluations": 12_000}
    with ProcessPoolExecutor(2) as pool:
        shared = estimate(*problem, executor=pool, **options)
    assert shared == estimate(*problem, **options)
    assert agrees(shared, -12.5)


def test_a_scalar_model_that_often_raises_keeps_its_budget():
    calls = []

    def model(a):
        calls.append(a)
        return math.sqrt(4 - a) * 0

    options = {"vectorized": False, "on_failure": "event", "rng": 0, "max_evaluations": 12_000}
    result = estimate(model, {"a": N}, 1, **options)
    assert agrees(result, N.logsf(4))
    assert len(calls) == result.n_evaluations <= 12_000


@settings(max_examples=25)
@given(st.lists(st.one_of(st.floats(-9, 9), st.integers(1, 3).map(lambda k: [N] * k)), min_size=1))
def test_each_name_gets_its_own_columns(values):
    inputs = {f"v{index}": value for index, value in enumerate(values)} | {"last": N}
    laws, layout = read_inputs(inputs)
    given, column = layout.keywords(layout.filled(np.arange(len(laws), dtype=float)), None), 0
    for name, value in inputs.items():
        if isinstance(value, list):
            assert given[name].tolist() == list(range(column, column := column + len(value)))
        else:
            assert given[name] == (column if value is N else value)
    assert layout.label(column) == "'last'"
