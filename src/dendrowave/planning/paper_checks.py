"""Check that a config's `paper_*` experiments hold all that the paper's figures need."""

from collections.abc import Mapping

import numpy as np

from dendrowave.paper import design as paper
from dendrowave.planning.cohorts import PlannedTree
from dendrowave.planning.config.loading import ConfigError
from dendrowave.planning.config.schema import Config

_ADVICE = "for the paper's figures; give your own experiment another name, or set paper: false"


def check_paper(config: Config, trees: Mapping[str, list[PlannedTree]]) -> None:
    for name in paper.EXPERIMENTS:
        if name not in config.experiments:
            raise ConfigError(f"experiments.{name}", "the paper needs it; or set paper: false")
        _check_design(name, config, trees[name])


def _check_design(name: str, config: Config, trees: list[PlannedTree]) -> None:
    design, experiment = paper.EXPERIMENTS[name], config.experiments[name]

    def require(key: str, condition: object, needed: str) -> None:
        if not condition:
            raise ConfigError(f"experiments.{name}.{key}", f"it must {needed} {_ADVICE}")

    methods = set(design.methods)
    require("methods", methods <= set(experiment.methods), f"include {', '.join(design.methods)}")
    require("trees", not any(tree.origin for tree in trees), "hold only Cayley trees")
    require("trees", not any(tree.is_weighted for tree in trees), "hold no drive or coupling")
    require("refractory_steps", experiment.refractory_steps == 1, "be 1")
    require("start", experiment.start == design.start, f"be {design.start}")
    require("survival", experiment.survival or design.methods, "be true")
    require("trees", len({tree.G for tree in trees}) == len(trees), "hold one tree of each G")
    for key, values in experiment.parameters.items():
        is_swept = key == "h" or key in design.swept
        needed = "be a list or a range" if is_swept else "be a single number"
        require(key, isinstance(values, list) == is_swept, needed)
    require(
        "h", np.count_nonzero(experiment.h) > 1 or not design.methods, "hold several rates above 0"
    )
    is_compared, has_several = name == "paper_orders", len(experiment.order) > 1
    require("order", has_several == is_compared, "be several" if is_compared else "be one")
    if name in ("paper_infinite", "paper_orders"):
        shared = np.intersect1d(experiment.p_lambda, config.experiments["paper_sizes"].p_lambda)
        require("p_lambda", shared.size, "share a value with paper_sizes,")
    if name == "paper_retina":
        couplings = [p_lambda for p_lambda, _ in paper.RETINA.values()]
        require("p_lambda", np.isin(couplings, experiment.p_lambda).all(), f"include {couplings}")
    if name in ("paper_coupling", "paper_infinite", "paper_transition"):
        require("h", np.min(experiment.h) == 0, "include 0")
    require("resolve", design.resolve in ("root", experiment.resolve), f"be {design.resolve}")
    require("dynamic_range", experiment.dynamic_range or not design.has_ranges, "be true")
