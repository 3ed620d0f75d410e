"""Fixed proposals, for the final sample."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cevm.arrays import Array, Counts
from cevm.errors import InputError
from cevm.inputs.product import Product
from cevm.laws.frozen import frozen, is_discrete, log_density
from cevm.sampling.blocks import block_size


class Draws(NamedTuple):
    """Points of shape (N, d), and their log likelihood ratios.

    A twist also gives its statistics, and a stratified block the sizes of its consecutive strata.
    A block of Sobol points is `scrambled`. Once they are evaluated, the draws have the function's
    `outputs`, and their block's stream.
    """

    points: Array
    log_weights: Array
    statistics: Array | None = None
    strata: Counts | None = None
    scrambled: bool = False
    outputs: Array | None = None
    rng: np.random.Generator | None = None


class Proposal(ABC):
    # Whether the weights are bounded by design.
    bounded = False

    @property
    @abstractmethod
    def dimension(self) -> int: ...

    @abstractmethod
    def sample(self, size: int, rng: np.random.Generator) -> Draws: ...

    def block_size(self, n_samples: int) -> int:
        return block_size(self.dimension)

    def with_sobol_points(self, n_samples: int, rng: np.random.Generator) -> "Proposal":
        """The same law, drawn from Sobol points if that pays in a sample of this size."""
        return self


@dataclass(frozen=True)
class TwistedProposal(Proposal):
    """A member of the inputs' own family."""

    product: Product
    tilt: Array

    @property
    def dimension(self) -> int:
        return self.product.dimension

    def sample(self, size: int, rng: np.random.Generator) -> Draws:
        return self._weighed(*self.product.draw(self.tilt, size, rng))

    def at_scores(self, scores: Array) -> Draws:
        """The points with these normal scores, weighted as if this proposal had drawn them."""
        return self._weighed(*self.product.at_scores(scores))

    def _weighed(self, points: Array, statistics: Array) -> Draws:
        return Draws(points, self.product.log_likelihood_ratio(self.tilt, statistics), statistics)


class GivenProposal(Proposal):
    """The user's own proposal: a scipy.stats law for each input."""

    def __init__(self, inputs: Sequence[Any], proposal: Sequence[Any]) -> None:
        lists = isinstance(inputs, Sequence) and isinstance(proposal, Sequence)
        if not lists or len(inputs) != len(proposal) or not inputs:
            raise InputError(
                "inputs and proposal must be lists of scipy.stats laws, and have the same length"
            )
        self._pairs = [(frozen(f), frozen(g)) for f, g in zip(inputs, proposal, strict=True)]
        if any(is_discrete(f) != is_discrete(g) for f, g in self._pairs):
            raise InputError("an input and its proposal must both be discrete or both continuous")

    @property
    def dimension(self) -> int:
        return len(self._pairs)

    def doubts(self, label: Callable[[int], str] = str) -> list[str]:
        return [
            f"the proposal for input {label(index)} leaves out part of its support, which biases "
            "the estimate unless the event avoids that part"
            for index, (f, g) in enumerate(self._pairs)
            if g.support()[0] > f.support()[0] or g.support()[1] < f.support()[1]
        ]

    def sample(self, size: int, rng: np.random.Generator) -> Draws:
        columns = np.array([g.rvs(size=size, random_state=rng) for _, g in self._pairs], float)
        return self._weighed(columns.T)

    @cached_property
    def product(self) -> Product:
        return Product([f for f, _ in self._pairs])

    def at_scores(self, scores: Array) -> Draws:
        """The points with these normal scores, weighted as if this proposal had drawn them."""
        return self._weighed(self.product.at_scores(scores)[0])

    def _weighed(self, points: Array) -> Draws:
        log_weights = np.zeros(len(points))
        for column, (f, g) in zip(points.T, self._pairs, strict=True):
            log_weights += log_density(f, column) - log_density(g, column)
        return Draws(points, log_weights)
