"""Choose the points at which to evaluate the true model, and fit the surrogate to them."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special, stats
from scipy.spatial import distance

from cevm.arrays import Array, Counts, Mask
from cevm.errors import StallError
from cevm.inputs.systems import Gate
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.failures import resolved
from cevm.sampling.proposals import Proposal
from cevm.sampling.sobol import seed_from
from cevm.sampling.weights import LogMean
from cevm.surrogate.check import Candidates
from cevm.surrogate.features import FeatureSpace, Standardiser
from cevm.surrogate.model import Surrogate
from cevm.surrogate.tuning import TUNING

# These many draws, which cost no evaluations, give the inputs' scales.
_N_NOMINAL = 256
# Scouts are chosen from this many times as many, and other points from this many.
_SCOUT_POOL, _DOUBTFUL_POOL = 8, 4
# While more than this share of the scouts lie in the predicted event, those are drawn inwards.
_MOST_INSIDE, _RETREAT, _MOST_RETREATS = 0.8, 0.9, 12


def _spread_out(pool: Array, known: Array, count: int) -> Counts:
    """The indices of rows of the pool, each as far as it can be from the known and chosen rows."""
    gaps, chosen = distance.cdist(pool, known).min(axis=1), []
    for _ in range(min(count, len(pool))):
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.linalg.norm(pool - pool[chosen[-1]], axis=1))
    return np.unique(np.array(chosen, int))


def _reach(log_probability: float) -> float:
    """The distance, in normal scores, of the faintest plane that matters beside this event."""
    return -float(special.ndtri_exp(log_probability + math.log(TUNING.faintest_region)))


class Training:
    """The evaluated `points`, with their features, and their `margins` from the threshold."""

    def __init__(self, evaluator: Evaluator, space: FeatureSpace, threshold: float) -> None:
        self._evaluator, self._space, self.threshold = evaluator, space, threshold
        self._rng, self._scoring = evaluator.rng, evaluator.model.scoring
        self._gate = self._scoring.gate or Gate(False, (0,))
        nominal = space.points_at_scores(self._rng.standard_normal((space.n_inputs, _N_NOMINAL)))
        self._standardise = Standardiser(nominal[:, : space.dimension])
        self.points, self.margins = nominal[:0], np.empty((len(evaluator.model.components), 0))
        self._size = int(min(TUNING.training_share * evaluator.remaining, TUNING.most_training))
        # It serves the next round too, for as long as it seems to cover the event.
        self._proposal: Proposal | None = None
        self.n_scouts, self.surrogate = 0, self._start()

    def inputs_of(self, points: Array) -> Array:
        return points[:, : self._space.dimension]

    def evaluate(self, points: Array) -> tuple[Array, Array]:
        """The true model's outputs, and their margins, in one batch."""
        outputs = self._evaluator.outputs(self.inputs_of(points))
        return outputs, self._scoring.margins(outputs) - self.threshold

    def hits(self, margins: Array) -> Mask:
        return resolved(self._gate(margins), self._evaluator.on_failure) >= 0

    def _fitted(
        self, points: Array, past: Surrogate | None, margins: Array | None = None
    ) -> Surrogate:
        margins = self.evaluate(points)[1] if margins is None else margins
        if past and (past.certainty(points)[self.hits(margins)] < -TUNING.n_deviations).any():
            self._proposal = None
        self.points = np.vstack([self.points, points])
        self.margins = np.hstack([self.margins, margins])
        if past is None and any(np.unique(row).size < len(points) / 3 for row in self.margins):
            raise StallError("the score takes few values, so no smooth surrogate can follow it")
        zeros = self._scoring.margins(np.zeros((len(self.margins), 1)))[:, 0] - self.threshold
        return Surrogate(
            self._standardise,
            self.points,
            self.margins,
            zeros,
            self._gate,
            self._evaluator.on_failure,
            self._rng,
            past,
        )

    def _start(self) -> Surrogate:
        """A Latin hypercube, whose points range from nominal ones to ones far out in the tails."""
        n_inputs = self._space.n_inputs
        size = min(max(int(TUNING.first_share * self._size), n_inputs + 12), self._size * 2 // 3)
        hypercube = stats.qmc.LatinHypercube(n_inputs, rng=seed_from(self._rng))
        scores = special.ndtri(hypercube.random(size)).T
        factors = np.maximum(np.linspace(0.3, TUNING.widest_factor, size), 1)
        limit = 2 * TUNING.widest_factor
        points = self._space.points_at_scores(np.clip(scores * factors, -limit, limit))
        surrogate, nominal = self._fitted(points, None), factors == 1
        failed = np.isnan(self.margins[:, nominal]).any(axis=0)
        self._evaluator.failures.masses.append(LogMean.of(np.zeros(failed.sum()), failed.size))
        return surrogate

    def _scores(self, points: Array) -> Array:
        return points[:, self._space.dimension :]

    def _scouts(self, count: int, log_probability: float) -> Array:
        """Points outside the predicted event, on a sphere that every likely region would cut."""
        n_inputs, reach = self._space.n_inputs, _reach(log_probability)
        half = max(n_inputs - 1, 1) / 2
        cosine = 2 * special.betaincinv(half, half, 1 - TUNING.scout_hit_rate) - 1
        scores = self._rng.standard_normal((n_inputs, _SCOUT_POOL * count + 1))
        if n_inputs > TUNING.most_spread_inputs:
            cornered = scores[:, 1 :: TUNING.scouts_per_corner]
            cornered[:] = np.sign(cornered)
        scores *= reach / cosine / np.linalg.norm(scores, axis=0)
        pool = self._space.points_at_scores(np.clip(scores, -reach - 0.5, reach + 0.5))
        for _ in range(_MOST_RETREATS):
            if (inside := self.surrogate.certainty(pool) > 0).mean() < _MOST_INSIDE:
                break
            scores[:, inside] *= _RETREAT
            pool = self._space.points_at_scores(np.clip(scores, -reach - 0.5, reach + 0.5))
        pool = pool[np.argsort(inside, kind="stable")[: max(np.count_nonzero(~inside), count)]]
        if n_inputs > TUNING.most_spread_inputs:
            return pool[:count]
        return pool[_spread_out(self._scores(pool), self._scores(self.points), count)]

    def _doubtful(self, candidates: Candidates, count: int) -> Array:
        """Draws that are likely, and that the surrogate may well misjudge."""
        log_risks = candidates.log_weights + special.log_ndtr(-np.abs(candidates.certainties))
        order = np.argsort(-log_risks - self._rng.gumbel(size=log_risks.size))
        pool = candidates.points[order[: _DOUBTFUL_POOL * count + 1]]
        return pool[_spread_out(self._scores(pool), self._scores(self.points), count)]

    @property
    def _n_to_come(self) -> int:
        return max(self._size - len(self.points), 0)

    def _candidates(self, search: Callable[[Surrogate], Proposal]) -> Candidates:
        proposal, self._proposal = self._proposal or search(self.surrogate), None
        candidates = Candidates.drawn(proposal, self.surrogate, TUNING.n_candidates, self._rng)
        if candidates.misjudged_share < TUNING.steady_share:
            self._proposal = proposal
        return candidates

    def run(self, search: Callable[[Surrogate], Proposal]) -> None:
        """Train in rounds. `search` finds a proposal for the surrogate's event, or stalls."""
        n_scouts = min(int(TUNING.scout_share * self._size), self._n_to_come)
        log_probability, is_settled, tried_axes = None, False, False
        for n_left in range(TUNING.n_rounds, 0, -1):
            size = self._n_to_come // n_left
            n_wide = min((n_scouts - self.n_scouts) // n_left, size)
            try:
                candidates = self._candidates(search)
            except StallError:
                # The surrogate knows of no event yet, so look further out.
                depth = TUNING.widest_factor + 2 * (TUNING.n_rounds - n_left)
                points = self._scouts(size, float(special.log_ndtr(-depth)))
                self.surrogate = self._fitted(points, self.surrogate) if size else self.surrogate
                continue
            log_probability = min(candidates.log_mean, -1.0)
            if is_settled := candidates.misjudged_share < TUNING.settled_share:
                if self.n_scouts >= n_scouts:
                    break
                size = n_wide = min(n_scouts - self.n_scouts, self._n_to_come)
            parts = [
                self._scouts(n_wide, log_probability),
                self._doubtful(candidates, size - n_wide),
            ]
            self.n_scouts += n_wide
            if size:
                self.surrogate = self._fitted(np.vstack(parts), self.surrogate)
            # By now the probability is roughly known, and rounds remain in which to learn a region.
            if not tried_axes and (is_settled or n_left <= TUNING.n_rounds // 2 + 1):
                tried_axes = True
                self._try_axes(log_probability)
        if log_probability is not None:
            self._look_again(log_probability, is_settled)

    def _try_scouts(self, points: Array) -> None:
        """Only the hits that the surrogate did not foresee join the fit."""
        margins = self.evaluate(points)[1]
        missed = np.flatnonzero(self.hits(margins) & (self.surrogate.certainty(points) < 0))
        if (missed := missed[: TUNING.most_late_hits]).size:
            self.surrogate = self._fitted(points[missed], self.surrogate, margins[:, missed])

    def _try_axes(self, log_probability: float) -> None:
        """Look where one input alone is extreme, as in a maximum or a heavy-tailed sum."""
        axes = _reach(log_probability) * np.eye(self._space.n_inputs)
        points = self._space.points_at_scores(np.hstack([axes, -axes]))
        points = points[self.surrogate.certainty(points) < 0]
        if 0 < len(points) <= TUNING.axis_share * (self._evaluator.remaining - self._n_to_come):
            self._try_scouts(points)

    def _look_again(self, log_probability: float, is_settled: bool) -> None:
        """Spend on scouts what the check does not need."""
        checks = TUNING.settled_checks if is_settled else TUNING.ample_checks
        spare = TUNING.spare_share * (self._evaluator.remaining - checks)
        if (count := int(min(spare, TUNING.most_spare_scouts))) > 0:
            self._try_scouts(self._scouts(count, log_probability))
            self.n_scouts += count

    @property
    def surprises(self) -> Array:
        """The hits that the other evaluations would have put far outside the event."""
        return self.points[self.hits(self.margins) & self.surrogate.far_from_event]

    def doubts(self) -> list[str]:
        """Why the surrogate may have lost a region."""
        if self.surprises.size:
            point = self._evaluator.model.layout.shown(self.inputs_of(self.surprises)[0])
            return [f"the surrogate may lack a region, as it cannot explain the hit at {point}"]
        least, n_inputs = TUNING.least_scouts, self._space.n_inputs
        if n_inputs <= TUNING.most_spread_inputs:
            least = TUNING.least_spread_scouts * n_inputs
        if self.n_scouts < least:
            return ["the budget did not allow a look for regions that the surrogate may lack"]
        return []
