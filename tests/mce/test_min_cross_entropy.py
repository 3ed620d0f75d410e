import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from cevm import InputError, NumericalError, min_cross_entropy


def mean(x):
    return x


@given(centre=st.floats(-20, 20), variance=st.floats(0.01, 30))
def test_two_moments_turn_one_normal_into_another(centre, variance):
    found = min_cross_entropy(stats.norm(), [(mean, centre), (np.square, centre**2 + variance)])
    assert found.multipliers == pytest.approx(
        [centre / variance, (1 - 1 / variance) / 2], rel=1e-6, abs=1e-7
    )
    assert found.divergence == pytest.approx(
        (centre**2 + variance - 1 - math.log(variance)) / 2, abs=1e-7
    )
    expected = stats.norm.logpdf(centre) - stats.norm.logpdf(centre, centre, variance**0.5)
    assert found.log_likelihood_ratio(centre) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("law", "function", "value", "multiplier"),
    [
        (stats.expon(), mean, 500, 0.998),
        (stats.lomax(1), np.log1p, 4, 0.75),
        (stats.poisson(2), mean, 9, math.log(4.5)),
        (stats.norm(), lambda x: x > 2.3, 0.5, -special.logit(stats.norm.sf(2.3))),
        # Jaynes's die.
        (stats.randint(1, 7), mean, 4.5, 0.371048938),
    ],
    ids=["exponential", "hazard", "poisson", "indicator", "die"],
)
def test_known_multipliers(law, function, value, multiplier):
    found = min_cross_entropy(law, [(function, value)])
    assert found.multipliers == pytest.approx([multiplier], rel=1e-7)
    assert found.expect(function) == pytest.approx(value)


def test_only_a_binding_inequality_has_a_multiplier():
    found = min_cross_entropy(stats.norm(), inequalities=[(mean, 1), (np.square, 1.5)])
    assert found.multipliers == pytest.approx([1, 0], abs=1e-8)


def test_a_narrow_exponential_needs_a_negative_second_multiplier():
    # Ten deviations from 0, the truncated normal is a normal.
    found = min_cross_entropy(stats.expon(), [(mean, 10), (np.square, 101)])
    assert found.multipliers == pytest.approx([11, -0.5])


@pytest.mark.filterwarnings("ignore::cevm.UnreliableWarning")
def test_draws_stand_for_a_law_in_several_dimensions():
    corners = np.array([[0, 0], [0, 1], [1, 0], [1, 1.0]])
    found = min_cross_entropy(corners, [(lambda x: x.sum(axis=1), 1.5)])
    assert found.multipliers == pytest.approx([math.log(3)])


@pytest.mark.parametrize(
    ("law", "constraints", "cause"),
    [
        (stats.norm(), [(mean, 2), (np.square, 3)], "infeasible"),
        (stats.uniform(), [(mean, 1.5)], "infeasible"),
        (stats.randint(1, 7), [(mean, 7)], "infeasible"),
        (stats.expon(), [(mean, 1), (np.square, 3)], "diverges"),
        (stats.lomax(3), [(mean, 5)], "diverges"),
        (stats.lognorm(0.5), [(mean, 3)], "diverges"),
        (stats.poisson(2), [(np.square, 30)], "diverges"),
    ],
)
def test_a_program_without_a_solution_says_why(law, constraints, cause):
    with pytest.raises(NumericalError, match=cause):
        min_cross_entropy(law, constraints)


@pytest.mark.parametrize(
    ("constraints", "cause"),
    [
        ([], "at least one"),
        ([mean], "pair"),
        ([(np.log, 0)], "NaN"),
        ([(np.sum, 1)], "one number for each"),
    ],
)
def test_bad_input_is_named(constraints, cause):
    with pytest.raises(InputError, match=cause):
        min_cross_entropy(stats.norm(), constraints)
