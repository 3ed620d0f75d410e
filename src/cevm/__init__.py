"""Rare-event estimators, and a companion to Chan, Glynn and Kroese's comparison of CE and VM."""

from cevm._released import forward_released_paths as _forward_released_paths
from cevm.adaptive.levels import Level
from cevm.api.estimate import estimate
from cevm.api.estimate_result import Estimate
from cevm.api.expectation import expectation
from cevm.api.quantile import quantile
from cevm.api.results import Value
from cevm.api.sum_tail import sum_tail
from cevm.api.walk_tail import walk_tail
from cevm.errors import CevmError, InputError, NumericalError, StallError, UnreliableWarning
from cevm.families import Family
from cevm.inputs.dependence import Elliptical, GaussianCopula
from cevm.inputs.performance import LongestPath, total
from cevm.inputs.systems import all_of, any_of
from cevm.mce import min_cross_entropy

__version__ = "0.2.0"

__all__ = [
    "CevmError",
    "Elliptical",
    "Estimate",
    "Family",
    "GaussianCopula",
    "InputError",
    "Level",
    "LongestPath",
    "NumericalError",
    "StallError",
    "UnreliableWarning",
    "Value",
    "__version__",
    "all_of",
    "any_of",
    "estimate",
    "expectation",
    "min_cross_entropy",
    "quantile",
    "sum_tail",
    "total",
    "walk_tail",
]

_forward_released_paths()
