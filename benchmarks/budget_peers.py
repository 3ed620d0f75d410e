"""The error of OpenTURNS's methods against the number of evaluations.

Name problems as arguments to measure only those. The rows of the others are kept.
"""

import json
import math
import sys
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import openturns as ot
import peer
import peer_methods as methods

Row = dict[str, Any]

RESULTS = Path("build/bench/peers.json")
BUDGETS = (20, 50, 100, 200, 500, 2000, 10_000, 100_000, 1_000_000)
OVERRUN = 1.1  # Most methods cannot stop at an exact count, so the mean may be a little over.
ATTEMPTS = 2  # A method that overspends is given a smaller target, and tries again.
N_SEEDS, FEW_SEEDS = 15, 5  # The smaller number is for a problem's largest budget.
MANY_INPUTS = 20  # From here on the last budget is skipped, because CE would take minutes a run.
FINALISTS = 2  # To save time, only the best methods at the last budget but one go on to the last.
EXACT = 1e-6  # A smaller error is only the tolerance of a root search.
KRIGING_SEEDS = 10
KRIGING_BUDGET = 100  # By then most runs have met their stopping rule, and each takes seconds.

_CE = partial(methods.multilevel, method=ot.StandardSpaceCrossEntropyImportanceSampling)
SAMPLERS: dict[str, methods.Method] = {
    "FORM-IS": methods.form_sampling,
    "line": partial(methods.line_sampling, fast=False),
    "line fast": partial(methods.line_sampling, fast=True),
    "directional": partial(methods.directional, fast=False),
    "directional fast": partial(methods.directional, fast=True),
    "subset": partial(methods.multilevel, method=methods.subset, quantile=0.1),
    "CE 0.1": partial(_CE, quantile=0.1),
    "CE 0.02": partial(_CE, quantile=0.02),
}


def measure(name: str, label: str, method: methods.Method, budget: int, n_seeds: int) -> list[Row]:
    """One row, or none if the method overspends or most of its runs have no time to sample."""
    target = budget
    for _ in range(ATTEMPTS):
        runs = [method(name, target, seed) for seed in range(n_seeds)]
        if runs.count(None) > n_seeds / 2:
            return []
        estimates, spent = np.transpose([run or peer.Run(0.0, target) for run in runs])
        if spent.mean() <= OVERRUN * budget:
            break
        target = max(int(target * budget / spent.mean()), 1)
    else:
        return []
    errors = estimates / methods.truth(name) - 1
    return [
        {
            "problem": name,
            "method": label,
            "budget": budget,
            "evaluations": spent.mean(),
            "rmse": math.sqrt(np.mean(errors**2)),
            "bias": errors.mean(),
            "n_seeds": n_seeds,
        }
    ]


def sampling_rows(name: str) -> Iterator[Row]:
    budgets = BUDGETS[:-1] if methods.dimension(name) >= MANY_INPUTS else BUDGETS
    labels = list(SAMPLERS)
    for budget in budgets:
        n_seeds = FEW_SEEDS if budget == budgets[-1] else N_SEEDS
        rows = [
            row
            for label in labels
            for row in measure(name, label, SAMPLERS[label], budget, n_seeds)
        ]
        yield from rows
        rows.sort(key=lambda row: row["rmse"])
        if budget == BUDGETS[-2]:
            labels = [row["method"] for row in rows[:FINALISTS]]
        elif budget == BUDGETS[-3] and rows[0]["rmse"] < EXACT:
            return  # The two costly budgets could not improve on that.


def kriging_rows(name: str) -> Iterator[Row]:
    # With more inputs, we cannot integrate the surrogate accurately in reasonable time. Trial runs
    # on P1, P2 and P4 gave under a quarter of the truth after 70 to 80 evaluations.
    if methods.dimension(name) == 2:
        for budget in BUDGETS:
            if budget <= KRIGING_BUDGET:
                yield from measure(name, "Kriging", methods.kriging, budget, KRIGING_SEEDS)


def save(name: str, rows: list[Row]) -> None:
    old = json.loads(RESULTS.read_text(encoding="utf-8")) if RESULTS.exists() else []
    merged = [row for row in old if row["problem"] != name] + rows
    RESULTS.parent.mkdir(parents=True, exist_ok=True)
    RESULTS.write_text(json.dumps(merged, indent=1) + "\n", encoding="utf-8")


def main() -> None:
    names = sys.argv[1:] or list(peer.PROBLEMS)
    if unknown := [name for name in names if name not in peer.PROBLEMS]:
        sys.exit(f"Unknown problem: {', '.join(unknown)}. Choose from {', '.join(peer.PROBLEMS)}.")
    for name in names:
        start = time.process_time()
        rows = [*sampling_rows(name), *kriging_rows(name)]
        save(name, rows)
        print(f"{name}: {len(rows)} rows in {time.process_time() - start:.0f} s", flush=True)


if __name__ == "__main__":
    main()
