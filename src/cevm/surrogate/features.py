"""The numbers from which a surrogate predicts: a point's inputs, and their normal scores."""

from typing import NamedTuple

import numpy as np

from cevm.arrays import Array
from cevm.auto.transforms import LatentSpace
from cevm.inputs.product import Product

# The square of a larger feature, times a prior variance, could overflow.
_LARGEST_FEATURE = 1e60


class FeatureSpace(LatentSpace):
    """A latent space whose points carry their latent coordinates after the inputs."""

    def __init__(self, inputs: Product) -> None:
        super().__init__(inputs)
        self.dimension = inputs.dimension

    def points(self, columns: Array, side: int) -> Array:
        latent = self.transforms[0].offsets(self.transforms[side].to_latent(columns))
        return np.vstack([super().points(columns, side).T, latent]).T

    def points_at_scores(self, scores: Array) -> Array:
        return self.points(self.at_scores(scores), 0)


class Features(NamedTuple):
    """A row for each point, with its standardised `inputs`, and with its latent `scores`."""

    inputs: Array
    scores: Array

    def take(self, rows: Array | slice) -> "Features":
        return Features(self.inputs[rows], self.scores[rows])  # type: ignore[index]


class Standardiser:
    """Centres and scales the inputs by their nominal quantiles."""

    def __init__(self, nominal_inputs: Array) -> None:
        low, self._centre, high = np.percentile(nominal_inputs, [16, 50, 84], axis=0)
        # An input that seldom leaves its usual value keeps its own unit.
        self._scale = np.where(high > low, (high - low) / 2, 1.0)

    def __call__(self, points: Array) -> Features:
        inputs, scores = np.split(points, [self._centre.size], axis=1)
        inputs = (inputs - self._centre) / self._scale
        return Features(np.clip(inputs, -_LARGEST_FEATURE, _LARGEST_FEATURE, out=inputs), scores)
