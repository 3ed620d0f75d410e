"""A run of a method that searches for a proposal, and then draws a final sample from it."""

import math

import numpy as np

from cevm.adaptive.levels import Threshold
from cevm.api.arguments import Inputs, as_product, final_size
from cevm.api.methods import Method
from cevm.api.outcome import Outcome
from cevm.api.search_result import SearchResult
from cevm.auto.tuning import TUNING
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.final_sample import Plan, sample_event

# How far `rel_error` may go when max_evaluations does not say.
_MOST_SAMPLES = 20_000_000
_FIRST_ROUND = 2000
# These many nominal draws give the units of a system's components to within about a fifth.
_UNIT_DRAWS = 32


def _plan(
    method: Method,
    search: SearchResult,
    evaluator: Evaluator,
    n_samples: int | None,
    rel_error: float | None,
) -> Plan:
    if rel_error is not None:
        most = final_size(
            _MOST_SAMPLES if evaluator.budget == math.inf else int(evaluator.budget), evaluator
        )
        # A small sample can miss the large weights that the broader pilot has seen.
        foreseen = min((search.second_moment - 1) / rel_error**2 / 2, search.usual_size)
        return Plan(max(_FIRST_ROUND, int(foreseen)), most, rel_error)
    size = final_size(n_samples or search.usual_size, evaluator)
    if n_samples is None and method.usual_error is not None:
        return Plan(
            size, final_size(TUNING.most_sample_growth * size, evaluator), method.usual_error
        )
    return Plan(size, size)


def _level_of_event(evaluator: Evaluator, laws: Inputs, threshold: float) -> float:
    """The score that the search must reach. A system's components are first put on one scale."""
    scoring = evaluator.model.scoring
    if scoring.gate is None:
        return scoring.sign * threshold
    product = as_product(laws, None)
    points = product.draw(np.zeros(product.n_parameters), _UNIT_DRAWS, evaluator.rng)[0]
    evaluator.rescore(scoring.calibrated(evaluator.outputs(points), threshold))
    return 0.0


def estimate_by_sampling(
    evaluator: Evaluator,
    method: Method,
    laws: Inputs,
    threshold: float,
    n_samples: int | None,
    rel_error: float | None,
) -> Outcome:
    level = _level_of_event(evaluator, laws, threshold)
    search = method.search(evaluator, laws, Threshold(level))
    if search.history and search.history[-1].level == level:
        # No standard error is as large as the probability, so the final sample would be wasted.
        evaluator.failures.check(search.history[-1].log_probability + math.log(5))
    plan = _plan(method, search, evaluator, n_samples, rel_error)
    running, hits = sample_event(evaluator, search.proposal, level, plan, search.unseen)
    return Outcome(level, search, running, hits, search.all_doubts(running))
