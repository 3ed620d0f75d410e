"""The coordinates in which mixtures are fitted.

A point is a column. Its rows are the inputs with a normal law, the other continuous inputs, and
the statistics of the rest. In the latent space a continuous input is its normal score; a
transform may put a cumulative hazard in its place. Discrete inputs keep their own statistics, since
a score would add noise to the weights that says nothing of the value.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from cevm.arrays import Array
from cevm.errors import InputError
from cevm.families import (
    Binomial,
    Categorical,
    Exponential,
    Family,
    Gamma,
    HazardFamily,
    Normal,
    Poisson,
    Transformed,
)
from cevm.inputs.product import Marginals, Product
from cevm.laws.frozen import is_discrete
from cevm.laws.quantile_tables import hazard_at_score, score_at_hazard


def _kind(family: Family) -> int:
    if isinstance(family, Normal):
        return 0
    return 1 if isinstance(family, HazardFamily | Gamma | Transformed) else 2


def _is_lattice(family: Family) -> bool:
    return isinstance(family, Transformed) and is_discrete(family.law())


def _units(family: Family) -> Sequence[float]:
    return family.outcomes if isinstance(family, Categorical) else [1.0] * family.width


def _as_tilt(family: Family) -> tuple[Family, list[float]]:
    """The law as a twist of a common one, so that many unequal laws make one array operation."""
    if isinstance(family, Binomial):
        return Binomial(family.trials, 0.5), [special.logit(family.p)]
    if isinstance(family, Poisson):
        return Poisson(1.0), [math.log(family.rate)]
    if isinstance(family, Categorical):
        even = Categorical(family.outcomes, [1 / family.width] * family.width)
        return even, np.log(family.probabilities).tolist()
    return family, [0.0] * family.width


class LatentSpace:
    """The latent space of a vector of inputs, and its transforms."""

    def __init__(self, inputs: Product) -> None:
        self._inputs, families = inputs, inputs.latent_families
        kinds = np.array([_kind(family) for family in families])
        self._order = np.argsort(kinds, kind="stable")
        self._in_order = bool(np.all(np.diff(kinds) >= 0))
        ranked = [families[index] for index in self._order]
        self.n_normal, self.n_smooth = int(np.sum(kinds == 0)), int(np.sum(kinds < 2))
        self._normal = Marginals(ranked[: self.n_normal])
        self._other = Marginals(ranked[self.n_normal : self.n_smooth])
        twisted = [_as_tilt(family) for family in ranked[self.n_smooth :]]
        self.discrete = Product([family for family, _ in twisted]) if twisted else None
        self.base = np.array([0.0] * self.n_smooth + [x for _, tilt in twisted for x in tilt])
        self.n_rows = self.base.size
        rest = ranked[self.n_smooth :]
        self.n_inputs, self._nominal_discrete = len(families), Product(rest) if rest else None
        # The input that each row belongs to, and the input's value for one unit of the row.
        self.owners = np.repeat(
            np.arange(self.n_inputs), [1] * self.n_smooth + [f.width for f in rest]
        )
        self.units = np.array([1.0] * self.n_smooth + [x for f in rest for x in _units(f)])
        self.lattice = np.array([_is_lattice(family) for family in ranked[: self.n_smooth]], bool)
        others = self._other.families
        bounded = any(isinstance(f, Transformed) and f.support[1] < np.inf for f in others)
        self.transforms = [
            Transform(self, side) for side in (0, 1, -1)[: 1 + bool(others) + bounded]
        ]
        # The transform from which the inputs follow with the least arithmetic.
        direct = sum(isinstance(family, HazardFamily | Gamma) for family in others)
        self.direct = self.transforms[2 * direct > len(others)]

    @cached_property
    def has_quantiles(self) -> bool:
        """Whether every input has a normal score. A user's `Family` need not define its law."""
        try:
            self.at_scores(np.zeros((self.n_inputs, 1)))
        except InputError:
            return False
        return True

    def at_scores(self, scores: Array) -> Array:
        """Latent columns, from a row of normal scores for each input."""
        if self._nominal_discrete is None:
            return scores
        statistics = self._nominal_discrete.at_scores(scores[self.n_smooth :])[1]
        return np.vstack([scores[: self.n_smooth], statistics])

    def scores_at(self, columns: Array) -> Array:
        """Normal scores, in the user's order, that `at_scores` would turn into these columns."""
        scores = columns[: self.n_smooth]
        if self._nominal_discrete is not None:
            values = self._nominal_discrete.values(columns[self.n_smooth :])
            pairs = zip(self._nominal_discrete.families, values, strict=True)
            # The hazard of a value is where its share of the scores starts.
            hazards = np.array([family.hazard(row) for family, row in pairs]) * (1 + 1e-9)
            scores = np.vstack([scores, score_at_hazard(hazards)])
        return self.in_given_order(scores)

    def in_given_order(self, rows: Array) -> Array:
        """A row for each input, from the order of this space to that of the user."""
        return rows if self._in_order else rows[np.argsort(self._order)]

    def points(self, columns: Array, side: int) -> Array:
        """The inputs at columns of the transform with that side, in memory of their own."""
        normal, other, discrete = np.split(columns, [self.n_normal, self.n_smooth])
        parts = [self._normal.at_scores(normal)] if len(normal) else []
        if len(other) and side > 0:
            parts.append(self._other.at_hazards(other))
        elif len(other):
            parts.append(self._other.at_scores(-score_at_hazard(other) if side else other))
        if self.discrete:
            parts.append(self.discrete.values(discrete))
        return self._inputs.place(self.in_given_order(np.concatenate(parts)))


@dataclass(frozen=True, eq=False)
class Transform:
    """Normal scores (side 0), −log P(X > x) (side 1) or −log P(X < x) (side −1).

    The rows are one exponential family: unit normals, unit exponentials and the discrete inputs.
    Its members are given by their `means`, a row of them for each member.
    """

    space: LatentSpace
    side: int

    @property
    def n_normal(self) -> int:
        return self.space.n_normal if self.side else self.space.n_smooth

    @property
    def hazards(self) -> slice:
        return slice(self.n_normal, self.space.n_smooth)

    @cached_property
    def _family(self) -> Product:
        smooth = [Normal()] * self.n_normal + [Exponential()] * (
            self.space.n_smooth - self.n_normal
        )
        return Product([*smooth, *(self.space.discrete.families if self.space.discrete else [])])

    @cached_property
    def nominal(self) -> Array:
        return self._family.mean(self.space.base)

    @cached_property
    def deviation(self) -> Array:
        return np.sqrt(np.maximum(self._family.variance(self.space.base), np.finfo(float).tiny))

    @cached_property
    def _base_cumulant(self) -> float:
        return self._family.cumulant(self.space.base)

    def tilts(self, means: Array) -> Array:
        """Measured from the nominal law, and exactly 0 in a row that has its nominal mean."""
        return np.where(means == self.nominal, 0, self._family.tilt_for(means) - self.space.base)

    def cumulants(self, tilts: Array) -> Array:
        return self._family.cumulants(tilts + self.space.base) - self._base_cumulant

    def means(self, tilts: Array) -> Array:
        return np.where(tilts == 0, self.nominal, self._family.mean(tilts + self.space.base))

    def variances(self, tilts: Array) -> Array:
        return self._family.variance(tilts + self.space.base)

    def noise(self, uniforms: Array, rng: np.random.Generator) -> Array:
        """Nominal draws of the continuous rows, from `uniforms` unless that has no rows.

        A component fills in the discrete rows.
        """
        columns = np.empty((self.space.n_rows, uniforms.shape[1]))
        normal, hazards = columns[: self.n_normal], columns[self.hazards]
        if len(uniforms):
            special.ndtri(uniforms[: self.n_normal], out=normal)
            np.negative(np.log(uniforms[self.hazards], out=hazards), out=hazards)
        else:
            rng.standard_normal(out=normal)
            rng.standard_exponential(out=hazards)
        return columns

    def draw_discrete(self, columns: Array, rng: np.random.Generator, tilt: Any = 0.0) -> None:
        """Fill in the discrete rows, in place, under this tilt of all rows."""
        space = self.space
        if space.discrete:
            own = (space.base + tilt)[space.n_smooth :]
            columns[space.n_smooth :] = space.discrete.draw(own, columns.shape[1], rng)[1]

    def offsets(self, columns: Array) -> Array:
        """The columns as shifts from the nominal mean, on a common scale."""
        return (columns - self.nominal[:, None]) / np.maximum(self.deviation, 0.25)[:, None]

    def clipped(self, columns: Array, reach: float) -> Array:
        """The columns, with each continuous input cut off where its tail is below exp(−reach)."""
        normal, hazards, score = (
            columns[: self.n_normal],
            columns[self.hazards],
            math.sqrt(2 * reach),
        )
        if max(normal.max(initial=0), -normal.min(initial=0)) < score and (
            hazards.max(initial=0) < reach
        ):
            return columns
        rest = columns[self.space.n_smooth :]
        return np.vstack([np.clip(normal, -score, score), np.minimum(hazards, reach), rest])

    def from_latent(self, latent: Array) -> Array:
        if not self.side:
            return latent
        columns = latent.copy()
        columns[self.hazards] = hazard_at_score(self.side * latent[self.hazards])
        return columns

    def to_latent(self, columns: Array) -> Array:
        if not self.side:
            return columns
        latent = columns.copy()
        latent[self.hazards] = self.side * score_at_hazard(columns[self.hazards])
        return latent
