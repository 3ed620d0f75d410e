"""Points of the event from other samples, which show the mass that a proposal hardly draws."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cevm.arrays import Array
from cevm.auto.pilot import Pilot, Target
from cevm.sampling.weights import log_unseen_mass

# The mass that a proposal misses is in the heaviest points, and more would only take memory.
_MOST_HITS = 1000


class Hits(NamedTuple):
    """A pilot's heaviest hits: latent columns, the mass that each stands for, and log h there."""

    columns: Array
    log_masses: Array
    log_sizes: Array

    @classmethod
    def of(cls, pilot: Pilot, target: Target) -> "Hits":
        log_terms = pilot.log_terms(target)
        chosen = np.argsort(-log_terms)[: min(np.count_nonzero(log_terms > -np.inf), _MOST_HITS)]
        columns, log_sizes = next(iter(pilot.columns.values())), target.log_sizes(pilot.values)
        return cls(
            columns[:, chosen], log_terms[chosen] - math.log(log_terms.size), log_sizes[chosen]
        )


class Witnesses(NamedTuple):
    """The mass that each point stands for, and its weight under the proposal."""

    log_masses: Array = np.empty(0)
    log_weights: Array = np.empty(0)

    @classmethod
    def of(cls, samples: Sequence[Hits], log_ratio: Callable[[Array], Array]) -> "Witnesses":
        """`log_ratio` gives the proposal's log density ratio at latent columns."""
        if not any(sample.log_masses.size for sample in samples):
            return cls()
        columns, log_masses, log_sizes = map(np.hstack, zip(*samples, strict=True))
        return cls(log_masses - math.log(len(samples)), log_sizes - log_ratio(columns))

    def log_lost(self, n_samples: int) -> float:
        """The log of the mass that a final sample of this size would hardly see."""
        return log_unseen_mass(self.log_masses, self.log_weights, n_samples)
