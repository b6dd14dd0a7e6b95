"""What single spikes show: the range of a finite readout, and the sizes of avalanches."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dendrowave.findings.study import Entry, Study, Table, estimate
from dendrowave.model.parameters import Floats
from dendrowave.paper.claims.evidence import Evidence

_STARTS = {"from_root": "from the root", "from_any_site": "from any site"}
_OCTAVES = (4, 16, 64)  # each counts the avalanches from that size up to twice that size
_SLOPES = ("slope from 4 to 16 spikes", "from 16 to 64")
_TERMS = 2 * _OCTAVES[-1]
_FEWEST_AVALANCHES = 5  # in an octave, for a slope to be given


def _readouts(run: Evidence) -> Iterator[Entry]:
    ranges = run.dataset("readout/readout_range")
    for tree, window in (("G4", 100), ("G7", 100), ("G10", 100), ("G10", 1000)):
        for p_lambda in (0, 0.5, 0.9, 1):
            point = ranges.sel(tree=tree, window=window, p_lambda=p_lambda)
            row, column = f"G = {point['G']:g}, {window:,} ms", f"p_λ = {p_lambda}"
            yield Entry(row, column, *estimate(point))
            yield Entry(row, column, point["levels"].item(), decimals=0)


def _slopes(row: str, by_size: NDArray[Any], is_counted: bool) -> Iterator[Entry]:
    """Slopes of the distribution of sizes on logarithmic axes, from counts or from chances."""
    totals = [by_size[size : 2 * size].sum() for size in _OCTAVES]
    for column, smaller, larger in zip(_SLOPES, totals, totals[1:], strict=False):
        if is_counted and larger < _FEWEST_AVALANCHES:
            return
        error = math.sqrt(1 / smaller + 1 / larger) / math.log(4) if is_counted else math.nan
        yield Entry(row, column, math.log(larger / smaller, 4) - 1, error, 2)


def size_chances(G: int, p_lambda: float) -> tuple[Floats, Floats]:
    """The exact chance of each size of avalanche in a binary tree, from the root and from any site.

    When spikes last one step, an avalanche is a cluster of bond percolation. Its size is then a sum
    of independent parts, one behind each edge, so their distributions are convolved.
    """
    one_site = np.eye(_TERMS)[1]

    def with_edges(cluster: Floats, *neighbours: Floats) -> Floats:
        for neighbour in neighbours:
            joined = np.convolve(cluster, neighbour)[:_TERMS]
            cluster = (1 - p_lambda) * cluster + p_lambda * joined
        return cluster

    below = {G: one_site}  # by generation: the cluster of a site within its own subtree
    for generation in range(G - 1, 0, -1):
        below[generation] = with_edges(one_site, *[below[generation + 1]] * 2)
    from_root = with_edges(one_site, *[below[1]] * 3)
    total, sites = from_root.copy(), 1.0
    above = with_edges(one_site, *[below[1]] * 2)  # the mother's cluster, without this daughter
    for generation in range(1, G + 1):
        count = 3 * 2.0 ** (generation - 1)
        total, sites = total + count * with_edges(below[generation], above), sites + count
        if generation < G:
            above = with_edges(one_site, above, below[generation + 1])
    return from_root, total / sites


def _avalanche_slopes(run: Evidence) -> Iterator[Entry]:
    for index, (experiment, start) in enumerate(_STARTS.items()):
        sizes = run.dataset(f"{experiment}/avalanches")["spike_count"].sel(p_lambda=0.5)
        counts = np.bincount(sizes.sel(tree="G20"))
        yield from _slopes(f"{start}, G = 20, simulated", counts, is_counted=True)
        for G in (20, 600):
            chances = size_chances(G, 0.5)[index]
            yield from _slopes(f"{start}, G = {G}, exact", chances, is_counted=False)
        if "Purkinje" in sizes["tree"]:
            counts = np.bincount(sizes.sel(tree="Purkinje"))
            yield from _slopes(f"{start}, a Purkinje cell", counts, is_counted=True)
    _, chances = size_chances(600, 0.5**0.5)
    yield from _slopes("from any site, G = 600, exact, at p_λ = 1/√2", chances, is_counted=False)


STUDY = Study(
    reads=[
        "experiments/readout/readout_range.nc",
        *(f"experiments/{experiment}/avalanches.nc" for experiment in _STARTS),
    ],
    tables=[
        Table("readout", "What a readout tells apart", "Δ_r in dB; levels", _readouts),
        Table("avalanches", "The sizes of avalanches", "p_λ = ½", _avalanche_slopes),
    ],
)
