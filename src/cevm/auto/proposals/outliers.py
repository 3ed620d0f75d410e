"""A component in which each input, independently, is nominal or an outlier in either tail.

With small chances this holds a region for each of thousands of inputs, as for a maximum or a
heavy-tailed sum, or for each few of them. With chances near 1 it holds a box.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cevm.arrays import Array
from cevm.auto.member import Evidence, Member
from cevm.auto.proposals.asymmetric_laplace import AsymmetricLaplace
from cevm.auto.proposals.fitted_twists import elite_means
from cevm.auto.proposals.twists import LOG_ROOT_TWO_PI, Twist
from cevm.auto.transforms import Transform
from cevm.sampling.weights import effective_size

_SIDES = (1, -1)
_EM_STEPS = 6
# Each input's outlier law leans towards the common one as if that had this many draws.
_PRIOR_DRAWS = 3
_MOST_FITTED_NUMBERS, _CACHED_NUMBERS = 300_000, 12_000


@dataclass(frozen=True)
class Outliers:
    """For each side, the chance that a normal score is an outlier, and the law of its size if so.

    Every array is a column with an entry for each continuous input. `rest` twists the others.
    """

    rest: Twist
    chances: tuple[Array, ...]
    laws: tuple[AsymmetricLaplace, ...]

    @property
    def transform(self) -> Transform:
        return self.rest.transform

    @property
    def cost(self) -> float:
        return 1 + self.transform.n_normal

    def broadened(self) -> "Outliers":
        """With longer tails, the more so the fewer inputs are outliers at once."""
        growth = 3 / max(float(np.sum(self.chances)), 1)
        laws = (
            AsymmetricLaplace(a, b * (1 + growth / 2), c * (1 + growth)) for a, b, c in self.laws
        )
        return replace(self, laws=tuple(laws))

    def shape(self, columns: Array, chances: Array, rng: np.random.Generator) -> None:
        self.rest.shape(columns, chances, rng)
        choice = rng.random((self.transform.n_normal, columns.shape[1]))
        for side, chance, law in zip(_SIDES, self.chances, self.laws, strict=True):
            rows, at = np.nonzero(choice < chance if side > 0 else choice > 1 - chance)
            chosen = AsymmetricLaplace(*(parameter[rows, 0] for parameter in law))
            columns[rows, at] = side * chosen.quantile(rng.random(rows.size))

    def _log_factors(self, scores: Array, rows: slice) -> Array:
        staying = 1 - self.chances[0][rows] - self.chances[1][rows]
        nominal_surprisal, terms = scores * scores / 2, []
        for side, chance, law in zip(_SIDES, self.chances, self.laws, strict=True):
            own = AsymmetricLaplace(*(parameter[rows] for parameter in law))
            term = own.log_density(scores if side > 0 else -scores) + nominal_surprisal
            terms.append(term + (np.log(chance[rows] / staying) + LOG_ROOT_TWO_PI))
        top = np.maximum(np.maximum(*terms), 0)
        total = sum(np.exp(np.maximum(term - top, -40)) for term in (0, *terms))
        return (np.log(total) + top).sum(axis=0) + np.log(staying).sum()

    @staticmethod
    def stacked(components: Sequence["Outliers"]) -> Callable[[Array], Array]:
        rests = Twist.stacked([component.rest for component in components])
        return partial(_log_ratios, rests, components)

    def log_outlier_ratio(self, columns: Array) -> Array:
        # A few rows at a time stay in the cache, which is several times faster.
        result, count = np.zeros(columns.shape[1]), self.transform.n_normal
        step = max(_CACHED_NUMBERS // columns.shape[1], 1)
        for start in range(0, count, step):
            rows = slice(start, min(start + step, count))
            result += self._log_factors(columns[rows], rows)
        return result


def _log_ratios(
    rests: Callable[[Array], Array], parts: Sequence[Outliers], columns: Array
) -> Array:
    return rests(columns) + np.array([part.log_outlier_ratio(columns) for part in parts])


def _law(mean: Array, variance: Array) -> AsymmetricLaplace:
    deviation = 1.1 * np.sqrt(variance)
    return AsymmetricLaplace(mean - 0.6 * deviation, 0.35 * deviation, 0.95 * deviation)


def _fit_side(sizes: Array, weights: Array) -> tuple[Array, Array, Array]:
    """EM for the chance, mean and variance of each row's outlier, from the columns' maxima."""
    ones, largest = np.ones((len(sizes), 1)), sizes.max(axis=0)
    mean = ones * (weights @ largest)
    variance = ones * (weights @ np.square(largest - mean[0]) + 1e-4)
    chance, nominal_surprisal = ones / (2 * len(sizes)), sizes * sizes / 2 + LOG_ROOT_TWO_PI
    n_draws = effective_size(weights)
    for _ in range(_EM_STEPS):
        odds = (
            _law(mean, variance).log_density(sizes)
            + nominal_surprisal
            + np.log(chance / (1 - chance))
        )
        shares = 1 / (1 + np.exp(-np.clip(odds, -60, 60)))
        gaps = sizes - mean
        chance, first, second = (
            x @ weights[:, None] for x in (shares, shares * gaps, shares * gaps**2)
        )
        noise = (np.square(shares - chance) @ np.square(weights)).mean()
        mean, variance = (
            mean + first / chance,
            np.maximum(second / chance - (first / chance) ** 2, 0),
        )

        common = np.sum(chance * mean) / chance.sum()
        scatter = np.sum(chance * (variance + (mean - common) ** 2)) / chance.sum()
        own = 1 / (1 + _PRIOR_DRAWS / (n_draws * chance))
        variance = own * variance + (1 - own) * (scatter + own * (mean - common) ** 2) + 1e-24
        mean = common + own * (mean - common)
        tied = np.clip(noise / (chance.var() + 1e-300), 0.1 / max(chance.sum(), 1) ** 2, 1)
        chance = np.clip(chance + tied * (chance.mean() - chance), 1e-9, 1 - 1e-3)
    return chance, mean, variance


def fit_outliers(rest: Twist, columns: Array, weights: Array) -> Outliers:
    count = max(_MOST_FITTED_NUMBERS // rest.transform.n_normal, 500)
    heaviest = np.argsort(-weights)[:count]
    scores, weights = columns[: rest.transform.n_normal, heaviest], weights[heaviest]
    sides = [_fit_side(side * scores, weights / weights.sum()) for side in _SIDES]
    total = sides[0][0] + sides[1][0]
    n_outliers = max(float(total.sum()), 1)
    # Some draws of every input stay nominal, which bounds the weights.
    chances = tuple(
        chance / np.maximum(total * (1 + 0.05 / n_outliers), 1) for chance, _, _ in sides
    )
    return Outliers(rest, chances, tuple(_law(*moments) for _, *moments in sides))


def outliers(evidence: Evidence, transforms: Sequence[Transform]) -> Iterator[Member]:
    elite, latent = evidence.elite, evidence.elite.latent
    if latent.n_normal and latent in transforms:
        means = elite_means(elite, latent)
        means[: latent.n_normal] = 0
        fitted = fit_outliers(Twist(latent, means), elite.columns[latent], elite.weights)
        centre = elite.columns[latent] @ elite.weights
        yield Member((fitted, fitted.broadened()), np.array([1.0, 1.5]), centre)
