"""Thirty problems with known probabilities, for use while developing the estimator.

There are six from each of five fields. They are a random half of a set of sixty, whose other half
is the package `held_out`.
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
