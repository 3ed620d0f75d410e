"""Open the journal of a call, with a description by which the same call is known again."""

from typing import Any

import numpy as np

from cevm.api.arguments import Inputs, as_product
from cevm.arrays import Seed
from cevm.auto.transforms import LatentSpace
from cevm.inputs.dependence import is_vector
from cevm.laws.frozen import parameters, scipy_name
from cevm.sampling.evaluator import Evaluator
from cevm.sampling.journal import Journal

# A law that has no parameters to list is known by its values at this many normal scores.
_N_PROBES = 24


def _described(law: Any) -> Any:
    if hasattr(law, "dist") and scipy_name(law):
        given = sorted(parameters(law).items())
        return [scipy_name(law), *([name, np.asarray(value, float)] for name, value in given)]
    product = as_product(law if is_vector(law) else [law], None)
    described, n_rows = [product.mean(np.zeros(product.n_parameters))], len(product.latent_families)
    if LatentSpace(product).has_quantiles:
        scores = 4 * np.sin(np.outer(np.arange(1, n_rows + 1) ** 0.5, np.arange(1, _N_PROBES + 1)))
        described.append(product.at_scores(scores)[0])
    return described


def _listed(laws: Inputs) -> Any:
    return laws and list(map(_described, laws if isinstance(laws, list) else [laws]))


def open_journal(
    evaluator: Evaluator, path: Any, seed: Seed, laws: Inputs, proposal: Inputs = None, **call: Any
) -> None:
    """`call` has the arguments that decide which points a run draws. The `path` may be None."""
    if path is None:
        return
    model, layout = evaluator.model, evaluator.model.layout
    constants = [list(layout.fixed.items()), list(layout.constants.items())]
    call |= {
        "inputs": [_listed(laws), layout.columns, constants, _listed(proposal)],
        "n_components": len(model.components),
        "vectorized": model.vectorized,
    }
    evaluator.journal = Journal(path, call, seed)
    evaluator.rng = evaluator.journal.rng
