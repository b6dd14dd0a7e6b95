"""Join one method's raw results over realizations and trees, and measure their dynamic ranges."""

import warnings
from typing import Any

import xarray as xr

from dendrowave.analysis.ranges import dynamic_range
from dendrowave.datasets.storage import labelled, open_dataset, provenance_of, save_dataset
from dendrowave.support.files import write_table

_JOIN: dict[str, Any] = {"data_vars": "all", "compat": "equals", "join": "exact"}


def run(inputs: list[str], outputs: list[str], trees: list[str]) -> None:
    parts = [open_dataset(path) for path in inputs]
    each = len(parts) // len(trees)
    by_tree = parts
    if "realization" in parts[0].dims:
        starts = range(0, len(parts), each)
        by_tree = [
            xr.concat(parts[i : i + each], "realization", coords="minimal", **_JOIN) for i in starts
        ]
    curves = xr.concat(by_tree, "tree", coords=["G", "k", "sites"], **_JOIN).assign_coords(
        tree=trees
    )
    record = provenance_of(parts[0])
    del record["tree"], record["versions"]
    record["trees"] = {
        name: {key: provenance_of(part)[key] for key in ("tree", "versions")}
        for name, part in zip(trees, by_tree, strict=True)
    }
    save_dataset(labelled(curves, parts[0].attrs["kind"], **record), outputs[0])
    if len(outputs) > 1:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            ranges = dynamic_range(curves)
        for warning in caught:
            warnings.warn(f"{outputs[1]}: {warning.message}", stacklevel=1)
        save_dataset(ranges, outputs[1])
        table = ranges.to_dataframe().reset_index()
        write_table(outputs[2], list(table.columns), table.itertuples(index=False))
