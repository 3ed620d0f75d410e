"""What a run does about failed evaluations, and its record of them."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cevm.arrays import Array
from cevm.errors import InputError
from cevm.inputs.black_box import BlackBox, Failure
from cevm.sampling.running_estimate import RunningEstimate
from cevm.sampling.weights import LogMean

# The score that each choice of `on_failure` gives to a failed point.
SCORE_OF_FAILURE = {"event": math.inf, "no-event": -math.inf, "raise": -math.inf}
# `expectation` has no event, and takes a failed point for 0.
AS_ZERO = "zero"
# Counting the failed points either way then moves the estimate by a fifth of its standard error.
NEGLIGIBLE_SHARE_OF_ERROR = 0.2
# With this effective size, a sample has measured the probability of a failure to about 20%.
_SOUND_SIZE = 25


def resolved(values: Array, on_failure: str | None) -> Array:
    """The scores, with failed points in the event if `on_failure` says so, and otherwise not."""
    failed = np.isnan(values)
    if not failed.any():
        return values
    score = 0.0 if on_failure == AS_ZERO else SCORE_OF_FAILURE[on_failure or "no-event"]
    return np.where(failed, score, values)


@dataclass
class FailureRecord:
    """The number of failed evaluations, one of them, and each weighted sample's view of them."""

    model: BlackBox
    on_failure: str | None = None
    count: int = 0
    example: Failure | None = None
    masses: list[LogMean] = field(default_factory=list)
    choices: str = "on_failure='event' or on_failure='no-event'"

    @property
    def _options(self) -> str:
        other = f", or say how such a point counts, with {self.choices}" if self.choices else ""
        return f"Mend the function{other}"

    def add(self, count: int, failure: Failure) -> None:
        if self.on_failure == "raise":
            raise InputError(f"{self.model.describe(failure)}. {self._options}") from failure.error
        self.count, self.example = self.count + count, self.example or failure

    @property
    def log_mass(self) -> float:
        """The log of the probability that an evaluation fails.

        A sample that aims at the event may hardly see the failures, so unless some sample has
        measured them well, the largest estimate is taken.
        """
        best = max(self.masses, key=lambda mass: mass.effective_size, default=LogMean())
        if best.effective_size >= _SOUND_SIZE:
            return min(best.log_mean, 0.0)
        return min(max((mass.log_mean for mass in self.masses), default=-math.inf), 0.0)

    def summary(self, running: RunningEstimate, log_scale: float | None = None) -> dict[str, Any]:
        """The fields of a result that describe the failures, once they have passed `check`.

        `log_scale` is the log probability of the points that carry the estimate, if it is no event.
        """
        log_scale = running.mean.log_mean if log_scale is None else log_scale
        error = min(max(running.relative_error, 1 / running.mean.count), 1)
        self.check(log_scale + math.log(error))
        return {"n_failures": self.count, "failure_probability": math.exp(self.log_mass)}

    def check(self, log_standard_error: float) -> None:
        """Unless told how failed points count, refuse to go on if they could move the answer."""
        allowed = log_standard_error + math.log(NEGLIGIBLE_SHARE_OF_ERROR)
        if self.on_failure is None and self.example and self.log_mass > allowed:
            raise InputError(
                f"{self.model.describe(self.example)}. It failed at {self.count:,} points, and "
                f"such points have an estimated probability of {math.exp(self.log_mass):.2g}, "
                f"which is not negligible beside the standard error. {self._options}"
            ) from self.example.error
