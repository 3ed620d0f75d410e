"""The weighted sample of the event that an estimate keeps, and what can be read from it."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from cevm.api.arguments import black_box
from cevm.arrays import Array
from cevm.errors import InputError
from cevm.inputs.black_box import BlackBox
from cevm.inputs.product import Product
from cevm.inputs.systems import System
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.kept_hits import KeptHits, PredictedHits, capacity
from cevm.sampling.running_estimate import LARGEST_TAIL_INDEX, LEAST_EFFECTIVE_SIZE, RunningEstimate
from cevm.sampling.weights import normalised, weighted_mean

# A shift of fewer standard errors is taken for noise, which would add up over many idle inputs.
_SIGNIFICANT = 3
# If draws this unlikely within the event still move a mean, so may those that are cut off.
_REMOTE = 1e-9
# A plot shows this many nominal draws behind those of the event.
_N_NOMINAL = 400


class Influence(NamedTuple):
    """Each input's share, and a column of nominal draws for each of the two `leading` ones."""

    shares: Array
    leading: list[int]
    nominal: Array


class ConditionalMean(NamedTuple):
    """`terms` has the sizes of the terms in the error. `remote` is that of the rarest draws."""

    value: float
    standard_error: float
    terms: RunningEstimate
    remote: float = 0.0

    @property
    def is_erratic(self) -> bool:
        """Whether a few draws decide the mean.

        Subtracting the mean inflates Hill's index, so a fit that ignores a shift must agree.
        """
        if self.terms.mean.effective_size < LEAST_EFFECTIVE_SIZE:
            return True
        if not self.terms.doubts():
            return False
        # The length of the tail is that of Vehtari and others (2024).
        top = np.sort(self.terms.largest)[-int(3 * math.sqrt(self.terms.n_hits)) :]
        excess = np.expm1(top[1:] - top[0])
        shape = stats.genpareto.fit(excess / excess.mean(), 0.3, floc=0)[0]
        return bool(shape > LARGEST_TAIL_INDEX)


def importance_shares(moments: Array, weights: Array) -> Array:
    """From the normal scores Z of each input at the weighted draws, stacked on their squares.

    For a linear event in normal inputs, both (E Z)² and E Z² − 1 are proportional to α². The first
    is the less noisy, and the second also sees an input that matters on both sides.
    """
    (mean, square), (mean_error, square_error) = weighted_mean(weights, moments)
    shift = np.where(np.abs(mean) > _SIGNIFICANT * mean_error, mean**2 - mean_error**2, 0)
    spread = np.abs(square - 1)
    sizes = np.where(spread - _SIGNIFICANT * square_error > shift, spread, shift)
    # An input that never varies has the score 0 throughout.
    sizes *= square > 0
    return sizes / sizes.sum() if sizes.any() else sizes


class EventSample:
    """Some hits of the final sample. A pickle keeps the numbers, but not the laws or the model."""

    def __init__(
        self,
        hits: KeptHits,
        predicted: PredictedHits | None,
        level: float,
        model: BlackBox,
        inputs: Callable[[], Product],
    ) -> None:
        """`inputs` is called only when their laws are needed, since some take time to tabulate."""
        self._points, self.weights = hits.points, normalised(hits.log_weights)
        self.layout, self._vectorized = model.layout, model.vectorized
        self._model: Callable[..., Any] | None = model.function
        self._inputs, self._scores = inputs, model.scoring.unscaled(hits.outputs.T)
        self.component_names = model.function.names if isinstance(model.function, System) else ()
        failed = model.scoring.margins(hits.outputs.T) >= level
        # A good surrogate gives far sharper shares than the few hits that were checked.
        self._for_shares = predicted or PredictedHits(hits.points, failed, hits.log_weights)
        self.component_shares = self._for_shares.failed @ normalised(self._for_shares.log_weights)

    @cached_property
    def influence(self) -> Influence | None:
        """None if an input has no table of quantiles, as for a `Family` with no `law`."""
        try:
            inputs = self._inputs()
            moments = inputs.score_moments(self._for_shares.points.T)
        except InputError:
            return None
        weights = normalised(self._for_shares.log_weights)
        shares = self.layout.filled(importance_shares(moments, weights), 0.0)
        random = np.delete(np.arange(shares.size), list(self.layout.fixed))
        leading = random[np.argsort(-shares[random], kind="stable")[:2]].tolist()
        size, rng = min(_N_NOMINAL, capacity(shares.size)), np.random.default_rng(0)
        nominal = inputs.draw(np.zeros(inputs.n_parameters), size, rng)[0]
        return Influence(shares, leading, self.layout.filled(nominal)[:, leading])

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {
            "influence": self.influence,
            **dict.fromkeys(("_inputs", "_model", "_for_shares")),
        }

    def resampled(self, size: int, rng: np.random.Generator) -> Array:
        return self.layout.filled(rng.choice(self._points, size, p=self.weights))

    def _values(self, function: Callable[..., Any] | None, vectorized: bool | None) -> Array:
        if function is None or function == self._model:
            if not np.isfinite(self._scores).all():
                raise InputError(
                    "the score is not finite everywhere in the event, so it has no mean"
                )
            return self._scores
        if not callable(function):
            raise InputError(f"function must be a function of the inputs, not {function!r}")
        vectorized = self._vectorized if vectorized is None else vectorized
        model = black_box(function, self.layout, vectorized, "upper")
        evaluator = Evaluator(model, np.random.default_rng(0), on_failure="raise")
        evaluator.failures.choices = ""
        values = evaluator.scores(self._points)
        if not np.isfinite(values).all():
            point = self.layout.shown(self._points[np.isfinite(values).argmin()])
            raise InputError(f"the function is infinite at {point}, so it has no mean")
        return values

    def mean(self, function: Callable[..., Any] | None, vectorized: bool | None) -> ConditionalMean:
        """The self-normalised mean, with its delta-method standard error."""
        values = self._values(function, vectorized)
        if (values == values[0]).all():
            return ConditionalMean(
                float(values[0]), 0.0, RunningEstimate.of(values[:0], values.size)
            )
        scale = np.abs(values).max()
        value, error = weighted_mean(self.weights, values / scale)
        sizes = self.weights * np.abs(values / scale - value)
        terms = RunningEstimate.of(np.log(sizes[sizes > 0]), sizes.size)
        order = np.argsort(-np.abs(values / scale - value))
        remote = sizes[order][np.cumsum(self.weights[order]) < _REMOTE].sum()
        return ConditionalMean(float(scale * value), float(scale * error), terms, scale * remote)
