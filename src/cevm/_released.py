"""Keep the import paths of earlier releases working, for programs and for pickles.

Nothing in cevm uses these paths. When you move or rename something, add it to a table here.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# A released module, and the modules that now hold its names. The paths leave out "cevm.".
MOVED = {
    "blocks": "sampling.blocks",
    "dependence": "inputs.dependence",
    "errors": "paper.errors",
    "estimators": "api",
    "estimators.mean": "api.expectation",
    "estimators.plots": "api.plots",
    "estimators.probability": "api.estimate",
    "estimators.results": "api.results api.estimate_result",
    "estimators.root": "api.quantile",
    "estimators.search": "api.methods api.arguments",
    "estimators.sums": "api.sum_tail",
    "estimators.walk": "api.walk_tail",
    "families.base": "families.family",
    "families.choice": "families.from_scipy",
    "families.density_table": "laws.density_table",
    "families.quantiles": "laws.quantile_tables",
    "families.random_variables": "laws.random_variables",
    "families.scipy_laws": "laws.frozen",
    "families.standard": "families.discrete families.continuous",
    "fitting": "adaptive.fitting",
    "methods": "adaptive",
    "methods.final": "sampling.final_sample sampling.running_estimate",
    "methods.kernels": "adaptive.mcmc",
    "methods.levels": "adaptive.levels",
    "methods.model": "sampling.evaluator",
    "methods.multilevel": "adaptive.multilevel",
    "methods.proposals": "sampling.proposals",
    "methods.splitting": "adaptive.improved_ce",
    "paper.pipeline.agreement": "paper.pipeline.check",
    "performance": "inputs.performance",
    "product": "inputs.product",
    "progress": "sampling.progress",
    "sampling": "sampling.hits sims.common.twist_sampler",
    "sims.blended": "sims.common.mixture_sampler",
    "sims.curves": "sims.common.curves",
    "sims.dimension": "sims.cgk.dimension",
    "sims.harder_problems": "sims.problems.harder",
    "sims.heavy": "sims.cgk.heavy_tails",
    "sims.iid": "sims.common.iid",
    "sims.krg_2_1": "sims.krg.example_2_1",
    "sims.krg_2_2": "sims.krg.example_2_2",
    "sims.krg_3_1": "sims.krg.example_3_1",
    "sims.krg_3_2": "sims.krg.example_3_2",
    "sims.krg_3_3": "sims.krg.example_3_3",
    "sims.krg_3_4": "sims.krg.example_3_4",
    "sims.network": "sims.problems.network",
    "sims.open_auto": "sims.open_question.auto",
    "sims.open_pareto": "sims.open_question.pareto",
    "sims.open_pilot": "sims.open_question.pilot",
    "sims.open_price": "sims.open_question.price",
    "sims.open_two_sided": "sims.open_question.two_sided",
    "sims.prop_3_1": "sims.cgk.prop_3_1",
    "sims.prop_4_1": "sims.cgk.prop_4_1",
    "sims.prop_4_2": "sims.cgk.prop_4_2",
    "sims.prop_4_3": "sims.cgk.prop_4_3",
    "sims.prop_5_1": "sims.cgk.prop_5_1",
    "sims.prop_5_2": "sims.cgk.prop_5_2",
    "sims.prop_6_1": "sims.cgk.prop_6_1",
    "sims.prop_6_2": "sims.cgk.prop_6_2",
    "sims.repeats": "sims.common.repeats",
    "sims.results": "sims.common.results",
    "sims.rr_gaussian": "sims.rr.gaussian",
    "sims.rr_heavy": "sims.rr.heavy",
    "sims.rt_bernoulli": "sims.rt.bernoulli",
    "sims.rt_coxian": "sims.rt.coxian",
    "sims.rt_gaussian": "sims.rt.gaussian",
    "sims.rt_laplace": "sims.rt.laplace",
    "sims.rt_two_gaussian": "sims.rt.two_gaussian",
    "sims.rt_two_laplace": "sims.rt.two_laplace",
    "sims.section_2": "sims.cgk.section_2",
    "sims.section_2_sweep": "sims.cgk.section_2_sweep",
    "sims.settings": "sims.common.settings",
    "sims.significance": "sims.common.significance",
    "sims.walks": "sims.rt.schemes",
    "single_jump": "sims.common.single_jump",
    "storage": "sims.common.storage",
    "sums.chains": "sums.convergence",
    "sums.correlated": "sums.correlated_twist",
    "sums.gaussian": "sums.normal_twist",
    "sums.summands": "sums.hazard_sum",
    "walks.base": "walks.jump",
    "walks.choice": "walks.from_scipy",
    "walks.jumps": "walks.standard_jumps",
    "walks.kernel": "walks.compiled_walk",
    "walks.plain": "walks.numpy_walk",
    "weights": "sampling.weights",
    "workers": "sampling.executors",
}
# A released name in one of those modules, and what it is called now.
RENAMED = {
    "estimators.search.model_of": "make_evaluator",
    "estimators.search.product_of": "as_product",
    "methods.final.Tally": "RunningEstimate",
    "methods.final.tally_of": "block_estimate",
    "methods.kernels.Kernel": "MarkovKernel",
    "methods.levels.Climber": "LevelUpdate",
    "methods.levels.climb": "raise_levels",
    "methods.model.Model": "Evaluator",
    "methods.proposals.Given": "GivenProposal",
    "methods.proposals.Twisted": "TwistedProposal",
    "methods.splitting.Splitting": "ImprovedCE",
    "sims.walks.Problem": "WalkProblem",
    "sums.correlated.Twist": "CorrelatedTwist",
    "sums.gaussian.SumTwist": "NormalSumTwist",
    "walks.plain.run_plain": "run_numpy",
}


def _look_up(module: str, name: str) -> Any:
    """What `name` meant in a released module, whose path leaves out "cevm."."""
    path = f"{module}.{name}".lstrip(".")
    if path in MOVED:
        return import_module(f"cevm.{path}")
    # Python itself asks for such names as __path__, and must not set off an import.
    if not name.startswith("_"):
        for home in MOVED.get(module, "").split():
            names = vars(import_module(f"cevm.{home}"))
            if RENAMED.get(path, name) in names:
                return names[RENAMED.get(path, name)]
    raise AttributeError(f"module {f'cevm.{module}'.rstrip('.')!r} has no attribute {name!r}")


def _add_hook(module: ModuleType) -> None:
    vars(module)["__getattr__"] = partial(_look_up, module.__name__.partition(".")[2])


class _Forwarder(MetaPathFinder, Loader):
    """Makes a module for each released path that no file has any more."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, module = fullname.partition(".")
        if package != "cevm" or module not in MOVED:
            return None
        is_package = any(other.startswith(f"{module}.") for other in MOVED)
        return ModuleSpec(fullname, self, is_package=is_package)

    def exec_module(self, module: ModuleType) -> None:
        # The copy serves `import *` and dir(). The hook serves what was renamed or moved further.
        first = import_module(f"cevm.{MOVED[module.__name__.partition('.')[2]].split()[0]}")
        vars(module).update({k: v for k, v in vars(first).items() if not k.startswith("_")})
        _add_hook(module)


def forward_released_paths() -> None:
    """Call this once the package has imported its own modules, some of which have lost names."""
    # It comes last, so a real file always wins.
    sys.meta_path.append(_Forwarder())
    for name in ("cevm", "cevm.errors", "cevm.sampling"):
        _add_hook(sys.modules[name])
