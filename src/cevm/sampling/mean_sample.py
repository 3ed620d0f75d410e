"""The final sample for the mean of a function H of any sign."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cevm.arrays import Array
from cevm.errors import InputError
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.final_sample import spread_within
from cevm.sampling.proposals import Draws, Proposal
from cevm.sampling.running_estimate import RunningEstimate
from cevm.sampling.weights import LogMean


class SignedMean(NamedTuple):
    """`running` has the terms |H|·W, and `squares` the terms H²·W."""

    value: float
    standard_error: float
    running: RunningEstimate
    squares: LogMean

    @property
    def log_reach(self) -> float:
        """The log probability of the points that carry the mean: (E|H|)²/E H²."""
        return 2 * self.running.mean.log_mean - self.squares.log_mean if self.squares.mean else 0.0


def log_sizes(values: Array) -> Array:
    """log |H|."""
    if np.isinf(values).any():
        raise InputError("the function returned an infinite value; rescale it")
    with np.errstate(divide="ignore"):
        return np.log(np.abs(values))


def _block(draws: Draws, values: Array) -> tuple[RunningEstimate, LogMean, LogMean]:
    """The terms |H|·W, their negative part, and the terms H²·W."""
    sizes = log_sizes(values)
    log_terms = sizes + draws.log_weights
    running = RunningEstimate.of(log_terms[sizes > -np.inf], values.size)
    if draws.strata is not None and running.mean.mean:
        terms = np.sign(values) * np.exp(log_terms - running.mean.shift)
        running = replace(running, within=spread_within(running.mean, terms, draws.strata))
    return (
        running,
        LogMean.of(log_terms[values < 0], values.size),
        LogMean.of(log_terms + sizes, values.size),
    )


def sample_mean(evaluator: Evaluator, proposal: Proposal, n_samples: int) -> SignedMean:
    running, negative, squares = RunningEstimate(), LogMean(), LogMean()
    for part in evaluator.sample(proposal, n_samples, _block):
        running, negative, squares = running + part[0], negative + part[1], squares + part[2]
    if not running.n_hits:
        return SignedMean(0.0, math.inf, running, squares)
    size, spread = math.exp(running.mean.log_mean), running.relative_error
    share = 1 - 2 * math.exp(negative.log_mean - running.mean.log_mean)
    if running.within is None:
        # H·W and |H|·W have one square, so their variances differ by the squares of their means.
        spread = math.sqrt(spread**2 + max(1 - share**2, 0) / (n_samples - 1))
    return SignedMean(share * size, spread * size, running, squares)
