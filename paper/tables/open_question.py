"""The two counterexamples, and the size of a pilot."""

import math

from cevm.analysis.exact.pilot import normal_pilot_size
from cevm.analysis.exact.quantities import Point
from cevm.paper.claims.cgk_pilot import VARIANCE
from cevm.paper.store import Store
from cevm.paper.tables.table import Cell, Table, heading, text, value
from cevm.sims.open_question.pilot import PROBLEMS

_CASES = (
    ("Two sides", "open_two_sided", "two-sided"),
    ("Unequal tails", "open_pareto", "unequal-pareto"),
)


def counterexamples(store: Store) -> Table:
    header = [
        heading("Problem", "problem"),
        heading(r"$\gamma$", "gamma"),
        heading("CE", "ratio_at_ce"),
        heading("VM", "ratio_at_vm"),
        heading("Default", "ratio_of_default"),
        heading("Its estimate over $\\ell$", "estimate_over_exact"),
        heading("$z$", "z"),
    ]
    rows = []
    for title, name, series in _CASES:
        results = store.experiment(name)
        for found in store.experiment("open_auto").series(series):
            gamma = found.point["gamma"]
            ratios = [
                next(m.exact for m in results.series(f"{key}/ratio") if m.point["gamma"] == gamma)
                for key in ("ce", "vm")
            ]
            # Not from the standard error, which strata and Sobol points also reduce.
            ratios.append(found.n_samples / found.effective_size)
            quotient = math.exp(found.log_estimate - found.log_exact)
            cells = [value(gamma), *(value(ratio, 3) for ratio in ratios), text(f"{quotient:.4f}")]
            rows.append([text(title), *cells, text(f"${found.z:z.1f}$")])
    return Table("lrrrrrr", header, rows)


def _size(size: float) -> Cell:
    return value(math.ceil(size), 2 if size > 1e5 else None)


def pilot_size(store: Store) -> Table:
    header = [
        heading("Terms", "terms"),
        heading(r"$\gamma$", "gamma"),
        heading(r"Normal, printed $\sigma^2$", "normal_printed"),
        heading(r"Normal, exact $\sigma^2$", "normal_exact"),
        heading("First hit", "first_hit"),
        heading("Simulated", "simulated"),
        heading("Pilots", "pilots"),
    ]
    rows = []
    for tail, curve in store.experiment("open_pilot").curves.items():
        for index, problem in enumerate(PROBLEMS[tail]):
            printed = text("")
            if problem.family == "exponential":
                sigma2 = float(Point.of(problem).value(VARIANCE.printed.expr))
                printed = _size(normal_pilot_size(problem, sigma2))
            keys = ("normal", "first_hit", "simulated", "pilots")
            sizes = [_size(curve[key][index]) for key in keys]
            rows.append([text(problem.family.capitalize()), value(problem.gamma), printed, *sizes])
    return Table("lrrrrrr", header, rows)
