"""Importance weights in log space: their mean, and their effective sample size."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from cevm.arrays import Array
from cevm.errors import NumericalError


@dataclass(frozen=True)
class LogMean:
    """The mean and spread of `count` non-negative terms, in units of exp(`shift`).

    Summaries of separate blocks merge with `+`.
    """

    count: int = 0
    shift: float = -math.inf
    mean: float = 0.0
    squared_deviations: float = 0.0

    @classmethod
    def of(cls, log_terms: Array, count: int) -> "LogMean":
        """Summarise `count` terms: those given by their logarithms, and zeros for the rest."""
        shift = _largest(log_terms)
        if shift == -math.inf:
            return cls(count)
        terms = np.exp(log_terms - shift)
        mean = float(terms.sum()) / count
        deviations = float(np.square(terms - mean).sum()) + (count - terms.size) * mean**2
        return cls(count, shift, mean, deviations)

    def __add__(self, other: "LogMean") -> "LogMean":
        count, shift = self.count + other.count, max(self.shift, other.shift)
        if shift == -math.inf:
            return LogMean(count)
        left, right = math.exp(self.shift - shift), math.exp(other.shift - shift)
        gap = other.mean * right - self.mean * left
        return LogMean(
            count,
            shift,
            (self.mean * left * self.count + other.mean * right * other.count) / count,
            self.squared_deviations * left**2
            + other.squared_deviations * right**2
            + gap**2 * self.count * other.count / count,
        )

    @property
    def log_mean(self) -> float:
        return self.shift + math.log(self.mean) if self.mean else -math.inf

    @property
    def relative_error(self) -> float:
        """The standard error of the mean, over the mean."""
        if not self.mean or self.count < 2:
            return math.inf
        return math.sqrt(self.squared_deviations / (self.count * (self.count - 1))) / self.mean

    @property
    def effective_size(self) -> float:
        """Kish's effective sample size, (Σw)²/Σw²."""
        if not self.mean:
            return 0.0
        return self.count / (1 + self.squared_deviations / (self.count * self.mean**2))


def _largest(log_weights: Array) -> float:
    largest = float(log_weights.max(initial=-math.inf))
    if not largest < math.inf:
        raise NumericalError(f"a log weight is {largest}; check the proposal's parameters")
    return largest


def normalised(log_weights: Array) -> Array:
    """The weights, scaled to sum to 1."""
    largest = _largest(log_weights)
    if largest == -math.inf:
        raise NumericalError(
            "no sample reached the event; draw more samples, or use a proposal under which the "
            "event is more likely"
        )
    weights = np.exp(log_weights - largest)
    return weights / weights.sum()


def inverse_effective_size(weights: Array) -> Any:
    """Σw² for weights that sum to 1, or for each row of such weights."""
    return weights @ weights if weights.ndim == 1 else np.einsum("ck,ck->c", weights, weights)


def effective_size(weights: Array) -> Any:
    """Kish's effective sample size for weights that sum to 1, or for each row of such weights."""
    return 1 / inverse_effective_size(weights)


def log_running_effective_sizes(log_weights: Array) -> Array:
    """The log of the effective size of the first weight, of the first two, and so on."""
    return 2 * np.logaddexp.accumulate(log_weights) - np.logaddexp.accumulate(2 * log_weights)


def log_unseen_mass(log_masses: Array, log_weights: Array, n_samples: float) -> float:
    """The log of the part of a mean that `n_samples` draws from some proposal would hardly see.

    Each point of another sample stands for a mass of the mean, and has a weight under that
    proposal. The heaviest points count, as far as the proposal expects 3 draws among them, since
    it then misses them all in one run out of 20.
    """
    order = np.argsort(-log_weights)
    log_draws = np.logaddexp.accumulate((log_masses - log_weights)[order]) + math.log(n_samples)
    return LogMean.of(log_masses[order[log_draws < math.log(3)]], 1).log_mean


def weighted_mean(weights: Array, values: Array) -> tuple[Array, Array]:
    """The self-normalised mean along the last axis, and its delta-method standard error."""
    mean = (values * weights).sum(axis=-1)
    return mean, np.sqrt(np.square((values - mean[..., None]) * weights).sum(axis=-1))
