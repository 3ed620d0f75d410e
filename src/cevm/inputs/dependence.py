"""Dependent inputs, as functions of independent ones. The estimators twist the independent ones."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from cevm.arrays import Array
from cevm.errors import InputError
from cevm.families import Family, Gamma, Normal
from cevm.families.from_scipy import family_for
from cevm.inputs.normal_scores import score_moments
from cevm.inputs.product import Marginals, Product, families_of
from cevm.laws.quantile_tables import hazard_at_score

_MULTIVARIATE_NORMAL = type(stats.multivariate_normal())
_MULTIVARIATE_T = type(stats.multivariate_t())


def _root(name: str, matrix: ArrayLike, dimension: int) -> Array:
    """The symmetric root, which keeps each input closest to one independent coordinate."""
    try:
        square = np.asarray(matrix, float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a square matrix of numbers") from None
    if square.shape != (dimension,) * 2 or not dimension:
        raise InputError(f"{name} must be a square matrix with {dimension} rows")
    if not np.isfinite(square).all():
        raise InputError(f"{name} must be finite")
    # Scaling first keeps an input whose unit is tiny from drowning in the others' rounding.
    scales = np.sqrt(np.where(square.diagonal() > 0, square.diagonal(), 1))[:, None]
    square = square / scales / scales.T
    variances, axes = np.linalg.eigh(square)
    if not np.allclose(square, square.T) or variances[0] < -1e-10 * variances[-1]:
        raise InputError(f"{name} must be symmetric and positive semi-definite")
    return scales * (axes * np.sqrt(np.maximum(variances, 0)) @ axes.T)


def _standardised(offsets: Array, root: Array) -> Array:
    """Each row of `offsets`, in units of its scale in root·Z."""
    scales = np.linalg.norm(root, axis=1, keepdims=True)
    return offsets / np.where(scales > 0, scales, np.inf)


class Elliptical(Product):
    """An elliptically distributed vector of inputs, X = location + R·B·Y.

    Here Y is uniform on the unit sphere, R is an independent radius, and B·Bᵀ is the dispersion
    matrix. Pass the object as the ``inputs`` of an estimator, or as one entry of that list. When it
    is the whole of the inputs, the textbook methods twist only the radius.

    Parameters
    ----------
    location : array_like of shape (d,)
        The centre of the distribution.
    dispersion : array_like of shape (d, d)
        A symmetric, positive semi-definite matrix.
    radius : distribution or Family
        The law of R. A chi law with d degrees of freedom makes X normal, with `dispersion` as its
        covariance.

    Raises
    ------
    InputError
        If `location` is not a finite vector, or `dispersion` is not such a matrix.

    References
    ----------
    - S. Cambanis, S. Huang and G. Simons (1981). On the theory of elliptically contoured
      distributions. *Journal of Multivariate Analysis* 11, 368–385.

    Examples
    --------
    These two normal inputs have a sum with variance 3.

    >>> import cevm
    >>> from scipy import stats
    >>> inputs = cevm.Elliptical([0, 0], [[1, 0.5], [0.5, 1]], stats.chi(2))
    >>> result = cevm.estimate(cevm.total, inputs, 8, "ce", rng=1)
    >>> print(f"{result.probability:.0e}, exact {stats.norm.sf(8 / 3**0.5):.0e}")
    2e-06, exact 2e-06
    """

    independent = False

    def __init__(self, location: ArrayLike, dispersion: ArrayLike, radius: Any) -> None:
        super().__init__([radius])
        self._location = np.asarray(location, float)
        if self._location.ndim != 1 or not np.isfinite(self._location).all():
            raise InputError("location must be a vector of finite numbers")
        self.dimension = self._location.size
        self._root = _root("dispersion", dispersion, self.dimension)

    @property
    def latent_families(self) -> list[Family]:
        return [*self.families, *[Normal()] * self.dimension]

    def place(self, values: Array) -> Array:
        normals = values[1:]
        # Tracing can put every normal at 0, which is then the centre.
        directions = normals / np.sqrt(np.einsum("dk,dk->k", normals, normals) + 1e-300)
        with np.errstate(over="ignore"):
            return (self._location[:, None] + self._root @ directions * values[0]).T

    def draw(self, tilt: Array, size: int, rng: np.random.Generator) -> tuple[Array, Array]:
        radii, statistics = self._draw(tilt, size, rng)
        normals = rng.standard_normal((self.dimension, size))
        return self.place(np.vstack([radii, normals])), statistics

    def at_scores(self, scores: Array) -> tuple[Array, Array]:
        radii, statistics = self._at_hazards(hazard_at_score(scores[:1]))
        return self.place(np.vstack([radii, scores[1:]])), statistics

    def score_moments(self, values: Array) -> Array:
        """The marginal laws are not known, so the radius is moved to the quantile of a chi law."""
        offsets = values - self._location[:, None]
        radii = np.linalg.norm(np.linalg.pinv(self._root) @ offsets, axis=0)
        squares = Gamma(self.dimension / 2, 2).value_at_hazard(self.families[0].hazard(radii)[None])
        stretch = np.sqrt(squares) / np.maximum(radii, 1e-300)
        return score_moments(Normal(), _standardised(offsets, self._root) * stretch)


class GaussianCopula(Product):
    """A vector of inputs with given marginal laws, made dependent by a Gaussian copula.

    A vector Z of correlated standard normals is drawn, and input i is the quantile of its marginal
    law at the probability Φ(Zᵢ), where Φ is the normal distribution function. The estimators twist
    the independent normals from which Z is made. Pass the object as the ``inputs`` of an estimator,
    or as one entry of that list.

    Parameters
    ----------
    correlation : array_like of shape (d, d)
        The correlation matrix of Z. In general it is not that of the inputs themselves.
    marginals : sequence or dict of distributions
        A ``scipy.stats`` law or a `Family` for each of the d inputs. If the copula is the whole of
        the inputs, a dict gives them names.

    Raises
    ------
    InputError
        If `correlation` is not symmetric and positive semi-definite, with ones on its diagonal and
        a row for each marginal.

    References
    ----------
    - R. B. Nelsen (2006). *An Introduction to Copulas*, second edition. Springer.

    Examples
    --------
    The log of the product of these two lognormal inputs is normal, with variance 3.

    >>> import numpy as np
    >>> import cevm
    >>> from scipy import stats
    >>> inputs = cevm.GaussianCopula([[1, 0.5], [0.5, 1]], [stats.lognorm(1)] * 2)
    >>> result = cevm.estimate(lambda x: x.prod(axis=1), inputs, np.exp(8), "ce", rng=1)
    >>> print(f"{result.probability:.0e}, exact {stats.norm.sf(8 / 3**0.5):.0e}")
    2e-06, exact 2e-06
    """

    independent = False

    def __init__(
        self, correlation: ArrayLike, marginals: Sequence[Any] | Mapping[str, Any]
    ) -> None:
        self.names = tuple(marginals) if isinstance(marginals, Mapping) else ()
        laws = list(marginals.values()) if isinstance(marginals, Mapping) else marginals
        self._marginals = Marginals(families_of(laws))
        self._root = _root("correlation", correlation, len(marginals))
        if not np.allclose(np.asarray(correlation, float).diagonal(), 1):
            raise InputError("correlation must have ones on its diagonal")
        super().__init__([Normal()] * len(marginals))

    def place(self, values: Array) -> Array:
        return self._marginals.at_scores(self._root @ values).T

    def score_moments(self, values: Array) -> Array:
        return self._marginals.score_moments(values)


class _MultivariateNormal(Product):
    independent = False

    def __init__(self, mean: Array, covariance: Array) -> None:
        super().__init__([Normal()] * mean.size)
        self._mean, self._root = mean, _root("the covariance", covariance, mean.size)

    def place(self, values: Array) -> Array:
        return (self._mean[:, None] + self._root @ values).T

    def score_moments(self, values: Array) -> Array:
        return score_moments(Normal(), _standardised(values - self._mean[:, None], self._root))


class _MultivariateT(Product):
    """A normal vector, divided by the root of an independent gamma variable with mean 1."""

    independent = False

    def __init__(self, law: Any) -> None:
        super().__init__([Gamma(law.df / 2, 2 / law.df), *[Normal()] * law.dim])
        self.dimension, self._freedom = law.dim, law.df
        self._location, self._root = law.loc, _root("the shape matrix", law.shape, law.dim)

    def place(self, values: Array) -> Array:
        mixing = np.sqrt(np.maximum(values[0], 1e-300))
        return (self._location[:, None] + self._root @ values[1:] / mixing).T

    def score_moments(self, values: Array) -> Array:
        standard = _standardised(values - self._location[:, None], self._root)
        return score_moments(family_for(stats.t(self._freedom)), standard)


class _Joined(Product):
    """Independent vectors, side by side."""

    independent = False

    def __init__(self, parts: Sequence[Product]) -> None:
        super().__init__([family for part in parts for family in part.latent_families])
        self._parts, self.dimension = parts, sum(part.dimension for part in parts)
        self._starts = np.cumsum([len(part.latent_families) for part in parts[:-1]], dtype=int)

    def place(self, values: Array) -> Array:
        pieces = zip(self._parts, np.split(values, self._starts), strict=True)
        return np.hstack([part.place(piece) for part, piece in pieces])

    def score_moments(self, values: Array) -> Array:
        starts = np.cumsum([part.dimension for part in self._parts[:-1]], dtype=int)
        pieces = zip(self._parts, np.split(values, starts), strict=True)
        return np.concatenate([part.score_moments(piece) for part, piece in pieces], axis=1)


def is_vector(law: Any) -> bool:
    return isinstance(law, Product | _MULTIVARIATE_NORMAL | _MULTIVARIATE_T)


def as_vector(law: Any) -> Product:
    if isinstance(law, Product):
        return law
    if isinstance(law, _MULTIVARIATE_NORMAL):
        return _MultivariateNormal(law.mean, law.cov)
    return _MultivariateT(law) if law.df < np.inf else _MultivariateNormal(law.loc, law.shape)


def dependent(inputs: Any) -> Product | None:
    """The inputs as one vector, if they are one, or are a list with vectors among its entries."""
    if is_vector(inputs):
        return as_vector(inputs)
    if not isinstance(inputs, Sequence) or not any(map(is_vector, inputs)):
        return None
    parts: list[Product] = []
    for vectors, run in groupby(inputs, is_vector):
        laws = list(run)
        parts += map(as_vector, laws) if vectors else [Product(laws)]
    return _Joined(parts)
