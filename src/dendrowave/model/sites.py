"""The sites that an argument selects: by their numbers, by a mask, or by a name."""

from collections.abc import Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.trees import REGIONS, Tree, tips
from dendrowave.support.arguments import invalid_argument

# A name, a mask (an array of bool), or site numbers.
Selection = str | NDArray[Any]

SITE_NAMES = (*REGIONS, "tips", "all", "longest_path")


def checked_sites(name: str, given: Any) -> Selection:
    """Check the argument `name` as far as is possible without a tree, and copy it."""
    allowed = f"site numbers, a mask by site, or one of {', '.join(SITE_NAMES)}"
    if isinstance(given, str):
        if given == "distal":
            allowed += ". For distal sites, give a mask such as cell.distance > 100"
        if given not in SITE_NAMES:
            raise invalid_argument(name, given, allowed)
        return given
    if np.ma.is_masked(given):
        raise ValueError(f"{name} has masked values: fill them or leave them out")
    try:
        sites = np.array(sorted(given) if isinstance(given, Set) else given)
    except (ValueError, TypeError):
        raise invalid_argument(name, given, allowed) from None
    is_mask = sites.dtype == bool and sites.ndim == 1
    if not is_mask:
        is_numeric = sites.dtype.kind in "iuf" and sites.ndim <= 1
        if not is_numeric or not np.all((sites == np.floor(sites)) & (abs(sites) < 2**62)):
            raise invalid_argument(name, given, allowed)
        sites = np.atleast_1d(sites).astype(np.int64)
    if not (sites.any() if is_mask else sites.size):
        raise invalid_argument(name, given, "a selection of at least one site")
    sites.flags.writeable = False
    return sites


def site_numbers(tree: Tree, sites: Selection, name: str = "sites") -> NDArray[np.int64]:
    """The selected sites of a tree, each once. Numbers keep the order in which they were given."""
    if isinstance(sites, str):
        numbers = np.flatnonzero(_named_sites(tree, sites))
        if not numbers.size:
            raise ValueError(f"{name}={sites!r} selects no site of {tree!r}")
        return numbers
    if sites.dtype == bool:
        if sites.size != len(tree):
            raise ValueError(
                f"{name} is a mask of {sites.size:,} values, but {tree!r} has {len(tree):,} sites"
            )
        return np.flatnonzero(sites)
    for site in sites[(sites < 0) | (sites >= len(tree))][:1]:
        raise invalid_argument(name, site, f"a site of the tree, from 0 to {len(tree) - 1:,}")
    if sites.size == len(tree) > 2 and sites.max() <= 1:
        raise invalid_argument(name, sites, "site numbers, or a mask of bool: use .astype(bool)")
    _, first_places = np.unique(sites, return_index=True)
    return sites[np.sort(first_places)]


def _named_sites(tree: Tree, name: str) -> NDArray[np.bool_]:
    if name == "all":
        return np.ones(len(tree), bool)
    if name == "tips":
        return tips(tree)
    if name == "longest_path":
        return tree.path_to(int(tree.generation.argmax()))
    return np.asarray(tree.region == name)
