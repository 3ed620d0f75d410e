"""Fit one output: try planes, and Gaussian processes on warped values, and keep the best."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from cevm.arrays import Array
from cevm.errors import StallError
from cevm.surrogate.features import Features
from cevm.surrogate.gaussian_process import GaussianProcess
from cevm.surrogate.planes import EXACT, Planes
from cevm.surrogate.tuning import TUNING

# For a normal error, four fifths of the sizes are below this many standard deviations.
_FOUR_FIFTHS = 1.28
_LARGEST_VALUE = 1e60
# The inverse sine leaves values well below this size as they are, and takes logarithms above it.
_KNEE = 0.3


class Warp(NamedTuple):
    """An increasing map with the value 0 and the slope 1 at the threshold, and its inverse."""

    forward: Callable[[Array], Array] = np.positive
    inverse: Callable[[Array], Array] = np.positive


def _warps(values: Array, zero: float) -> dict[str, Warp]:
    """The logarithm suits a product of inputs. It needs outputs on one side of their `zero`."""
    warps = {
        "plain": Warp(),
        "asinh": Warp(
            lambda v: _KNEE * np.arcsinh(v / _KNEE),
            lambda w: _KNEE * np.sinh(np.clip(w / _KNEE, -100, 100)),
        ),
    }
    if zero and (values / zero < 1).all():
        warps["log"] = Warp(
            lambda v: -zero * np.log1p(-v / zero),
            lambda w: -zero * np.expm1(np.minimum(-w / zero, 100)),
        )
    return warps


class Regression:
    """Predicts a warped margin, in units of the nominal distance from the threshold.

    `zero` is the margin at which the output itself is 0. `left_out` has each known margin's
    prediction from the others, in the same units but not warped.
    """

    def __init__(
        self,
        known: Features,
        margins: Array,
        zero: float,
        rng: np.random.Generator,
        past: "Regression | None",
    ) -> None:
        valid = np.isfinite(margins)
        if np.count_nonzero(valid) < TUNING.fewest_values:
            raise StallError("too few evaluations gave a finite score for a surrogate to be fitted")
        self._unit: float = past._unit if past else float(np.median(np.abs(margins[valid]))) or 1.0
        self._starts: dict[str, Array] = dict(past._starts) if past else {}
        known, values = known.take(valid), self._scaled(margins[valid])
        self._near = np.abs(values) <= np.quantile(np.abs(values), TUNING.near_share)
        may_curve = known.inputs.shape[1] <= TUNING.most_curved_inputs
        options: dict[str, tuple[Warp, Callable[..., Planes | GaussianProcess]]] = {
            f"{name} {curved}": (Warp(), partial(Planes, sign=sign, rng=rng, curved=curved))
            for curved in ([False, True] if may_curve else [False])
            for name, sign in (("largest", 1), ("least", -1))
        }
        for name, warp in _warps(values, zero / self._unit).items():
            options[name] = warp, GaussianProcess
        self._misfits: dict[str, float] = {}
        self._lost, fits = set[str](), {}
        for name, (warp, kind) in options.items():
            if past and kind is GaussianProcess and past._has_lost(name):
                self._lost.add(name)
                continue
            fit = kind(known, warp.forward(values), start=self._starts.get(name))
            guesses = warp.inverse(warp.forward(values) - fit.left_out[0])
            errors = np.minimum(np.abs(guesses - values) / (1 + np.abs(values)), 1)
            self._misfits[name] = errors[self._near].mean()
            if isinstance(fit, Planes):
                self._misfits[name] = TUNING.planes_handicap * errors.mean()
            fits[name], self._starts[name] = (fit, warp, guesses), fit.parameters
            if errors.max() < 10 * EXACT:
                break
        self._n_fits: int = past._n_fits + 1 if past else 1
        self.name = min(fits, key=lambda name: self._misfits[name])
        self._fit, self._warp, guesses = fits[self.name]
        self.left_out = margins / self._unit
        self.left_out[valid] = guesses
        # The fit's own deviations may be too small or large, so errors near the edge scale them.
        ratios = np.abs(np.divide(*self._fit.left_out))[self._near]
        self._inflation = max(
            float(np.quantile(ratios, 0.8)) / _FOUR_FIFTHS, TUNING.least_inflation
        )

    @property
    def form(self) -> str:
        return self._fit.form

    def _scaled(self, margins: Array) -> Array:
        return np.clip(margins / self._unit, -_LARGEST_VALUE, _LARGEST_VALUE)

    def _has_lost(self, name: str) -> bool:
        """Whether a warp has done so much worse than another that refitting it would waste time."""
        rivals = [m for key, m in self._misfits.items() if key in ("plain", "asinh", "log")]
        if self._n_fits < TUNING.fits_on_trial or name not in self._misfits:
            return name in self._lost
        return self._misfits[name] > TUNING.losing_misfit * min(rivals)

    def warped(self, margins: Array) -> Array:
        """True margins, on the scale of the predictions."""
        with np.errstate(all="ignore"):
            return self._warp.forward(self._scaled(margins))

    def __call__(self, at: Features) -> Array:
        """A row of means, and a row of standard deviations."""
        return self._fit(at) * [[1], [self._inflation]]
