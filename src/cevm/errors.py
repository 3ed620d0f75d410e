"""The errors that cevm raises on purpose. Each message is one line that names the cause."""

from collections.abc import Sequence
from typing import Any


class CevmError(Exception):
    """The base class of every error that cevm raises on purpose.

    Catch it to handle `InputError`, `NumericalError` and `StallError` together.

    Examples
    --------
    >>> import cevm
    >>> from scipy import stats
    >>> try:
    ...     cevm.quantile(cevm.total, [stats.norm()], probability=2)
    ... except cevm.CevmError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(CevmError, ValueError):
    """An argument, file or folder cannot be used.

    It is also raised for a function that is not vectorised, or that fails at points which are
    not negligible. It is a subclass of ``ValueError``.

    Examples
    --------
    This function returns one number for the whole sample, because it lacks ``axis=1``.

    >>> import cevm
    >>> from scipy import stats
    >>> cevm.estimate(lambda x: x.sum(), [stats.norm()] * 2, 5)
    Traceback (most recent call last):
        ...
    cevm.errors.InputError: performance must be vectorised, ...
    """


class NumericalError(CevmError, ArithmeticError):
    """A computation could not reach an accurate answer.

    For example, a fit or a table of quantiles did not converge. It is a subclass of
    ``ArithmeticError``, and the base class of `StallError`.

    Examples
    --------
    No density on the interval from 0 to 1 has mean 2.

    >>> import cevm
    >>> from scipy import stats
    >>> cevm.min_cross_entropy(stats.uniform(), [(lambda x: x, 2)])
    Traceback (most recent call last):
        ...
    cevm.errors.NumericalError: the constraints are infeasible: ...
    """


class StallError(NumericalError):
    """The levels stopped rising, or the budget ran out, before the search was complete.

    The event may be impossible, the function may be flat at that level, or ``max_evaluations`` may
    be too small.

    Parameters
    ----------
    message : str
        The cause.
    history : sequence of Level, optional
        The levels that were reached. They are kept as a tuple in the attribute ``history``.

    Examples
    --------
    Three numbers between 0 and 1 cannot add up to 4.

    >>> import cevm
    >>> from scipy import stats
    >>> try:
    ...     cevm.estimate(cevm.total, [stats.bernoulli(0.1)] * 3, 4, "ce", rng=1)
    ... except cevm.StallError as error:
    ...     print(f"stalled at {error.history[-1].level:.0f}")
    stalled at 3
    """

    def __init__(self, message: str, history: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.history = tuple(history)


class UnreliableWarning(UserWarning):
    """The error estimate of a result should not be trusted.

    The result is still returned. Its ``reliable`` is False, and its ``doubts`` give the reasons. To
    make this an error, call ``warnings.simplefilter("error", cevm.UnreliableWarning)``.

    Examples
    --------
    A thousand crude draws do not reach an event whose probability is 1e-9.

    >>> import warnings
    >>> import cevm
    >>> from scipy import stats
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     result = cevm.estimate(cevm.total, [stats.norm()], 6, "crude", n_samples=1000, rng=1)
    >>> caught[0].category.__name__, result.reliable
    ('UnreliableWarning', False)
    """
