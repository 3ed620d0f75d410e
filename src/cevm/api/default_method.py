"""The search of the method "auto", for an event and for a mean."""

import math
from collections.abc import Sequence

import numpy as np

from cevm.adaptive.levels import COMMON, Goal, Level, Threshold, raise_levels
from cevm.api.arguments import Inputs, as_product
from cevm.api.search_result import SearchResult
from cevm.auto.budget import Budget, usual_size
from cevm.auto.cut_sets import search_cut_sets
from cevm.auto.final_mixture import FinalMixture
from cevm.auto.pilot import Target
from cevm.auto.pool import NOMINAL
from cevm.auto.search import MixtureSearch
from cevm.auto.transforms import LatentSpace
from cevm.auto.witnesses import Witnesses
from cevm.errors import NumericalError, StallError
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.proposals import Proposal, TwistedProposal


def _result(search: MixtureSearch, final: FinalMixture, history: Sequence[Level]) -> SearchResult:
    return SearchResult(
        final.mixture,
        tuple(history),
        usual_size=usual_size(max(final.mixture.dimension, final.mixture.cost / 2)),
        form=final.form,
        second_moment=math.exp(min(final.log_moment, 100)),
        unseen=search.unseen,
        advice=search.budget.advice,
        witnesses=Witnesses.of(search.hits, final.mixture.latent_log_ratio),
    )


def search_event(evaluator: Evaluator, inputs: Inputs, goal: Goal) -> SearchResult:
    product = as_product(inputs, None)
    nominal = TwistedProposal(product, np.zeros(product.n_parameters))
    return search_space(evaluator, LatentSpace(product), goal, nominal)


def search_space(
    evaluator: Evaluator,
    space: LatentSpace,
    goal: Goal,
    nominal: Proposal | None = None,
    *,
    is_cheap: bool = False,
) -> SearchResult:
    """The proposal is the `nominal` one, if that is given and the event is common.

    If the function `is_cheap`, its budget is no reason to spend more time on each draw.
    """
    search = MixtureSearch(evaluator, space, Budget.of_rest(evaluator, space.n_rows))
    search.budget.counts_time |= is_cheap
    # Failed points count as hits here, so that the final sample measures their probability too.
    on_failure = evaluator.on_failure or "event"
    # The scouts need no levels, but they need a threshold that does not depend on the sample.
    search.impatient = isinstance(goal, Threshold) and space.has_quantiles
    sign = evaluator.model.scoring.sign
    history = []
    if isinstance(goal, Threshold):
        history = search_cut_sets(search, evaluator, space, goal.level)
    try:
        history = history or raise_levels(search, goal, search.rarity, sign=sign)
    except StallError as stall:
        if not (isinstance(goal, Threshold) and search.impatient):
            raise
        if final := search.adapt(Target(goal.level, on_failure)):
            return _result(search, final, stall.history)
        search.impatient = False
        history = raise_levels(search, goal, search.rarity, stall.history, sign)
    if nominal and len(history) == 1 and history[0].log_probability > math.log(COMMON):
        return SearchResult(nominal, tuple(history), (), usual_size(space.n_rows), NOMINAL)
    if final := search.adapt(Target(history[-1].level, on_failure), goal):
        return _result(search, final, history)
    return _result(search, search.unjudged(), history)


def search_mean(evaluator: Evaluator, inputs: Inputs) -> SearchResult:
    search = MixtureSearch(evaluator, LatentSpace(as_product(inputs, None)))
    if final := search.adapt_to_mean():
        return _result(search, final, ())
    raise NumericalError(
        "the function was 0 on the whole pilot sample, and on draws far out in the tails, so no "
        "proposal can be fitted; for the probability of a rare event, use cevm.estimate"
    )
