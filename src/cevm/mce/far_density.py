"""A law's log density, continued into a tail in which SciPy's density underflows.

SciPy computes some log densities, such as the Laplace law's, as the log of the density, so they
drop to −∞ near −745. A solution close to the edge of the multipliers' domain has mass beyond that.
"""

from typing import Any

import numpy as np

from cevm.arrays import Array
from cevm.laws.frozen import is_discrete, log_density

# Below this log density, a density is close to the subnormal numbers, which have few digits.
_LAST_TRUSTED = -680.0
# The distances from the median that are searched, in interquartile ranges. An exponential tail
# underflows well within them.
_DISTANCES = np.geomspace(1, 1e5, 400)
# A tail is continued only if the formula gives a further point's log density to this accuracy.
_LARGEST_MISFIT = 1e-8


def _basis(distance: Array) -> Array:
    return np.array([np.ones_like(distance), distance, np.log(distance)]).T


class FarDensity:
    """Continues a log density as a + b·d + c·log d, where d is the distance from the median.

    `underflows` says whether there is a tail that underflows and does not have this form.
    """

    def __init__(self, law: Any) -> None:
        self._law, self.underflows = law, False
        lower, self._median, upper = law.ppf([0.25, 0.5, 0.75])
        distances = (
            np.unique(np.ceil(max(upper - lower, 1) * _DISTANCES))
            if is_discrete(law)
            else (upper - lower) * _DISTANCES
        )
        # For each side that is continued, the distance where that starts, and (a, b, c).
        self._tails: dict[int, tuple[float, Array]] = {}
        for side, end in zip((-1, 1), law.support(), strict=True):
            heights = log_density(law, self._median + side * distances)
            if np.isfinite(end) or heights[-1] > -np.inf:
                continue
            # Four points, each about twice as far as the next. Three are fitted, and one is a test.
            chosen = np.flatnonzero(heights > _LAST_TRUSTED)[::-20][:4]
            if chosen.size == 4:
                last, known = distances[chosen[0]], heights[chosen]
                basis = _basis(distances[chosen] / last)
                fit = np.linalg.solve(basis[:3], known[:3])
                if abs(basis[3] @ fit - known[3]) < _LARGEST_MISFIT:
                    self._tails[side] = last, fit
            stops_early = heights[heights > -np.inf].min(initial=0) > 2 * _LAST_TRUSTED
            self.underflows |= side not in self._tails and bool(stops_early)

    def __call__(self, x: Array) -> Array:
        result = log_density(self._law, x)
        for side, (last, fit) in self._tails.items():
            distance = side * (x - self._median) / last
            result[distance > 1] = _basis(distance[distance > 1]) @ fit
        return result
