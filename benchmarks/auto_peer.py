"""For cheap functions: the default estimator beside OpenTURNS's CE and subset sampling.

The cost of a method is its relative mean squared error times its CPU seconds.
"""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import peer

from cevm.arrays import Array
from cevm.sims.problems.listed import SUMS

N_SEEDS, N_RESAMPLES = 100, 4000


def measure(name: str, methods: list[Callable[[int], Any]]) -> Array:
    """For each seed and method, the relative squared error and the CPU seconds.

    The methods take turns, so that a change in the machine's speed touches them alike.
    """
    truth, runs = math.exp(SUMS[name].log_truth()), np.empty((N_SEEDS, len(methods), 2))
    for seed in range(N_SEEDS):
        for index, method in enumerate(methods):
            start = time.process_time()
            estimate = method(seed).probability
            runs[seed, index] = (estimate / truth - 1) ** 2, time.process_time() - start
    return runs


def rivals(name: str) -> dict[str, Callable[[int], peer.Run]]:
    if name == "P5":
        # In 100 inputs the peer's usual run is already longer than ours.
        return {
            "CE": partial(peer.cross_entropy, name, 0.1, 10_000),
            "subset": partial(peer.subset, name, 2000),
        }
    return {
        "CE": partial(peer.cross_entropy, name, 0.02, 30_000),
        "CE, 4 times the draws": partial(peer.cross_entropy, name, 0.02, 120_000),
        "subset": partial(peer.subset, name, 10_000),
    }


def interval(ratios: Array) -> str:
    """The first ratio is the measured one, and the others are its bootstrap resamples."""
    low, high = np.percentile(ratios[1:], [2.5, 97.5])
    return f"{ratios[0]:,.0f} | {low:,.0f} to {high:,.0f}"


def compare(name: str, rng: np.random.Generator) -> Array:
    """The best rival's cost over ours, as measured and for each resample of the seeds."""
    others = rivals(name)
    runs = measure(name, [lambda seed: SUMS[name].estimate(rng=seed), *others.values()])
    seeds = np.vstack([np.arange(N_SEEDS), rng.integers(N_SEEDS, size=(N_RESAMPLES, N_SEEDS))])
    costs, seconds = runs[seeds].mean(axis=1).prod(axis=2), runs[:, :, 1].mean(axis=0)
    ratios, best = costs[:, 1:].min(axis=1) / costs[:, 0], 1 + costs[0, 1:].argmin()
    print(
        f"| {name} | {costs[0, 0]:.1e} | {seconds[0]:.2f} | {costs[0, best]:.1e} "
        f"| {seconds[best]:.2f} | {list(others)[best - 1]} | {interval(ratios)} |",
        flush=True,
    )
    return ratios


def main() -> None:
    print("| Problem | Our cost | Seconds | Peer's cost | Seconds | Peer's method | Ratio | 95% |")
    rng = np.random.default_rng(0)
    ratios = [compare(name, rng) for name in ("P1", "P2", "P3", "P4", "P5")]
    print(f"| Geometric mean | | | | | | {interval(np.exp(np.log(ratios).mean(axis=0)))} |")


if __name__ == "__main__":
    main()
