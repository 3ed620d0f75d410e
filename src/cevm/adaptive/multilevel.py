"""Multilevel CE and VM (KRG, Algorithm 2.2), with or without screening."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from cevm.adaptive.fitting import Fit, fit_cross_entropy
from cevm.adaptive.levels import COMMON, Level, Sample
from cevm.arrays import Array, Mask
from cevm.inputs.product import Product
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.hits import Hits, moment, pooled
from cevm.sampling.proposals import Draws, TwistedProposal
from cevm.sampling.weights import inverse_effective_size, normalised

# A fit from m effective draws multiplies the second moment by about 1 + n_parameters/m.
_EFFECTIVE_DRAWS_PER_PARAMETER = 20
_MOST_EXTRA_PILOTS = 24
# Below this, a fit of several parameters can settle on one region of the event and forget the rest.
_DEGENERATE_SIZE = 25
_SCREENING_RATE = 0.05


def pilot_block(draws: Draws, scores: Array) -> tuple[Array, Array, Array]:
    """Scores, log weights and statistics of one block."""
    assert draws.statistics is not None
    return scores, draws.log_weights, draws.statistics


def bottlenecks(product: Product, hits: Hits) -> Mask:
    """The parameters of those coordinates that the event moves by more than chance would."""
    weights, nominal = normalised(hits.log_weights), np.zeros(product.n_parameters)
    shift = hits.statistics @ weights - product.mean(nominal)
    noise = np.sqrt(product.variance(nominal) * inverse_effective_size(weights))
    moved = np.abs(shift) > -special.ndtri(_SCREENING_RATE / 2 / product.n_parameters) * noise
    return np.isin(product.owners, product.owners[moved])


@dataclass
class Multilevel:
    """Raises the level by refitting the proposal to the elite of its own sample.

    With `grow`, a level draws further pilots until its weights can carry the parameters. With
    `screen`, a parameter stays nominal until some level shows that it matters.
    """

    evaluator: Evaluator
    product: Product
    pilot_samples: int
    fit: Callable[..., Fit] = fit_cross_entropy
    grow: bool = False
    screen: bool = False
    most_levels: int = 300
    tilt: Array = field(init=False)

    def __post_init__(self) -> None:
        self.tilt = np.zeros(self.product.n_parameters)
        self.doubts: list[str] = []
        self.free = np.full(self.product.n_parameters, not self.screen)

    def explore(self) -> Sample:
        proposal = TwistedProposal(self.product, self.tilt)
        self._blocks = list(self.evaluator.sample(proposal, self.pilot_samples, pilot_block))
        scores, log_weights, _ = zip(*self._blocks, strict=True)
        return Sample(np.concatenate(scores), np.concatenate(log_weights))

    def _hits(self, level: float) -> Hits:
        return pooled(
            Hits(
                statistics.compress(scores >= level, axis=1), weights[scores >= level], scores.size
            )
            for scores, weights, statistics in self._blocks
        )

    def _grown(self, hits: Hits, level: float) -> Hits:
        wanted = _EFFECTIVE_DRAWS_PER_PARAMETER * max(int(self.free.sum()), 1)
        parts, summary = [hits], moment([hits])
        # Growth leaves most of a limited budget to the later levels and the final sample.
        while (
            summary.effective_size < wanted
            and len(parts) <= _MOST_EXTRA_PILOTS
            and self.evaluator.n_evaluations < 0.3 * self.evaluator.budget
        ):
            self.explore()
            parts.append(self._hits(level))
            summary += moment(parts[-1:])
        return pooled(parts)

    def settle(self, level: float, *, last: bool) -> Level:
        hits = self._hits(level)
        common = last and not self.tilt.any() and hits.log_weights.size >= COMMON * hits.n_samples
        if not common:
            if self.grow:
                hits = self._grown(hits, level)
            if self.screen:
                self.free |= bottlenecks(self.product, hits)
            free = self.free if self.free.any() else ~self.free
            self.tilt = self.fit(self.product, hits, free=free, fallback=self.tilt).tilt
            size, count = moment([hits]).effective_size, len(set(self.product.owners[free]))
            if count > 1 and size < max(_DEGENERATE_SIZE, count / 2) and not self.doubts:
                shown = self.evaluator.model.scoring.sign * level
                self.doubts.append(
                    f"at level {shown:.6g}, {count} inputs were twisted on {size:.0f} effective "
                    "draws, so part of the event may be lost; tie equal inputs, raise "
                    "pilot_samples, or try screening or improved-ce"
                )
        summary, means = moment([hits]), self.product.mean(self.tilt, per_coordinate=True)
        return Level(level, summary.log_mean, summary.effective_size, tuple(means.tolist()))
