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
    """Two points, a row for each with its outputs in its block, and how far those may change."""

    points: Array
    values: Array
    tolerances: Array


def probe_of(points: Array, outputs: Array) -> Probe | None:
    """The points with the least and the greatest first output, if enough outputs are finite."""
    finite = np.flatnonzero((np.abs(outputs) < 1e300).all(axis=0))
    if finite.size < _FEWEST_POINTS:
        return None
    ends = finite[np.argsort(outputs[0, finite])[[0, -1]]]
    low, high = np.sort(outputs[:, finite])[:, [finite.size // 4, -finite.size // 4]].T
    return Probe(nudged(points[ends]), outputs[:, ends].T, _TOLERANCE * (high - low))


def nudged(points: Array) -> Array:
    """Move continuous inputs by their last bit, so that a model's own cache cannot answer."""
    return np.where(points * 2**20 % 1 == 0, points, np.nextafter(points, 0))


def check_pointwise(model: BlackBox, probe: Probe, score_alone: Callable[[Array], Array]) -> None:
    """Raise an `InputError` if a point of the probe scores differently when it is alone."""
    for point, in_block in zip(probe.points, probe.values, strict=True):
        alone = score_alone(point)
        # The second term allows for single precision.
        moved = np.abs(alone - in_block) > probe.tolerances + 1e-5 * np.abs(in_block)
        if moved.any():
            if (score_alone(point) != alone).any():
                return
            raise InputError(
                f"the score of a point depends on the other points in its block: "
                f"{model.layout.shown(point)} scored {in_block[moved][0]:.6g} among others and "
                f"{alone[moved][0]:.6g} alone. The usual cause is a forgotten axis, as in "
                "np.mean(x) for np.mean(x, axis=1)"
            )
