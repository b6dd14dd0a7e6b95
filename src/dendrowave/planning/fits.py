"""Check each fit of the config before any job runs, and work out what its job needs."""

from typing import Any, NamedTuple

from dendrowave.analysis.fitting.domain import check_size, sizes_to_fit
from dendrowave.automaton.stepping.memory import PROCESS_BYTES
from dendrowave.jobs.fingerprints import code_of
from dendrowave.planning import costs
from dendrowave.planning.cohorts import PlannedTree, copies_of
from dendrowave.planning.config.schema import Fit, Trees
from dendrowave.theories.catalogue import THEORIES

_FIT_BYTES = 550e6  # the memory of a fit's job, apart from its simulation
# To estimate memory: a sweep as large as the one with which a fit tabulates a large tree.
_SWEEP = {"h": range(512), "steps": 60_000}


class PlannedFit(NamedTuple):
    code: dict[str, Any]  # the fingerprint of the code that the job runs
    tree: dict[str, Any] | None  # how to build the tree; None if the fit gives `G` instead
    cells: list[str]  # the files of cells that the job reads
    peak_bytes: float
    layout: dict[str, bool]  # tells the caption which figure is drawn


def trees_to_fit(fit: Fit) -> Trees:
    return fit.tree or Trees.model_validate({"G": sizes_to_fit(fit.G, fit.method)})


def planned_fit(fit: Fit, trees: list[PlannedTree]) -> PlannedFit:
    if fit.tree and fit.G:
        raise ValueError("give G or tree, not both")
    if fit.shared is not None and not fit.group:
        raise ValueError("shared needs two or more curves; give group, the column of their labels")
    if fit.tree and len(trees) != 1:
        raise ValueError(f"tree must give one tree, not {len(trees)}; write a fit for each")
    for tree in trees:
        check_size(fit.method, tree.G, tree.sites, fit.arguments)
    methods = ("ew", fit.method if fit.method in THEORIES else "pair_cause")
    code = code_of("fit.py", *(THEORIES[method].module for method in methods))
    tree = max(trees, key=lambda candidate: candidate.sites)
    # A tree in which every site is its own class is not a plain Cayley tree, and so is simulated
    # at any size. Plain Cayley trees are simulated only while they take little memory.
    is_simulated = tree.classes == tree.sites or fit.method == "simulation"
    extra = costs.simulation(tree, _SWEEP).peak_bytes - PROCESS_BYTES if is_simulated else 0
    given = {"name": tree.name, "spec": tree.spec, "origin": tree.origin} if fit.tree else None
    layout = {"is_joint": fit.shared is not None}
    return PlannedFit(code, given, copies_of(trees), _FIT_BYTES + extra, layout)
