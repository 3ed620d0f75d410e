"""The method "surrogate": train, search the surrogate, and check it against the true model."""

import math
from dataclasses import replace

import numpy as np

from cevm.adaptive.levels import Threshold
from cevm.api.arguments import Inputs, as_product
from cevm.api.default_method import search_space
from cevm.api.outcome import Outcome
from cevm.api.search_result import SearchResult
from cevm.errors import InputError, NumericalError
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.kept_hits import KeptHits, PredictedHits, capacity, priority_sample
from cevm.sampling.running_estimate import RunningEstimate
from cevm.sampling.weights import LogMean
from cevm.surrogate.check import Candidates, choose_checks, correction, is_too_rough
from cevm.surrogate.features import FeatureSpace
from cevm.surrogate.model import Surrogate
from cevm.surrogate.training import Training
from cevm.surrogate.tuning import TUNING

_ADVICE = "raise max_evaluations to 10,000 or more, so that the default method can sample"


def suits(evaluator: Evaluator, laws: Inputs) -> bool:
    """Whether the default method should leave a problem to the surrogate."""
    if evaluator.budget >= TUNING.largest_budget:
        return False
    space = FeatureSpace(as_product(laws, None))
    most = min(evaluator.budget / TUNING.evaluations_per_input, TUNING.most_inputs)
    few = space.n_rows <= most and len(evaluator.model.components) <= TUNING.most_components
    return few and space.has_quantiles and space.n_smooth > 0


def _search(
    surrogate: Surrogate, space: FeatureSpace, rng: np.random.Generator, budget: int
) -> SearchResult:
    evaluator = Evaluator(surrogate.bound(TUNING.n_deviations), rng, budget)
    return search_space(evaluator, space, Threshold(0.0), is_cheap=True)


def _corrected(running: RunningEstimate, factor: float, variance: float) -> RunningEstimate:
    """The surrogate's estimate times `factor`, with the checks' variance added to its own."""
    error = math.sqrt(running.relative_error**2 + variance) / factor
    mean = replace(running.mean, shift=running.mean.shift + math.log(factor))
    squares = (error * mean.mean) ** 2 * mean.count * (mean.count - 1)
    return replace(running, mean=mean, within=replace(mean, squared_deviations=squares), trace=())


def _predicted_hits(
    candidates: Candidates, training: Training, rng: np.random.Generator
) -> PredictedHits:
    inside = np.flatnonzero(candidates.certainties >= 0)
    size = capacity(candidates.points.shape[1])
    chosen, log_weights = priority_sample(candidates.log_weights[inside], size, rng)
    points = candidates.points[inside[chosen]]
    failed = training.surrogate.predict(points)[0, : len(training.margins)] >= 0
    return PredictedHits(training.inputs_of(points).copy(), failed, log_weights)


def _checked(
    evaluator: Evaluator, training: Training, search: SearchResult, candidates: Candidates
) -> Outcome:
    """Spend the rest of the budget on the check."""
    size, surrogate = len(candidates.points), training.surrogate
    checked, chances = choose_checks(
        candidates, int(min(evaluator.remaining, size // 2)), evaluator.rng
    )
    evaluator.progress.stage("checking", checked.size)
    outputs, margins = training.evaluate(points := candidates.points[checked])
    hits = training.hits(margins)
    log_masses = candidates.log_weights[checked] - np.log(chances[checked])
    evaluator.failures.masses.append(LogMean.of(log_masses[np.isnan(margins).any(axis=0)], size))
    errors = surrogate.true_certainty(points, margins) - candidates.certainties[checked]
    change, variance = correction(candidates, checked, chances, hits, errors)
    if (factor := 1 + change) <= 0:
        # An unbiased estimate can be negative. The checked hits alone then give a usable one.
        factor = float((candidates.weights[checked] / chances[checked]) @ hits)
        variance = max(variance, factor**2)
    running = RunningEstimate.of(np.empty(0), size)
    if hits.any():
        running = _corrected(candidates.running, factor, variance)
    doubts = [f"{doubt}; {_ADVICE}" for doubt in training.doubts()]
    is_rough = is_too_rough(candidates, checked, chances, hits)
    if is_rough or running.relative_error > TUNING.largest_error:
        doubts.append(f"the surrogate is poor, and a few checks decide the estimate; {_ADVICE}")
    if search.all_doubts(candidates.running):
        doubts.append(
            f"the search could not cover the event that the surrogate predicts; {_ADVICE}"
        )
    kept = KeptHits(training.inputs_of(points[hits]), outputs.T[hits], log_masses[hits])
    is_good = not doubts and math.hypot(change, running.relative_error) < TUNING.good_error
    predicted = _predicted_hits(candidates, training, evaluator.rng) if is_good else None
    search = replace(search, history=(), form=surrogate.form)
    return Outcome(
        training.threshold, search, running, kept if hits.any() else None, doubts, predicted
    )


def estimate_by_surrogate(evaluator: Evaluator, laws: Inputs, threshold: float) -> Outcome | None:
    """None if the surrogate is of no use, so that the rest of the budget should go to sampling."""
    space, rng = FeatureSpace(as_product(laws, None)), evaluator.rng
    if not space.has_quantiles or space.n_rows > TUNING.most_inputs:
        raise InputError(
            f"the surrogate takes up to {TUNING.most_inputs} inputs, and a Family needs law(); "
            "use the default method, auto"
        )
    if evaluator.budget == math.inf:
        evaluator.budget = TUNING.usual_budget
    evaluator.progress.stage("training")
    small, large = TUNING.search_budgets
    try:
        training = Training(evaluator, space, evaluator.model.scoring.sign * threshold)
        training.run(lambda surrogate: _search(surrogate, space, rng, small).proposal)
        search = _search(training.surrogate, space, rng, large)
        size = int(np.clip(TUNING.final_numbers // training.points.shape[1], *TUNING.final_sizes))
        candidates = Candidates.drawn(search.proposal, training.surrogate, size, rng)
    except NumericalError:
        return None
    is_poor = training.surprises.size or candidates.misjudged_share > TUNING.poor_share
    if is_poor and evaluator.remaining >= TUNING.least_sampling:
        return None
    return _checked(evaluator, training, search, candidates)
