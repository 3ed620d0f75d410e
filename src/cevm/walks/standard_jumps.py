"""The four jump laws of Ridder and Taimre's experiments."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from cevm.arrays import Array
from cevm.validation import number_between
from cevm.walks.jump import Jump, Law

# A tilt this large makes a two-point jump certain, to within e⁻⁸⁰.
CERTAIN_TILT = 40.0
# The compiled walk multiplies 16 factors of about √p, and their product must not underflow.
_LEAST_COMPILED_CHANCE = 1e-30
# The number of intervals in the Coxian jump's table of tilts.
_TABLE_SIZE = 2**14


class Gaussian(Jump):
    """N(0, 1)."""

    def cumulant(self, tilt: Array) -> Array:
        return tilt**2 / 2

    def slope(self, tilt: Array) -> Array:
        return tilt

    def tilt_for(self, mean: Array) -> Array:
        return mean

    def draw(self, tilt: Array, rng: np.random.Generator) -> Array:
        return tilt + rng.standard_normal(tilt.size)

    def log_tail(self, x: Array, side: int) -> Array:
        return special.log_ndtr(-side * x)

    def compiled(self) -> tuple[Law, Array]:
        return Law.NORMAL, np.zeros(0)


class Laplace(Jump):
    """The density exp(−|x|)/2."""

    domain = (-1.0, 1.0)

    def cumulant(self, tilt: Array) -> Array:
        return -np.log1p(-(tilt**2))

    def slope(self, tilt: Array) -> Array:
        return 2 * tilt / (1 - tilt**2)

    def tilt_for(self, mean: Array) -> Array:
        return mean / (1 + np.sqrt(1 + mean**2))

    def draw(self, tilt: Array, rng: np.random.Generator) -> Array:
        up, down = rng.standard_exponential((2, tilt.size))
        return up / (1 - tilt) - down / (1 + tilt)

    def log_tail(self, x: Array, side: int) -> Array:
        far = -np.abs(x) - math.log(2)
        return np.where(side * x > 0, far, np.log1p(-np.exp(far)))

    def compiled(self) -> tuple[Law, Array]:
        return Law.LAPLACE, np.zeros(0)


@dataclass(frozen=True)
class Rademacher(Jump):
    """A jump of +1 with probability p, and of −1 otherwise.

    `cevm.walk_tail` runs it in a compiled loop. See `Jump` for the methods.

    Parameters
    ----------
    p : float, default 0.5
        The probability of +1, strictly between 0 and 1.

    Raises
    ------
    InputError
        If a parameter is outside its range.

    Examples
    --------
    >>> from cevm.walks import Rademacher
    >>> print(f"{Rademacher(0.75).mean:.3f}")
    0.500
    """

    p: float = 0.5
    support = (-1.0, 1.0)

    def __post_init__(self) -> None:
        number_between("p", self.p, 0, 1)

    def cumulant(self, tilt: Array) -> Array:
        return np.logaddexp(math.log(self.p) + tilt, math.log1p(-self.p) - tilt)

    def slope(self, tilt: Array) -> Array:
        return np.tanh(tilt + special.logit(self.p) / 2)

    def tilt_for(self, mean: Array) -> Array:
        with np.errstate(divide="ignore"):
            centred = np.clip(np.arctanh(np.clip(mean, -1, 1)), -CERTAIN_TILT, CERTAIN_TILT)
        return centred - special.logit(self.p) / 2

    def draw(self, tilt: Array, rng: np.random.Generator) -> Array:
        return np.where(2 * rng.random(tilt.size) < 1 + self.slope(tilt), 1.0, -1.0)

    def log_tail(self, x: Array, side: int) -> Array:
        one_way = math.log(self.p if side > 0 else 1 - self.p)
        return np.select([side * x <= -1, side * x <= 1], [0.0, one_way], -np.inf)

    def attainable(self, total: float, n: int, side: int) -> float:
        # The sum has the parity of n. A level a rounding error above 30 must not become 32.
        return side * (2.0 * math.ceil((side * total + n) / 2 - 1e-9) - n)

    def compiled(self) -> tuple[Law, Array] | None:
        return (Law.TWO_POINT, np.array([self.p])) if self.p >= _LEAST_COMPILED_CHANCE else None


@dataclass(frozen=True)
class DoubleCoxian(Jump):
    """A jump whose size has a two-phase Coxian law, and whose sign is random.

    The size is an exponential variable, to which a second one is added with probability `onward`.
    `cevm.walk_tail` runs this jump in a compiled loop. See `Jump` for the methods.

    Parameters
    ----------
    onward : float
        The probability of the second phase, strictly between 0 and 1.
    first, second : float
        The positive rates of the two exponential phases.
    p : float, default 0.5
        The probability of a positive sign, strictly between 0 and 1.

    Raises
    ------
    InputError
        If a parameter is outside its range.

    References
    ----------
    - A. Ridder and T. Taimre (2011). State-dependent importance sampling schemes via minimum
      cross-entropy. *Annals of Operations Research* 189, 357–388.

    Examples
    --------
    This is the law in Ridder and Taimre's experiments.

    >>> from cevm.walks import DoubleCoxian
    >>> jump = DoubleCoxian.matching(mean=1, scv=5)
    >>> print(f"{jump.onward:.4f} {jump.first:.4f} {jump.second:.4f}")
    0.1962 3.7321 0.2679
    """

    onward: float
    first: float
    second: float
    p: float = 0.5

    def __post_init__(self) -> None:
        for name, high in (("onward", 1), ("first", math.inf), ("second", math.inf), ("p", 1)):
            number_between(name, getattr(self, name), 0, high)
        slower = min(self.first, self.second)
        object.__setattr__(self, "domain", (-slower, slower))

    @classmethod
    def matching(cls, mean: float = 1.0, scv: float = 5.0, p: float = 0.5) -> "DoubleCoxian":
        """Make the jump whose size has the first three moments of a gamma law.

        Parameters
        ----------
        mean : float, default 1
            The mean of the size, which must be positive.
        scv : float, default 5
            The squared coefficient of variation of the size, that is, its variance divided by its
            squared mean. It must exceed 1.
        p : float, default 0.5
            The probability of a positive sign.

        Returns
        -------
        DoubleCoxian
            The jump.
        """
        mean, scv = number_between("mean", mean, 0), number_between("scv", scv, 1)
        first = 2 / mean * (1 + math.sqrt((scv - 0.5) / (scv + 1)))
        second = 4 / mean - first
        return cls(second / first * (first * mean - 1), first, second, p)

    def _parts(self, tilt: Array) -> Array:
        """The four parts of E exp(θX): up with one phase or two, then down with one or two."""
        parts = []
        for chance, signed in ((self.p, tilt), (1 - self.p, -tilt)):
            one = chance * self.first / (self.first - signed)
            parts += [
                one * (1 - self.onward),
                one * self.onward * self.second / (self.second - signed),
            ]
        return np.array(parts)

    def cumulant(self, tilt: Array) -> Array:
        return np.log(self._parts(tilt).sum(axis=0))

    def draw(self, tilt: Array, rng: np.random.Generator) -> Array:
        ends = np.cumsum(self._parts(tilt), axis=0)
        part = (rng.random(tilt.size) * ends[-1] >= ends[:-1]).sum(axis=0)
        sign, (one, two) = np.where(part < 2, 1, -1), rng.standard_exponential((2, tilt.size))
        return sign * (
            one / (self.first - sign * tilt) + part % 2 * two / (self.second - sign * tilt)
        )

    def log_tail(self, x: Array, side: int) -> Array:
        size, slower, gap = np.abs(x), self.domain[1], abs(self.first - self.second)
        in_second = self.onward * self.first * size * special.exprel(-gap * size)
        beyond = -slower * size + np.log(np.exp((slower - self.first) * size) + in_second)
        chance = self.p if side > 0 else 1 - self.p
        return np.where(
            side * x > 0, math.log(chance) + beyond, np.log1p(-(1 - chance) * np.exp(beyond))
        )

    @cached_property
    def _even_tilts(self) -> Array:
        """Tilts on an even grid in m/(1 + |m|) for the scaled mean m, which needs no search."""
        targets = np.linspace(-1, 1, _TABLE_SIZE + 1)
        slower = self.domain[1]
        low, high = (np.full_like(targets, side * slower * (1 - 1e-7)) for side in (-1, 1))
        for _ in range(50):
            middle = (low + high) / 2
            mean = self.slope(middle) * slower
            below = mean / (1 + np.abs(mean)) < targets
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return low

    def tilt_for(self, mean: Array) -> Array:
        scaled, tilts = mean * self.domain[1], self._even_tilts
        return np.interp(scaled / (1 + np.abs(scaled)), np.linspace(-1, 1, tilts.size), tilts)

    def compiled(self) -> tuple[Law, Array]:
        return Law.COXIAN, np.r_[self.onward, self.first, self.second, self.p, self._even_tilts]
