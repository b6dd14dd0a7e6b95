"""The columns of trees.csv, which tell the cells of an experiment and their conditions apart."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from dendrowave.model.trees import Tree
from dendrowave.model.weights import WEIGHTS
from dendrowave.planning.trees import PARTS
from dendrowave.support.files import PathLike
from dendrowave.support.tables import read_rows


def tree_row(planned: Mapping[str, Any], tree: Tree) -> dict[str, Any]:
    """A blank weight of the tips means that they take their region's."""
    spec, is_cell = planned["spec"], bool(planned["origin"])
    settings = {
        "site_length": spec.get("site_length"),
        "pruned_to": spec["G"] if is_cell else None,
        "trim": planned["trim"],
    }
    for name in WEIGHTS:
        for part in PARTS:
            settings[f"{name}_{part}"] = spec.get(name, {}).get(part, None if part == "tips" else 1)
    changes = [f"{key} {value:g}" for key, value in settings.items() if value != _usual(key)]
    # Cayley trees of two sizes are no two samples of one kind.
    condition = ", ".join(([] if is_cell else [planned["cell"]]) + changes) or "control"
    shape = tree.measures
    length = shape.pop("length")  # goes last, so that every released column keeps its place
    return {
        "tree": planned["name"],
        "group": planned["group"],
        **shape,
        "cell": planned["cell"],
        "condition": condition,
        **settings,
        "length": length,
    }


def copies_among(trees: Iterable[Mapping[str, Any]]) -> list[str]:
    """Say which files hold one and the same cell."""
    files: dict[str, dict[str, str]] = {}
    for planned in trees:
        if origin := planned["origin"]:
            place = os.path.abspath(os.path.expanduser(origin))
            files.setdefault(planned["cell"], {}).setdefault(place, origin)
    return [
        f"{' and '.join(same.values())} have the same bytes, so they count as one cell, {cell}"
        for cell, same in files.items()
        if len(same) > 1
    ]


def tree_labels(table: PathLike) -> dict[str, Any]:
    """Coordinates along `tree`, from an experiment's trees.csv."""
    rows, kinds = read_rows(table), {"group": str, "cell": str, "condition": str, "stems": int}
    return {name: ("tree", [kind(row[name]) for row in rows]) for name, kind in kinds.items()}


def _usual(key: str) -> float | None:
    is_by_region = key.startswith(tuple(WEIGHTS)) and not key.endswith("tips")
    return 1 if is_by_region else 0 if key == "trim" else None
