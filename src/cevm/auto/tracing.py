"""Trace points of the event back to design points, which are the likeliest points of its regions.

Only the edge of the event and the direction of the gradient there are used, so the scale of the
score does not matter. Points are columns of normal scores, and a batch of them moves together.
The steps are those of Hasofer and Lind (1974) and Rackwitz and Fiessler (1978), with supporting
planes for corners, and with group testing (Dorfman, 1943) for the inputs that do not matter.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize

from cevm.arrays import Array, Counts, Mask
from cevm.auto.transforms import LatentSpace

# These many halvings find an edge to within 2% of a segment, and a design point's to 0.4%.
_HALVINGS, _LAST_HALVINGS = 6, 3
# Steps for a gradient, in normal scores. An input on a lattice needs one that changes its value.
_STEP, _LATTICE_STEP = 0.01, 0.5
_DISCRETE_STEPS = np.outer([1, -1], 2.0 ** np.arange(-1, 6)).ravel()
# A gradient is taken, and a proposed design point is tried, this far beyond the edge.
_INWARD, _OVERSHOOTS = 1.02, (1.03, 1.25)
# A corner of k planes takes k gradients. Tracing ends once a plane has foreseen the edge this well.
_MOST_GRADIENTS, _CONVERGED = 6, 0.05
# With more inputs than this, finding the groups that matter first can save evaluations.
_FEWEST_TO_GROUP = 16
_MOST_RESETS = 80
# The sides of a box are found one by one, each to 0.4% of its scout's score.
_MOST_SIDES, _SIDE_HALVINGS = 30, 8
# A call holds this many numbers at most, so that memory grows linearly with the number of inputs.
_NUMBERS_PER_CALL = 2**21
# A gradient in d inputs takes up to d points of d numbers each, which here is several seconds.
MOST_GRADIENT_INPUTS = 10_000


class Traced(NamedTuple):
    """A column for each design point, and the number of planes that meet there.

    `starts` are the points of the edge at which the first `gradients` were taken. `boxes`
    says which points are corners at which each input that matters has an edge of its own.
    """

    points: Array
    n_planes: Array
    starts: Array
    gradients: Array
    boxes: Any = False


def _nearest_point(normals: list[Array], offsets: list[float]) -> tuple[Array, float]:
    """The point nearest the origin with normal·x ≥ offset for each plane (Lawson and Hanson, 1974).

    Also gives the number of planes that meet there, where parallel ones count as one.
    """
    matrix = np.vstack([np.transpose(normals), offsets])
    last = np.r_[np.zeros(len(matrix) - 1), 1]
    multipliers = optimize.nnls(matrix, last)[0]
    residual = matrix @ multipliers - last
    n_planes = multipliers.sum() ** 2 / max(residual[:-1] @ residual[:-1], 1e-300)
    return -residual[:-1] / min(residual[-1], -1e-9), min(max(n_planes, 1), len(normals))


@dataclass
class Tracer:
    """`heights` scores columns, and the event is height ≥ `level`.

    `affords` says whether a further number of evaluations may be spent.
    """

    space: LatentSpace
    heights: Callable[[Array], Array]
    level: float
    affords: Callable[[float], bool]

    def _inside(self, points: Array) -> Mask:
        return self.heights(points) >= self.level

    def _edge(
        self, inside: Array, outside: Array | float = 0.0, halvings: int = _HALVINGS
    ) -> Array:
        """A point of the event near its edge, on each segment from `inside` to `outside`."""
        inside, step = inside.copy(), (outside - inside) / 2
        for _ in range(halvings if inside.size else 0):
            inside += step * self._inside(inside + step)
            step /= 2
        return inside

    def _reset(self, points: Array, movable: Mask) -> Array:
        """Put as many of the `movable` scores at 0 as the event allows, the smallest first."""
        points, n_points = points.copy(), points.shape[1]
        ranks = np.where(movable, np.abs(points), np.inf).argsort(axis=0).argsort(axis=0)
        counts, done = movable.sum(axis=0), np.zeros(n_points, int)
        sizes = np.maximum(counts // 2, 1)
        for _ in range(_MOST_RESETS):
            active = np.flatnonzero(done < counts)
            if not active.size or not self.affords(active.size):
                break
            ends = np.minimum(done + sizes, counts)[active]
            group = (ranks[:, active] >= done[active]) & (ranks[:, active] < ends)
            trial, tried = np.where(group, 0, points[:, active]), ends - done[active]
            kept = self._inside(trial)
            points[:, active[kept]] = trial[:, kept]
            done[active] = np.where(kept | (tried == 1), ends, done[active])
            sizes[active] = np.where(kept, tried + (tried == 1), np.maximum(tried // 2, 1))
        return points

    def _stepped(self, points: Array, steps: Array, moves: list[tuple[int, slice]]) -> Array:
        """The height after each move, which steps some rows of one column."""
        parts, size = [np.empty(0)], max(_NUMBERS_PER_CALL // len(points), 1)
        for start in range(0, len(moves), size):
            moved = points[:, [column for column, _ in moves[start : start + size]]]
            for index, (column, rows) in enumerate(moves[start : start + size]):
                moved[rows, index] += steps[rows, column]
            parts.append(np.clip(self.heights(moved), -1e300, 1e300))
        return np.concatenate(parts)

    def _rises(self, points: Array, steps: Array, rows: range, sure: Mask | None = None) -> Array:
        """The change in height from a step in each of the rows, scaled to a largest one of 1.

        A row is tried alone if it is `sure` to matter, or if a step of its whole group had an
        effect.
        """
        n_points, rises = points.shape[1], np.zeros(points.shape)
        width = math.isqrt(len(rows)) if len(rows) > _FEWEST_TO_GROUP else len(rows)
        groups = [rows[start : start + width] for start in range(0, len(rows), width)]
        probes = [slice(0), *(slice(g.start, g.stop) for g in groups if len(groups) > 1)]
        first = self._stepped(points, steps, [(c, p) for c in range(n_points) for p in probes])
        base, *changes = first.reshape(n_points, -1).T
        # Rounding depends on a point's place in its block, so a change must be larger than that.
        sizes = np.abs(np.array(changes) - base) if changes else np.ones((1, n_points))
        tried = np.zeros(points.shape, bool) if sure is None else sure.copy()
        tried[rows] |= np.repeat(sizes > 1e-7 * sizes.max(axis=0), list(map(len, groups)), axis=0)
        pairs = [(column, row) for column, row in np.argwhere(tried.T) if row in rows]
        if pairs and self.affords(len(pairs)):
            columns, moved = np.transpose(pairs)
            heights = self._stepped(points, steps, [(c, slice(r, r + 1)) for c, r in pairs])
            rises[moved, columns] = heights - base[columns]
        rises /= np.maximum(np.abs(rises).max(axis=0), 1e-300)
        return rises * (np.abs(rises) > 1e-6)

    def _gradients(self, points: Array) -> Array:
        """A column for each point, with the gradient's direction in the continuous inputs."""
        rows = range(self.space.n_smooth)
        # Unequal steps keep the effects of a group from cancelling.
        sizes = np.where(self.space.lattice, _LATTICE_STEP, _STEP) * (1 + np.sin(rows) / 4)
        steps = np.broadcast_to(sizes[:, None], (len(rows), points.shape[1]))
        inward = np.vstack([points[: len(rows)] * _INWARD, points[len(rows) :]])
        slopes = self._rises(inward, steps, rows)[: len(rows)] / steps
        return slopes / np.maximum(np.linalg.norm(slopes, axis=0), 1e-300)

    def _descend(self, starts: Array) -> Traced:
        """Move the continuous inputs towards design points. `n_planes` is 0 where that failed."""
        points, firsts = starts.copy(), np.zeros((self.space.n_smooth, starts.shape[1]))
        smooth, n_points = slice(self.space.n_smooth), points.shape[1]
        planes: list[tuple[list[Array], list[float]]] = [([], []) for _ in range(n_points)]
        active, n_planes, converged = (
            np.arange(n_points),
            np.zeros(n_points),
            np.zeros(n_points, bool),
        )
        for step in range(_MOST_GRADIENTS if 0 < len(firsts) <= MOST_GRADIENT_INPUTS else 0):
            if not active.size or not self.affords(active.size * 3 * _HALVINGS):
                break
            gradients = self._gradients(points[:, active])
            firsts = firsts if step else gradients
            active, gradients = active[gradients.any(axis=0)], gradients[:, gradients.any(axis=0)]
            aims = points[:, active]
            for aim, column, gradient in zip(aims.T, active, gradients.T, strict=True):
                planes[column][0].append(gradient)
                planes[column][1].append(float(gradient @ aim[smooth]))
                aim[smooth], n_planes[column] = _nearest_point(*planes[column])
            foreseen, reached = np.linalg.norm(aims[smooth], axis=0), np.zeros(active.size, bool)
            trials = aims.copy()
            for factor in _OVERSHOOTS:
                if not reached.all():
                    trials[smooth, ~reached] = aims[smooth, ~reached] * factor
                    reached[~reached] = self._inside(trials[:, ~reached])
            # From a trial in the event go towards the origin, and otherwise towards the trial.
            aims[smooth] *= np.where(reached, 0, _OVERSHOOTS[0])
            points[:, active] = self._edge(np.where(reached, trials, points[:, active]), aims)
            gaps = np.abs(np.linalg.norm(points[smooth, active], axis=0) - foreseen)
            done = reached & (gaps <= _CONVERGED * foreseen + 1e-9)
            converged[active[done]] = True
            for column in active[reached]:
                planes[column] = [], []
            # A score that follows one input at a time is quicker to trace as a box.
            active = active[~done & (reached | (np.count_nonzero(gradients, axis=0) > 1))]
        return Traced(points, n_planes * converged, starts, firsts)

    def discrete_slopes(self, points: Array) -> Array:
        """A latent column for each point, with the rise in height for a unit of each statistic."""
        space, steps, runs = self.space, np.zeros(points.shape), np.zeros(points.shape)
        here = self._values(points)
        for step in _DISCRETE_STEPS:
            change = self._values(points + step) - here
            first = (runs == 0) & (change != 0)
            steps[first], runs[first] = step, change[first]
        rises = self._rises(points, steps, range(space.n_smooth, space.n_inputs), points != 0)
        return (rises / np.where(runs, runs, 1))[space.owners] * space.units[:, None]

    def _values(self, points: Array) -> Array:
        starts = np.flatnonzero(np.diff(self.space.owners, prepend=-1))
        return np.add.reduceat(self.space.at_scores(points) * self.space.units[:, None], starts)

    def _is_compensated(self, points: Array, rows: Counts, factor: float) -> Mask:
        """Whether doubling the other scores makes up for scaling down one row of each column."""
        trials = 2 * points
        trials[rows, np.arange(rows.size)] *= factor / 2
        return self._inside(trials)

    def _tighten_boxes(self, points: Array, possible: Mask, gradients: Array) -> Mask:
        """Which of the `possible` points are in a box. Those are moved to its corner, in place."""
        counts, boxes = np.count_nonzero(points, axis=0), np.zeros_like(possible)
        ranked = np.where(points != 0, np.abs(points), np.inf).argsort(axis=0)
        tried = np.flatnonzero(possible & (counts > 1) & (counts <= _MOST_SIDES))
        if not tried.size or not self.affords(counts[tried].sum() * (_SIDE_HALVINGS + 2)):
            return boxes
        boxes[tried] = ~self._is_compensated(points[:, tried], ranked[0, tried], 0)
        # A product of inputs passes that test too. But at its edge no single input is binding.
        for column in np.flatnonzero(boxes & (np.count_nonzero(gradients, axis=0) > 1)):
            rows = ranked[: counts[column], column]
            boxes[column] = not self._is_compensated(
                points[:, [column] * rows.size], rows, 0.8
            ).all()
        for rank in range(counts[boxes].max(initial=0)):
            own = np.flatnonzero(boxes & (counts > rank))
            outside = points[:, own]
            outside[ranked[rank, own], np.arange(own.size)] = 0
            points[:, own] = self._edge(points[:, own], outside, _SIDE_HALVINGS)
        return boxes

    def design_points(self, points: Array) -> Traced:
        """From points of the event to points of its edge that are locally the likeliest."""
        space, points = self.space, self._edge(points)
        if space.discrete:
            moved = self._values(points) != self._values(np.zeros((len(points), 1)))
            points *= moved
            moved[: space.n_smooth] = False
            points = self._reset(points, moved)
        points, n_planes, starts, gradients, _ = self._descend(points)
        # A flat score or a corner can leave inputs that do not matter.
        rough = (points != 0) & (n_planes != 1)
        rough[space.n_smooth :] = False
        points = self._reset(points, rough)
        possible = (n_planes != 1) & ~points[space.n_smooth :].any(axis=0)
        boxes = self._tighten_boxes(points, possible, gradients)
        if space.n_smooth:
            nearer = np.vstack([points[: space.n_smooth] * 0.97, points[space.n_smooth :]])
            points = self._edge(points, nearer, _LAST_HALVINGS)
        # Where no planes were found, the region is taken for a box in the inputs that remain.
        sizes = np.abs(points[: space.n_smooth])
        n_sides = sizes.sum(axis=0) ** 2 / np.maximum(np.square(sizes).sum(axis=0), 1e-300)
        n_planes = np.where(n_planes, n_planes, np.maximum(n_sides, 1))
        return Traced(points, n_planes, starts, gradients, boxes)
