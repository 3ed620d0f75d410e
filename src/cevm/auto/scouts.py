"""Look for the event in a way that does not depend on the levels, or on the scale of the score.

A *scout* is a nominal draw whose normal scores are all multiplied by one factor, as in the
scaled-sigma sampling of Sun, Li, Liu, Luo and Gu (2015). A plane at the distance β is then hit as
if it were at β over that factor, so every likely region is hit often. Among many inputs the weights
of the scouts are of no use. Instead, each hit that no known region explains is traced to its
region.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import special

from cevm.arrays import Array, Mask
from cevm.auto.design_point import DesignPoint
from cevm.auto.mixture import apportion
from cevm.auto.pilot import Elite, Target
from cevm.auto.tracing import Tracer
from cevm.auto.transforms import LatentSpace
from cevm.auto.tuning import TUNING
from cevm.sampling.evaluator import Evaluator

# A point belongs to a region if it has come this share of the way to its plane.
_NEAR_PLANE = 0.95
# A scout beyond a known plane is drawn back to this share of the way, so that the known regions do
# not hide the others. That takes no evaluations, and a few steps where the plane is not in scores.
_RETREAT, _MOST_RETREATS = 0.98, 12
# A corner, such as a cut of a network, is hit far less often than a plane at the same distance. So
# a round has stages, and where less than this share of a stage hits, the next has larger factors.
_STAGES, _FEWEST_HITS, _BOOST = 4, 0.04, 1.4
# Its scouts also lean to one side: up to this share of a scout's scores get a common sign.
_MOST_LEANING = 0.9
# Scouts are traced in batches, which grow for as long as they lead to different regions.
_FIRST_BATCH, _LARGEST_BATCH = 2, 64
# Tracing one scout takes about this many evaluations, besides those for its gradients.
_TRACING_COST = 30
# A design point this close to the nominal law belongs to no rare region.
_LEAST_LOG_RATIO = 0.3
# The elite is mirrored, shrunk, and both. Shrinking it by a quarter about halves its variance.
_IMAGE_FACTORS = (-1, 0.75, -0.75)
# The other images are evaluated only if one of the first is a hit. Three make a fit.
_FIRST_IMAGES, _FEWEST_IMAGES = 30, 3
# For a mean, the scouts look for values this many times the mean of |h|, and this much deeper.
_LARGE_VALUE, _MEAN_SURPRISAL = 10, 12


class Knowledge(NamedTuple):
    """What is known so far: the log mean of h, its surprisal, and the proposal.

    `log_ratio` gives the proposal's log density ratio at latent columns, and `log_moment` is its
    log E Z²/ℓ².
    """

    target: Target
    log_mean: float
    surprisal: float
    log_ratio: Callable[[Array], Array]
    log_moment: float = 0.0

    def lacks(self, points: Sequence[DesignPoint]) -> Mask:
        """Whether a draw at each point would have a weight far above the proposal's usual ones."""
        ratios = self.log_ratio(np.transpose([point.column for point in points]))
        own, sizes, masses = np.transpose([(p.log_ratio, p.log_size, p.log_mass) for p in points])
        faintness = np.maximum(math.log(TUNING.faint_mass) + self.log_mean - masses, 0)
        ideal = np.minimum(own, sizes - self.log_mean - faintness)
        return ratios + self.log_moment + math.log(TUNING.uncovered_weight) < ideal


@dataclass
class Findings:
    """The new design points, and those that are too faint alone but may be of a larger region.

    `n_left` hits that no region explains were not traced. `remainder` estimates the mass that is
    still unseen, as a multiple of the mass that this round has found.
    """

    points: list[DesignPoint] = field(default_factory=list)
    faint: list[DesignPoint] = field(default_factory=list)
    n_left: int = 0
    remainder: float = 1.0


def _reaches(points: Sequence[DesignPoint], columns: Array) -> Array:
    """A row for each point, with the share of the way to its region that each column has come."""
    reaches = np.empty((len(points), columns.shape[1]))
    for index, point in enumerate(points):
        if point.is_box:
            rows = np.flatnonzero(point.shift)
            reaches[index] = (columns[rows] / point.shift[rows, None]).min(axis=0)
    planes = {index: point.plane[0] for index, point in enumerate(points) if not point.is_box}
    for transform in set(planes.values()):
        own = [index for index in planes if planes[index] is transform]
        offsets = transform.from_latent(columns) - transform.nominal[:, None]
        reaches[own] = np.array([points[index].plane[1] for index in own]) @ offsets
    return reaches


def _explained(points: Sequence[DesignPoint], columns: Array) -> Mask:
    return _reaches(points, columns).max(axis=0, initial=0) >= _NEAR_PLANE


def _remainder(lacking: dict[DesignPoint, int], hits: Array, n_traced: int, n_left: int) -> float:
    """From the regions that the proposal lacked, each with the number of scouts traced before it.

    As in Good's (1953) estimate of unseen species, the regions that explain only one or two hits
    on their own stand for those that none hit. The hits that were not traced are taken to hold new
    mass at the rate of the later half of those that were.
    """
    if not lacking:
        return 1.0 if n_traced else math.inf
    masses = special.softmax([point.log_mass for point in lacking])
    beyond = _reaches(list(lacking), hits) >= _NEAR_PLANE
    rare = (beyond & (beyond.sum(axis=0) == 1)).sum(axis=1) <= 2
    late = np.array(list(lacking.values())) >= n_traced // 2
    return float(masses @ rare + masses @ late * n_left / (n_traced - n_traced // 2))


class Scouts:
    """Sends rounds of scouts, and keeps the design `points` that are not too faint to matter."""

    def __init__(self, evaluator: Evaluator, space: LatentSpace, rng: np.random.Generator) -> None:
        self._evaluator, self._space, self._rng = evaluator, space, rng
        self._latent = space.transforms[0]
        self.points, self._known = list[DesignPoint](), list[DesignPoint]()

    def _draw(self, size: int, surprisal: float, boost: float) -> Array:
        """Scouts outside the known regions, down to a probability of exp(−surprisal)."""
        distance = -float(special.ndtri_exp(-surprisal))
        factors = boost * distance / self._rng.uniform(*TUNING.scout_scores, size)
        scores = self._rng.standard_normal((self._space.n_inputs, size)) * factors
        if boost > 1:
            leaning = self._rng.random(scores.shape) < self._rng.uniform(0, _MOST_LEANING, size)
            scores = np.where(leaning, np.copysign(scores, self._rng.standard_normal(size)), scores)
        for box in (point for point in self._known if point.is_box):
            # One side is enough to leave a box, and the rest of the scout may then hit another.
            rows = np.flatnonzero(box.shift)
            inside = np.flatnonzero(_reaches([box], scores)[0] > _NEAR_PLANE)
            scores[self._rng.choice(rows, inside.size), inside] = 0
        inside = np.arange(size)
        for step in range(_MOST_RETREATS if self._known else 0):
            reach = _reaches(self._known, self._space.at_scores(scores[:, inside])).max(axis=0)
            inside, reach = inside[reach > _RETREAT + 1e-9], reach[reach > _RETREAT + 1e-9]
            if not inside.size:
                break
            scores[:, inside] *= np.clip(_RETREAT / reach, 0.7, 0.98 ** max(step - 2, 0))
        # No design point that matters has a larger score, and a model may fail out there.
        return np.clip(scores, -distance - 1, distance + 1, out=scores)

    def _values(self, columns: Array) -> Array:
        if not columns.size:
            return np.empty(0)
        return self._evaluator.spread_scores(self._space.points(columns, 0))

    def _trace(self, tracer: Tracer, scouts: Array, log_sizes: Array) -> list[DesignPoint]:
        ends, n_planes, starts, gradients, boxes = tracer.design_points(scouts)
        columns, starts = self._space.at_scores(ends), self._space.at_scores(starts)
        slopes = np.zeros_like(columns)
        if self._space.discrete and tracer.affords(math.isqrt(len(ends)) * 2 * ends.shape[1]):
            slopes = tracer.discrete_slopes(ends)
        own = zip(
            columns.T, starts.T, gradients.T, slopes.T, n_planes, log_sizes, boxes, strict=True
        )
        return [DesignPoint(self._latent, *entry) for entry in own]

    def look(self, known: Knowledge, size: int, tracing: float, negligible: float) -> Findings:
        """One round of `size` scouts, for regions above the share `negligible` of the mean.

        Tracing may take `tracing` evaluations.
        """
        target, level, surprisal = known.target, known.target.level, known.surprisal
        if level is None:
            level = max(_LARGE_VALUE * math.exp(known.log_mean), 1e-300)
            surprisal += _MEAN_SURPRISAL
        batches, boost = [], 1.0
        for _ in range(_STAGES):
            scouts = self._draw(size // _STAGES, surprisal - math.log(negligible), boost)
            batches.append((scouts, self._values(self._space.at_scores(scouts))))
            if (
                np.count_nonzero(target.heights(batches[-1][1]) >= level)
                < _FEWEST_HITS * size / _STAGES
            ):
                boost *= _BOOST
        scouts, values = map(np.hstack, zip(*batches, strict=True))
        hits, limit = target.heights(values) >= level, self._evaluator.n_evaluations + tracing
        if not hits.any():
            return Findings()
        tracer = Tracer(
            self._space,
            lambda scores: target.heights(self._values(self._space.at_scores(scores))),
            level,
            lambda cost: self._evaluator.n_evaluations + cost <= limit,
        )
        return self._follow(
            known, tracer, scouts[:, hits], target.log_sizes(values[hits]), negligible, size
        )

    def _follow(
        self,
        known: Knowledge,
        tracer: Tracer,
        scouts: Array,
        log_sizes: Array,
        negligible: float,
        patience: int,
    ) -> Findings:
        """Trace the hits, first those that are likely and that the proposal explains least."""
        columns, found, lacking = (
            self._space.at_scores(scouts),
            Findings(),
            dict[DesignPoint, int](),
        )
        keys = known.log_ratio(columns), np.square(self._latent.offsets(columns)).sum(axis=0)
        waiting, n_kept = np.argsort(np.argsort(np.argsort(keys)).sum(axis=0)), len(self.points)
        room = min(max(TUNING.first_design_points, n_kept), TUNING.most_design_points - n_kept)
        size, cost, n_traced, last_gain = _FIRST_BATCH, _TRACING_COST + len(scouts), 0, 0
        while n_traced - last_gain < max(TUNING.patience, patience / cost):
            # Past the round's room, go on only if the hits will soon run out.
            if len(found.points) >= room * (1 if waiting.size > 3 * n_traced else 4):
                break
            size = min(size, waiting.size)
            while size and not tracer.affords(1.5 * cost * size):
                size //= 2
            if not size:
                break
            batch, waiting, spent = waiting[:size], waiting[size:], self._evaluator.n_evaluations
            n_known, traced = (
                len(self._known),
                self._trace(tracer, scouts[:, batch], log_sizes[batch]),
            )
            for point, is_lacking in zip(traced, known.lacks(traced), strict=True):
                n_traced += 1
                if (
                    not point.log_ratio > _LEAST_LOG_RATIO
                    or _explained(self._known, point.column[:, None])[0]
                ):
                    continue
                self._known.append(point)
                largest = max(known.log_mean, *(p.log_mass for p in (point, *found.points[:1])))
                if point.log_mass < largest + math.log(negligible):
                    found.faint.append(point)
                    continue
                found.points.append(point)
                if is_lacking:
                    lacking[point] = n_traced - 1
                # The first points give exact directions, even for regions that are covered.
                if is_lacking or n_kept + len(found.points) <= _LARGEST_BATCH:
                    last_gain = n_traced
            waiting = waiting[~_explained(self._known[n_known:], columns[:, waiting])]
            cost = (self._evaluator.n_evaluations - spent) // size + 1
            size = min(2 * (len(self._known) - n_known) + 2, _LARGEST_BATCH)
        self.points += found.points
        found.n_left, found.remainder = (
            waiting.size,
            _remainder(lacking, columns, n_traced, waiting.size),
        )
        return found

    def images(self, known: Knowledge, elite: Elite, most: int) -> list[Elite]:
        """The elite's mirrored and shrunken images that are in the event, and are not covered.

        No scout hits an event that depends only on ranks or on ratios, as a test statistic often
        does. But its two sides are mirror images, and it reaches in towards the origin.
        """
        chosen = np.flatnonzero(apportion(elite.weights, most, self._rng.random()))
        columns = elite.columns[self._latent][:, self._rng.permutation(chosen)]
        one_side, found = columns[:, columns[:, 0] @ columns > 0], []
        for factor in _IMAGE_FACTORS[: 1 if known.target.level is None else None]:
            hits = self._hit_images(known, columns if factor == -1 else one_side, factor)
            if (count := hits.shape[1]) >= _FEWEST_IMAGES:
                own = {transform: transform.from_latent(hits) for transform in elite.columns}
                found.append(Elite(own, np.full(count, 1 / count), elite.surprisal))
        return found

    def _hit_images(self, known: Knowledge, columns: Array, factor: float) -> Array:
        images = columns.copy()
        images[: self._space.n_smooth] *= factor
        gaps = known.log_ratio(columns) - known.log_ratio(images) if columns.size else np.empty(0)
        images, hits = images[:, gaps > math.log(TUNING.uncovered_weight)], np.empty(0, bool)
        for part in np.split(images, [_FIRST_IMAGES], axis=1):
            if hits.any() or not hits.size:
                hits = np.r_[hits, known.target.log_sizes(self._values(part)) > -np.inf]
        return images[:, np.flatnonzero(hits)]
