"""`cevm.estimate`."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from os import PathLike
from typing import Any

from cevm.api.arguments import (
    LEAST_BUDGET,
    RETURN_A_MARGIN,
    Inputs,
    as_product,
    make_evaluator,
    read_problem,
    running_with,
    shown_levels,
)
from cevm.api.estimate_result import Estimate
from cevm.api.event_sample import EventSample
from cevm.api.journaling import open_journal
from cevm.api.methods import choose_method
from cevm.api.results import diagnostics
from cevm.api.sampling_method import estimate_by_sampling
from cevm.api.surrogate_method import estimate_by_surrogate, suits
from cevm.arrays import Seed
from cevm.errors import InputError
from cevm.inputs.layout import read_proposal
from cevm.surrogate.tuning import TUNING as SURROGATE_TUNING
from cevm.validation import number_between, whole_number


def estimate(
    performance: Callable[..., Any],
    inputs: Inputs,
    threshold: float,
    method: str = "auto",
    *,
    tail: str = "upper",
    vectorized: bool = True,
    rng: Seed = None,
    n_samples: int | None = None,
    rel_error: float | None = None,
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
) -> Estimate:
    """Estimate the probability P(performance(X) ≥ threshold) by importance sampling.

    The method first searches for a *proposal*, a law under which the event is common. It then draws
    a fresh sample from that proposal, and weights each draw by its likelihood ratio: the density of
    X (the *nominal* density) divided by that of the proposal. The estimate is the average over the
    sample of this weight times the indicator of the event.

    Parameters
    ----------
    performance : callable
        A function that maps an array of shape (N, d), with one point in each row, to N real
        scores. If the inputs have names, it instead gets a keyword argument with N values for each.
        It may be a system, from `any_of` or `all_of`.
    inputs : list, dict or distribution
        The law of X. A list has a ``scipy.stats`` law, a `Family` or a constant for each
        independent coordinate. A dict gives them names. A law with array parameters, a frozen
        ``multivariate_normal`` or ``multivariate_t``, a `GaussianCopula` or an `Elliptical` stands
        for several coordinates, or for all. In a dict, its key is a tuple with a name for each
        coordinate, or one name for an array of shape (N, k).
    threshold : float
        The score that defines the event.
    method : str, default "auto"
        How to find the proposal. All but the first two are called the textbook methods.

        - ``"auto"`` fits several forms of proposal, looks for regions that they miss, and mixes
          them. It needs no tuning, and takes none of the options from `tied` to `proposal`. If
          `max_evaluations` is below 6,000, it uses the surrogate where that suits the problem.
        - ``"surrogate"`` is for a costly function. It learns a cheap model of the function, samples
          with that, and removes the bias by checking some draws against the function. Where the
          model is of no use, it goes on as ``"auto"``. Its default budget is 500 evaluations.
        - ``"crude"`` draws from the nominal law.
        - ``"importance"`` draws from the given `proposal`.
        - ``"ce"`` is the multilevel cross-entropy (CE) method.
        - ``"vm"`` is multilevel variance minimization (VM).
        - ``"screening"`` is the multilevel method, applied only to the inputs that matter.
        - ``"improved-ce"`` fits the proposal to Markov chain draws from the zero-variance density,
          which is the law of X given the event.

    tail : {"upper", "lower"}, default "upper"
        With ``"lower"``, the event is performance(X) ≤ threshold.
    vectorized : bool, default True
        If False, the function gets one point, as an array of shape (d,) or as a number for each
        name, and returns one number. An executor then shares out the points.
    rng : int or numpy.random.Generator, optional
        The seed or the generator. By default, fresh entropy is used.
    n_samples : int, optional
        The size of the final sample. The textbook methods draw 100,000 by default. For d inputs,
        ``"auto"`` starts with 10⁷/d samples, clipped to between 20,000 and 500,000. It continues
        until the relative error is 1%, or it has drawn 20 times as many.
    rel_error : float, optional
        In place of `n_samples`, sample until the relative error is this small. Sampling also stops
        at `max_evaluations`, or at 2e7 samples if that is not given.
    max_evaluations : int, optional
        A limit on the number of points at which `performance` is evaluated, including the search
        for a proposal. It must be at least 100, or 20 for ``"surrogate"``. A point that is tried
        again, because its block raised an exception, counts once.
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
        For ``"importance"``, the ``scipy.stats`` law from which to draw each input. An input that a
        dict leaves out keeps its own law.
    on_failure : {"event", "no-event", "raise"}, optional
        What to do where `performance` returns NaN, or raises an exception for some points only:
        count the point in the event, count it outside, or stop at once. By default the run goes on,
        and ends in an `InputError` only if the probability of such points is more than a fifth of
        the standard error. The result reports their number and probability.
    journal : str or path, optional
        A file that keeps every evaluation as it finishes. The same call then resumes from it, and
        gives the result of an unbroken run. With no `rng`, the journal supplies the seed. A journal
        from another call is refused, but a change to the function cannot be detected.

    Returns
    -------
    Estimate
        The probability, its relative error, diagnostics, and a sample of the event.

    Raises
    ------
    InputError
        If an argument is invalid or does not apply to the method, or if the function is not
        vectorised or scores a point differently in different blocks, or if it fails at points whose
        probability is not negligible.
    StallError
        If the levels stop rising, or `max_evaluations` runs out, before the final sample.
    NumericalError
        If a fit, or the table of an input's quantiles, does not converge.

    Warns
    -----
    UnreliableWarning
        If the error estimate should not be trusted. The result's ``doubts`` give the reasons.

    See Also
    --------
    quantile : The threshold that has a given probability.
    sum_tail, walk_tail : Specialised estimators for sums of independent terms.

    Notes
    -----
    The estimate is unbiased for a fixed sample size. Stopping at a relative error adds a relative
    bias of the order of its square. The final sample takes constant memory.

    **Levels.** The multilevel methods approach the threshold through a rising sequence of levels.
    At each step they draw a pilot sample, and take as the next level the score that the fraction
    `rarity` of it reaches. Those draws are the *elite*, and the next proposal is fitted to them. CE
    minimises the Kullback–Leibler divergence from the zero-variance density to the proposal, and VM
    minimises the estimator's second moment.

    A level must lower the log probability by 0.5. If ties or a heavy tail prevent that, a smaller
    elite is taken, down to 10 draws. The search stalls after twelve tries without progress, or
    after 300 levels (1,500 for improved CE). If an input has an extreme value in every elite draw,
    its fit is moved inwards by one draw, so that the proposal keeps the whole support.

    **Lost regions.** Every method but ``"crude"`` also looks for the event with draws whose normal
    scores are scaled up. ``"auto"`` adds the regions that they find to its proposal. A textbook
    method keeps its proposal and its estimate, and is marked unreliable if it has lost a region.
    That check takes a few thousand evaluations.

    **Screening** leaves an input at its nominal law until a level shifts its mean significantly, in
    a test at 5% over all inputs.

    **Improved CE** runs one Markov chain for every 10 draws. Splitting carries the chains into the
    event. Then 10 sweeps are discarded and 10 are kept. It reaches lower tails down to a
    probability of 1e-300 for each input.

    **Many inputs.** VM, also within screening, holds a square matrix with a row for each parameter,
    so it refuses to fit more than 10,000 parameters. Tied inputs count once. ``"auto"`` takes
    gradients of the function only if there are at most 10,000 continuous inputs, and fits a
    least-squares slope only up to 2,000. Beyond that it uses its other forms of proposal, and its
    memory grows linearly with the number of inputs. With more than 53,000 inputs, memory allows
    too few draws to look for lost regions, so the estimate of a rare event is always marked
    unreliable, whatever the budget.

    References
    ----------
    - D. P. Kroese, R. Y. Rubinstein and P. W. Glynn (2013). The cross-entropy method for
      estimation. *Handbook of Statistics* 31, 19–34.
    - J. C. C. Chan, P. W. Glynn and D. P. Kroese (2011). A comparison of cross-entropy and variance
      minimization strategies. *Journal of Applied Probability* 48A, 183–194.
    - R. Y. Rubinstein and P. W. Glynn (2009). How to deal with the curse of dimensionality of
      likelihood ratios in Monte Carlo simulation. *Stochastic Models* 25, 547–568.
    - J. C. C. Chan and D. P. Kroese (2012). Improved cross-entropy method for estimation.
      *Statistics and Computing* 22, 1031–1040.
    - V. Dubourg, B. Sudret and F. Deheeger (2013). Metamodel-based importance sampling for
      structural reliability analysis. *Probabilistic Engineering Mechanics* 33, 47–57.

    Examples
    --------
    A sum of 10 unit exponentials has a gamma law, so the estimate can be checked.

    >>> import cevm
    >>> from scipy import stats
    >>> inputs = [stats.expon()] * 10
    >>> result = cevm.estimate(lambda x: x.sum(axis=1), inputs, 50, rng=1)
    >>> print(f"{result.probability:.0e}, exact {stats.gamma.sf(50, 10):.0e}")
    1e-12, exact 1e-12

    The textbook CE method, with one parameter for all ten inputs, can run to a given accuracy.

    >>> result = cevm.estimate(cevm.total, inputs, 50, "ce", tied=True, rel_error=0.02, rng=1)
    >>> print(f"{result.probability:.0e}", result.relative_error <= 0.02, result.reliable)
    1e-12 True True

    With named inputs, the result says which of them drive the event.

    >>> inputs = {"strength": stats.norm(30, 3), "load": stats.norm(5, 4)}
    >>> def margin(strength, load):
    ...     return strength - load
    >>> result = cevm.estimate(margin, inputs, 0, tail="lower", rng=1)
    >>> print(f"{result.reliability_index:.1f} {result.importance['load']:.1f}")
    5.0 0.6
    """
    threshold = number_between("threshold", threshold)
    model, laws = read_problem(performance, inputs, vectorized, tail)
    least = SURROGATE_TUNING.least_budget if method == "surrogate" else LEAST_BUDGET
    evaluator = make_evaluator(model, rng, max_evaluations, executor, progress, on_failure, least)
    if n_samples is not None:
        n_samples = whole_number("n_samples", n_samples, least=2)
    if rel_error is not None:
        number_between("rel_error", rel_error, 1e-12, 1)
        if n_samples is not None:
            raise InputError(
                "give n_samples or rel_error, not both; to limit the work that rel_error may "
                "take, use max_evaluations"
            )
    tuning = {"tied": tied, "pilot_samples": pilot_samples, "rarity": rarity, "update": update}
    given = read_proposal(proposal, inputs)
    chosen = choose_method(method, proposal=given, **tuning)
    if method == "surrogate" and n_samples is not None:
        raise InputError("n_samples does not apply to surrogate; set max_evaluations")
    call = {"threshold": threshold, "tail": tail, "method": method, "n_samples": n_samples}
    limits = {"rel_error": rel_error, "max_evaluations": max_evaluations}
    open_journal(evaluator, journal, rng, laws, given, **call, **limits, **tuning)
    with running_with(evaluator):
        outcome = None
        if method == "surrogate" or (method == "auto" and not n_samples and suits(evaluator, laws)):
            outcome = estimate_by_surrogate(evaluator, laws, threshold)
            method = "surrogate" if outcome else "auto"
        outcome = outcome or estimate_by_sampling(
            evaluator, chosen, laws, threshold, n_samples, rel_error
        )
    search, running, doubts = outcome.search, outcome.running, outcome.doubts
    if rel_error is not None and running.relative_error > rel_error:
        doubts.append(
            f"the relative error is {running.relative_error:.2g}, not {rel_error:g}, after "
            f"{evaluator.n_evaluations:,} evaluations; raise max_evaluations"
        )
    if evaluator.saw_booleans and not (tail == "upper" and 0 < threshold <= 1):
        doubts.append(
            f"the function returns booleans, and with the threshold {threshold:g} and "
            f"tail={tail!r} the event is not that it returns True; use the threshold 1 and the "
            f"upper tail, or better, {RETURN_A_MARGIN}"
        )
    event = outcome.hits and EventSample(
        outcome.hits,
        outcome.predicted,
        outcome.level,
        evaluator.model,
        partial(as_product, laws, None),
    )
    result = Estimate(
        log_probability=min(running.mean.log_mean, 0.0),
        relative_error=running.relative_error,
        n_hits=running.n_hits,
        weighted=search.weighted,
        method=method,
        form=search.form,
        n_evaluations=evaluator.n_evaluations,
        history=shown_levels(evaluator, search.history),
        doubts=tuple(doubts),
        **diagnostics(running),
        **evaluator.failures.summary(running),
    )
    return result._keeping(event).warned()
