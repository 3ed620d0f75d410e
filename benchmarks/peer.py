"""The problems as OpenTURNS takes them, and its two adaptive methods."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import openturns as ot
from scipy import special

from cevm.analysis.exact.network import PATHS

ot.Log.Show(ot.Log.NONE)
ot.TBB.SetThreadsNumber(1)


class Run(NamedTuple):
    probability: float
    n_evaluations: int


def _sum(indices: Any, power: str = "") -> str:
    return "+".join(f"x{index}{power}" for index in indices)


def _symbolic(laws: list[Any], formula: str, threshold: float) -> tuple[list[Any], Any, float]:
    return laws, ot.SymbolicFunction([f"x{i}" for i in range(len(laws))], [formula]), threshold


def _pareto_sum(scores: Any) -> Any:
    """From normal scores, so that no digit of the far tail is lost on the way to the function."""
    with np.errstate(over="ignore"):
        return np.expm1(-special.log_ndtr(-np.asarray(scores))).sum(axis=1, keepdims=True)


_NORMAL, _EXPONENTIAL = ot.Normal(), ot.Exponential()
_BRANCHES = "3+0.1*(x0-x1)^2-abs(x0+x1)/sqrt(2), 7/sqrt(2)-abs(x0-x1)"
PROBLEMS = {
    "P1": _symbolic([_EXPONENTIAL] * 10, _sum(range(10)), 60),
    "P2": _symbolic([_EXPONENTIAL] * 10, f"max({','.join(map(_sum, PATHS))})", 20),
    "P3": ([_NORMAL] * 5, ot.PythonFunction(5, 1, func_sample=_pareto_sum), 1e6),
    "P4": _symbolic([ot.WeibullMin(1, 0.5)] * 5, _sum(range(5)), 400),
    "P5": _symbolic([_NORMAL] * 100, _sum(range(100)), 60),
    "RP22": _symbolic([_NORMAL] * 2, "(x0+x1)/sqrt(2)-2.5-0.1*(x0-x1)^2", 0),
    "RP25": _symbolic([_NORMAL] * 2, "min(8*x1-x0^2-16, 16*x0-x1-32)", 0),
    "Four-branch": _symbolic([_NORMAL] * 2, f"-min({_BRANCHES})", 0),
    "RP111": _symbolic([_NORMAL] * 2, "abs(x0*x1)-12.5", 0),
    "RP54": _symbolic([_EXPONENTIAL] * 20, f"8.951-({_sum(range(20))})", 0),
    "RP63": _symbolic([_NORMAL] * 100, f"x0+4.5-0.1*({_sum(range(1, 100), '^2')})", 0),
    "RP28": _symbolic([ot.Normal(78064, 11710), ot.Normal(0.0104, 0.00156)], "146.14-x0*x1", 0),
}

_DIFFERENCE_STEP = 1e-6  # Forward differences cost half as much as the default centred ones.
# Unlike 1 − Φ, erfc keeps every digit. The floor lets a solver recover from too long a step.
_TAIL = "max(erfc({}/sqrt(2))/2, 1e-100)"
# P3 as a formula, because root searches call a Python function ten times more slowly.
_PARETO_SUM = "+".join(f"1/{_TAIL}-1".format(f"x{i}") for i in range(5))
FORMULAS = PROBLEMS | {"P3": _symbolic([_NORMAL] * 5, _PARETO_SUM, 1e6)}


def _quantile(law: Any, score: str) -> str:
    """The formula of an input in terms of its normal score."""
    hazard, parameters = f"(-log({_TAIL.format(score)}))", law.getParameter()
    return {
        "Normal": f"{parameters[0]}+{parameters[1]}*{score}",
        "Exponential": f"{hazard}/{parameters[0]}",
        "WeibullMin": f"{parameters[0]}*{hazard}^(1/{parameters[1]})",
    }[law.getClassName()]


@cache
def black_box(name: str) -> Any:
    """The event in normal scores, with no derivatives other than finite differences."""
    laws, function, threshold = FORMULAS[name]
    scores = [f"z{i}" for i in range(len(laws))]
    inputs = ot.SymbolicFunction(scores, list(map(_quantile, laws, scores)))
    evaluation = ot.ComposedFunction(function, inputs).getEvaluation()
    model = ot.Function(evaluation.getImplementation())
    model.setGradient(ot.NonCenteredFiniteDifferenceGradient(_DIFFERENCE_STEP, evaluation))
    vector = ot.CompositeRandomVector(model, ot.RandomVector(ot.Normal(len(laws))))
    return ot.ThresholdEvent(vector, ot.GreaterOrEqual(), threshold)


def _run(name: str, make: Callable[[Any], Any], per_level: int, seed: int) -> Run:
    """A run that fails or overruns counts as an estimate of 0, which is the mildest failure."""
    laws, function, threshold = PROBLEMS[name]
    vector = ot.CompositeRandomVector(function, ot.RandomVector(ot.JointDistribution(laws)))
    algorithm = make(ot.ThresholdEvent(vector, ot.GreaterOrEqual(), threshold))
    # SubsetSampling is given blocks of a tenth of a level, the size of its seed set.
    algorithm.setBlockSize(per_level // 10)
    algorithm.setMaximumOuterSampling(10)
    algorithm.setMaximumCoefficientOfVariation(0)
    before = function.getEvaluationCallsNumber()

    def spent() -> int:
        return function.getEvaluationCallsNumber() - before

    algorithm.setStopCallback(lambda: spent() > 40 * per_level)
    ot.RandomGenerator.SetSeed(seed)
    try:
        algorithm.run()
    except (RuntimeError, TypeError):
        return Run(0.0, spent())
    probability = algorithm.getResult().getProbabilityEstimate()
    sound = math.isfinite(probability) and spent() <= 40 * per_level
    return Run(probability if sound else 0.0, spent())


def cross_entropy(name: str, quantile: float, per_level: int, seed: int) -> Run:
    method = ot.StandardSpaceCrossEntropyImportanceSampling
    return _run(name, lambda event: method(event, quantile), per_level, seed)


def subset(name: str, per_level: int, seed: int) -> Run:
    return _run(name, ot.SubsetSampling, per_level, seed)
