"""Whether a config's `paper_*` experiments can feed the figures, and whether they are full size."""

from collections.abc import Iterable, Mapping

import numpy as np

from dendrowave.paper import design as paper
from dendrowave.planning.config.loading import ConfigError
from dendrowave.planning.config.schema import SIMULATION, Config, Experiment
from dendrowave.planning.inputs import PlannedTree

_ELSE = "for the paper's figures; give your own experiment another name, or set paper: false"


def check_paper(config: Config, trees: Mapping[str, list[PlannedTree]]) -> None:
    for name, design in paper.EXPERIMENTS.items():
        if name not in config.experiments:
            raise ConfigError(f"experiments.{name}", "the paper needs it; or set paper: false")
        _check_design(name, design, config.experiments[name], trees[name])
    sizes, retina = config.experiments["paper_sizes"], config.experiments["paper_retina"]
    for name in ("paper_infinite", "paper_orders"):
        if not np.intersect1d(config.experiments[name].p_lambda, sizes.p_lambda).size:
            raise ConfigError(
                f"experiments.{name}.p_lambda", f"it must share a value with paper_sizes, {_ELSE}"
            )
    couplings = [p_lambda for p_lambda, _ in paper.RETINA.values()]
    if not np.isin(couplings, retina.p_lambda).all():
        raise ConfigError(
            "experiments.paper_retina.p_lambda", f"it must include {couplings} {_ELSE}"
        )


def _check_design(
    name: str, design: paper.Design, experiment: Experiment, trees: list[PlannedTree]
) -> None:
    def require(key: str, condition: object, needed: str) -> None:
        if not condition:
            raise ConfigError(f"experiments.{name}.{key}", f"it must {needed} {_ELSE}")

    methods = set(design.methods)
    require("methods", methods <= set(experiment.methods), f"include {', '.join(design.methods)}")
    require("trees", not any(tree.inputs for tree in trees), "hold only Cayley trees")
    require("trees", len({tree.G for tree in trees}) == len(trees), "hold one tree of each G")
    for key, values in experiment.parameters.items():
        is_swept = key == "h" or key in design.swept
        needed = "be a list or a range" if is_swept else "be a single number"
        require(key, isinstance(values, list) == is_swept, needed)
    require("h", np.count_nonzero(experiment.h) > 1, "hold several rates above 0")
    is_compared = name == "paper_orders"
    require(
        "order",
        (len(experiment.order) > 1) == is_compared,
        "be several" if is_compared else "be one",
    )
    if name in ("paper_coupling", "paper_infinite"):
        require("h", np.min(experiment.h) == 0, "include 0")
    reads = (key for figure in paper.FIGURES.values() for key in figure.reads)
    is_measured = any(key.startswith(f"{name}/") and key.endswith("_range") for key in reads)
    is_measured = is_measured or name == "paper_orders"  # for a verdict
    require("dynamic_range", experiment.dynamic_range or not is_measured, "be true")


def departure(config: Config, trees: Mapping[str, list[PlannedTree]], reads: Iterable[str]) -> str:
    """The notice that a figure carries when the datasets it reads fall short of the paper's."""
    notices = set()
    for name, _, dataset in (key.partition("/") for key in reads):
        if name not in paper.EXPERIMENTS:
            continue
        design, experiment = paper.EXPERIMENTS[name], config.experiments[name]
        is_short = dataset.startswith(SIMULATION) and (
            (experiment.steps or config.steps) < paper.STEPS
            or (experiment.realizations or config.realizations) < paper.REALIZATIONS
        )
        if is_short or not set(design.sizes) <= {tree.G for tree in trees[name]}:
            notices.add("Reduced run: smaller than the paper's simulations")
        is_binary = all(tree.spec["k"] == 2 for tree in trees[name])
        if not is_binary or any(
            getattr(experiment, key) != value for key, value in design.scalars.items()
        ):
            notices.add("Parameters differ from the paper's")
    return ". ".join(sorted(notices, reverse=True))
