"""Continuous jumps whose twists have a closed form, and which run in NumPy."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from cevm.arrays import Array
from cevm.walks.jump import Jump
from cevm.walks.log_tails import log_gamma_tail

# No tilt gives a mean at an end of the support or beyond it, so the mean stops this far inside.
_NEAREST_TO_END = 1e-200
# Below this rate, a two-term series is more accurate than a difference of two large numbers.
_SMALL_RATE = 1e-3


@dataclass(frozen=True)
class GammaJump(Jump):
    """The gamma law with scale 1."""

    shape: float
    domain = (-math.inf, 1.0)
    support = (0.0, math.inf)

    def cumulant(self, tilt: Array) -> Array:
        return -self.shape * np.log1p(-tilt)

    def slope(self, tilt: Array) -> Array:
        return self.shape / (1 - tilt)

    def tilt_for(self, mean: Array) -> Array:
        return 1 - self.shape / np.maximum(mean, _NEAREST_TO_END)

    def draw(self, tilt: Array, rng: np.random.Generator) -> Array:
        return rng.standard_gamma(self.shape, tilt.size) / (1 - tilt)

    def log_tail(self, x: Array, side: int) -> Array:
        return log_gamma_tail(self.shape, x, side)


def _truncated_mean(rate: Array) -> Array:
    """The mean of an exponential law with this rate, given that it is below 1."""
    large = np.maximum(rate, _SMALL_RATE)
    small = np.minimum(rate, _SMALL_RATE)
    direct = 1 / large + np.exp(-large) / np.expm1(-large)
    return np.where(rate < _SMALL_RATE, 0.5 - small / 12 + small**3 / 720, direct)


class UniformJump(Jump):
    """The uniform law on (0, 1). Under a twist, the distance to one end is exponential."""

    support = (0.0, 1.0)

    def cumulant(self, tilt: Array) -> Array:
        return np.maximum(tilt, 0) + np.log(special.exprel(-np.abs(tilt)))

    def slope(self, tilt: Array) -> Array:
        distance = _truncated_mean(np.abs(tilt))
        return np.where(tilt > 0, 1 - distance, distance)

    @cached_property
    def _factors(self) -> tuple[Array, Array]:
        """Mean distances d, and the rate times d/(1 − 2d), which rises smoothly from 1 to 3."""
        rates = np.geomspace(1e4, 1e-3, 2000)
        distances = _truncated_mean(rates)
        return np.r_[0, distances], np.r_[1, rates * distances / (1 - 2 * distances)]

    def tilt_for(self, mean: Array) -> Array:
        distance = np.maximum(np.minimum(mean, 1 - mean), _NEAREST_TO_END)
        rate = np.interp(distance, *self._factors) * (1 - 2 * distance) / distance
        return np.sign(mean - 0.5) * rate

    def draw(self, tilt: Array, rng: np.random.Generator) -> Array:
        rate, uniform = np.abs(tilt), rng.random(tilt.size)
        scaled = -np.log1p(uniform * np.expm1(-rate))
        distance = np.divide(scaled, rate, out=uniform, where=rate > 0)
        return np.where(tilt > 0, 1 - distance, distance)

    def log_tail(self, x: Array, side: int) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(np.clip(1 - x if side > 0 else x, 0, 1))
