"""Input laws and deterministic calculations that the test problems share.

Small probabilities are computed as sums of positive terms, never as one minus a number close to
one, so they keep their relative accuracy far into the tail.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import interpolate, optimize, stats

from cevm.arrays import Array
from cevm.sims.problems.listed import Problem


def problem(
    performance: Callable[[Array], Array], inputs: Any, threshold: float, truth: Callable[[], Any]
) -> Problem:
    """Build a problem from a function that returns its probability when it is called."""
    return Problem(performance, inputs, threshold, lambda: math.log(truth()))


def lognormal(mean: float, variation: float) -> Any:
    """Return the lognormal law with this mean and coefficient of variation."""
    ratio = 1 + variation**2
    return stats.lognorm(math.sqrt(math.log(ratio)), scale=mean / math.sqrt(ratio))


def gumbel(mean: float, variation: float) -> Any:
    """Return the Gumbel law of maxima with this mean and coefficient of variation."""
    scale = mean * variation * math.sqrt(6) / math.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


def one_factor(loadings: Array) -> Array:
    """Return the correlation matrix of variables with these loadings on one common factor."""
    matrix = np.outer(loadings, loadings)
    np.fill_diagonal(matrix, 1.0)
    return matrix


def markov_correlation(size: int, neighbours: float) -> Array:
    """Return the correlation matrix whose entry (i, j) is `neighbours ** abs(i - j)`."""
    index = np.arange(size)
    return np.asarray(neighbours ** np.abs(index[:, None] - index))


def grid(low: float, high: float, panels: int = 20) -> tuple[Array, Array]:
    """Return the nodes and weights of a Gauss-Legendre rule with 10 nodes in each panel."""
    nodes, weights = np.polynomial.legendre.leggauss(10)
    width = (high - low) / panels
    points = low + width * (np.arange(panels)[:, None] + (nodes + 1) / 2)
    return points.ravel(), np.tile(weights * width / 2, panels)


def normal_grid(panels: int = 20, reach: float = 11.0) -> tuple[Array, Array]:
    """Return nodes within `reach` of zero and weights for a standard normal expectation."""
    nodes, weights = grid(-reach, reach, panels)
    return nodes, weights * stats.norm.pdf(nodes)


def from_normal(law: Any, scores: Array) -> Array:
    """Return the quantiles of `law` that correspond to these standard normal scores."""
    tail = stats.norm.sf(np.abs(scores))
    return np.asarray(np.where(scores < 0, law.ppf(tail), law.isf(tail)))


def law_grid(law: Any, panels: int = 20, reach: float = 11.0) -> tuple[Array, Array]:
    """Return nodes and weights for an expectation under a continuous law."""
    scores, weights = normal_grid(panels, reach)
    return from_normal(law, scores), weights


def any_of(chances: Any, copies: int = 1) -> Array:
    """Return the probability that at least one of several independent events occurs.

    The first axis of `chances` runs over the events, and each event is repeated `copies` times.
    """
    with np.errstate(divide="ignore"):
        return np.asarray(-np.expm1(copies * np.log1p(-np.minimum(chances, 1.0)).sum(axis=0)))


def outside(low: Any, high: Any, mean: Any, deviation: Any) -> Array:
    """Return the probability that a normal variable lies outside the interval (low, high)."""
    return np.asarray(stats.norm.cdf(low, mean, deviation) + stats.norm.sf(high, mean, deviation))


def bernoulli_sum(chances: Any, sizes: Any) -> Array:
    """Return the probability mass function of a weighted sum of independent 0/1 variables.

    Term i equals the positive integer `sizes[i]` with probability `chances[i]`. Further axes of
    `chances` are separate cases. The first axis of the result runs over the sums 0, 1, 2, ...
    """
    mass = np.zeros((int(np.sum(sizes)) + 1, *np.shape(chances)[1:]))
    mass[0] = 1.0
    for chance, size in zip(chances, sizes, strict=True):
        moved = mass[:-size] * chance
        mass *= 1 - chance
        mass[size:] += moved
    return mass


def chain_exit(low: float, high: float, steps: int, slope: float, start: float) -> float:
    """Return the probability that a Gaussian chain leaves (low, high) within `steps` values.

    The first value is normal with mean zero and standard deviation `start`. Each later value is
    `slope` times the previous one plus a standard normal variable.
    """
    nodes, weights = grid(low, high, math.ceil((high - low) / 3))
    kernel = stats.norm.pdf(nodes[:, None] - slope * nodes) * weights[:, None]
    leaving = outside(low, high, slope * nodes, 1.0)
    mass = weights * stats.norm.pdf(nodes, scale=start)
    total = float(outside(low, high, 0.0, start))
    for _ in range(steps - 1):
        total += float(leaving @ mass)
        mass = kernel @ mass
    return total


def quadratic_tail(matrix: Array, linear: Array, covariance: Array, level: float) -> float:
    """Return P(X' matrix X + linear' X >= level) for a centred normal vector X.

    The moment generating function is inverted along a ray from the saddle point. The ray leans to
    the right to damp the oscillations. This is valid when `matrix` is positive definite.
    """
    root = np.linalg.cholesky(covariance)
    values, vectors = np.linalg.eigh(root.T @ matrix @ root)
    slopes = vectors.T @ root.T @ linear

    def exponent(s: Any) -> Any:
        gaps = 1 - 2 * np.multiply.outer(s, values)
        terms = np.multiply.outer(s**2, slopes**2) / gaps - np.log(gaps)
        return terms.sum(axis=-1) / 2 - s * level - np.log(s)

    pole = 0.5 / values.max()
    saddle = optimize.minimize_scalar(
        exponent, bounds=(0, pole), method="bounded", options={"xatol": 1e-6 * pole}
    ).x
    logs, weights = grid(-25.0, 8.0, 100)
    ray = pole * np.exp(logs + 1.2j)
    return float(weights @ (np.exp(exponent(saddle + ray)) * ray).imag / math.pi)


class Tabulated(NamedTuple):
    """The density and the survival function of a positive random variable."""

    pdf: Callable[[Array], Array]
    sf: Callable[[Array], Array]


def sum_law(laws: Sequence[Any], top: float) -> Any:
    """Return the law, up to `top`, of a sum of independent positive variables.

    Each law needs a bounded `pdf` and an `sf`. The two halves of the list are convolved by
    quadrature, and the result is interpolated by cubic splines on logarithmic axes.
    """
    if len(laws) == 1:
        return laws[0]
    left, right = laws[: len(laws) // 2], laws[len(laws) // 2 :]
    first = sum_law(left, top)
    second = first if left == right else sum_law(right, top)
    logs = math.log(top) - np.linspace(5.2, 0.0, 500) ** 2
    roots, weights = grid(0.0, 5.2, 24)
    totals = np.exp(logs)
    small = np.outer(totals / 2, np.exp(-(roots**2)))
    large = totals[:, None] - small
    density = np.zeros_like(totals)
    tail = first.sf(totals / 2) * second.sf(totals / 2)
    for lesser, greater in ((first, second), (second, first)):
        mass = lesser.pdf(small) * small * 2 * roots * weights
        density += (mass * greater.pdf(large)).sum(axis=1)
        tail += (mass * greater.sf(large)).sum(axis=1)

    def smooth(values: Array) -> Callable[[Array], Array]:
        spline = interpolate.CubicSpline(logs, np.log(np.maximum(values, 1e-300)))
        return lambda x: np.exp(spline(np.log(np.maximum(x, totals[0]))))

    return Tabulated(smooth(density), smooth(tail))
