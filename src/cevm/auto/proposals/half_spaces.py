"""Components that differ from the nominal law only in the position of a draw along one direction.

A mixture of them suits a union of half-spaces (Owen, Maximov and Chertkov, 2019). The densities of
hundreds take one matrix product.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from cevm.arrays import Array
from cevm.auto.proposals.asymmetric_laplace import AsymmetricLaplace
from cevm.auto.proposals.twists import LOG_ROOT_TWO_PI, LinearForms
from cevm.auto.transforms import Transform


@dataclass(frozen=True, eq=False)
class HalfSpace:
    """The position along the unit `direction`, in normal scores, has this `law`."""

    transform: Transform
    direction: Array
    law: AsymmetricLaplace
    cost = 0.5

    def shape(self, columns: Array, chances: Array, rng: np.random.Generator) -> None:
        self.transform.draw_discrete(columns, rng)
        scores = columns[: self.direction.size]
        old = np.einsum("p,pk->k", self.direction, scores)
        scores += np.outer(self.direction, self.law.quantile(chances) - old)

    @staticmethod
    def stacked(components: Sequence["HalfSpace"]) -> Callable[[Array], Array]:
        return _Stack(components)


class _Stack:
    def __init__(self, components: Sequence[HalfSpace]) -> None:
        self._positions = LinearForms(np.array([component.direction for component in components]))
        self._peaks, left, right = np.array([component.law for component in components]).T[
            :, :, None
        ]
        self._left, self._right = 1 / left, -1 / right
        self._constants = LOG_ROOT_TWO_PI - np.log(left + right)

    def __call__(self, columns: Array) -> Array:
        # In place, since fresh arrays of this size would take half of the time.
        at = self._positions.of(columns[self._positions.rows])
        gaps = at - self._peaks
        ratios = gaps * self._left
        np.minimum(ratios, np.multiply(gaps, self._right, out=gaps), out=ratios)
        at *= at
        at *= 0.5
        ratios += at
        ratios += self._constants
        return ratios
