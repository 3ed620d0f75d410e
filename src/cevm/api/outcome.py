"""What a run of any method hands to the result of `estimate`."""

from typing import NamedTuple

from cevm.api.search_result import SearchResult
from cevm.sampling.kept_hits import KeptHits, PredictedHits
from cevm.sampling.running_estimate import RunningEstimate


class Outcome(NamedTuple):
    """The event is that the score reaches `level`. A surrogate also gives `predicted` hits."""

    level: float
    search: SearchResult
    running: RunningEstimate
    hits: KeptHits | None
    doubts: list[str]
    predicted: PredictedHits | None = None
