"""A fit of the config, checked as far as it can be without its job."""

from typing import Any, NamedTuple

from dendrowave.analysis.fitting.domain import check_size, sizes_to_fit
from dendrowave.automaton.stepping.memory import PROCESS_BYTES
from dendrowave.jobs.fingerprints import code_of
from dendrowave.planning import costs
from dendrowave.planning.cohorts import PlannedTree, copies_of
from dendrowave.planning.config.schema import Fit, Trees
from dendrowave.theories.catalogue import THEORIES

_FIT_BYTES = 550e6
_SWEEP = {"h": range(512), "steps": 60_000}  # as large as that which tabulates a large tree


class PlannedFit(NamedTuple):
    code: dict[str, Any]
    tree: dict[str, Any] | None
    cells: list[str]
    peak_bytes: float


def trees_to_fit(fit: Fit) -> Trees:
    return fit.tree or Trees.model_validate({"G": sizes_to_fit(fit.G, fit.method)})


def planned_fit(fit: Fit, trees: list[PlannedTree]) -> PlannedFit:
    if fit.tree and fit.G:
        raise ValueError("give G or tree, not both")
    if fit.tree and len(trees) != 1:
        raise ValueError(f"tree must give one tree, not {len(trees)}; write a fit for each")
    for tree in trees:
        check_size(fit.method, tree.G, tree.sites, fit.arguments)
    methods = ("ew", fit.method if fit.method in THEORIES else "pair_cause")
    code = code_of("fit.py", *(THEORIES[method].module for method in methods))
    tree = max(trees, key=lambda one: one.sites)
    is_simulated = tree.classes == tree.sites or fit.method == "simulation"
    extra = costs.simulation(tree, _SWEEP).peak_bytes - PROCESS_BYTES if is_simulated else 0
    given = {"name": tree.name, "spec": tree.spec, "origin": tree.origin} if fit.tree else None
    return PlannedFit(code, given, copies_of(trees), _FIT_BYTES + extra)
