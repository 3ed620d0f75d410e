"""Check the arguments that several estimators share, and turn them into the objects of a run."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from cevm.arrays import Performance, Seed
from cevm.errors import InputError, NumericalError, StallError
from cevm.inputs.dependence import dependent
from cevm.inputs.product import Product
from cevm.sampling.blocks import generator
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.failures import SCORE_OF_FAILURE
from cevm.sampling.progress import Progress
from cevm.validation import one_of, whole_number

# A list of laws, or one multivariate law.
Inputs = Any

DEFAULT_SAMPLES = 100_000
DEFAULT_PILOT = 10_000
# A pilot is held in memory, where this many numbers take 1.6 GB.
_MOST_PILOT_NUMBERS = 200_000_000


def checked_executor(executor: Executor | None) -> Executor | None:
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    return executor


def make_evaluator(
    performance: Performance,
    rng: Seed,
    max_evaluations: int | None,
    executor: Executor | None,
    progress: bool = False,
    on_failure: str | None = None,
) -> Evaluator:
    if not callable(performance):
        raise InputError(f"performance must be a function of an (N, d) array, not {performance!r}")
    budget = math.inf
    if max_evaluations is not None:
        budget = whole_number("max_evaluations", max_evaluations, least=100)
    if on_failure is not None:
        one_of("on_failure", on_failure, SCORE_OF_FAILURE)
    executor, bar = checked_executor(executor), Progress(progress)
    return Evaluator(performance, generator(rng), budget, executor, bar, on_failure=on_failure)


@contextmanager
def running_with(evaluator: Evaluator) -> Iterator[None]:
    """Close the progress bar at the end, and blame failed evaluations if they caused a stall."""
    try:
        yield
    except NumericalError as error:
        # The last level's probability, to 1%, stands in for a standard error.
        reached = getattr(error, "history", ())
        evaluator.failures.check(math.log(0.01) + (reached[-1].log_probability if reached else 0))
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
