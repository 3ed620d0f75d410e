"""The checks and witnesses that only the records on Ridder and Taimre use."""

import math
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from scipy import stats

import cevm
from cevm.analysis import Formula
from cevm.analysis.exact import walk_moments
from cevm.analysis.exact.walks import rate_function
from cevm.analysis.symbolic import walks
from cevm.paper.claims import claim_named, select
from cevm.paper.derivations.rt import CHECKS, DERIVATIONS, unbounded
from cevm.paper.ledger.half_widths import ratio_interval
from cevm.sims.common.results import Results
from cevm.sims.rt.schemes import SIZES, TWO_TAILED, with_average_rat
from cevm.walks.from_scipy import standardised
from cevm.walks.schemes import SCHEMES, Walk, lower_share


@pytest.mark.parametrize("step", CHECKS)
def test_each_check_rejects_a_changed_formula(step):
    name, key = step.split("/")
    formula = DERIVATIONS[name]()[key]
    wrong = sp.Integer(10**9) if formula.expr.is_infinite else (formula.expr or 1) * 1.01
    findings = CHECKS[step].examine(replace(formula, expr=wrong), None, None)
    assert {finding.outcome for finding in findings} == {"rejects"}


@pytest.mark.parametrize(
    "finite",
    [
        lambda cut: math.exp(walk_moments.log_forced_moment(3, 2, True, cut)),
        lambda cut: walk_moments.bridge_moment(0.5, cut),
        lambda cut: 1 - 1 / cut,
    ],
)
def test_a_finite_moment_is_not_called_infinite(finite):
    (finding,) = unbounded("", finite, (5, 10, 20, 40)).examine(Formula(sp.oo), None, None)
    assert finding.outcome == "rejects"


def test_the_displayed_rates_are_those_of_the_general_recursion():
    steps = walks.forced_tilting(conditional=True)
    shown = [steps[key].expr for key in ("rate_1", "rate_2", "rate_3", "ratio")]
    assert shown == walks.growth_rates(conditional=True)


def test_the_rate_functions_against_closed_forms():
    root = math.sqrt(2) - 1
    assert rate_function("normal", -0.5) == pytest.approx(0.125)
    assert rate_function("laplace", 1) == pytest.approx(root + math.log(2 * root))
    assert rate_function("bernoulli", 0.6) == pytest.approx(stats.entropy([0.8, 0.2], [0.5, 0.5]))


@pytest.mark.parametrize("name", TWO_TAILED)
@pytest.mark.parametrize("n", [10, 50])
def test_the_library_uses_the_mixing_probability_23(name, n):
    problem = TWO_TAILED[name]
    _, upper, lower = problem.centred
    walk = Walk(standardised(problem.jump).jump, n, SCHEMES["static"], n * lower, n * upper, 0)
    assert lower_share(walk, 1e-9) == pytest.approx(problem.lower_shares(n)[0], rel=1e-5)


# The "draws" here are all the outcomes, so the warning about their number does not apply.
@pytest.mark.filterwarnings("ignore::cevm.UnreliableWarning")
def test_the_mixing_probability_solves_the_program_on_all_outcomes():
    n, problem = 6, TWO_TAILED["Bernoulli"]
    means = np.mean(np.indices([2] * n).reshape(n, -1) * 2 - 1, axis=0)
    margins = np.r_[problem.lower - means, means - problem.upper]
    solution = cevm.min_cross_entropy(margins, inequalities=[(lambda x: x, 0)])
    weights = np.exp(solution.multipliers[0] * margins)
    assert weights[: means.size].sum() / weights.sum() == pytest.approx(problem.lower_shares(n)[0])


def test_the_interval_for_a_ratio_ends_where_scipy_starts_to_reject():
    rng = np.random.default_rng(0)
    top, bottom = 2 * rng.lognormal(size=60), rng.lognormal(size=60)
    low, high = ratio_interval([top], [bottom])
    assert low < 2 < high
    for end in (low, high):
        assert 7e-7 < stats.mannwhitneyu(top, end * bottom).pvalue < 1.4e-6
    assert ratio_interval([top[:3]], [bottom[:3]]) == (0, math.inf)


def test_rat_for_an_average_follows_its_definition():
    mean, variance = 1e-3, 4e-8
    run = {"n": SIZES, "rhw": [1.96 * variance**0.5 / mean] * 6, "ratio": [2] * 6}
    results = Results({}, [], {"exact": {"log_probability": [math.log(mean / 2)] * 6}, "m": run})
    expected = math.log(mean**2 + variance) / math.log(mean)
    assert with_average_rat(results, "m")["rat"] == pytest.approx([expected] * 6)


@pytest.mark.parametrize("key", ["1", "2", "2-laplace"])
def test_a_table_record_tests_every_entry(key):
    claim = claim_named(f"rt-table-{key}")
    for index in range(len(claim.printed.expr)):
        entries = sp.Matrix(claim.printed.expr)
        entries[index] *= 1.1
        wrong = replace(claim.printed, expr=entries.as_immutable())
        assert claim.witnesses[0].examine(wrong, None, None)[0].outcome == "rejects"


def test_every_finding_against_the_paper_has_a_cause():
    for claim in select(["rt-"]):
        assert claim.cause or claim.expected not in ("corrected", "refuted"), claim.id
        assert not (claim.cause and claim.ours), claim.id
