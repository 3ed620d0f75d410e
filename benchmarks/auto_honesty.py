"""Coverage, flags, accuracy and time of the default estimator, over many seeds.

The arguments name the groups of problems to run. By default all are run.
"""

import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from cevm import CevmError, UnreliableWarning
from cevm.arrays import Array
from cevm.sims.problems import development, held_out, second_set
from cevm.sims.problems.harder import LAWS, MANY_INPUTS, REGIONS
from cevm.sims.problems.listed import RELIABILITY, SUMS, Problem
from cevm.sims.problems.many_regions import MANY_REGIONS


class Group(NamedTuple):
    problems: dict[str, Problem]
    n_seeds: int
    budget: int | None = None


GROUPS = {
    "held-out": Group(held_out.PROBLEMS, 20),
    "held-out-20000": Group(held_out.PROBLEMS, 20, 20_000),
    "second": Group(second_set.PROBLEMS, 10),
    "second-20000": Group(second_set.PROBLEMS, 20, 20_000),
    "second-500": Group(second_set.PROBLEMS, 4, 500),
    "development": Group(development.PROBLEMS, 20),
    "development-20000": Group(development.PROBLEMS, 20, 20_000),
    "listed": Group(SUMS | RELIABILITY, 100),
    "harder": Group(REGIONS | LAWS | MANY_REGIONS, 10),
    "many": Group(MANY_INPUTS, 2),
}


def run(group: str, name: str, seed: int) -> tuple[float, float, bool, float]:
    """The log estimate, its relative error, whether it is reliable, and the CPU seconds."""
    warnings.simplefilter("ignore", UnreliableWarning)
    (problems, _, budget), start = GROUPS[group], time.process_time()
    try:
        result = problems[name].estimate(rng=seed, progress=False, max_evaluations=budget)
    except CevmError:
        return np.nan, np.nan, False, time.process_time() - start
    seconds = time.process_time() - start
    return result.log_probability, result.relative_error, result.reliable, seconds


def show(label: str, runs: Array) -> None:
    """A column for each run: its error in standard errors, and the last three results of `run`."""
    z, errors, reliable, seconds = runs[0], runs[1], runs[2] > 0, runs[3]
    print(
        f"| {label} | {z.size} | {reliable.mean():.1%} | {np.mean(z < 1.96):.1%} "
        f"| {np.sum(z[reliable] < 1.96) / max(reliable.sum(), 1):.1%} | {np.sum(z[reliable] > 5)} "
        f"| {z[reliable].max(initial=0):.1f} | {np.median(np.nan_to_num(errors, nan=1)):.2%} "
        f"| {np.median(seconds):.1f} | {seconds.max():.1f} |",
        flush=True,
    )


def main() -> None:
    print(
        "| Problem | Runs | Reliable | Covered | Covered, if reliable | Reliable and 5 errors off "
        "| Worst z | Median error | Median s | Longest s |"
    )
    with ProcessPoolExecutor() as pool:
        for group in sys.argv[1:] or GROUPS:
            problems, n_seeds, _ = GROUPS[group]
            jobs = {n: pool.map(partial(run, group, n), range(n_seeds)) for n in problems}
            tables = []
            for name, job in jobs.items():
                runs = np.array(list(job), float).T
                with np.errstate(invalid="ignore"):
                    runs[0] = np.abs(runs[0] - problems[name].log_truth()) / runs[1]
                show(name, runs)
                tables.append(runs)
            show(f"**{group}**", np.hstack(tables))


if __name__ == "__main__":
    main()
