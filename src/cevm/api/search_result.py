"""What the search hands to the final sample, and the doubts that follow from both."""

import math
from dataclasses import dataclass, replace

from cevm.adaptive.levels import Level
from cevm.api.arguments import DEFAULT_SAMPLES
from cevm.api.results import from_log
from cevm.auto.lost_regions import find_witnesses
from cevm.auto.pilot import Target
from cevm.auto.witnesses import Witnesses
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.proposals import GivenProposal, Proposal, TwistedProposal
from cevm.sampling.running_estimate import RunningEstimate

# Even a sound proposal misses about a standard error's worth of its heaviest weights.
_MOST_LOST_ERRORS = 2


@dataclass(frozen=True)
class SearchResult:
    """The outcome of the search: the proposal, its levels, and any warnings so far.

    `usual_size` is the size of the final sample where none is asked for. `form`, `second_moment`,
    which is E Z²/ℓ² on a pilot, and `unseen`, the share of the mean in regions that were not found,
    are known only for "auto". `advice` says how to get a better look. The `witnesses` come from
    other samples, and show what the proposal may have lost.
    """

    proposal: Proposal
    history: tuple[Level, ...] = ()
    doubts: tuple[str, ...] = ()
    usual_size: int = DEFAULT_SAMPLES
    form: str = ""
    second_moment: float = 1.0
    unseen: float = 0.0
    advice: str = "raise max_evaluations"
    witnesses: Witnesses | None = None

    @property
    def weighted(self) -> bool:
        return not isinstance(self.proposal, TwistedProposal) or bool(self.proposal.tilt.any())

    def checked(self, evaluator: Evaluator, level: float | None, log_mean: float) -> "SearchResult":
        """With a look for the regions that a textbook proposal has lost. It changes no estimate."""
        assert isinstance(self.proposal, TwistedProposal | GivenProposal)
        if not self.weighted or log_mean == -math.inf:
            return self
        target = Target(level, evaluator.on_failure or "event")
        with evaluator.side_stream():
            witnesses = find_witnesses(evaluator, self.proposal, target, log_mean)
        return replace(self, witnesses=witnesses, unseen=0.0 if witnesses else math.inf)

    def all_doubts(self, running: RunningEstimate) -> list[str]:
        doubts = [*self.doubts, *running.doubts(bounded=self.proposal.bounded)]
        mean, error = running.mean, running.relative_error
        if self.unseen == math.inf:
            doubts.append(
                "the budget did not allow a look for regions that the search may have missed; "
                + self.advice
            )
        elif self.unseen > error:
            doubts.append(
                "new regions were still being found when the search ended, and those not yet seen "
                f"may hold about {self.unseen:.2g} times the estimate, against a relative error of "
                f"{error:.2g}; {self.advice}"
            )
        if self.witnesses and mean.mean and error:
            log_lost = self.witnesses.log_lost(mean.count) - mean.log_mean
            remedy = "draw more" if self.form else "use the default method, auto"
            if log_lost > math.log(_MOST_LOST_ERRORS * error):
                doubts.append(
                    "a check found a region that this proposal hardly draws, which holds about "
                    f"{from_log(log_lost, 2)} times the estimate; {remedy}"
                )
        return doubts
