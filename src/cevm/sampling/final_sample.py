"""The final sample: fresh draws from a fixed proposal, summarised as they come."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from cevm.arrays import Array, Counts
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.kept_hits import HitKeeper, KeptHits, capacity, priority_sample
from cevm.sampling.proposals import Draws, Proposal
from cevm.sampling.running_estimate import RunningEstimate
from cevm.sampling.sobol import Replicates
from cevm.sampling.weights import LogMean

# Priority sampling needs to keep a few draws of a block, or its weights have no variance.
_LEAST_QUOTA = 8


class Plan(NamedTuple):
    """Draw `least` samples, then up to `most` until they give `rel_error` and leave no doubt."""

    least: int
    most: int
    rel_error: float = math.inf


def spread_within(mean: LogMean, terms: Array, strata: Counts) -> LogMean:
    """The mean, with the spread inside the strata. The terms are in units of exp(`mean.shift`)."""
    starts = np.cumsum(strata) - strata
    terms = terms - np.repeat(np.add.reduceat(terms, starts) / strata, strata)
    squares = float(np.sum(np.add.reduceat(terms * terms, starts) * strata / (strata - 1)))
    return replace(mean, squared_deviations=squares * (1 - 1 / terms.size))


def weighted_estimate(draws: Draws, log_values: Array) -> RunningEstimate:
    """One block's estimate of the mean of a function that is not negative."""
    hits = log_values > -np.inf
    log_terms = np.where(hits, draws.log_weights + log_values, -np.inf)
    running = RunningEstimate.of(log_terms.compress(hits), hits.size)
    if draws.scrambled:
        running = replace(running, replicates=Replicates.of(running.mean))
    if draws.strata is None or not running.mean.mean:
        return running
    terms = np.exp(log_terms - running.mean.shift)
    return replace(running, within=spread_within(running.mean, terms, draws.strata))


def block_estimate(draws: Draws, scores: Array, threshold: float) -> RunningEstimate:
    """One block's estimate of the probability."""
    return weighted_estimate(draws, np.where(scores >= threshold, 0.0, -np.inf))


def _block(
    draws: Draws, scores: Array, threshold: float, kept_share: float
) -> tuple[RunningEstimate, KeptHits]:
    assert draws.outputs is not None
    assert draws.rng is not None
    hits = np.flatnonzero((scores >= threshold) & (draws.log_weights > -np.inf))
    quota = max(int(kept_share * scores.size), _LEAST_QUOTA)
    chosen, log_weights = priority_sample(draws.log_weights[hits], quota, draws.rng)
    kept = KeptHits(draws.points[hits[chosen]], draws.outputs.T[hits[chosen]], log_weights)
    return block_estimate(draws, scores, threshold), kept


def sample_event(
    evaluator: Evaluator, proposal: Proposal, threshold: float, plan: Plan, unseen: float = 0.0
) -> tuple[RunningEstimate, KeptHits | None]:
    """The estimate, and some of the draws that reached the event."""
    running, size = RunningEstimate(unseen=unseen), min(plan.least, plan.most)
    proposal = proposal.with_sobol_points(size, evaluator.rng)
    keeper = HitKeeper(capacity(proposal.dimension + len(evaluator.model.components)))
    while True:
        evaluator.progress.stage("sampling", size)
        kept_share = keeper.size / (running.mean.count + size)
        summarise = partial(_block, threshold=threshold, kept_share=kept_share)
        for estimate, hits in evaluator.sample(proposal, size, summarise):
            running += estimate
            keeper.add(hits)
        drawn, error = running.mean.count, running.relative_error
        sound = not running.doubts(bounded=proposal.bounded)
        if drawn >= plan.most or (error <= plan.rel_error and sound):
            return running, keeper.kept()
        # Aim just past the target, but trust a noisy error only as far as a fourfold sample.
        growth = 2.0 if error <= plan.rel_error else min(1.05 * (error / plan.rel_error) ** 2, 4.0)
        size = min(math.ceil((growth - 1) * drawn), plan.most - drawn)
