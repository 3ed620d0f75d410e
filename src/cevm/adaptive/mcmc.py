"""Markov kernels that keep the nominal law, given performance ≥ level, invariant.

A kernel moves many chains at once. Its state has a column for each chain.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from cevm.arrays import Array
from cevm.inputs.product import Product
from cevm.sampling.evaluator import Evaluator

_STEPS_PER_SWEEP, _REDRAWS_PER_SWEEP = 6, 3


class MarkovKernel(ABC):
    def __init__(self, evaluator: Evaluator, product: Product) -> None:
        self.evaluator, self.product = evaluator, product

    @abstractmethod
    def start(self, n_chains: int) -> Array:
        """Independent states from the nominal law."""

    @abstractmethod
    def read(self, state: Array) -> tuple[Array, Array]:
        """The points and their statistics."""

    @abstractmethod
    def sweep(self, state: Array, scores: Array, level: float) -> None:
        """Move every chain, updating `state` and `scores` in place."""


class PathGibbs(MarkovKernel):
    """KRG's Algorithm 3.2: each coordinate in turn, from its law above the least value allowed.

    A sum is a network with one path, and a Bernoulli coordinate is forced to 1 or drawn afresh. The
    state holds cumulative hazards, in which a truncated draw is a shifted exponential.
    """

    def __init__(
        self, evaluator: Evaluator, product: Product, paths: Sequence[Sequence[int]]
    ) -> None:
        super().__init__(evaluator, product)
        self._on_path = np.array([np.isin(range(product.dimension), path) for path in paths])

    def start(self, n_chains: int) -> Array:
        return self.evaluator.rng.standard_exponential((self.product.dimension, n_chains))

    def read(self, state: Array) -> tuple[Array, Array]:
        return self.product.at_hazards(state)

    def sweep(self, state: Array, scores: Array, level: float) -> None:
        rng, one_sum = self.evaluator.rng, bool(self._on_path.all())
        if one_sum and self.product.exchangeable:
            # Otherwise the one large term of a heavy-tailed sum would never change places.
            rng.permuted(state, axis=0, out=state)
        x, fresh = self.read(state)[0].T, rng.standard_exponential(state.shape)
        # What each path lacks: the level, less the terms to come and those already drawn.
        # Subtracting a huge term from the path's total instead would lose the others.
        terms = np.where(self._on_path.T[:, :, None], x[:, None, :], 0)
        to_come = np.zeros_like(terms)
        np.cumsum(terms[:0:-1], axis=0, out=to_come[-2::-1])
        lacking = np.full_like(to_come[0], level)
        for i, family in enumerate(self.product.families):
            gaps, through = lacking - to_come[i], slice(None) if one_sum else self._on_path[:, i]
            if one_sum:
                least = gaps[0]
            else:
                met = (gaps[~self._on_path[:, i]] <= 0).any(axis=0)
                least = np.where(met, -np.inf, gaps[through].min(axis=0, initial=np.inf))
            # Rounding can put the bound above the current value, which is known to be allowed.
            np.add(family.hazard(np.minimum(least, x[i])), fresh[i], out=state[i])
            lacking[through] -= family.values(family.statistic_at(state[i : i + 1]))
        scores[:] = self.evaluator.scores(self.read(state)[0])


class CrankNicolson(MarkovKernel):
    """For a black box: z → √(1 − s²)·z + s·noise in normal scores, kept if the event still holds.

    The step s is tuned, from all chains together, towards accepting a third of the moves. Small
    steps seldom change a discrete input, or pass a large value to another coordinate, so further
    moves redraw one coordinate or swap two.
    """

    step = 0.6

    def start(self, n_chains: int) -> Array:
        return self.evaluator.rng.standard_normal((len(self.product.latent_families), n_chains))

    def read(self, state: Array) -> tuple[Array, Array]:
        return self.product.at_scores(state)

    def _try(self, proposed: Array, state: Array, scores: Array, level: float) -> float:
        new_scores = self.evaluator.scores(self.read(proposed)[0])
        kept = new_scores >= level
        state[:, kept], scores[kept] = proposed[:, kept], new_scores[kept]
        return float(kept.mean())

    def sweep(self, state: Array, scores: Array, level: float) -> None:
        rng, (n_rows, n_chains) = self.evaluator.rng, state.shape
        for _ in range(_STEPS_PER_SWEEP):
            proposed = np.sqrt(1 - self.step**2) * state + self.step * rng.standard_normal(
                state.shape
            )
            accepted = self._try(proposed, state, scores, level)
            self.step = min(self.step * float(np.exp(accepted - 1 / 3)), 1.0)
        for _ in range(_REDRAWS_PER_SWEEP):
            proposed, rows = state.copy(), rng.integers(n_rows, size=n_chains)
            proposed[rows, np.arange(n_chains)] = rng.standard_normal(n_chains)
            self._try(proposed, state, scores, level)
        proposed, chains = state.copy(), np.arange(n_chains)
        first, second = rng.integers(n_rows, size=(2, n_chains))
        proposed[first, chains], proposed[second, chains] = (
            state[second, chains],
            state[first, chains],
        )
        self._try(proposed, state, scores, level)


def kernel_for(evaluator: Evaluator, product: Product) -> MarkovKernel:
    """The exact Gibbs sampler where the structure is known, and the generic kernel otherwise."""
    paths = evaluator.paths(product.dimension)
    if paths is None or not product.independent:
        return CrankNicolson(evaluator, product)
    return PathGibbs(evaluator, product, paths)
