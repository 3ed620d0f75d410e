"""The methods of `estimate` and `quantile`: the options of each, and how it finds its proposal."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from cevm.adaptive.fitting import fit_cross_entropy, fit_min_variance
from cevm.adaptive.improved_ce import ImprovedCE
from cevm.adaptive.levels import Goal, Sample, raise_levels
from cevm.adaptive.multilevel import Multilevel
from cevm.api.arguments import Inputs, as_product, pilot_size
from cevm.api.default_method import search_event
from cevm.api.search_result import SearchResult
from cevm.auto.tuning import TUNING
from cevm.errors import InputError
from cevm.inputs.product import Product
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.proposals import GivenProposal, TwistedProposal
from cevm.validation import check_options, number_between, one_of

_FITS = {"ce": fit_cross_entropy, "vm": fit_min_variance}
_DEFAULT_RARITY = 0.1
# A draw from the zero-variance density costs several evaluations, so improved CE sizes its pilot
# from this share of the budget.
_IMPROVED_CE_SHARE = 0.2
# The check of a given proposal needs only the order of magnitude of the probability.
_CHECK_PILOT = 1000


def _crude(evaluator: Evaluator, inputs: Inputs, goal: Goal) -> SearchResult:
    product = as_product(inputs, None)
    return SearchResult(TwistedProposal(product, np.zeros(product.n_parameters)))


def _importance(
    evaluator: Evaluator, inputs: Inputs, goal: Goal, proposal: Any = None
) -> SearchResult:
    given = GivenProposal(inputs, proposal)
    search = SearchResult(given, doubts=tuple(given.doubts(evaluator.model.layout.label)[:1]))
    try:
        given.product  # noqa: B018
    except InputError:
        # A law that cevm cannot tabulate has no normal scores, and so no scouts.
        return search
    with evaluator.side_stream():
        size = int(min(_CHECK_PILOT, evaluator.remaining / 10))
        sample = Sample.joined(evaluator.sample(given, size, Sample.of))
    level = goal(sample)
    return search.checked(evaluator, level, sample.tail(level).log_mean)


def _fitted_twist(
    evaluator: Evaluator,
    update: Multilevel | ImprovedCE,
    product: Product,
    goal: Goal,
    rarity: float,
) -> SearchResult:
    history = raise_levels(update, goal, lambda _: rarity, sign=evaluator.model.scoring.sign)
    search = SearchResult(
        TwistedProposal(product, update.tilt), tuple(history), tuple(update.doubts)
    )
    return search.checked(evaluator, history[-1].level, history[-1].log_probability)


def _multilevel(
    evaluator: Evaluator,
    inputs: Inputs,
    goal: Goal,
    *,
    tied: bool | None = None,
    pilot_samples: int | None = None,
    rarity: float = _DEFAULT_RARITY,
    update: str = "ce",
    screen: bool = False,
) -> SearchResult:
    product, rarity = as_product(inputs, tied), number_between("rarity", rarity, 0, 1)
    size = pilot_size(pilot_samples, product, evaluator.budget)
    fit = one_of("update", update or "ce", _FITS)
    method = Multilevel(evaluator, product, size, fit, grow=pilot_samples is None, screen=screen)
    return _fitted_twist(evaluator, method, product, goal, rarity)


def _improved_ce(
    evaluator: Evaluator,
    inputs: Inputs,
    goal: Goal,
    *,
    tied: bool | None = None,
    pilot_samples: int | None = None,
    rarity: float = _DEFAULT_RARITY,
) -> SearchResult:
    product, rarity = as_product(inputs, tied), number_between("rarity", rarity, 0, 1)
    size = pilot_size(pilot_samples, product, _IMPROVED_CE_SHARE * evaluator.budget)
    return _fitted_twist(evaluator, ImprovedCE(evaluator, product, size), product, goal, rarity)


class Method(NamedTuple):
    """A function that finds the proposal, and the options that it takes beyond the common ones.

    With no sample size given, `estimate` goes on to the relative error `usual_error`, if there is
    one. `quantile` aims the search `quantile_margin` short of its goal, in log probability.
    """

    search: Callable[..., SearchResult]
    options: tuple[str, ...] = ()
    usual_error: float | None = None
    quantile_margin: float = 0.0


_TUNING = ("tied", "pilot_samples", "rarity")
METHODS = {
    # Its proposal is fitted so closely to a level that few draws would fall below a quantile there.
    "auto": Method(search_event, usual_error=TUNING.usual_error, quantile_margin=0.4),
    # The search is that on which the surrogate falls back.
    "surrogate": Method(search_event, usual_error=TUNING.usual_error),
    "crude": Method(_crude),
    "importance": Method(_importance, ("proposal",)),
    "ce": Method(_multilevel, _TUNING),
    "vm": Method(partial(_multilevel, update="vm"), _TUNING),
    "screening": Method(partial(_multilevel, screen=True), (*_TUNING, "update")),
    "improved-ce": Method(_improved_ce, _TUNING),
}


def choose_method(name: str, **options: Any) -> Method:
    """The named method, with its options bound. An option that is None was not given."""
    check_options(name, options, {key: method.options for key, method in METHODS.items()})
    given = {key: value for key, value in options.items() if value is not None}
    return METHODS[name]._replace(search=partial(METHODS[name].search, **given))
