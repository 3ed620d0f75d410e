"""Argument checks. Each raises an `InputError` that names the argument."""

import math
import numbers
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from cevm.errors import InputError

T = TypeVar("T")


def _unwrapped(value: Any) -> Any:
    """The number in an array or a Series that holds just one."""
    return value.item() if getattr(value, "size", 0) == 1 and hasattr(value, "item") else value


def whole_number(name: str, value: Any, *, least: int = 1, most: int | None = None) -> int:
    """Accept an integer from `least` to `most`."""
    value = _unwrapped(value)
    # Sample sizes are often written as 1e6.
    is_integer = isinstance(value, numbers.Real) and not isinstance(value, bool) and value % 1 == 0
    if not is_integer or value < least or (most is not None and value > most):
        span = f"of at least {least}" if most is None else f"from {least} to {most:,}"
        raise InputError(f"{name} must be a whole number {span}, not {value!r}")
    return int(value)


def number_between(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """Accept a finite number strictly between `low` and `high`."""
    value = _unwrapped(value)
    if not isinstance(value, numbers.Real) or not low < float(value) < high:
        if high < math.inf:
            wanted = f"a number strictly between {low:g} and {high:g}"
        else:
            wanted = "a finite number" + (f" above {low:g}" if low > -math.inf else "")
        raise InputError(f"{name} must be {wanted}, not {value!r}")
    return float(value)


def one_of(name: str, key: str, choices: Mapping[str, T]) -> T:
    """Look up `key`, and list the choices if it is not among them."""
    if key not in choices:
        raise InputError(f"unknown {name} {key!r}; choose from {', '.join(choices)}")
    return choices[key]


def check_options(
    method: str, options: Mapping[str, Any], accepted: Mapping[str, Collection[str]]
) -> None:
    """Refuse an unknown method, and any option that is not None and that the method does not take.

    `accepted` has the names of the options that each method takes.
    """
    allowed = one_of("method", method, accepted)
    for name, value in options.items():
        if value is not None and name not in allowed:
            takers = ", ".join(key for key, names in accepted.items() if name in names)
            raise InputError(f"{name} does not apply to {method}; {name} applies only to {takers}")
