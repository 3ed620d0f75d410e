"""`cevm estimate`."""

import warnings
from argparse import Namespace
from typing import Any

from scipy import stats

from cevm import InputError, UnreliableWarning, estimate, total
from cevm.api.methods import METHODS
from cevm.cli.terminal import print_json
from cevm.validation import whole_number

MOST_TERMS = 100_000


def _law(name: str, assignments: list[str]) -> Any:
    family = getattr(stats, name, None)
    if not isinstance(family, stats.rv_continuous | stats.rv_discrete):
        raise InputError(f"scipy.stats has no univariate distribution called {name!r}")
    shapes = (family.shapes or "").replace(",", " ").split()
    optional = ["loc", "scale"] if isinstance(family, stats.rv_continuous) else ["loc"]
    try:
        given = {key: float(value) for key, value in (item.split("=") for item in assignments)}
    except ValueError:
        raise InputError(
            f"each --param must read NAME=NUMBER, not {' '.join(assignments)}"
        ) from None
    if not set(shapes) <= given.keys() <= {*shapes, *optional}:
        needed = " ".join(f"--param {shape}=..." for shape in shapes) or "no --param"
        raise InputError(f"{name} needs {needed}, and may have {' and '.join(optional)}")
    return family(**given)


def run(arguments: Namespace) -> int:
    inputs = [_law(arguments.law, arguments.param)] * whole_number(
        "n", arguments.n, most=MOST_TERMS
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnreliableWarning)
        result = estimate(
            total,
            inputs,
            arguments.gamma,
            arguments.method,
            rng=arguments.seed,
            n_samples=arguments.samples,
            rel_error=arguments.rel_error,
            tied="tied" in METHODS[arguments.method].options or None,
        )
    if arguments.json:
        print_json(result.to_dict())
    else:
        print(result)
    return 0 if result.reliable else 1
