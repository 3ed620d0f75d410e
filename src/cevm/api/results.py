"""What the estimators return."""

import html
import math
import warnings
from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from cevm.adaptive.levels import Level
from cevm.api.plots import Panel, diagnostic_panels, plot_panels
from cevm.errors import InputError, UnreliableWarning
from cevm.sampling.running_estimate import RunningEstimate
from cevm.validation import number_between

# The version of the layout that `to_dict` gives.
_DICT_FORMAT = 1


def critical_value(confidence: float) -> float:
    return float(special.ndtri((1 + number_between("confidence", confidence, 0, 1)) / 2))


def _largest_weights(running: RunningEstimate) -> tuple[tuple[int, float], ...]:
    if not running.mean.mean:
        return ()
    top = np.exp(np.sort(running.largest)[::-1] - running.mean.log_mean).tolist()
    ranks = np.unique(np.geomspace(1, len(top), 40).round().astype(int)).tolist()
    return tuple((rank, top[rank - 1]) for rank in ranks)


def diagnostics(running: RunningEstimate) -> dict[str, Any]:
    """The fields of a result that describe its final sample."""
    return {
        "trace": (*running.trace, running.state) if running.n_hits > 1 else (),
        "largest_weights": _largest_weights(running),
        "n_samples": running.mean.count,
        "effective_sample_size": running.mean.effective_size,
        "tail_index": running.tail_index,
    }


def from_log(log_value: float, digits: int = 4) -> str:
    """exp(log_value) as text, even below the smallest float."""
    if log_value > -700 or log_value == -math.inf:
        return f"{math.exp(log_value):.{digits}g}"
    exponent = math.floor(log_value / math.log(10))
    return f"{math.exp(log_value - exponent * math.log(10)):.{digits}g}e{exponent}"


def _strict(value: Any) -> Any:
    """As JSON holds it, which has no infinity and no NaN."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return list(map(_strict, value))
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(ABC):
    """The diagnostics that every result has. `doubts` says why it is not `reliable`."""

    method: str
    n_samples: int
    n_evaluations: int
    effective_sample_size: float
    tail_index: float
    history: tuple[Level, ...] = ()
    doubts: tuple[str, ...] = ()
    form: str = ""
    trace: tuple[tuple[int, float, float], ...] = ()
    largest_weights: tuple[tuple[int, float], ...] = ()
    n_failures: int = 0
    failure_probability: float = 0.0

    @property
    def reliable(self) -> bool:
        """Whether the error estimate passed every check. If not, `doubts` says why.

        A result is unreliable in any of these cases:

        - It has fewer than 50 draws in the event, or an effective sample size below 50.
        - Its tail index is above 0.5. The weights of ``"auto"`` are bounded, so there the limit
          is 1 − 1/log₁₀ of the effective size, up to 0.7, and the 20 largest weights must also
          exceed it.
        - A level twisted several inputs on fewer than 25 effective draws, or on fewer effective
          draws than half the number of those inputs.
        - The budget did not allow a look for lost regions. A sampling method needs 6,000 for that.
        - ``"auto"`` was still finding new regions when its search ended, and it estimates that
          those not yet seen hold more than one standard error.
        - Another sample shows a region that the proposal hardly draws, and that holds more than
          two standard errors.
        - The requested ``rel_error`` was not reached.
        - A given proposal leaves out part of the support of the inputs.
        - A surrogate cannot explain one of its hits, misjudges more than a fifth of the event, or
          leaves a relative error above 10%.

        `quantile`, `sum_tail` and `walk_tail` add checks of their own.
        """
        return not self.doubts

    @abstractmethod
    def _headline(self) -> dict[str, str]: ...

    @abstractmethod
    def _derived(self) -> dict[str, Any]: ...

    @abstractmethod
    def confidence_interval(self, confidence: float = 0.95) -> tuple[float, float]: ...

    def to_dict(self) -> dict[str, Any]:
        """Return the result as strict JSON holds it, with None for an infinite or undefined number.

        Returns
        -------
        dict
            Every field, with ``reliable``, the 95% ``confidence_interval`` and a
            ``format_version``. An `Estimate` adds ``probability``, ``reliability_index`` and the
            shares that it has, and a `Value` adds ``relative_error``.
        """
        common = {"reliable": self.reliable, "confidence_interval": self.confidence_interval()}
        return _strict(self._derived() | common | asdict(self) | {"format_version": _DICT_FORMAT})

    def warned(self) -> Self:
        """Issue an `UnreliableWarning` if there are doubts, and return this result."""
        if self.doubts:
            warnings.warn("; also, ".join(self.doubts), UnreliableWarning, stacklevel=3)
        return self

    def _rows(self) -> dict[str, str]:
        levels = f", {len(self.history)} levels" if len(self.history) > 1 else ""
        failures = f"{self.n_failures:,}, with a probability of {self.failure_probability:.2g}"
        return self._headline() | {
            "method": self.method + levels + (f", {self.form}" if self.form else ""),
            "evaluations": f"{self.n_evaluations:,}",
            "effective size": f"{self.effective_sample_size:,.0f} of {self.n_samples:,}",
            "tail index": f"{self.tail_index:.2f}",
            **({"failed points": failures} if self.n_failures else {}),
            "reliable": "yes" if self.reliable else f"no: {'; also, '.join(self.doubts)}",
        }

    def __repr__(self) -> str:
        return "\n".join(f"{name:<19}{value}" for name, value in self._rows().items())

    def _repr_html_(self) -> str:
        left = 'style="text-align: left"'
        rows = (
            f"<tr><th {left}>{name}</th><td {left}>{html.escape(value)}</td></tr>"
            for name, value in self._rows().items()
        )
        return f"<table>{''.join(rows)}</table>"

    def _panels(self) -> list[Panel]:
        return diagnostic_panels(self)

    def plot(self, figure: Any = None) -> Any:
        """Plot the levels, the convergence of the estimate, and the largest weights.

        A result of `estimate` adds a second row: the importance of the inputs, the draws of the
        event in the two most important ones, and for a system the shares of its components.

        Parameters
        ----------
        figure : matplotlib.figure.Figure, optional
            The figure to draw in. By default a new one is made.

        Returns
        -------
        matplotlib.figure.Figure
            The figure.

        Raises
        ------
        InputError
            If the result has no levels and no draws in the event.
        """
        if not (self.history or self.largest_weights):
            raise InputError("there is nothing to plot: the result has no levels and no hits")
        return plot_panels(self._panels(), figure)


@dataclass(frozen=True, kw_only=True, repr=False)
class Value(Result):
    """An estimated quantile or mean, with its error and diagnostics.

    It is returned by `quantile`, `expectation` and `Estimate.conditional_mean`, and prints as a
    short table. Check `reliable` before you use the error.

    Attributes
    ----------
    value : float
        The estimate.
    standard_error : float
        Its estimated standard deviation.
    method : str
        The name of the method.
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
        The form of proposal that ``"auto"`` chose. It is empty for other methods.
    trace : tuple of (int, float, float)
        The sample size, log estimate and relative error at several stages of the final sample.
    largest_weights : tuple of (int, float)
        The ranks of some of the largest weights, each with that weight divided by the mean.
    n_failures : int
        The number of points at which the function returned NaN or raised an exception.
    failure_probability : float
        The estimated probability of such a point.

    Examples
    --------
    >>> import cevm
    >>> from scipy import stats
    >>> result = cevm.expectation(cevm.total, [stats.expon()] * 3, rng=1)
    >>> low, high = result.confidence_interval()
    >>> print(f"{result.value:.1f}, between {low:.1f} and {high:.1f}")
    3.0, between 3.0 and 3.0
    """

    value: float
    standard_error: float

    @property
    def relative_error(self) -> float:
        """The standard error over the absolute value of the estimate, or infinity if that is 0."""
        return self.standard_error / abs(self.value) if self.value else math.inf

    def confidence_interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Return the normal confidence interval, which is symmetric about the estimate.

        Parameters
        ----------
        confidence : float, default 0.95
            The confidence level, strictly between 0 and 1.

        Returns
        -------
        low, high : float
            The ends of the interval.
        """
        spread = critical_value(confidence) * self.standard_error
        return self.value - spread, self.value + spread

    def _derived(self) -> dict[str, Any]:
        return {"relative_error": self.relative_error}

    def _headline(self) -> dict[str, str]:
        return {
            "value": f"{self.value:.6g}",
            "standard error": f"{self.standard_error:.2g}",
            "95% interval": " to ".join(f"{end:.6g}" for end in self.confidence_interval()),
        }
