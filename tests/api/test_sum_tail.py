import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from cevm import InputError, NumericalError, UnreliableWarning, sum_tail
from cevm.analysis import IidSum
from cevm.sims.common.significance import CRITICAL_Z, TEST_RATE
from cevm.sums.convergence import convergence
from cevm.sums.convolution import convolved_tail
from cevm.sums.hazard_sum import HazardSum

WEIBULL = (stats.weibull_min(0.7), 3, 30)
LOG_EXACT = IidSum("weibull", 3, 30, 0.7).log_probability


def agrees(result, log_exact):
    return abs(result.log_probability - log_exact) < CRITICAL_Z * result.relative_error < 0.3


@pytest.mark.parametrize(
    "options",
    [
        {"method": "asmussen-kroese", "n_samples": 10**6},
        {"method": "hazard-twist"},
        *(
            {"method": "correlated-twist", "sampler": name}
            for name in ("gibbs", "metropolis", "rejection")
        ),
    ],
    ids=str,
)
def test_a_weibull_sum(options):
    assert agrees(sum_tail(*WEIBULL, rng=0, **options), LOG_EXACT)


@pytest.mark.parametrize("method", ["asmussen-kroese", "hazard-twist", "correlated-twist"])
def test_a_lognormal_pair(method):
    law = stats.lognorm(1)
    exact = 2 * integrate.quad(lambda x: law.pdf(x) * law.sf(40 - x), 0, 20)[0] + law.sf(20) ** 2
    assert agrees(sum_tail(law, 2, 40, method, rng=0), math.log(exact))


def test_the_correlated_twists_error_covers_its_chains_and_its_constant():
    runs = [
        sum_tail(*WEIBULL, "correlated-twist", sampler="metropolis", n_samples=10_000, rng=s)
        for s in range(60)
    ]
    squares = sum(((run.log_probability - LOG_EXACT) / run.relative_error) ** 2 for run in runs)
    low, high = stats.chi2.interval(1 - TEST_RATE, len(runs))
    assert low < squares < high
    assert all(0 < run.normaliser_error < run.relative_error for run in runs)


def test_one_term_has_the_constant_in_closed_form():
    # Q(S) is then exponential, so λ = 1 − 1/(ρQ(γ)) and K = 1/(1 − λ).
    result = sum_tail(stats.lomax(1), 1, math.expm1(20), "correlated-twist", rng=0)
    assert result.multiplier == pytest.approx(1 - 1 / 18, abs=CRITICAL_Z / 18 / math.sqrt(50_000))
    assert (
        abs(result.log_normaliser + math.log1p(-result.multiplier))
        < CRITICAL_Z * result.normaliser_error
    )


def test_the_diagnostics_see_chains_that_stick_or_drift():
    noise = np.random.default_rng(0).standard_normal((2, 50, 400))

    def of(trace):
        return convergence(trace.sum(axis=1), (trace**2).sum(axis=1), 50, 1.0)

    assert not of(noise).doubts()
    assert of(noise).autocorrelation_time == pytest.approx(1, abs=CRITICAL_Z * math.sqrt(2 / 400))
    assert of(noise + 2 * noise[0, 0]).doubts()
    assert of(noise + np.array([0, 0.3])[:, None, None]).doubts()


def test_rejection_gives_up_or_refuses():
    with pytest.raises(NumericalError, match="rejection accepted"):
        sum_tail(stats.weibull_min(0.5), 5, 5000, "correlated-twist", sampler="rejection", rng=0)
    with pytest.raises(InputError, match="concave"):
        sum_tail(stats.lognorm(0.5), 2, 20, "correlated-twist", sampler="rejection", rng=0)


@given(shape=st.floats(0.2, 20), n=st.integers(1, 20), excess=st.floats(1, 30))
def test_the_convolution_gives_a_gamma_tail_within_its_error(shape, n, excess):
    shape = round(shape) or shape
    total = n * shape + excess * math.sqrt(n * shape)
    tail = convolved_tail(HazardSum.of(stats.gamma(shape, 3, 2), n, 3 * n + 2 * total), 1e-3)
    # The tabulated hazard is itself accurate to about a millionth.
    assert (
        abs(tail.log_probability - stats.gamma.logsf(total, n * shape)) < tail.error + 1e-5 < 1e-3
    )


def test_the_convolution_works_below_the_smallest_float():
    tail = convolved_tail(HazardSum.of(stats.expon(), 2, 1000), 1e-3)
    assert abs(tail.log_probability - (math.log(1001) - 1000)) < tail.error < 1e-3


@pytest.mark.filterwarnings("ignore::cevm.UnreliableWarning")
@pytest.mark.parametrize(
    ("law", "n", "threshold", "log_exact"),
    [
        (stats.weibull_min(0.8), 2, 300, IidSum("weibull", 2, 300, 0.8).log_probability),
        # For these two laws, the sample's own diagnostics pass many wrong answers.
        (stats.gamma(0.01), 2, 300, stats.gamma.logsf(300, 0.02)),
        (stats.invgauss(100), 3, 1e6, stats.invgauss.logsf(1e6, 100 / 3, scale=9)),
    ],
    ids=["weibull", "gamma", "inverse normal"],
)
def test_asmussen_kroese_is_right_or_flagged(law, n, threshold, log_exact):
    runs = [sum_tail(law, n, threshold, n_samples=1000, rng=seed) for seed in range(20)]
    scores = [
        (run.log_probability - log_exact) / run.relative_error for run in runs if run.reliable
    ]
    assert scores
    assert max(map(abs, scores)) < CRITICAL_Z


def test_a_tail_beyond_the_laws_table_is_flagged():
    with pytest.warns(UnreliableWarning, match="not accurate enough"):
        sum_tail(stats.lognorm(0.1), 2, 1e6, n_samples=1000, rng=0)


def test_nearly_equal_weights_do_not_give_too_small_an_error():
    result = sum_tail(stats.levy(), 3, 1e14, n_samples=1000, rng=0)
    assert result.reliable
    assert agrees(result, stats.levy.logsf(1e14 / 9))


@pytest.mark.parametrize("seed", range(6))
def test_a_certain_event_does_not_exceed_1(seed):
    result = sum_tail(stats.lomax(1), 5, 0, n_samples=1000, rng=seed)
    assert -CRITICAL_Z * result.relative_error < result.log_probability <= 0


def test_the_twists_of_a_normal_sum():
    assert agrees(sum_tail(stats.norm(1, 2), 9, 39, "two-moment", rng=0), stats.norm.logsf(5))
    both = sum_tail(stats.norm(1, 2), 9, 39, "square-twist", lower=-21, rng=0)
    assert agrees(both, math.log(2) + stats.norm.logsf(5))
    with pytest.warns(UnreliableWarning, match="infinite variance"):
        sum_tail(stats.norm(), 9, 15, "two-moment", kappa=2.1, rng=0)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"law": stats.norm()}, "positive"),
        ({"method": "two-moment"}, "normal terms"),
        ({"kappa": 2}, "kappa does not apply"),
        ({"method": "correlated-twist", "rho": 1}, "rho must"),
        ({"method": "correlated-twist", "sampler": "slice"}, "unknown sampler"),
        ({"n": 0}, "n must"),
    ],
)
def test_bad_input_is_named(changes, cause):
    with pytest.raises(InputError, match=cause):
        sum_tail(**{"law": stats.lomax(1), "n": 3, "threshold": 100} | changes)
