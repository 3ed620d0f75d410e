"""The method "surrogate", against exact answers."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import cevm
from cevm.sims.common.significance import CRITICAL_Z
from cevm.sims.problems import RELIABILITY, SUMS
from cevm.sims.problems.harder import REGIONS
from cevm.sims.problems.many_regions import MANY_REGIONS

pytestmark = pytest.mark.filterwarnings("ignore::cevm.UnreliableWarning")
N = stats.norm()
PROBLEMS = SUMS | RELIABILITY | REGIONS | MANY_REGIONS


def agrees(result, log_truth):
    return abs(result.log_probability - log_truth) < CRITICAL_Z * result.relative_error


def run(model, inputs, threshold=0, budget=200, **options):
    return cevm.estimate(model, inputs, threshold, max_evaluations=budget, rng=0, **options)


@pytest.mark.parametrize(
    ("name", "budget"),
    [("P1", 500), ("P4", 500), ("RP111", 500), ("RP25", 500), ("RP22", 100), ("Four-branch", 100)],
)
def test_a_small_budget_gives_the_listed_answers(name, budget):
    problem, sizes = PROBLEMS[name], []

    def counted(x):
        sizes.append(len(x))
        return problem.performance(x)

    result = run(counted, problem.inputs, problem.threshold, budget)
    assert (result.method, result.reliable) == ("surrogate", True)
    assert agrees(result, problem.log_truth())
    assert result.relative_error < (0.01 if budget == 500 else 0.05)
    assert sum(sizes) == result.n_evaluations <= budget


def test_a_smooth_model_of_named_lognormal_inputs():
    inputs = {"force": stats.lognorm(0.3), "span": stats.lognorm(0.1), "depth": stats.lognorm(0.1)}
    result = run(lambda force, span, depth: force * span**3 / depth**2.5, inputs, 10)
    powers = np.array([0.3, 0.3, 0.25])
    assert (result.form, result.reliable) == ("Gaussian process", True)
    assert agrees(result, N.logsf(math.log(10) / np.linalg.norm(powers)))
    assert result.relative_error < 0.02
    # The shares come from several thousand draws, each share with an error of about 0.005.
    assert result.importance["depth"] == pytest.approx(0.25**2 / (powers @ powers), abs=0.025)
    force, span, depth = np.transpose(result.event_samples(50, rng=0))
    assert (force * span**3 / depth**2.5 >= 10).all()
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_the_mean_excess_of_a_normal():
    result = run(cevm.total, [N] * 4, 8, budget=500)
    mean = result.conditional_mean(cevm.total)
    assert abs(mean.value - 2 * N.pdf(4) / N.sf(4)) < CRITICAL_Z * mean.standard_error < 0.5


def test_a_system_in_different_units_with_a_lower_tail():
    system = cevm.any_of(a=lambda x: 1e9 * (4 - x[0]), b=lambda x: 1e-9 * (4.3 - x[1]))
    result = run(system, [N, N], tail="lower", vectorized=False)
    truth = 1 - N.cdf(4) * N.cdf(4.3)
    assert result.reliable
    assert agrees(result, math.log(truth))
    assert result.component_shares["b"] == pytest.approx(N.sf(4.3) / truth, abs=0.02)


@pytest.mark.parametrize(
    ("on_failure", "truth"),
    [("event", 1 - N.cdf(3.5) ** 2), ("no-event", N.sf(3.5) * N.cdf(3.5))],
)
def test_failed_points_count_as_asked(on_failure, truth):
    def model(x):
        return np.where(x[:, 1] > 3.5, np.nan, x[:, 0])

    result = run(model, [N, N], 3.5, 300, on_failure=on_failure)
    assert result.n_failures
    assert agrees(result, math.log(truth))


def test_an_infinite_score_inside_the_event_does_no_harm():
    result = run(lambda x: np.where(x[:, 0] > 4.2, np.inf, x[:, 0]), [N, N], 4)
    assert result.reliable
    assert agrees(result, N.logsf(4))


def test_failures_that_matter_are_not_passed_over():
    with pytest.raises(cevm.InputError, match="on_failure"):
        run(lambda x: np.where(x[:, 1] > 1, np.nan, x[:, 0]), [N, N], 3.5)


@pytest.mark.parametrize("name", ["hidden corner", "two units, 20", "faint side"])
def test_a_lost_region_is_found_or_flagged(name):
    result = PROBLEMS[name].estimate(max_evaluations=500, rng=0)
    assert not result.reliable or agrees(result, PROBLEMS[name].log_truth())


def test_a_score_that_no_surrogate_can_follow_goes_to_sampling():
    result = run(lambda x: (x[:, 0] > 2).astype(float), [N, N], 1, 2000)
    assert result.method == "auto"
    assert agrees(result, N.logsf(2))


@pytest.mark.parametrize("vectorized", [True, False])
def test_a_batch_goes_to_the_executor_at_once_and_changes_no_bit(vectorized):
    class Recorder(ThreadPoolExecutor):
        """Notes the most tasks that were submitted before any result was asked for."""

        waiting = most = 0

        def submit(self, *arguments):
            future = super().submit(*arguments)
            self.waiting, self.most = self.waiting + 1, max(self.most, self.waiting + 1)
            result = future.result
            future.result = lambda: setattr(self, "waiting", 0) or result()
            return future

    def model(x):
        return x.sum(axis=-1)

    with Recorder(3) as pool:
        shared = run(model, [N] * 3, 7, vectorized=vectorized, executor=pool)
    assert shared == run(model, [N] * 3, 7, vectorized=vectorized)
    assert pool.most >= (16 if vectorized else 50)


def test_the_budgets_that_the_method_takes():
    assert run(cevm.total, [N], 4, None, method="surrogate").n_evaluations <= 500
    tiny = run(cevm.total, [N, N], 6, 20, method="surrogate")
    assert tiny.n_evaluations <= 20
    assert agrees(tiny, N.logsf(6 / math.sqrt(2)))
    assert "look for regions" in tiny.doubts[0]
    with pytest.raises(cevm.InputError, match="max_evaluations"):
        run(cevm.total, [N], 4, 19, method="surrogate")


@pytest.mark.parametrize("option", [{"n_samples": 100}, {"tied": True}, {"rarity": 0.2}])
def test_an_option_that_does_not_apply_is_refused(option):
    with pytest.raises(cevm.InputError, match=next(iter(option))):
        run(cevm.total, [N], 4, method="surrogate", **option)
