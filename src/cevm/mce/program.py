"""The constraints of an MCE program, and its solution on a given grid of points."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from cevm.arrays import Array
from cevm.errors import InputError, NumericalError
from cevm.mce.dual import Grid, solve_dual
from cevm.validation import number_between

Function = Callable[[Array], ArrayLike]
Constraint = tuple[Function, float]

# The log of a share of the mass that cannot affect eight digits of the solution: about 1e-12.
_NEGLIGIBLE = -28.0
# The Hessian squares the constraints' values, so larger ones would overflow.
_LARGEST_VALUE = 1e150
# The half widths of the windows on which the program is solved, in units of the law's spread.
_REACHES = np.r_[np.arange(2, 30.0), np.geomspace(30, 1e5, 20)]
# Terms that rise by this much in the log at the last point would go on to outweigh the rest.
_STEEP_RISE = 5
_INFEASIBLE = (
    "the constraints are infeasible: no density on the law's support meets them, or only one that "
    "is too narrow or too far out for the grid to resolve"
)
_DIVERGES = (
    "the normalising constant diverges: the constraints push mass into a tail that is too heavy "
    "for them; constrain a function that grows more slowly, such as the cumulative hazard"
)


class Program:
    def __init__(self, constraints: Sequence[Constraint], n_equalities: int) -> None:
        try:
            self.functions = [function for function, _ in constraints]
        except (TypeError, ValueError):
            raise InputError("each constraint must be a pair (function, value)") from None
        if not constraints or not all(map(callable, self.functions)):
            raise InputError("give at least one constraint, as a pair (function, value)")
        self.targets = np.array([number_between("a constraint's value", b) for _, b in constraints])
        self.signed = np.arange(len(constraints)) >= n_equalities

    def grid(self, points: Array, log_masses: Array) -> Grid:
        values = [np.asarray(function(points), float) for function in self.functions]
        if any(value.shape != log_masses.shape for value in values):
            raise InputError("a constraint's function must give one number for each point")
        excess = np.array(values) - self.targets[:, None]
        lost = np.isnan(excess).any(axis=0)
        if (log_masses[lost] > _NEGLIGIBLE).any():
            raise InputError(f"a constraint's function returned NaN at {points[lost][0]}")
        # Points at which a function overflows are left out, as if the grid ended there.
        usable = (np.abs(excess) < _LARGEST_VALUE).all(axis=0) & (log_masses > -np.inf)
        return Grid(points, np.where(usable, log_masses, -np.inf), np.where(usable, excess, 0))

    def widen(self, grid: Grid, distance: Array, start: Array) -> Array:
        """Solve on ever wider windows, until what lies outside carries no weight.

        On the whole support Newton's method can be stuck at once: for an exponential f, every
        step that raises the multiplier of x² above 0 makes K infinite.
        """
        usable, feasible = grid.log_masses > -np.inf, False
        for reach in _REACHES:
            inside = usable & (distance <= reach)
            found = solve_dual(grid.part(inside), self.signed, start) if inside.any() else None
            if found is not None:
                start, feasible = found, True
                terms = grid.log_influence(found)
                outside = special.logsumexp(np.r_[terms[usable & ~inside], -np.inf])
                if outside < special.logsumexp(terms[inside]) + _NEGLIGIBLE:
                    return found
            if inside.sum() == usable.sum() or (feasible and found is None):
                break
        raise NumericalError(_DIVERGES if feasible else _INFEASIBLE)


def check_ends(grid: Grid, multipliers: Array, unbounded: Sequence[bool]) -> None:
    """Refuse a solution with weight at an end of the grid, beyond which the support goes on."""
    terms = special.log_softmax(grid.log_influence(multipliers))[grid.log_masses > -np.inf]
    for end, is_open in zip((terms[:2], terms[:-3:-1]), unbounded, strict=True):
        if is_open and (end[0] > _NEGLIGIBLE or end[0] > end[-1] + _STEEP_RISE):
            raise NumericalError(_DIVERGES)


def solve_finite(program: Program, points: Array, log_masses: Array) -> tuple[Grid, Array]:
    grid = program.grid(points, log_masses)
    return grid, program.widen(grid, np.zeros_like(log_masses), np.zeros(len(program.functions)))
