"""Search for each way in which a system can fail, so that none depends on the scouts."""

import math
from functools import partial

import numpy as np

from cevm.adaptive.levels import Level, Sample, raise_levels
from cevm.auto.budget import Budget
from cevm.auto.search import MixtureSearch
from cevm.auto.transforms import LatentSpace
from cevm.auto.tuning import TUNING
from cevm.errors import StallError
from cevm.inputs.systems import Gate
from cevm.sampling.evaluator import Evaluator


def _goal(threshold: float, log_negligible: float, sample: Sample) -> float:
    """The threshold, or a lower level that is already too unlikely to matter."""
    return min(threshold, float(sample.roots(np.array([log_negligible]))[0]))


def search_cut_sets(
    search: MixtureSearch, evaluator: Evaluator, space: LatentSpace, threshold: float
) -> list[Level]:
    """Raise the levels for each cut set alone, and let `search` start from all that arrive.

    Gives the levels of the likeliest. It is empty if the function is no system, or if the budget
    has no room for its cut sets.
    """
    whole = evaluator.model.scoring
    cuts = whole.gate and whole.gate.cut_sets(search.budget.most_cut_sets)
    if not cuts or len(cuts) < 2:
        return []
    found: list[tuple[MixtureSearch, list[Level]]] = []
    log_negligible = -math.inf
    for index, cut in enumerate(cuts):
        evaluator.rescore(whole._replace(gate=Gate(True, tuple(sorted(cut)))))
        budget = Budget.for_cut_set(evaluator, space.n_rows, len(cuts) - index)
        own = MixtureSearch(evaluator, space, budget)
        own.impatient = True
        try:
            history = raise_levels(own, partial(_goal, threshold, log_negligible), own.rarity)
            if history[-1].level == threshold:
                own.prune()
        except StallError:
            # The scouts may still find it.
            continue
        finally:
            evaluator.rescore(whole)
        if history[-1].level == threshold:
            found.append((own, history))
            log_least = history[-1].log_probability + math.log(TUNING.negligible_cut_set)
            log_negligible = max(log_negligible, log_least)
    if found:
        search.start_from([own for own, _ in found])
    return max((history for _, history in found), key=lambda h: h[-1].log_probability, default=[])
