"""The columns of trees.csv, which say which cell each tree is, and under which condition.

A condition is a set of changes to a cell, such as trimming or weights. A tree's control is the same
cell, with the same `site_length` and no such change.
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

TreeFields = Mapping[str, Any]  # those of a `PlannedTree`, as a rule's params hold them
_Changes = tuple[tuple[str, str], ...]  # the items of `changes_of`

# The settings that make up a condition, with their values in a control. The weights of `distal`
# and `tips` are None there, because such sites then take the weight of their region.
_CONTROL_SETTINGS: dict[str, float | None] = {
    "pruned_to": None,
    "trim": 0,
    "rewired": None,
    "distal": None,
    **{f"{kind}_{part}": None for kind in WEIGHTS for part in PARTS},
    **{f"{kind}_{part}": 1 for kind in WEIGHTS for part in ("all", *REGIONS)},
}
# These were added in later releases. They go last, since programs may find a column by its number.
_LAST_COLUMNS = (
    *("length", "rewired", "distal", "drive_distal", "coupling_distal", "label", "control"),
    *("drive_all", "coupling_all"),
)
_MAX_NAMES_IN_A_LABEL = 3


def tree_rows(
    trees: Sequence[TreeFields], measures: Iterable[Mapping[str, float]]
) -> list[dict[str, Any]]:
    """The rows of trees.csv. `measures` holds each tree's `Tree.measures`."""
    # Reversed, so that of several copies of a control the first one is used.
    controls = {_pairing(tree): tree["name"] for tree in reversed(trees) if not changes_of(tree)}
    labels, rows = _labels(trees), []
    for tree, shape in zip(trees, measures, strict=True):
        changes, site_length = changes_of(tree), tree["spec"].get("site_length")
        # Cayley trees of different sizes must not be averaged, so size is part of their condition.
        size = [] if tree["origin"] else [tree["cell"]]
        cutting = [f"site_length {site_length:g}"] if site_length else []
        row = {"tree": tree["name"], "group": tree["group"], **shape, "cell": tree["cell"]}
        row["condition"] = ", ".join(size + cutting + list(changes.values())) or "control"
        row |= {"site_length": site_length, **_settings(tree)}
        row["label"] = ", ".join(size + labels[tuple(changes.items())]) or "control"
        row["control"] = controls.get(_pairing(tree), "")
        last = {name: row.pop(name) for name in _LAST_COLUMNS}
        rows.append(row | last)
    return rows


def changes_of(tree: TreeFields) -> dict[str, str]:
    """The settings in which a tree differs from its control, such as {"trim": "trim 2"}.

    A twin's seed is left out, so that all twins of a cell have the same condition.
    """
    unchanged = _CONTROL_SETTINGS | _inherited_weights(tree)
    spec = tree["spec"]
    if not any("distal" in spec.get(kind, ()) for kind in WEIGHTS):
        unchanged["distal"] = spec.get("distal")  # without a weight, the distance changes nothing
    return {
        setting: setting if setting == "rewired" else f"{setting} {value:g}"
        for setting, value in _settings(tree).items()
        if value != unchanged[setting]
    }


def has_paired_conditions(trees: Iterable[TreeFields]) -> bool:
    """Whether any changed tree has its control among the trees."""
    seen = set()
    for tree in trees:
        is_changed = bool(changes_of(tree))
        if (_pairing(tree), not is_changed) in seen:
            return True
        seen.add((_pairing(tree), is_changed))
    return False


def duplicate_file_warnings(trees: Iterable[TreeFields]) -> list[str]:
    """A message for each cell that is in more than one file."""
    files: dict[str, dict[str, str]] = defaultdict(dict)  # by cell, and then by absolute path
    for tree in trees:
        if origin := tree["origin"]:
            files[tree["cell"]].setdefault(os.path.abspath(os.path.expanduser(origin)), origin)
    return [
        f"{' and '.join(same.values())} have the same bytes, so they count as one cell, {cell}"
        for cell, same in files.items()
        if len(same) > 1
    ]


def tree_labels(table: PathLike) -> dict[str, Any]:
    """Read an experiment's trees.csv as coordinates along `tree`, for `assign_coords`."""
    rows = read_rows(table)
    text_columns = ("group", "cell", "condition", "label", "site_length", "control")
    types = dict.fromkeys(text_columns, str) | {"stems": int}
    return {name: ("tree", [parse(row[name]) for row in rows]) for name, parse in types.items()}


def _settings(tree: TreeFields) -> dict[str, Any]:
    """The tree's value of each of `_CONTROL_SETTINGS`."""
    spec = tree["spec"]
    given = {"pruned_to": spec["G"] if tree["origin"] else None, "trim": tree["trim"]}
    given |= {"rewired": spec.get("rewired"), "distal": spec.get("distal")}
    for kind in WEIGHTS:
        given |= {f"{kind}_{part}": weight for part, weight in spec.get(kind, {}).items()}
    return _CONTROL_SETTINGS | _inherited_weights(tree) | given


def _inherited_weights(tree: TreeFields) -> dict[str, float]:
    """The weights of regions that the config does not name: the value of `all`, or else 1."""
    defaults = {kind: tree["spec"].get(kind, {}).get("all", 1) for kind in WEIGHTS}
    return {f"{kind}_{region}": defaults[kind] for kind in WEIGHTS for region in REGIONS}


def _pairing(tree: TreeFields) -> tuple[Any, ...]:
    """A key that a tree shares with its control, and with no other control."""
    return bool(tree["origin"]), tree["cell"], tree["spec"].get("site_length")


def _labels(trees: Sequence[TreeFields]) -> dict[_Changes, list[str]]:
    """For each condition, the parts of its label in plots, such as ["lesion", "distal 100"].

    The label starts with the `name` of the config's entry, followed by those settings that vary
    among the trees of that name. If an entry has no name, or the condition has too many different
    ones, the label lists all of its settings instead.
    """
    names_by_condition: dict[_Changes, dict[str, None]] = defaultdict(dict)  # as ordered sets
    shared_by_name: dict[str, set[tuple[str, str]]] = {}  # the changes that all its trees have
    for tree in trees:
        changes, name = tuple(changes_of(tree).items()), tree["entry_name"] or ""
        names_by_condition[changes][name] = None
        shared_by_name.setdefault(name, set(changes)).intersection_update(changes)
    labels = {}
    for changes, names in names_by_condition.items():
        if all(names) and len(names) <= (_MAX_NAMES_IN_A_LABEL if changes else 1):
            start = [" / ".join(names)]
            implied = set.intersection(*(shared_by_name[name] for name in names))
        else:
            start, implied = [], set()
        rest = [_in_plain_words(text) for key, text in changes if (key, text) not in implied]
        labels[changes] = start + rest
    return labels


def _in_plain_words(setting: str) -> str:
    """Such as "apical coupling 0" for "coupling_apical 0", and "coupling 0" for that of all."""
    words = re.sub(rf"^({'|'.join(WEIGHTS)})_(\w+)", r"\2 \1", setting)
    return words.removeprefix("all ").replace("_", " ")
