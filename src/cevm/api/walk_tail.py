"""`cevm.walk_tail`."""

import math
import time
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from cevm.api.arguments import checked_executor
from cevm.api.estimate_result import Estimate
from cevm.api.results import diagnostics
from cevm.arrays import Seed
from cevm.errors import InputError
from cevm.sampling.blocks import generator
from cevm.sampling.running_estimate import RunningEstimate
from cevm.validation import check_options, number_between, one_of, whole_number
from cevm.walks.faults import known_faults, lost_tail_doubts, overshoot_doubts
from cevm.walks.from_scipy import standardised
from cevm.walks.mixing import MIXINGS, PooledEstimate, mix, sample_both_tails, sample_walks
from cevm.walks.schemes import SCHEMES, Policy, Scheme, Walk, lower_share
from cevm.walks.standard_jumps import Gaussian

MOST_JUMPS = 10**8
_TWO_TAILED = {f"two-{name}": SCHEMES[name] for name in ("static", "seq-mce-in-cond", "seq-mce-eq")}
_MIXED_OPTIONS = ("mixing", "cutoff")
# The options that each method takes. Only a pair of one-tailed walks has shares to choose.
_OPTIONS = {
    **{f"{name} with one tail": () for name, s in SCHEMES.items() if not s.needs_both_tails},
    **{f"{name} with two tails": _MIXED_OPTIONS for name in SCHEMES | _TWO_TAILED},
    "dw-sol with two tails": (),
    "dw-subsol with two tails": ("mollifier",),
}


@dataclass(frozen=True, kw_only=True, repr=False)
class WalkEstimate(Estimate):
    """An estimate with RT's three measures of performance."""

    cpu_seconds: float = field(compare=False)

    @property
    def rhw(self) -> float:
        """The relative half width of the 95% interval."""
        return 1.96 * self.relative_error

    @property
    def rat(self) -> float:
        """log E Y²/log E Y for a single sample Y. Logarithmic efficiency takes it to 2."""
        if not -math.inf < self.log_probability < 0:
            return math.nan
        return 2 + math.log1p(self.n_samples * self.relative_error**2) / self.log_probability

    @property
    def log_eff(self) -> float:
        """The log of EFF, which is 1/(variance × CPU seconds)."""
        work = self.relative_error**2 * self.cpu_seconds
        return -2 * self.log_probability - math.log(work) if work else math.inf


def _scheme(method: str, jump: Any, both: bool, options: dict[str, Any]) -> Scheme:
    scheme = one_of("method", str(method).lower(), SCHEMES | _TWO_TAILED)
    if not both and (scheme.needs_both_tails or method.lower() in _TWO_TAILED):
        raise InputError(f"{method} is for two tails; give both lower and upper")
    if scheme.policy == Policy.BRIDGE and not isinstance(jump, Gaussian):
        raise InputError(f"{method} is defined for normal jumps only")
    tails = f"{method.lower()} with {'two tails' if both else 'one tail'}"
    check_options(tails, options, _OPTIONS)
    return scheme


def _aimed(walk: Walk, side: int) -> Walk:
    """The walk for one tail. A level that the drift passes by itself needs no twist."""
    scheme = walk.scheme if walk.static_tilt(side) else Scheme(Policy.STATIC)
    # With one tail, each of Dupuis and Wang's schemes reduces to a one-tailed scheme.
    if scheme.needs_both_tails:
        scheme = SCHEMES["seq-mce-in" if scheme.policy == Policy.LIKELIER else "static"]
    return replace(walk, side=side, scheme=scheme)


def _doubts(walk: Walk, aimed: dict[int, Walk], pooled: PooledEstimate) -> list[str]:
    faults = dict.fromkeys(fault for used in aimed.values() for fault in known_faults(used))
    # The default scheme cannot be recommended in place of itself.
    other = "cevm.estimate" if walk.scheme == SCHEMES["seq-mce-in-cond"] else "seq-mce-in-cond"
    return (
        [*faults, *pooled.running.doubts(f"draw more, or use {other}")]
        or lost_tail_doubts(walk, pooled.tails, pooled.relative_error)
        or overshoot_doubts(walk, list(aimed), pooled.running.mean.log_mean)
    )


def walk_tail(
    jump: Any,
    n: int,
    upper: float | None = None,
    lower: float | None = None,
    method: str = "seq-mce-in-cond",
    *,
    n_samples: int = 10_000,
    rng: Seed = None,
    executor: Executor | None = None,
    mixing: str | None = None,
    cutoff: float | None = None,
    mollifier: float | None = None,
) -> WalkEstimate:
    """Estimate P(Sₙ ≥ upper·n or Sₙ ≤ lower·n) for a sum Sₙ of n light-tailed jumps.

    Each jump is drawn from an exponential twist of its density f, which is proportional to f(x)
    exp(θx). The sequential minimum cross-entropy schemes of Ridder and Taimre (2011) choose the
    tilt θ afresh at every step, so that the remaining jumps reach the level on average.

    Parameters
    ----------
    jump : distribution or cevm.walks.Jump
        The law of a jump. From ``scipy.stats``, the laws ``norm``, ``laplace`` and ``bernoulli``
        run in loops that are compiled at the first call, and ``uniform``, ``expon``, ``gamma``,
        ``erlang``, ``chi2``, ``poisson``, ``binom``, ``geom``, ``nbinom``, ``planck`` and any
        discrete law with at most 1,000 outcomes run in NumPy. Each may have any ``loc`` and
        ``scale``. For another law, use `estimate`, or subclass `cevm.walks.Jump`.
    n : int
        The number of jumps, up to 1e8.
    upper, lower : float, optional
        The levels for the average jump. Give one or both.
    method : str, default "seq-mce-in-cond"
        The sampling scheme.

        - ``"seq-mce-in"`` twists towards the level, but not while the drift alone will reach it.
        - ``"seq-mce-in-cond"`` does the same, and replaces the last jump by the exact probability
          that it reaches the level.
        - ``"seq-mce-eq"`` always twists towards the level. From n = 2, its variance is infinite
          for normal jumps, and it is biased for jumps that are bounded on the side away from the
          level. Its result is marked unreliable for other jumps too.
        - ``"static"`` uses one tilt throughout. Its relative error grows with n.
        - ``"bg-in-cond"`` and ``"bg-eq-cond"`` are for normal jumps, and also change their
          variance. Their estimators have infinite variance from n = 3. They follow Ridder and
          Taimre's description, which differs from Blanchet and Glynn's own scheme, so this says
          nothing about that scheme.
        - ``"dw-sol"``, for two tails only, twists towards the likelier tail.
        - ``"dw-subsol"``, for two tails only, draws from a mixture of both static twists.

        With two levels, a one-tailed scheme is run for each tail, and the results are combined. The
        names ``"two-static"``, ``"two-seq-mce-eq"`` and ``"two-seq-mce-in-cond"`` then work too.
    n_samples : int, default 10000
        The number of paths.
    rng : int or numpy.random.Generator, optional
        The seed or the generator. By default, fresh entropy is used.
    executor : concurrent.futures.Executor, optional
        A pool that runs blocks of paths. It does not change the result. Threads are enough for the
        compiled loops, which release the global interpreter lock.
    mixing : {"deterministic", "randomised", "mixture"}, optional
        How two one-tailed schemes share the sample: in fixed shares (the default), by a random
        choice for each path, or as one mixture density.
    cutoff : float, optional
        The least share of the sample for either tail. The default is 0.01.
    mollifier : float, optional
        The smoothing parameter δ of ``"dw-subsol"``. The default is 0.001.

    Returns
    -------
    Estimate
        The probability, its relative error, and diagnostics. It also has ``cpu_seconds``, and three
        measures of performance. ``rhw`` is the relative half width of the 95% interval. ``rat`` is
        log E Y² / log E Y for the estimator Y from one path. ``log_eff`` is the log of 1/(variance
        × CPU seconds).

    Raises
    ------
    InputError
        If an argument is invalid or does not apply to the method, or if the jump is heavy-tailed or
        has no twisted sampler.

    Warns
    -----
    UnreliableWarning
        If the scheme is known to be biased or to have infinite variance for this jump, if the
        sample's diagnostics are poor, if a tail that matters got too few paths, or if the twisted
        paths end far beyond the level.

    See Also
    --------
    sum_tail : Sums of a few heavy-tailed terms.

    Notes
    -----
    A level beyond the range of the jump gives exactly 0 or 1. A level that the drift passes by
    itself is sampled without a twist. A sum that equals its level up to rounding error is in the
    event. Memory does not depend on `n` or on `n_samples`.

    References
    ----------
    - A. Ridder and T. Taimre (2011). State-dependent importance sampling schemes via minimum
      cross-entropy. *Annals of Operations Research* 189, 357–388.

    Examples
    --------
    Estimate the probability that the average of 50 unit exponentials is at least 2.

    >>> import cevm
    >>> from scipy import stats
    >>> result = cevm.walk_tail(stats.expon(), 50, upper=2, rng=1)
    >>> print(f"{result.probability:.0e}, exact {stats.gamma.sf(100, 50):.0e}")
    1e-08, exact 1e-08
    """
    scaled = standardised(jump)
    law = scaled.jump
    n, n_samples = (
        whole_number("n", n, most=MOST_JUMPS),
        whole_number("n_samples", n_samples, least=4),
    )
    if upper is None and lower is None:
        raise InputError("the event needs a level for the average jump; give upper, lower or both")
    options = {"mixing": mixing, "cutoff": cutoff, "mollifier": mollifier}
    scheme = _scheme(method, law, upper is not None and lower is not None, options)
    one_of("mixing", mixing or MIXINGS[0], dict.fromkeys(MIXINGS))
    cutoff = 0.01 if cutoff is None else number_between("cutoff", cutoff, 0, 0.5)
    mollifier = 0.001 if mollifier is None else number_between("mollifier", mollifier, 0)
    stream, executor = generator(rng), checked_executor(executor)
    sample = partial(sample_walks, rng=stream, executor=executor)

    low, high = (
        side * math.inf if level is None else scaled.total(number_between(name, level), n, side)
        for name, level, side in (("lower", lower, -1), ("upper", upper, 1))
    )
    if upper is not None and lower is not None and lower >= upper:
        raise InputError(f"lower = {lower} must be below upper = {upper}")
    sides = [side for side, level in ((-1, low), (1, high)) if math.isfinite(level)]
    certain = high <= max(low, n * law.support[0]) or low >= n * law.support[1]
    if certain or not sides:
        return _trivial(method, certain)

    slack = (
        scaled.slack(lower if -1 in sides else None, n),
        scaled.slack(upper if 1 in sides else None, n),
    )
    walk = Walk(law, n, scheme, low, high, 0, mollifier, slack=slack)
    start, walks = time.process_time(), {side: _aimed(walk, side) for side in sides}
    if len(sides) == 1:
        running = sample(walks[sides[0]], 1.0, n_samples)
        pooled = PooledEstimate(running, running.mean.relative_error)
    elif scheme.needs_both_tails:
        pooled = sample_both_tails(walk, n_samples, stream, executor)
    else:
        if walks[-1].scheme != walks[1].scheme and mixing == "mixture":
            raise InputError("the mixture estimator needs lower below the mean, and upper above it")
        pooled = mix(
            walks, lower_share(walk, cutoff), mixing or MIXINGS[0], n_samples, stream, sample
        )
    seconds, weighted = time.process_time() - start, len(sides) == 2 or walk.static_tilt(sides[0])
    return WalkEstimate(
        log_probability=min(pooled.running.mean.log_mean, 0.0),
        # Untwisted paths that all reach the level show only that a miss is rarer than 1/n_samples.
        relative_error=pooled.relative_error or (0.0 if weighted else 1 / n_samples),
        n_hits=pooled.running.n_hits,
        weighted=bool(weighted),
        method=method,
        n_evaluations=n_samples,
        doubts=tuple(_doubts(walk, walks, pooled)),
        cpu_seconds=seconds,
        **diagnostics(pooled.running),
    ).warned()


def _trivial(method: str, certain: bool) -> WalkEstimate:
    """The answer for a level outside the jump's range, which needs no sample."""
    return WalkEstimate(
        log_probability=0.0 if certain else -math.inf,
        relative_error=0.0,
        n_hits=0,
        method=method,
        n_evaluations=0,
        cpu_seconds=0.0,
        **diagnostics(RunningEstimate()),
    )
