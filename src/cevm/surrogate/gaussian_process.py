"""A Gaussian process with a polynomial trend, fitted by maximum likelihood.

The formulas are those of Rasmussen and Williams (2006), chapters 2 and 5. The gradient of the
likelihood in the length scales is two matrix products. A general library builds an n × n matrix
for each, which `benchmarks/surrogate_library.py` shows to be too slow.
"""

import math

import numpy as np
from scipy import linalg, optimize

from cevm.arrays import Array
from cevm.surrogate.features import Features

# With more inputs than this, a length scale for each would fit mostly noise.
_MOST_LENGTH_SCALES = 30
# The parameters are log variances, and then log length scales in normal scores. The variances are
# those of the constant, of the four trends, of the Matérn term, and of two kinds of noise.
_FIRST_LOG_VARIANCES = np.array([0.0, -3, -3, -6, -6, -3, -10, -12])
_VARIANCE_RANGE, _LENGTH_RANGE = (-30.0, 12.0), (-1.0, 6.0)
# This share of the diagonal keeps the Cholesky factor accurate.
_JITTER = 1e-11
# A refit starts from the last parameters, and so needs fewer steps.
_FIRST_STEPS, _LATER_STEPS = 60, 25
_ROWS_PER_BLOCK = 512


def _trends(first: Features, second: Features) -> list[Array]:
    """Kernels for terms linear in the inputs and in the scores, and for two kinds of quadratic."""
    linear = first.scores @ second.scores.T
    squares = (first.scores**2 - 1) @ (second.scores**2 - 1).T
    return [first.inputs @ second.inputs.T, linear, squares, linear * linear]


def _distances(first: Array, second: Array) -> Array:
    """√5 times the distance between each pair of rows."""
    squares = first @ (-10 * second.T)
    squares += 5 * np.square(first).sum(axis=1)[:, None]
    squares += 5 * np.square(second).sum(axis=1)
    return np.sqrt(np.maximum(squares, 0, out=squares), out=squares)


def _matern(distances: Array) -> Array:
    return (1 + distances * (1 + distances / 3)) * np.exp(-distances)


class GaussianProcess:
    """Predicts `values`, which are margins in units of the nominal distance from the threshold.

    A value has noise in proportion to its size, and noise that grows steeply with the point's
    radius. So a point far from the likely part of the edge, where the model may behave quite
    differently, need not be matched closely.
    """

    form = "Gaussian process"

    def __init__(self, known: Features, values: Array, start: Array | None = None) -> None:
        self._known, self._values = known, values
        self._trends, n_scores = _trends(known, known), known.scores.shape[1]
        radii = np.square(known.scores).sum(axis=1)
        self._noises = values**2 + 1e-3, (radii / max(np.median(radii), 1)) ** 4
        n_lengths = n_scores if n_scores <= _MOST_LENGTH_SCALES else 1
        first = np.r_[_FIRST_LOG_VARIANCES, [math.log(3 * math.sqrt(n_scores))] * n_lengths]
        self.parameters = optimize.minimize(
            self._loss,
            first if start is None else start,
            jac=True,
            method="L-BFGS-B",
            bounds=[_VARIANCE_RANGE] * _FIRST_LOG_VARIANCES.size + [_LENGTH_RANGE] * n_lengths,
            options={"maxfun": _FIRST_STEPS if start is None else _LATER_STEPS, "ftol": 1e-5},
        ).x
        self._variances, self._lengths = self._split(self.parameters)
        factor = self._factor(self._terms(self.parameters)[0])
        self._whitener = linalg.lapack.dtrtri(factor, lower=True)[0]
        self._coefficients = self._whitener.T @ (self._whitener @ values)
        precisions = np.square(self._whitener).sum(axis=0)
        #: The error of each value's prediction from the other values, and its standard deviation.
        self.left_out = self._coefficients / precisions, 1 / np.sqrt(precisions)
        del self._trends

    @staticmethod
    def _split(parameters: Array) -> list[Array]:
        return np.split(np.exp(parameters), [_FIRST_LOG_VARIANCES.size])

    def _terms(self, parameters: Array) -> tuple[list[Array], Array, Array]:
        """The terms of the covariance, the scaled scores, and their distances."""
        variances, lengths = self._split(parameters)
        scaled = self._known.scores / lengths
        distances = _distances(scaled, scaled)
        kernels = [np.ones(1), *self._trends, _matern(distances), *self._noises]
        return [v * kernel for v, kernel in zip(variances, kernels, strict=True)], scaled, distances

    @staticmethod
    def _factor(terms: list[Array]) -> Array:
        covariance = sum(terms[1:-2], terms[0])
        diagonal = np.diag_indices_from(covariance)
        covariance[diagonal] += terms[-2] + terms[-1]
        for jitter in _JITTER * 100.0 ** np.arange(6):
            covariance[diagonal] *= 1 + jitter
            factor, failed = linalg.lapack.dpotrf(covariance, lower=True)
            if not failed:
                break
        return factor

    def _loss(self, parameters: Array) -> tuple[float, Array]:
        """Minus the log likelihood for each value, and its gradient."""
        terms, scaled, distances = self._terms(parameters)
        factor = self._factor(terms)
        coefficients = linalg.cho_solve((factor, True), self._values, check_finite=False)
        inverse = linalg.lapack.dpotri(factor, lower=True)[0]
        slopes = inverse + np.tril(inverse, -1).T - np.outer(coefficients, coefficients)
        by_variance = [slopes.sum() * terms[0][0], *(np.vdot(slopes, term) for term in terms[1:-2])]
        by_variance += [slopes.diagonal() @ noise for noise in terms[-2:]]
        slopes *= (1 + distances) * np.exp(-distances) * (5 / 3 * math.exp(parameters[5]))
        by_length = 2 * (slopes.sum(axis=0) @ scaled**2 - (scaled * (slopes @ scaled)).sum(axis=0))
        if parameters.size == len(by_variance) + 1:
            by_length = by_length.sum(keepdims=True)
        loss = self._values @ coefficients / 2 + np.log(factor.diagonal()).sum()
        return loss / len(factor), np.r_[by_variance, by_length] / (2 * len(factor))

    def _predict(self, at: Features) -> Array:
        constant, *of_trends, of_matern, of_noise, _ = self._variances
        distances = _distances(at.scores / self._lengths, self._known.scores / self._lengths)
        covariances = of_matern * _matern(distances) + constant
        for variance, trend in zip(of_trends, _trends(at, self._known), strict=True):
            covariances += variance * trend
        norms = [np.square(rows).sum(axis=1) for rows in (at.inputs, at.scores, at.scores**2 - 1)]
        prior = constant + of_matern + np.dot(of_trends, [*norms, norms[1] ** 2])
        whitened = linalg.blas.dtrmm(1.0, self._whitener, covariances.T, lower=True)
        left = np.maximum(prior - np.einsum("nk,nk->k", whitened, whitened), _JITTER * prior)
        return np.array([covariances @ self._coefficients, np.sqrt(left + 1e-3 * of_noise)])

    def __call__(self, at: Features) -> Array:
        """A row of means, and a row of standard deviations."""
        starts = range(0, len(at.scores), _ROWS_PER_BLOCK)
        return np.hstack([self._predict(at.take(slice(s, s + _ROWS_PER_BLOCK))) for s in starts])
