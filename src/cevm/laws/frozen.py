"""Reading frozen scipy.stats distributions."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy import stats

from cevm.errors import InputError
from cevm.laws.random_variables import as_frozen, is_random_variable

_GENERATORS = (stats.rv_continuous, stats.rv_discrete)


def frozen(law: Any) -> Any:
    """Check that `law` is one univariate distribution with valid parameters."""
    if is_random_variable(law):
        law = as_frozen(law)
    if isinstance(law, _GENERATORS):
        if law.numargs:
            raise InputError(f"{law.name} needs its parameters: write {law.name}({law.shapes})")
        law = law()
    if not (hasattr(law, "dist") and isinstance(law.dist, _GENERATORS)):
        raise InputError(
            "an input must be a frozen univariate scipy.stats law, such as stats.norm(0, 1), a "
            f"Family, or a supported multivariate law, not {law!r}"
        )
    given = parameters(law)
    if any(np.ndim(value) for value in given.values()) and np.ndim(law.support()[0]):
        raise InputError(f"{law.dist.name} has array parameters; give one law for each coordinate")
    if np.isnan(law.support()).any():
        raise InputError(f"{law.dist.name} has invalid parameters {given}")
    return law


def looks_like_law(value: Any) -> bool:
    return hasattr(value, "rvs") or hasattr(value, "iccdf")


def scalar_laws(law: Any) -> list[Any]:
    """One law for each entry of a law's array parameters, or else the law itself."""
    if isinstance(law, stats.Normal) and np.ndim(law.support()[0]):
        law = stats.norm(law.mu, law.sigma)
    elif isinstance(law, stats.Uniform) and np.ndim(law.support()[0]):
        law = stats.uniform(law.a, law.b - law.a)
    if not isinstance(getattr(law, "dist", None), _GENERATORS) or not np.ndim(law.support()[0]):
        return [law]
    if np.ndim(law.support()[0]) > 1:
        raise InputError(
            f"{law.dist.name} has parameters of shape {np.shape(law.support()[0])}, and the order "
            "of its inputs is ambiguous; flatten each parameter with np.ravel"
        )
    given, n_shapes = np.broadcast_arrays(*law.args, *law.kwds.values()), len(law.args)
    return [
        law.dist(*row[:n_shapes], **dict(zip(law.kwds, row[n_shapes:], strict=True)))
        for row in zip(*given, strict=True)
    ]


def parameters(law: Any) -> dict[str, Any]:
    """The law's parameters by name, with the defaults for loc and scale."""
    names = [*(law.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    return {"loc": 0, "scale": 1} | dict(zip(names, law.args, strict=False)) | law.kwds


def scipy_name(law: Any) -> str | None:
    """The name in scipy.stats, or None for a law made from data or by subclassing."""
    name: str = law.dist.name
    return name if type(law.dist) is type(getattr(stats, name, object)) else None


def identity(law: Any) -> Hashable:
    """Equal for two laws only if they are the same distribution."""
    given = tuple((key, *np.ravel(value)) for key, value in sorted(parameters(law).items()))
    return (scipy_name(law), given) if scipy_name(law) else id(law)


def is_discrete(law: Any) -> bool:
    return isinstance(law.dist, stats.rv_discrete)


def log_density(law: Any, x: Any) -> Any:
    """The log density or log mass, with SciPy's overflows in a far tail as −∞."""
    with np.errstate(all="ignore"):
        values = law.logpmf(x) if is_discrete(law) else law.logpdf(x)
    return np.where(np.isnan(values), -np.inf, values)
