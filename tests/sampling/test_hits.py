import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import optimize, special, stats

from cevm import InputError
from cevm.adaptive.fitting import fit_cross_entropy, fit_min_variance
from cevm.families import Exponential, Normal, Pareto
from cevm.inputs.performance import total
from cevm.inputs.product import Product
from cevm.sampling.blocks import blocks
from cevm.sampling.hits import moment, pooled
from cevm.sims.common.significance import CRITICAL_Z, TEST_RATE
from cevm.sims.common.single_jump import single_jump_hits
from cevm.sims.common.twist_sampler import sample_hits

ONE = Product([Exponential()])


def exponential_hits(rng, n_samples=5000, performance=total):
    return sample_hits(performance, ONE, 20, tilt=np.array([0.95]), n_samples=n_samples, rng=rng)


def covers_nominally(scores):
    covered = int(np.sum(np.abs(scores) < 1.96))
    return stats.binomtest(covered, len(scores), 0.95).pvalue > TEST_RATE


def test_intervals_cover_at_their_level():
    # For one exponential beyond 20: v_ce = 21, and v_vm solves 2v² − 42v + 20 = 0.
    tilts = {fit_cross_entropy: 1 - 1 / 21, fit_min_variance: 1 - 2 / (21 + math.sqrt(401))}
    scores = []
    for seed in range(400):
        hits = pooled(exponential_hits(seed))
        estimate, fits = moment([hits]), {fitter: fitter(ONE, hits) for fitter in tilts}
        errors = [(fit.tilt[0] - tilts[key]) / fit.standard_error[0] for key, fit in fits.items()]
        scores.append([(estimate.log_mean + 20) / estimate.relative_error, *errors])
    for column in np.transpose(scores):
        assert covers_nominally(column)
        assert not covers_nominally(column * 1.5)
        assert not covers_nominally(column / 1.6)


def test_a_probability_below_the_smallest_float():
    product, tilt = Product([Normal()] * 4), np.full(4, 25.0)
    estimate = moment(sample_hits(total, product, 100, tilt=tilt, n_samples=200_000, rng=0))
    assert abs(estimate.log_mean - stats.norm.logsf(50)) < CRITICAL_Z * estimate.relative_error


def test_the_vm_fit_is_the_minimum_that_a_general_optimiser_finds():
    product, start = Product([Exponential(), Exponential(2), Normal()]), np.array([0.3, 0.6, 0.3])
    hits = pooled(sample_hits(total, product, 9, tilt=start, n_samples=4000, rng=0))

    def objective(tilt):
        cumulant = -np.log1p(-tilt[:2]).sum() + tilt[2] ** 2 / 2
        return cumulant + special.logsumexp(hits.log_weights - tilt @ hits.statistics)

    best = optimize.minimize(objective, start, bounds=[(-5, 0.99)] * 3, tol=1e-13)
    assert fit_min_variance(product, hits).tilt == pytest.approx(best.x, abs=1e-5)


@pytest.mark.parametrize("gamma", [3.0, 1e5, 1e200])
def test_the_single_jump_sampler_matches_the_closed_form_for_two_paretos(gamma):
    exact = 2 / (2 + gamma) * (1 + math.log1p(gamma) / (2 + gamma))
    estimate = moment(single_jump_hits(Pareto(), 2, gamma, n_samples=400_000, rng=0))
    assert abs(estimate.log_mean - math.log(exact)) < CRITICAL_Z * estimate.relative_error < 0.02


def test_a_seed_fixes_the_bits_and_blocks_have_their_own_streams():
    assert moment(exponential_hits(5, 200_000)) == moment(exponential_hits(5, 200_000))
    assert moment(exponential_hits(5)) != moment(exponential_hits(6))
    sizes, firsts = zip(*((size, rng.random()) for size, rng in blocks(150_001, 1, 0)), strict=True)
    assert sum(sizes) == 150_001
    assert len(set(firsts)) == len(sizes) > 1


@pytest.mark.parametrize(
    ("performance", "cause"),
    [
        (lambda x: x[:, [0, 0]], "must be vectorised"),
        (lambda x: np.full(len(x), np.nan), r"NaN at \["),
    ],
)
def test_a_faulty_performance_function_is_named(performance, cause):
    with pytest.raises(InputError, match=cause):
        moment(exponential_hits(0, performance=performance))


def test_a_tilt_outside_the_family_is_refused():
    with pytest.raises(InputError, match="not a member"):
        moment(sample_hits(total, ONE, 1, tilt=np.array([1.5]), n_samples=10, rng=0))


def test_the_estimators_load_no_heavy_library():
    code = "import sys, cevm;print(*{'sympy', 'matplotlib', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == ""
