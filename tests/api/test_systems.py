"""Series and parallel systems."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from cevm import InputError, all_of, any_of, estimate, quantile
from cevm.sims.common.significance import CRITICAL_Z

N = stats.norm()
SMALL = {"rng": 0, "n_samples": 20_000}


def beyond(column, level, unit=1.0):
    return lambda x: unit * (x[:, column] - level)


def agrees(result, truth):
    error = abs(result.log_probability - math.log(truth))
    return result.reliable and error < CRITICAL_Z * result.relative_error < 0.3


def near(share, truth, result):
    size = result.effective_sample_size
    return abs(share - truth) <= CRITICAL_Z * math.sqrt(truth * (1 - truth) / size) + 1e-12


@pytest.mark.parametrize("sign", [1, -1])
def test_a_nested_system_and_its_shares(sign):
    parts = [beyond(0, 3, sign * 1e9), beyond(1, 3, sign * 1e-9), beyond(2, 4.6, sign)]
    system = any_of(all_of(pump=parts[0], spare=parts[1]), valve=parts[2])
    result = estimate(system, [N] * 3, 0, tail="upper" if sign > 0 else "lower", **SMALL)
    pump, valve = N.sf(3), N.sf(4.6)
    truth = pump**2 + valve - pump**2 * valve
    assert agrees(result, truth)
    shares = result.component_shares
    assert shares.keys() == ("pump", "spare", "valve")
    assert near(shares["valve"], valve / truth, result)
    assert near(shares["pump"], pump * (pump + valve - pump * valve) / truth, result)


def test_the_units_change_no_bit():
    def run(unit):
        system = any_of(beyond(0, 4), all_of(beyond(1, 2, unit), beyond(2, 3, 1 / unit)))
        return estimate(system, [N] * 3, 0, **SMALL)

    assert run(1.0) == run(2.0**70)


def test_the_structure_finds_a_component_that_no_scout_would_hit():
    def resonance(x):
        return 1e-6 * (1e-4 - np.abs(x[:, 1] - 3))

    result = estimate(any_of(beyond(0, 4.8), resonance), [N] * 2, 0, **SMALL)
    band = N.sf(3 - 1e-4) - N.sf(3 + 1e-4)
    assert agrees(result, N.sf(4.8) + band)
    assert near(result.component_shares["resonance"], band / (N.sf(4.8) + band), result)


def test_components_that_cannot_fail_or_hardly_do():
    system = any_of(lambda x: np.tanh(x[:, 0]) - 2, beyond(1, 4), beyond(2, 30))
    result = estimate(system, [N] * 3, 0, **SMALL)
    assert agrees(result, N.sf(4))
    assert result.component_shares.tolist() == pytest.approx([0, 1, 0])


@pytest.mark.parametrize("options", [{"max_evaluations": 20_000}, {"max_evaluations": 60_000}])
def test_two_of_four_with_shared_components_within_a_budget(options):
    parts = [beyond(column, 3, 10.0**column) for column in range(4)]
    system = any_of(*(all_of(*pair) for pair in itertools.combinations(parts, 2)))
    result = estimate(system, [N] * 4, 0, rng=0, **options)
    assert agrees(result, stats.binom.sf(1, 4, N.sf(3)))
    assert result.n_evaluations <= options["max_evaluations"]
    assert result.component_shares.size == 4


def test_scalar_components_take_only_their_own_names():
    system = all_of(lambda a, k: k - a, lambda b: 3 - b)
    inputs, options = {"a": N, "b": N, "k": 2}, {"vectorized": False, "max_evaluations": 15_000}
    assert agrees(estimate(system, inputs, 0, tail="lower", rng=0, **options), N.sf(2) * N.sf(3))
    assert system(a=1, b=1, k=5) == 2


def test_the_quantile_of_a_series_system():
    level = quantile(any_of(beyond(0, 0), beyond(1, 0)), [N] * 2, 2e-6, tail="lower", **SMALL)
    assert abs(level.value - N.ppf(1e-6)) < CRITICAL_Z * level.standard_error


@pytest.mark.parametrize("components", [(), ([abs, abs],), (3,)])
def test_a_system_needs_functions(components):
    with pytest.raises(InputError, match=r"any_of\(\*functions\)"):
        any_of(*components)


LEAVES = [beyond(column, 0.5) for column in range(4)]
SYSTEMS = st.recursive(
    st.sampled_from(LEAVES),
    lambda parts: st.builds(
        lambda make, own: make(*own),
        st.sampled_from([any_of, all_of]),
        st.lists(parts, min_size=1, max_size=3),
    ),
    max_leaves=8,
)


@settings(max_examples=50)
@given(SYSTEMS.map(any_of))
def test_a_system_fails_just_when_one_of_its_cut_sets_does(system):
    states = np.array(list(itertools.product([0.0, 1.0], repeat=4)))
    failed = np.array([component(states) >= 0 for component in system.components])
    by_cuts = [failed[list(cut)].all(axis=0) for cut in system.gate.cut_sets(1000)]
    assert (np.any(by_cuts, axis=0) == (system(states) >= 0)).all()
