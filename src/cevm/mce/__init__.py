"""The minimum cross-entropy (MCE) program: the density nearest to f that has given moments.

The solution is f(x) exp(λ·c(x))/K(λ), where λ minimises the convex dual log K(λ) − λ·b, and is not
negative for an inequality. See Ridder and Taimre, section 2.1.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from cevm.arrays import Array
from cevm.errors import UnreliableWarning
from cevm.laws.frozen import frozen, is_discrete
from cevm.mce.draws import SamplingError, sampling_error, solve_draws
from cevm.mce.program import Constraint, Function, Program
from cevm.mce.quadrature import solve_continuous, solve_discrete

__all__ = ["MinCrossEntropy", "min_cross_entropy"]


@dataclass(frozen=True)
class MinCrossEntropy:
    """The density g(x) = f(x) exp(λ·c(x))/K that `min_cross_entropy` returns.

    Here f is the original density, and c is the vector of the constraints' functions.

    Attributes
    ----------
    multipliers : ndarray
        The Lagrange multipliers λ, with those of the equalities first. An inequality that holds
        with room to spare has the multiplier 0.
    log_normaliser : float
        The log of the normalising constant K.
    divergence : float
        The Kullback–Leibler divergence, which is the mean of log(g/f) under g.
    standard_errors : ndarray or None
        For an array of draws, the standard error of each multiplier. Otherwise it is None.
    effective_sample_size : float or None
        For an array of draws, (Σw)²/Σw² over their weights w under g. Otherwise it is None.
    doubts : tuple of str
        The reasons not to trust a solution from draws. It is empty if the solution is `reliable`.

    Examples
    --------
    The density with mean 2 that is nearest to the standard normal is a shifted normal.

    >>> import cevm
    >>> from scipy import stats
    >>> solution = cevm.min_cross_entropy(stats.norm(), [(lambda x: x, 2)])
    >>> print(f"{solution.multipliers[0]:.3f} {solution.divergence:.3f}")
    2.000 2.000
    >>> print(f"{solution.log_likelihood_ratio(3.0):.3f}")
    -4.000
    """

    multipliers: Array
    log_normaliser: float
    divergence: float
    _functions: Sequence[Function] = field(repr=False)
    _points: Array = field(repr=False)
    _weights: Array = field(repr=False)
    standard_errors: Array | None = None
    effective_sample_size: float | None = None
    doubts: tuple[str, ...] = ()

    @property
    def reliable(self) -> bool:
        """Whether the solution passed every check. If not, `doubts` says why."""
        return not self.doubts

    def log_likelihood_ratio(self, x: ArrayLike) -> Array:
        """Return log(f(x)/g(x)), the log weight of a draw from the solution g.

        Parameters
        ----------
        x : array_like
            The points, in the form that the constraints' functions take.

        Returns
        -------
        ndarray
            The log weight of each point.
        """
        values = np.array([function(np.asarray(x, float)) for function in self._functions])
        return self.log_normaliser - np.tensordot(self.multipliers, values, axes=1)

    def expect(self, function: Function) -> float:
        """Return the mean of a function under the solution.

        The quadrature grid was refined for the constraints, so the mean of a function that is much
        rougher, or grows much faster, may be less accurate.

        Parameters
        ----------
        function : callable
            A vectorised function that gives one number for each point.

        Returns
        -------
        float
            Its mean.
        """
        return float(self._weights @ np.asarray(function(self._points)))


def min_cross_entropy(
    law: Any, equalities: Sequence[Constraint] = (), inequalities: Sequence[Constraint] = ()
) -> MinCrossEntropy:
    """Find the density that is nearest to a given law and has given moments.

    Among the densities g that meet the constraints, this minimises the Kullback–Leibler divergence,
    the mean of log(g/f) under g, where f is the density of `law`. The solution is g(x) = f(x)
    exp(λ·c(x))/K(λ), where c is the vector of the constraints' functions. Newton's method finds the
    multipliers λ by minimising the convex function log K(λ) − λ·b, where b is the vector of the
    required means.

    Parameters
    ----------
    law : distribution or ndarray
        A univariate ``scipy.stats`` law, or an array with one draw in each row, which stands for a
        law in any dimension. A continuous law is integrated by adaptive quadrature, to about eight
        digits.
    equalities : sequence of (callable, float), optional
        Pairs (c, b) of a vectorised function and a number. Each requires E c(X) = b under g.
    inequalities : sequence of (callable, float), optional
        Pairs (c, b) that each require E c(X) ≥ b under g.

    Returns
    -------
    cevm.mce.MinCrossEntropy
        The multipliers, the normalising constant and the divergence. A solution from draws also
        has the standard errors of the multipliers.

    Raises
    ------
    InputError
        If there is no constraint, or a function returns NaN or an array of the wrong shape.
    NumericalError
        If the constraints are infeasible, the normalising constant diverges, or the quadrature does
        not converge. It is also raised if the solution lies beyond the range or the precision of
        floating-point numbers.

    Warns
    -----
    UnreliableWarning
        If `law` is an array of draws, and too few of them lie where the solution has its mass.

    References
    ----------
    - A. Ridder and T. Taimre (2011). State-dependent importance sampling schemes via minimum
      cross-entropy. *Annals of Operations Research* 189, 357–388.
    - A. Ridder and R. Y. Rubinstein (2008). Minimum cross-entropy methods for rare-event
      simulation. Talk at the Rubinstein Conference, Sandbjerg.

    Examples
    --------
    Raising the mean of a unit exponential to 4 gives another exponential. Its second moment is 32,
    so the inequality needs no multiplier.

    >>> import numpy as np
    >>> import cevm
    >>> from scipy import stats
    >>> solution = cevm.min_cross_entropy(stats.expon(), [(lambda x: x, 4)], [(np.square, 10)])
    >>> print(f"{solution.multipliers[0]:.3f} {solution.expect(np.square):.3f}")
    0.750 32.000
    """
    program = Program([*equalities, *inequalities], len(equalities))
    error = SamplingError()
    # Far out in a tail, densities and constraints overflow. `Program.grid` deals with that.
    with np.errstate(all="ignore"):
        if isinstance(law, np.ndarray):
            grid, multipliers = solve_draws(program, law)
            error = sampling_error(grid, multipliers, program.signed)
        elif is_discrete(law := frozen(law)):
            grid, multipliers = solve_discrete(program, law)
        else:
            grid, multipliers = solve_continuous(program, law)
        terms = grid.log_terms(multipliers)
    dual, weights = float(special.logsumexp(terms)), special.softmax(terms)
    if error.doubts:
        warnings.warn("; also, ".join(error.doubts), UnreliableWarning, stacklevel=2)
    return MinCrossEntropy(
        multipliers,
        dual + float(multipliers @ program.targets),
        -dual,
        program.functions,
        grid.points[weights > 0],
        weights[weights > 0],
        *error,
    )
