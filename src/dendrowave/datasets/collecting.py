"""Join the batches of an experiment, over trees and realizations."""

from collections.abc import Iterable, Mapping
from typing import Any

import xarray as xr

from dendrowave.datasets.joining import JOIN
from dendrowave.datasets.storage import labelled, provenance_of


def collect(batches: Iterable[xr.Dataset], labels: Mapping[str, str]) -> xr.Dataset:
    """Join what `join_trees` gave, and call each tree by the name that `labels` has for it."""
    same_trees: dict[tuple[str, ...], list[xr.Dataset]] = {}
    trees: dict[str, Any] = {}
    for batch in batches:
        same_trees.setdefault(tuple(batch["tree"].data), []).append(batch)
        record = provenance_of(batch)
        trees |= record["trees"]
    whole = [
        xr.concat(parts, "realization", coords="minimal", **JOIN) if parts[1:] else parts[0]
        for parts in same_trees.values()
    ]
    joined = xr.concat(whole, "tree", coords="minimal", **JOIN)
    joined = joined.sel(tree=list(labels.values()))
    record["trees"] = {name: trees[label] for name, label in labels.items()}
    if "realization" in joined.dims:
        record["realizations"] = joined.sizes["realization"]
    for variable in joined.variables.values():  # a new label reruns no batch
        variable.attrs.clear()
    return labelled(joined.assign_coords(tree=list(labels)), joined.attrs["kind"], **record)
