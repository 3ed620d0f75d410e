"""RT's algorithms as one walk: a policy that picks each tilt, and a rule for the last jump."""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

from cevm.arrays import Array
from cevm.walks.jump import Jump


class Policy(IntEnum):
    """How a jump's law depends on the time and the state."""

    # Every jump has the same tilt.
    STATIC = 0
    # The tilt makes the walk end at the level on average. If the scheme is `optional`, there is no
    # twist while the nominal drift is enough.
    SEQUENTIAL = 1
    # A normal jump gets that same mean, and the variance of a Brownian bridge.
    BRIDGE = 2
    # Dupuis and Wang's solution twists towards whichever tail is now the likelier.
    LIKELIER = 3
    # Their subsolution mixes the two static twists, in shares that depend on the position.
    MIXED = 4


@dataclass(frozen=True)
class Scheme:
    policy: Policy
    optional: bool = False
    conditional: bool = False

    @property
    def needs_both_tails(self) -> bool:
        return self.policy in (Policy.LIKELIER, Policy.MIXED)


SCHEMES = {
    "static": Scheme(Policy.STATIC),
    "seq-mce-in": Scheme(Policy.SEQUENTIAL, optional=True),
    "seq-mce-in-cond": Scheme(Policy.SEQUENTIAL, optional=True, conditional=True),
    "seq-mce-eq": Scheme(Policy.SEQUENTIAL),
    "bg-eq-cond": Scheme(Policy.BRIDGE, conditional=True),
    "bg-in-cond": Scheme(Policy.BRIDGE, optional=True, conditional=True),
    "dw-sol": Scheme(Policy.LIKELIER),
    "dw-subsol": Scheme(Policy.MIXED),
}


@dataclass(frozen=True)
class Walk:
    """n jumps under a scheme. The event is a sum of at most `lower` or at least `upper`.

    `side` is the tail that the walk aims at, 1 or −1, or 0 for a policy that serves both. With
    `shadowed`, the walk also finds the likelihood ratio that aiming at the other tail would give.
    `slack` has the rounding error that is allowed at the lower and at the upper level.
    """

    jump: Jump
    n: int
    scheme: Scheme
    lower: float
    upper: float
    side: int
    mollifier: float = 0.001
    shadowed: bool = False
    slack: tuple[float, float] = (0.0, 0.0)

    @property
    def steps(self) -> int:
        """The jumps that are drawn. A conditional last one is integrated instead."""
        return self.n - self.scheme.conditional

    def level(self, side: int) -> float:
        return self.upper if side > 0 else self.lower

    def reached(self, position: Array, side: int) -> NDArray[np.bool_]:
        return side * position >= side * self.level(side) - self.slack[side > 0]

    def last_jump(self, position: Array) -> Array:
        """The last jump that would take each path just to the level."""
        needed, slack = self.level(self.side) - position, self.slack[self.side > 0]
        if not slack:
            return needed
        # A whole number is passed on exactly, because a user's `log_tail` may rely on that.
        whole = np.round(needed)
        return np.where(np.abs(needed - whole) <= slack, whole, needed - self.side * slack)

    def static_tilt(self, side: int) -> float:
        """The large-deviations tilt, or 0 for a level that the drift passes by itself."""
        mean = self.level(side) / self.n
        if not 0 < side * (mean - self.jump.mean) < math.inf:
            return 0.0
        return float(self.jump.tilt_for(np.array([mean]))[0])


def lower_share(walk: Walk, cutoff: float) -> float:
    """RT's mixing probability (23) for the lower tail, kept within `cutoff` of 0 and 1."""

    def log_masses(tilt: float) -> tuple[float, float]:
        down, up = walk.n * walk.jump.cumulant(np.array([-tilt, tilt]))
        return down + tilt * walk.lower, up - tilt * walk.upper

    # The minimum lies between the tilts that minimise each mass, if both are in the domain.
    edge = min(-walk.jump.domain[0], walk.jump.domain[1]) * (1 - 1e-9)
    highest = min(max(-walk.static_tilt(-1), walk.static_tilt(1), 1e-9), edge)
    best = optimize.minimize_scalar(
        lambda tilt: np.logaddexp(*log_masses(tilt)), bounds=(0, highest), options={"xatol": 1e-10}
    )
    return float(np.clip(np.exp(log_masses(best.x)[0] - best.fun), cutoff, 1 - cutoff))
