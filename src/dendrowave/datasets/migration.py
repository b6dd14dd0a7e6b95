"""Restore the coordinates that formats 1 and 2 left out, or that a user has dropped.

Those formats recorded some settings only in the attribute `provenance`, and left out any that had
their default value.
"""

import json
from typing import Any

import numpy as np

from dendrowave.datasets.labels import with_labels
from dendrowave.model.settings import COORDINATES
from dendrowave.model.trees import REGIONS

_KINDS = ("simulation", "theory", "recording", "survival", "trials")
_DERIVED = ("dynamic_range", "cost", "critical_coupling")


def provenance_of(dataset: Any) -> dict[str, Any]:
    return dict(json.loads(dataset.attrs.get("provenance", "{}")))


def run_record(dataset: Any) -> dict[str, Any]:
    """The provenance of the original run, also for a dataset that was derived from that run."""
    record = provenance_of(dataset)
    while isinstance(record.get("source"), dict):
        record = record["source"]
    return record


def with_settings(dataset: Any) -> Any:
    record = run_record(dataset)
    # `reset_coords` may have turned these coordinates into data variables.
    demoted = (*COORDINATES, "G", "sites", "driven", *drive_coordinates(None))
    dataset = dataset.set_coords(
        [name for name in demoted if name in dataset.data_vars and "F" in dataset]
    )
    if dataset.attrs.get("kind") not in (*_KINDS, *_DERIVED) or "parameters" not in record:
        return dataset
    unrecorded = {"refractory_steps": 1} | ({"start": "rest"} if "steps" in record else {})
    given = unrecorded | record | record["parameters"]
    # Only scalars are restored. If a swept setting has no coordinate, the user has selected from it
    # or averaged over it, and its value is unknown.
    found = {name: given[name] for name in COORDINATES if np.ndim(given.get(name, [])) == 0}
    found |= _drives(dataset, record)
    found |= _driven(dataset, found["even_drive"])
    missing = {name: value for name, value in found.items() if name not in dataset.variables}
    return with_labels(dataset.copy().assign_coords(missing))


def drive_coordinates(drive: dict[str, Any] | None) -> dict[str, float]:
    """The coordinates that summarize a tree's drive, from the entry "drive" of `describe(tree)`.

    That entry holds the least and greatest drive in each region, and among the drives above 0.
    """
    spans = drive or {"soma": [1, 1], "above_zero": [1, 1]}
    weakest, strongest = spans.get("above_zero", [1, 1])
    levels = {level for region in REGIONS for level in spans.get(region, ())}
    found = {"root_drive": spans.get("soma", [np.nan])[0], "weakest_drive": weakest}
    found |= {"strongest_drive": strongest, "even_drive": len(levels) == 1}
    return {name: float(value) for name, value in found.items()}


def _drives(dataset: Any, record: dict[str, Any]) -> dict[str, Any]:
    trees = record.get("trees", {"": record})
    own = {
        name: drive_coordinates(described["tree"].get("drive")) for name, described in trees.items()
    }
    # For a curve whose tree is unknown, use bounds that hold for all of the trees.
    shared = {
        key: (max if key == "strongest_drive" else min)(
            described[key] for described in own.values()
        )
        for key in drive_coordinates(None)
    }
    if "tree" not in dataset.coords:
        return shared
    names = dataset["tree"]
    rows = [own.get(name, shared) for name in names.data.flat]
    return {
        key: (names.dims, np.reshape([row[key] for row in rows], names.shape)) for key in shared
    }


def _driven(dataset: Any, even_drive: Any) -> dict[str, Any]:
    """The coordinate `driven`, which older formats stored only for weighted trees.

    It is NaN at the places that only pad a smaller tree.
    """
    name = "generation" if "site" in dataset.coords else "site_count"
    if name not in dataset.coords or dataset.attrs["kind"] == "recording":
        return {}
    is_even = np.all(even_drive[1] if isinstance(even_drive, tuple) else even_drive)
    return {
        "driven": (dataset[name].dims, np.where(dataset[name].isnull(), np.nan, float(is_even)))
    }
