"""Warn of weights in a config that act on other sites than the user is likely to expect."""

from collections import defaultdict

import numpy as np

from dendrowave.model.trees import Tree, TreeWithLengths
from dendrowave.model.weights import WEIGHTS
from dendrowave.planning.tree_specs import TreeSpec, sites_in
from dendrowave.support.messages import counted

# The share of the cable within the distance `distal` that may count as distal without a warning.
# On traced cells, a site_length of a fifth of that distance usually stays below it.
_TOLERATED_SHARE = 0.2
_SITES_PER_DISTANCE = 10  # the advised site_length is the distance divided by this


class WeightWarnings:
    """Checks the trees of one experiment. A mistake that many cells share gets one message."""

    def __init__(self) -> None:
        self._without_effect: list[str] = []
        self._scattered: list[str] = []
        # By `distal` and `site_length`, and then by cell: its share of misplaced cable, and a tree.
        self._misplaced: dict[tuple[float, float], dict[str, tuple[float, str]]] = defaultdict(dict)

    def check(self, name: str, spec: TreeSpec, tree: Tree) -> None:
        """`tree` is the spec's, pruned and trimmed. It need not be weighted or rewired."""
        if spec.get("rewired", 0) > 0:  # the first twin stands for all
            return
        try:
            self._without_effect += _weights_without_effect(name, spec, tree)
            share = _misplaced_share(spec, tree) if "distal" in spec else 0
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
        if share > _TOLERATED_SHARE:
            by_cell = self._misplaced[spec["distal"], spec["site_length"]]
            by_cell.setdefault(spec["sha256"], (share, name))
        if "rewired" in spec and _weights_regions_unequally(spec, tree):
            self._scattered.append(name)

    def messages(self) -> list[str]:
        messages = [
            _misplaced_message(distance, list(by_cell.values()))
            for (distance, _), by_cell in self._misplaced.items()
        ]
        if self._scattered:
            messages.append(
                f"in twins such as {self._scattered[0]}, the weight of a region acts on scattered "
                "sites, not on a branch, since each site keeps its region wherever it is rewired "
                "to. To treat a cell and its twins alike, weight all, soma or tips"
            )
        return messages + self._without_effect


def _weights_without_effect(name: str, spec: TreeSpec, tree: Tree) -> list[str]:
    """A message for each weight of a part that the tree does not have."""
    parts = {part for kind in WEIGHTS for part in spec.get(kind, ())}
    if parts and "sha256" not in spec:
        tree = tree.pruned(1)  # a Cayley tree may be huge, and one generation has all of its parts
    present = {part for part in parts if sites_in(tree, spec, part).any()}
    # A coupling belongs to the edge from a site to its mother, and the soma has no mother.
    affected = {"drive": present, "coupling": present - {"soma"}}
    return [
        f"{name}: its {kind} of {part} has no effect, since it has no such {target}"
        for kind, target in (("drive", "site"), ("coupling", "edge"))
        for part in spec.get(kind, ())
        if part not in affected[kind]
    ]


def _misplaced_share(spec: TreeSpec, tree: Tree) -> float:
    """Of the cable within the distance `distal` of the soma, the share that is in distal sites."""
    is_distal = sites_in(tree, spec, "distal")
    assert isinstance(tree, TreeWithLengths)  # `sites_in` has refused any other tree
    near_ends = tree.distance - tree.length
    cable_within = np.clip(spec["distal"] - near_ends, 0, tree.length)
    return float(cable_within[is_distal].sum() / cable_within.sum()) if is_distal.any() else 0


def _misplaced_message(distance: float, cells: list[tuple[float, str]]) -> str:
    """`cells` has, for each cell, its share of misplaced cable and the name of one of its trees."""
    (lowest, _), (highest, worst) = min(cells), max(cells)
    shares = " to ".join(dict.fromkeys([f"{lowest:.0%}", f"{highest:.0%}"]))
    where = f"{counted(len(cells), 'cell')} (most in {worst})" if len(cells) > 1 else worst
    return (
        f"distal: {distance:g} also covers {shares} of the cable within {distance:g} of the soma "
        f"in {where}, since a whole site is distal if its far end is. Cut the cells into shorter "
        f"sites, with site_length: {distance / _SITES_PER_DISTANCE:g} in every entry"
    )


def _weights_regions_unequally(spec: TreeSpec, tree: Tree) -> bool:
    """Whether two of the tree's dendritic regions get different weights."""
    if "sha256" not in spec:  # all dendrite of a Cayley tree is in one region
        return False
    regions = set(np.unique(tree.region)) - {"soma"}
    return any(
        len({spec[kind].get(region, spec[kind].get("all", 1)) for region in regions}) > 1
        for kind in WEIGHTS
        if kind in spec
    )
