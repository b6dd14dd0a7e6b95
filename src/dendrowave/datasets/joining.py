"""Join response datasets over trees and realizations.

Resolved trees of different sizes are padded with NaN along `generation` or `site`.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd
import xarray as xr

from dendrowave.datasets.storage import labelled, provenance_of

_JOIN: dict[str, Any] = {"data_vars": "all", "compat": "equals", "join": "outer"}
_OF_A_TREE = ("G", "k", "sites", "site_count", "generation")


def join_trees(by_tree: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """Stack results of one sweep along a first dimension, `tree`."""
    parts = list(by_tree.values())
    records = {name: provenance_of(part) for name, part in by_tree.items()}
    trees = {
        name: {key: record.pop(key) for key in ("tree", "versions")}
        for name, record in records.items()
    }
    varying = [name for name in _OF_A_TREE if name in parts[0].coords and name not in parts[0].dims]
    joined = xr.concat(parts, "tree", coords=varying, **_JOIN).assign_coords(tree=list(by_tree))
    return labelled(joined, joined.attrs["kind"], **next(iter(records.values())), trees=trees)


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


def one_tree(values: Any, name: str) -> Any:
    """One tree's part of a dataset or array, without its padding."""
    own = values.sel(tree=name)
    places = {"site": slice(int(own["sites"])), "generation": slice(int(own["G"]) + 1)}
    return own.isel({dim: part for dim, part in places.items() if dim in own.dims})


def as_table(dataset: xr.Dataset) -> pd.DataFrame:
    """A row for each point, and none for padding."""
    table = dataset.to_dataframe().reset_index()
    if "site" in dataset.dims:
        return table[table["site"] < table["sites"]]
    return table[table["generation"] <= table["G"]] if "generation" in dataset.dims else table
