"""Components for a box, in which each of a few inputs is beyond an edge of its own.

A cut of a network is such a box. A half-space through its corner would put only one draw in 2^k
inside a box with k sides.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from cevm.arrays import Array, Counts
from cevm.auto.proposals.asymmetric_laplace import AsymmetricLaplace
from cevm.auto.proposals.twists import LOG_ROOT_TWO_PI
from cevm.auto.transforms import Transform


@dataclass(frozen=True, eq=False)
class Box:
    """The normal scores in `rows`, times their `signs`, have `laws`, which are columns."""

    transform: Transform
    rows: Counts
    signs: Array
    laws: AsymmetricLaplace

    @property
    def cost(self) -> float:
        return self.rows.size / 2

    def shape(self, columns: Array, chances: Array, rng: np.random.Generator) -> None:
        self.transform.draw_discrete(columns, rng)
        chances = np.vstack([chances, rng.random((self.rows.size - 1, chances.size))])
        columns[self.rows] = self.signs * self.laws.quantile(chances)

    @staticmethod
    def stacked(components: Sequence["Box"]) -> Callable[[Array], Array]:
        rows, signs = [box.rows for box in components], [box.signs for box in components]
        laws = AsymmetricLaplace(*map(np.vstack, zip(*(b.laws for b in components), strict=True)))
        joined = Box(components[0].transform, np.concatenate(rows), np.vstack(signs), laws)
        return partial(_log_ratios, joined, np.cumsum([0, *map(len, rows[:-1])]))


def _log_ratios(joined: Box, starts: Counts, columns: Array) -> Array:
    at = joined.signs * columns[joined.rows]
    return np.add.reduceat(joined.laws.log_density(at) + (at * at / 2 + LOG_ROOT_TWO_PI), starts)
