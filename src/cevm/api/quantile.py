"""`cevm.quantile`."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from os import PathLike
from typing import Any

import numpy as np

from cevm.adaptive.levels import Sample
from cevm.api.arguments import (
    Inputs,
    final_size,
    make_evaluator,
    read_problem,
    running_with,
    shown_levels,
)
from cevm.api.journaling import open_journal
from cevm.api.methods import choose_method
from cevm.api.results import Value, diagnostics
from cevm.arrays import Array, Seed
from cevm.errors import InputError, NumericalError
from cevm.inputs.layout import read_proposal
from cevm.sampling.final_sample import block_estimate
from cevm.sampling.proposals import Draws
from cevm.sampling.running_estimate import LEAST_EFFECTIVE_SIZE, RunningEstimate
from cevm.validation import number_between, whole_number

# The final scores are sorted, so they are all held in memory.
MOST_SAMPLES = 20_000_000


def _without_points(draws: Draws, scores: Array) -> tuple[Draws, Array]:
    return Draws(np.empty((0, 0)), draws.log_weights, strata=draws.strata), scores


def quantile(
    performance: Callable[..., Any],
    inputs: Inputs,
    probability: float,
    method: str = "auto",
    *,
    tail: str = "upper",
    vectorized: bool = True,
    rng: Seed = None,
    n_samples: int | None = None,
    max_evaluations: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    tied: bool | None = None,
    pilot_samples: int | None = None,
    rarity: float | None = None,
    update: str | None = None,
    proposal: Inputs = None,
    on_failure: str | None = None,
    journal: str | PathLike[str] | None = None,
) -> Value:
    """Estimate the least level γ with P(performance(X) ≥ γ) ≤ probability.

    The search for a proposal is that of `estimate`, but it stops at the level whose estimated tail
    probability is `probability`. The quantile is then read from the weighted tail of a fresh
    sample. This is Algorithm 3.5 of Kroese, Rubinstein and Glynn (2013).

    Parameters
    ----------
    performance : callable
        A function that gives a score for each point, as for `estimate`.
    inputs : list, dict or distribution
        The law of X, in any form that `estimate` takes.
    probability : float
        The probability of the tail, strictly between 0 and 1. For a probability very near 1, ask
        for its complement in the other tail.
    method : str, default "auto"
        One of ``"auto"``, ``"crude"``, ``"importance"``, ``"ce"``, ``"vm"``, ``"screening"`` and
        ``"improved-ce"``. See `estimate`.
    tail : {"upper", "lower"}, default "upper"
        With ``"lower"``, find the greatest level γ with P(performance(X) ≤ γ) ≤ probability.
    vectorized : bool, default True
        If False, the function gets one point and returns one number.
    rng : int or numpy.random.Generator, optional
        The seed or the generator. By default, fresh entropy is used.
    n_samples : int, optional
        The size of the final sample. It is held in memory and sorted, so the limit is 2e7. The
        default is 100,000, except that for d inputs ``"auto"`` draws 10⁷/d samples, clipped to
        between 20,000 and 500,000.
    max_evaluations : int, optional
        A limit on the number of points at which `performance` is evaluated, including the search
        for a proposal. It must be at least 100.
    executor : concurrent.futures.Executor, optional
        A pool of threads or processes for the evaluations. It does not change the result. The
        Markov chains of ``"improved-ce"`` stay in the calling process.
    progress : bool, default True
        Whether to show a progress bar after 1.5 seconds, if standard error is a terminal.
    tied : bool, optional
        Whether independent inputs with equal laws share their parameters. Use it where they play
        equal parts in `performance`. By default they do not. This option and the next two apply
        only to ``"ce"``, ``"vm"``, ``"screening"`` and ``"improved-ce"``.
    pilot_samples : int, optional
        The number of draws at each level, or for ``"improved-ce"`` the number of draws from the
        zero-variance density. If it is given, the size is fixed, as in the textbook algorithm. By
        default a level draws up to 25 pilot samples, usually of 10,000 points each, until it has 20
        effective draws for each parameter. A pilot sample may hold up to 2e8 numbers.
    rarity : float, optional
        The fraction of a pilot sample that reaches the next level. The default is 0.1.
    update : {"ce", "vm"}, optional
        How ``"screening"`` fits its parameters. The default is ``"ce"``.
    proposal : list or dict of distributions, optional
        For ``"importance"``, the ``scipy.stats`` law from which to draw each input.
    on_failure : {"event", "no-event", "raise"}, optional
        Whether a point at which `performance` fails counts as beyond every level or short of it.
        See `estimate`.
    journal : str or path, optional
        A file that keeps every evaluation, so that the same call can resume. See `estimate`.

    Returns
    -------
    Value
        The quantile, its standard error, and diagnostics.

    Raises
    ------
    InputError
        If an argument is invalid or does not apply to the method, or if the function is not
        vectorised, or fails at points whose probability is not negligible.
    StallError
        If the levels stop rising, or `max_evaluations` runs out, before the final sample.
    NumericalError
        If no finite score in the final sample has so small a tail probability.

    Warns
    -----
    UnreliableWarning
        If the error estimate should not be trusted. The result's ``doubts`` give the reasons.

    See Also
    --------
    estimate : The probability of a given threshold.

    Notes
    -----
    The standard error comes from inverting a confidence interval for the tail probability, as in
    Woodruff (1952), so it needs no estimate of a density. It is 0 if the score is discrete and the
    whole interval leads to the same value.

    References
    ----------
    - D. P. Kroese, R. Y. Rubinstein and P. W. Glynn (2013). The cross-entropy method for
      estimation. *Handbook of Statistics* 31, 19–34.
    - R. S. Woodruff (1952). Confidence intervals for medians and other position measures. *Journal
      of the American Statistical Association* 47, 635–646.

    Examples
    --------
    Find the level that a sum of three unit exponentials exceeds once in a billion times.

    >>> import cevm
    >>> from scipy import stats
    >>> result = cevm.quantile(cevm.total, [stats.expon()] * 3, 1e-9, rng=1)
    >>> print(f"{result.value:.0f}, exact {stats.gamma.isf(1e-9, 3):.0f}")
    27, exact 27
    """
    target = math.log(number_between("probability", probability, 0, 1))
    model, laws = read_problem(performance, inputs, vectorized, tail)
    evaluator = make_evaluator(model, rng, max_evaluations, executor, progress, on_failure)
    if n_samples is not None:
        n_samples = whole_number("n_samples", n_samples, least=2, most=MOST_SAMPLES)

    def root(sample: Sample, margin: float = 0.0) -> float:
        return float(sample.roots(np.array([target + margin]))[0])

    tuning = {"tied": tied, "pilot_samples": pilot_samples, "rarity": rarity, "update": update}
    if method == "surrogate":
        raise InputError("the surrogate learns one threshold, so it applies only to cevm.estimate")
    chosen = choose_method(method, proposal=(given := read_proposal(proposal, inputs)), **tuning)
    call = {
        "probability": float(probability),
        "tail": tail,
        "method": method,
        "n_samples": n_samples,
    }
    open_journal(
        evaluator, journal, rng, laws, given, **call, max_evaluations=max_evaluations, **tuning
    )
    with running_with(evaluator):
        search = chosen.search(evaluator, laws, partial(root, margin=chosen.quantile_margin))
        size = final_size(n_samples or search.usual_size, evaluator)
        evaluator.progress.stage("sampling", size)
        parts = list(evaluator.sample(search.proposal, size, _without_points))
    sample = Sample.joined(Sample.of(*part) for part in parts)
    value = root(sample)
    if not math.isfinite(value):
        raise NumericalError(
            f"no finite score in the final sample is as rare as {probability:g}. If the score has "
            "a largest value, that may be the quantile; otherwise raise n_samples, or use an "
            "adaptive method such as auto"
        )
    running = sum((block_estimate(*part, value) for part in parts), RunningEstimate())
    low, high = sample.roots(target + np.array([2, -2]) * running.relative_error)
    doubts = search.all_doubts(running)
    n_below = np.count_nonzero(sample.scores < value)
    if sample.tail(-math.inf).log_mean <= target or n_below < LEAST_EFFECTIVE_SIZE:
        doubts.append(
            f"only {n_below} draws fell {'below' if tail == 'upper' else 'above'} the quantile; "
            "twist less, or ask for the other tail"
        )
    if high == math.inf:
        doubts.append(
            "the most extreme score may itself be likelier than the probability asked for"
        )
    return Value(
        value=model.scoring.sign * value + 0.0,
        standard_error=float(high - low) / 4,
        method=method,
        form=search.form,
        n_evaluations=evaluator.n_evaluations,
        history=shown_levels(evaluator, search.history),
        doubts=tuple(doubts),
        **diagnostics(running),
        **evaluator.failures.summary(running),
    ).warned()
