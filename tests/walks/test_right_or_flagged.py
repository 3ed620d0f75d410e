"""Each answer of `walk_tail` agrees with an independent exact value, or is marked unreliable."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import cevm
from cevm import InputError, UnreliableWarning, walk_tail
from cevm.sims.common.significance import CRITICAL_Z
from cevm.walks import Jump
from cevm.walks.log_tails import log_beta_tail, log_gamma_tail

# Some estimators have no variance, and then differ from the exact value by rounding alone.
ROUNDING = 1e-9


def is_right(result, log_exact):
    gap = abs(result.log_probability - log_exact)
    return result.reliable and gap < CRITICAL_Z * result.relative_error + ROUNDING < 0.5


def summed(law, first, side):
    """The log of a discrete tail, from the probabilities of single outcomes."""
    return special.logsumexp(law.logpmf(first + side * np.arange(5000)))


def gamma_tail(shape, x, side):
    limits = (x, mpmath.inf) if side > 0 else (0, x)
    return float(mpmath.log(mpmath.gammainc(shape, *limits, regularized=True)))


def uniforms_below(n, x):
    """Irwin and Hall's formula, in exact arithmetic."""
    terms = ((-1) ** k * math.comb(n, k) * (Fraction(x) - k) ** n for k in range(int(x) + 1))
    return math.log(sum(terms) / math.factorial(n))


def convolved(masses, n):
    return np.polynomial.polynomial.polypow(masses, n, maxpower=n)


class Skellam(Jump):
    def __init__(self, spacing):
        self.spacing = spacing

    def cumulant(self, tilt):
        return 2 * (np.cosh(self.spacing * tilt) - 1)

    def draw(self, tilt, rng):
        rate = np.exp(self.spacing * tilt)
        return self.spacing * (rng.poisson(rate) - rng.poisson(1 / rate))


class WholeSkellam(Skellam):
    def log_tail(self, x, side):
        return stats.skellam.logsf(side * x - 1, 1, 1)


TENTHS = stats.rv_discrete(values=([0, 0.1, 0.3], [0.6, 0.3, 0.1]))
TENTHS_SUM = convolved([0.6, 0.3, 0, 0.1], 20)
CASES = {
    "tie": (WholeSkellam(1), 100, 0.55, None, stats.skellam.logsf(54, 100, 100)),
    "lower tie": (WholeSkellam(1), 25, None, -0.56, stats.skellam.logsf(13, 25, 25)),
    "tenths": (TENTHS, 20, 0.14, None, math.log(TENTHS_SUM[28:].sum())),
    "shifted tenths": (TENTHS(loc=1), 20, None, 1.015, math.log(TENTHS_SUM[:4].sum())),
    "far shift": (stats.poisson(2, 1e9), 10, 1e9 + 4.1, None, stats.poisson.logsf(40, 20)),
    "just above 0": (stats.bernoulli(1e-3), 20, 1e-13, None, stats.binom.logsf(0, 20, 1e-3)),
    "poisson underflow": (stats.poisson(1), 2, 200, None, summed(stats.poisson(2), 400, 1)),
    "poisson lower": (stats.poisson(2000), 3, None, 10, summed(stats.poisson(6000), 30, -1)),
    "binom underflow": (
        stats.binom(5000, 0.1),
        2,
        4000,
        None,
        summed(stats.binom(1e4, 0.1), 8000, 1),
    ),
    "geom underflow": (stats.geom(0.5), 2, 2000, None, summed(stats.nbinom(2, 0.5), 3998, 1)),
    "expon underflow": (stats.expon(), 2, 1000, None, gamma_tail(2, 2000, 1)),
    "gamma underflow": (stats.gamma(300), 2, None, 1, gamma_tail(600, 2, -1)),
    "tiny chance": (stats.bernoulli(1e-60), 40, 0.5, None, summed(stats.binom(40, 1e-60), 20, 1)),
    "expon lower": (stats.expon(), 10, None, 0.0005, gamma_tail(10, 0.005, -1)),
    "chi2 lower": (stats.chi2(3, 1, 2), 10, None, 1.01, gamma_tail(15, 0.025, -1)),
    "uniform": (stats.uniform(), 10, 0.8, None, uniforms_below(10, 2)),
    "uniform edge": (stats.uniform(-1, 2), 10, None, -0.9998, uniforms_below(10, 0.001)),
    "geom": (stats.geom(0.3), 20, 8, None, stats.nbinom.logsf(139, 20, 0.3)),
    "geom edge": (stats.geom(0.3), 20, None, 1, 20 * math.log(0.3)),
    "nbinom": (stats.nbinom(2.5, 0.4, 2), 10, 12, None, stats.nbinom.logsf(99, 25, 0.4)),
    "planck": (stats.planck(math.log(2)), 10, 5, None, stats.nbinom.logsf(49, 10, 0.5)),
    "weibull": (stats.weibull_min(1, 1, 2), 20, 7, None, gamma_tail(20, 60, 1)),
    "shifted poisson": (stats.poisson(2, loc=1), 20, 5.1, None, stats.poisson.logsf(81, 40)),
    "die": (stats.randint(1, 7), 10, 5.1, None, math.log(convolved([1 / 6] * 6, 10)[41:].sum())),
}


@pytest.mark.parametrize("case", CASES)
def test_the_default_scheme_is_right(case):
    *problem, log_exact = CASES[case]
    assert is_right(walk_tail(*problem, rng=0), log_exact)


@given(
    spacing=st.sampled_from(["1", "0.1", "0.3", "7"]), steps=st.integers(8, 30), up=st.booleans()
)
def test_a_tie_on_any_lattice_is_in_the_event(spacing, steps, up):
    level = float(Fraction(spacing) * steps / 11)
    levels = {"upper": level} if up else {"lower": -level}
    result = walk_tail(Skellam(float(spacing)), 11, method="seq-mce-in", rng=0, **levels)
    assert is_right(result, stats.skellam.logsf(steps - 1, 11, 11))


@given(a=st.floats(0.1, 3000), ratio=st.floats(0.001, 30), side=st.sampled_from([-1, 1]))
def test_the_gamma_tail_matches_mpmath(a, ratio, side):
    found = log_gamma_tail(a, np.array([a * ratio]), side)
    assert found == pytest.approx([gamma_tail(a, a * ratio, side)], rel=1e-10, abs=1e-12)


@given(count=st.integers(1, 4000), p=st.floats(1e-6, 0.999), side=st.sampled_from([-1, 1]))
def test_the_beta_tail_matches_a_binomial_sum(count, p, side):
    found = log_beta_tail(np.array([float(count)]), 4001 - count, p, -side)
    exact = summed(stats.binom(4000, p), count - (side < 0), side)
    assert found == pytest.approx([exact], rel=1e-10, abs=ROUNDING)


@pytest.mark.parametrize(
    ("jump", "levels", "log_exact"),
    [
        (stats.binom(1, 0.5), {"upper": 0.8}, stats.binom.logsf(39, 50, 0.5)),
        (stats.binom(1, 0.5), {"lower": 0.2}, stats.binom.logsf(39, 50, 0.5)),
        (stats.poisson(2), {"upper": 3}, stats.poisson.logsf(149, 100)),
        (stats.expon(), {"upper": 2}, stats.gamma.logsf(100, 50)),
    ],
)
def test_the_forced_twist_is_wrong_and_says_so(jump, levels, log_exact):
    with pytest.warns(UnreliableWarning, match="biased.*use seq-mce-in-cond"):
        result = walk_tail(jump, 50, method="seq-mce-eq", rng=0, **levels)
    assert log_exact - result.log_probability > CRITICAL_Z * result.relative_error


def test_the_forced_twist_is_flagged_where_it_is_unbiased_too():
    with pytest.warns(UnreliableWarning, match="holds the walk back"):
        walk_tail(stats.poisson(2), 50, lower=1.98, method="seq-mce-eq", rng=0)


@pytest.mark.parametrize("method", ["dw-sol", "dw-subsol"])
def test_a_lost_tail_is_flagged_only_if_it_matters(method):
    with pytest.warns(UnreliableWarning, match="the lower tail holds"):
        walk_tail(stats.norm(), 1, 6, -6.1, method, rng=0)
    assert is_right(walk_tail(stats.norm(), 1, 6, -8, method, rng=0), stats.norm.logsf(6))


def test_a_rare_large_jump_that_hides_the_usual_paths_is_flagged():
    jump = stats.rv_discrete(values=([0, 1, 200], [0.5, 0.5 - 1e-12, 1e-12]))
    with pytest.warns(UnreliableWarning, match="rare, large jumps"):
        result = walk_tail(jump, 40, 0.95, rng=0)
    gap = stats.binom.logsf(37, 40, 0.5) - result.log_probability
    assert gap > CRITICAL_Z * result.relative_error


@pytest.mark.parametrize("seed", range(6))
def test_two_tails_that_cover_everything_do_not_exceed_1(seed):
    result = walk_tail(stats.poisson(2), 5, 2.2, 2, rng=seed)
    assert -CRITICAL_Z * result.relative_error < result.log_probability <= 0


def test_a_nearly_certain_event_has_an_error():
    assert is_right(walk_tail(stats.expon(), 1, 1e-7, rng=0), -1e-7)


@pytest.mark.parametrize(
    ("jump", "levels", "probability"),
    [
        (stats.expon(), {"lower": 0}, 0),
        (stats.uniform(), {"upper": 1}, 0),
        (stats.binom(3, 1), {"upper": 3}, 1),
        (stats.poisson(0), {"upper": 0.1}, 0),
    ],
)
def test_the_ends_of_the_support_need_no_sample(jump, levels, probability):
    result = walk_tail(jump, 7, **levels)
    assert (result.probability, result.reliable) == (probability, True)


def test_a_refusal_names_a_call_that_works():
    jump = stats.skellam(1, 1)
    with pytest.raises(InputError, match=r"cevm.estimate\(cevm.total, \[jump\] \* n, n \* level\)"):
        walk_tail(jump, 3, 4)
    result = cevm.estimate(cevm.total, [jump] * 3, 3 * 4, rng=0)
    assert is_right(result, stats.skellam.logsf(11, 3, 3))
