"""What each part of the default estimator earns: remove it, and see where the error grows most."""

import statistics
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any
from unittest import mock

from cevm import CevmError, UnreliableWarning
from cevm.auto import forms, scouts
from cevm.auto.proposals import fitted_twists
from cevm.sims.problems.development import PROBLEMS as DEVELOPMENT
from cevm.sims.problems.harder import HARDER
from cevm.sims.problems.listed import RELIABILITY, SUMS
from cevm.sims.problems.many_regions import MANY_REGIONS

PROBLEMS = SUMS | RELIABILITY | HARDER | MANY_REGIONS | DEVELOPMENT
NAMES = (
    *("P1", "P2", "P4", "RP63", "12 planes", "all of 10", "3 of 20", "portfolio", "300 Lévy"),
    *("t test, two units", "hidden 4 of 30", "pipeline flow", "wire bundle", "rank sum test"),
)
N_SEEDS, N_SAMPLES = 2, 20_000


def _nothing(*_: Any) -> None:
    return None


PARTS: dict[str, AbstractContextManager[Any]] = {
    **{form: mock.patch.dict(forms.FORMS, {form: lambda *_: ()}) for form in forms.FORMS},
    "sharpening": mock.patch.object(fitted_twists, "sharpen", _nothing),
    "softening": mock.patch.object(fitted_twists, "soften", _nothing),
    "histograms": mock.patch.object(fitted_twists, "reshape", _nothing),
    "scouts": mock.patch.object(scouts.Scouts, "look", return_value=scouts.Findings()),
    "images": mock.patch.object(scouts.Scouts, "images", return_value=[]),
}


def squared_error(part: str | None, name: str, seed: int) -> float:
    """The reported squared relative error, or the real one if that is far larger."""
    warnings.simplefilter("ignore", UnreliableWarning)
    with PARTS[part] if part else nullcontext():
        try:
            result = PROBLEMS[name].estimate(rng=seed, n_samples=N_SAMPLES, progress=False)
        except CevmError:
            return 1.0
    real = abs(result.log_probability - PROBLEMS[name].log_truth())
    return min(real if real > 4 * result.relative_error else result.relative_error, 1) ** 2


def main() -> None:
    print("| Part removed | Worst ratio of squared errors | On | Geometric mean |")
    with ProcessPoolExecutor() as workers:

        def errors(part: str | None) -> dict[str, float]:
            runs = {n: workers.map(partial(squared_error, part, n), range(N_SEEDS)) for n in NAMES}
            return {name: statistics.geometric_mean(own) for name, own in runs.items()}

        whole = errors(None)
        for part in sys.argv[1:] or PARTS:
            ratios = {name: error / whole[name] for name, error in errors(part).items()}
            worst = max(ratios, key=lambda name: ratios[name])
            mean = statistics.geometric_mean(ratios.values())
            print(f"| {part} | {ratios[worst]:.1f} | {worst} | {mean:.2f} |", flush=True)


if __name__ == "__main__":
    main()
