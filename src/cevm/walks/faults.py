"""Reasons to doubt a walk's estimate that its own sample cannot reveal."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from cevm.sampling.running_estimate import RunningEstimate
from cevm.walks.jump import deviation
from cevm.walks.schemes import Policy, Walk
from cevm.walks.standard_jumps import Gaussian, Rademacher

_ADVICE = "use seq-mce-in-cond"
# For ordinary jumps, the probability is within a small factor of its saddlepoint approximation.
# At this share of it, one unseen path in 10,000 could change the estimate by 1%.
_LEAST_SADDLEPOINT_SHARE = 0.01
# A tail may go unsampled if its share of the probability is below this part of the relative error.
_NEGLIGIBLE_SHARE_OF_ERROR = 0.5
# The approximation of a tail's share is rarely off by a factor of 2, so a sample must find half.
_LEAST_SEEN = 0.5


def known_faults(walk: Walk) -> list[str]:
    """What is known against the walk's scheme, for its jump and the tail at which it aims."""
    jump, n, side = walk.jump, walk.n, walk.side
    forced = walk.scheme.policy == Policy.SEQUENTIAL and not walk.scheme.optional and n > 1
    if (forced and isinstance(jump, Gaussian)) or (walk.scheme.policy == Policy.BRIDGE and n >= 3):
        return [f"this scheme has infinite variance for normal jumps; {_ADVICE}"]
    if not forced:
        return []
    # The bias needs a path that is sure to reach the level before its last jump. The scheme then
    # aims at a mean that no tilt can give, and draws only the jump that is furthest from the level.
    towards, away = jump.support[side > 0], jump.support[side < 0]
    if math.isfinite(away) and side * ((n - 1) * towards + away) >= side * walk.level(side):
        if isinstance(jump, Rademacher):
            return [
                f"this scheme is biased for two-point jumps: it never passes the level; {_ADVICE}"
            ]
        return [
            f"this scheme is biased for jumps that are bounded {'below' if side > 0 else 'above'}: "
            f"once a path is sure to reach the level, it cannot draw most jumps; {_ADVICE}"
        ]
    if walk.level(side) == n * towards:
        return []
    return [
        "this scheme holds the walk back at the level, so it rarely draws the paths that end well "
        f"beyond it, and its error can be far above the reported one; {_ADVICE}"
    ]


def _log_saddlepoint(walk: Walk, side: int) -> float:
    """Chernoff's bound on one tail, times Bahadur and Rao's factor, which is kept below 1."""
    tilt = walk.static_tilt(side)
    bound = walk.n * float(walk.jump.cumulant(np.array([tilt]))[0]) - tilt * walk.level(side)
    spread = abs(tilt) * deviation(walk.jump, tilt) * math.sqrt(2 * math.pi * walk.n)
    return bound - math.log1p(spread)


def lost_tail_doubts(walk: Walk, tails: Sequence[RunningEstimate], error: float) -> list[str]:
    """Doubt a walk for both tails that has sampled poorly a tail that matters."""
    if not tails:
        return []
    with np.errstate(all="ignore"):
        shares = special.softmax([_log_saddlepoint(walk, side) for side in (-1, 1)])
    found = special.softmax([tail.mean.log_mean for tail in tails])
    return [
        f"the {name} tail holds about {share:.1%} of the probability, but this scheme sent too "
        f"few paths there to measure it; {_ADVICE}"
        for name, share, seen, tail in zip(("lower", "upper"), shares, found, tails, strict=True)
        if share > _NEGLIGIBLE_SHARE_OF_ERROR * error
        and (tail.doubts() or seen < _LEAST_SEEN * share)
    ]


def overshoot_doubts(walk: Walk, sides: Sequence[int], log_estimate: float) -> list[str]:
    """Doubt an estimate that is far below the saddlepoint approximation.

    That happens when a rare, large jump sets the tilt. The twisted paths then reach the level by
    that jump, with tiny weights, and the paths that reach it by ordinary jumps are never drawn.
    """
    if walk.n == 1:
        return []
    with np.errstate(all="ignore"):
        expected = np.logaddexp.reduce([_log_saddlepoint(walk, side) for side in sides])
    if not log_estimate < expected + math.log(_LEAST_SADDLEPOINT_SHARE):
        return []
    return [
        "the twisted paths pass the level by rare, large jumps, so paths that just reach it may "
        "have been missed; use cevm.estimate(cevm.total, [jump] * n, n * level)"
    ]
