"""Join the batches of an experiment, over trees and realizations."""

from collections.abc import Iterable, Mapping
from typing import Any

import xarray as xr

from dendrowave.datasets.joining import JOIN
from dendrowave.datasets.labels import LABELS
from dendrowave.datasets.storage import labelled, provenance_of


def collect(batches: Iterable[xr.Dataset], labels: Mapping[str, str]) -> xr.Dataset:
    """Join the datasets of batches, and rename their trees.

    `labels` maps the name that each tree is to have to its name in the batches.
    """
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
    # Editing a label reruns no batch, so the batches' labels are replaced by today's.
    for name in LABELS.keys() & joined.variables.keys():
        joined.variables[name].attrs.pop("long_name", None)
        joined.variables[name].attrs.pop("units", None)
    return labelled(joined.assign_coords(tree=list(labels)), joined.attrs["kind"], **record)
