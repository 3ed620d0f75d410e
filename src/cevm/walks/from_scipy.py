"""Turn a scipy.stats law into a standard jump, a location and a scale."""

import math
from typing import Any

import numpy as np

from cevm.errors import InputError
from cevm.laws.frozen import frozen, is_discrete, parameters, scipy_name
from cevm.laws.quantile_tables import atoms_of
from cevm.walks.continuous_jumps import GammaJump, UniformJump
from cevm.walks.discrete_jumps import BinomialJump, FiniteJump, NegativeBinomialJump, PoissonJump
from cevm.walks.jump import Jump
from cevm.walks.levels import Scaled, Values
from cevm.walks.standard_jumps import Gaussian, Laplace, Rademacher

# The time of a step grows with the number of outcomes of a law that has no closed-form twist.
_MOST_OUTCOMES = 1000
_HEAVY = [
    "burr",
    "burr12",
    "cauchy",
    "fisk",
    "halfcauchy",
    "invgamma",
    "invweibull",
    "levy",
    "levy_stable",
    "loglaplace",
    "lognorm",
    "lomax",
    "pareto",
    "t",
    "zipf",
]


def _continuous(name: str | None, given: dict[str, Any]) -> Scaled | None:
    jump: Jump
    scale, shape = given["scale"], given.get("c")
    if name in ("norm", "laplace"):
        jump = Gaussian() if name == "norm" else Laplace()
    elif name == "uniform" or (name == "beta" and given["a"] == given["b"] == 1):
        jump = UniformJump()
    elif name == "expon" or (name, shape) in (("weibull_min", 1), ("genpareto", 0)):
        jump = GammaJump(1.0)
    elif name in ("gamma", "erlang"):
        jump = GammaJump(float(given["a"]))
    elif name == "chi2":
        jump, scale = GammaJump(given["df"] / 2), 2 * scale
    else:
        return None
    return Scaled(jump, given["loc"], scale, Values.CONTINUOUS)


def _count(name: str | None, given: dict[str, Any]) -> Scaled | None:
    jump: Jump
    loc, p = given["loc"], float(given.get("p", 0.5))
    if name == "bernoulli" and 0 < p < 1:
        return Scaled(Rademacher(p), loc, 0.5, Values.INTEGER, shift=1)
    if name == "poisson":
        jump = PoissonJump(float(given["mu"])) if given["mu"] else _constant(0)
    elif name == "binom" and given["n"] and 0 < p < 1:
        jump = BinomialJump(int(given["n"]), p)
    elif name in ("bernoulli", "binom"):
        jump = _constant(given.get("n", 1) * p)
    elif name in ("nbinom", "geom"):
        jump = NegativeBinomialJump(float(given.get("n", 1)), p) if p < 1 else _constant(0)
        loc = loc + (name == "geom")
    elif name == "planck":
        jump = NegativeBinomialJump(1.0, -math.expm1(-given["lambda_"]))
    else:
        return None
    return Scaled(jump, loc, 1.0, Values.INTEGER)


def _constant(value: float) -> Jump:
    return FiniteJump(np.array([float(value)]), np.zeros(1))


def _finite(law: Any, given: dict[str, Any]) -> Scaled | None:
    low, high = law.support()
    if (len(law.dist.xk) if hasattr(law.dist, "xk") else high - low + 1) > _MOST_OUTCOMES:
        return None
    shapes = {name: value for name, value in given.items() if name not in ("loc", "scale")}
    outcomes, log_masses = atoms_of(law.dist(**shapes))
    values = Values.UNKNOWN if (outcomes % 1).any() else Values.INTEGER
    return Scaled(FiniteJump(outcomes, log_masses), given["loc"], 1.0, values)


def standardised(law: Any) -> Scaled:
    if isinstance(law, Jump):
        return Scaled(law)
    law = frozen(law)
    name, given = scipy_name(law), parameters(law)
    found = (
        (_count(name, given) or _finite(law, given))
        if is_discrete(law)
        else _continuous(name, given)
    )
    if found:
        return found
    call = "cevm.estimate(cevm.total, [jump] * n, n * level)"
    heavy_shape = (name == "weibull_min" and given["c"] < 1) or (
        name == "genpareto" and given["c"] > 0
    )
    if name in _HEAVY or heavy_shape:
        raise InputError(
            f"{name} is heavy-tailed, so it has no exponential twist; use {call}, or "
            "cevm.sum_tail(jump, n, n * level) for the upper tail of positive, continuous jumps"
        )
    raise InputError(
        f"cevm has no twisted sampler for this {law.dist.name} law; use {call}, with tail='lower' "
        "for a lower level, or subclass cevm.walks.Jump if the law is light-tailed"
    )
