"""`cevm.Estimate`, the result for a probability."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from scipy import special

from cevm.api.event_sample import EventSample
from cevm.api.named_array import named
from cevm.api.plots import Panel, event_panels
from cevm.api.results import Result, Value, critical_value, from_log
from cevm.arrays import Array, Seed
from cevm.errors import InputError
from cevm.sampling.blocks import generator
from cevm.sampling.weights import effective_size
from cevm.validation import whole_number

# A summary names this many of the largest shares.
_MOST_LISTED = 5


def _largest_shares(shares: Array, names: tuple[str, ...]) -> str:
    order = np.argsort(-shares, kind="stable")[: np.count_nonzero(shares >= 0.005) or 1]
    listed = [f"{names[i] if names else f'x[{i}]'} {shares[i]:.0%}" for i in order[:_MOST_LISTED]]
    return ", ".join(listed) + (
        ", ..." if shares[order[:_MOST_LISTED]].sum() < 0.97 * shares.sum() else ""
    )


@dataclass(frozen=True, kw_only=True, repr=False)
class Estimate(Result):
    """An estimated probability, with its error and diagnostics.

    It is returned by `estimate`, `sum_tail` and `walk_tail`, and prints as a short table. Check
    `reliable` before you use the error. A result of `estimate` also keeps a weighted sample of the
    event, with at most 20,000 points, from which it answers why the event happens.

    Attributes
    ----------
    log_probability : float
        The natural logarithm of the estimate. It stays accurate where `probability` underflows.
    relative_error : float
        The estimated standard error divided by the estimate.
    n_hits : int
        The number of draws of the final sample that fell in the event. For ``"surrogate"``, this
        and the other figures of the final sample describe the draws that the surrogate scored.
    weighted : bool
        False if the sample came from the law of the inputs itself, so that every weight is 1.
    method : str
        The name of the method that gave the estimate.
    n_samples : int
        The size of the final sample.
    n_evaluations : int
        The number of points evaluated, including those of the search.
    effective_sample_size : float
        (Σw)²/Σw² over the weighted terms w of the final sample.
    tail_index : float
        Hill's estimate of k in P(W > w) ≈ w^(−1/k), from the largest weights. From 0.5 upwards, the
        weights behave as if their variance were infinite.
    history : tuple of Level
        The steps of the search for a proposal.
    doubts : tuple of str
        The reasons not to trust the error estimate. It is empty if the result is `reliable`.
    form : str
        The form of proposal that ``"auto"`` chose, or the kind of surrogate. It is empty for the
        other methods.
    trace : tuple of (int, float, float)
        The sample size, log estimate and relative error at several stages of the final sample.
    largest_weights : tuple of (int, float)
        The ranks of some of the largest weights, each with that weight divided by the mean.
    n_failures : int
        The number of points at which the function returned NaN or raised an exception.
    failure_probability : float
        The estimated probability of such a point.

    References
    ----------
    - B. M. Hill (1975). A simple general approach to inference about the tail of a distribution.
      *Annals of Statistics* 3, 1163–1174.
    - C. J. Clopper and E. S. Pearson (1934). The use of confidence or fiducial limits illustrated
      in the case of the binomial. *Biometrika* 26, 404–413.

    Examples
    --------
    >>> import cevm
    >>> from scipy import stats
    >>> result = cevm.estimate(cevm.total, [stats.norm()], 5, "ce", rng=1)
    >>> low, high = result.confidence_interval(0.99)
    >>> print(f"{low:.0e} to {high:.0e}, exact {stats.norm.sf(5):.0e}")
    3e-07 to 3e-07, exact 3e-07
    >>> result.n_samples, result.reliable
    (100000, True)
    """

    log_probability: float
    relative_error: float
    n_hits: int
    weighted: bool = True
    # It is no field, so results compare and convert by their numbers alone.
    _event: ClassVar[EventSample | None] = None

    def _keeping(self, event: EventSample | None) -> Self:
        vars(self)["_event"] = event
        return self

    def _sample_for(self, wanted: str) -> EventSample:
        if self._event is not None:
            return self._event
        if not self.n_hits:
            raise InputError(f"{wanted} needs draws that reached the event, and there were none")
        raise InputError(
            f"{wanted} needs a sample of the event, and this result has none. Only cevm.estimate "
            "keeps one, and it did not in version 0.1.0; run cevm.estimate again"
        )

    @property
    def probability(self) -> float:
        """The estimate. It underflows to 0 below 5e-324, unlike `log_probability`."""
        return math.exp(self.log_probability)

    @property
    def reliability_index(self) -> float:
        """β = −Φ⁻¹(p), the level that a standard normal exceeds with this probability."""
        return -float(special.ndtri_exp(self.log_probability))

    @property
    def importance(self) -> Array:
        """A share for each input, in their order, that says how far the event moves it.

        The shares sum to 1, unless the event moves no input. For independent normal inputs and a
        linear function they are the squared direction cosines α². Named inputs can be looked up by
        name. A constant has the share 0, and so has an input whose move is within the noise.

        Let Z be the input's normal score. Its share is in proportion to (E Z)² given the event, or
        to the size of E Z² − 1 if that is clearly larger, as it is when both tails matter. An input
        that is correlated with an important one also moves, and so has a share.
        """
        event = self._sample_for("importance")
        if event.influence is None:
            raise InputError("importance needs each input's quantiles, so a Family needs law()")
        return named(event.influence.shares, event.layout.columns)

    @property
    def component_shares(self) -> Array:
        """For a system, the probability of each component's event, given that of the system.

        The shares can be looked up by name. They sum to more than 1 where components fail together.
        """
        event = self._sample_for("component_shares")
        if not event.component_names:
            raise InputError("component_shares needs a system, from cevm.any_of or cevm.all_of")
        return named(event.component_shares, event.component_names)

    def event_samples(self, size: int = 1000, rng: Seed = None) -> Array:
        """Draw the inputs from their law given the event, with no further evaluations.

        The draws are taken from the kept sample by weight and with replacement, so some repeat.

        Parameters
        ----------
        size : int, default 1000
            The number of draws.
        rng : int or numpy.random.Generator, optional
            The seed or the generator.

        Returns
        -------
        ndarray of shape (size, d)
            A column for each input, which includes constant numbers. The column of a named input
            can be looked up by its name.
        """
        event = self._sample_for("event_samples")
        draws = event.resampled(whole_number("size", size, least=0), generator(rng))
        return named(draws, event.layout.columns)

    def conditional_mean(
        self, function: Callable[..., Any] | None = None, *, vectorized: bool | None = None
    ) -> Value:
        """Estimate the mean of function(X) given the event, such as an expected shortfall.

        Parameters
        ----------
        function : callable, optional
            It is called as the model was, and may take only some of the names. By default it is
            the model itself, whose scores were kept, so that it is not evaluated again.
        vectorized : bool, optional
            Whether `function` takes many points at once. By default it does if the model did.

        Returns
        -------
        Value
            The mean over the kept sample, and its standard error. It is unreliable if this result
            is, or if a few draws decide the mean.
        """
        event = self._sample_for("conditional_mean")
        value, error, terms, remote = mean = event.mean(function, vectorized)
        doubts, advice = (
            list(self.doubts),
            "use cevm.expectation, whose proposal suits the function",
        )
        if not terms.n_hits:
            doubts.append(
                f"the function had one value at every kept draw; if it can vary, {advice}"
            )
        elif mean.is_erratic:
            doubts.append(f"a few draws decide the mean, so its error may be far larger; {advice}")
        elif remote > error:
            doubts.append("the mean still grows at the far end of the sample, and may be infinite")
        return Value(
            value=value,
            standard_error=error,
            method=self.method,
            n_samples=event.weights.size,
            n_evaluations=0,
            effective_sample_size=float(effective_size(event.weights)),
            tail_index=terms.tail_index,
            doubts=tuple(doubts),
        ).warned()

    def log_confidence_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Return the logarithms of the ends of `confidence_interval`, without underflow.

        Parameters
        ----------
        confidence : float, default 0.95
            The confidence level, strictly between 0 and 1.

        Returns
        -------
        low, high : float
            The ends of the interval.
        """
        z, hits, misses = critical_value(confidence), self.n_hits, self.n_samples - self.n_hits
        if not self.weighted:
            tail = (1 - confidence) / 2
            low = math.log(special.betaincinv(hits, misses + 1, tail)) if hits else -math.inf
            return low, math.log(special.betaincinv(hits + 1, misses, 1 - tail)) if misses else 0.0
        if math.isinf(self.relative_error):
            return -math.inf, 0.0
        spread = z * self.relative_error
        return min(self.log_probability - spread, 0.0), min(self.log_probability + spread, 0.0)

    def confidence_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Return a confidence interval for the probability.

        For a weighted sample, the interval is the normal one on the log scale, cut off at a
        probability of 1. For an unweighted sample it is Clopper and Pearson's binomial interval.

        Parameters
        ----------
        confidence : float, default 0.95
            The confidence level, strictly between 0 and 1.

        Returns
        -------
        low, high : float
            The ends of the interval.
        """
        low, high = self.log_confidence_interval(confidence)
        return math.exp(low), math.exp(high)

    def _shares(self) -> dict[str, tuple[Array, tuple[str, ...]]]:
        """The shares that this result has, each with its names."""
        event, shares = self._event, {}
        if event and event.influence:
            shares["importance"] = event.influence.shares, event.layout.columns
        if event and event.component_names:
            shares["component_shares"] = event.component_shares, event.component_names
        return shares

    def _derived(self) -> dict[str, Any]:
        return {"probability": self.probability, "reliability_index": self.reliability_index} | {
            key: dict(zip(names, shares.tolist(), strict=True)) if names else shares.tolist()
            for key, (shares, names) in self._shares().items()
        }

    def _headline(self) -> dict[str, str]:
        return {
            "probability": from_log(self.log_probability),
            "relative error": f"{self.relative_error:.2%}",
            "95% interval": " to ".join(map(from_log, self.log_confidence_interval())),
            "reliability index": f"{self.reliability_index:.3f}",
        } | {key.replace("_", " "): _largest_shares(*own) for key, own in self._shares().items()}

    def _panels(self) -> list[Panel]:
        return [*super()._panels(), *(event_panels(self._event) if self._event else ())]
