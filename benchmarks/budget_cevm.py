"""The error of cevm at each budget, with its coverage and its time, for `budget_summary`.

The arguments name the groups of problems to run, "listed" or "engineering", or budgets to keep.
"""

import json
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from cevm import CevmError, UnreliableWarning
from cevm.api.arguments import LEAST_BUDGET
from cevm.arrays import Array
from cevm.sims.problems import RELIABILITY, SUMS, engineering

LISTED = {name: problem for name, problem in (SUMS | RELIABILITY).items() if name != "P6"}
PROBLEMS = LISTED | engineering.PROBLEMS
BUDGETS = [20, 50, 100, 500, 2000, 10_000, 100_000, 1_000_000]
GROUPS = {"listed": (LISTED, BUDGETS), "engineering": (engineering.PROBLEMS, [500])}
# The cases that the manual quotes, or that are quick, get 30 seeds. The others get 10.
QUOTED = {100: ("RP22", "RP28", "Four-branch"), 500: PROBLEMS, 2000: ("P2", "RP25"), 10_000: LISTED}
# From this budget the default may stop early, so it is told to draw all that it can.
AMPLE_BUDGET = 100_000
ROWS = Path("build/bench/cevm.json")


def run(name: str, budget: int, seed: int) -> tuple[float, float, bool, int, float]:
    """The estimate, its standard error, its flag, its evaluations and its CPU seconds.

    A run that ends in an error counts as an estimate of 0, as it does for the peer.
    """
    warnings.simplefilter("ignore", UnreliableWarning)
    method, start = "surrogate" if budget < LEAST_BUDGET else "auto", time.process_time()
    n_samples = budget if budget >= AMPLE_BUDGET else None
    try:
        result = PROBLEMS[name].estimate(
            method, rng=seed, max_evaluations=budget, n_samples=n_samples, progress=False
        )
    except CevmError:
        return 0.0, 0.0, False, budget, time.process_time() - start
    seconds = time.process_time() - start
    error = result.probability * result.relative_error if result.probability else 0.0
    return result.probability, error, result.reliable, result.n_evaluations, seconds


def seeds(name: str, budget: int) -> range:
    return range(30 if name in QUOTED.get(budget, ()) else 10)


def summary(name: str, budget: int, runs: Array) -> dict[str, Any]:
    truth = np.exp(PROBLEMS[name].log_truth())
    errors, reported, reliable = runs[0] / truth - 1, runs[1] / truth, runs[2] > 0
    z = np.abs(errors[reliable]) / reported[reliable]
    return {
        "problem": name,
        "method": "cevm",
        "budget": budget,
        "evaluations": runs[3].mean(),
        "rmse": np.sqrt(np.mean(errors**2)),
        "bias": errors.mean(),
        "n_seeds": errors.size,
        "reliable": reliable.mean(),
        "reported": np.median(reported),
        "covered": np.count_nonzero(z < 1.96) / max(z.size, 1),
        "worst_z": z.max(initial=0),
        "seconds": runs[4].max(),
    }


def save(row: dict[str, Any]) -> None:
    rows = json.loads(ROWS.read_text(encoding="utf-8")) if ROWS.exists() else []
    rows = {(r["problem"], r["budget"]): r for r in [*rows, row]}
    ROWS.parent.mkdir(parents=True, exist_ok=True)
    ROWS.write_text(json.dumps(list(rows.values()), indent=1), encoding="utf-8")


def main() -> None:
    kept = [int(word) for word in sys.argv[1:] if word.isdigit()] or BUDGETS
    groups = [GROUPS[word] for word in sys.argv[1:] if not word.isdigit()] or GROUPS.values()
    cases = [(n, b) for names, budgets in groups for b in budgets if b in kept for n in names]
    print(
        "| Problem | Budget | RMSE | Median reported error | Reliable | Covered, if reliable "
        "| Worst z | Longest s |"
    )
    with ProcessPoolExecutor() as pool:
        jobs = {case: pool.map(partial(run, *case), seeds(*case)) for case in cases}
        for case, job in jobs.items():
            save(row := summary(*case, np.array(list(job), float).T))
            print(
                "| {problem} | {budget:,} | {rmse:.2%} | {reported:.2%} | {reliable:.0%} "
                "| {covered:.0%} | {worst_z:.1f} | {seconds:.1f} |".format(**row),
                flush=True,
            )


if __name__ == "__main__":
    main()
