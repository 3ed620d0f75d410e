"""Sample walks, and combine the estimators of two tails in the three ways of RT's section 2.2."""

import math
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from cevm.arrays import Array
from cevm.sampling.blocks import blocks
from cevm.sampling.executors import in_order
from cevm.sampling.running_estimate import RunningEstimate
from cevm.walks.numpy_walk import run_numpy
from cevm.walks.schemes import Walk

MIXINGS = ("deterministic", "randomised", "mixture")
# `blocks` divides 2¹⁶ by these. The default sample then makes eight compiled blocks, which share
# out evenly among threads; NumPy needs longer rows to pay for its calls.
_COMPILED_WIDTH, _NUMPY_WIDTH = 52, 8


class PooledEstimate(NamedTuple):
    """The weights of both tails, and the relative error, which allows for stratification."""

    running: RunningEstimate
    relative_error: float
    # For one walk that serves both tails, the weights in the lower and in the upper tail.
    tails: tuple[RunningEstimate, ...] = ()


def _paths(walk: Walk, size: int, rng: np.random.Generator) -> Array:
    code = walk.jump.compiled()
    if code is None:
        return run_numpy(walk, size, rng)
    # Imported here, so that Numba loads only when a walk is run.
    from cevm.walks.compiled_walk import run_compiled

    return run_compiled(walk, code, size, rng)


def _block(walk: Walk, share: float, size: int, rng: np.random.Generator) -> RunningEstimate:
    """The weights of walks that make up the given share of the sample."""
    position, log_ratio, shadow = _paths(walk, size, rng)
    log_weights = log_ratio - math.log(share)
    if walk.shadowed:
        log_weights = -np.logaddexp(-log_weights, math.log1p(-share) - shadow)
    if walk.scheme.conditional:
        log_weights += walk.jump.log_tail(walk.last_jump(position), walk.side)
        return RunningEstimate.of(log_weights[log_weights != -np.inf], size)
    above, below = walk.reached(position, 1), walk.reached(position, -1)
    return RunningEstimate.of(
        log_weights[above | below if walk.shadowed else above if walk.side > 0 else below], size
    )


def _both_tails_block(walk: Walk, size: int, rng: np.random.Generator) -> list[RunningEstimate]:
    """The weights in the whole event, in its lower tail, and in its upper tail."""
    position, log_weights, _ = _paths(walk, size, rng)
    below, above = walk.reached(position, -1), walk.reached(position, 1)
    return [RunningEstimate.of(log_weights[hit], size) for hit in (below | above, below, above)]


def _width(walk: Walk) -> int:
    return _NUMPY_WIDTH if walk.jump.compiled() is None else _COMPILED_WIDTH


def sample_both_tails(
    walk: Walk, n_samples: int, rng: np.random.Generator, executor: Executor | None
) -> PooledEstimate:
    """Sample a walk whose policy chooses between the two tails as it goes."""
    sums, work = [RunningEstimate()] * 3, blocks(n_samples, _width(walk), rng)
    for parts in in_order(partial(_both_tails_block, walk), work, executor):
        sums = [so_far + part for so_far, part in zip(sums, parts, strict=True)]
    whole, *tails = sums
    return PooledEstimate(whole, whole.mean.relative_error, tuple(tails))


def sample_walks(
    walk: Walk, share: float, n_samples: int, rng: np.random.Generator, executor: Executor | None
) -> RunningEstimate:
    if not n_samples:
        return RunningEstimate()
    return sum(
        in_order(partial(_block, walk, share), blocks(n_samples, _width(walk), rng), executor),
        RunningEstimate(),
    )


def mix(
    walks: Mapping[int, Walk],
    lower_share: float,
    mixing: str,
    n_samples: int,
    rng: np.random.Generator,
    sample: Callable[[Walk, float, int], RunningEstimate],
) -> PooledEstimate:
    """Estimate the sum of both tails. `walks` has the walk that aims at each side."""
    if mixing == "deterministic":
        n_lower = min(max(round(lower_share * n_samples), 2), n_samples - 2)
        lower_share = n_lower / n_samples
    else:
        n_lower = int(rng.binomial(n_samples, lower_share))
    # A conditional last jump lands in its own tail, where the other tail's density is zero, so the
    # mixture density then gives just the randomised estimator.
    shadowed = mixing == "mixture" and not walks[1].scheme.conditional
    parts = [
        sample(replace(walks[side], shadowed=shadowed), share, count)
        for side, share, count in (
            (-1, lower_share, n_lower),
            (1, 1 - lower_share, n_samples - n_lower),
        )
    ]
    running = parts[0] + parts[1]
    if mixing != "deterministic" or not running.n_hits:
        return PooledEstimate(running, running.mean.relative_error)
    errors = [
        math.exp(part.mean.log_mean - running.mean.log_mean)
        * part.mean.count
        * part.mean.relative_error
        for part in parts
        if part.n_hits
    ]
    return PooledEstimate(running, math.hypot(*errors) / n_samples)
