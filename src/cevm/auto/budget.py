"""The one place that decides how many evaluations each part of the search may have."""

import math

from cevm.auto.tuning import TUNING
from cevm.sampling.evaluator import Evaluator


def usual_size(cost: float) -> int:
    """A final sample that takes about as long as the search, if a draw has this cost."""
    return int(min(max(TUNING.final_numbers // cost, TUNING.final_sizes[0]), TUNING.final_sizes[1]))


class Budget:
    """Sizes for the pilots, the scouts and their tracing, within the limits of memory and budget.

    `log_moment` is the latest estimate of log E Z²/ℓ², from which the final sample is foreseen.
    """

    def __init__(self, evaluator: Evaluator, n_rows: int, total: float | None = None) -> None:
        """With a `total`, it plans as if a run with that budget started now."""
        self._evaluator, self._usual = evaluator, usual_size(n_rows)
        self._total = evaluator.budget if total is None else total
        self._start = 0 if total is None else evaluator.n_evaluations
        self._most = max(TUNING.most_pilot_numbers // n_rows, TUNING.least_elite)
        affordable = max(self._total / TUNING.pilots_per_budget, TUNING.least_pilot_size)
        self.pilot_size = int(min(TUNING.pilot_size + n_rows, affordable, self._most))
        self.least_elite = max(int(self.pilot_size * TUNING.elite_share), TUNING.least_elite)
        self.n_scouts = int(min(TUNING.n_scouts, TUNING.scout_share * self._total, self._most))
        self.n_images = self.pilot_size // 5
        #: Where the budget cuts the final sample short, evaluations matter and our time does not.
        self.counts_time = self._total >= self._usual
        self.log_moment, self._growth, self._n_rows = 0.0, 1, n_rows

    @classmethod
    def of_rest(cls, evaluator: Evaluator, n_rows: int) -> "Budget":
        """If a surrogate has spent much of the budget, the search plans with the rest."""
        is_fresh = evaluator.n_evaluations <= evaluator.budget / TUNING.pilots_per_budget
        return cls(evaluator, n_rows, None if is_fresh else evaluator.remaining)

    @classmethod
    def for_cut_set(cls, evaluator: Evaluator, n_rows: int, n_left: int) -> "Budget":
        """An equal part of what the levels may still spend, for one of `n_left` cut sets."""
        left = evaluator.budget - evaluator.n_evaluations / TUNING.level_share
        return cls(evaluator, n_rows, max(left / n_left, 0))

    @property
    def most_cut_sets(self) -> int:
        affordable = TUNING.level_share * self._total / TUNING.least_cut_set_budget
        return int(min(TUNING.most_cut_sets, affordable))

    @property
    def _spent(self) -> int:
        return self._evaluator.n_evaluations - self._start

    @property
    def _left(self) -> float:
        """What the search may still spend. The rest is kept for the final sample."""
        return TUNING.search_share * self._total - self._spent

    @property
    def final_size(self) -> float:
        wanted = max(math.exp(self.log_moment) / TUNING.usual_error**2, self._usual)
        return min(wanted, TUNING.most_sample_growth * self._usual, self._total / 2)

    @property
    def negligible(self) -> float:
        """The share of the mean that a region may hold and still be ignored."""
        return TUNING.negligible_mass / math.sqrt(self.final_size)

    @property
    def most_rarity(self) -> float:
        return TUNING.hurried_rarity if self.levels_overspent else 1.0

    @property
    def tracing(self) -> float:
        """What a round may spend on tracing its scouts, so that they and a pilot are paid for."""
        left = self._left - self.n_scouts - self.pilot_size
        return min(TUNING.most_tracing, TUNING.tracing_share * self._total, left)

    @property
    def levels_overspent(self) -> bool:
        return self._spent > TUNING.level_share * self._total

    def grow(self) -> bool:
        """Double the size of the pilots, unless they are as large as they may be."""
        most = min(TUNING.most_growth, self._total / TUNING.pilots_per_budget / self.pilot_size)
        grown = 2 * self._growth <= most
        self._growth *= 1 + grown
        return grown

    def shrink(self) -> None:
        self._growth = 1

    def pilot(self, n_members: int, n_components: int, *, at_goal: bool) -> int:
        """The size of the next pilot, within what memory allows and a fair part of what is left."""
        usual = self.pilot_size * (TUNING.goal_pilot_factor if at_goal else 1) * self._growth
        wanted = max(usual, TUNING.draws_per_region * n_members)
        most = min(self._most, TUNING.most_pilot_numbers // n_components)
        return int(min(wanted, most, max(self._left / 3, self.pilot_size)))

    def affords_pilot(self, *, first: bool = False) -> bool:
        """The `first` pilot at the goal is needed, and so may draw on the final sample's part."""
        return (self._evaluator.remaining / 2 if first else self._left) >= self.pilot_size

    def for_check(self) -> tuple[int, float]:
        """The scouts, and the tracing, for a check of a textbook method. Its pilot is as large."""
        size = int(min(self.n_scouts, TUNING.check_scouts, self._evaluator.remaining / 10))
        return size, min(
            self._evaluator.remaining / 10, 2 * size + TUNING.check_gradients * self._n_rows
        )

    def should_scout(self, doubt: float) -> bool:
        """Whether this share of the mean is worth a round of scouts, and the budget allows one."""
        error = math.sqrt(math.exp(self.log_moment) / self.final_size)
        return doubt > TUNING.quiet_mass * error and self.tracing >= self.n_scouts / 2 > 0

    @property
    def advice(self) -> str:
        """What would allow a better look for regions."""
        if self._most < TUNING.least_scouts:
            return "with so many inputs no budget allows it, so compare with another method"
        if self._total < math.inf:
            return "raise max_evaluations"
        return "estimate the failure modes separately, or compare with another method"
