"""Trees as params describe them.

A Cayley tree is {G, k}. A cell is {sha256, site_length, reader, G}: its file, how to read it, the
fingerprint of the code that does, and the generation to prune it to. A cell may also have `trim`
and `distal`. Either kind may have `rewired`, the seed of a twin, and `drive` and `coupling`, each
by part of the tree.
"""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from dendrowave.jobs.fingerprints import CODE_HAS_CHANGED, module_fingerprint
from dendrowave.model.trees import REGIONS, Tree, TreeWithLengths, cayley_tree, tips
from dendrowave.model.weights import WEIGHTS
from dendrowave.support.files import PathLike, cached_on_disk

TreeSpec = dict[str, Any]

READER = "dendrowave.readers.cells"
PARTS = ("all", *REGIONS, "distal", "tips")  # a site takes the weight of the last that it is in
_ROUNDING = 1e-9  # a site that ends right at the distance `distal` is not beyond it
_PARSED = ".snakemake/dendrowave/cells/{sha256}-{site_length}-{reader}.json"


def build_tree(spec: TreeSpec, cells: Iterable[str] = ()) -> Tree:
    return with_weights(bare_tree(spec, cells), spec)


def with_weights(tree: Tree, spec: TreeSpec) -> Tree:
    """The spec's weights, on a tree that is already cut back as it says."""
    weights = {name: _by_site(tree, spec, name) for name in WEIGHTS if name in spec}
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # see `absent_parts`
        return tree.weighted(**weights) if weights else tree


def bare_tree(spec: TreeSpec, cells: Iterable[str] = ()) -> Tree:
    """The tree without its weights."""
    if "sha256" not in spec:
        return arranged(cayley_tree(spec["G"], spec["k"]), spec)
    return arranged(cut_back(cell_of(parsed_cell(spec, file_of(spec, cells))), spec), spec)


def arranged(tree: Tree, spec: TreeSpec) -> Tree:
    """The tree, or the twin of it that the spec asks for."""
    return tree.rewired(spec["rewired"]) if "rewired" in spec else tree


def cut_back(cell: Tree, spec: TreeSpec) -> Tree:
    """Prune a cell, and then trim what is left."""
    kept = cell if spec["G"] is None else cell.pruned(spec["G"])
    return kept.trimmed(spec["trim"]) if "trim" in spec else kept


def absent_parts(name: str, tree: Tree, spec: TreeSpec) -> list[str]:
    """Say which of its weights reach no site."""
    if not WEIGHTS.keys() & spec.keys():
        return []
    sample = tree if "sha256" in spec else tree.pruned(1)  # which has all parts of a Cayley tree
    named = {part for weight in WEIGHTS for part in spec.get(weight, ())}
    try:
        present = {part for part in named if _sites_in(sample, spec, part).any()}
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    # The root has no edge to a mother.
    reached = {"drive": present, "coupling": present - {"soma"}}
    return [
        f"{name}: its {weight} of {part} has no effect, since it has no such {what}"
        for weight, what in (("drive", "site"), ("coupling", "edge"))
        for part in spec.get(weight, ())
        if part not in reached[weight]
    ]


def file_of(spec: TreeSpec, cells: Iterable[str]) -> str:
    return next(path for path in cells if path.endswith(spec["sha256"]))


def cell_of(parsed: Mapping[str, Any]) -> Tree:
    parent, region = np.array(parsed["parent"], np.int32), np.take(REGIONS, parsed["region"])
    return TreeWithLengths(parent, region, np.array(parsed["length"]))


def parsed_cell(spec: TreeSpec, file: PathLike) -> dict[str, Any]:
    """A cell's sites, `notes` and `cautions`. They are kept: parsing outlasts simulating."""

    def parse() -> dict[str, Any]:
        cell = whole_cell(spec, file)
        sites = {"parent": cell.parent.tolist(), "region": list(map(REGIONS.index, cell.region))}
        remarks = {"notes": cell.notes, "cautions": cell.cautions}
        return {**sites, "length": cell.length.tolist(), **remarks}

    return cached_on_disk(_PARSED.format(**spec), parse)


def whole_cell(spec: TreeSpec, file: PathLike) -> Any:
    """The cell with its shape, unpruned. Its cautions are shown once, with the plan."""
    # Imported here so that an edit to the reader reruns no Cayley tree.
    from dendrowave.readers.cells import read_cell

    if module_fingerprint(READER) != spec["reader"]:
        raise RuntimeError(CODE_HAS_CHANGED)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return read_cell(file, spec["site_length"])


def _by_site(tree: Tree, spec: TreeSpec, name: str) -> Any:
    weights = np.ones(len(tree))
    for part in filter(spec[name].__contains__, PARTS):
        weights[_sites_in(tree, spec, part)] = spec[name][part]
    return weights


def _sites_in(tree: Tree, spec: TreeSpec, part: str) -> Any:
    if part == "all":
        return np.ones(len(tree), dtype=bool)
    if part != "distal":
        return tips(tree) if part == "tips" else tree.region == part
    if not isinstance(tree, TreeWithLengths) or np.isnan(tree.distance).any():
        raise ValueError("distal needs lengths, but coordinates are missing")
    return tree.distance > spec["distal"] * (1 + _ROUNDING)
