"""The controller of the default estimator: raise the level, then scout and refit."""

import math
from collections.abc import Sequence

import numpy as np

from cevm.adaptive.levels import Goal, Level, Sample
from cevm.auto.budget import Budget
from cevm.auto.final_mixture import FinalMixture, choose_final_mixture
from cevm.auto.forms import Fitter, leading_form
from cevm.auto.member import Evidence
from cevm.auto.pilot import Elite, Pilot, Target, elite_of
from cevm.auto.pool import Pool
from cevm.auto.proposals.regions import MOST_REGIONS
from cevm.auto.scouted_members import scouted_members
from cevm.auto.scouts import Findings, Knowledge, Scouts
from cevm.auto.transforms import LatentSpace
from cevm.auto.tuning import TUNING
from cevm.auto.witnesses import Hits
from cevm.errors import StallError
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.weights import log_running_effective_sizes


class MixtureSearch:
    """Adapts one pool of components, first to each level and then to the target itself.

    `unseen` estimates the share of the mean in regions that were not found. It is infinite until
    there has been a proper look. If `impatient`, slow levels stall early, so that scouts can try.
    `hits` has those of each pilot at the present goal.
    """

    most_levels = 300

    def __init__(
        self, evaluator: Evaluator, space: LatentSpace, budget: Budget | None = None
    ) -> None:
        self._evaluator, self._space = evaluator, space
        self.budget, self.impatient = budget or Budget(evaluator, space.n_rows), False
        self.unseen = math.inf if space.has_quantiles else 0.0
        self._pool = self._drawn = Pool.nominal(space)
        self._fitter, self._scouts = Fitter(), Scouts(evaluator, space, evaluator.rng)
        self._target, self._log_mean, self._surprisal = Target(-math.inf), -math.inf, 0.0
        self._pilots, self._idle_tries = list[Pilot](), 0
        self._elite: Elite | None = None
        self.hits: list[Hits] = []

    @property
    def _known(self) -> Knowledge:
        log_ratio, log_moment = self._pool.log_ratio, self.budget.log_moment
        return Knowledge(self._target, self._log_mean, self._surprisal, log_ratio, log_moment)

    def _draw(self, *, exploring: bool) -> Pilot:
        """A pilot from the pool, whose shares are then chosen on it."""
        surprisal = self._surprisal + TUNING.look_ahead * (2 + self._idle_tries) * exploring
        mixture = self._pool.mixture(TUNING.pilot_floor, surprisal, self._target.reach(surprisal))
        size = self.budget.pilot(
            len(self._pool.members), mixture.shares.size, at_goal=not exploring
        )
        pilot, self._drawn = Pilot(self._evaluator, mixture, size), self._pool
        self._pilots = [*self._pilots[-1:], pilot]
        if (mean := pilot.mean(self._target)).mean:
            self._log_mean = mean.log_mean
            self._pool = self._pool.optimised(pilot, self._target).covering(
                self._scouts.points, self._known
            )
        return pilot

    def _is_sound(self, pilot: Pilot) -> bool:
        return pilot.mean(self._target).effective_size > 2 * self.budget.least_elite

    def _refit(self, pilots: Sequence[Pilot], target: Target) -> None:
        self._elite = elite_of(pilots, target, self.budget.least_elite)
        evidence = Evidence(self._elite, pilots[-1], self._pool.centres, self._evaluator.rng)
        old_share, judged = TUNING.old_shares[target == self._target], self._is_sound(pilots[-1])
        self._pool = self._fitter.refitted(self._pool, evidence, old_share, judged=judged)
        self._target, self._log_mean = target, pilots[-1].mean(target).log_mean
        self._surprisal, self._idle_tries = self._elite.surprisal, 0

    def explore(self) -> Sample:
        if self.impatient and (
            self._idle_tries == TUNING.most_idle_tries or self.budget.levels_overspent
        ):
            raise StallError("the levels rise too slowly")
        pilot = self._draw(exploring=True)
        # Until a level is settled, each try looks further out.
        self._idle_tries += 1
        if pilot.mean(self._target).effective_size < self.budget.least_elite:
            self.budget.grow()
        return pilot.sample(self._target)

    def rarity(self, sample: Sample) -> float:
        """The smallest elite fraction whose weights can carry a fit, or else the usual one."""
        ranked = sample.log_weights[np.argsort(-sample.scores)[: sample.scores.size // 4]]
        enough = log_running_effective_sizes(ranked) >= math.log(2 * self.budget.least_elite)
        if enough.any() and self._surprisal <= TUNING.deepest_surprisal:
            return min((int(enough.argmax()) + 1) / sample.scores.size, self.budget.most_rarity)
        return min(TUNING.usual_rarity, self.budget.most_rarity)

    def settle(self, level: float, *, last: bool) -> Level:
        tail = self._pilots[-1].mean(Target(level))
        self._refit(self._pilots[-1:], Target(level))
        return Level(level, tail.log_mean, tail.effective_size, ())

    def prune(self) -> None:
        self._draw(exploring=False)

    def start_from(self, parts: Sequence["MixtureSearch"]) -> None:
        """Join the pools of searches that each reached the level for a part of the event."""
        log_means = np.array([part._log_mean for part in parts])
        self._log_mean = float(np.logaddexp.reduce(log_means))
        self._pool = Pool.union([part._pool for part in parts], np.exp(log_means - self._log_mean))
        self._target, self._surprisal = parts[0]._target, max(-self._log_mean, 0)

    def unjudged(self) -> FinalMixture:
        """The pool as it was fitted, for a budget that has no room for a pilot at the goal."""
        reach = self._target.reach(self._surprisal)
        mixture = self._pool.mixture(TUNING.pilot_floor, self._surprisal, reach)
        return FinalMixture(mixture, leading_form(self._pool), 0.0)

    def adapt_to_mean(self) -> FinalMixture | None:
        """A mean has no levels. One exploring pilot gives the scouts a first idea of its size."""
        self._target = Target(None)
        if (pilot := self._draw(exploring=True)).mean(self._target).mean:
            self._refit([pilot], self._target)
        return self.adapt(self._target)

    def _scouted_pilot(self, *, images_only: bool = False) -> tuple[Pilot | None, float]:
        """Add what a round of scouts finds. Also gives the share of the mean that is in doubt."""
        known, budget = self._known, self.budget
        found = Findings()
        if not images_only:
            found = self._scouts.look(known, budget.n_scouts, budget.tracing, budget.negligible)
        images = self._scouts.images(known, self._elite, budget.n_images) if self._elite else []
        members = scouted_members(found, images, self._evaluator.rng)
        looked = budget.n_scouts >= TUNING.least_scouts and found.remainder < math.inf
        if self._is_blind and not members:
            self.unseen = 0.0 if looked else self.unseen
            return None, math.inf
        leading = self._is_blind or len(members) > MOST_REGIONS
        self._pool = self._pool.joined(members, TUNING.scouted_shares[leading])
        pilot = self._draw(exploring=False)
        new = pilot.new_share(self._target, sum(m.shares.size for m in members), budget.final_size)
        if looked and not (images_only and self.unseen == math.inf):
            self.unseen = new * found.remainder
        # A large find calls for another round, even if nothing seems to be left.
        return pilot, max(new * TUNING.least_remainder, self.unseen)

    @property
    def _is_blind(self) -> bool:
        """Whether no pilot has reached the event, so that only the scouts can lead there."""
        return self._log_mean == -math.inf and self._target.level is not None

    def _rounds(self, goal: Goal | None) -> FinalMixture | None:
        final, budget = None, self.budget
        doubt = math.inf if self._space.has_quantiles else 0.0
        for round_number in range(1, TUNING.most_rounds + 1):
            if self._log_mean == -math.inf:
                self._surprisal = 2 * self._surprisal + TUNING.blind_surprisal
            if budget.should_scout(doubt):
                pilot, doubt = self._scouted_pilot()
            elif budget.affords_pilot(first=final is None) and not self._is_blind:
                # Scouts that were sent before the levels had no elite to take images of.
                pilot = (
                    self._scouted_pilot(images_only=True)[0]
                    if final is None
                    else self._draw(exploring=False)
                )
            else:
                break
            if pilot is None or not pilot.mean(self._target).mean:
                if final or round_number == TUNING.most_blind_rounds or budget.levels_overspent:
                    break
                doubt = math.inf
                continue
            self.hits.append(Hits.of(pilot, self._target))
            points, past = self._scouts.points, final
            final = choose_final_mixture(
                self._drawn, self._pool, pilot, points, self._known, counts_time=budget.counts_time
            )
            budget.log_moment = min(max(final.log_moment, 0), TUNING.most_log_moment)
            searched, sample = not budget.should_scout(doubt), pilot.sample(self._target)
            # No form can improve on more design points than it has regions, if they do well.
            fitted = len(points) > MOST_REGIONS and (
                doubt > TUNING.large_doubt or final.log_moment < TUNING.good_moment
            )
            fitted = fitted or (
                (self._is_sound(pilot) or not budget.grow()) and final.is_steady(past)
            )
            if (searched and fitted) or not budget.affords_pilot():
                break
            if goal and self._target.level != (level := goal(sample)) <= sample.scores.max():
                self._refit(self._pilots, self._target._replace(level=level))
                self.hits.clear()
            elif not fitted:
                self._refit(self._pilots, self._target)
        return final

    def adapt(self, target: Target, goal: Goal | None = None) -> FinalMixture | None:
        """Scout and refit while either gains. `goal` may move the level. None if nothing is hit."""
        before = self._target, self._surprisal, self._log_mean
        if target.level != self._target.level:
            self._log_mean, self._elite = -math.inf, None
        self._target = target
        self.budget.shrink()
        if (final := self._rounds(goal)) is None:
            self._target, self._surprisal, self._log_mean = before
        return final
