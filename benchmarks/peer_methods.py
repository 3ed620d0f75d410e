"""OpenTURNS's methods for a limited number of evaluations.

Each method takes a problem's name, a budget and a seed. It returns None if it cannot work within
the budget, and an estimate of 0 if it fails. The model is a black box in normal scores, and every
call of it is counted. Where a setting needs knowledge of the answer, the peer is given it.
"""

import math
import statistics
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
import openturns as ot
from openturns import experimental
from peer import FORMULAS, Run, black_box
from scipy import ndimage, stats

from cevm.sims.problems.listed import RELIABILITY, SUMS

Method = Callable[[str, int, int], Run | None]

FAILURES = (RuntimeError, TypeError, ValueError)  # What OpenTURNS's C++ exceptions become.
NEGLECTED = 1e-4  # The share of the probability that may lie beyond the range of a search.
START_SPREAD = 0.1  # The origin itself is a saddle or a kink of P2, P3 and RP111.
FORM_TOLERANCE = 1e-2  # Sampling corrects a rough design point, so more digits would be wasted.
LIMIT_STATE_TOLERANCE = 1e-3  # Relative to the gap between the origin's score and the threshold.
# AbdoRackwitz is the cheapest solver, but it does not converge at the corner of RP25.
SOLVERS = {"RP25": partial(ot.NLopt, "LD_SLSQP")}
ROOT_TOLERANCE = 1e-3  # As in the documentation's example of line sampling.
MAX_BLOCK = 10_000  # Limits the memory of importance sampling with 100 inputs.
MAX_LEVELS = 25  # Subset sampling needs 16 on P1. A run that needs over 25 has stalled.
MIN_ELITE = 2  # A level must keep two draws to have any spread.
MIN_PILOT, MAX_PILOT = 500, 10_000  # Smaller trial levels stall, and larger ones tell no more.
PILOT_SEEDS = range(1000, 1003)  # Not among the measured seeds.
DESIGN_SIZE, DESIGN_RANGE, U_LIMIT = 10, 5.0, 2.0  # As in the documentation's example of Kriging.
SMOOTHNESS = 2.5  # The default Matérn order, 1.5, needs twice the evaluations on RP22.
CANDIDATES = 2000  # Draws in a level of Kriging's inner simulation; its time is proportional.
STALLED_SECONDS = 2.0  # An inner simulation takes under 0.2 s, unless it fills memory for ever.
CELL, CELL_POINTS = 0.1, 2**17  # With these, the surrogate's integral is good to about 0.1%.


@cache
def truth(name: str) -> float:
    return math.exp((SUMS | RELIABILITY)[name].log_truth())


def dimension(name: str) -> int:
    return len(FORMULAS[name][0])


def _start(name: str, seed: int) -> Callable[[], int]:
    """Seed a run, and return a function that tells how many evaluations it has spent."""
    ot.RandomGenerator.SetSeed(seed)
    calls = FORMULAS[name][1].getEvaluationCallsNumber
    before = calls()
    return lambda: calls() - before


def _size(algorithm: Any, n_blocks: int, block: int) -> Any:
    algorithm.setMaximumOuterSampling(n_blocks)
    algorithm.setBlockSize(block)
    algorithm.setMaximumCoefficientOfVariation(0)
    return algorithm


def _finish(algorithm: Any, spent: Callable[[], int]) -> Run:
    try:
        algorithm.run()
    except FAILURES:
        return Run(0.0, spent())
    probability = algorithm.getResult().getProbabilityEstimate()
    return Run(probability if math.isfinite(probability) else 0.0, spent())


def _form(name: str, budget: int, spent: Callable[[], int]) -> Any:
    """FORM's result, from new starting points until one converges, or None at the budget."""
    event, size = black_box(name), dimension(name)
    gap = abs(event.getThreshold() - event.getFunction()([0] * size)[0])
    while spent() < budget:
        solver = SOLVERS.get(name, ot.AbdoRackwitz)()
        solver.setStartingPoint(ot.Normal(size).getRealization() * START_SPREAD)
        solver.setMaximumAbsoluteError(FORM_TOLERANCE)
        solver.setMaximumRelativeError(FORM_TOLERANCE)
        solver.setMaximumResidualError(FORM_TOLERANCE)
        solver.setMaximumConstraintError(LIMIT_STATE_TOLERANCE * gap)
        solver.setStopCallback(lambda: spent() >= budget)
        form = ot.FORM(solver, event)
        try:
            form.run()
        except FAILURES:
            continue
        return form.getResult() if spent() < budget else None
    return None


def form_sampling(name: str, budget: int, seed: int) -> Run | None:
    """FORM, then PostAnalyticalImportanceSampling about its design point with what is left."""
    spent = _start(name, seed)
    if (form := _form(name, budget, spent)) is None:
        return None
    left = budget - spent()
    n_blocks = math.ceil(left / MAX_BLOCK)
    algorithm = ot.PostAnalyticalImportanceSampling(form)
    return _finish(_size(algorithm, n_blocks, left // n_blocks), spent)


def _roots(fast: bool, reach: float) -> Any:
    """SafeAndSlow, the default, walks a ray in unit steps. RiskyAndFast tries only its ends."""
    solver = ot.Brent(ROOT_TOLERANCE, ROOT_TOLERANCE, ROOT_TOLERANCE)
    return ot.RiskyAndFast(solver, reach) if fast else ot.SafeAndSlow(solver, reach, 1.0)


def _search_lines(algorithm: Any, budget: int, spent: Callable[[], int]) -> Run:
    """Lines vary in cost, so stop when one more of average cost would pass the budget."""
    before, n_lines = spent(), 0

    def exhausted() -> bool:
        nonlocal n_lines
        n_lines += 1
        return spent() + (spent() - before) / n_lines > budget

    algorithm.setStopCallback(exhausted)
    return _finish(_size(algorithm, budget, 1), spent)


def line_sampling(name: str, budget: int, seed: int, *, fast: bool) -> Run | None:
    """FORM, then LineSampling towards the design point, as in the documentation's example.

    It searches both ways, and the fast variant only one. As in that example, the direction is
    fixed: by default the first line's root replaces the design point, which ruins P5.
    """
    spent = _start(name, seed)
    if (form := _form(name, budget, spent)) is None:
        return None
    roots = _roots(fast, stats.norm.isf(NEGLECTED * truth(name)))
    algorithm = ot.LineSampling(black_box(name), form.getStandardSpaceDesignPoint(), roots)
    algorithm.setSearchOppositeDirection(not fast)
    algorithm.setAdaptiveImportantDirection(False)
    return _search_lines(algorithm, budget, spent)


def _radius(name: str) -> float:
    return stats.chi.isf(NEGLECTED * truth(name), dimension(name))


def directional(name: str, budget: int, seed: int, *, fast: bool) -> Run:
    """DirectionalSampling with RandomDirection. The default radius, 8, would miss P1 and P5."""
    spent = _start(name, seed)
    roots = _roots(fast, _radius(name))
    algorithm = ot.DirectionalSampling(black_box(name), roots, ot.RandomDirection())
    return _search_lines(algorithm, budget, spent)


def subset(event: Any, quantile: float) -> Any:
    algorithm = ot.SubsetSampling(event)
    algorithm.setConditionalProbability(quantile)
    return algorithm


def _levels(name: str, method: Any, quantile: float, per_level: int, seed: int) -> Run:
    spent, limit = _start(name, seed), MAX_LEVELS * per_level
    algorithm = method(black_box(name), quantile)
    algorithm.setStopCallback(lambda: spent() > limit)
    # SubsetSampling is given blocks of a tenth of a level, the size of its seed set.
    run = _finish(_size(algorithm, 10, per_level // 10), spent)
    return run if spent() <= limit else Run(0.0, spent())


@cache
def _n_levels(name: str, method: Any, quantile: float, per_level: int) -> float:
    runs = [_levels(name, method, quantile, per_level, seed) for seed in PILOT_SEEDS]
    return statistics.median([n for estimate, n in runs if estimate] or [math.inf]) / per_level


def multilevel(name: str, budget: int, seed: int, *, method: Any, quantile: float) -> Run | None:
    """Subset sampling or CE. They have no budget, so uncounted trial runs size their levels."""
    trial = min(max(budget // 50 * 10, MIN_PILOT), MAX_PILOT)
    per_level = int(budget / _n_levels(name, method, quantile, trial) / 10) * 10
    enough = per_level * quantile >= MIN_ELITE
    return _levels(name, method, quantile, per_level, seed) if enough else None


def _integral(surrogate: Any, threshold: float, radius: float, seed: int) -> float:
    """P(surrogate ≥ threshold) in the plane, by Sobol points in the grid cells near the event."""
    axis = np.arange(-radius, radius, CELL)
    grid = np.stack(np.meshgrid(axis, axis), axis=-1)
    inside = np.reshape(surrogate(grid.reshape(-1, 2)), grid.shape[:2]) >= threshold
    centres = grid[ndimage.binary_dilation(inside, iterations=2)]
    if not len(centres):
        return 0.0
    density = stats.multivariate_normal([0, 0]).pdf
    masses = np.atleast_1d(density(centres)).cumsum() * CELL**2
    draws = stats.qmc.Sobol(3, rng=seed).random(CELL_POINTS)
    chosen = centres[masses.searchsorted(draws[:, 0] * masses[-1])]
    points = chosen + CELL * (draws[:, 1:] - 0.5)
    hits = np.ravel(surrogate(points)) >= threshold
    return masses[-1] * np.mean(hits * density(points) / density(chosen))


def kriging(name: str, budget: int, seed: int) -> Run:
    """Active Kriging for two inputs, which stops at the budget or once every U is at least 2.

    As in the documentation, a Latin hypercube trains a Matérn process with a constant trend, and
    the U function picks each new point. Subset sampling supplies the candidates. Its estimate is
    noisy, so we integrate the final surrogate accurately instead, which costs no evaluations.
    """
    spent, event = _start(name, seed), black_box(name)
    box = ot.JointDistribution([ot.Uniform(-DESIGN_RANGE, DESIGN_RANGE)] * 2)
    inputs = ot.LHSExperiment(box, DESIGN_SIZE).generate()
    outputs = event.getFunction()(inputs)
    covariance, trend = ot.MaternModel([1, 1], SMOOTHNESS), ot.ConstantBasisFactory(2).build()
    criterion = experimental.ActiveLearningUFunction(event.getThreshold(), U_LIMIT)
    levels = _size(ot.SubsetSampling(event), 10, CANDIDATES // 10)
    # If a surrogate never reaches the threshold, these make the levels fail rather than run on.
    # The run then continues with candidates from the whole box.
    levels.setMinimumProbability(NEGLECTED * truth(name))
    levels.setMaximumTimeDuration(STALLED_SECONDS)
    spread = ot.ProbabilitySimulationAlgorithm(event, ot.ImportanceSamplingExperiment(box))
    for inner in (levels, _size(spread, 10, CANDIDATES // 2)):
        fitter = ot.GaussianProcessFitter(inputs, outputs, covariance, trend)
        algorithm = experimental.ActiveLearningReliabilityAlgorithm(fitter, inner, criterion)
        algorithm.setMaximumIterations(max(budget - spent(), 1))
        algorithm.setConvergenceCriterion(algorithm.ACTIVE_LEARNING)
        algorithm.setSimulationAlgorithmSeed(seed)
        try:
            algorithm.run()
        except FAILURES:
            inputs, outputs = algorithm.getInputDoE(), algorithm.getOutputDoE()
            continue
        surrogate = algorithm.getResult().getGprResult().getMetaModel()
        return Run(_integral(surrogate, event.getThreshold(), _radius(name), seed), spent())
    return Run(0.0, spent())
