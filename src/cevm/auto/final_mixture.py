"""The final mixture: the part of the pool that has the least variance for its time."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from cevm.auto.design_point import DesignPoint
from cevm.auto.forms import leading_form
from cevm.auto.mixture import Mixture
from cevm.auto.pilot import Pilot
from cevm.auto.pool import Pool, with_totals
from cevm.auto.scouts import Knowledge
from cevm.auto.tuning import TUNING
from cevm.sampling.weights import LogMean


class FinalMixture(NamedTuple):
    """A final mixture, the form that leads it, and log E Z²/ℓ² on the pilot."""

    mixture: Mixture
    form: str
    log_moment: float

    def is_steady(self, past: "FinalMixture | None") -> bool:
        """Whether another fit is unlikely to repay its pilot."""
        if past is None:
            return False
        return (
            self.log_moment < TUNING.good_moment
            or abs(self.log_moment - past.log_moment) < TUNING.steady_change
        )


def _price(final: FinalMixture) -> float:
    """The variance, with a mild charge for time, since the user's function takes time as well."""
    variance = max(math.expm1(min(final.log_moment, 100)), TUNING.final_floor)
    return variance * math.sqrt(TUNING.fixed_cost + final.mixture.cost)


def choose_final_mixture(
    drawn: Pool,
    best: Pool,
    pilot: Pilot,
    points: Sequence[DesignPoint],
    known: Knowledge,
    *,
    counts_time: bool,
) -> FinalMixture:
    """The `best` pool for a pilot that was `drawn`, or a quicker one in a single transform.

    A fit may cover a design point but not the rest of its region, and a small pilot may not show
    that. So if `counts_time` is false, the quicker pools are not tried, and each of a few design
    points keeps a member of its own.
    """
    target, surprisal, finals = known.target, known.surprisal, []
    log_costs = pilot.log_terms(target) + target.log_sizes(pilot.values)
    hits = log_costs > -np.inf
    columns = {transform: own.compress(hits, axis=1) for transform, own in pilot.columns.items()}
    singles = drawn.transforms if counts_time and len(drawn.transforms) > 1 else []
    if not counts_time and 0 < len(points) <= TUNING.most_kept_points:
        masses = special.softmax([point.log_mass for point in points])
        members = with_totals([point.member(point.latent) for point in points], masses)
        best = best.joined(members, TUNING.kept_points_share)
    for pool in (
        best,
        *(drawn.optimised(pilot, target, t).covering(points, known) for t in singles),
    ):
        floor = TUNING.final_floor + TUNING.floor_growth * known.log_moment
        mixture = pool.trimmed().mixture(floor, surprisal, target.reach(surprisal))
        moment = LogMean.of(log_costs[hits] - mixture.log_ratio(columns), hits.size)
        finals.append(
            FinalMixture(mixture, leading_form(pool), moment.log_mean - 2 * known.log_mean)
        )
    return min(finals, key=_price)
