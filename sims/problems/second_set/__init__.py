"""A second set of twenty problems with known probabilities, four from each of five fields.

They were written without reading or running the estimator. Tuning the estimator on them would bias
any later evaluation that uses them.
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
