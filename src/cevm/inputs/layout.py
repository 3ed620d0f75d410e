"""Read the inputs as people write them, and turn points into the arguments of their function."""

import inspect
import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cevm.arrays import Array
from cevm.errors import InputError
from cevm.families import Family
from cevm.inputs.dependence import as_vector, is_vector
from cevm.laws.frozen import frozen, looks_like_law, scalar_laws

_BY_KEYWORD = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
_MOST_SHOWN = 30


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter] | None:
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return None


def keywords_of(function: Callable[..., Any]) -> set[str] | None:
    """The keywords that a function takes, or None if it may take any."""
    parameters = _parameters(function)
    if parameters is None or any(p.kind == p.VAR_KEYWORD for p in parameters):
        return None
    return {p.name for p in parameters if p.kind in _BY_KEYWORD}


@dataclass(frozen=True)
class Layout:
    """Where each input stands in a point.

    The estimators draw the random inputs alone. The user's columns also include the `fixed`
    numbers. With named inputs, `columns` has a label for each column, and a function gets the
    columns at `places` and the `constants` as keyword arguments.
    """

    fixed: Mapping[int, float] = field(default_factory=dict)
    columns: tuple[str, ...] = ()
    places: Mapping[str, int | slice] = field(default_factory=dict)
    constants: Mapping[str, Any] = field(default_factory=dict)

    def filled(self, points: Array, filler: float | None = None) -> Array:
        """With a column for each fixed number, which holds that number or else the `filler`."""
        if not self.fixed:
            return points
        before = np.array(list(self.fixed)) - np.arange(len(self.fixed))
        values = list(self.fixed.values()) if filler is None else filler
        return np.insert(points, before, values, axis=-1)

    def label(self, index: int) -> str:
        """What to call the random input with this index in a message."""
        for column in self.fixed:
            index += column <= index
        return repr(self.columns[index]) if self.columns else str(index)

    def keywords(self, filled: Array, wanted: set[str] | None) -> dict[str, Any]:
        """The `wanted` arguments, for a block of points or for one."""
        given = {name: filled[..., place][()] for name, place in self.places.items()}
        given |= self.constants
        return given if wanted is None else {k: v for k, v in given.items() if k in wanted}

    def shown(self, point: Array) -> str:
        point = self.filled(point)
        if not self.columns:
            return np.array2string(
                point, separator=", ", threshold=_MOST_SHOWN, max_line_width=10**6
            )
        pairs = [f"{k}={x:.9g}" for k, x in zip(self.columns[:_MOST_SHOWN], point, strict=False)]
        return f"({', '.join(pairs)}{', ...' * (point.size > _MOST_SHOWN)})"

    def check_call(self, function: Callable[..., Any]) -> None:
        """Refuse a function that needs an argument which the inputs do not supply."""
        needed = [
            p
            for p in _parameters(function) or ()
            if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
        ]
        names = [*self.places, *self.constants]
        if not names and len(needed) > 1:
            example = ", ".join(f"{p.name!r}: ..." for p in needed)
            raise InputError(
                f"the function takes {len(needed)} arguments, but a list of inputs gives it one "
                f"array; name the inputs, as in {{{example}}}"
            )
        lacking = [p.name for p in needed if p.name not in names or p.kind not in _BY_KEYWORD]
        if names and lacking:
            raise InputError(
                f"the function takes {lacking[0]!r}, which the inputs do not supply as a keyword; "
                f"write it as `lambda {', '.join(names)}: ...`, or give the inputs as a list"
            )

    def check_all_used(self, functions: Sequence[Callable[..., Any]]) -> None:
        """A name that no function takes is a slip, which a default value could hide."""
        taken = [keywords_of(function) for function in functions]
        for name in (*self.places, *self.constants):
            if not any(names is None or name in names for names in taken):
                raise InputError(
                    f"the function has no parameter called {name!r}; add one, or remove that input"
                )


def _is_list(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def _is_number(value: Any) -> bool:
    return isinstance(value[()] if isinstance(value, np.ndarray) else value, numbers.Real)


def _is_random(value: Any) -> bool:
    if _is_list(value) and getattr(value, "dtype", np.dtype(object)).kind == "O":
        return any(map(_is_random, value))
    return isinstance(value, Family) or is_vector(value) or looks_like_law(value)


def _entries(value: Any) -> list[Any]:
    """The numbers, scalar laws and vector laws that one value stands for."""
    if _is_number(value):
        if math.isnan(value):
            raise InputError("a constant must not be NaN")
        return [float(value)]
    if is_vector(value):
        return [as_vector(value)]
    if isinstance(value, Family):
        return [value]
    if not _is_list(value):
        laws = scalar_laws(value)
        for law in laws:
            frozen(law)
        return laws
    distinct = {key: _entries(item) for key, item in {id(item): item for item in value}.items()}
    return [entry for item in value for entry in distinct[id(item)]]


def _width(entry: Any) -> int:
    return entry.dimension if is_vector(entry) else 1


def _split(entries: Sequence[Any]) -> tuple[list[Any], dict[int, float]]:
    """The laws, and the column of each number."""
    laws, fixed, column = [], {}, 0
    for entry in entries:
        if isinstance(entry, float):
            fixed[column] = entry
        else:
            laws.append(entry)
        column += _width(entry)
    if not laws:
        raise InputError("inputs must have at least one distribution, such as stats.norm(0, 1)")
    return laws, fixed


def _read_named(inputs: Mapping[Any, Any]) -> tuple[list[Any], Layout]:
    entries, columns, constants = list[Any](), list[str](), dict[str, Any]()
    places: dict[str, int | slice] = {}
    for key, value in inputs.items():
        names = key if isinstance(key, tuple) else (key,)
        if not all(isinstance(name, str) for name in names):
            raise InputError(f"the name of an input must be a string, not {key!r}")
        if len({*places, *constants, *names}) < len(places) + len(constants) + len(names):
            raise InputError(f"{key!r} repeats the name of an input")
        if isinstance(key, str) and not _is_random(value):
            constants[key] = value
            if not _is_number(value):
                continue
        try:
            own = _entries(value)
        except InputError as error:
            raise InputError(f"input {key!r}: {error}") from None
        start, width = len(columns), sum(map(_width, own))
        entries += own
        if isinstance(key, str) and (width > 1 or _is_list(value)):
            places[key] = slice(start, start + width)
            columns += [f"{key}[{index}]" for index in range(width)]
        elif len(names) == width:
            places |= {name: start + i for i, name in enumerate(names) if name not in constants}
            columns += names
        else:
            raise InputError(f"{key!r} has {len(names)} names, but its law has {width} coordinates")
    laws, fixed = _split(entries)
    return laws, Layout(fixed, tuple(columns), places, constants)


def _plain(inputs: Any) -> Any:
    """A pandas Series stands for a dict if its labels are text, and otherwise for a list."""
    if hasattr(inputs, "to_dict") and hasattr(inputs, "to_list"):
        named = all(isinstance(label, str) for label in inputs.index)
        return inputs.to_dict() if named else inputs.to_list()
    if is_vector(inputs) and (names := getattr(inputs, "names", None)):
        return {names: inputs}
    return list(inputs) if isinstance(inputs, np.ndarray) and inputs.ndim else inputs


def read_inputs(inputs: Any) -> tuple[Any, Layout]:
    """The random inputs, as a list of laws or as one vector law, and their layout."""
    inputs = _plain(inputs)
    if isinstance(inputs, Mapping):
        return _read_named(inputs)
    if is_vector(inputs):
        return as_vector(inputs), Layout()
    laws, fixed = _split(_entries(inputs))
    return laws, Layout(fixed)


def read_proposal(proposal: Any, inputs: Any) -> Any:
    """A given proposal, as a list of laws. An input that a dict leaves out keeps its own law."""
    proposal, inputs = _plain(proposal), _plain(inputs)
    if isinstance(proposal, Mapping):
        for name in proposal:
            if not (isinstance(inputs, Mapping) and _is_random(inputs.get(name))):
                raise InputError(f"the proposal names {name!r}, which is not a random input")
        proposal = {**inputs, **proposal}
    return None if proposal is None else read_inputs(proposal)[0]
