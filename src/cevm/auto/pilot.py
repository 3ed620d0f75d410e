"""A pilot sample from the pool, and the elite draws to which the forms are fitted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cevm.adaptive.levels import Sample
from cevm.arrays import Array, Counts
from cevm.auto.mixture import Mixture, apportion, log_mixture
from cevm.auto.transforms import Transform
from cevm.auto.tuning import TUNING
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.failures import resolved
from cevm.sampling.weights import LogMean, effective_size, log_unseen_mass, normalised


class Target(NamedTuple):
    """The function h whose mean is wanted: the indicator of score ≥ `level`, or else |score|.

    A failed evaluation has the score NaN. `on_failure` says whether it counts as in the event.
    """

    level: float | None
    on_failure: str | None = None

    def heights(self, values: Array) -> Array:
        """What the search tries to raise."""
        if self.level is None:
            return np.abs(np.nan_to_num(values, nan=0.0))
        return resolved(values, self.on_failure)

    def reach(self, surprisal: float) -> float:
        """The surprisal beyond which an input's tail cannot matter. A mean has no such bound."""
        return math.inf if self.level is None else surprisal + TUNING.rounding_surprisal

    def log_sizes(self, values: Array) -> Array:
        """log h at points with these scores."""
        if self.level is None:
            with np.errstate(divide="ignore"):
                return np.log(self.heights(values))
        return np.where(self.heights(values) >= self.level, 0.0, -np.inf)


class Pilot:
    """Draws under every transform, their scores and weights, and each component's log ratios.

    The last component of the mixture is its widest.
    """

    def __init__(self, evaluator: Evaluator, mixture: Mixture, size: int) -> None:
        space, counts = mixture.space, apportion(mixture.shares, size, evaluator.rng.random())
        self.columns = mixture.columns(counts, evaluator.rng, space.transforms)
        self._shares, self._defensive = mixture.shares, np.arange(size) >= size - counts[-1]
        self.values = evaluator.spread_scores(mixture.points(self.columns))
        self.log_ratios = mixture.log_ratios(self.columns)
        self.log_weights = -log_mixture(mixture.shares, self.log_ratios)
        evaluator.failures.masses.append(LogMean.of(self.log_weights[np.isnan(self.values)], size))

    def sample(self, target: Target) -> Sample:
        return Sample(target.heights(self.values), self.log_weights)

    def log_terms(self, target: Target) -> Array:
        return self.log_weights + target.log_sizes(self.values)

    def mean(self, target: Target) -> LogMean:
        return LogMean.of(self.log_terms(target), self.values.size)

    def new_share(self, target: Target, n_new: int, n_samples: float) -> float:
        """The share of the mean that a sample would miss without the `n_new` latest components."""
        if not n_new or not self.mean(target).mean:
            return 0.0
        shares, log_terms = self._shares.copy(), self.log_terms(target)
        shares[-n_new - 1 : -1] = 0
        old = target.log_sizes(self.values) - log_mixture(shares / shares.sum(), self.log_ratios)
        new = old > log_terms + math.log(2)
        log_mass = log_unseen_mass(log_terms[new] - math.log(new.size), old[new], n_samples)
        return math.exp(log_mass - self.mean(target).log_mean)

    def middle(self) -> Counts:
        """The draws with finite scores, in order, but not the extreme or the widest ones."""
        usual = np.flatnonzero((np.abs(self.values) < 1e300) & ~self._defensive)
        return usual[np.argsort(self.values[usual])][usual.size // 20 : -usual.size // 20]


@dataclass(frozen=True)
class Elite:
    """The draws at which h > 0, weighted to the zero-variance density.

    `surprisal` is the Kullback–Leibler divergence of that density from the nominal one. For an
    event it is −log of the probability.
    """

    columns: dict[Transform, Array]
    weights: Array
    surprisal: float

    @property
    def latent(self) -> Transform:
        return next(iter(self.columns))

    @property
    def size(self) -> float:
        return float(effective_size(self.weights))

    @property
    def capped_weights(self) -> Array:
        """Weights capped at 1, so that clustering treats an unlikely region like a dominant one."""
        return np.minimum(1e4 * self.size * self.weights, 1)

    @cached_property
    def offsets(self) -> Array:
        return self.latent.offsets(self.columns[self.latent])


def truncated(log_weights: Array, least_size: int) -> Array:
    """If a few draws hold all the weight, they are cut down to the `least_size` next ones.

    That biases a fit towards the last proposal, which the next round corrects.
    """
    if LogMean.of(log_weights, log_weights.size).effective_size >= least_size:
        return log_weights
    cap = np.sort(log_weights)[-min(least_size, math.ceil(log_weights.size / 3))]
    return np.minimum(log_weights, cap)


def elite_of(pilots: Sequence[Pilot], target: Target, least_size: int) -> Elite:
    """Pool the pilots by their effective sizes."""
    pilots = [pilot for pilot in pilots if pilot.mean(target).mean]
    sizes = np.array([pilot.mean(target).effective_size for pilot in pilots])
    scales = np.log(sizes / sizes.sum() / [pilot.values.size for pilot in pilots])
    log_sizes = np.concatenate([target.log_sizes(pilot.values) for pilot in pilots])
    hits = np.flatnonzero(log_sizes > -np.inf)
    log_weights = np.concatenate(
        [pilot.log_terms(target) + scale for pilot, scale in zip(pilots, scales, strict=True)]
    )[hits]
    surprisal = normalised(log_weights) @ log_sizes[hits] - LogMean.of(log_weights, 1).log_mean
    weights = normalised(truncated(log_weights, least_size))
    kept = weights > 1e-14
    columns = {
        transform: np.hstack([pilot.columns[transform] for pilot in pilots]).take(hits[kept], 1)
        for transform in pilots[0].columns
    }
    return Elite(columns, weights[kept], max(float(surprisal), 0.0))
