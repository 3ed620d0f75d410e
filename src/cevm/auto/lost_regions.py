"""Check whether the proposal of a textbook method has lost a region of the event."""

import numpy as np

from cevm.arrays import Array
from cevm.auto.budget import Budget
from cevm.auto.pilot import Pilot, Target
from cevm.auto.pool import Pool
from cevm.auto.scouted_members import scouted_members
from cevm.auto.scouts import Knowledge, Scouts
from cevm.auto.transforms import LatentSpace
from cevm.auto.tuning import TUNING
from cevm.auto.witnesses import Hits, Witnesses
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.proposals import GivenProposal, TwistedProposal


def find_witnesses(
    evaluator: Evaluator, proposal: TwistedProposal | GivenProposal, target: Target, log_mean: float
) -> Witnesses | None:
    """Send a round of scouts, and sample the regions found. None if the budget forbids."""
    space = LatentSpace(proposal.product)
    budget = Budget(evaluator, space.n_rows)
    size, tracing = budget.for_check()
    if size < TUNING.least_scouts:
        return None
    if not space.has_quantiles:
        return Witnesses()

    def log_ratio(columns: Array) -> Array:
        return np.maximum(-proposal.at_scores(space.scores_at(columns)).log_weights, -1e300)

    surprisal = 0.0 if target.level is None else max(-log_mean, 0)
    known = Knowledge(target, log_mean, surprisal, log_ratio)
    found = Scouts(evaluator, space, evaluator.rng).look(known, size, tracing, budget.negligible)
    if not (members := scouted_members(found, (), evaluator.rng)):
        return Witnesses()
    mixture = Pool(members).mixture(TUNING.pilot_floor, surprisal, target.reach(surprisal))
    return Witnesses.of([Hits.of(Pilot(evaluator, mixture, size), target)], log_ratio)
