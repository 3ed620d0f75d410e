"""Call the user's function, and tell the points at which it fails from a fault in the function.

A *failed evaluation* is a NaN, or an exception that the function raises for some points only.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, NoReturn

import numpy as np

from cevm.arrays import Array, Performance
from cevm.errors import InputError

# What NumPy and Python raise when a function written for one point is given a block of them.
_SHAPE_ERRORS = (TypeError, ValueError, IndexError)


class Failure(NamedTuple):
    """A point at which the function failed, and what it raised there, unless it returned NaN."""

    point: Array
    error: Exception | None = None


class Scores(NamedTuple):
    """The score of each point, which is NaN where it failed, and one of those failures."""

    values: Array
    failure: Failure | None = None


@dataclass(frozen=True)
class BlackBox:
    """The user's function, as the estimators call it."""

    function: Performance

    def __call__(self, points: Array) -> Scores:
        try:
            values = self.strict(points)
        except InputError:
            raise
        except Exception as error:
            return self._isolate(points, error)
        failed = np.isnan(values)
        return Scores(values, Failure(points[failed.argmax()].copy()) if failed.any() else None)

    def strict(self, points: Array) -> Array:
        """One call of the function. Its exceptions pass through."""
        # The function gets a copy, since it may write to its argument. A NaN is reported by us.
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            returned = self.function(points.copy(order="K"))
        return self._checked(returned, points)

    def _checked(self, returned: Any, points: Array) -> Array:
        values = np.asarray(returned)
        if values.shape != (len(points),) and not values.size == len(points) == 1:
            raise InputError(
                f"{self._wanted(points)}, not {values.shape}; the block starts with "
                f"{self.shown(points[0])}"
            )
        if values.dtype.kind not in "biuf":
            raise InputError(f"performance must return real numbers, not {values.dtype}")
        return values.astype(float).reshape(-1)

    def _isolate(self, points: Array, error: Exception) -> Scores:
        """Find the points that made a block raise `error`, with about √N calls for each of them."""
        if len(points) == 1:
            return Scores(np.full(1, np.nan), Failure(points[0].copy(), error))
        size = math.isqrt(len(points)) if len(points) > 16 else 1
        parts = [self(points[start : start + size]) for start in range(0, len(points), size)]
        failure = next((p.failure for p in parts if p.failure and p.failure.error), None)
        if failure is None:
            self.refuse(points, error)
        return Scores(np.concatenate([part.values for part in parts]), failure)

    def refuse(self, points: Array, error: Exception) -> NoReturn:
        """Report an exception that does not depend on the point, so that the function is faulty."""
        if not isinstance(error, _SHAPE_ERRORS):
            raise error
        raise InputError(
            f"{self._wanted(points)}; on a block starting with {self.shown(points[0])} it raised "
            f"{error!r}"
        ) from error

    def _wanted(self, points: Array) -> str:
        return f"performance must be vectorised, and map shape (N, {points.shape[1]}) to (N,)"

    def shown(self, point: Array) -> str:
        return np.array2string(point, separator=", ", threshold=30, max_line_width=10**6)

    def describe(self, failure: Failure) -> str:
        what = "returned NaN" if failure.error is None else f"raised {failure.error!r}"
        return f"performance {what} at {self.shown(failure.point)}"
