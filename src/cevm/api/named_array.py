"""An array whose last axis can also be indexed by name."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cevm.arrays import Array


class NamedArray(np.ndarray[Any, np.dtype[np.float64]]):
    """`array["load"]` is the entry or the column with that name, and `dict(array)` has them all.

    An array that is computed from it, or cut from it, is a plain one.
    """

    names: tuple[str, ...] = ()

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return np.asarray(self)[key]
        if key not in self.names:
            raise KeyError(f"{key!r} is not among the names {self.names}")
        return np.asarray(self)[..., self.names.index(key)][()]

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return np.asarray(array)[()] if return_scalar else np.asarray(array)

    def __reduce__(self) -> tuple[Any, ...]:
        return named, (np.asarray(self), self.names)

    def __repr__(self) -> str:
        if self.ndim == 1 and self.names:
            return repr(dict(zip(self.names, self.tolist(), strict=True)))
        return repr(np.asarray(self))

    def __str__(self) -> str:
        return repr(self) if self.ndim == 1 and self.names else str(np.asarray(self))

    def keys(self) -> tuple[str, ...]:
        return self.names

    def values(self) -> list[Any]:
        return [self[name] for name in self.names]

    def items(self) -> list[tuple[str, Any]]:
        return list(zip(self.names, self.values(), strict=True))


def named(values: Array, names: Sequence[str]) -> Array:
    """A copy of the values, which stays a plain array if there are no names."""
    if not names:
        return values.copy()
    array = values.copy().view(NamedArray)
    array.names = tuple(names)
    return array
