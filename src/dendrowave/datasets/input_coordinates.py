"""How the dataset of trials describes their inputs: in coordinates, and in its provenance."""

import hashlib
import math
from itertools import islice
from typing import Any

import numpy as np

from dendrowave.model.inputs import SWEPT_FIELDS, Input, PlacedInput, placements, swept_values
from dendrowave.model.parameters import Floats
from dendrowave.model.trees import Tree

_FIELD_LABELS = {
    "rate": ("rate of the input", "kHz"),
    "start": ("start of the input", "ms"),
    "duration": ("duration of the input", "ms"),
    "delay": ("delay per generation of the input", "ms"),
}
_MOST_VALUES_LISTED = 1000  # in the provenance; a longer array is given by its checksum


def input_dims(name: str, given: Input) -> dict[str, int]:
    """The dimensions that an input's lists add to the result, with their sizes."""
    return {f"{name}_{field}": len(values) for field, values in swept_values(given).items()}


def input_coordinates(name: str, given: Input, tree: Tree, steps: int) -> dict[str, Any]:
    """A coordinate for each field that was given, and `NAME_level` for the time course."""
    coordinates = {}
    for field, (words, units) in _FIELD_LABELS.items():
        if (values := getattr(given, field)) is not None:
            dims = (f"{name}_{field}",) if isinstance(values, tuple) else ()
            labels = {"long_name": f"{words} {name}", "units": units}
            coordinates[f"{name}_{field}"] = dims, np.array(values), labels
    # The time course is the same at every rate, and the rate is the slowest dimension.
    timing = {dim: size for dim, size in input_dims(name, given).items() if dim != f"{name}_rate"}
    cases = list(islice(placements(name, given, tree), math.prod(timing.values())))
    levels = np.reshape([_mean_level(case, tree, steps) for case in cases], (*timing.values(), -1))
    attributes = {
        "long_name": f"factor of the rate of the input {name}, averaged over its sites",
        "units": "1",
        "inhibits": int(given.inhibits),
        "steady": int(all(case.is_steady for case in cases)),
    }
    return coordinates | {f"{name}_level": ((*timing, "step"), levels, attributes)}


def _mean_level(case: PlacedInput, tree: Tree, steps: int) -> Floats:
    """Each site has the course of the earliest site, shifted by its own delay."""
    course = case.levels(np.arange(steps), np.array([case.first_generation]))[:, 0]
    lags = case.onset(tree.generation[case.sites]) - case.start
    total = np.zeros(steps)
    for lag, count in zip(*np.unique(lags[lags < steps], return_counts=True), strict=True):
        total[lag:] += count * course[: steps - lag]
    return total / lags.size


def describe_input(given: Input) -> dict[str, Any]:
    """An input's fields, in a form that JSON can hold."""
    fields = {field: getattr(given, field) for field in ("sites", *SWEPT_FIELDS, "envelope")}
    described = {key: describe_values(value) for key, value in fields.items() if value is not None}
    return described | {"inhibits": given.inhibits}


def describe_values(given: Any) -> Any:
    """A name, a number or an array, for JSON. A mask is given as the numbers of its sites."""
    if isinstance(given, str):
        return given
    values = np.asarray(given)
    values = np.flatnonzero(values) if values.dtype == bool else values
    if values.size > _MOST_VALUES_LISTED:
        digest = hashlib.sha256(values.astype("<f8").tobytes()).hexdigest()
        return {"size": values.size, "sha256": digest}
    return np.where(np.isinf(values), "inf", values.astype(object)).tolist()
