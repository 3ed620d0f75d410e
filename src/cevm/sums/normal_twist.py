"""MCE twists of a sum of normal terms. Each changes the law of the sum alone, to another normal."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from cevm.sampling.running_estimate import RunningEstimate


@dataclass(frozen=True)
class NormalSumTwist:
    """The sum's standard score is drawn from N(mean, variance). Given it, the terms are nominal."""

    mean: float
    variance: float
    lower: float
    upper: float

    @property
    def log_probability(self) -> float:
        return float(np.logaddexp(special.log_ndtr(self.lower), special.log_ndtr(-self.upper)))

    def block(self, size: int, rng: np.random.Generator) -> RunningEstimate:
        noise = rng.standard_normal(size)
        score = self.mean + math.sqrt(self.variance) * noise
        log_weights = (noise**2 - score**2 + math.log(self.variance)) / 2
        return RunningEstimate.of(log_weights[(score >= self.upper) | (score <= self.lower)], size)

    def doubts(self) -> list[str]:
        # At exactly 1/2, the variance is finite only on the side that the mean is shifted to.
        if self.variance > 0.5 or (
            self.variance == 0.5 and self.mean > 0 and self.lower == -math.inf
        ):
            return []
        return [
            "this twist has infinite variance, since it narrows the sum's variance to half or "
            "less; keep kappa below 2, or raise rho"
        ]
