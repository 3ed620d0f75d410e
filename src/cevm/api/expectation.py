"""`cevm.expectation`."""

from collections.abc import Callable
from concurrent.futures import Executor
from os import PathLike
from typing import Any

import numpy as np

from cevm.adaptive.fitting import fit_cross_entropy
from cevm.adaptive.levels import Level
from cevm.api.arguments import (
    DEFAULT_SAMPLES,
    Inputs,
    as_product,
    make_evaluator,
    pilot_size,
    read_problem,
    running_with,
)
from cevm.api.default_method import search_mean
from cevm.api.journaling import open_journal
from cevm.api.results import Value, diagnostics
from cevm.api.search_result import SearchResult
from cevm.arrays import Array, Seed
from cevm.errors import InputError, NumericalError
from cevm.inputs.product import Product
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.failures import AS_ZERO
from cevm.sampling.hits import Hits, moment, pooled
from cevm.sampling.mean_sample import log_sizes, sample_mean
from cevm.sampling.proposals import Draws, TwistedProposal
from cevm.validation import whole_number


class _Default(int):
    """A default value that can be told from the same value when the user passes it."""


_LOG_LEAST_FLOAT = np.log(np.finfo(float).tiny)
_ONE_FIT = _Default(1)


def _weighted_hits(draws: Draws, values: Array) -> Hits:
    assert draws.statistics is not None
    log_terms = log_sizes(values) + draws.log_weights
    return Hits(draws.statistics[:, values != 0], log_terms[values != 0], values.size)


def _cross_entropy(evaluator: Evaluator, product: Product, size: int, n_fits: int) -> SearchResult:
    proposal, history = TwistedProposal(product, np.zeros(product.n_parameters)), []
    for _ in range(n_fits):
        hits = pooled(evaluator.sample(proposal, size, _weighted_hits))
        if not hits.log_weights.size:
            raise NumericalError(
                "the function was 0 on the whole pilot sample, so no proposal can be fitted; "
                "leave out tied, pilot_samples and iterations, to use the default search"
            )
        fit = fit_cross_entropy(product, hits, fallback=proposal.tilt)
        means = tuple(product.mean(fit.tilt, per_coordinate=True).tolist())
        proposal = TwistedProposal(product, fit.tilt)
        history.append(Level(0.0, moment([hits]).log_mean, fit.effective_size, means))
    search = SearchResult(proposal, tuple(history))
    return search.checked(evaluator, None, history[-1].log_probability) if history else search


def expectation(
    function: Callable[..., Any],
    inputs: Inputs,
    *,
    vectorized: bool = True,
    rng: Seed = None,
    n_samples: int = DEFAULT_SAMPLES,
    executor: Executor | None = None,
    tied: bool | None = None,
    pilot_samples: int | None = None,
    iterations: int = _ONE_FIT,
    on_failure: str | None = None,
    journal: str | PathLike[str] | None = None,
) -> Value:
    """Estimate the mean of function(X) by importance sampling.

    Write H for the function and f for the density of X. The best proposal is proportional to f
    times the absolute value of H. By default a mixture is fitted to that density by the search of
    `estimate`, which also looks far into the tails for large values of H. The estimate is the
    weighted mean of H over a fresh sample.

    If `tied`, `pilot_samples` or `iterations` is given, one twist is fitted by the cross-entropy
    (CE) method instead. This is Algorithm 2.1 of Kroese, Rubinstein and Glynn (2013).

    Parameters
    ----------
    function : callable
        A function that gives a finite number of any sign for each point, as for `estimate`.
    inputs : list, dict or distribution
        The law of X, in any form that `estimate` takes.
    vectorized : bool, default True
        If False, the function gets one point and returns one number.
    rng : int or numpy.random.Generator, optional
        The seed or the generator. By default, fresh entropy is used.
    n_samples : int, default 100000
        The size of the final sample.
    executor : concurrent.futures.Executor, optional
        A pool of threads or processes for the evaluations. It does not change the result.
    tied : bool, optional
        Whether independent inputs with equal laws share their parameters. By default they do not.
    pilot_samples : int, optional
        The number of draws for each fit. The default is 10,000, or fewer if the sample would hold
        more than 2e8 numbers.
    iterations : int, default 1
        The number of CE fits. Each uses a pilot sample from the previous proposal. With 0, the
        method is crude Monte Carlo.
    on_failure : {"zero", "raise"}, optional
        What to do where `function` returns NaN, or raises an exception for some points only: count
        it as 0, or stop at once. By default it counts as 0 if such points are too unlikely to
        matter, and otherwise the run ends in an `InputError`.
    journal : str or path, optional
        A file that keeps every evaluation, so that the same call can resume. See `estimate`.

    Returns
    -------
    Value
        The mean, its standard error, and diagnostics. For CE, each entry of its ``history`` has,
        as ``log_probability``, the log of that pilot's estimate of the mean absolute value of H.

    Raises
    ------
    InputError
        If an argument is invalid or does not apply to the method, or if the function is not
        vectorised, or fails at points whose probability is not negligible.
    NumericalError
        If the function is 0 wherever the search tried it.

    Warns
    -----
    UnreliableWarning
        If the error estimate should not be trusted. The result's ``doubts`` give the reasons.

    References
    ----------
    - D. P. Kroese, R. Y. Rubinstein and P. W. Glynn (2013). The cross-entropy method for
      estimation. *Handbook of Statistics* 31, 19–34.

    Examples
    --------
    For a standard normal X, the mean of exp(2X) is e².

    >>> import numpy as np
    >>> import cevm
    >>> from scipy import stats
    >>> result = cevm.expectation(lambda x: np.exp(2 * x[:, 0]), [stats.norm()], rng=1)
    >>> print(f"{result.value:.1f}, exact {np.exp(2):.1f}")
    7.4, exact 7.4
    """
    if on_failure not in (None, "raise", AS_ZERO):
        raise InputError(f"on_failure must be 'zero' or 'raise' for a mean, not {on_failure!r}")
    model, laws = read_problem(function, inputs, vectorized)
    evaluator = make_evaluator(model, rng, None, executor)
    evaluator.on_failure, evaluator.failures.on_failure = AS_ZERO, on_failure
    evaluator.failures.choices = "on_failure='zero'"
    n_samples = whole_number("n_samples", n_samples, least=2)
    call = {"tied": tied, "pilot_samples": pilot_samples, "n_samples": n_samples, "method": "mean"}
    given = None if iterations is _ONE_FIT else iterations
    open_journal(evaluator, journal, rng, laws, None, **call, iterations=given)
    with running_with(evaluator):
        if tied is None and pilot_samples is None and iterations is _ONE_FIT:
            method, search = "auto", search_mean(evaluator, laws)
        else:
            product, n_fits = (
                as_product(laws, tied),
                whole_number("iterations", iterations, least=0, most=1000),
            )
            method = "ce" if n_fits else "crude"
            search = _cross_entropy(evaluator, product, pilot_size(pilot_samples, product), n_fits)
        mean = sample_mean(evaluator, search.proposal, n_samples)
    doubts = search.all_doubts(mean.running)
    if mean.running.n_hits and (log_size := mean.running.mean.log_mean) < _LOG_LEAST_FLOAT:
        doubts.append(
            f"the mean is about exp({log_size:.0f}), which a float cannot hold; rescale the "
            "function, or for a probability use cevm.estimate"
        )
    return Value(
        value=mean.value,
        standard_error=mean.standard_error,
        method=method,
        form=search.form,
        n_evaluations=evaluator.n_evaluations,
        history=search.history,
        doubts=tuple(doubts),
        **diagnostics(mean.running),
        **evaluator.failures.summary(mean.running, mean.log_reach),
    ).warned()
