"""Build trees from specs, the plain dictionaries that describe a tree in a rule's params.

The spec of a Cayley tree has the keys `G` and `k`. That of a cell has:

- `sha256`, the checksum of its file, and `reader`, the fingerprint of the code that reads it;
- `site_length`, or None for one site per branchlet;
- `G`, the generation to prune it to, or None;
- optionally `trim` and `distal`, as in the config.

Either may also have `rewired`, the seed of a random twin, and `drive` and `coupling`, which give a
weight for each named part of the tree.
"""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dendrowave.jobs.fingerprints import CODE_HAS_CHANGED, module_fingerprint
from dendrowave.model.trees import REGIONS, Tree, TreeWithLengths, cayley_tree, tips
from dendrowave.model.weights import WEIGHTS
from dendrowave.support.files import PathLike, cached_on_disk

TreeSpec = dict[str, Any]

READER = "dendrowave.readers.cells"
# Where a site is in several of these parts, the weight of the last one applies.
PARTS = ("all", *REGIONS, "distal", "tips")
# Relative. Rounding must not make a site distal that ends exactly at the distance `distal`.
_DISTANCE_TOLERANCE = 1e-9
_CELL_CACHE = ".snakemake/dendrowave/cells/{sha256}-{site_length}-{reader}.json"


def build_tree(spec: TreeSpec, cells: Iterable[str] = ()) -> Tree:
    """The spec's tree. If it is a cell, `cells` must list the copy of its file."""
    return with_weights(unweighted_tree(spec, cells), spec)


def with_weights(tree: Tree, spec: TreeSpec) -> Tree:
    """Apply the spec's weights to a tree that has already been pruned and trimmed."""
    weights = {kind: _site_weights(tree, spec, kind) for kind in WEIGHTS if kind in spec}
    # The plan has already warned of weights that have no effect, with the name of the tree.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return tree.weighted(**weights) if weights else tree


def unweighted_tree(spec: TreeSpec, cells: Iterable[str] = ()) -> Tree:
    """As `build_tree`, but without the weights."""
    if "sha256" in spec:
        tree = cut_back(cell_of(parsed_cell(spec, file_of(spec, cells))), spec)
    else:
        tree = cayley_tree(spec["G"], spec["k"])
    return tree.rewired(spec["rewired"]) if "rewired" in spec else tree


def cut_back(cell: Tree, spec: TreeSpec) -> Tree:
    """Prune a cell as the spec says, and then trim what is left."""
    pruned = cell if spec["G"] is None else cell.pruned(spec["G"])
    return pruned.trimmed(spec["trim"]) if "trim" in spec else pruned


def sites_in(tree: Tree, spec: TreeSpec, part: str) -> NDArray[np.bool_]:
    """A mask of the sites in one of `PARTS`."""
    if part == "all":
        return np.ones(len(tree), dtype=bool)
    if part != "distal":
        return tips(tree) if part == "tips" else tree.region == part
    if not isinstance(tree, TreeWithLengths) or np.isnan(tree.distance).any():
        raise ValueError("distal needs lengths, but coordinates are missing")
    return tree.distance > spec["distal"] * (1 + _DISTANCE_TOLERANCE)


def file_of(spec: TreeSpec, cells: Iterable[str]) -> str:
    """Find the spec's file among copies that are named by their checksums."""
    return next(path for path in cells if path.endswith(spec["sha256"]))


def cell_of(parsed: Mapping[str, Any]) -> Tree:
    """Make a tree from the result of `parsed_cell`. It has lengths, but no coordinates."""
    parent, region = np.array(parsed["parent"], np.int32), np.take(REGIONS, parsed["region"])
    return TreeWithLengths(parent, region, np.array(parsed["length"]))


def parsed_cell(spec: TreeSpec, file: PathLike) -> dict[str, Any]:
    """A cell's `parent`, `region` and `length` by site, and the reader's `notes` and `cautions`.

    Cached on disk, because parsing a file is slower than simulating the cell.
    """

    def parse() -> dict[str, Any]:
        cell = whole_cell(spec, file)
        sites = {"parent": cell.parent.tolist(), "region": list(map(REGIONS.index, cell.region))}
        remarks = {"notes": cell.notes, "cautions": cell.cautions}
        return {**sites, "length": cell.length.tolist(), **remarks}

    return cached_on_disk(_CELL_CACHE.format(**spec), parse)


def whole_cell(spec: TreeSpec, file: PathLike) -> Any:
    """Read the cell with its coordinates, neither pruned nor trimmed.

    The reader's warnings are silenced here, since the plan prints them once.
    """
    # Imported here, so that an edit to the reader does not rerun the jobs on Cayley trees.
    from dendrowave.readers.cells import read_cell

    if module_fingerprint(READER) != spec["reader"]:
        raise RuntimeError(CODE_HAS_CHANGED)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return read_cell(file, spec["site_length"])


def _site_weights(tree: Tree, spec: TreeSpec, kind: str) -> NDArray[np.float64]:
    """Each site's `drive` or `coupling`. A site in none of the named parts gets 1."""
    weights = np.ones(len(tree))
    for part in PARTS:
        if part in spec[kind]:
            weights[sites_in(tree, spec, part)] = spec[kind][part]
    return weights
