"""A twist whose standardised normal rows follow one histogram in place of the normal law.

Where many inputs play the same part, as in an order statistic or a bundle of wires, their law given
the event has steps and gaps that no mean and variance can follow. Pooling the inputs gives enough
draws to fit it. The bins are the Bayesian blocks of Scargle, Norris, Jackson and Chiang (2013).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from cevm.arrays import Array, Counts
from cevm.auto.proposals.twists import Twist
from cevm.auto.transforms import Transform
from cevm.sampling.weights import effective_size

# Blocks are made of these cells, of which the two outermost go on to infinity.
_CELLS_PER_UNIT, _LARGEST_SCORE = 10, 7
_N_CELLS = 2 * _CELLS_PER_UNIT * _LARGEST_SCORE
_EDGES = np.r_[-np.inf, np.arange(1, _N_CELLS) / _CELLS_PER_UNIT - _LARGEST_SCORE, np.inf]
# Each cell's side, the normal tail beyond it, and its own mass. Tails keep their digits this way.
_SIDES = np.where(_EDGES[1:] > 0, 1.0, -1.0)
_BEYOND = special.ndtr(-np.maximum(-_EDGES[:-1], _EDGES[1:]))
_MASSES = special.ndtr(-np.maximum(-_EDGES[1:], _EDGES[:-1])) - _BEYOND
# A block must raise the log likelihood by this much, which noise does about once in 200 times.
_BLOCK_PENALTY = 5
# The histogram must raise the log density of a draw by this much, to repay its time.
_LEAST_GAIN = 0.7
_FEWEST_ROWS = 4
# This many inputs of a draw keep the normal law on average, so that no value is ruled out.
_NORMAL_INPUTS = 0.2
_MOST_FITTED_NUMBERS = 200_000


def _cells(scores: Array) -> Counts:
    places = (scores + _LARGEST_SCORE) * _CELLS_PER_UNIT
    return np.clip(places, 0, _N_CELLS - 1, out=places).astype(np.intp)


def _standardised(twist: Twist, rows: Counts, columns: Array) -> Array:
    return (columns[rows] - twist.means[rows, None]) / np.sqrt(twist.variances[rows, None])


@dataclass(frozen=True)
class Reshaped:
    """Under `twist`, the standard score of each of `rows` falls in the cells with `chances`."""

    twist: Twist
    rows: Counts
    chances: Array

    @property
    def transform(self) -> Transform:
        return self.twist.transform

    @property
    def cost(self) -> float:
        return 1 + self.rows.size / 4

    def shape(self, columns: Array, chances: Array, rng: np.random.Generator) -> None:
        shape = (self.rows.size, columns.shape[1])
        cells = rng.choice(_N_CELLS, shape, p=self.chances)
        tails = _BEYOND[cells] + _MASSES[cells] * (1 - rng.random(shape))
        columns[self.rows] = -_SIDES[cells] * special.ndtri(tails)
        self.twist.shape(columns, chances, rng)

    @staticmethod
    def stacked(components: Sequence["Reshaped"]) -> Callable[[Array], Array]:
        return partial(_log_ratios, Twist.stacked([c.twist for c in components]), components)


def _log_ratios(
    twists: Callable[[Array], Array], parts: Sequence[Reshaped], columns: Array
) -> Array:
    ratios = twists(columns)
    for own, part in zip(ratios, parts, strict=True):
        cells = _cells(_standardised(part.twist, part.rows, columns))
        own += np.log(part.chances / _MASSES)[cells].sum(axis=0)
    return ratios


def _block_starts(counts: Array) -> Counts:
    """The blocks of cells, each with one ratio to the normal law, of best penalised likelihood."""
    ends = np.arange(_N_CELLS) >= np.arange(_N_CELLS)[:, None]
    # Row i and column j describe the block of the cells i to j.
    totals, masses = (np.cumsum(ends * cell, axis=1) for cell in (counts, _MASSES))
    fits = (
        special.xlogy(totals, totals / np.maximum(masses, 1e-300) / counts.sum()) - _BLOCK_PENALTY
    )
    best, last = np.zeros(_N_CELLS + 1), np.zeros(_N_CELLS + 1, int)
    for end in range(1, _N_CELLS + 1):
        options = best[:end] + fits[:end, end - 1]
        last[end] = options.argmax()
        best[end] = options[last[end]]
    starts = [last[-1]]
    while starts[-1]:
        starts.append(last[starts[-1]])
    return np.array(starts[::-1])


def reshape(twist: Twist, columns: Array, weights: Array) -> Reshaped | None:
    """Fit the histogram to the rows that the twist moves, unless that gains too little."""
    n_normal = twist.transform.n_normal
    rows = np.flatnonzero((twist.means[:n_normal] != 0) | (twist.variances != 1))
    if rows.size < _FEWEST_ROWS:
        return None
    heaviest = np.argsort(-weights)[: max(_MOST_FITTED_NUMBERS // rows.size, 100)]
    weights = weights[heaviest] / weights[heaviest].sum()
    cells = _cells(_standardised(twist, rows, columns.take(heaviest, 1)))
    counts = np.bincount(cells.ravel(), np.tile(weights, rows.size), _N_CELLS) * effective_size(
        weights
    )
    starts = _block_starts(counts)
    ratios = np.add.reduceat(counts, starts) / np.add.reduceat(_MASSES, starts) / counts.sum()
    kept = _NORMAL_INPUTS / rows.size
    ratios = kept + (1 - kept) * np.repeat(ratios, np.diff(starts, append=_N_CELLS))
    if counts @ np.log(ratios) / counts.sum() * rows.size < _LEAST_GAIN:
        return None
    return Reshaped(twist, rows, ratios * _MASSES / (ratios @ _MASSES))
