"""Series and parallel systems of performance functions."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from cevm.arrays import Array
from cevm.errors import InputError
from cevm.inputs.layout import keywords_of

Component = Callable[..., Any]


class Gate(NamedTuple):
    """The logic of a system. A part is the index of a component, or another gate."""

    needs_all: bool
    parts: tuple[Any, ...]

    def __call__(self, scores: Array) -> Array:
        """The system's score, from a row of scores for each component."""
        rows = [part(scores) if isinstance(part, Gate) else scores[part] for part in self.parts]
        return np.min(rows, axis=0) if self.needs_all else np.max(rows, axis=0)

    def cut_sets(self, most: int) -> list[frozenset[int]] | None:
        """The least sets of components whose failure fails the system. None if there are many."""
        options = []
        for part in self.parts:
            own = part.cut_sets(most) if isinstance(part, Gate) else [frozenset([part])]
            if own is None:
                return None
            options.append(own)
        if (math.prod if self.needs_all else sum)(map(len, options)) > most:
            return None
        if self.needs_all:
            cuts = [frozenset[int]().union(*choice) for choice in product(*options)]
        else:
            cuts = [cut for own in options for cut in own]
        return [cut for cut in dict.fromkeys(cuts) if not any(other < cut for other in cuts)]


class System:
    """What `any_of` and `all_of` return. A function that appears twice is one component."""

    def __init__(
        self, needs_all: bool, unnamed: Sequence[Component], named: Mapping[str, Component]
    ) -> None:
        self._needs_all = needs_all
        self._parts = [*(("", part) for part in unnamed), *named.items()]
        if not self._parts or not all(callable(part) for _, part in self._parts):
            maker = "all_of" if needs_all else "any_of"
            raise InputError(
                f"{maker} takes one or more functions, as in {maker}(f, g); for a list, "
                f"write {maker}(*functions)"
            )
        self.components, self._given = list[Component](), list[str]()
        self.gate = self._register(self)

    def _register(self, system: "System") -> Gate:
        parts: list[Gate | int] = []
        for name, part in system._parts:
            if isinstance(part, System):
                parts.append(self._register(part))
                continue
            if part not in self.components:
                self.components.append(part)
                self._given.append("")
            parts.append(index := self.components.index(part))
            self._given[index] = self._given[index] or name
        return Gate(system._needs_all, tuple(parts))

    @property
    def names(self) -> tuple[str, ...]:
        """Each component's keyword, or else its function's name if that tells it apart."""
        pairs = zip(self._given, self.components, strict=True)
        names = [given or getattr(part, "__name__", "<lambda>") for given, part in pairs]
        return tuple(
            name if name != "<lambda>" and names.count(name) == 1 else f"component {index}"
            for index, name in enumerate(names)
        )

    def __call__(self, /, *points: Array, **named: Any) -> Array:
        scores = []
        for component in self.components:
            wanted = keywords_of(component)
            own = {k: v for k, v in named.items() if wanted is None or k in wanted}
            scores.append(np.asarray(component(*points, **own), float))
        return self.gate(np.array(np.broadcast_arrays(*scores)))


def any_of(*components: Component, **named: Component) -> System:
    """Make a series system, whose event occurs if that of any component does.

    Pass the system to `estimate` in place of a function. Each component is compared with the same
    threshold, on the side that ``tail`` says. The components may have different units. The default
    method searches for each way in which the system can fail, and the result gives each
    component's share of the event in ``component_shares``.

    Parameters
    ----------
    *components : callable
        Performance functions, or other systems. With named inputs, each takes only the names that
        it needs.
    **named : callable
        Further components, with the names under which to report them.

    Returns
    -------
    callable
        The system. Called directly, it returns the largest of the components' scores. `quantile`
        and `expectation` use that score as it is, so there the units do matter.

    Raises
    ------
    InputError
        If there is no component, or one is not callable.

    See Also
    --------
    all_of : A parallel system.

    Examples
    --------
    >>> import cevm
    >>> from scipy import stats
    >>> system = cevm.any_of(stress=lambda a: 1e6 * (a - 4), drift=lambda b: (b - 4.3) / 1000)
    >>> result = cevm.estimate(system, {"a": stats.norm(), "b": stats.norm()}, 0, rng=1)
    >>> print(f"{result.probability:.1e} {result.component_shares['stress']:.1f}")
    4.0e-05 0.8
    """
    return System(False, components, named)


def all_of(*components: Component, **named: Component) -> System:
    """Make a parallel system, whose event occurs if those of all its components do.

    It is used in the same way as `any_of`, and the two can be nested.

    Parameters
    ----------
    *components : callable
        Performance functions, or other systems.
    **named : callable
        Further components, with the names under which to report them.

    Returns
    -------
    callable
        The system. Called directly, it returns the least of the components' scores.

    Raises
    ------
    InputError
        If there is no component, or one is not callable.

    Examples
    --------
    >>> import cevm
    >>> from scipy import stats
    >>> system = cevm.all_of(lambda x: x[:, 0], lambda x: x[:, 1])
    >>> result = cevm.estimate(system, [stats.norm()] * 2, 3, rng=1)
    >>> print(f"{result.probability:.1e}, exact {stats.norm.sf(3) ** 2:.1e}")
    1.8e-06, exact 1.8e-06
    """
    return System(True, components, named)
