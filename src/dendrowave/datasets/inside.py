"""Add the variables by generation or by site, which `resolve` asks for, to a dataset."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from dendrowave.datasets.labels import with_labels
from dendrowave.model.parameters import Floats, Points
from dendrowave.model.trees import CayleyTree, Tree, site_count

if TYPE_CHECKING:
    import xarray as xr

CAUSES = ("stimulus", "daughter", "mother")


def sites_by_generation(tree: Tree) -> Floats:
    """The number of sites in each generation. For a Cayley tree, no site needs to be built."""
    if not isinstance(tree, CayleyTree):
        return np.bincount(tree.generation).astype(float)
    with np.errstate(over="ignore"):
        return np.append(1, (tree.k + 1) * float(tree.k) ** np.arange(tree.G))


def place_count(tree: Tree, resolve: str) -> float:
    """The number of places (the root, generations or sites) at which activity is measured."""
    return {"root": 1, "generation": tree.G + 1, "site": site_count(tree)}[resolve]


def with_inside(
    responses: xr.Dataset, tree: Tree, resolve: str, rate: Floats, onsets: Floats | None = None
) -> xr.Dataset:
    """Add `rate` as [point, place, *extra] and `onsets` as [point, cause, place, *extra]."""
    F = responses["F"]
    swept = sum(name in Points._fields for name in F.dims)
    if resolve == "generation":
        counts = sites_by_generation(tree)
        responses.coords.update(
            {"generation": np.arange(counts.size), "site_count": ("generation", counts)}
        )
    else:
        responses.coords.update(
            {"site": np.arange(len(tree)), "generation": ("site", tree.generation)}
        )
    shares = np.ones(responses.sizes[resolve])
    if tree.is_weighted:
        driven = (tree.drive > 0).astype(float)
        shares = np.bincount(tree.generation, driven) / counts if resolve != "site" else driven
    responses.coords["driven"] = (resolve, shares)
    if onsets is not None:
        responses.coords["cause"] = list(CAUSES)
    for name, values, own in (("rate", rate, [resolve]), ("onsets", onsets, ["cause", resolve])):
        if values is not None:
            dims = [*F.dims[:swept], *own, *F.dims[swept:]]
            responses[name] = (dims, values.reshape([responses.sizes[dim] for dim in dims]))
    return with_labels(responses)
