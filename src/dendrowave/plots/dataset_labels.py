"""Name the datasets of one call of `plot`: what they share, and what tells them apart."""

import textwrap
from typing import Any

import numpy as np
import xarray as xr

from dendrowave.datasets.migration import run_record
from dendrowave.model.settings import DEFAULTS, MODEL
from dendrowave.model.trees import REGIONS
from dendrowave.plots.overlay import Layer, point_label
from dendrowave.plots.plot import METHODS, setting
from dendrowave.support.messages import counted

# The coordinates that can be dimensions of a result, apart from the fields of inputs.
SWEPT = (*MODEL, "tree", "order", "generation", "site", "cause", "window")
_DEFAULTS = DEFAULTS | {"order": "ABC"}
_TITLE_WIDTH = 80


def labelled_layers(data: list[xr.Dataset], arrays: list[xr.DataArray]) -> tuple[list[Layer], str]:
    """Return a layer for each dataset's array, and the title.

    The settings that all datasets share make the title, and the others go into the legend.
    """
    methods = [_method(dataset) for dataset in data]
    traits = [_traits(dataset, array) for dataset, array in zip(data, arrays, strict=True)]
    shared = [trait for trait in traits[0] if all(trait in others for others in traits)]
    notes = [", ".join(trait for trait in own if trait not in shared) for own in traits]
    notes = _number_twin_datasets(_number_twin_trees(notes, data), methods, arrays)
    # If one method occurs with several notes, each note needs a colour of its own.
    if len(set(zip(methods, notes, strict=True))) > len(set(methods)):
        arrays = [
            array.expand_dims(case=[note or "plain"])
            for array, note in zip(arrays, notes, strict=True)
        ]
        notes = [""] * len(notes)
    # Spaces within a trait are hidden from textwrap, so that lines break only between traits.
    title = textwrap.fill(", ".join(trait.replace(" ", "\0") for trait in shared), _TITLE_WIDTH)
    return list(map(Layer, methods, arrays, notes)), title.replace("\0", " ")


def _number_twin_trees(notes: list[str], data: list[xr.Dataset]) -> list[str]:
    """Add "tree 1", "tree 2" and so on to equal notes of datasets whose trees differ."""
    trees = [_tree_record(dataset) for dataset in data]
    numbered = []
    for note, tree in zip(notes, trees, strict=True):
        pairs = zip(notes, trees, strict=True)
        twins = list(dict.fromkeys(str(other) for text, other in pairs if text == note and other))
        if tree and len(twins) > 1:
            note = f"{note}, tree {twins.index(str(tree)) + 1}".lstrip(", ")
        numbered.append(note)
    return numbered


def _number_twin_datasets(
    notes: list[str], methods: list[str], arrays: list[xr.DataArray]
) -> list[str]:
    """Add "dataset 1" and so on where nothing else tells datasets apart, as with two seeds."""
    grids = [
        [array[dim].data.tolist() for dim in array.dims if dim != "realization"] for array in arrays
    ]
    keys = list(zip(methods, notes, grids, strict=True))
    return [
        f"{note}, dataset {index + 1}".lstrip(", ") if keys.count(keys[index]) > 1 else note
        for index, note in enumerate(notes)
    ]


def _method(dataset: xr.Dataset) -> str:
    """The dataset's key in `METHODS`, or "" if that is not known."""
    is_simulated = bool({"realization", "window_first"} & set(dataset.coords)) or bool(
        {"lifetime", "delta_error", "p_lambda_c"} & set(dataset)
    )
    method = dataset.attrs.get("method", "simulation" if is_simulated else "")
    return str(method) if method in METHODS else ""


def _tree_record(dataset: xr.Dataset) -> dict[str, Any]:
    """What the provenance says of the tree; nothing if the coordinate `tree` names it already."""
    return {} if "tree" in dataset.coords else dict(run_record(dataset).get("tree", {}))


def _traits(dataset: xr.Dataset, values: xr.DataArray) -> list[str]:
    """Phrases for the tree, and for each fixed setting that differs from its default."""
    fixed = {str(name): coord.item() for name, coord in values.coords.items() if not coord.ndim}
    traits = [point_label({"tree": fixed["tree"]})] if "tree" in fixed else []
    traits += [setting("G", fixed["G"])] if "G" in fixed else []
    traits += [f"$k$ = {fixed['k']:g}"] if fixed.get("k", 2) > 2 or fixed.get("k") == 1 else []
    if fixed.get("sites", np.inf) < 1e12:
        traits.append(counted(int(fixed["sites"]), "site"))
    tree = _tree_record(dataset)
    traits += [_weights(name, tree[name]) for name in ("drive", "coupling") if name in tree]
    for name in (*SWEPT, "start", "period", *_swept_fields(dataset)):
        if name != "tree" and fixed.get(name, _DEFAULTS.get(name)) != _DEFAULTS.get(name):
            text = point_label({name: fixed[name]})
            traits.append(f"{text} start" if name == "start" and text.isalpha() else text)
    if "steps" in fixed and values.name in ("lasting", "p_lambda_c"):
        traits.append(counted(int(fixed["steps"]), "step"))
    if {"window_first", "window_stop"} <= fixed.keys():
        traits.append(f"from {fixed['window_first']:,} to {fixed['window_stop']:,} ms")
    return traits


def _swept_fields(dataset: xr.Dataset) -> list[str]:
    """The coordinates of the inputs' fields that the run swept, such as "pulse_start"."""
    inputs = run_record(dataset).get("inputs", {})
    return [
        f"{name}_{field}"
        for name, fields in inputs.items()
        for field, value in fields.items()
        if isinstance(value, list)
    ]


def _weights(name: str, spans: dict[str, Any]) -> str:
    """Describe weights, as in "drive (basal 0, soma 0)", from their range in each region."""
    changed = {region: spans[region] for region in REGIONS if spans.get(region, [1, 1]) != [1, 1]}
    if any(low != high for low, high in changed.values()):
        return f"uneven {name}"
    return f"{name} ({', '.join(f'{region} {low:g}' for region, (low, _) in changed.items())})"
