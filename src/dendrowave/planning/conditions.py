"""The columns of trees.csv, which tell the cells of an experiment and their conditions apart.

A tree's control is the same cell, cut to the same `site_length`, with nothing else changed.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dendrowave.model.trees import REGIONS
from dendrowave.model.weights import WEIGHTS
from dendrowave.planning.tree_specs import PARTS
from dendrowave.support.files import PathLike
from dendrowave.support.tables import read_rows

Planned = Mapping[str, Any]
_Changes = tuple[tuple[str, str], ...]

# The settings that make a condition, as a control has them. Blank weights are those of the region.
_UNCHANGED: dict[str, float | None] = {
    "pruned_to": None,
    "trim": 0,
    "rewired": None,
    "distal": None,
    **{f"{name}_{part}": None for name in WEIGHTS for part in PARTS},
    **{f"{name}_{part}": 1 for name in WEIGHTS for part in ("all", *REGIONS)},
}
# Programs may count columns, so those of the first releases keep their places.
_LAST_COLUMNS = ("length", "rewired", "distal", "drive_distal", "coupling_distal")
_MOST_NAMES_JOINED = 3


def tree_rows(
    trees: Sequence[Planned], measures: Iterable[Mapping[str, float]]
) -> list[dict[str, Any]]:
    controls = {_sample(tree): tree["name"] for tree in reversed(trees) if not changes_of(tree)}
    labels, rows = _labels(trees), []
    for tree, shape in zip(trees, measures, strict=True):
        changes, site_length = changes_of(tree), tree["spec"].get("site_length")
        cutting = [f"site_length {site_length:g}"] if site_length else []
        row = {"tree": tree["name"], "group": tree["group"], **shape, "cell": tree["cell"]}
        row["condition"] = ", ".join(_size(tree) + cutting + list(changes.values())) or "control"
        row |= {"site_length": site_length, **_settings(tree)}
        row |= {name: row.pop(name) for name in _LAST_COLUMNS}
        row["label"] = ", ".join(_size(tree) + labels[tuple(changes.items())]) or "control"
        row["control"] = controls.get(_sample(tree), "")
        rows.append(row | {name: row.pop(name) for name in ("drive_all", "coupling_all")})
    return rows


def changes_of(tree: Planned) -> dict[str, str]:
    """What sets a tree apart from its control, in words by setting. All twins are alike in it."""
    unchanged = _UNCHANGED | _inherited_weights(tree)
    return {
        key: key if key == "rewired" else f"{key} {value:g}"
        for key, value in _settings(tree).items()
        if value != unchanged[key]
    }


def copies_among(trees: Iterable[Planned]) -> list[str]:
    """Say which files hold one and the same cell."""
    files: dict[str, dict[str, str]] = defaultdict(dict)
    for tree in trees:
        if origin := tree["origin"]:
            files[tree["cell"]].setdefault(os.path.abspath(os.path.expanduser(origin)), origin)
    return [
        f"{' and '.join(same.values())} have the same bytes, so they count as one cell, {cell}"
        for cell, same in files.items()
        if len(same) > 1
    ]


def tree_labels(table: PathLike) -> dict[str, Any]:
    """Coordinates along `tree`, from an experiment's trees.csv."""
    rows = read_rows(table)
    texts = ("group", "cell", "condition", "label", "site_length", "control")
    kinds = dict.fromkeys(texts, str) | {"stems": int}
    return {name: ("tree", [kind(row[name]) for row in rows]) for name, kind in kinds.items()}


def _settings(tree: Planned) -> dict[str, Any]:
    spec = tree["spec"]
    own = {"pruned_to": spec["G"] if tree["origin"] else None, "trim": tree["trim"]}
    own |= {"rewired": spec.get("rewired"), "distal": spec.get("distal")}
    own |= {f"{name}_{part}": one for name in WEIGHTS for part, one in spec.get(name, {}).items()}
    return _UNCHANGED | _inherited_weights(tree) | own


def _inherited_weights(tree: Planned) -> dict[str, float]:
    """The weights of regions that the config does not name: the value of `all`, or else 1."""
    defaults = {name: tree["spec"].get(name, {}).get("all", 1) for name in WEIGHTS}
    return {f"{name}_{region}": defaults[name] for name in WEIGHTS for region in REGIONS}


def _sample(tree: Planned) -> tuple[Any, ...]:
    return bool(tree["origin"]), tree["cell"], tree["spec"].get("site_length")


def _size(tree: Planned) -> list[str]:
    """Cayley trees of two sizes are no two samples of one kind, so their conditions differ."""
    return [] if tree["origin"] else [tree["cell"]]


def _labels(trees: Sequence[Planned]) -> dict[_Changes, list[str]]:
    """For each condition, the user's name, and the settings that the name does not settle.

    Without a name, or with one for each cell, it has all its settings.
    """
    names: dict[_Changes, dict[str, None]] = defaultdict(dict)
    common: dict[str, set[tuple[str, str]]] = {}  # to all trees of a name
    for tree in trees:
        changes, name = tuple(changes_of(tree).items()), tree["entry_name"] or ""
        names[changes][name] = None
        common.setdefault(name, set(changes)).intersection_update(changes)
    labels = {}
    for changes, own in names.items():
        is_named = all(own) and len(own) <= (_MOST_NAMES_JOINED if changes else 1)
        settled = set.intersection(*(common[name] for name in own)) if is_named else set()
        words = [_in_plain_words(text) for key, text in changes if (key, text) not in settled]
        labels[changes] = [" / ".join(own)] * is_named + words
    return labels


def _in_plain_words(setting: str) -> str:
    """Such as "apical coupling 0" for "coupling_apical 0"."""
    return re.sub(rf"^({'|'.join(WEIGHTS)})_(\w+)", r"\2 \1", setting).replace("_", " ")
