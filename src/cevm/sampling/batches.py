"""Split a batch of points into pieces, and evaluate them on an executor or from a journal."""

import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial

import numpy as np

from cevm.arrays import Array
from cevm.errors import InputError
from cevm.inputs.black_box import BlackBox, Outputs
from cevm.sampling.executors import in_order
from cevm.sampling.journal import Journal

# An expensive function is worth sharing out even in a small pilot. A vectorised one gets pieces of
# several points, unless the budget is so small that each point must be costly.
_PIECES, _SMALLEST_PIECE, SMALL_BUDGET = 16, 16, 5000
_SCALAR_PIECES = 256
_ASTRAY = (
    "the run has left the path that its journal records, so it goes on with new evaluations. The "
    "usual causes are another on_failure, another machine or number of threads, or other versions"
)


def pieces_of(points: Array, *, vectorized: bool, budget: float) -> list[Array]:
    """They are the same with and without an executor, and so are the bits."""
    if not vectorized:
        return np.array_split(points, min(len(points), _SCALAR_PIECES))
    smallest = _SMALLEST_PIECE if budget > SMALL_BUDGET else 1
    pieces = np.array_split(points, min(max(len(points) // smallest, 1), _PIECES))
    return list(map(np.asfortranarray, pieces))


def _attempt(model: BlackBox, index: int, points: Array) -> tuple[int, Outputs | Exception]:
    try:
        return index, model.strict(points)
    except InputError:
        raise
    except Exception as error:
        return index, error


def _in_parts(model: BlackBox, journal: Journal, points: Array) -> Outputs:
    """Go on with a block that raised in an earlier run, which then tried it in parts."""
    call = partial(_call, model, journal)
    return Outputs.joined([model(part, call) for part in model.parts(points)])


def _call(model: BlackBox, journal: Journal, points: Array) -> Outputs:
    """As `model.strict`, through the journal."""
    if (known := journal.recall(points)) is not None:
        return known if isinstance(known, Outputs) else _in_parts(model, journal, points)
    journal.record(points, outcome := _attempt(model, 0, points)[1])
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def journaled(
    model: BlackBox, journal: Journal, pieces: list[Array], executor: Executor | None
) -> Iterator[Outputs]:
    """The outputs of each piece, in order. A new one is recorded as soon as it finishes."""
    known = [journal.recall(piece) for piece in pieces]
    if journal.n_unused and not any(known) and not journal.is_astray:
        journal.is_astray = True
        warnings.warn(_ASTRAY, stacklevel=1)
    work = [(index, piece) for index, piece in enumerate(pieces) if known[index] is None]
    recorded, lock = set[int](), threading.Lock()

    def record(finished: tuple[int, Outputs | Exception]) -> None:
        with lock:
            if finished[0] not in recorded:
                recorded.add(finished[0])
                journal.record(pieces[finished[0]], finished[1])

    fresh = in_order(partial(_attempt, model), work, executor, record)
    try:
        for piece, earlier in zip(pieces, known, strict=True):
            if earlier is not None:
                yield earlier if isinstance(earlier, Outputs) else _in_parts(model, journal, piece)
                continue
            record(finished := next(fresh))
            if isinstance(outcome := finished[1], Exception):
                outcome = model.isolate(piece, outcome, partial(_call, model, journal))
            yield outcome
    finally:
        fresh.close()
