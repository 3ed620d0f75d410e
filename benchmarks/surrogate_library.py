"""The time of our Gaussian process beside that of scikit-learn's, which it stands in for.

Both fit a Matérn kernel with a length for each input, a linear trend and noise, by maximum
likelihood from one start. A run of the surrogate method makes about 15 such fits.
"""

import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from cevm.arrays import Array
from cevm.surrogate.features import Features
from cevm.surrogate.gaussian_process import GaussianProcess

N_POINTS = 300


def seconds(work: Callable[[], Any]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def library_fit(points: Array, values: Array) -> Any:
    width = points.shape[1]
    matern = kernels.Matern([3 * np.sqrt(width)] * width, nu=2.5)
    kernel = 0.05 * matern + 0.05 * kernels.DotProduct() + kernels.WhiteKernel(1e-4, (1e-10, 1))
    return GaussianProcessRegressor(kernel).fit(points, values)


def main() -> None:
    warnings.simplefilter("ignore")
    print("| Inputs | Our seconds | scikit-learn's seconds | Ratio |")
    for width in (2, 10, 30):
        points = np.random.default_rng(width).standard_normal((N_POINTS, width))
        values = np.exp(points / 3).mean(axis=1) + np.sin(points[:, 0] * points[:, 1]) / 10
        ours = seconds(partial(GaussianProcess, Features(points, points), values))
        theirs = seconds(partial(library_fit, points, values))
        print(f"| {width} | {ours:.2f} | {theirs:.2f} | {theirs / ours:.1f} |", flush=True)


if __name__ == "__main__":
    main()
