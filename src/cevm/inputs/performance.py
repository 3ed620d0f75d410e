"""Performance functions whose structure the estimators can use, and a strict call of any other."""

from collections.abc import Iterable, Sequence

import numpy as np

from cevm.arrays import Array, Performance
from cevm.errors import InputError
from cevm.inputs.black_box import BlackBox
from cevm.validation import whole_number


def total(x: Array) -> Array:
    """Return the sum of the coordinates of each point.

    As a performance function, it gives the same scores as ``lambda x: x.sum(axis=1)``. The method
    ``"improved-ce"`` recognises it, and then uses an exact Gibbs sampler.

    Parameters
    ----------
    x : ndarray of shape (N, d)
        One point in each row.

    Returns
    -------
    ndarray of shape (N,)
        The sum of each row.

    Examples
    --------
    >>> import numpy as np
    >>> import cevm
    >>> cevm.total(np.array([[1.0, 2.0], [3.0, 4.0]]))
    array([3., 7.])
    """
    with np.errstate(over="ignore"):
        return x.sum(axis=1)


class LongestPath:
    """A performance function that is the largest of several sums of coordinates.

    An example is the time to finish a project, where each coordinate is the duration of an activity
    and each path is a chain of activities that must follow one another. Calling the object on an
    array of shape (N, d) returns the N longest lengths. The method ``"improved-ce"`` has an exact
    Gibbs sampler for it.

    Parameters
    ----------
    paths : iterable of iterables of int
        For each path, the indices of its coordinates, counted from 0.

    Raises
    ------
    InputError
        If there is no path, or a path is empty or repeats a coordinate.

    References
    ----------
    - D. P. Kroese, R. Y. Rubinstein and P. W. Glynn (2013). The cross-entropy method for
      estimation. *Handbook of Statistics* 31, 19–34.

    Examples
    --------
    >>> import numpy as np
    >>> import cevm
    >>> duration = cevm.LongestPath([[0, 1], [0, 2]])
    >>> duration(np.array([[1.0, 2.0, 5.0], [1.0, 3.0, 2.0]]))
    array([6., 4.])
    """

    def __init__(self, paths: Iterable[Iterable[int]]) -> None:
        self.paths = [[whole_number("an index", i, least=0) for i in path] for path in paths]
        if not self.paths or any(not path or len(set(path)) < len(path) for path in self.paths):
            raise InputError("give at least one path, each with distinct coordinates")

    def lengths(self, x: Array) -> Array:
        """Return the length of every path at each point.

        Parameters
        ----------
        x : ndarray of shape (N, d)
            One point in each row.

        Returns
        -------
        ndarray
            A row of N lengths for each path.
        """
        if max(map(max, self.paths)) >= x.shape[1]:
            raise InputError(f"a path names a coordinate beyond the {x.shape[1]} inputs")
        return np.array([total(x[:, path]) for path in self.paths])

    def __call__(self, x: Array) -> Array:
        return self.lengths(x).max(axis=0)


def paths_of(performance: Performance, dimension: int) -> Sequence[Sequence[int]] | None:
    """The paths, if the function is known to be a longest path."""
    if performance is total:
        return [range(dimension)]
    return performance.paths if isinstance(performance, LongestPath) else None


def scores_of(performance: Performance, points: Array) -> Array:
    """Call a function that must not fail at any of the points."""
    model = BlackBox(performance)
    values, failure, _ = model(points)
    if failure is not None:
        raise InputError(model.describe(failure)) from failure.error
    return values[0]
