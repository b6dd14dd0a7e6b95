"""Join response datasets over trees.

Resolved trees of different sizes are padded with NaN along `generation` or `site`.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from dendrowave.datasets.storage import labelled, provenance_of

if TYPE_CHECKING:
    import xarray as xr

JOIN: dict[str, Any] = {"data_vars": "all", "compat": "equals", "join": "outer"}
_OF_A_TREE = ("G", "k", "sites", "site_count", "generation")


def join_trees(by_tree: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """Stack results of one sweep along a first dimension, `tree`."""
    import xarray as xr  # only now, as in curves.py

    parts = list(by_tree.values())
    records = {name: provenance_of(part) for name, part in by_tree.items()}
    trees = {
        name: {key: record.pop(key) for key in ("tree", "versions")}
        for name, record in records.items()
    }
    varying = [name for name in _OF_A_TREE if name in parts[0].coords and name not in parts[0].dims]
    joined = xr.concat(parts, "tree", coords=varying, **JOIN).assign_coords(tree=list(by_tree))
    return labelled(joined, joined.attrs["kind"], **next(iter(records.values())), trees=trees)
