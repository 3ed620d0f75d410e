"""A surrogate that is the largest, or the least, of a few linear functions of the inputs.

A sum, a longest path and a plastic collapse load have this form, and a smooth surrogate would round
off their kinks. The fit alternates between assigning the points to planes and refitting the planes,
as in Magnani and Boyd (2009).
"""

import numpy as np
from scipy import linalg

from cevm.arrays import Array, Counts
from cevm.surrogate.features import Features

_MOST_PLANES, _MOST_SWEEPS = 16, 12
# The search for a further plane is given up after this many tries that did not cut the squared
# error to this share.
_PATIENCE, _LEAST_GAIN = 5, 0.8
#: A relative error below this is rounding, or the model's own single precision.
EXACT = 1e-6
# The prior variance of a coefficient is 1, so this is the square of that error.
_RIDGE = EXACT**2


def _design(features: Features, curved: bool) -> Array:
    inputs = features.inputs
    first, second = np.triu_indices(inputs.shape[1] * curved)
    return np.column_stack([np.ones(len(inputs)), inputs, inputs[:, first] * inputs[:, second]])


def _solve(rows: Array, values: Array) -> tuple[Array, Array]:
    """Ridge coefficients, and the triangular factor of their precision."""
    width = rows.shape[1]
    stacked = np.vstack([np.column_stack([rows, values]), EXACT * np.eye(width, width + 1)])
    factor = linalg.lapack.dgeqrf(stacked)[0][:width]
    return linalg.lapack.dtrtrs(factor[:, :-1], factor[:, -1])[0], factor[:, :-1]


def _settle(rows: Array, values: Array, planes: Array) -> tuple[float, Array]:
    """The least squared error that the sweeps meet, and its planes."""
    best, owners = (np.inf, planes), np.full(len(rows), -1)
    for _ in range(_MOST_SWEEPS):
        heights = rows @ planes.T
        if (error := float(np.square(heights.max(axis=1) - values).sum())) < best[0]:
            best = error, planes
        if (owners == (owners := heights.argmax(axis=1))).all():
            break
        planes = np.array([_solve(rows[owners == k], values[owners == k])[0] for k in set(owners)])
    return best


def _grow(
    rows: Array, values: Array, planes: Array, rng: np.random.Generator
) -> tuple[float, Array]:
    """Add planes through the neighbours of points that lie above the others."""
    (error, planes), width, n_idle = _settle(rows, values, planes), rows.shape[1], 0
    directions = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    most = min(_MOST_PLANES, len(rows) // (width + 2))
    while error > _RIDGE * len(rows) and n_idle < _PATIENCE and len(planes) < most:
        excess = np.maximum(values - (rows @ planes.T).max(axis=1), 0) ** 2 + 1e-300
        seed = rng.choice(len(rows), p=excess / excess.sum())
        near = np.argsort(-directions @ directions[seed])[: rng.integers(width, 3 * width)]
        trial = _settle(rows, values, np.vstack([planes, _solve(rows[near], values[near])[0]]))
        n_idle = 0 if trial[0] < _LEAST_GAIN * error else n_idle + 1
        if trial[0] < error * (_LEAST_GAIN + 1) / 2:
            error, planes = trial
    return error, planes


def _fit(rows: Array, values: Array, start: Array | None, rng: np.random.Generator) -> Array:
    """Planes from an earlier fit can be stuck in a local optimum, so a fresh start competes."""
    fits = [] if start is None else [_grow(rows, values, start, rng)]
    if not fits or fits[0][0] > _RIDGE * len(rows):
        fits.append(_grow(rows, values, _solve(rows, values)[0][None], rng))
    return min(fits, key=lambda fit: fit[0])[1]


class Planes:
    """With the `sign` −1 it is the least of the planes. It predicts as `GaussianProcess` does.

    If it is `curved`, the products of pairs of inputs count as inputs, so the pieces are quadratic.
    """

    def __init__(
        self,
        known: Features,
        values: Array,
        sign: float,
        rng: np.random.Generator,
        curved: bool = False,
        start: Array | None = None,
    ) -> None:
        # Errors count relative to the size of a value, as in the Gaussian process.
        sizes, self._sign, self._curved = 1 + np.abs(values), sign, curved
        self.form = "quadratics" if curved else "planes"
        rows, values = _design(known, curved) / sizes[:, None], sign * values / sizes
        planes = _fit(rows, values, start, rng)
        owners: Counts = np.unique((rows @ planes.T).argmax(axis=1), return_inverse=True)[1]
        fits = [_solve(rows[owners == k], values[owners == k]) for k in range(owners.max() + 1)]
        self.parameters = np.array([coefficients for coefficients, _ in fits])
        self._whiteners = [np.triu(linalg.lapack.dtrtri(factor)[0]) for _, factor in fits]
        free = np.maximum(1 - self._leverages(rows, owners), _RIDGE)
        errors = (values - (rows @ self.parameters.T).max(axis=1)) / free
        self._noise = max(float(np.median(np.abs(errors * np.sqrt(free)))) * 1.5, EXACT)
        self.left_out = sign * sizes * errors, sizes * self._noise / np.sqrt(free)

    def _leverages(self, rows: Array, owners: Counts) -> Array:
        leverages = np.empty(len(rows))
        for index, whitener in enumerate(self._whiteners):
            leverages[owners == index] = np.square(rows[owners == index] @ whitener).sum(axis=1)
        return leverages

    def __call__(self, at: Features) -> Array:
        heights = (rows := _design(at, self._curved)) @ self.parameters.T
        deviations = self._noise * np.sqrt(1 + self._leverages(rows, heights.argmax(axis=1)))
        return np.array([self._sign * heights.max(axis=1), deviations])
