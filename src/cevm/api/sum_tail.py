"""`cevm.sum_tail`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from cevm.api.estimate_result import Estimate
from cevm.api.results import diagnostics
from cevm.arrays import Seed
from cevm.errors import InputError
from cevm.laws.frozen import frozen, scipy_name
from cevm.sampling.blocks import blocks, generator
from cevm.sampling.running_estimate import RunningEstimate
from cevm.sampling.weights import LogMean
from cevm.sums.convergence import Convergence, convergence
from cevm.sums.convolution import Tail, convolved_tail
from cevm.sums.correlated_twist import SAMPLERS, CorrelatedTwist, draws
from cevm.sums.cross_check import disagreement
from cevm.sums.hazard_sum import HazardSum, asmussen_kroese, hazard_twist
from cevm.sums.normal_twist import NormalSumTwist
from cevm.validation import check_options, number_between, one_of, whole_number

MOST_TERMS = 1000
_ADVICE = "draw more, or use cevm.estimate(cevm.total, [law] * n, threshold)"
# The options that each method takes.
_METHODS = {
    "asmussen-kroese": (),
    "hazard-twist": (),
    "correlated-twist": ("rho", "sampler"),
    "two-moment": ("kappa",),
    "square-twist": ("rho", "lower"),
}


@dataclass(frozen=True, kw_only=True, repr=False)
class CorrelatedEstimate(Estimate):
    """An estimate whose `relative_error` includes `normaliser_error`, that of the constant K."""

    multiplier: float
    log_normaliser: float
    normaliser_error: float
    convergence: Convergence


def _independent(
    method: str,
    block: Callable[[int, np.random.Generator], RunningEstimate],
    work: Any,
    doubts: list[str],
) -> Estimate:
    running = sum((block(*part) for part in work), RunningEstimate())
    return Estimate(
        log_probability=running.mean.log_mean,
        relative_error=running.mean.relative_error,
        n_hits=running.n_hits,
        method=method,
        n_evaluations=running.mean.count,
        doubts=(*doubts, *running.doubts(_ADVICE)),
        **diagnostics(running),
    )


def _correlated(
    problem: HazardSum, rho: float, sampler: str, n_samples: int, rng: np.random.Generator
) -> Estimate:
    twist = CorrelatedTwist.solve(problem, rho, rng)
    normaliser = twist.normaliser(n_samples, rng)
    n_chains = min(max(n_samples // 100, 20), 2000)
    half_length = max(math.ceil(n_samples / n_chains / 2), 2)
    states = draws(twist, sampler, n_chains, rng)
    running, by_chain, acceptance = RunningEstimate(), np.full(n_chains, -np.inf), 0.0
    sums, squares = np.zeros((2, 2, n_chains))
    for step in range(2 * half_length):
        state, accepted = next(states)
        q, hit = problem.hazard_of_total(state), problem.totals(state) >= problem.threshold
        log_weights = np.where(hit, normaliser.log_mean - twist.multiplier * q, -np.inf)
        running, by_chain = (
            running + RunningEstimate.of(log_weights[hit], n_chains),
            np.logaddexp(by_chain, log_weights),
        )
        sums[step // half_length] += q
        squares[step // half_length] += q**2
        acceptance += accepted / (2 * half_length)
    checks = convergence(sums, squares, half_length, acceptance)
    # Draws along a chain are correlated, but the chains are independent.
    error = math.hypot(LogMean.of(by_chain, n_chains).relative_error, normaliser.relative_error)
    return CorrelatedEstimate(
        log_probability=running.mean.log_mean,
        relative_error=error,
        n_hits=running.n_hits,
        method=f"correlated-twist, by {sampler}",
        n_evaluations=running.mean.count + n_samples,
        doubts=(*checks.doubts(), *running.doubts(_ADVICE)),
        multiplier=twist.multiplier,
        log_normaliser=normaliser.log_mean,
        normaliser_error=normaliser.relative_error,
        convergence=checks,
        **diagnostics(running),
    )


def _checked(result: Estimate, tail: Callable[[float], Tail]) -> Estimate:
    """Compare an estimate with a deterministic value, which `tail` computes to a given accuracy."""
    # N draws say nothing of outcomes with a chance below 1/N, however alike their weights are.
    error = max(result.relative_error, 1 / result.n_samples)
    log_estimate = min(result.log_probability, 0.0)
    doubts = result.doubts or disagreement(log_estimate, error, tail(error), _ADVICE)
    return replace(result, log_probability=log_estimate, relative_error=error, doubts=tuple(doubts))


def _gaussian(
    method: str, law: Any, n: int, upper: float, options: dict[str, Any]
) -> NormalSumTwist:
    if scipy_name(law) != "norm":
        raise InputError(f"{method} is for normal terms, not {law.dist.name}")
    centre, deviation = n * law.mean(), math.sqrt(n) * law.std()
    score = (upper - centre) / deviation
    if method == "two-moment":
        kappa = number_between("kappa", 1.5 if options["kappa"] is None else options["kappa"], 0)
        return (
            NormalSumTwist(score, 1 / kappa, -math.inf, score)
            if score > 0
            else NormalSumTwist(0, 1, -math.inf, score)
        )
    lower = (
        -math.inf
        if options["lower"] is None
        else number_between("lower", options["lower"], high=upper)
    )
    rho = number_between("rho", 1.0 if options["rho"] is None else options["rho"], 0)
    return NormalSumTwist(0, rho * n, (lower - centre) / deviation, score)


def sum_tail(
    law: Any,
    n: int,
    threshold: float,
    method: str = "asmussen-kroese",
    *,
    n_samples: int = 100_000,
    rng: Seed = None,
    rho: float | None = None,
    sampler: str | None = None,
    kappa: float | None = None,
    lower: float | None = None,
) -> Estimate:
    """Estimate P(X₁ + … + Xₙ ≥ threshold) for independent terms with a common law.

    Three methods are for positive, heavy-tailed terms, and two are for normal terms. Below, S is
    the sum, and Q(x) = −log P(X > x) is the cumulative hazard of one term.

    Parameters
    ----------
    law : distribution
        The ``scipy.stats`` law of a term. It must be continuous, positive and unbounded for the
        first three methods, and normal for the last two.
    n : int
        The number of terms. Positive terms are limited to 1,000.
    threshold : float
        The level that the sum must reach.
    method : str, default "asmussen-kroese"
        The estimator.

        - ``"asmussen-kroese"`` draws n − 1 terms, and computes n times the probability that the
          last term is the largest and takes the sum past the threshold. It suits Pareto and
          lognormal terms, and Weibull shapes up to about 0.55.
        - ``"hazard-twist"`` draws independent terms whose cumulative hazards add up to Q(threshold)
          on average, after Juneja and Shahabuddin (2002).
        - ``"correlated-twist"`` multiplies the joint density by exp(λQ(S)) and normalises it, after
          Ridder and Rubinstein (2008). It suits Weibull shapes nearer 1.
        - ``"two-moment"`` moves the mean of a normal sum to the threshold, and divides its variance
          by `kappa`.
        - ``"square-twist"`` widens a normal sum without moving it, so it can reach both tails.

    n_samples : int, default 100000
        The size of the sample, at least 100.
    rng : int or numpy.random.Generator, optional
        The seed or the generator. By default, fresh entropy is used.
    rho : float, optional
        For ``"correlated-twist"``, the mean of Q(S) under the proposal as a fraction of
        Q(threshold), 0.9 by default. For ``"square-twist"``, the mean of S²/n² under the proposal
        when the terms are standardised, 1 by default.
    sampler : {"gibbs", "metropolis", "rejection"}, optional
        How ``"correlated-twist"`` draws. The default, ``"gibbs"``, updates one term at a time by
        Metropolis steps. ``"metropolis"`` proposes whole vectors. ``"rejection"`` is exact, but
        needs a concave Q, and gives up below one acceptance in 10,000.
    kappa : float, optional
        For ``"two-moment"``, the factor by which the variance of the sum shrinks, 1.5 by default.
        Above 2 the estimator's variance is infinite, and the result is marked unreliable.
    lower : float, optional
        For ``"square-twist"``, a second level. The event then also includes S ≤ `lower`.

    Returns
    -------
    Estimate
        The probability, its relative error, and diagnostics. For ``"correlated-twist"`` it also has
        the ``multiplier`` λ, the ``log_normaliser``, the ``normaliser_error`` (which
        ``relative_error`` includes), and the ``convergence`` diagnostics of the Markov chains:
        ``acceptance``, ``r_hat``, ``autocorrelation_time`` and ``drift``.

    Raises
    ------
    InputError
        If an argument is invalid, or the law or an option does not suit the method.
    NumericalError
        If the rejection sampler accepts too few proposals.

    Warns
    -----
    UnreliableWarning
        If the error estimate should not be trusted. The result's ``doubts`` give the reasons.

    See Also
    --------
    walk_tail : Long sums of light-tailed terms.

    Notes
    -----
    A sample cannot show that it has missed a way in which the sum gets large. Each estimate is
    therefore compared with a deterministic value: a numerical convolution for positive terms, and
    the closed form for normal ones. If they differ by more than four standard errors, the result
    is marked unreliable. The comparison never changes the estimate. The relative error is reported
    as at least 1/`n_samples`, because the sample says nothing of rarer outcomes.

    References
    ----------
    - S. Asmussen and D. P. Kroese (2006). Improved algorithms for rare event simulation with heavy
      tails. *Advances in Applied Probability* 38, 545–558.
    - S. Juneja and P. Shahabuddin (2002). Simulating heavy tailed processes using delayed hazard
      rate twisting. *ACM Transactions on Modeling and Computer Simulation* 12, 94–118.
    - A. Ridder and R. Y. Rubinstein (2008). Minimum cross-entropy methods for rare-event
      simulation. Talk at the Rubinstein Conference, Sandbjerg.

    Examples
    --------
    A large sum of heavy-tailed terms usually has one large term, so its tail is close to n times
    the tail of one term.

    >>> import cevm
    >>> from scipy import stats
    >>> law = stats.lomax(1)
    >>> result = cevm.sum_tail(law, 5, 1e6, rng=1)
    >>> print(f"{result.probability:.1e} {5 * law.sf(1e6):.1e}")
    5.0e-06 5.0e-06
    """
    options = {"rho": rho, "sampler": sampler, "kappa": kappa, "lower": lower}
    check_options(method, options, _METHODS)
    law, threshold, stream = frozen(law), number_between("threshold", threshold), generator(rng)
    n_samples = whole_number("n_samples", n_samples, least=100)
    if method in ("two-moment", "square-twist"):
        twist = _gaussian(method, law, whole_number("n", n), threshold, options)
        result = _independent(method, twist.block, blocks(n_samples, 1, stream), twist.doubts())
        return _checked(result, lambda _: Tail(twist.log_probability, 0.0)).warned()
    problem = HazardSum.of(law, whole_number("n", n, most=MOST_TERMS), threshold)
    if method == "correlated-twist":
        rho = 0.9 if rho is None else number_between("rho", rho, 0, 1)
        one_of("sampler", sampler or "gibbs", SAMPLERS)
        result = _correlated(problem, rho, sampler or "gibbs", n_samples, stream)
    else:
        block = partial(hazard_twist if method == "hazard-twist" else asmussen_kroese, problem)
        result = _independent(method, block, blocks(n_samples, problem.n, stream), [])
    return _checked(result, partial(convolved_tail, problem)).warned()
