"""Join response datasets over trees.

Resolved trees of different sizes are padded with NaN along `generation` or `site`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from dendrowave.datasets.storage import labelled, provenance_of, with_labels

if TYPE_CHECKING:
    import xarray as xr

JOIN: dict[str, Any] = {"data_vars": "all", "compat": "equals", "join": "outer"}
_OF_A_TREE = ("G", "k", "sites", "site_count", "generation", "root_drive", "driven")


def join_trees(by_tree: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """Stack results of one sweep along a first dimension, `tree`."""
    import xarray as xr  # late, since xarray takes a second to import

    parts = with_weights_alike(list(by_tree.values()))
    records = {name: provenance_of(part) for name, part in by_tree.items()}
    trees = {
        name: {key: record.pop(key) for key in ("tree", "versions")}
        for name, record in records.items()
    }
    varying = [name for name in _OF_A_TREE if name in parts[0].coords and name not in parts[0].dims]
    joined = xr.concat(parts, "tree", coords=varying, **JOIN).assign_coords(tree=list(by_tree))
    return labelled(joined, joined.attrs["kind"], **next(iter(records.values())), trees=trees)


def with_weights_alike(parts: Sequence[xr.Dataset]) -> list[xr.Dataset]:
    """If some trees are weighted, say of the others too that every site is driven."""
    if not any("root_drive" in part.coords for part in parts):
        return list(parts)
    return [part if "root_drive" in part.coords else _driven_throughout(part) for part in parts]


def _driven_throughout(part: xr.Dataset) -> xr.Dataset:
    ones = {"root_drive": part["sites"]}
    # Shaped like these, which are NaN where they pad a smaller tree.
    for place, like in (("generation", "site_count"), ("site", "generation")):
        if place in part.dims:
            ones["driven"] = part[like]
    whole = part.assign_coords(
        {name: (like.dims, np.where(like.isnull(), np.nan, 1.0)) for name, like in ones.items()}
    )
    return with_labels(whole)
