"""What a jump law must provide: its cumulant generating function ψ, and a twisted sampler."""

import math
from abc import ABC, abstractmethod
from enum import IntEnum
from functools import cached_property

import numpy as np

from cevm.arrays import Array
from cevm.errors import InputError

# The number of tilts on each side of 0 from which `tilt_for` interpolates.
_TABLE_SIZE = 2**14
# Relative steps of central differences. The first is about the cube root of the machine precision.
# The second is larger, because the mean that it differentiates may be a difference itself.
_SLOPE_STEP, _DEVIATION_STEP = 1e-5, 1e-2


class Law(IntEnum):
    """The jumps that the compiled walk knows."""

    NORMAL = 0
    LAPLACE = 1
    TWO_POINT = 2
    COXIAN = 3


class Jump(ABC):
    """The base class for the light-tailed law of one jump in `cevm.walk_tail`.

    A jump with density f has the cumulant function ψ(θ) = log E exp(θX). Its twist with the tilt θ
    is the density f(x) exp(θx − ψ(θ)). A subclass must define `cumulant` and `draw`. The methods
    whose names end in ``-cond`` also need `log_tail`.

    Attributes
    ----------
    domain : (float, float)
        The open interval of tilts on which ψ is finite. It must contain 0. The default is the whole
        line.
    support : (float, float)
        The least and the greatest possible jump. The default is the whole line.

    References
    ----------
    - A. Ridder and T. Taimre (2011). State-dependent importance sampling schemes via minimum
      cross-entropy. *Annals of Operations Research* 189, 357–388.

    Examples
    --------
    This jump is the difference of two Poisson counts with mean 1.

    >>> import numpy as np
    >>> import cevm
    >>> from scipy import stats
    >>> from cevm.walks import Jump
    >>> class Skellam(Jump):
    ...     def cumulant(self, tilt):
    ...         return 2 * (np.cosh(tilt) - 1)
    ...     def draw(self, tilt, rng):
    ...         return rng.poisson(np.exp(tilt)) - rng.poisson(np.exp(-tilt))
    >>> result = cevm.walk_tail(Skellam(), 100, upper=1, method="seq-mce-in", rng=1)
    >>> print(f"{result.probability:.0e}, exact {stats.skellam.sf(99, 100, 100):.0e}")
    2e-12, exact 2e-12
    """

    domain: tuple[float, float] = (-math.inf, math.inf)
    support: tuple[float, float] = (-math.inf, math.inf)

    @abstractmethod
    def cumulant(self, tilt: Array) -> Array:
        """Return the cumulant function ψ(θ) = log E exp(θX).

        Parameters
        ----------
        tilt : ndarray
            Tilts θ within `domain`.

        Returns
        -------
        ndarray
            ψ at each tilt.
        """

    @abstractmethod
    def draw(self, tilt: Array, rng: np.random.Generator) -> Array:
        """Draw one jump from the twisted density for each tilt.

        Parameters
        ----------
        tilt : ndarray
            Tilts θ within `domain`.
        rng : numpy.random.Generator
            The source of random numbers.

        Returns
        -------
        ndarray
            The jumps, in the shape of `tilt`.
        """

    def log_tail(self, x: Array, side: int) -> Array:
        """Return the log of a tail probability of the untwisted jump.

        Parameters
        ----------
        x : ndarray
            The points at which the tail starts.
        side : {1, -1}
            1 for P(X ≥ x), and -1 for P(X ≤ x).

        Returns
        -------
        ndarray
            The log probabilities.

        Raises
        ------
        InputError
            If the subclass does not define this method.
        """
        raise InputError(
            f"a method whose name ends in -cond needs {type(self).__name__}.log_tail, the tail "
            "probability of a jump; define it, or use method='seq-mce-in'"
        )

    def attainable(self, total: float, n: int, side: int) -> float:
        """Round a level outwards to a value that a sum of jumps can take.

        Parameters
        ----------
        total : float
            The level for the sum.
        n : int
            The number of jumps.
        side : {1, -1}
            1 to round up, and -1 to round down.

        Returns
        -------
        float
            The rounded level. Unless a subclass overrides this method, it is `total` itself.
        """
        return total

    def compiled(self) -> tuple[Law, Array] | None:
        """The compiled walk's code and parameters for this jump, if it has one."""
        return None

    def slope(self, tilt: Array) -> Array:
        """Return ψ′(θ), the mean of the twisted jump. By default it is a central difference.

        Parameters
        ----------
        tilt : ndarray
            Tilts θ within `domain`.

        Returns
        -------
        ndarray
            The mean at each tilt.
        """
        room = np.minimum(tilt - self.domain[0], self.domain[1] - tilt)
        step = _SLOPE_STEP * np.minimum(room, np.maximum(np.abs(tilt), self._unit))
        return (self.cumulant(tilt + step) - self.cumulant(tilt - step)) / (2 * step)

    @cached_property
    def _unit(self) -> float:
        """A tilt of about 1 divided by the standard deviation of the jump."""
        if not self.domain[0] < 0 < self.domain[1]:
            raise InputError(
                "the jump is heavy-tailed: its cumulant function must be finite on both sides of "
                "0, so its domain must contain 0"
            )
        tilts = np.geomspace(1e-12, 1e12, 241)
        with np.errstate(all="ignore"):
            tilts = tilts[tilts < min(-self.domain[0], self.domain[1]) / 2]
            spread = self.cumulant(tilts) + self.cumulant(-tilts)
        if not (spread < 1).any() or abs(self.cumulant(np.zeros(1))[0]) > 1e-9:
            raise InputError(
                "cumulant must be 0 at 0 and finite near it; is the jump heavy-tailed?"
            )
        return float(tilts[spread < 1][-1])

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """Increasing means of the twisted jump, and the tilts that give them."""
        reach = self._unit * np.sinh(np.linspace(0, 7, _TABLE_SIZE))[1:]
        low, high = (
            reach if math.isinf(end) else abs(end) * reach / (reach + abs(end))
            for end in self.domain
        )
        tilts = np.r_[-low[::-1], 0, high]
        with np.errstate(all="ignore"):
            means = self.slope(tilts)
        # Beyond the point where a bounded jump's mean stops moving, a larger tilt is only noise.
        moving = np.abs(np.gradient(means, tilts)) * self._unit**2 > 1e-6
        keep = np.isfinite(means) & moving
        return np.maximum.accumulate(means[keep]), tilts[keep]

    def tilt_for(self, mean: Array) -> Array:
        """Return the tilts that give the jump the required means.

        By default the inverse of `slope` is interpolated from a table. An error in the tilt changes
        the variance of the estimate, but does not bias it.

        Parameters
        ----------
        mean : ndarray
            The required means.

        Returns
        -------
        ndarray
            The tilts.
        """
        return np.interp(mean, *self._table)

    @cached_property
    def mean(self) -> float:
        """The mean of the untwisted jump."""
        return float(self.slope(np.zeros(1))[0])


def deviation(jump: Jump, tilt: float) -> float:
    """The standard deviation of the twisted jump, from a central difference of its mean."""
    room = min(tilt - jump.domain[0], jump.domain[1] - tilt)
    step = _DEVIATION_STEP * min(room, max(abs(tilt), jump._unit))
    low, high = jump.slope(np.array([tilt - step, tilt + step]))
    return math.sqrt(max(high - low, 0.0) / (2 * step)) if step else 0.0
