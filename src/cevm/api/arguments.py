"""Check the arguments that several estimators share, and turn them into the objects of a run."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from cevm.adaptive.levels import Level
from cevm.arrays import Performance, Seed
from cevm.errors import InputError, NumericalError, StallError
from cevm.inputs.black_box import BlackBox
from cevm.inputs.dependence import dependent
from cevm.inputs.layout import Layout, read_inputs
from cevm.inputs.performance import paths_of
from cevm.inputs.product import Product
from cevm.inputs.scoring import Scoring
from cevm.inputs.systems import System
from cevm.sampling.blocks import generator
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.failures import SCORE_OF_FAILURE
from cevm.sampling.progress import Progress
from cevm.validation import one_of, whole_number

# What `read_inputs` takes, or what it gives: a list of laws, or one multivariate law.
Inputs = Any

DEFAULT_SAMPLES = 100_000
DEFAULT_PILOT = 10_000
# A pilot is held in memory, where this many numbers take 1.6 GB.
_MOST_PILOT_NUMBERS = 200_000_000
_SIGNS = {"upper": 1.0, "lower": -1.0}
LEAST_BUDGET = 100
RETURN_A_MARGIN = (
    "return a margin in their place, such as load - strength, which grows towards the event"
)


def checked_executor(executor: Executor | None) -> Executor | None:
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    return executor


def black_box(function: Any, layout: Layout, vectorized: bool, tail: str) -> BlackBox:
    if not callable(function):
        raise InputError(f"performance must be a function of the inputs, not {function!r}")
    if vectorized not in (True, False):
        raise InputError(f"vectorized must be True or False, not {vectorized!r}")
    if paths_of(function, 1) is not None:
        # Our own functions always take an array of points.
        layout, vectorized = replace(layout, places={}, constants={}), True
    gate = function.gate if isinstance(function, System) else None
    model = BlackBox(function, layout, vectorized, Scoring(one_of("tail", tail, _SIGNS), gate))
    for component in model.components:
        layout.check_call(component)
    return model


def read_problem(
    function: Any, inputs: Inputs, vectorized: bool, tail: str = "upper"
) -> tuple[BlackBox, Inputs]:
    """The function as the estimators call it, and the laws of the random inputs."""
    laws, layout = read_inputs(inputs)
    model = black_box(function, layout, vectorized, tail)
    model.layout.check_all_used(model.components)
    return model, laws


def make_evaluator(
    model: Performance | BlackBox,
    rng: Seed,
    max_evaluations: int | None,
    executor: Executor | None,
    progress: bool = False,
    on_failure: str | None = None,
    least_budget: int = LEAST_BUDGET,
) -> Evaluator:
    budget = math.inf
    if max_evaluations is not None:
        budget = whole_number("max_evaluations", max_evaluations, least=least_budget)
    if on_failure is not None:
        one_of("on_failure", on_failure, SCORE_OF_FAILURE)
    executor, bar = checked_executor(executor), Progress(progress)
    return Evaluator(model, generator(rng), budget, executor, bar, on_failure=on_failure)


def shown_levels(evaluator: Evaluator, history: Sequence[Level]) -> tuple[Level, ...]:
    """The search negates the scores for a lower tail, and this undoes it."""
    sign = evaluator.model.scoring.sign
    return tuple(replace(level, level=sign * level.level + 0.0) for level in history)


@contextmanager
def running_with(evaluator: Evaluator) -> Iterator[None]:
    """Close the progress bar at the end, and name the cause of a stall where it is known."""
    try:
        yield
    except NumericalError as error:
        # The last level's probability, to 1%, stands in for a standard error.
        reached = getattr(error, "history", ())
        evaluator.failures.check(math.log(0.01) + (reached[-1].log_probability if reached else 0))
        if isinstance(error, StallError):
            error.history = shown_levels(evaluator, reached)
        if evaluator.saw_booleans:
            error.args = (f"{error}. The function returns booleans; {RETURN_A_MARGIN}",)
        raise
    finally:
        evaluator.progress.close()


def as_product(inputs: Inputs, tied: bool | None) -> Product:
    if (vector := dependent(inputs)) is None:
        return Product(inputs, tied=bool(tied))
    if tied is not None:
        raise InputError("tied does not apply to dependent inputs")
    return vector


def pilot_size(pilot_samples: int | None, product: Product, budget: float = math.inf) -> int:
    most = _MOST_PILOT_NUMBERS // product.n_parameters
    if pilot_samples is None:
        return int(max(min(DEFAULT_PILOT, most, budget / 20), 100))
    return whole_number("pilot_samples", pilot_samples, least=100, most=most)


def final_size(n_samples: int, evaluator: Evaluator) -> int:
    size = int(min(n_samples, evaluator.remaining))
    if size < 2:
        raise StallError(
            "the search for a proposal used up max_evaluations and left nothing for the final "
            "sample; raise max_evaluations"
        )
    return size
