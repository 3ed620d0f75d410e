"""A design point: the plane that bounds its region, a bound on its mass, and a member for it."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import special

from cevm.arrays import Array
from cevm.auto.member import Member
from cevm.auto.mixture import Component
from cevm.auto.proposals.asymmetric_laplace import AsymmetricLaplace
from cevm.auto.proposals.boxes import Box
from cevm.auto.proposals.half_spaces import HalfSpace
from cevm.auto.proposals.slope import along
from cevm.auto.proposals.twists import Sharpening, Twist
from cevm.auto.transforms import Transform

# A discrete input is twisted this share of the way, which keeps its other values possible.
_DISCRETE_REACH = 0.95
# Tracing leaves the edge uncertain by about this many standard deviations.
_EDGE_ERROR = 0.05
# The defensive component for a plane spreads as far as the nominal law does, for a curved edge.
_BROAD_SCALE = 0.7
# A close and a broad box: the scale short of each edge, and that beyond it over the nominal one.
_BOX_SCALES = ((0.02, 1.0), (0.15, 1.4))
_STEP = 1e-3


@dataclass(frozen=True, eq=False)
class DesignPoint:
    """`column` is the latent point. `start` is where its scout first met the edge of the event.
    `gradient` is the direction in which the score rises there, in the continuous rows.

    `discrete_slope` is the rise of the score along the discrete rows. `n_planes` sides of the
    region meet at the point, and `log_size` is log h there. If `is_box`, each side is the edge of
    one input.
    """

    latent: Transform
    column: Array
    start: Array
    gradient: Array
    discrete_slope: Array
    n_planes: float = 1.0
    log_size: float = 0.0
    is_box: bool = False

    @cached_property
    def shift(self) -> Array:
        return self.column[: self.latent.n_normal]

    @cached_property
    def distance(self) -> float:
        return float(np.linalg.norm(self.shift))

    @cached_property
    def twist(self) -> Twist:
        """The twist that moves the mean to the plane."""
        nominal, means = self.latent.nominal, None
        aim = nominal + _DISCRETE_REACH * (self.column - nominal)
        if self.discrete_slope.any():
            means = along(self.latent, self.discrete_slope, aim)
        if means is None or self.discrete_slope.size == self.shift.size:
            # Without a slope, only the values that are rare are made common.
            means = np.where(
                np.abs(self.column - nominal) > 2 * self.latent.deviation, aim, nominal
            )
            means = self.latent.means(self.latent.tilts(means))
        return Twist(self.latent, np.r_[self.shift, means[self.shift.size :]])

    @cached_property
    def log_ratio(self) -> float:
        """The log density ratio at the point of the twist, or of the nominal law in the box."""
        if self.is_box:
            return -float(special.log_ndtr(-np.abs(self.shift[self.shift != 0])).sum())
        return float(self.twist.tilt @ self.column - self.latent.cumulants(self.twist.tilt))

    @property
    def log_mass(self) -> float:
        """The mass beyond orthogonal planes, times Chernoff's bound for the discrete inputs."""
        if self.is_box:
            return self.log_size - self.log_ratio
        n_planes = min(self.n_planes, max(self.distance**2 / 4, 1))
        continuous = n_planes * float(special.log_ndtr(-self.distance / math.sqrt(n_planes)))
        return self.log_size + continuous - (self.log_ratio - self.distance**2 / 2)

    def _tangent(self, transform: Transform, at: Array, normal: Array) -> Array:
        """From the latent normal of a plane through a point, its unit normal in the transform."""
        if transform.side:
            runs = np.diff(transform.from_latent(np.column_stack([at, at + _STEP])))[:, 0] / _STEP
            normal = normal / np.where(np.abs(runs) > 1e-100, runs, np.inf)
        return normal / max(float(np.linalg.norm(normal * transform.deviation)), 1e-300)

    @cached_property
    def slopes(self) -> dict[Transform, Array]:
        """The normal of the edge in each transform.

        Tracing works in normal scores. If the edge is flat in another transform, it stops short of
        the design point, and the first gradient gives a better plane.
        """
        first = np.r_[self.gradient * self.distance, self.twist.tilt[self.shift.size :]]
        slopes = {}
        for transform in self.latent.space.transforms:
            options = [self._tangent(transform, self.column, self.twist.tilt)]
            if transform.side and self.gradient.any():
                options.append(self._tangent(transform, self.start, first))
            slopes[transform] = min(options, key=partial(self._misfit, transform))
        return slopes

    def _heights(self, transform: Transform, slope: Array) -> Array:
        ends = transform.from_latent(np.column_stack([self.column, self.start]))
        return slope @ (ends - transform.nominal[:, None])

    def _misfit(self, transform: Transform, slope: Array) -> float:
        """How far the two known points of the edge are from lying in one plane with this slope."""
        here, there = self._heights(transform, slope)
        return abs(there - here) / here if here > 0 else math.inf

    @cached_property
    def plane(self) -> tuple[Transform, Array]:
        """The transform in which the edge is flattest, and there a slope that is 1 on the edge."""
        transform, slope = min(self.slopes.items(), key=lambda item: self._misfit(*item))
        return transform, slope / max(self._heights(transform, slope)[0], 1e-100)

    def _box(self, inner_scale: float, outer_factor: float) -> Box:
        rows = np.flatnonzero(self.shift)
        edges = np.abs(self.shift[rows, None])
        laws = AsymmetricLaplace(
            edges, np.full_like(edges, inner_scale), outer_factor / np.hypot(edges, 1)
        )
        return Box(self.latent, rows, np.sign(self.shift[rows, None]), laws)

    def member(self, transform: Transform) -> Member:
        """In normal scores, it has a component that stays close beyond the plane."""
        twist, form = self.twist, "tangents"
        if self.is_box:
            return Member(tuple(self._box(*s) for s in _BOX_SCALES), np.ones(2), twist.means, form)
        if transform.side:
            moved = transform.from_latent(twist.means[:, None])[:, 0]
            if (means := along(transform, self.slopes[transform], moved)) is not None:
                twist = Twist(transform, means)
                return Member((twist, twist.broadened()), np.ones(2), self.twist.means, form)
        if self.distance < 1:
            return Member((twist, twist.broadened()), np.ones(2), twist.means, form)
        direction, overshoot = self.shift / self.distance, 1.2 / math.hypot(self.distance, 1)
        close = AsymmetricLaplace(self.distance, _EDGE_ERROR, overshoot)
        components: tuple[Component, Component]
        if twist.tilt[self.shift.size :].any():
            padded = np.r_[direction, np.zeros(self.column.size - self.shift.size)]
            components = (
                twist.sharpened(Sharpening(padded, close._replace(peak=0.0), self.distance)),
                twist.broadened(),
            )
        else:
            broad = AsymmetricLaplace(self.distance, _BROAD_SCALE, _BROAD_SCALE)
            components = (
                HalfSpace(self.latent, direction, close),
                HalfSpace(self.latent, direction, broad),
            )
        return Member(components, np.ones(2), twist.means, form)
