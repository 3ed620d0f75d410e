"""The interface between the pool and the forms of proposal."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cevm.arrays import Array
from cevm.auto.mixture import Component
from cevm.auto.pilot import Elite, Pilot
from cevm.auto.transforms import Transform


@dataclass(frozen=True, eq=False)
class Member:
    """The components for one region, and their shares.

    The last component is a broadened one, which serves in the defensive floor. `centre` is the
    region's latent mean, and `form` names the fit that made it.
    """

    components: tuple[Component, ...]
    shares: Array
    centre: Array
    form: str = ""

    @property
    def cost(self) -> float:
        return sum(component.cost for component in self.components)

    @property
    def transform(self) -> Transform:
        return self.components[0].transform


class Evidence(NamedTuple):
    """What a form may fit to. `centres` has a column for each region known, the largest first."""

    elite: Elite
    pilot: Pilot
    centres: Array
    rng: np.random.Generator


# A form of proposal gives its members in each of the transforms, or none if it has nothing to
# offer.
Form = Callable[[Evidence, Sequence[Transform]], Iterable[Member]]
