"""Put a scipy.stats law on a grid, and widen and refine the grid until the solution holds."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy import special

from cevm.arrays import Array
from cevm.errors import NumericalError
from cevm.laws.density_table import Stretch
from cevm.laws.quantile_tables import atoms_of
from cevm.mce.dual import Grid
from cevm.mce.far_density import FarDensity
from cevm.mce.program import Program, check_ends, solve_finite

_NODES, _WEIGHTS = special.roots_sh_legendre(8)
# Each refinement halves the cells that are still rough, so this many isolate a discontinuity.
_MOST_REFINEMENTS = 40
# A cell is rough if halving it changes the mass or a moment by more than this share.
_TOLERANCE = 1e-10
# The grid has at most this many cells, which bounds the time spent on a noisy integrand.
_MOST_CELLS = 50_000
# In the stretched coordinate, this is about 1e-300 from a finite end of the support.
_FURTHEST = 690.0
# The largest mean change in the solution's log density that one rounding of x may cause.
_LARGEST_ROUNDING = 1e-5
# The numbers of outcomes that are added to each tail of a discrete law, until there is a solution.
_EXTRA_OUTCOMES = (2**13, 2**17)


@contextmanager
def _noting_underflow(density: FarDensity) -> Iterator[None]:
    """Do not claim that there is no solution, if it may lie where the density is unknown."""
    try:
        yield
    except NumericalError as error:
        if not density.underflows:
            raise
        raise NumericalError(
            f"either the solution lies where SciPy's density of this law underflows, or {error}"
        ) from None


def _log_heights(density: FarDensity, stretch: Stretch, y: Array) -> Array:
    """The log density of x at the stretched coordinate y.

    Near a finite end, x has too few digits to give its distance from that end. There the density
    is continued as a power of the distance, which is a straight line in y.
    """
    heights = density(stretch.to_support(np.clip(y, *stretch.trusted)))
    for side, last in zip((-1, 1), stretch.trusted, strict=True):
        beyond = side * (y - last) > 0
        if beyond.any():
            outer, inner = density(stretch.to_support(np.array([last, last - side])))
            slope = outer - inner if np.isfinite(outer - inner) else 0.0
            heights[beyond] += slope * np.abs(y[beyond] - last)
    return heights


def _check_rounding(program: Program, grid: Grid, multipliers: Array, median: float) -> None:
    """Refuse a solution that varies too much from one floating-point number to the next."""
    terms = grid.log_terms(multipliers)
    moved = program.grid(np.nextafter(grid.points, median), grid.log_masses)
    change = np.abs(multipliers @ (moved.excess - grid.excess))
    if np.nansum(special.softmax(terms) * change) > _LARGEST_ROUNDING:
        raise NumericalError(
            "the solution is too narrow for floating-point numbers to resolve; shift the law so "
            "that the solution lies near 0"
        )


def solve_continuous(program: Program, law: Any) -> tuple[Grid, Array]:
    stretch, density, support = Stretch(law), FarDensity(law), np.array(law.support(), float)
    low, high = np.where(np.isinf(support), stretch.trusted, [-_FURTHEST, _FURTHEST])
    # The cells are narrow at the median, and widen geometrically towards both tails.
    edges = stretch.centre + stretch.unit * np.sinh(np.arange(-14, 14, 0.02))
    edges = np.r_[low, edges[(low < edges) & (edges < high)], high]
    multipliers = np.zeros(len(program.functions))

    def on(cuts: Array) -> tuple[Grid, Array]:
        y = (cuts[:-1, None] + np.diff(cuts)[:, None] * _NODES).ravel()
        x = np.clip(stretch.to_support(y), *np.nextafter(support, support[::-1]))
        widths = np.outer(np.diff(cuts), _WEIGHTS).ravel()
        log_masses = _log_heights(density, stretch, y) + stretch.log_slope(y) + np.log(widths)
        return program.grid(x, log_masses), np.abs(y - stretch.centre) / min(stretch.unit, 1)

    for _ in range(_MOST_REFINEMENTS):
        halved = np.sort(np.r_[edges, (edges[1:] + edges[:-1]) / 2])
        coarse, (fine, distance) = on(edges)[0], on(halved)
        with _noting_underflow(density):
            multipliers = program.widen(fine, distance, multipliers)
        _check_rounding(program, fine, multipliers, law.median())
        total = special.logsumexp(fine.log_terms(multipliers))
        sums = []
        for grid in (coarse, fine):
            weights = np.exp(grid.log_terms(multipliers) - total)
            sums.append(
                (np.vstack([weights, grid.excess * weights]))
                .reshape(len(multipliers) + 1, edges.size - 1, -1)
                .sum(axis=2)
            )
        sizes = np.r_[1, np.abs(fine.excess) @ weights][:, None]
        rough = ~(np.abs(sums[0] - sums[1]) <= _TOLERANCE * sizes).all(axis=0)
        if not rough.any():
            with _noting_underflow(density):
                check_ends(fine, multipliers, np.isinf(support).tolist())
            return fine, multipliers
        edges = np.sort(np.r_[edges, halved[1::2][rough]])
        if edges.size > _MOST_CELLS:
            break
    raise NumericalError(
        "the quadrature did not converge; the constraints may be barely feasible, or a "
        "constraint's function may be too rough"
    )


def solve_discrete(program: Program, law: Any) -> tuple[Grid, Array]:
    """Solve on the law's likelier outcomes, and add rarer ones while the solution needs them."""
    (low, high), density = law.support(), FarDensity(law)
    points, log_masses = atoms_of(law)
    first, last = points[[0, -1]]
    extras = [] if hasattr(law.dist, "xk") else list(_EXTRA_OUTCOMES)
    while True:
        possible = points[log_masses > -np.inf]
        open_ends = [possible[0] > low, possible[-1] < high]
        if hasattr(law.dist, "xk"):
            open_ends = [False, False]
        try:
            with _noting_underflow(density):
                grid, multipliers = solve_finite(program, points, log_masses)
                check_ends(grid, multipliers, open_ends)
        except NumericalError:
            if not (extras and any(open_ends)):
                raise
            extra = extras.pop(0)
            points = np.arange(max(low, first - extra), min(high, last + extra) + 1)
            log_masses = density(points)
        else:
            return grid, multipliers
