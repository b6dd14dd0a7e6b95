"""The dataset of a run: its values over the sweep, with every setting as a coordinate."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from dendrowave.datasets.migration import drive_coordinates
from dendrowave.datasets.storage import labelled
from dendrowave.model.parameters import Points
from dendrowave.model.run import Run
from dendrowave.model.settings import COORDINATES
from dendrowave.model.trees import CayleyTree, Tree, describe, site_count

if TYPE_CHECKING:
    import xarray as xr

# For each variable: its dimensions other than the sweep's, and its values.
Variables = Mapping[str, tuple[tuple[str, ...], Any]]

_UNRECORDED = ("threads", "realizations")


def run_dataset(
    kind: str, tree: Tree, run: Run, variables: Variables, method: str = "simulation", **coords: Any
) -> xr.Dataset:
    """Make the dataset of a run, from arrays whose first axis runs along the sweep's points."""
    # Imported here, because importing it earlier adds 60 MB to a simulation's peak memory.
    import xarray as xr

    sweep, described = run.sweep, describe(tree)
    swept = {name: values for name, values in sweep.values.items() if name in run.settings}
    if any("realization" in dims for dims, _ in variables.values()):
        coords = {
            "realization": np.arange(run["realizations"].start, run["realizations"].stop)
        } | coords
    others = {name: run[name] for name in COORDINATES if name in run.settings and name not in swept}
    drives = drive_coordinates(described.get("drive"))
    drives["root_drive"] = float(tree.drive[tree.parent.argmin()]) if tree.is_weighted else 1.0
    dataset = xr.Dataset(
        {
            name: ((*sweep.dims, *dims), values.reshape(sweep.shape + values.shape[1:]))
            for name, (dims, values) in variables.items()
        },
        coords={**swept, **coords, **tree_coordinates(tree), **drives, **others},
        attrs={"method": method},
    )
    record = {
        name: value
        for name, value in run.settings.items()
        if name not in (*Points._fields, *_UNRECORDED) and value is not None
    }
    parameters = {name: values.tolist() for name, values in swept.items()}
    return labelled(dataset, kind, tree=described, parameters=parameters, **record)


def tree_coordinates(tree: Tree) -> dict[str, float]:
    k = tree.k if isinstance(tree, CayleyTree) else "nan"
    return {"G": float(tree.G), "k": float(k), "sites": float(site_count(tree))}


def mean_and_error(runs: xr.DataArray) -> tuple[xr.DataArray, xr.DataArray]:
    """Average over realizations. The error of a theory, or of one realization, is NaN."""
    if "realization" not in runs.dims:
        return runs, runs * float("nan")
    count = runs.sizes["realization"]
    mean = runs.mean("realization")
    if count == 1:
        return mean, mean * float("nan")
    return mean, runs.std("realization", ddof=1) / count**0.5
