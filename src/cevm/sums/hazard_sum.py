"""A sum of n positive terms, in terms of their cumulative hazard Q."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from cevm.arrays import Array
from cevm.errors import InputError
from cevm.families import Family
from cevm.families.from_scipy import family_for
from cevm.laws.frozen import frozen, is_discrete
from cevm.sampling.running_estimate import RunningEstimate


@dataclass(frozen=True)
class HazardSum:
    """The event X₁ + … + Xₙ ≥ threshold. Arrays of hazards have a row for each term."""

    family: Family
    n: int
    threshold: float

    @classmethod
    def of(cls, law: Any, n: int, threshold: float) -> "HazardSum":
        law = frozen(law)
        if is_discrete(law) or law.support()[0] < 0 or law.support()[1] < math.inf:
            raise InputError(
                f"this method needs continuous, positive, unbounded terms, unlike {law.dist.name}; "
                "use cevm.estimate"
            )
        return cls(family_for(law), n, threshold)

    @property
    def level(self) -> float:
        """The cumulative hazard Q of one term at the threshold γ."""
        return float(self.family.hazard(np.array(self.threshold)))

    def values(self, hazards: Array) -> Array:
        return self.family.values(self.family.statistic_at(hazards)) if hazards.size else hazards

    def totals(self, hazards: Array) -> Array:
        with np.errstate(over="ignore"):
            return self.values(hazards).sum(axis=0)

    def hazard_of_total(self, hazards: Array) -> Array:
        """Q(S). Where S overflows, it is taken to equal its largest term."""
        totals = self.totals(hazards)
        return np.where(
            totals < 1e300, self.family.hazard(np.minimum(totals, 1e300)), hazards.max(axis=0)
        )


def hazard_twist(problem: HazardSum, size: int, rng: np.random.Generator) -> RunningEstimate:
    """Juneja and Shahabuddin's twist: independent terms whose hazards sum to Q(γ) on average."""
    rate = problem.n / max(problem.level, problem.n)
    hazards = rng.standard_exponential((problem.n, size)) / rate
    hits = hazards.sum(axis=0)[problem.totals(hazards) >= problem.threshold]
    return RunningEstimate.of((rate - 1) * hits - problem.n * math.log(rate), size)


def asmussen_kroese(problem: HazardSum, size: int, rng: np.random.Generator) -> RunningEstimate:
    """n times the chance that the last term is the largest, and makes up the rest of the sum."""
    others = problem.values(rng.standard_exponential((problem.n - 1, size)))
    least = np.maximum(others.max(axis=0, initial=0), problem.threshold - others.sum(axis=0))
    return RunningEstimate.of(math.log(problem.n) - problem.family.hazard(least), size)
