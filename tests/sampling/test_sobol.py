"""Scrambled Sobol points, and the error bar from independent blocks."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from cevm.sampling.running_estimate import RunningEstimate
from cevm.sampling.sobol import Replicates, SobolNet
from cevm.sampling.weights import LogMean
from cevm.sims.common.significance import TEST_RATE
from cevm.sims.problems import RELIABILITY


@given(st.integers(1, 6), st.integers(0, 2**32))
def test_each_stratum_has_one_point_in_every_interval(n_rows, seed):
    rng = np.random.default_rng(seed)
    uniforms = SobolNet.scrambled(n_rows, 64, rng).uniforms(np.array([64, 0, 16]), rng)
    assert ((uniforms > 0) & (uniforms < 1)).all()
    for stratum in np.split(uniforms, [64], axis=1):
        size = stratum.shape[1]
        assert (np.sort((stratum * size).astype(int)) == np.arange(size)).all()


def test_a_point_is_uniform_over_the_blocks():
    rng = np.random.default_rng(0)
    net = SobolNet.scrambled(2, 8, rng)
    points = np.array([net.uniforms(np.array([8]), rng)[:, 3] for _ in range(3000)])
    counts = np.histogram2d(*points.T, bins=5, range=[(0, 1), (0, 1)])[0]
    assert stats.chisquare(counts.ravel()).pvalue > TEST_RATE


@pytest.mark.parametrize("shift", [0, -2000])
def test_the_error_is_that_of_a_t_interval_on_the_blocks(shift):
    terms = np.random.default_rng(0).exponential(size=(32, 10))
    blocks = [LogMean.of(np.log(row) + shift, row.size) for row in terms]
    replicates = reduce(Replicates.merged, map(Replicates.of, blocks))
    low, high = stats.ttest_1samp(terms.mean(axis=1), 0).confidence_interval(0.95)
    expected = (high - low) / 2 / stats.norm.ppf(0.975) / terms.mean()
    assert replicates.relative_error(sum(blocks, LogMean())) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("size", "unseen", "share"),
    [(10, 0, 1), (1250, 0, 0.5), (30_000, 0, 1 / 8), (1250, 0.7, 0.7), (1250, 9, 1)],
)
def test_blocks_that_agree_exactly_do_not_give_an_error_of_zero(size, unseen, share):
    terms = np.arange(1.0, size + 1)
    independent = stats.sem(np.tile(terms, 32)) / terms.mean()
    block = RunningEstimate.of(np.log(terms), terms.size)
    blocks = [replace(block, replicates=Replicates.of(block.mean))] * 32
    running = sum(blocks, RunningEstimate(unseen=unseen * independent))
    assert running.relative_error == pytest.approx(share * independent)


def test_they_beat_independent_draws_with_the_same_bits_for_any_number_of_workers():
    problem = RELIABILITY["RP22"]
    result = problem.estimate(rng=0, n_samples=100_000)
    independent = math.sqrt(1 / result.effective_sample_size - 1 / result.n_samples)
    assert result.relative_error < independent / 2
    z = (result.log_probability - problem.log_truth()) / result.relative_error
    assert 2 * stats.t.sf(abs(z), 31) > TEST_RATE
    with ThreadPoolExecutor(3) as pool:
        assert problem.estimate(rng=0, n_samples=100_000, executor=pool) == result
