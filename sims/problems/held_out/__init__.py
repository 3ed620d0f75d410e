"""Thirty problems with known probabilities, kept apart for the final evaluation.

There are six from each of five fields. They are a random half of a set of sixty, whose other half
is the package `development`. Tuning the estimator on them would bias that evaluation.
"""

from cevm.sims.problems.listed import Problem

from . import circuits, finance, networks, p_values, structures

PROBLEMS: dict[str, Problem] = {
    **structures.PROBLEMS,
    **networks.PROBLEMS,
    **finance.PROBLEMS,
    **circuits.PROBLEMS,
    **p_values.PROBLEMS,
}
