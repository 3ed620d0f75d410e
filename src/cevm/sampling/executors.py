"""Run tasks on an executor, and take their results in order."""

import pickle
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from functools import partial
from typing import Any, TypeVar

from cevm.errors import InputError

T = TypeVar("T")

# A whole batch of a scalar function's pieces fits, so that a cluster is kept busy.
_MOST_PENDING = 256
_LOST_WORKER = "the executor lost a worker, so cevm goes on without it"
_MISSING_GUARD = (
    '. A likely cause is a script that starts its process pool outside `if __name__ == "__main__":`'
    ". On macOS and Windows each worker imports the script, and fails if that starts another pool"
)


def _call_pickled(pickled: bytes, *arguments: Any) -> Any:
    return pickle.loads(pickled)(*arguments)


def _portable(task: Callable[..., T], executor: Executor) -> tuple[Any, ...]:
    """What to submit. A process pool's own pickling would refuse lambdas."""
    if not isinstance(executor, ProcessPoolExecutor):
        return (task,)
    import cloudpickle

    try:
        return _call_pickled, cloudpickle.dumps(task)
    except (TypeError, pickle.PicklingError) as error:
        raise InputError(f"the function cannot be sent to another process: {error}") from error


def _pass_on(receive: Callable[[T], None], future: Future[T]) -> None:
    if not future.cancelled() and future.exception() is None:
        receive(future.result())


def in_order(
    task: Callable[..., T],
    work: Iterable[tuple[Any, ...]],
    executor: Executor | None,
    on_finish: Callable[[T], None] | None = None,
) -> Generator[T, None, None]:
    """The task's result for each tuple of arguments, with a bounded number under way.

    `on_finish` gets each result from the executor as soon as it arrives, perhaps on another thread.
    A process pool that loses a worker is broken for good. Its work is then done here.
    """
    work = iter(work)
    pending: deque[Future[T]] = deque()
    unfinished: deque[tuple[Any, ...]] = deque()
    try:
        if executor is not None:
            submitted = _portable(task, executor)
            for arguments in work:
                unfinished.append(arguments)
                pending.append(executor.submit(*submitted, *arguments))
                if on_finish:
                    pending[-1].add_done_callback(partial(_pass_on, on_finish))
                if len(pending) == _MOST_PENDING:
                    yield pending.popleft().result()
                    unfinished.popleft()
            while pending:
                yield pending.popleft().result()
                unfinished.popleft()
    except BrokenExecutor:
        hint = _MISSING_GUARD if isinstance(executor, ProcessPoolExecutor) else ""
        warnings.warn(_LOST_WORKER + hint, stacklevel=1)
    finally:
        for future in pending:
            future.cancel()
    for remaining in (unfinished, work):
        yield from (task(*arguments) for arguments in remaining)
