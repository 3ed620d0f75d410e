"""The tail of a sum of positive terms by numerical convolution, as a check on the estimators.

Each term is rounded at random to one of its two neighbours on an even grid, in the way that keeps
its mean. The error is then of second order in the grid's step, and Richardson extrapolation removes
most of it. Only positive numbers are added, so small probabilities keep their relative accuracy.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from cevm.arrays import Array
from cevm.sums.hazard_sum import HazardSum

# The numbers of cells. The time grows with the square, and the last takes up to a second or two.
_CELLS = (512, 1024, 2048, 4096, 8192, 16384)
# The grid is refined until its error is this share of the standard error that it has to check.
_SHARE_OF_ERROR = 0.25
# While the cells are wider than a typical term, the error is of first order. It then about equals
# the change between two extrapolations, so that change is multiplied by this margin.
_MARGIN = 3
# The grid starts at the quantile with this probability, so that a narrow law gets more cells.
_NEGLIGIBLE_MASS = 1e-14
# The first cell may hold nearly the whole law, so it is integrated in this many halving pieces.
_FIRST_CELL_PIECES = 60
# Smaller numbers are set to 0, because their products would be subnormal, which is very slow.
_SMALLEST = 1e-150
# A cumulative hazard is cut off here, so that differences of its values are never NaN.
_LARGEST_HAZARD = 1e12
_NODES, _WEIGHTS = special.roots_sh_legendre(4)


class Tail(NamedTuple):
    """A log probability, and an estimate of its error, which is infinite if nothing is known."""

    log_probability: float
    error: float


class _Sum(NamedTuple):
    """P(S = j) and P(S > j) for a sum S of rounded terms, both times exp(θj − `log_scale`)."""

    masses: Array
    tails: Array
    log_scale: float

    def plus(self, other: "_Sum") -> "_Sum":
        size = self.masses.size
        masses = np.convolve(self.masses, other.masses)[:size]
        tails = np.convolve(self.masses, other.tails)[:size]
        tails += self.tails * math.exp(-other.log_scale)
        return _Sum(_flushed(masses), _flushed(tails), self.log_scale + other.log_scale)


def _flushed(values: Array) -> Array:
    return np.where(values < _SMALLEST, 0.0, values)


def _log_tails(problem: HazardSum, start: float, step: float, cells: int) -> Array:
    """log P(J > j) for the rounded term J, which is the mean of the true tail over cell j."""
    pieces = _FIRST_CELL_PIECES
    edges = np.r_[0, 0.5 ** np.arange(pieces - 1, 0, -1), np.arange(1, cells + 1)]
    widths = np.diff(edges)[:, None]
    hazards = problem.family.hazard(start + step * (edges[:-1, None] + widths * _NODES))
    terms = np.log(widths * _WEIGHTS) - np.minimum(hazards, _LARGEST_HAZARD)
    integrals = np.logaddexp.reduce(terms, axis=1)
    tails = np.r_[np.logaddexp.reduce(integrals[:pieces]), integrals[pieces:]]
    return np.minimum.accumulate(np.minimum(tails, 0))


def _on_grid(problem: HazardSum, start: float, cells: int) -> float:
    # The threshold is the middle of the last cell.
    step = (problem.threshold - problem.n * start) / (cells - 0.5)
    log_tails, index = _log_tails(problem, start, step, cells), np.arange(cells + 1)
    before = np.r_[0, log_tails]
    log_masses = before + np.log(-np.expm1(np.r_[log_tails, -np.inf] - before))

    def shortfall(tilt: float) -> float:
        return float(special.softmax(log_masses + tilt * index) @ index) - (cells - 0.5) / problem.n

    # A twist commutes with convolution. One that centres the sum on the threshold keeps the
    # numbers that matter near 1, however small the probability is.
    steepest = _LARGEST_HAZARD * cells
    tilt = optimize.brentq(shortfall, 0, steepest, maxiter=500) if shortfall(0) < 0 else 0.0
    log_scale = float(special.logsumexp(log_masses + tilt * index))
    factors = tilt * index[:-1] - log_scale
    masses, tails = (_flushed(np.exp(logs + factors)) for logs in (log_masses[:-1], log_tails))
    total = term = _Sum(masses, tails, log_scale)
    for digit in f"{problem.n:b}"[1:]:
        total = total.plus(total)
        total = total.plus(term) if digit == "1" else total
    return float(np.log(total.tails[-1]) - tilt * (cells - 1) + total.log_scale)


def convolved_tail(problem: HazardSum, standard_error: float) -> Tail:
    """Compute the log probability, accurately enough to check an estimate with this error."""
    start = float(problem.values(np.array([[_NEGLIGIBLE_MASS]]))[0, 0])
    if problem.threshold <= problem.n * start:
        return Tail(0.0, 0.0)
    values: list[float] = []
    best = Tail(math.nan, math.inf)
    with np.errstate(all="ignore"):
        for cells in _CELLS:
            values.append(_on_grid(problem, start, cells))
            if len(values) < 3:
                continue
            coarse, middle, fine = values[-3:]
            old, new = middle + (middle - coarse) / 3, fine + (fine - middle) / 3
            best = Tail(new, _MARGIN * abs(new - old)) if math.isfinite(new - old) else best
            if best.error <= _SHARE_OF_ERROR * standard_error:
                break
        # A tabulated hazard stops rising at the end of its table. If the probability is that
        # small, then the estimators and the convolution share a wrong tail.
        further = problem.family.hazard(np.array(2 * problem.threshold))
    if further <= problem.level and best.log_probability < -problem.level - math.log(
        _NEGLIGIBLE_MASS
    ):
        return Tail(math.nan, math.inf)
    return best
