"""A twist in the direction of each design point, whose size and spread are fitted to the elite.

Among many inputs that all matter, noise hides the regions from any clustering, and blurs their
means. The direction of a design point has no such noise.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from cevm.auto.member import Evidence, Member
from cevm.auto.proposals.fitted_twists import elite_means, region_weights, twist_members
from cevm.auto.proposals.slope import along
from cevm.auto.transforms import Transform

# With fewer draws than this, a fit is worse than the design point's own member.
_FEWEST_DRAWS = 10


def design_directions(evidence: Evidence, transforms: Sequence[Transform]) -> Iterator[Member]:
    elite = evidence.elite
    for transform in transforms:
        slopes, columns = evidence.slopes[transform], elite.columns[transform]
        if not len(slopes):
            continue
        nearest = (slopes @ (columns - transform.nominal[:, None])).argmax(axis=0)
        used = np.flatnonzero(np.bincount(nearest) >= _FEWEST_DRAWS)
        parts = (nearest == used[:, None]) * elite.weights
        raw = region_weights(parts, elite.weights) @ columns.T
        fitted = [along(transform, *pair) for pair in zip(slopes[used], raw, strict=True)]
        kept = [index for index, mean in enumerate(fitted) if mean is not None]
        if not kept:
            continue
        means, discrete = np.array([fitted[i] for i in kept]), slice(transform.space.n_smooth, None)
        if transform.space.discrete and not slopes[:, discrete].any():
            means[:, discrete] = elite_means(elite, transform)[discrete]
        yield from twist_members(elite, transform, means, parts[kept])
