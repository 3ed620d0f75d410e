"""Check whether the proposal of a textbook method has lost a region of the event."""

import math
from typing import NamedTuple

import numpy as np

from cevm.arrays import Array
from cevm.auto.budget import Budget
from cevm.auto.pilot import Pilot, Target
from cevm.auto.pool import Pool
from cevm.auto.scouted_members import scouted_members
from cevm.auto.scouts import Knowledge, Scouts
from cevm.auto.transforms import LatentSpace
from cevm.auto.tuning import TUNING
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.proposals import GivenProposal, TwistedProposal
from cevm.sampling.weights import log_unseen_mass


class Witnesses(NamedTuple):
    """Points from the regions that were found: their masses, and the proposal's weights there."""

    log_masses: Array
    log_weights: Array

    def log_lost(self, n_samples: int) -> float:
        """The log of the mass that a final sample of this size would hardly see."""
        return log_unseen_mass(self.log_masses, self.log_weights, n_samples)


def find_witnesses(
    evaluator: Evaluator, proposal: TwistedProposal | GivenProposal, target: Target, log_mean: float
) -> Witnesses | None:
    """Send a round of scouts, and sample the regions found. None if the budget forbids."""
    space, nothing = LatentSpace(proposal.product), Witnesses(np.empty(0), np.empty(0))
    budget = Budget(evaluator, space.n_rows)
    size, tracing = budget.for_check()
    if size < TUNING.least_scouts:
        return None
    if not space.has_quantiles:
        return nothing

    def log_ratio(columns: Array) -> Array:
        return np.maximum(-proposal.at_scores(space.scores_at(columns)).log_weights, -1e300)

    surprisal = 0.0 if target.level is None else max(-log_mean, 0)
    known = Knowledge(target, log_mean, surprisal, log_ratio)
    found = Scouts(evaluator, space, evaluator.rng).look(known, size, tracing, budget.negligible)
    if not (members := scouted_members(found, None, evaluator.rng)):
        return nothing
    mixture = Pool(members).mixture(TUNING.pilot_floor, surprisal, target.reach(surprisal))
    pilot = Pilot(evaluator, mixture, size)
    log_sizes = target.log_sizes(pilot.values)
    hits = log_sizes > -np.inf
    if not hits.any():
        return nothing
    log_weights = log_sizes[hits] - log_ratio(pilot.columns[space.transforms[0]][:, hits])
    return Witnesses(pilot.log_terms(target)[hits] - math.log(size), log_weights)
