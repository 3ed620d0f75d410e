"""Discrete jumps that run in NumPy: three laws of counts, and any law with few outcomes."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import special

from cevm.arrays import Array
from cevm.walks.jump import Jump
from cevm.walks.log_tails import log_beta_tail, log_gamma_tail

# When a walk needs an extreme outcome, the other outcomes keep a chance of about exp(−40). That is
# below rounding error, and it keeps the tilt finite.
_LOG_CERTAINTY = 40.0
_LEAST_CHANCE = math.exp(-_LOG_CERTAINTY)
# The number of tilts on each side of 0 from which a finite law interpolates.
_TILTS_PER_SIDE = 2000


class _Count(Jump):
    """A jump on the whole numbers from 0 up."""

    support = (0.0, math.inf)

    @abstractmethod
    def _log_split(self, count: Array, side: int) -> Array:
        """log P(X ≥ count) for side 1, and log P(X < count) for side −1, for counts from 1."""

    def log_tail(self, x: Array, side: int) -> Array:
        count, most = np.ceil(x) if side > 0 else np.floor(x) + 1, self.support[1]
        inside = self._log_split(np.clip(count, 1, most), side)
        below, above = (0.0, -np.inf) if side > 0 else (-np.inf, 0.0)
        return np.select([count < 1, count > most], [below, above], inside)


@dataclass(frozen=True)
class PoissonJump(_Count):
    rate: float

    def cumulant(self, tilt: Array) -> Array:
        return self.rate * np.expm1(tilt)

    def slope(self, tilt: Array) -> Array:
        return self.rate * np.exp(tilt)

    def tilt_for(self, mean: Array) -> Array:
        return np.log(np.maximum(mean / self.rate, _LEAST_CHANCE / max(self.rate, 1)))

    def draw(self, tilt: Array, rng: np.random.Generator) -> Array:
        return rng.poisson(self.slope(tilt)).astype(float)

    def _log_split(self, count: Array, side: int) -> Array:
        return log_gamma_tail(count, self.rate, -side)


@dataclass(frozen=True)
class BinomialJump(_Count):
    trials: int
    p: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "support", (0.0, float(self.trials)))

    def cumulant(self, tilt: Array) -> Array:
        return self.trials * np.logaddexp(math.log1p(-self.p), math.log(self.p) + tilt)

    def slope(self, tilt: Array) -> Array:
        return self.trials * special.expit(tilt + special.logit(self.p))

    def tilt_for(self, mean: Array) -> Array:
        most = _LOG_CERTAINTY + math.log(self.trials)
        log_odds = np.clip(special.logit(np.clip(mean / self.trials, 0, 1)), -most, most)
        return log_odds - special.logit(self.p)

    def draw(self, tilt: Array, rng: np.random.Generator) -> Array:
        return rng.binomial(self.trials, special.expit(tilt + special.logit(self.p))).astype(float)

    def _log_split(self, count: Array, side: int) -> Array:
        return log_beta_tail(count, self.trials - count + 1, self.p, -side)


@dataclass(frozen=True)
class NegativeBinomialJump(_Count):
    """The number of failures before a given number of successes, each of which has chance p."""

    successes: float
    p: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "domain", (-math.inf, -math.log1p(-self.p)))

    def cumulant(self, tilt: Array) -> Array:
        return self.successes * (math.log(self.p) - np.log(-np.expm1(tilt - self.domain[1])))

    def slope(self, tilt: Array) -> Array:
        return self.successes / np.expm1(self.domain[1] - tilt)

    def tilt_for(self, mean: Array) -> Array:
        return self.domain[1] - np.log1p(self.successes / np.maximum(mean, _LEAST_CHANCE))

    def draw(self, tilt: Array, rng: np.random.Generator) -> Array:
        rates = rng.standard_gamma(self.successes, tilt.size) / np.expm1(self.domain[1] - tilt)
        return rng.poisson(rates).astype(float)

    def _log_split(self, count: Array, side: int) -> Array:
        return log_beta_tail(self.successes, count, self.p, side)


class FiniteJump(Jump):
    """A law with the given increasing outcomes and log probabilities."""

    def __init__(self, outcomes: Array, log_masses: Array) -> None:
        self._outcomes, self._log_masses = outcomes, special.log_softmax(log_masses)
        self.support = (float(outcomes[0]), float(outcomes[-1]))

    def _log_terms(self, tilt: Array) -> tuple[Array, NDArray[np.intp]]:
        """A row of unnormalised log probabilities for each distinct tilt, and each tilt's row.

        Paths at the same position share a tilt, so there are usually far fewer rows than paths.
        """
        distinct, rows = np.unique(tilt, return_inverse=True)
        return self._log_masses + distinct[:, None] * self._outcomes, rows.reshape(np.shape(tilt))

    def cumulant(self, tilt: Array) -> Array:
        terms, rows = self._log_terms(tilt)
        return special.logsumexp(terms, axis=1)[rows]

    def slope(self, tilt: Array) -> Array:
        terms, rows = self._log_terms(tilt)
        return (special.softmax(terms, axis=1) @ self._outcomes)[rows]

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """Twisted means and their tilts, out to the tilts that make an extreme outcome certain."""
        unit = 1 / np.ptp(self._outcomes)
        most = (_LOG_CERTAINTY + np.ptp(self._log_masses)) / np.diff(self._outcomes).min()
        reach = np.arcsinh(most / unit)
        tilts = unit * np.sinh(np.linspace(-reach, reach, 2 * _TILTS_PER_SIDE + 1))
        means = np.maximum.accumulate(np.clip(self.slope(tilts), *self.support))
        means, first = np.unique(means, return_index=True)
        return means, tilts[first]

    def draw(self, tilt: Array, rng: np.random.Generator) -> Array:
        terms, rows = self._log_terms(tilt)
        # Row k of the cumulative probabilities runs from k to k + 1, so one search serves all rows.
        ends = np.minimum(np.cumsum(special.softmax(terms, axis=1), axis=1), 1)
        ends += np.arange(len(ends))[:, None]
        found = np.searchsorted(ends.ravel(), rows + rng.random(tilt.size), side="right")
        return self._outcomes[np.clip(found - rows * ends.shape[1], 0, ends.shape[1] - 1)]

    def log_tail(self, x: Array, side: int) -> Array:
        outwards = slice(None, None, side)
        tails = np.logaddexp.accumulate(self._log_masses[outwards][::-1])[::-1]
        first = np.searchsorted(side * self._outcomes[outwards], side * x)
        return np.r_[tails, -np.inf][first]
