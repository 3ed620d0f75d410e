"""Logarithms of the incomplete gamma and beta functions, which do not underflow.

SciPy's functions are used while their values are ordinary floats. Further out, we use their
classical continued fractions, which converge quickly there.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from cevm.arrays import Array

# SciPy's intermediate results can underflow, and lose digits, well before its final result does.
_SMALLEST_TRUSTED = 1e-200
# That far out in a tail, the continued fractions reach full precision within this many terms.
_DEPTH = 40


def _log_of(direct: Array, log_far: Callable[..., Array], *arguments: Any) -> Array:
    """The log of `direct`, replaced by `log_far` of the arguments wherever it is too small."""
    far = direct < _SMALLEST_TRUSTED
    with np.errstate(divide="ignore"):
        result = np.array(np.log(direct))
        if far.any():
            result[far] = log_far(*(np.broadcast_to(each, far.shape)[far] for each in arguments))
    return result


def _far_upper_gamma(a: Array, x: Array) -> Array:
    rest = np.zeros_like(x)
    for k in range(_DEPTH, 0, -1):
        rest = k * (a - k) / (x - a + 2 * k + 1 + rest)
    return a * np.log(x) - x - special.gammaln(a) - np.log(x - a + 1 + rest)


def _far_lower_gamma(a: Array, x: Array) -> Array:
    rest = np.zeros_like(x)
    for k in range(_DEPTH, 0, -1):
        rest = -(a + k - 1) * x / (a + 2 * k - 1 + k * x / (a + 2 * k + rest))
    return a * np.log(x) - x - special.gammaln(a) - np.log(a + rest)


def log_gamma_tail(a: Any, x: Any, side: int) -> Array:
    """log P(G ≥ x) for side 1, and log P(G ≤ x) for side −1, where G is gamma with shape a."""
    x = np.maximum(x, 0.0)
    if side > 0:
        return _log_of(special.gammaincc(a, x), _far_upper_gamma, a, x)
    return _log_of(special.gammainc(a, x), _far_lower_gamma, a, x)


def _far_lower_beta(a: Array, b: Array, x: Array, complement: Array) -> Array:
    rest = np.zeros_like(x)
    for k in range(_DEPTH, -1, -1):
        even = (k + 1) * (b - k - 1) * x / ((a + 2 * k + 1) * (a + 2 * k + 2))
        odd = -(a + k) * (a + b + k) * x / ((a + 2 * k) * (a + 2 * k + 1))
        rest = odd / (1 + even / (1 + rest))
    log_x = np.where(x < 0.5, np.log(x), np.log1p(-complement))
    log_complement = np.where(x < 0.5, np.log1p(-x), np.log(complement))
    return a * log_x + b * log_complement - np.log(a) - special.betaln(a, b) - np.log1p(rest)


def log_beta_tail(a: Any, b: Any, x: float, side: int) -> Array:
    """log P(B ≥ x) for side 1, and log P(B ≤ x) for side −1, where B is beta with shapes a, b."""
    if side > 0:
        return _log_of(special.betaincc(a, b, x), _far_lower_beta, b, a, 1 - x, x)
    return _log_of(special.betainc(a, b, x), _far_lower_beta, a, b, x, 1 - x)
