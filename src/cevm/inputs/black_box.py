"""Call the user's function, and tell the points at which it fails from a fault in the function.

A *failed evaluation* is a NaN, or an exception that the function raises for some points only.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, NoReturn

import numpy as np

from cevm.arrays import Array
from cevm.errors import InputError
from cevm.inputs.layout import Layout, keywords_of
from cevm.inputs.scoring import Scoring
from cevm.inputs.systems import System

# What NumPy and Python raise when a function written for one point is given a block of them.
_SHAPE_ERRORS = (TypeError, ValueError, IndexError)
_ONE_POINT = "If it is written for one point at a time, pass vectorized=False"
_SEVERAL_SCORES = "For several failure modes, pass cevm.any_of(f, g) or cevm.all_of(f, g)"


class Failure(NamedTuple):
    """A point at which the function failed, and what it raised there, unless it returned NaN."""

    point: Array
    error: Exception | None = None


class Outputs(NamedTuple):
    """What the function returned: a row for each component, with NaN where it failed.

    `failure` is one of the failed points. `boolean` says whether the values were booleans.
    """

    values: Array
    failure: Failure | None = None
    boolean: bool = False

    @staticmethod
    def of(points: Array, values: Array, boolean: bool) -> "Outputs":
        failed = np.isnan(values).any(axis=0)
        failure = Failure(points[failed.argmax()].copy()) if failed.any() else None
        return Outputs(values, failure, boolean)

    @staticmethod
    def joined(parts: Sequence["Outputs"]) -> "Outputs":
        """An exception says more than a NaN, so it is the failure that is kept."""
        if len(parts) == 1:
            return parts[0]
        failures = [part.failure for part in parts if part.failure]
        failure = min(failures, key=lambda failure: failure.error is None, default=None)
        values = np.concatenate([part.values for part in parts], axis=1)
        return Outputs(values, failure, any(part.boolean for part in parts))


@dataclass(frozen=True)
class BlackBox:
    """The user's function or system, as the estimators call it."""

    function: Callable[..., Any]
    layout: Layout = field(default_factory=Layout)
    vectorized: bool = True
    scoring: Scoring = field(default_factory=Scoring)

    @property
    def components(self) -> Sequence[Callable[..., Any]]:
        return self.function.components if isinstance(self.function, System) else [self.function]

    @cached_property
    def _keywords(self) -> list[set[str] | None]:
        return [keywords_of(component) for component in self.components]

    def __call__(self, points: Array, call: Callable[[Array], Outputs] | None = None) -> Outputs:
        """The outputs, with NaN for a point that raises. `call` stands in for `strict`."""
        if not self.vectorized and len(points) > 1:
            return Outputs.joined([self(point[None], call) for point in points])
        try:
            return (call or self.strict)(points)
        except InputError:
            raise
        except Exception as error:
            return self.isolate(points, error, call)

    def strict(self, points: Array) -> Outputs:
        """One call of each component. Its exceptions pass through."""
        filled, rows = self.layout.filled(points), []
        for index, component in enumerate(self.components):
            # The function gets a copy, since it may write to its argument.
            own = filled.copy(order="K") if self.vectorized else filled[0].copy()
            # A NaN is reported by us.
            with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
                if self.layout.places:
                    returned = component(**self.layout.keywords(own, self._keywords[index]))
                else:
                    returned = component(own)
            rows.append(self._checked(returned, points))
        boolean = any(row.dtype.kind == "b" for row in rows)
        return Outputs.of(points, np.array(rows, float), boolean)

    def _checked(self, returned: Any, points: Array) -> Array:
        values, size = np.asarray(returned), len(points)
        if values.shape not in ((size,), (size, 1)) and not values.size == size == 1:
            several = values.ndim > 1 or not self.vectorized
            raise InputError(
                f"{self._wanted(points)}, not {values.shape}; the block starts with "
                f"{self.layout.shown(points[0])}. " + (_SEVERAL_SCORES if several else _ONE_POINT)
            )
        if values.dtype.kind not in "biuf":
            kind = "None" if returned is None else values.dtype
            raise InputError(f"performance must return real numbers, not {kind}")
        return values.reshape(-1)

    @staticmethod
    def parts(points: Array) -> list[Array]:
        size = math.isqrt(len(points)) if len(points) > 16 else 1
        return [points[start : start + size] for start in range(0, len(points), size)]

    def isolate(
        self, points: Array, error: Exception, call: Callable[[Array], Outputs] | None = None
    ) -> Outputs:
        """Find the points that made a block raise `error`, with about √N calls for each of them."""
        if len(points) == 1:
            failure = Failure(points[0].copy(), error)
            return Outputs(np.full((len(self.components), 1), np.nan), failure)
        outputs = Outputs.joined([self(part, call) for part in self.parts(points)])
        if not (outputs.failure and outputs.failure.error):
            self.refuse(points, error)
        return outputs

    def refuse(self, points: Array, error: Exception) -> NoReturn:
        """Report an exception that does not depend on the point, so that the function is faulty."""
        if not isinstance(error, _SHAPE_ERRORS):
            raise error
        raise InputError(
            f"{self._wanted(points)}; on a block starting with {self.layout.shown(points[0])} it "
            f"raised {error!r}" + f". {_ONE_POINT}" * self.vectorized
        ) from error

    def _wanted(self, points: Array) -> str:
        width, named = points.shape[1] + len(self.layout.fixed), bool(self.layout.places)
        if self.vectorized:
            given = "arrays of N values" if named else f"shape (N, {width})"
            return f"performance must be vectorised, and map {given} to (N,)"
        given = "the values of its inputs" if named else f"shape ({width},)"
        return f"with vectorized=False, performance must map {given} to one number"

    def describe(self, failure: Failure) -> str:
        what = "returned NaN" if failure.error is None else f"raised {failure.error!r}"
        return f"performance {what} at {self.layout.shown(failure.point)}"
