"""A twist along the slope of the performance function.

A score says far more than a hit or a miss. So where the function is nearly linear in the rows,
least squares finds the best direction from about as many draws as there are inputs.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import linalg

from cevm.arrays import Array, Counts
from cevm.auto.member import Evidence, Member
from cevm.auto.proposals.fitted_twists import region_weights, twist_members
from cevm.auto.transforms import Transform
from cevm.newton import damped_newton

_LEAST_EXPLAINED = 0.7
_NEWTON_STEPS = 30
_FRACTIONS = np.r_[0, 0.8 ** np.arange(20), 0.01 * 0.25 ** np.arange(12)]
# The normal equations cost the cube of this.
_MOST_ROWS = 2000


def fit_slope(columns: Array, scores: Array) -> Array | None:
    """The least-squares slope, unless it explains too little."""
    if scores.size < 1.1 * len(columns) + 20:
        return None
    centred, scores = columns - columns.mean(axis=1, keepdims=True), scores - scores.mean()
    scores = scores / max(np.abs(scores).max(), 1e-300)
    gram, moments = centred @ centred.T, centred @ scores
    # The indicators of a categorical input are collinear, and an input may be constant.
    gram[np.diag_indices_from(gram)] += 1e-9 * gram.diagonal() + 1e-30
    slope = linalg.cho_solve(linalg.cho_factor(gram, check_finite=False), moments)
    noise = max(scores @ scores - slope @ moments, 0) / (scores.size - slope.size)
    if not noise < (1 - _LEAST_EXPLAINED) * scores.var():
        return None
    sizes = np.abs(slope) * np.sqrt(gram.diagonal())
    return slope * (sizes > 1e-6 * sizes.max())


def along(transform: Transform, slope: Array, means: Array) -> Array | None:
    """The means of the twist along the slope that is nearest in cross-entropy to `means`."""
    slope = slope / max(float(np.linalg.norm(slope * transform.deviation)), 1e-300)
    target = slope @ means

    def newton_step(size: float) -> tuple[float, float]:
        curvature = max(float(slope**2 @ transform.variances(size * slope)), 1e-300)
        gap = float(target - slope @ transform.means(size * slope))
        return gap / curvature, gap * gap / curvature

    def best_fraction(size: float, step: float) -> float | None:
        # Towards the edge of a family Newton's step overshoots, so many fractions of it are tried.
        trials = size + step * _FRACTIONS
        best = np.argmax(trials * target - transform.cumulants(np.outer(trials, slope)))
        return trials[best] if best else None

    size, last_step, converged = damped_newton(
        newton_step, best_fraction, 0.0, tolerance=1e-3, most_steps=_NEWTON_STEPS
    )
    if converged:
        size = best_fraction(size, last_step) or size
    fitted = transform.means(size * slope)
    return fitted if size > 0 and np.isfinite(transform.tilts(fitted)).all() else None


def _fitted(evidence: Evidence, transform: Transform, draws: Counts, part: Array) -> Array | None:
    """The means along the slope of these pilot draws, for this part of the elite's weights."""
    pilot, columns = evidence.pilot, evidence.elite.columns[transform]
    draws = draws[:: max(draws.size // (int(1.25 * len(columns)) + 300), 1)]
    slope = fit_slope(pilot.columns[transform][:, draws], pilot.values[draws])
    if slope is None or not part.any():
        return None
    return along(transform, slope, columns @ region_weights(part[None], evidence.elite.weights)[0])


def least_squares(evidence: Evidence, transforms: Sequence[Transform]) -> Iterator[Member]:
    """One slope, or else one for each side of the leading region, as a two-sided event needs."""
    elite, latent = evidence.elite, evidence.elite.latent
    if not 1 < latent.space.n_rows <= _MOST_ROWS:
        return
    middle, leading = evidence.pilot.middle(), latent.offsets(evidence.centres[:, :1])[:, 0]
    near = leading @ latent.offsets(evidence.pilot.columns[latent][:, middle]) > 0
    part = elite.weights * (leading @ elite.offsets > 0)
    sides = [(middle[near], part), (middle[~near], elite.weights - part)]
    for transform in transforms:
        for splits in ([(middle, elite.weights)], sides):
            fits = [(_fitted(evidence, transform, *split), split[1]) for split in splits]
            if kept := [fit for fit in fits if fit[0] is not None]:
                yield from twist_members(elite, transform, *map(np.array, zip(*kept, strict=True)))
                break
