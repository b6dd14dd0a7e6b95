"""Supply the coordinates that formats 1 and 2 left out, or that a user has dropped.

Those formats kept some settings in the provenance alone, and none that had its default.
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
    """The provenance of the run that a dataset is, or was derived from."""
    record = provenance_of(dataset)
    while isinstance(record.get("source"), dict):
        record = record["source"]
    return record


def with_settings(dataset: Any) -> Any:
    record = run_record(dataset)
    demoted = (*COORDINATES, "G", "sites", "driven", *drive_coordinates(None))  # by reset_coords
    dataset = dataset.set_coords(
        [name for name in demoted if name in dataset.data_vars and "F" in dataset]
    )
    if dataset.attrs.get("kind") not in (*_KINDS, *_DERIVED) or "parameters" not in record:
        return dataset
    unrecorded = {"refractory_steps": 1} | ({"start": "rest"} if "steps" in record else {})
    given = unrecorded | record | record["parameters"]
    # A swept setting that is gone was reduced, or else dropped: its value is unknown.
    found = {name: given[name] for name in COORDINATES if np.ndim(given.get(name, [])) == 0}
    found |= _drives(dataset, record)
    found |= _driven(dataset, found["even_drive"])
    missing = {name: value for name, value in found.items() if name not in dataset.variables}
    return with_labels(dataset.copy().assign_coords(missing))


def drive_coordinates(drive: dict[str, Any] | None) -> dict[str, float]:
    """From what `describe` says of a tree's drive: its span in each region, and above 0."""
    spans = drive or {"soma": [1, 1], "above_zero": [1, 1]}
    weakest, strongest = spans.get("above_zero", [1, 1])
    levels = {level for region in REGIONS for level in spans.get(region, ())}
    found = {"root_drive": spans.get("soma", [np.nan])[0], "weakest_drive": weakest}
    found |= {"strongest_drive": strongest, "even_drive": len(levels) == 1}
    return {name: float(value) for name, value in found.items()}


def _drives(dataset: Any, record: dict[str, Any]) -> dict[str, Any]:
    trees = record.get("trees", {"": record})
    own = {name: drive_coordinates(one["tree"].get("drive")) for name, one in trees.items()}
    # Where a curve's tree is not named, what holds for all of them.
    shared = {
        key: (max if key == "strongest_drive" else min)(one[key] for one in own.values())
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
    """Only weighted trees had it. It is NaN where a smaller tree is padded, as these are."""
    name = "generation" if "site" in dataset.coords else "site_count"
    if name not in dataset.coords or dataset.attrs["kind"] == "recording":
        return {}
    is_even = np.all(even_drive[1] if isinstance(even_drive, tuple) else even_drive)
    return {
        "driven": (dataset[name].dims, np.where(dataset[name].isnull(), np.nan, float(is_even)))
    }
