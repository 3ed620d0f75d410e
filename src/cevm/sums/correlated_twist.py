"""The correlated twist g(x) = f(x) exp(λQ(S))/K: its multiplier, its constant, and its samplers.

The talk does not say how to get λ and K. Here both come from importance sampling, and the error of
K is carried into the result.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from cevm.arrays import Array
from cevm.errors import InputError, NumericalError
from cevm.sampling.blocks import blocks
from cevm.sampling.weights import LogMean
from cevm.sums.hazard_sum import HazardSum

# The draws from which λ is found. An error in λ changes the variance, but causes no bias.
_PILOT = 50_000
# The chains start from nearly exact draws, so a short burn-in is enough.
_BURN_IN = 30
# Below this share of accepted proposals, rejection sampling would take too long.
_LEAST_ACCEPTANCE = 1e-4
# A Gibbs update has two kinds of proposal, so it gets two Metropolis steps.
_TRIES_PER_TERM = 2


@dataclass(frozen=True)
class Reference:
    """A mixture near g: one term has its hazard at the rate `slow`, and the rest share another."""

    n: int
    slow: float

    @property
    def _rates(self) -> Array:
        return self.slow ** np.linspace(0, 1, 5) ** 2

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        rates = np.tile(rng.choice(self._rates, size), (self.n, 1))
        rates[rng.integers(self.n, size=size), np.arange(size)] = self.slow
        return rng.standard_exponential((self.n, size)) / rates

    def log_ratio(self, hazards: Array) -> Array:
        """The log of the nominal density divided by this mixture's density."""
        total, largest = hazards.sum(axis=0), hazards.max(axis=0)
        parts = [
            (self.n - 1) * math.log(rate)
            + (1 - rate) * total
            + (rate - self.slow) * largest
            + np.log(np.exp((rate - self.slow) * (hazards - largest)).mean(axis=0))
            for rate in self._rates
        ]
        return math.log(len(parts) / self.slow) - np.logaddexp.reduce(parts, axis=0)


@dataclass(frozen=True)
class CorrelatedTwist:
    problem: HazardSum
    multiplier: float
    reference: Reference

    @classmethod
    def solve(cls, problem: HazardSum, rho: float, rng: np.random.Generator) -> "CorrelatedTwist":
        """The twist with E Q(S) = ρQ(γ), on a pilot sample."""
        target = rho * problem.level
        reference = Reference(problem.n, 1 / max(target, 1.5))
        hazards = reference.draw(_PILOT, rng)
        q, log_ratio = problem.hazard_of_total(hazards), reference.log_ratio(hazards)

        def gap(multiplier: float) -> float:
            return float(special.softmax(log_ratio + multiplier * q) @ q) - target

        # At λ = 1 the constant is infinite. The mean of Q(S) is at least 1/(1 − λ).
        highest = 1 - 1 / max(2 * target, 2)
        if gap(0) >= 0 or gap(highest) <= 0:
            return cls(problem, 0.0 if gap(0) >= 0 else highest, reference)
        return cls(problem, optimize.brentq(gap, 0, highest), reference)

    def log_importance(self, hazards: Array) -> Array:
        """The log of K·g divided by the reference density."""
        return self.reference.log_ratio(hazards) + self.multiplier * self.problem.hazard_of_total(
            hazards
        )

    def normaliser(self, n_samples: int, rng: np.random.Generator) -> LogMean:
        parts = (
            LogMean.of(self.log_importance(self.reference.draw(size, stream)), size)
            for size, stream in blocks(n_samples, self.problem.n, rng)
        )
        return sum(parts, LogMean())

    def start(self, n_chains: int, rng: np.random.Generator) -> Array:
        """Draw approximately from g, by resampling weighted draws from the reference."""
        pool = self.reference.draw(20 * n_chains, rng)
        return pool[
            :, rng.choice(pool.shape[1], n_chains, p=special.softmax(self.log_importance(pool)))
        ]


# A sampler yields, for ever, the state of every chain and the share of proposals just accepted.
Sampler = Callable[[CorrelatedTwist, int, np.random.Generator], Iterator[tuple[Array, float]]]


def rejection(
    twist: CorrelatedTwist, n_chains: int, rng: np.random.Generator
) -> Iterator[tuple[Array, float]]:
    """Exact draws, from the independent twist with the same λ. It needs Q(S) ≤ ΣQ(Xᵢ)."""
    n, kept, tried, accepted = twist.problem.n, np.empty((twist.problem.n, 0)), 0, 0
    while True:
        while kept.shape[1] < n_chains:
            hazards = rng.standard_exponential((n, 2**16 // n + 1)) / (1 - twist.multiplier)
            total = hazards.sum(axis=0)
            shortfall = total - twist.problem.hazard_of_total(hazards)
            if (shortfall < -1e-6 * (1 + total)).any():
                raise InputError(
                    "rejection sampling needs a concave cumulative hazard, which this law does "
                    "not have; use sampler='gibbs'"
                )
            fresh = hazards[:, rng.standard_exponential(total.size) > twist.multiplier * shortfall]
            kept, tried, accepted = (
                np.hstack([kept, fresh]),
                tried + total.size,
                accepted + fresh.shape[1],
            )
            if tried > 20 / _LEAST_ACCEPTANCE and accepted < _LEAST_ACCEPTANCE * tried:
                raise NumericalError(
                    f"rejection accepted {accepted} of {tried:,} proposals, which is too few "
                    "to go on; use sampler='gibbs'"
                )
        yield kept[:, :n_chains], accepted / tried
        kept = kept[:, n_chains:]


def metropolis(
    twist: CorrelatedTwist, n_chains: int, rng: np.random.Generator
) -> Iterator[tuple[Array, float]]:
    """Metropolis-Hastings, with independent proposals from the reference."""
    state = twist.start(n_chains, rng)
    height = twist.log_importance(state)
    while True:
        proposed = twist.reference.draw(n_chains, rng)
        new_height = twist.log_importance(proposed)
        moves = rng.standard_exponential(n_chains) > height - new_height
        state, height = np.where(moves, proposed, state), np.where(moves, new_height, height)
        yield state, float(moves.mean())


def gibbs(
    twist: CorrelatedTwist, n_chains: int, rng: np.random.Generator
) -> Iterator[tuple[Array, float]]:
    """Update one term at a time, by Metropolis steps, as its conditional law has no closed form.

    A term is either ordinary or the large one, so it is proposed at the nominal or the slow rate.
    """
    state, slow = twist.start(n_chains, rng), twist.reference.slow

    def log_ratio(hazard: Array) -> Array:
        return -np.logaddexp(0, math.log(slow) + (1 - slow) * hazard)

    q = twist.problem.hazard_of_total(state)
    while True:
        accepted = []
        for term in np.repeat(np.arange(twist.problem.n), _TRIES_PER_TERM):
            proposed = state.copy()
            proposed[term] = rng.standard_exponential(n_chains) / np.where(
                rng.random(n_chains) < 0.5, slow, 1
            )
            new_q = twist.problem.hazard_of_total(proposed)
            gain = (
                twist.multiplier * (new_q - q) + log_ratio(proposed[term]) - log_ratio(state[term])
            )
            moves = rng.standard_exponential(n_chains) > -gain
            state, q = np.where(moves, proposed, state), np.where(moves, new_q, q)
            accepted.append(moves.mean())
        yield state, float(np.mean(accepted))


SAMPLERS: dict[str, Sampler] = {"gibbs": gibbs, "metropolis": metropolis, "rejection": rejection}


def draws(
    twist: CorrelatedTwist, sampler: str, n_chains: int, rng: np.random.Generator
) -> Iterator[tuple[Array, float]]:
    """A sampler's output after its burn-in."""
    states = SAMPLERS[sampler](twist, n_chains, rng)
    for _ in range(0 if sampler == "rejection" else _BURN_IN):
        next(states)
    return states
