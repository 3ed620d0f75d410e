"""A journal keeps every evaluation, and the same call resumes from it."""

import json
import os
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import cevm
from cevm.inputs.black_box import Outputs
from cevm.sampling.journal import Journal

pytestmark = pytest.mark.filterwarnings("error", "ignore::cevm.UnreliableWarning")
INPUTS = [stats.norm(), stats.gumbel_r()]
CE = {"method": "ce", "pilot_samples": 100, "n_samples": 200}


class Model:
    """A sum that notes the points it has finished, and raises `error` after `limit` of them."""

    def __init__(self, limit=np.inf, error=KeyboardInterrupt):
        self.finished, self.limit, self.error = [], limit, error
        self.lock = threading.Lock()

    def __call__(self, x):
        with self.lock:
            if len(self.finished) >= self.limit:
                raise self.error
            self.finished += map(tuple, np.atleast_2d(x))
        return x.sum(axis=-1)


def run(model, path, inputs=INPUTS, threshold=8, **options):
    return cevm.estimate(model, inputs, threshold, journal=path, **CE | {"rng": 1} | options)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.jsonl"


CALLS = {
    "surrogate": lambda f, **o: cevm.estimate(f, INPUTS, 8, max_evaluations=200, **o),
    "auto": lambda f, **o: cevm.estimate(f, INPUTS, 8, n_samples=300, max_evaluations=2000, **o),
    "ce": lambda f, **o: cevm.estimate(f, INPUTS, 8, **CE, **o),
    "crude": lambda f, **o: cevm.estimate(f, INPUTS, 1, "crude", n_samples=300, **o),
    "improved-ce": lambda f, **o: cevm.estimate(
        f, INPUTS, 5, "improved-ce", pilot_samples=100, n_samples=100, **o
    ),
    "quantile": lambda f, **o: cevm.quantile(f, INPUTS, 1e-3, max_evaluations=2000, **o),
    "expectation": lambda f, **o: cevm.expectation(f, INPUTS, n_samples=300, **o),
}


@pytest.mark.parametrize(("vectorized", "error"), [(True, OSError), (False, KeyboardInterrupt)])
@pytest.mark.parametrize("name", CALLS)
def test_a_broken_run_resumes_with_the_same_bits_and_repeats_no_point(
    name, error, vectorized, path
):
    call, options = CALLS[name], {"rng": 3, "vectorized": vectorized}
    expected = call(unbroken := Model(), **options)
    with pytest.raises(error):
        call(broken := Model(len(unbroken.finished) // 2, error), journal=path, **options)
    result = call(resumed := Model(), journal=path, **options)
    assert result.to_dict() == expected.to_dict()
    assert broken.finished + resumed.finished == unbroken.finished
    assert call(Model(0), journal=path, **options).to_dict() == expected.to_dict()


@pytest.mark.parametrize("vectorized", [True, False])
def test_points_that_finish_out_of_order_are_kept(vectorized, path):
    expected = run(unbroken := Model(), None, vectorized=vectorized)
    with ThreadPoolExecutor(3) as pool, pytest.raises(KeyboardInterrupt):
        run(broken := Model(150), path, vectorized=vectorized, executor=pool)
    assert run(resumed := Model(), path, vectorized=vectorized) == expected
    assert sorted(broken.finished + resumed.finished) == sorted(unbroken.finished)


def test_a_process_pool_fills_the_journal(path):
    with ProcessPoolExecutor(2) as pool:
        first = run(lambda x: x.sum(axis=1), path, executor=pool)
    assert run(Model(0), path) == first


KILLED = """
import os, sys, cevm
from scipy import stats
calls = []
def model(x):
    if len(calls) == 130:
        os._exit(9)
    calls.append(x)
    return x.sum()
inputs = [stats.norm(), stats.gumbel_r()]
cevm.estimate(model, inputs, 8, vectorized=False, journal=sys.argv[1], rng=1, **{options})
"""


def test_a_killed_process_loses_nothing(path):
    command = [sys.executable, "-c", KILLED.format(options=CE), os.fspath(path)]
    assert subprocess.run(command, check=False).returncode == 9
    expected = run(unbroken := Model(), None, vectorized=False)
    assert run(resumed := Model(), path, vectorized=False) == expected
    assert resumed.finished == unbroken.finished[130:]


@pytest.mark.parametrize("lost", [1, 2, 30])
def test_a_torn_last_record_loses_that_record_alone(lost, path):
    expected, whole = run(Model(), path, vectorized=False), path.read_bytes()
    path.write_bytes(whole[:-lost])
    assert run(resumed := Model(), path, vectorized=False) == expected
    assert len(resumed.finished) == 1
    assert path.read_bytes() == whole


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"threshold": 8.5}, "threshold=8.0, not 8.5"),
        ({"rng": 2}, "another seed"),
        ({"inputs": [stats.norm(), stats.gumbel_r(0.001)]}, "other inputs"),
        ({"inputs": INPUTS[::-1]}, "other inputs"),
        ({"inputs": [*INPUTS, 1.0]}, "other inputs"),
        ({"inputs": cevm.GaussianCopula([[1, 0.1], [0.1, 1]], INPUTS)}, "other inputs"),
        ({"tail": "lower"}, "tail="),
        ({"method": "vm"}, "method="),
    ],
)
def test_a_journal_of_another_call_is_refused_and_left_untouched(change, reason, path):
    run(Model(), path)
    path.write_bytes(torn := path.read_bytes()[:-5])
    with pytest.raises(cevm.InputError, match=reason):
        run(Model(0), path, **change)
    assert path.read_bytes() == torn


def test_another_correlation_is_refused(path):
    run(Model(), path, cevm.GaussianCopula([[1, 0.1], [0.1, 1]], INPUTS))
    with pytest.raises(cevm.InputError, match="other inputs"):
        run(Model(0), path, cevm.GaussianCopula([[1, 0.2], [0.2, 1]], INPUTS))


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda text: b"my results", "not a cevm journal"),
        (lambda text: text.replace(b'"version": 1', b'"version": 2'), "format version 2"),
        (lambda text: text.replace(b'"points"', b"points", 1), "damaged in line 2"),
    ],
)
def test_a_file_that_cannot_be_read_is_left_untouched(spoil, reason, path):
    run(Model(), path)
    path.write_bytes(spoiled := spoil(path.read_bytes()))
    with pytest.raises(cevm.InputError, match=reason):
        run(Model(0), path)
    assert path.read_bytes() == spoiled


def test_a_path_that_cannot_be_written_is_refused_before_any_evaluation(tmp_path):
    for path in (tmp_path, tmp_path / "missing" / "run.jsonl", 3):
        with pytest.raises(cevm.InputError, match="journal"):
            run(Model(0), path)


@pytest.mark.parametrize("name", [*CALLS, "Sobol"])
def test_with_no_rng_the_journal_supplies_the_seed(name, path):
    call = CALLS.get(name, lambda f, **o: cevm.estimate(f, INPUTS, 8, n_samples=20_000, **o))
    first = call(Model(), journal=path, rng=5)
    assert call(Model(0), journal=path).to_dict() == first.to_dict()


def test_the_file_is_strict_json_with_every_point_and_output(path):
    def model(x):
        return np.where(x[:, 0] < -1, np.nan, np.where(x[:, 0] > 3, np.inf, x.sum(axis=1)))

    result = run(model, path, on_failure="no-event")
    lines = path.read_text(encoding="utf-8").splitlines()
    header, *records = (json.loads(line, parse_constant=pytest.fail) for line in lines)
    assert (header["format"], header["version"]) == ("cevm journal", 1)
    points, outputs = (
        np.vstack([np.array(record[key], float) for record in records])
        for key in ("points", "outputs")
    )
    assert len(points) == result.n_evaluations
    np.testing.assert_array_equal(outputs[:, 0], model(points))
    assert run(Model(0), path, on_failure="no-event") == result


def test_a_model_that_raises_for_some_points_resumes(path):
    def picky(model):
        return lambda x: 1 / 0 if (x[:, 0] < -2).any() else model(x)

    expected = run(picky(unbroken := Model()), None, on_failure="no-event")
    with pytest.raises(KeyboardInterrupt):
        run(picky(broken := Model(150)), path, on_failure="no-event")
    assert run(picky(resumed := Model()), path, on_failure="no-event") == expected
    assert expected.n_failures
    assert broken.finished + resumed.finished == unbroken.finished


def test_a_named_system_resumes(path):
    inputs = {"load": stats.gumbel_r(), "wind": stats.norm(), "limit": 9.0}
    system = cevm.any_of(lambda load, limit: load - limit, lambda wind: wind - 4)
    first = run(system, path, inputs, 0)
    assert run(cevm.any_of(lambda load, limit: 1 / 0, lambda wind: 1 / 0), path, inputs, 0) == first
    with pytest.raises(cevm.InputError, match="other inputs"):
        run(system, path, inputs | {"limit": 8.0}, 0)


@given(st.lists(st.floats(), min_size=1, max_size=5))
def test_every_float_survives(tmp_path_factory, numbers):
    path, points = tmp_path_factory.mktemp("floats") / "run.jsonl", np.array([numbers]).T
    points = np.nan_to_num(points, nan=0.0, posinf=np.inf, neginf=-np.inf)
    Journal(path, {}, 0).record(points, Outputs.of(points, np.array([numbers]), False))
    np.testing.assert_array_equal(Journal(path, {}, 0).recall(points).values, [numbers])
