"""A vector of independent coordinates, as one exponential family."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cevm.arrays import Array, Counts
from cevm.errors import InputError
from cevm.families import Family
from cevm.families.from_scipy import family_for
from cevm.inputs.normal_scores import score_moments
from cevm.laws.quantile_tables import hazard_at_score


class _Group(NamedTuple):
    """Coordinates that share a family, and a row of parameter indices for each, or for all."""

    family: Family
    coordinates: list[int]
    parameters: NDArray[np.intp]

    @property
    def copies(self) -> int:
        return len(self.coordinates) // len(self.parameters)

    def rows(self, parameters: Array) -> Array:
        """This group's part of one or more vectors, as the family's methods take it."""
        return parameters[..., self.parameters].reshape(-1, self.family.width)

    def summed(self, statistics: Array) -> Array:
        if self.copies == 1:
            return statistics
        return statistics.reshape(self.copies, self.family.width, -1).sum(axis=0)


def families_of(laws: Sequence[Any]) -> list[Family]:
    if isinstance(laws, str) or not isinstance(laws, Sequence | np.ndarray) or not len(laws):
        raise InputError(
            "inputs must be a list with at least one distribution, and one for each coordinate"
        )
    distinct = {id(law): law for law in laws}
    chosen = {key: family_for(law) for key, law in distinct.items()}
    return [chosen[id(law)] for law in laws]


def _key(family: Family) -> Any:
    return family if type(family).__hash__ is not None else id(family)


class Marginals:
    """The quantile functions of some inputs. Arrays have a row for each input."""

    def __init__(self, families: Sequence[Family]) -> None:
        self.families, groups = families, dict[Any, tuple[Family, list[int]]]()
        for row, family in enumerate(families):
            groups.setdefault(_key(family), (family, []))[1].append(row)
        self._groups = list(groups.values())

    def _at(self, method: str, arguments: Array) -> Array:
        if len(self._groups) == 1:
            return getattr(self.families[0], method)(arguments)
        values = np.empty_like(arguments)
        for family, rows in self._groups:
            values[rows] = getattr(family, method)(arguments[rows])
        return values

    def at_scores(self, scores: Array) -> Array:
        return self._at("value_at_score", scores)

    def at_hazards(self, hazards: Array) -> Array:
        return self._at("value_at_hazard", hazards)

    def score_moments(self, values: Array) -> Array:
        moments = np.empty((2, *values.shape))
        for family, rows in self._groups:
            moments[:, rows] = score_moments(family, values[rows])
        return moments


class Product:
    """Independent coordinates, from families or scipy.stats laws.

    Each coordinate has its own parameters, or if `tied`, those with equal laws share theirs. A tilt
    is an array of all parameters, in the order of the coordinates. The statistic of a tied
    parameter is the sum of T over its coordinates. A subclass makes dependent inputs of the
    coordinates, in `place`.
    """

    independent = True

    def __init__(self, laws: Sequence[Any], *, tied: bool = False) -> None:
        self.families = families_of(laws)
        self.dimension = len(self.families)
        members: dict[Any, tuple[Family, list[int], list[range]]] = {}
        owners: list[int] = []
        for coordinate, family in enumerate(self.families):
            _, coordinates, rows = members.setdefault(_key(family), (family, [], []))
            coordinates.append(coordinate)
            if not (tied and rows):
                rows.append(range(len(owners), len(owners) + family.width))
                owners += [coordinate] * family.width
        self._groups = [_Group(family, at, np.array(rows)) for family, at, rows in members.values()]
        self.exchangeable = len(self._groups) == 1
        # The first coordinate that each parameter twists.
        self.owners = np.array(owners)
        self.n_parameters = len(owners)

    @property
    def latent_families(self) -> list[Family]:
        """The laws of the independent values that `place` takes."""
        return self.families

    def place(self, values: Array) -> Array:
        """Points, from a row of values for each latent family."""
        return values.T

    def score_moments(self, values: Array) -> Array:
        """From a row of values for each input, their normal scores, stacked on the squares."""
        return Marginals(self.families).score_moments(values)

    def cumulants(self, tilts: Array) -> Array:
        """K(η) along the last axis, or infinity outside the family."""
        with np.errstate(all="ignore"):
            total = sum(
                g.copies * g.family.cumulant(g.rows(tilts)).reshape(*tilts.shape[:-1], -1).sum(-1)
                for g in self._groups
            )
        return np.where(np.isfinite(total), total, np.inf)

    def cumulant(self, tilt: Array) -> float:
        return float(self.cumulants(tilt))

    def _each(self, function: Callable[[_Group, Array], Array], arguments: Array) -> Array:
        result = np.empty(arguments.shape)
        for g in self._groups:
            shape = (*arguments.shape[:-1], *g.parameters.shape)
            result[..., g.parameters] = function(g, g.rows(arguments)).reshape(shape)
        return result

    def own_cumulants(self, tilt: Array) -> Array:
        """Each coordinate's own K, where each has one parameter."""
        return self._each(lambda g, x: g.family.cumulant(x), tilt)

    def mean(self, tilt: Array, *, per_coordinate: bool = False) -> Array:
        return self._each(lambda g, x: g.family.mean(x) * (1 if per_coordinate else g.copies), tilt)

    def variance(self, tilt: Array) -> Array:
        return self._each(lambda g, x: g.copies * g.family.variance(x), tilt)

    def covariance(self, tilt: Array, chosen: Counts | None = None) -> Array:
        """K″(η). With `chosen`, only the rows and columns of those parameters."""
        chosen = np.arange(self.n_parameters) if chosen is None else chosen
        # The other parameters all land in a spare last row and column.
        places = np.full(self.n_parameters, chosen.size)
        places[chosen] = np.arange(chosen.size)
        result = np.zeros((chosen.size + 1, chosen.size + 1))
        for g in self._groups:
            block = places[g.parameters][:, :, None], places[g.parameters][:, None, :]
            result[block] = g.copies * g.family.covariance(tilt[g.parameters])
        return result[:-1, :-1]

    def tilt_for(self, mean: Array) -> Array:
        """The inverse of `mean`. It is not finite at the edge of the statistic's range."""
        with np.errstate(all="ignore"):
            return self._each(lambda g, x: g.family.tilt_for(x / g.copies), mean)

    def _assemble(self, drawn: list[Array]) -> tuple[Array, Array]:
        if len(drawn) == 1:
            (group,) = self._groups
            return group.family.values(drawn[0]), group.summed(drawn[0])
        size = drawn[0].shape[1]
        values, statistics = (
            np.empty((len(self.families), size)),
            np.empty((self.n_parameters, size)),
        )
        for group, part in zip(self._groups, drawn, strict=True):
            values[group.coordinates] = group.family.values(part)
            statistics[group.parameters.ravel()] = group.summed(part)
        return values, statistics

    def values(self, statistics: Array) -> Array:
        """A row for each coordinate, from statistics that are not tied."""
        return self._assemble([statistics[g.parameters.ravel()] for g in self._groups])[0]

    def _draw(self, tilt: Array, size: int, rng: np.random.Generator) -> tuple[Array, Array]:
        tilts = (np.repeat(tilt[g.parameters], g.copies, axis=0) for g in self._groups)
        drawn = [g.family.draw(t, size, rng) for g, t in zip(self._groups, tilts, strict=True)]
        return self._assemble([np.asarray(part, dtype=float) for part in drawn])

    def draw(self, tilt: Array, size: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Points, of shape (size, dimension), and statistics, of shape (n_parameters, size).

        The two may share memory.
        """
        values, statistics = self._draw(tilt, size, rng)
        return self.place(values), statistics

    def _at_hazards(self, hazards: Array) -> tuple[Array, Array]:
        return self._assemble([g.family.statistic_at(hazards[g.coordinates]) for g in self._groups])

    def at_hazards(self, hazards: Array) -> tuple[Array, Array]:
        """As `draw`, at the given cumulative hazards: a row for each coordinate."""
        values, statistics = self._at_hazards(hazards)
        return self.place(values), statistics

    def at_scores(self, scores: Array) -> tuple[Array, Array]:
        """As `draw`, from a row of standard normal scores for each latent family."""
        return self.at_hazards(hazard_at_score(scores))

    def log_likelihood_ratio(self, tilt: Array, statistics: Array) -> Array:
        """log of the nominal density over the twisted one."""
        return self.cumulant(tilt) - np.einsum("p,pk->k", tilt, statistics)
