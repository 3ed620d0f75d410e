"""Mixtures of components, sampled in strata, and the shares that give the least variance."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from cevm.arrays import Array, Counts
from cevm.auto.transforms import LatentSpace, Transform
from cevm.sampling.proposals import Draws, Proposal
from cevm.sampling.sobol import LEAST_BLOCKS, SobolNet

_SHARE_STEPS = 25
_NUMBERS_PER_BLOCK, _DRAWS_PER_STRATUM = 2**18, 20
# With more continuous rows, Sobol points would not repay their time, and serve one position alone.
_MOST_SOBOL_ROWS = 24
# Densities are computed for this many pairs of a component and a draw at once, to stay in the
# cache.
_CACHED_RATIOS = 2**16
# Converting an input between transforms takes this many times as long as drawing it.
_CONVERSION_COST = 3

Columns = dict[Transform, Array]


class Component(Protocol):
    @property
    def transform(self) -> Transform: ...

    @property
    def cost(self) -> float:
        """The time of its density, where that of drawing one input is about 1."""

    def shape(self, columns: Array, chances: Array, rng: np.random.Generator) -> None:
        """Turn the transform's noise into draws of this component, in place.

        `chances` has a uniform number for each draw, to spend on the coordinate that matters most.
        """

    @staticmethod
    def stacked(components: Sequence[Any]) -> Callable[[Array], Array]:
        """A function from columns to the log density ratios of components of this class."""


def log_mixture(shares: Array, log_ratios: Array) -> Array:
    """log Σ share·ratio, for each column."""
    used = log_ratios if shares.all() else log_ratios[shares > 0]
    top = used.max(axis=0)
    # Single precision is several times faster, and leaves a weight with six correct digits.
    terms = np.empty(used.shape, np.float32)
    with np.errstate(over="ignore"):
        np.subtract(used, top, out=terms, casting="same_kind")
    # Subnormal numbers are slow, and add nothing.
    np.exp(np.maximum(terms, -60, out=terms), out=terms)
    sums = np.einsum("c,ck->k", np.maximum(shares[shares > 0], 1e-12).astype(np.float32), terms)
    return top + np.log(sums)


def apportion(shares: Array, size: int, offset: float = 0.5) -> Counts:
    """Whole numbers in proportion to the shares, which add up to `size`.

    With a uniformly random `offset`, the mean of each number is exactly in proportion.
    """
    ends = np.cumsum(shares)
    return np.diff(np.floor(ends / ends[-1] * size + offset).astype(int), prepend=0)


@dataclass(frozen=True)
class Mixture(Proposal):
    """Components and their shares. Inputs stop where their tails are below exp(−`reach`)."""

    components: tuple[Component, ...]
    shares: Array
    reach: float = math.inf
    net: SobolNet | None = None
    bounded = True

    @property
    def space(self) -> LatentSpace:
        return self.components[0].transform.space

    @property
    def dimension(self) -> int:
        return self.space.n_rows

    @property
    def cost(self) -> float:
        """The time of a draw, where that of one input in its own transform is 1."""
        direct = self.transforms == [self.space.direct]
        conversions = 1 if direct else _CONVERSION_COST * len(self.transforms)
        return self.dimension * conversions + sum(component.cost for component in self.components)

    @cached_property
    def transforms(self) -> list[Transform]:
        return list(dict.fromkeys(component.transform for component in self.components))

    @cached_property
    def _stacks(self) -> list[tuple[Transform, list[int], Callable[[Array], Array]]]:
        groups: dict[tuple[Transform, type[Component]], list[int]] = {}
        for index, component in enumerate(self.components):
            groups.setdefault((component.transform, type(component)), []).append(index)
        return [
            (transform, indices, kind.stacked([self.components[index] for index in indices]))
            for (transform, kind), indices in groups.items()
        ]

    def _draw(self, transform: Transform, counts: Counts, rng: np.random.Generator) -> Array:
        ends = np.cumsum(counts)
        uniforms = (
            self.net.uniforms(counts, rng) if self.net else rng.uniform(1e-300, 1, (1, ends[-1]))
        )
        columns = transform.noise(uniforms[1:], rng)
        for index in np.flatnonzero(counts):
            own = slice(ends[index] - counts[index], ends[index])
            self.components[index].shape(columns[:, own], uniforms[0, own], rng)
        return columns

    def columns(
        self, counts: Counts, rng: np.random.Generator, wanted: Iterable[Transform]
    ) -> Columns:
        """Each component's number of draws, in the order of the components."""
        owners = np.array([self.transforms.index(c.transform) for c in self.components])
        drawn = [self._draw(t, counts * (owners == i), rng) for i, t in enumerate(self.transforms)]
        if len(drawn) == 1 and list(wanted) == self.transforms:
            return {self.transforms[0]: drawn[0]}
        places, latent = np.repeat(owners, counts), np.empty((self.dimension, counts.sum()))
        for index, (transform, own) in enumerate(zip(self.transforms, drawn, strict=True)):
            latent[:, places == index] = transform.to_latent(own)
        return {transform: transform.from_latent(latent) for transform in wanted}

    def points(self, columns: Columns) -> Array:
        transform = self.space.direct if self.space.direct in columns else next(iter(columns))
        return self.space.points(transform.clipped(columns[transform], self.reach), transform.side)

    def _slices(self, columns: Columns) -> Iterable[Array]:
        size = columns[self.transforms[0]].shape[1]
        step = max(_CACHED_RATIOS // self.shares.size, 128)
        for start in range(0, size, step):
            ratios = np.empty((self.shares.size, min(step, size - start)))
            for transform, indices, stack in self._stacks:
                ratios[indices] = stack(columns[transform][:, start : start + step])
            yield ratios

    def log_ratios(self, columns: Columns) -> Array:
        """A row for each component, of its log density over the nominal one."""
        return np.concatenate(list(self._slices(columns)), axis=1)

    def log_ratio(self, columns: Columns, shares: Array | None = None) -> Array:
        """The log of the mixture's density over the nominal one."""
        shares = self.shares if shares is None else shares
        return np.concatenate([log_mixture(shares, ratios) for ratios in self._slices(columns)])

    def latent_log_ratio(self, latent: Array) -> Array:
        return self.log_ratio(
            {transform: transform.from_latent(latent) for transform in self.transforms}
        )

    def block_size(self, n_samples: int) -> int:
        """Large enough for every stratum, and small enough to share a short run among workers."""
        cached = min(_NUMBERS_PER_BLOCK // self.dimension, n_samples // LEAST_BLOCKS, 2**14)
        most = max(cached, 100 + _DRAWS_PER_STRATUM * self.shares.size)
        most = min(most, self.net.digits.shape[1]) if self.net else most
        return math.ceil(n_samples / math.ceil(n_samples / most))

    def with_sobol_points(self, n_samples: int, rng: np.random.Generator) -> "Mixture":
        size, n_rows = self.block_size(n_samples), self.space.n_smooth
        if not n_rows or math.ceil(n_samples / size) < LEAST_BLOCKS:
            return self
        n_rows = 1 + n_rows * (n_rows <= _MOST_SOBOL_ROWS)
        return replace(self, net=SobolNet.scrambled(n_rows, size, rng))

    def strata(self, size: int) -> Counts | None:
        """The draws of each component in a block. Two give its variance; a tiny block has none."""
        if size < 8 * self.shares.size:
            return None
        return 2 + apportion(self.shares, size - 2 * self.shares.size)

    def sample(self, size: int, rng: np.random.Generator) -> Draws:
        strata = self.strata(size)
        shares = self.shares if strata is None else strata / size
        counts = rng.multinomial(size, shares) if strata is None else strata
        columns = self.columns(counts, rng, self.transforms)
        log_weights = -self.log_ratio(columns, shares)
        return Draws(self.points(columns), log_weights, strata=strata, scrambled=bool(self.net))


def scaled_ratios(log_ratios: Array, log_costs: Array) -> tuple[Array, Array]:
    """Ratios and costs in safe units, for sums of the form Σ cost/(shares·ratios)."""
    top = log_ratios.max(axis=0)
    costs = log_costs - top
    return np.exp(np.maximum(log_ratios - top, -200)), np.exp(costs - costs.max())


def best_shares(ratios: Array, costs: Array) -> Array:
    """Minimise the second moment Σ cost/(shares·ratios), which is convex in the shares."""
    shares = np.full(len(ratios), 1 / len(ratios))
    for _ in range(_SHARE_STEPS):
        shares *= np.sqrt(ratios @ (costs / np.square(shares @ ratios)))
        shares = np.maximum(shares / shares.sum(), 1e-30)
    return shares
