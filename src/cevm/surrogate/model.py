"""The surrogate: the best of the regressions for each component, joined by the system's logic."""

from collections.abc import Callable

import numpy as np

from cevm.arrays import Array, Mask
from cevm.inputs.systems import Gate
from cevm.surrogate.features import Standardiser
from cevm.surrogate.regression import Regression
from cevm.surrogate.tuning import TUNING


class Surrogate:
    """Predicts the margin of each component, where the event is that the `gate` of them is ≥ 0.

    `margins` has a row for each component, with NaN where it failed, and `zeros` has each one's
    margin for an output of 0. If `on_failure` says how such points count, the place where they lie
    is learnt as one more component.
    """

    def __init__(
        self,
        standardise: Standardiser,
        points: Array,
        margins: Array,
        zeros: Array,
        gate: Gate,
        on_failure: str | None,
        rng: np.random.Generator,
        past: "Surrogate | None",
    ) -> None:
        self._standardise, self.gate, self._on_failure = standardise, gate, None
        if on_failure in ("event", "no-event") and np.isnan(margins).any():
            self.gate = Gate(on_failure == "no-event", (gate, len(margins)))
            self._on_failure = on_failure
        known, margins = standardise(points), self._with_failures(margins)
        earlier = dict(enumerate(past._parts)) if past else {}
        self._parts: list[Regression] = [
            Regression(known, row, np.r_[zeros, 0][index], rng, earlier.get(index))
            for index, row in enumerate(margins)
        ]

    def _with_failures(self, margins: Array) -> Array:
        if self._on_failure is None:
            return margins
        in_event = np.isnan(margins).any(axis=0) == (self._on_failure == "event")
        return np.vstack([margins, np.where(in_event, 1.0, -1.0)])

    @property
    def form(self) -> str:
        return " and ".join(sorted({part.form for part in self._parts}))

    def predict(self, points: Array) -> Array:
        """The means, stacked on the standard deviations, with a row for each component."""
        features = self._standardise(points)
        return np.stack([part(features) for part in self._parts], axis=1)

    def certainty(self, points: Array) -> Array:
        """How many standard deviations each point is predicted to lie inside the event."""
        means, deviations = self.predict(points)
        return self.gate(means / deviations)

    def bound(self, n_deviations: float) -> Callable[[Array], Array]:
        """A score whose event is the predicted one, widened by this many standard deviations."""
        return lambda points: self.gate(np.tensordot([1, n_deviations], self.predict(points), 1))

    def true_certainty(self, points: Array, margins: Array) -> Array:
        """The true margins, on the scale of `certainty`. NaN where one is not finite."""
        pairs = zip(self._parts, self._with_failures(margins), strict=True)
        truth = self.gate([part.warped(row) for part, row in pairs] / self.predict(points)[1])
        return np.where(np.isinf(margins).any(axis=0), np.nan, truth)

    @property
    def far_from_event(self) -> Mask:
        """The known points that the other points would have put far outside the event."""
        return self.gate(np.array([part.left_out for part in self._parts])) < -TUNING.far_margin
