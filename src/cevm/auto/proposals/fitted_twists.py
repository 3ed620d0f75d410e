"""Fit twists to the elite: the member for a region, and the form that has just one region."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from cevm.arrays import Array
from cevm.auto.member import Evidence, Member
from cevm.auto.mixture import Component
from cevm.auto.pilot import Elite
from cevm.auto.proposals.asymmetric_laplace import AsymmetricLaplace, fit_laplace
from cevm.auto.proposals.reshaped import reshape
from cevm.auto.proposals.twists import Sharpening, Twist
from cevm.auto.shrinkage import shrunk, shrunk_means
from cevm.auto.transforms import Transform
from cevm.sampling.weights import effective_size, inverse_effective_size

# Deeper in the opposite tail, cumulative hazards would overflow. Normal scores serve there.
_SMALLEST_HAZARD = 1e-140
# A region's fit rests on at least this many draws, even if that means cutting down some weights.
_LEAST_SIZE = 12
# With more regions than this, a region's further components do not repay the time of their density.
_FEW_REGIONS = 4
# A softened one repays it for longer, since it removes the largest weights.
_MOST_SOFTENED = 16


def fit_twist(transform: Transform, means: Array, columns: Array, weights: Array) -> Twist:
    """The twist with these means, and the variances of the draws across its direction.

    Along its direction the draws are squeezed against the level, and a normal law that narrow
    would give weights with no variance.
    """
    if not transform.n_normal:
        return Twist(transform, means)
    shift = means[: transform.n_normal]
    direction = shift / max(float(np.linalg.norm(shift)), 1e-300)
    across = columns[: transform.n_normal] - shift[:, None]
    across -= np.outer(direction, direction @ across)
    seen = (np.einsum("pk,pk,k->p", across, across, weights) + 0.05) / (1.05 - direction**2)
    size = np.array([effective_size(weights)])
    scores = (seen[None] - 1) / math.sqrt(2)
    excess = (
        math.sqrt(2) * shrunk(scores, np.maximum(seen, 1)[None] ** 2, size, np.array(3.0))[0][0]
    )
    variances = np.maximum(1 + excess, seen / 2)
    # Too narrow costs far more than too wide.
    widened = np.minimum(variances * (1 + 1 / math.sqrt(transform.n_normal)), 1)
    return Twist(transform, means, np.where(excess, np.maximum(variances, widened), 1))


def sharpen(twist: Twist, columns: Array, weights: Array) -> Twist | None:
    """Sharpen the normal rows or the most twisted hazards, whichever are further from nominal."""
    transform, coefficients = twist.transform, np.zeros_like(twist.means)
    shift, scales = twist.means[: transform.n_normal], twist.means[transform.hazards]
    gains, origin, rays = scales - 1 - np.log(scales), 0.0, None
    if shift @ shift / 2 > gains.sum():
        coefficients[: shift.size] = shift / math.sqrt(shift**2 @ twist.variances)
        origin = float(coefficients @ twist.means)
    elif gains.sum() > 0:
        chosen = (gains > gains.max() / 10) & ((scales > 1) == (scales[gains.argmax()] > 1))
        coefficients[transform.hazards] = chosen / scales
        rays = np.flatnonzero(coefficients)
    else:
        return None
    law = fit_laplace(coefficients @ columns - origin, weights)
    return law and twist.sharpened(Sharpening(coefficients, law, origin, rays))


def soften(twist: Twist, columns: Array, weights: Array) -> Twist | None:
    """A much broader twist that is only loosely sharpened, for an edge that curves inwards."""
    soft = sharpen(twist.broadened().broadened(), columns, weights)
    if soft is None or soft.sharpening is None:
        return None
    peak, left, right = soft.sharpening.law
    law = AsymmetricLaplace(peak, 2 * left + right, right)
    return soft.sharpened(soft.sharpening._replace(law=law))


def region_weights(parts: Array, weights: Array) -> Array:
    """Each region's weights, scaled to sum to 1. Where a few hold them all, those are cut down."""
    scaled = parts / parts.sum(axis=1, keepdims=True)
    for index in np.flatnonzero(inverse_effective_size(scaled) > 1 / _LEAST_SIZE):
        members = np.sort(scaled[index, parts[index] > weights / 2])
        if members.size > 3:
            capped = np.minimum(scaled[index], members[-min(_LEAST_SIZE, members.size // 3)])
            scaled[index] = capped / capped.sum()
    return scaled


def twist_members(
    elite: Elite, transform: Transform, means: Array, parts: Array
) -> Iterator[Member]:
    """A member for each row of `means`. `parts` has each region's part of each draw's weight."""
    if means[:, transform.hazards].min(initial=1) < _SMALLEST_HAZARD:
        return
    regions = zip(means, region_weights(parts, elite.weights), parts.sum(axis=1), strict=True)
    for mean, weights, mass in regions:
        own = np.flatnonzero(weights > 1e-4 * weights.max())
        columns, weights = elite.columns[transform].take(own, 1), weights[own] / weights[own].sum()
        twist = fit_twist(transform, mean, columns, weights)
        sharpened = sharpen(twist, columns, weights)
        narrow: list[Component | None] = [sharpened or twist]
        if len(means) <= _FEW_REGIONS:
            narrow = [sharpened, twist, reshape(twist, columns, weights)]
        if len(means) <= _MOST_SOFTENED:
            narrow.append(soften(twist, columns, weights))
        components = (*filter(None, narrow), twist.broadened())
        centre = elite.columns[elite.latent].take(own, 1) @ weights
        yield Member(components, np.full(len(components), mass / len(components)), centre)


def elite_means(elite: Elite, transform: Transform) -> Array:
    """The means that cross-entropy would choose, denoised."""
    raw = elite.columns[transform] @ elite.weights
    return shrunk_means(transform, raw[None], np.array([elite.size]))[0][0]


def one_twist(evidence: Evidence, transforms: Sequence[Transform]) -> Iterator[Member]:
    elite = evidence.elite
    for transform in transforms:
        means = elite_means(elite, transform)
        yield from twist_members(elite, transform, means[None], elite.weights[None])
