"""Turn a level for the average jump into a level for the sum, without losing a tie to rounding.

A sum of discrete jumps equals its level with positive probability. In floating point 100 × 0.55 is
above 55, and a plain comparison would leave out every path that ends at 55.
"""

import math
import sys
from enum import Enum, auto
from typing import NamedTuple

from cevm.walks.jump import Jump, deviation

# The relative error that a few floating-point operations can leave in a level.
_ROUNDING = 4 * sys.float_info.epsilon
# A walk rarely strays further than this many standard deviations of its sum from its course.
_FURTHEST_DEVIATIONS = 8


class Values(Enum):
    """What is known about the values of a jump."""

    CONTINUOUS = auto()
    INTEGER = auto()
    UNKNOWN = auto()


class Scaled(NamedTuple):
    """The user's jump is loc + scale·(X + shift), with X from `jump`."""

    jump: Jump
    loc: float = 0.0
    scale: float = 1.0
    values: Values = Values.UNKNOWN
    shift: int = 0

    def _rounding(self, level: float, n: int) -> float:
        return _ROUNDING * n * (abs(level) + abs(self.loc)) / self.scale

    def total(self, level: float, n: int, side: int) -> float:
        """The level for the sum of n standard jumps, or ±∞ if that tail has probability 0."""
        total = n * (level - self.loc) / self.scale
        if math.isinf(total):
            return total
        end = n * self.jump.support[side > 0]
        if self.values == Values.CONTINUOUS:
            return side * math.inf if side * total >= side * end else total
        ties = (float(round(total)), *(n * extreme for extreme in self.jump.support))
        total = next((tie for tie in ties if abs(total - tie) <= self._rounding(level, n)), total)
        if self.values == Values.INTEGER:
            total = side * float(math.ceil(side * total))
        total = self.jump.attainable(total - n * self.shift, n, side)
        return side * math.inf if side * total > side * end else total

    def slack(self, level: float | None, n: int) -> float:
        """How far rounding can leave a sum of n jumps from a level that it really equals.

        Sums of integers are exact, and ties between continuous values do not matter. Other jumps
        may lie on a lattice such as the multiples of 0.1, where each addition is rounded.
        """
        if level is None or self.values != Values.UNKNOWN or self.jump.compiled() is not None:
            return 0.0
        largest = n * abs(level - self.loc) / self.scale
        # Jumps of both signs can take the walk further from 0 than its level is.
        if self.jump.support[0] < 0 < self.jump.support[1]:
            largest += _FURTHEST_DEVIATIONS * math.sqrt(n) * deviation(self.jump, 0.0)
        return self._rounding(level, n) + n * sys.float_info.epsilon * largest
