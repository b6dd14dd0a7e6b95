"""A fit of the config, checked as far as it can be without its job."""

import math
from typing import Any, NamedTuple

from dendrowave.automaton.stepping.memory import PROCESS_BYTES
from dendrowave.jobs.fingerprints import code_of
from dendrowave.planning import costs
from dendrowave.planning.cohorts import PlannedTree, copies_of
from dendrowave.planning.config.schema import Fit
from dendrowave.theories.catalogue import THEORIES, check_domain

_FIT_BYTES = 550e6
_SWEEP = {"h": range(512), "steps": 60_000}  # as large as that which tabulates a large tree


class PlannedFit(NamedTuple):
    code: dict[str, Any]
    tree: dict[str, Any] | None
    cells: list[str]
    peak_bytes: float


def planned_fit(fit: Fit, trees: list[PlannedTree]) -> PlannedFit:
    if fit.tree and fit.G:
        raise ValueError("give G or tree, not both")
    if fit.tree and len(trees) != 1:
        raise ValueError(f"tree must give one tree, not {len(trees)}; write a fit for each")
    for G in fit.G or [tree.G for tree in trees] or [math.inf if fit.method == "2s" else 1]:
        if fit.method in THEORIES:
            check_domain(fit.method, G, fit.arguments)
        elif math.isinf(G):
            raise ValueError(f"G must be finite for {fit.method}; try the method 1s or 2s")
    methods = ("ew", fit.method if fit.method in THEORIES else "pair_cause")
    code = code_of("fit.py", *(THEORIES[method].module for method in methods))
    if not trees:
        return PlannedFit(code, None, [], _FIT_BYTES)
    (tree,) = trees
    is_simulated = tree.classes == tree.sites or fit.method == "simulation"
    extra = costs.simulation(tree, _SWEEP).peak_bytes - PROCESS_BYTES if is_simulated else 0
    given = {"name": tree.name, "spec": tree.spec, "origin": tree.origin}
    return PlannedFit(code, given, copies_of(trees), _FIT_BYTES + extra)
