"""The MCE program for a law that is known by draws, and the sampling error of its solution."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from cevm.arrays import Array
from cevm.errors import InputError, NumericalError
from cevm.mce.dual import Grid
from cevm.mce.program import Program, solve_finite
from cevm.sampling.running_estimate import LARGEST_TAIL_INDEX, LEAST_EFFECTIVE_SIZE, RunningEstimate

# A standard error that rests on fewer effective draws than this is itself little more than noise.
_FEWEST_BEHIND_ERROR = 10
_ADVICE = (
    "give more draws, ask for moments nearer those of the draws, or give a scipy.stats law, such "
    "as that of the constrained quantity"
)


class SamplingError(NamedTuple):
    """How far a solution can be trusted. The defaults describe one that used no draws."""

    standard_errors: Array | None = None
    effective_sample_size: float | None = None
    doubts: tuple[str, ...] = ()


def solve_draws(program: Program, draws: Array) -> tuple[Grid, Array]:
    if not draws.ndim or not len(draws):
        raise InputError("the array of draws must have at least one row")
    try:
        return solve_finite(program, draws, np.full(len(draws), -np.log(len(draws))))
    except NumericalError:
        raise NumericalError(
            f"the constraints are infeasible for these draws: no weights on them meet the "
            f"constraints; {_ADVICE}"
        ) from None


def sampling_error(grid: Grid, multipliers: Array, signed: NDArray[np.bool_]) -> SamplingError:
    """The sandwich estimate of the multipliers' errors, and the reasons not to trust it."""
    log_weights = grid.log_terms(multipliers)
    running, weights = (
        RunningEstimate.of(log_weights, log_weights.size),
        special.softmax(log_weights),
    )
    binding = ~signed | (multipliers > 0)
    # Each constraint is scaled to unit variance, so that its units do not affect the inverse.
    spreads = np.sqrt(np.square(grid.excess[binding]) @ weights)[:, None] + np.finfo(float).tiny
    excess = grid.excess[binding] / spreads
    hessian = (excess * weights) @ excess.T
    # The variance that each draw (a column) adds to each scaled multiplier (a row).
    variances = np.square(np.linalg.pinv(hessian, hermitian=True) @ excess * weights)
    errors = np.zeros_like(multipliers)
    errors[binding] = np.sqrt(variances.sum(axis=1)) / spreads[:, 0]
    behind_error = np.square(variances.sum(axis=1)) / np.square(variances).sum(axis=1)

    size, cause = running.mean.effective_size, ""
    if size < LEAST_EFFECTIVE_SIZE:
        cause = f"the solution rests on {size:.1f} effective draws of {weights.size:,}"
    elif running.tail_index > LARGEST_TAIL_INDEX:
        cause = f"the weights of the draws have a heavy tail (index {running.tail_index:.2f})"
    elif (behind_error < _FEWEST_BEHIND_ERROR).any():
        cause = "a few extreme draws decide the solution"
    doubts = (f"{cause}, so the multipliers may be far from the law's own; {_ADVICE}",)
    return SamplingError(errors, size, doubts if cause else ())
