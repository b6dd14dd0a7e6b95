"""Join the datasets of one call, over trees and over the values of a setting.

If results by generation or by site differ in length, the shorter ones are padded with NaN.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from dendrowave.datasets.labels import input_names
from dendrowave.datasets.migration import drive_coordinates
from dendrowave.datasets.storage import labelled, provenance_of
from dendrowave.model.settings import MODEL

if TYPE_CHECKING:
    import xarray as xr

JOIN: dict[str, Any] = {"data_vars": "all", "compat": "equals", "join": "outer"}
_OF_A_TREE = ("G", "k", "sites", "site_count", "generation", "driven", *drive_coordinates(None))


def join_trees(by_tree: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """Stack results of one sweep along a first dimension, `tree`."""
    import xarray as xr  # late, since xarray takes a second to import

    parts = list(by_tree.values())
    records = {name: provenance_of(part) for name, part in by_tree.items()}
    trees = {
        name: {key: record.pop(key) for key in ("tree", "versions")}
        for name, record in records.items()
    }
    varying = [name for name in _OF_A_TREE if name in parts[0].coords and name not in parts[0].dims]
    varying += [f"{name}_level" for name in input_names(parts[0])]
    joined = xr.concat(parts, "tree", coords=varying, **JOIN).assign_coords(tree=list(by_tree))
    return labelled(joined, joined.attrs["kind"], **next(iter(records.values())), trees=trees)


def join_values(parts: Sequence[xr.Dataset], swept: dict[str, list[Any]]) -> xr.Dataset:
    """Stack the results for all combinations of the `swept` values.

    `parts` is in the order of itertools.product, so the last setting varies fastest.
    """
    import xarray as xr  # late, since xarray takes a second to import

    for name, values in reversed(swept.items()):
        rows = (parts[first : first + len(values)] for first in range(0, len(parts), len(values)))
        parts = [xr.concat(row, name, coords="minimal", **JOIN) for row in rows]
    if not swept:
        return parts[0]
    joined = parts[0].transpose(*(name for name in MODEL if name in parts[0].dims), ...)
    return labelled(joined, joined.attrs["kind"], **provenance_of(joined) | swept)
