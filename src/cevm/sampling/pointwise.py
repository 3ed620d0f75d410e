"""Check that the score of a point does not depend on the other points of its block.

A forgotten `axis`, as in `np.mean(x[:, 1:])`, returns an array of the right shape and a wrong
probability. Evaluating two points again, each alone, shows it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cevm.arrays import Array
from cevm.errors import InputError
from cevm.inputs.black_box import BlackBox

# Two points alone, and one of them again to recognise a function that is itself random.
MOST_EVALUATIONS = 3
# A solver that steps a whole block at once changes a score a little. A forgotten axis changes it
# by about the spread of the scores, so this share of their interquartile range parts the two.
_TOLERANCE = 0.02
_FEWEST_POINTS = 8


class Probe(NamedTuple):
    """Two points, the scores that they had in their block, and how far those may change."""

    points: Array
    values: Array
    tolerance: float


def probe_of(points: Array, values: Array) -> Probe | None:
    """The points with the least and the greatest score, if the block has enough finite scores."""
    finite = np.flatnonzero(np.abs(values) < 1e300)
    if finite.size < _FEWEST_POINTS:
        return None
    ranked = finite[np.argsort(values[finite])]
    ends, low, high = ranked[[0, -1]], *values[ranked[[ranked.size // 4, -ranked.size // 4]]]
    return Probe(nudged(points[ends]), values[ends], _TOLERANCE * (high - low))


def nudged(points: Array) -> Array:
    """Move continuous inputs by their last bit, so that a model's own cache cannot answer."""
    return np.where(points * 2**20 % 1 == 0, points, np.nextafter(points, 0))


def check_pointwise(model: BlackBox, probe: Probe, score_alone: Callable[[Array], float]) -> None:
    """Raise an `InputError` if a point of the probe scores differently when it is alone."""
    for point, in_block in zip(probe.points, probe.values, strict=True):
        alone = score_alone(point)
        # The second term allows for single precision.
        if abs(alone - in_block) > probe.tolerance + 1e-5 * abs(in_block):
            if score_alone(point) != alone:
                return
            raise InputError(
                f"the score of a point depends on the other points in its block: "
                f"{model.shown(point)} scored {in_block:.6g} among others and {alone:.6g} alone. "
                "The usual cause is a forgotten axis, as in np.mean(x) for np.mean(x, axis=1)"
            )
