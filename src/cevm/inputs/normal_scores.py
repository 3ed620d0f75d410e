"""The normal score Φ⁻¹(F(x)) of given values of an input, and its square."""

import numpy as np

from cevm.arrays import Array
from cevm.families import Family, HazardFamily, Normal
from cevm.laws.frozen import is_discrete
from cevm.laws.quantile_tables import score_at_hazard

# A value that has been rounded to the end of its support has about this score, or a larger one.
_SCORE_OF_ROUNDING = 8.3
# An atom that spans a smaller range of scores is treated as a point.
_LEAST_WIDTH = 1e-4


def _finite(scores: Array) -> Array:
    return np.nan_to_num(scores, posinf=_SCORE_OF_ROUNDING, neginf=-_SCORE_OF_ROUNDING)


def _atom_moments(hazards: Array, log_masses: Array) -> Array:
    """E Z and E Z² for a standard normal Z, over the ranges that start at these hazards."""
    beyond = hazards - np.log1p(-np.exp(np.minimum(log_masses + hazards, 0)))
    ends = np.clip(score_at_hazard(np.array([hazards, beyond])), -1e3, 1e3)
    densities = np.exp(-(ends**2) / 2 - log_masses) / np.sqrt(2 * np.pi)
    moments = np.array([densities[0] - densities[1], 1 - np.diff(ends * densities, axis=0)[0]])
    point = _finite(ends[0])
    wide = (ends[1] - ends[0] > _LEAST_WIDTH) & np.isfinite(moments).all(axis=0)
    return np.where(wide, moments, [point, point**2])


def score_moments(family: Family, values: Array) -> Array:
    """The normal scores of the values, stacked on their squares.

    A value of a discrete law spans a range of scores, and gets the means over that range. So for
    every law the two have the nominal means 0 and 1.
    """
    with np.errstate(all="ignore"):
        if isinstance(family, Normal):
            scores = (values - family.loc) / family.scale
        elif not isinstance(family, HazardFamily) and is_discrete(family.law()):
            atoms, places = np.unique(values, return_inverse=True)
            moments = _atom_moments(family.hazard(atoms), family.law().logpmf(atoms))
            return moments[:, places.reshape(values.shape)]
        else:
            scores = _finite(score_at_hazard(family.hazard(values)))
    return np.array([scores, scores**2])
