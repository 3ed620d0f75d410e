"""Components that twist every row of a transform, and may be sharpened along their direction."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from cevm.arrays import Array
from cevm.auto.proposals.asymmetric_laplace import AsymmetricLaplace
from cevm.auto.transforms import Transform

LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


class Sharpening(NamedTuple):
    """The position `coefficients`·x − `origin` of a draw is taken from `law`, not from the twist.

    An exponential twist spends most draws short of the event or far beyond its edge. Along normal
    rows the position is a standard score, and a draw is shifted. Along `rays`, which are rows of
    hazards, it is a gamma variable, and a draw is rescaled.
    """

    coefficients: Array
    law: AsymmetricLaplace
    origin: float = 0.0
    rays: Any = None


class Twist:
    """Independent rows with the given means. Normal rows may have other `variances` than 1."""

    cost = 1.0

    def __init__(
        self,
        transform: Transform,
        means: Array,
        variances: Array | None = None,
        sharpening: Sharpening | None = None,
    ) -> None:
        self.transform, self.means, self.sharpening = transform, means, sharpening
        self.variances = np.ones(transform.n_normal) if variances is None else variances
        self._scales = np.concatenate([np.sqrt(self.variances), means[transform.hazards]])
        self.tilt = transform.tilts(means)

    def sharpened(self, sharpening: Sharpening) -> "Twist":
        return Twist(self.transform, self.means, self.variances, sharpening)

    def broadened(self) -> "Twist":
        """Wider in every continuous row, by as much as keeps about half of the draws useful."""
        growth = 1 / math.sqrt(self.transform.space.n_smooth + 2)
        means = self.means.copy()
        means[self.transform.hazards] *= 1 + growth
        # A fit that is too narrow sees no draws to correct it, so narrow rows are widened more.
        variances = np.maximum(self.variances, self.variances**0.75)
        return Twist(self.transform, means, variances * (1 + 2 * growth))

    def shape(self, columns: Array, chances: Array, rng: np.random.Generator) -> None:
        space, n_normal = self.transform.space, self.transform.n_normal
        columns[: space.n_smooth] *= self._scales[:, None]
        columns[:n_normal] += self.means[:n_normal, None]
        self.transform.draw_discrete(columns, rng, self.tilt)
        if self.sharpening is None:
            return
        coefficients, law, origin, rays = self.sharpening
        old = np.einsum("p,pk->k", coefficients, columns) - origin
        if rays is None:
            slide = coefficients[:n_normal] * self.variances
            columns[:n_normal] += np.outer(slide, law.quantile(chances) - old)
        else:
            columns[rays] *= np.abs(law.quantile(1 - chances * (1 - law.below(0)))) / old

    @staticmethod
    def stacked(components: Sequence["Twist"]) -> Callable[[Array], Array]:
        return _Stack(components)


class LinearForms:
    """Several linear forms in the rows. Unused rows are skipped, and equal forms computed once."""

    def __init__(self, coefficients: Array) -> None:
        used = np.flatnonzero(coefficients.any(axis=0))
        n_rows = coefficients.shape[1]
        self.rows: Any = slice(n_rows) if used.size > n_rows / 3 else used
        distinct: dict[bytes, int] = {}
        self._copies = np.array(
            [distinct.setdefault(c.tobytes(), len(distinct)) for c in coefficients]
        )
        self._matrix = coefficients[np.unique(self._copies, return_index=True)[1]][:, self.rows]

    def of(self, used_rows: Array) -> Array:
        values = self._matrix @ used_rows
        return values if len(values) == self._copies.size else values[self._copies]


class _Stack:
    """The log density ratios of many twists in one transform, as three matrix products."""

    def __init__(self, twists: Sequence[Twist]) -> None:
        transform, normal = twists[0].transform, slice(twists[0].transform.n_normal)
        linear, variances = (
            np.array([t.tilt for t in twists]),
            np.array([t.variances for t in twists]),
        )
        excess = 1 / variances - 1
        spread = np.sum(np.log(variances) + excess * linear[:, normal] ** 2, axis=1) / 2
        self._constants = (transform.cumulants(linear) + spread)[:, None]
        linear[:, normal] /= variances
        self._linear = LinearForms(linear)
        self._square = LinearForms(-excess / 2) if excess.any() else None
        self._sharpened = []
        for along_rays in (False, True):
            own = {
                index: twist.sharpening
                for index, twist in enumerate(twists)
                if twist.sharpening and (twist.sharpening.rays is not None) == along_rays
            }
            if own:
                self._sharpened.append((list(own), _Sharpenings(list(own.values()))))

    def __call__(self, columns: Array) -> Array:
        ratios = self._linear.of(columns[self._linear.rows])
        ratios -= self._constants
        if self._square:
            ratios += self._square.of(np.square(columns[self._square.rows]))
        for indices, sharpenings in self._sharpened:
            ratios[indices] += sharpenings(columns)
        return ratios


class _Sharpenings:
    """The log of the new density of each position over its density under the plain twist."""

    def __init__(self, sharpenings: Sequence[Sharpening]) -> None:
        self._positions = LinearForms(np.array([s.coefficients for s in sharpenings]))
        self._origins = np.array([[s.origin] for s in sharpenings])
        self._laws = AsymmetricLaplace(*np.array([s.law for s in sharpenings]).T[:, :, None])
        self._counts = np.array([[0 if s.rays is None else s.rays.size] for s in sharpenings])
        if self._counts.any():
            log_gammas = np.vectorize(math.lgamma)(self._counts)
            self._constants = log_gammas - np.log1p(-self._laws.below(0))

    def __call__(self, columns: Array) -> Array:
        at = self._positions.of(columns[self._positions.rows]) - self._origins
        result = self._laws.log_density(at)
        if not self._counts.any():
            return result + (at * at / 2 + LOG_ROOT_TWO_PI)
        return result + at + self._constants - (self._counts - 1) * np.log(at)


def defensive(transform: Transform, surprisal: float) -> Twist:
    """A component that spreads the rows out as far as a probability of exp(−surprisal).

    It is wider than the nominal law in every direction, so it bounds the weights.
    """
    space, means = transform.space, transform.nominal.copy()
    growth = 1 + surprisal / max(space.n_smooth, 1)
    means[transform.hazards] = growth
    if space.discrete:
        # Rare outcomes are made likely enough for as many to occur as that probability allows.
        rest, count = slice(space.n_smooth, None), space.n_rows - space.n_smooth
        variances = np.minimum(transform.deviation[rest] ** 2, 0.25)
        step = np.clip(-surprisal / np.log(variances), 1, count / 3 + 1) / (count + 3)
        gap = space.discrete.mean(np.zeros(count)) - means[rest]
        means[rest] += (variances < step / 2) * np.clip(gap, -step, step)
    return Twist(transform, means, np.full(transform.n_normal, 2 * growth - 1))
