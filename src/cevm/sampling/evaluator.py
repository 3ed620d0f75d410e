"""Evaluate the user's function within a budget, here or on an executor."""

import copy
import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from cevm.arrays import Array, Performance
from cevm.errors import StallError
from cevm.inputs.black_box import BlackBox, Failure, Scores
from cevm.inputs.performance import paths_of
from cevm.sampling import pointwise
from cevm.sampling.blocks import blocks_of
from cevm.sampling.executors import in_order
from cevm.sampling.failures import FailureRecord, resolved
from cevm.sampling.progress import Progress
from cevm.sampling.proposals import Draws, Proposal
from cevm.sampling.weights import LogMean

T = TypeVar("T")

# An expensive function is worth sharing out even in a small pilot.
_PIECES, _SMALLEST_PIECE = 16, 16


class _Report(NamedTuple):
    """What the evaluator must know of a block, whose points may stay with a worker."""

    size: int
    n_failed: int
    failure: Failure | None
    good_point: Array | None
    probe: pointwise.Probe | None


def _report(points: Array, scores: Scores, *, probing: bool) -> _Report:
    good = np.flatnonzero(~np.isnan(scores.values))
    return _Report(
        len(points),
        len(points) - good.size,
        scores.failure,
        points[good[:1]] if good.size else None,
        pointwise.probe_of(points, scores.values) if probing else None,
    )


def _run_block(
    model: BlackBox,
    proposal: Proposal,
    summarise: Callable[[Draws, Array], Any],
    on_failure: str | None,
    probing: bool,
    size: int,
    rng: np.random.Generator,
) -> tuple[Any, _Report, LogMean]:
    """The block's summary, its report, and its estimate of the probability of a failure."""
    draws = proposal.sample(size, rng)
    # The function need not be defined where the inputs never are.
    possible, values = draws.log_weights != -np.inf, np.full(size, -np.inf)
    points = draws.points if possible.all() else draws.points[possible]
    scores = model(points) if len(points) else Scores(np.empty(0))
    values[possible] = scores.values
    return (
        summarise(draws, resolved(values, on_failure)),
        _report(points, scores, probing=probing),
        LogMean.of(draws.log_weights[np.isnan(values)], size),
    )


@dataclass
class Evaluator:
    """One run's access to `performance`. Every evaluation is counted against `budget`."""

    performance: Performance
    rng: np.random.Generator
    budget: float = np.inf
    executor: Executor | None = None
    progress: Progress = field(default_factory=Progress)
    n_evaluations: int = 0
    on_failure: str | None = None

    def __post_init__(self) -> None:
        self.model = BlackBox(self.performance)
        self.failures = FailureRecord(self.model, self.on_failure)
        self._probing = paths_of(self.performance, 1) is None
        self._good_point: Array | None = None

    @property
    def remaining(self) -> float:
        return self.budget - self.n_evaluations - self._probing * pointwise.MOST_EVALUATIONS

    def charge(self, count: int) -> None:
        if count > self.remaining:
            raise StallError(
                f"max_evaluations = {self.budget:,} ran out before the level was reached; raise it"
            )
        self.n_evaluations += count

    @contextmanager
    def side_stream(self) -> Iterator[None]:
        """Draw from a stream of its own, so that a diagnostic does not alter the estimate."""
        main = self.rng
        entropy = copy.deepcopy(main).integers(2**63, size=3).tolist()
        self.rng = np.random.default_rng(entropy)
        try:
            yield
        finally:
            self.rng = main

    def _alone(self, point: Array) -> float:
        self.n_evaluations += 1
        return float(self.model(point[None]).values[0])

    def _review(self, report: _Report) -> None:
        self.progress.advance(report.size)
        if report.failure:
            if report.failure.error and report.good_point is None and not self._still_works():
                self.model.refuse(report.failure.point[None], report.failure.error)
            self.failures.add(report.n_failed, report.failure)
        if self._good_point is None:
            self._good_point = report.good_point
        if self._probing and report.probe:
            self._probing = False
            pointwise.check_pointwise(self.model, report.probe, self._alone)

    def _still_works(self) -> bool:
        """Whether the function can still score a point that it scored before, or has broken."""
        known = self._good_point
        return known is not None and not math.isnan(self.model(pointwise.nudged(known)).values[0])

    def scores(self, points: Array) -> Array:
        """The scores, computed in this process, with failed points as `on_failure` says."""
        self.charge(len(points))
        scores = self.model(points)
        self._review(_report(points, scores, probing=self._probing))
        return resolved(scores.values, self.on_failure)

    def spread_scores(self, points: Array) -> Array:
        """The scores, computed on the executor, with NaN for a failed point.

        Without an executor the pieces are the same, and so are the bits.
        """
        self.charge(len(points))
        pieces = np.array_split(points, np.clip(len(points) // _SMALLEST_PIECE, 1, _PIECES))
        work, parts = ((np.asfortranarray(piece),) for piece in pieces), []
        for piece, scores in zip(pieces, in_order(self.model, work, self.executor), strict=True):
            if self._probing or scores.failure or self._good_point is None:
                self._review(_report(piece, scores, probing=self._probing))
            else:
                self.progress.advance(len(piece))
            parts.append(scores.values)
        return np.concatenate(parts)

    def sample(
        self, proposal: Proposal, n_samples: int, summarise: Callable[[Draws, Array], T]
    ) -> Iterator[T]:
        """Draw and score block by block, and give what `summarise` makes of each block."""
        self.charge(n_samples)
        task = partial(_run_block, self.model, proposal, summarise, self.on_failure, self._probing)
        blocks, failed = blocks_of(proposal.block_size(n_samples), n_samples, self.rng), LogMean()
        for summary, report, mass in in_order(task, blocks, self.executor):
            self._review(report)
            failed += mass
            yield summary
        self.failures.masses.append(failed)
