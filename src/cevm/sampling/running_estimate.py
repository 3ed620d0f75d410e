"""The estimate from the blocks drawn so far, and the reasons to doubt its error bar."""

import math
from dataclasses import dataclass, field

import numpy as np

from cevm.arrays import Array
from cevm.sampling.sobol import Replicates
from cevm.sampling.weights import LogMean

_MOST_KEPT, _FEWEST_IN_TAIL = 1001, 20
LEAST_EFFECTIVE_SIZE = 50
# Weights whose tail index exceeds 1/2 have no variance, so a standard error means nothing.
LARGEST_TAIL_INDEX = 0.5
# Bounded weights have a variance, but beyond this index a sample is far from seeing their bound.
LARGEST_BOUNDED_INDEX = 0.7
# Sobol points do nothing for a rare large weight, which a sample may not have met. So the error is
# never reported as smaller than that of independent draws, divided by a gain. The mass that
# n draws can miss falls as 1/n, so the gain grows as √n from this size, and has a limit.
_NO_GAIN_SIZE, _MOST_SOBOL_GAIN = 10_000, 8
_ADVICE = "draw more, or try another method"


def _largest(log_weights: Array) -> Array:
    spare = log_weights.size - _MOST_KEPT
    return np.partition(log_weights, spare)[spare:].copy() if spare > 0 else log_weights


@dataclass(frozen=True)
class RunningEstimate:
    """The weights of the hits: their mean, number and largest. Blocks merge with `+`.

    `within` has the spread inside the strata of a stratified sample. `trace` has the count, log
    mean and relative error at sizes that grow geometrically. Blocks of Sobol points have
    `replicates`. They cannot bring the error below `unseen`, the share that the search may lack.
    """

    mean: LogMean = field(default_factory=LogMean)
    n_hits: int = 0
    largest: Array = field(default_factory=lambda: np.empty(0))
    within: LogMean | None = None
    trace: tuple[tuple[int, float, float], ...] = ()
    replicates: Replicates | None = None
    unseen: float = 0.0

    @classmethod
    def of(cls, log_weights: Array, n_samples: int) -> "RunningEstimate":
        return cls(LogMean.of(log_weights, n_samples), log_weights.size, _largest(log_weights))

    def __add__(self, other: "RunningEstimate") -> "RunningEstimate":
        largest = _largest(np.concatenate([self.largest, other.largest]))
        stratified = self.within or other.within
        within = (self.within or self.mean) + (other.within or other.mean) if stratified else None
        due = self.n_hits > 1 and (not self.trace or self.mean.count > 1.1 * self.trace[-1][0])
        trace = (*self.trace, self.state) if due else self.trace
        replicates = self.replicates or other.replicates
        if self.replicates and other.replicates:
            replicates = self.replicates.merged(other.replicates)
        mean, n_hits = self.mean + other.mean, self.n_hits + other.n_hits
        return RunningEstimate(mean, n_hits, largest, within, trace, replicates, self.unseen)

    @property
    def relative_error(self) -> float:
        independent = (self.within or self.mean).relative_error
        if not (self.replicates and self.replicates.n_blocks > 1 and self.mean.mean):
            return independent
        gain = min(max(math.sqrt(self.mean.count / _NO_GAIN_SIZE), 1), _MOST_SOBOL_GAIN)
        least = max(independent / gain, min(self.unseen, independent))
        return max(self.replicates.relative_error(self.mean), least)

    @property
    def state(self) -> tuple[int, float, float]:
        return self.mean.count, self.mean.log_mean, self.relative_error

    @property
    def tail_index(self) -> float:
        """Hill's estimate of k in P(W > w) ≈ w^(−1/k), from the top tenth of the effective sample.

        A longer tail would reach the many negligible weights, and call a bounded weight heavy.
        """
        return self._hill(max(int(self.mean.effective_size / 10), _FEWEST_IN_TAIL))

    def _hill(self, count: int) -> float:
        top = np.sort(self.largest[self.largest > -np.inf])[-(count + 1) :]
        return float(np.mean(top[1:] - top[0])) if top.size > 1 else math.nan

    def doubts(self, advice: str = _ADVICE, *, bounded: bool = False) -> list[str]:
        """Why the standard error should not be trusted, if there is a reason."""
        if self.n_hits < LEAST_EFFECTIVE_SIZE:
            return [
                f"only {self.n_hits} of {self.mean.count:,} samples reached the event; {advice}"
            ]
        if self.mean.effective_size < LEAST_EFFECTIVE_SIZE:
            size = self.mean.effective_size
            return [f"the weights are degenerate, with an effective size of {size:.1f}; {advice}"]
        # Weights that crowd together at the very top have shown their bound.
        index = min(self.tail_index, self._hill(_FEWEST_IN_TAIL)) if bounded else self.tail_index
        # A small sample settles only for a lighter tail, by the rule of Vehtari and others (2024).
        largest = min(1 - 1 / math.log10(self.mean.effective_size), LARGEST_BOUNDED_INDEX)
        if index > (largest if bounded else LARGEST_TAIL_INDEX):
            return [
                f"the weights have a heavy tail (index {self.tail_index:.2f}), so the true error "
                f"may be far above the reported one; {advice}"
            ]
        return []
