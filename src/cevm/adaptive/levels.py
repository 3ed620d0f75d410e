"""The one loop behind multilevel CE, VM, screening, splitting and root finding.

Each method supplies a `LevelUpdate`, which draws a sample and then adapts to the level that the
loop picks from it. A goal says at which level to stop: a given threshold, or the one with a given
tail probability. The elite are the draws that reach a level. The rarity is their share of a sample.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from cevm.arrays import Array
from cevm.errors import StallError
from cevm.sampling.proposals import Draws
from cevm.sampling.weights import LogMean

# A level is progress if it lowers the log probability by this much.
_LEAST_PROGRESS = 0.5
_FEWEST_ELITE = 10
_PATIENCE = 12
# Twisting cannot help much with an event that the nominal law meets this often.
COMMON = 0.25


@dataclass(frozen=True)
class Level:
    """One step of the search for a proposal, as listed in a result's ``history``.

    At each step, a proposal is fitted to the event that the score is at least `level`.

    Attributes
    ----------
    level : float
        The score that this step reached.
    log_probability : float
        The log of the estimated probability of reaching that score.
    effective_size : float
        The effective number of draws on which the fit rests.
    means : tuple of float
        For a textbook method, the mean of each twisted statistic under the fitted proposal.
        Examples are the mean of an exponential in units of its scale, the probability of a
        Bernoulli 1, and the shift of a normal in standard deviations.

    Examples
    --------
    Given that a unit exponential exceeds 20, its mean is 21. The last level finds that mean.

    >>> import cevm
    >>> from scipy import stats
    >>> last = cevm.estimate(cevm.total, [stats.expon()], 20, "ce", rng=1).history[-1]
    >>> print(f"{last.level:.0f} {last.log_probability:.0f} {last.means[0]:.0f}")
    20 -20 21
    """

    level: float
    log_probability: float
    effective_size: float
    means: tuple[float, ...]


class Sample(NamedTuple):
    """Scores, and log weights whose average over an event estimates its probability."""

    scores: Array
    log_weights: Array

    @staticmethod
    def of(draws: Draws, scores: Array) -> "Sample":
        return Sample(scores, draws.log_weights)

    @staticmethod
    def joined(parts: Iterable["Sample"]) -> "Sample":
        return Sample(*map(np.concatenate, zip(*parts, strict=True)))

    def tail(self, level: float) -> LogMean:
        return LogMean.of(self.log_weights[self.scores >= level], self.scores.size)

    def roots(self, log_probabilities: Array) -> Array:
        """For each entry, the least score whose tail estimate is at most that, or else ∞."""
        order = np.argsort(-self.scores)
        ranked = self.scores[order]
        tails = np.logaddexp.accumulate(self.log_weights[order]) - math.log(ranked.size)
        last_of_tie = np.r_[ranked[1:] != ranked[:-1], True]
        candidates = np.r_[np.inf, ranked[last_of_tie]]
        return candidates[np.searchsorted(tails[last_of_tie], log_probabilities, side="right")]


Goal = Callable[[Sample], float]


@dataclass(frozen=True)
class Threshold:
    """The goal that is a given level, whatever the sample."""

    level: float

    def __call__(self, sample: Sample) -> float:
        return self.level


class LevelUpdate(Protocol):
    """What a method does at each level."""

    most_levels: int

    def explore(self) -> Sample:
        """Draw a sample from which to pick the next level."""

    def settle(self, level: float, *, last: bool) -> Level:
        """Adapt to the draws of that sample which reached `level`."""


def _next_level(sample: Sample, rarity: float, goal: float, past: Level) -> tuple[float, bool]:
    """The next level, and whether it is progress. Ties and heavy tails call for a rarer elite."""
    size = sample.scores.size
    count = math.ceil(rarity * size)
    while True:
        level = float(np.partition(sample.scores, size - count)[size - count])
        if level >= goal:
            return goal, True
        if (
            level > past.level
            and sample.tail(level).log_mean < past.log_probability - _LEAST_PROGRESS
        ):
            return level, True
        if count <= _FEWEST_ELITE:
            break
        count = max(count // 4, _FEWEST_ELITE)
    higher = sample.scores[sample.scores > max(level, past.level)]
    if level <= past.level and higher.size:
        return min(float(higher.min()), goal), False
    return max(level, past.level), False


def raise_levels(
    update: LevelUpdate,
    goal: Goal,
    rarity: Callable[[Sample], float],
    reached: Sequence[Level] = (),
    sign: float = 1.0,
) -> list[Level]:
    """Raise the level until it meets the goal. Raises `StallError` if it cannot.

    `rarity` gives the share of a sample that sets the next level. The search goes on from the
    levels that were `reached` before. A message shows the scores times `sign`.
    """
    history, idle, best = list(reached), 0, -math.inf
    past = history[-1] if history else Level(-math.inf, 0.0, 0.0, ())
    while idle < _PATIENCE and len(history) < update.most_levels:
        try:
            sample = update.explore()
            target, best = goal(sample), max(best, float(sample.scores.max()))
            level, progress = _next_level(sample, rarity(sample), target, past)
            idle = 0 if progress else idle + 1
            # A level that stands still has nothing new to fit, and noise would only build up.
            if level > past.level or level == target:
                past = update.settle(level, last=level == target)
                history.append(past)
        except StallError as error:
            # The budget ran out, and the evaluator that said so does not know the levels.
            error.history = tuple(history)
            raise
        if level == target:
            return history
    raise StallError(
        f"the level stalled at {sign * past.level:.6g} after {len(history)} levels, and no draw "
        f"{'exceeded' if sign > 0 else 'fell below'} {sign * best:.6g}. The event may be "
        "impossible, the function may be flat there, or a few draws may carry all the weight. Try "
        "a smoother function, a larger budget or another method",
        history,
    )
