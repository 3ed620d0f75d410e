"""Nothing may hold a square matrix with a row for each input, except within a stated limit."""

import tracemalloc

import numpy as np
import pytest
from scipy import stats

from cevm import InputError, estimate, total
from cevm.adaptive.fitting import MOST_VM_PARAMETERS
from cevm.auto import tracing
from cevm.auto.transforms import LatentSpace
from cevm.inputs.product import Product


def traced(slopes):
    """The design point of the plane slopes·x = 3|slopes|, and the sizes of the calls for it."""
    space, calls = LatentSpace(Product([stats.norm()] * slopes.size)), []

    def heights(columns):
        calls.append(columns.shape[1])
        return slopes @ columns / np.linalg.norm(slopes)

    tracer = tracing.Tracer(space, heights, 3, lambda _: True)
    start = 4 * slopes / np.linalg.norm(slopes) + np.where(slopes, 0, 2)
    return tracer.design_points(start[:, None]).points[:, 0], calls


@pytest.mark.parametrize("numbers", [6, 12, 30, 2**21])
def test_a_gradient_does_not_depend_on_its_batches(monkeypatch, numbers):
    monkeypatch.setattr(tracing, "_NUMBERS_PER_CALL", numbers)
    slopes = np.arange(6.0)
    point, calls = traced(slopes)
    assert point / np.linalg.norm(point) == pytest.approx(slopes / np.linalg.norm(slopes))
    assert max(calls) <= numbers // 6


def test_a_gradient_never_holds_all_its_points(monkeypatch):
    monkeypatch.setattr(tracing, "_NUMBERS_PER_CALL", 50_000)
    tracemalloc.start()
    try:
        traced(np.ones(1000))
        assert tracemalloc.get_traced_memory()[1] < 8 * 1000**2 / 2
    finally:
        tracemalloc.stop()


def test_inputs_that_do_not_matter_are_ruled_out_in_groups():
    point, calls = traced(np.r_[1.0, 1, np.zeros(898)])
    assert not point[2:].any()
    assert sum(calls) < 100


def test_gradients_are_left_out_above_their_limit():
    assert sum(traced(np.ones(tracing.MOST_GRADIENT_INPUTS + 1))[1]) < 100


def test_variance_minimization_refuses_too_many_parameters():
    count = MOST_VM_PARAMETERS + 1
    problem = (total, [stats.norm()] * count, 3 * count**0.5, "vm")
    with pytest.raises(InputError, match="at most 10,000 parameters, not 10,001; tie"):
        estimate(*problem, rng=0, pilot_samples=100)
