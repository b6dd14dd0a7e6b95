"""The combinations of values that an entry of `trees` lists, and what each adds to a tree's name.

A name shows a setting, as in "cell_coupling_all0.5", if the entry lists several values of it, or if
the name would otherwise be that of another entry's tree. The argument `shown` holds the latter.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

from dendrowave.model.weights import WEIGHTS
from dendrowave.planning.config.schema import Trees
from dendrowave.planning.config.values import as_list
from dendrowave.planning.tree_specs import TreeSpec

_MAX_TREES_PER_ENTRY = 200_000
_LENGTHS = ("site_length", "distal")


def variants(entry: Trees, shown: set[str]) -> Iterator[tuple[str, TreeSpec]]:
    """For each combination of `distal`, weights and twin: the end of its name, and its spec."""
    weights = _weights(entry)
    choices = [
        named_values("distal", entry.distal, shown),
        *(named_values(f"{kind}_{part}", given, shown) for (kind, part), given in weights.items()),
        [(f"_rewired{seed}", seed) for seed in range(entry.rewired)] or [("", None)],
    ]
    for combination in product(*choices):
        endings, (distal, *values, seed) = zip(*combination, strict=True)
        spec: TreeSpec = {"distal": distal, "rewired": seed}
        spec = {key: value for key, value in spec.items() if value is not None}
        for (kind, part), value in zip(weights, values, strict=True):
            spec.setdefault(kind, {})[part] = value
        yield "".join(endings), spec


def named_values(setting: str, given: Any, shown: set[str]) -> list[tuple[str, Any]]:
    """For each value of a setting, what it adds to a tree's name, and the value."""
    if given is None:
        return [("", None)]
    values = as_list(given)
    is_in_name = len(values) > 1 or setting in shown
    return [(f"_{setting}{value:g}" if is_in_name else "", value) for value in values]


def distinguishing_settings(specs_by_entry: list[dict[str, TreeSpec]]) -> list[set[str]]:
    """For each entry, the settings that tell its trees from others of the same name.

    Each entry is given as its specs by tree name. Only weights and lengths count: two different
    cells with one name remain a mistake in the config.
    """
    namesakes = defaultdict(list)
    for index, specs in enumerate(specs_by_entry):
        for name, spec in specs.items():
            namesakes[name, *map(spec.get, ("sha256", "G", "k"))].append((index, spec))
    found: list[set[str]] = [set() for _ in specs_by_entry]
    for trees in (trees for trees in namesakes.values() if len(trees) > 1):
        settings = {index: _weights_and_lengths(spec) for index, spec in trees}
        common = set.intersection(*settings.values())
        for index, own in settings.items():
            found[index] |= {setting for setting, _ in own - common}
    return found


def check_tree_count(entry: Trees, files: int) -> None:
    """Refuse an entry whose lists multiply to too many trees, before any of them is made."""
    lists = (entry.G, entry.trim, entry.site_length, entry.distal, *_weights(entry).values())
    combinations = math.prod(len(as_list(given)) for given in lists if given is not None)
    count = files * max(entry.rewired, 1) * combinations
    if count > _MAX_TREES_PER_ENTRY:
        raise ValueError(f"it gives {count:,} trees, and the limit is {_MAX_TREES_PER_ENTRY:,}")


def _weights(entry: Trees) -> dict[tuple[str, str], Any]:
    """The entry's weights by kind and part, such as {("coupling", "apical"): [0, 0.5]}."""
    by_kind = {kind: getattr(entry, kind) for kind in WEIGHTS}
    return {(kind, part): given[part] for kind, given in by_kind.items() for part in sorted(given)}


def _weights_and_lengths(spec: TreeSpec) -> set[tuple[str, float]]:
    """Such as {("site_length", 20), ("coupling_apical", 0.5)}."""
    lengths = {(setting, spec[setting]) for setting in _LENGTHS if spec.get(setting)}
    return lengths | {
        (f"{kind}_{part}", value) for kind in WEIGHTS for part, value in spec.get(kind, {}).items()
    }
