"""A weighted sample of bounded size from the draws that reached the event.

It is thinned by the priority sampling of Duffield, Lund and Thorup (2007), which favours the large
weights and leaves every weighted sum unbiased.
"""

from typing import NamedTuple

import numpy as np

from cevm.arrays import Array, Counts, Mask

# This many points give a conditional mean to about 1% of its spread. The numbers take 8 MB.
_MOST_POINTS, _MOST_NUMBERS, _FEWEST_POINTS = 20_000, 1_000_000, 100


def capacity(width: int) -> int:
    """How many points to keep, if each has this many numbers."""
    return min(max(_MOST_NUMBERS // width, _FEWEST_POINTS), _MOST_POINTS)


def priority_sample(
    log_weights: Array, size: int, rng: np.random.Generator
) -> tuple[Counts, Array]:
    """The indices of up to `size` draws, and the log weights with which they stand for all."""
    if log_weights.size <= size:
        return np.arange(log_weights.size), log_weights
    priorities = log_weights + rng.standard_exponential(log_weights.size)
    bar = np.partition(priorities, -size - 1)[-size - 1]
    chosen = np.flatnonzero(priorities > bar)
    return chosen, np.maximum(log_weights[chosen], bar)


class KeptHits(NamedTuple):
    """A row of `points` and of the function's `outputs` for each draw, and its log weight."""

    points: Array
    outputs: Array
    log_weights: Array

    def thinned(self, size: int, rng: np.random.Generator) -> "KeptHits":
        chosen, log_weights = priority_sample(self.log_weights, size, rng)
        if chosen.size == len(self.points):
            return self
        return KeptHits(self.points[chosen], self.outputs[chosen], log_weights)


class PredictedHits(NamedTuple):
    """Draws that a surrogate puts in the event, with a column of failed components for each."""

    points: Array
    failed: Mask
    log_weights: Array


class HitKeeper:
    """Collects the hits of the blocks, and never holds much more than twice its `size`."""

    def __init__(self, size: int) -> None:
        self.size, self._parts, self._count = size, list[KeptHits](), 0
        # Thinning needs only numbers that are independent of the draws.
        self._rng = np.random.default_rng(0)

    def add(self, hits: KeptHits) -> None:
        if hits.log_weights.size:
            self._parts.append(hits)
            self._count += hits.log_weights.size
        if self._count > 2 * self.size:
            self.kept()

    def kept(self) -> KeptHits | None:
        if not self._parts:
            return None
        hits = KeptHits(*map(np.concatenate, zip(*self._parts, strict=True)))
        self._parts = [hits.thinned(self.size, self._rng)]
        self._count = self._parts[0].log_weights.size
        return self._parts[0]
