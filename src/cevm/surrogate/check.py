"""The randomised check, which makes the estimate unbiased whatever the surrogate's quality.

Let a draw have the weight w, and let s be the surrogate's probability that it is a hit. It is
checked against the true model with a known chance c > 0. Its term is w·s, plus w·(hit − s)/c if it
is checked. This is the difference estimator of survey sampling (Cassel, Särndal and Wretman, 1976).
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from cevm.arrays import Array, Counts, Mask
from cevm.errors import StallError
from cevm.sampling.blocks import blocks_of
from cevm.sampling.final_sample import weighted_estimate
from cevm.sampling.proposals import Proposal
from cevm.sampling.running_estimate import RunningEstimate
from cevm.surrogate.model import Surrogate
from cevm.surrogate.tuning import TUNING


def hit_chances(certainties: Array) -> Array:
    """The surrogate's probability of a hit, which is exactly 0 or 1 away from the edge.

    Even a small chance would add much noise outside the event, where the weights can be huge.
    """
    return np.clip(0.5 + certainties / (2 * TUNING.soft_edge), 0, 1)


class Candidates(NamedTuple):
    """Weighted draws, the surrogate's certainty of each, and its own estimate from them."""

    points: Array
    log_weights: Array
    certainties: Array
    running: RunningEstimate

    @classmethod
    def drawn(
        cls, proposal: Proposal, surrogate: Surrogate, size: int, rng: np.random.Generator
    ) -> "Candidates":
        parts, running = [], RunningEstimate()
        for block in blocks_of(proposal.block_size(size), size, rng):
            draws = proposal.sample(*block)
            certainties = surrogate.certainty(draws.points)
            with np.errstate(divide="ignore"):
                running += weighted_estimate(draws, np.log(hit_chances(certainties)))
            parts.append((draws.points, draws.log_weights, certainties))
        if not running.mean.mean:
            raise StallError("no draw reached the event that the surrogate predicts")
        points, log_weights, certainties = map(np.concatenate, zip(*parts, strict=True))
        return cls(points, log_weights, certainties, running)

    @property
    def log_mean(self) -> float:
        return self.running.mean.log_mean

    @property
    def weights(self) -> Array:
        """Scaled so that the surrogate's own terms sum to 1."""
        log_weights = self.log_weights - self.log_mean - math.log(self.log_weights.size)
        return np.exp(np.clip(log_weights, -300, 300))

    @property
    def capped_weights(self) -> Array:
        weights, chances = self.weights, hit_chances(self.certainties)
        cap = TUNING.largest_weight * (weights**2 @ chances)
        return np.where(self.certainties > -TUNING.n_deviations, weights, np.minimum(weights, cap))

    @property
    def misjudged_share(self) -> float:
        return float(self.capped_weights @ special.ndtr(-np.abs(self.certainties)))


def inclusion_chances(sizes: Array, count: int) -> Array:
    """Chances of at most 1 that sum to `count`, and are otherwise in proportion to the sizes."""
    ranked = np.sort(sizes)[::-1]
    factors = (count - np.arange(count)) / np.cumsum(ranked[::-1])[::-1][:count]
    return np.minimum(sizes * factors[np.argmax(ranked[:count] * factors <= 1)], 1)


def choose_checks(
    candidates: Candidates, count: int, rng: np.random.Generator
) -> tuple[Counts, Array]:
    """The draws to check, by systematic sampling, and every draw's chance of being among them."""
    weights = candidates.capped_weights
    # A surrogate's errors have heavier tails than the normal ones that it assumes.
    doubts = special.stdtr(5, -np.abs(candidates.certainties))
    risks = weights * np.sqrt(doubts * (1 - doubts)) + 1e-200
    plain = weights * np.where(candidates.certainties > 0, 1, 0.2)
    sizes = TUNING.defensive_share * plain / plain.sum()
    sizes += (1 - TUNING.defensive_share) * risks / max(risks.sum(), TUNING.full_doubt)
    chances, order = inclusion_chances(sizes, count), np.argsort(candidates.certainties)
    places = np.searchsorted(np.cumsum(chances[order]), np.arange(count) + rng.random())
    return np.unique(order[np.minimum(places, order.size - 1)]), chances


def is_too_rough(candidates: Candidates, checked: Counts, chances: Array, hits: Mask) -> bool:
    """Whether the surrogate misjudges so much that its proposal may miss a part of the event."""
    certainties = candidates.certainties[checked]
    seen = (candidates.weights[checked] / chances[checked]) @ (hits != (certainties > 0))
    strayed = bool((certainties[hits] < -TUNING.n_deviations).any())
    return bool(max(seen, candidates.misjudged_share) > TUNING.most_misjudged[strayed])


def correction(
    candidates: Candidates, checked: Counts, chances: Array, hits: Mask, errors: Array
) -> tuple[float, float]:
    """The checks' correction and its variance, in units of the surrogate's own estimate.

    A few checks may by chance show no misjudged point. So the variance is also foreseen from the
    `errors` of the predictions at the checked points, in standard deviations, and the larger holds.
    """
    predicted = hit_chances(candidates.certainties)
    terms = candidates.weights[checked] * (hits - predicted[checked]) / chances[checked]
    seen = terms**2 @ (1 - chances[checked])
    errors = np.sort(errors[~np.isnan(errors)])
    likely = 1 - np.searchsorted(errors, -candidates.certainties) / max(errors.size, 1)
    squares = likely * (1 - predicted) ** 2 + (1 - likely) * predicted**2
    foreseen = (candidates.capped_weights**2 * squares) @ (1 / chances - 1) if errors.size else 0
    return float(terms.sum()), float(max(seen, foreseen))
