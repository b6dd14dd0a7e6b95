"""Join response datasets over trees and realizations."""

from collections.abc import Iterable, Mapping
from typing import Any

import xarray as xr

from dendrowave.datasets.storage import labelled, provenance_of

_JOIN: dict[str, Any] = {"data_vars": "all", "compat": "equals", "join": "exact"}
_OF_A_TREE = ["G", "k", "sites"]


def join_trees(by_tree: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """Stack results of one sweep along a first dimension, `tree`."""
    records = {name: provenance_of(part) for name, part in by_tree.items()}
    trees = {
        name: {key: record.pop(key) for key in ("tree", "versions")}
        for name, record in records.items()
    }
    joined = xr.concat(list(by_tree.values()), "tree", coords=_OF_A_TREE, **_JOIN)
    shared = next(iter(records.values()))
    joined = joined.assign_coords(tree=list(by_tree))
    return labelled(joined, joined.attrs["kind"], **shared, trees=trees)


def collect(batches: Iterable[xr.Dataset], labels: Mapping[str, str]) -> xr.Dataset:
    """Join what `join_trees` gave, and call each tree by the name that `labels` has for it."""
    same_trees: dict[tuple[str, ...], list[xr.Dataset]] = {}
    trees: dict[str, Any] = {}
    for batch in batches:
        same_trees.setdefault(tuple(batch["tree"].data), []).append(batch)
        record = provenance_of(batch)
        trees |= record["trees"]
    whole = [
        xr.concat(parts, "realization", coords="minimal", **_JOIN) if parts[1:] else parts[0]
        for parts in same_trees.values()
    ]
    joined = xr.concat(whole, "tree", coords="minimal", **_JOIN).sel(tree=list(labels.values()))
    record["trees"] = {name: trees[label] for name, label in labels.items()}
    if "realization" in joined.dims:
        record["realizations"] = joined.sizes["realization"]
    return labelled(joined.assign_coords(tree=list(labels)), joined.attrs["kind"], **record)
