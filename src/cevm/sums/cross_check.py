"""Compare an estimate with a deterministic value of the same probability."""

import math

from cevm.sums.convolution import Tail

# A sound estimate is further than this from the truth in 6 of 100,000 runs.
_MOST_STANDARD_ERRORS = 4
# A value with this relative error confirms an estimate well enough, however precise that is.
_ACCURATE_ENOUGH = 1e-3


def disagreement(log_estimate: float, error: float, tail: Tail, advice: str) -> list[str]:
    """The reason to doubt an estimate with this relative error, if `tail` does not confirm it."""
    gap = abs(log_estimate - tail.log_probability)
    if gap > _MOST_STANDARD_ERRORS * error + tail.error:
        return [
            f"the sample has missed part of the event: it gives log p = {log_estimate:.6g}, but "
            f"numerical integration gives {tail.log_probability:.6g}; {advice}"
        ]
    if tail.error > max(error, _ACCURATE_ENOUGH) or math.isnan(gap):
        return [
            "the sample may have missed part of the event, and numerical integration is not "
            f"accurate enough here to check it; {advice}"
        ]
    return []
