"""Convergence diagnostics for many independent chains, from running sums."""

import math
from dataclasses import dataclass

import numpy as np

from cevm.arrays import Array

# The first is the customary limit for R-hat. A normal score passes the second once in a million.
_LARGEST_R_HAT, _LARGEST_DRIFT = 1.2, 4.9


@dataclass(frozen=True)
class Convergence:
    """What the trace of Q(S) says of a sampler.

    `r_hat` is Gelman and Rubin's statistic on split chains, which tends to 1. The
    `autocorrelation_time` is the number of draws worth one independent draw. `drift` is the z-score
    of the second half's mean against the first's.
    """

    acceptance: float
    r_hat: float
    autocorrelation_time: float
    drift: float

    def doubts(self) -> list[str]:
        if self.r_hat < _LARGEST_R_HAT and abs(self.drift) < _LARGEST_DRIFT:
            return []
        return [
            f"the chains have not converged (R-hat {self.r_hat:.2f}, drift {self.drift:.1f}); "
            "draw more, or try another sampler"
        ]


def convergence(sums: Array, squares: Array, half_length: int, acceptance: float) -> Convergence:
    """`sums` and `squares` have a row for each half of the run, and a column for each chain."""
    means = sums / half_length
    within = float(np.mean(squares / half_length - means**2)) * half_length / (half_length - 1)
    variance = within * (1 - 1 / half_length) + float(means.var(ddof=1))
    change = means[1] - means[0]
    return Convergence(
        acceptance,
        math.sqrt(variance / within),
        2 * half_length * float(means.mean(axis=0).var(ddof=1)) / variance,
        float(change.mean() / change.std(ddof=1)) * math.sqrt(change.size),
    )
