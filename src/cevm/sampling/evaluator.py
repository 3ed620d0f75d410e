"""Evaluate the user's function within a budget, here or on an executor."""

import copy
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from cevm.arrays import Array, Performance
from cevm.errors import StallError
from cevm.inputs.black_box import BlackBox, Failure, Outputs
from cevm.inputs.performance import paths_of
from cevm.inputs.scoring import Scoring
from cevm.sampling import pointwise
from cevm.sampling.batches import SMALL_BUDGET, journaled, pieces_of
from cevm.sampling.blocks import blocks_of
from cevm.sampling.executors import in_order
from cevm.sampling.failures import FailureRecord, resolved
from cevm.sampling.journal import Journal
from cevm.sampling.progress import Progress
from cevm.sampling.proposals import Draws, Proposal
from cevm.sampling.weights import LogMean

T = TypeVar("T")

# A function that raises at this many points in a row may have broken. The second number holds
# until it has worked once.
_SUSPECT_RUN, _FIRST_SUSPECT_RUN = 16, 100


class _Report(NamedTuple):
    """What the evaluator must know of a block, whose points may stay with a worker."""

    size: int
    n_failed: int
    failure: Failure | None
    boolean: bool
    good_point: Array | None
    probe: pointwise.Probe | None


def _report(points: Array, outputs: Outputs, scores: Array, *, probing: bool) -> _Report:
    failed = np.isnan(scores)
    return _Report(
        len(points),
        int(np.count_nonzero(failed)),
        outputs.failure,
        outputs.boolean,
        None if failed.all() else points[[failed.argmin()]],
        pointwise.probe_of(points, outputs.values) if probing else None,
    )


def _summarised(
    model: BlackBox,
    evaluate: Callable[[Array], Outputs],
    proposal: Proposal,
    summarise: Callable[[Draws, Array], Any],
    on_failure: str | None,
    size: int,
    rng: np.random.Generator,
) -> tuple[Any, LogMean]:
    """A block's summary, and its estimate of the probability of a failure."""
    draws = proposal.sample(size, rng)
    # The function need not be defined where the inputs never are.
    if (possible := draws.log_weights != -np.inf).all():
        outputs = evaluate(draws.points).values
    else:
        outputs = np.full((len(model.components), size), -model.scoring.sign * np.inf)
        if possible.any():
            outputs[:, possible] = evaluate(draws.points[possible]).values
    scores = model.scoring(outputs)
    return (
        summarise(draws._replace(outputs=outputs, rng=rng), resolved(scores, on_failure)),
        LogMean.of(draws.log_weights[np.isnan(scores)], size),
    )


def _run_block(model: BlackBox, probing: bool, *block: Any) -> tuple[Any, LogMean, list[_Report]]:
    """Draw and evaluate a whole block in one place, which may be a worker."""
    reports = []

    def evaluate(points: Array) -> Outputs:
        outputs = model(points)
        reports.append(_report(points, outputs, model.scoring(outputs.values), probing=probing))
        return outputs

    return *_summarised(model, evaluate, *block), reports


@dataclass
class Evaluator:
    """One run's access to `performance`. Every evaluation is counted against `budget`."""

    performance: Performance | BlackBox
    rng: np.random.Generator
    budget: float = np.inf
    executor: Executor | None = None
    progress: Progress = field(default_factory=Progress)
    n_evaluations: int = 0
    on_failure: str | None = None
    journal: Journal | None = None

    def __post_init__(self) -> None:
        given = self.performance
        self.model = given if isinstance(given, BlackBox) else BlackBox(given)
        self.failures = FailureRecord(self.model, self.on_failure)
        self.saw_booleans = False
        self._probing = self.model.vectorized and paths_of(self.model.function, 1) is None
        self._good_point: Array | None = None
        self._n_raised, self._suspect_run = 0, _SUSPECT_RUN

    def paths(self, dimension: int) -> Sequence[Sequence[int]] | None:
        """The paths, if the score is known to be a longest path through the random inputs."""
        plain = self.model.scoring.sign > 0 and not self.model.layout.fixed
        return paths_of(self.model.function, dimension) if plain else None

    @property
    def remaining(self) -> float:
        """What is left, less a few evaluations for our checks of the function."""
        checking = self._probing or not self.model.vectorized
        return self.budget - self.n_evaluations - checking * pointwise.MOST_EVALUATIONS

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

    def rescore(self, scoring: Scoring) -> None:
        self.model = replace(self.model, scoring=scoring)

    def _alone(self, point: Array) -> Array:
        self.n_evaluations += 1
        (outputs,) = self._results([point[None]], None)
        return outputs.values[:, 0]

    def _review(self, report: _Report) -> None:
        self.progress.advance(report.size)
        self.saw_booleans |= report.boolean
        if self._good_point is None:
            self._good_point = report.good_point
        raised = report.failure and report.failure.error and report.good_point is None
        self._n_raised = self._n_raised + report.size if raised else 0
        if report.failure:
            self.failures.add(report.n_failed, report.failure)
            self._check_not_broken(report.failure)
        if self._probing and report.probe:
            self._probing = False
            pointwise.check_pointwise(self.model, report.probe, self._alone)

    def _check_not_broken(self, failure: Failure, *, batch_ended: bool = False) -> None:
        """After a run of exceptions, see if the function can still score a point as it did."""
        if failure.error is None:
            return
        if self._good_point is None:
            if batch_ended or self._n_raised >= _FIRST_SUSPECT_RUN:
                self.model.refuse(failure.point[None], failure.error)
        elif self._n_raised >= self._suspect_run:
            # A vectorised function is called again anyway, to find which points raise.
            if not self.model.vectorized:
                if self.n_evaluations >= self.budget:
                    return
                self.n_evaluations += 1
            if self.model(pointwise.nudged(self._good_point)).failure:
                self.model.refuse(failure.point[None], failure.error)
            self._suspect_run *= 2

    def _results(self, pieces: list[Array], executor: Executor | None) -> Iterator[Outputs]:
        if self.journal:
            return journaled(self.model, self.journal, pieces, executor)
        return in_order(self.model, ((piece,) for piece in pieces), executor)

    def _evaluate(self, pieces: list[Array], executor: Executor | None) -> Outputs:
        parts = []
        for piece, outputs in zip(pieces, self._results(pieces, executor), strict=True):
            if outputs.failure or self._n_raised or self._good_point is None:
                scores = self.model.scoring(outputs.values)
                self._review(_report(piece, outputs, scores, probing=False))
            else:
                self.progress.advance(len(piece))
            parts.append(outputs)
        outputs = Outputs.joined(parts)
        if outputs.failure and self._good_point is None:
            self._check_not_broken(outputs.failure, batch_ended=True)
        if self._probing and (probe := pointwise.probe_of(np.vstack(pieces), outputs.values)):
            self._probing = False
            pointwise.check_pointwise(self.model, probe, self._alone)
        return outputs

    def _spread(self, points: Array) -> Outputs:
        pieces = pieces_of(points, vectorized=self.model.vectorized, budget=self.budget)
        if self.journal and not self.model.vectorized:
            pieces = list(points[:, None])
        return self._evaluate(pieces, self.executor)

    def outputs(self, points: Array) -> Array:
        """A row for each component, computed on the executor, with NaN for a failed point."""
        self.charge(len(points))
        return self._spread(points).values

    def spread_scores(self, points: Array) -> Array:
        """The scores, computed on the executor, with NaN for a failed point."""
        return self.model.scoring(self.outputs(points))

    def scores(self, points: Array) -> Array:
        """The scores, with failed points as `on_failure` says.

        A vectorised function gets all the points in one call, in this process.
        """
        self.charge(len(points))
        outputs = self._evaluate([points], None) if self.model.vectorized else self._spread(points)
        return resolved(self.model.scoring(outputs.values), self.on_failure)

    def sample(
        self, proposal: Proposal, n_samples: int, summarise: Callable[[Draws, Array], T]
    ) -> Iterator[T]:
        """Draw and score block by block, and give what `summarise` makes of each block.

        The executor gets whole blocks for a cheap, vectorised function, and otherwise their points.
        """
        self.charge(n_samples)
        blocks, failed = blocks_of(proposal.block_size(n_samples), n_samples, self.rng), LogMean()
        common = (proposal, summarise, self.on_failure)
        if self.model.vectorized and self.journal is None and self.budget > SMALL_BUDGET:
            task = partial(_run_block, self.model, self._probing, *common)
            results = in_order(task, blocks, self.executor)
        else:
            results = ((*_summarised(self.model, self._spread, *common, *b), []) for b in blocks)
        for summary, mass, reports in results:
            for report in reports:
                self._review(report)
                if report.failure and self._good_point is None:
                    self._check_not_broken(report.failure, batch_ended=True)
            failed += mass
            yield summary
        self.failures.masses.append(failed)
