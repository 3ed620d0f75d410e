"""From the outputs of the user's function to the score that the estimators try to raise."""

from typing import NamedTuple

import numpy as np

from cevm.arrays import Array
from cevm.inputs.systems import Gate


class Scoring(NamedTuple):
    """The `sign` is −1 for a lower tail. A system has a `gate`.

    With `scales`, each output is measured from `origin` in a unit of its own, and the event is
    that the score reaches 0.
    """

    sign: float = 1.0
    gate: Gate | None = None
    origin: float = 0.0
    scales: Array | None = None

    def margins(self, outputs: Array) -> Array:
        """A row of scores for each component."""
        if self.scales is None:
            return outputs if self.sign > 0 else -outputs
        with np.errstate(over="ignore"):
            return (outputs - self.origin) * (self.sign / self.scales[:, None])

    def __call__(self, outputs: Array) -> Array:
        margins = self.margins(outputs)
        return margins[0] if self.gate is None else self.gate(margins)

    def unscaled(self, outputs: Array) -> Array:
        """The score in the user's own units and direction."""
        return self.sign * self._replace(scales=None)(outputs)

    def calibrated(self, outputs: Array, threshold: float) -> "Scoring":
        """With each component's spread over these nominal draws as its unit.

        A component that did not vary is measured by its distance from the threshold.
        """
        scales = np.ones(len(outputs))
        for index, row in enumerate(outputs):
            if (finite := row[np.abs(row) < 1e300]).size:
                low, middle, high = np.percentile(finite, [16, 50, 84])
                scales[index] = (high - low) / 2 or abs(middle - threshold) or 1.0
        return self._replace(origin=threshold, scales=np.maximum(scales, 1e-300))
