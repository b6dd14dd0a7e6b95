"""Three types of cell in the olfactory bulb: their dynamic ranges, and what sets them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from dendrowave.findings.study import Entry, Study, Table
from dendrowave.paper.claims.evidence import Evidence

_TYPES = ("granule", "mitral", "tufted")
_RATE = 0.01  # kHz; the stimulus at which firing rates and spike counts are compared
# The row, and the experiment, condition and coupling that it shows.
_CONDITIONS = {
    **{f"whole, at p_λ = {p}": ("bulb", "control", p) for p in (0.2, 0.4, 0.9)},
    "trimmed three times": ("trimming", "trim 3", 0.9),
    "the same, at p_λ = 1": ("trimming", "trim 3", 1),
    "twins": ("twins", "rewired", 0.9),
    "cut into sites of 20 µm": ("twins", "site_length 20", 0.9),
    "twins of those": ("twins", "site_length 20, rewired", 0.9),
}


def _trees(run: Evidence, experiment: str, p_lambda: float) -> pd.DataFrame:
    """The experiment's trees.csv by tree, with each tree's dynamic range at this coupling."""
    delta = run.dataset(f"{experiment}/simulation_dynamic_range")["delta"]
    if "p_lambda" in delta.dims:
        delta = delta.sel(p_lambda=p_lambda)
    return run.table(f"{experiment}/trees").set_index("tree").assign(delta=delta.to_series())


def _ranges_by_type(run: Evidence) -> Iterator[Entry]:
    for row, (experiment, condition, p_lambda) in _CONDITIONS.items():
        trees = _trees(run, experiment, p_lambda)
        cells = trees[trees["condition"] == condition].groupby(["group", "cell"])["delta"].mean()
        means, errors = cells.groupby("group").mean(), cells.groupby("group").sem()
        for name in _TYPES:
            yield Entry(row, f"{len(cells[name])} {name}", means[name], errors[name])
        error = np.hypot(errors["tufted"], errors["mitral"])
        yield Entry(row, "tufted less mitral", means["tufted"] - means["mitral"], error)


def _with_activity(run: Evidence, p_lambda: float) -> pd.DataFrame:
    """The trimmed cells, with the root's rate `F` and the whole cell's rate of `spikes`."""
    runs = run.dataset("trimming/simulation").sel(p_lambda=p_lambda).sel(h=_RATE, method="nearest")
    spikes = (runs["rate"] * runs["site_count"]).sum("generation").mean("realization")
    F = runs["F"].mean("realization")
    return _trees(run, "trimming", p_lambda).assign(F=F.to_series(), spikes=spikes.to_series())


def _correlations(run: Evidence) -> Iterator[Entry]:
    for p_lambda in (0.5, 0.9):
        cells = _with_activity(run, p_lambda).query("condition == 'control'")
        outcomes = {
            "the soma's rate": cells["F"],
            "Δ": cells["delta"],
            "a site's spikes per spike of the soma": cells["spikes"] / cells["sites"] / cells["F"],
            "the whole cell's spikes": cells["spikes"],
        }
        shapes = {
            "stems": cells["stems"],
            "centrality": cells["centrality"],
            "logarithm of the forks": np.log(cells["forks"]),
            "sites": cells["sites"],
        }
        for row, outcome in outcomes.items():
            for column, shape in shapes.items():
                yield Entry(row, column, outcome.corr(shape), decimals=2)


def _losses_by_trimming(run: Evidence) -> Iterator[Entry]:
    for p_lambda in (0.5, 0.9):
        trees = _with_activity(run, p_lambda).set_index(["condition", "cell"])
        for column, name in (("the soma's rate", "F"), ("all spikes", "spikes"), ("Δ", "delta")):
            falls = trees[name]["trim 3"] < trees[name]["control"]
            yield Entry(
                f"p_λ = {p_lambda}", column, falls.sum(), decimals=0, unit=f"of {falls.size}"
            )


STUDY = Study(
    reads=[
        *(
            f"experiments/{experiment}/{file}"
            for experiment in ("bulb", "trimming", "twins")
            for file in ("trees.csv", "simulation_dynamic_range.nc")
        ),
        "experiments/trimming/simulation.nc",
    ],
    tables=[
        Table("bulb", "Cells of the olfactory bulb", "mean Δ in dB", _ranges_by_type),
        Table(
            "bulb_correlations",
            "Correlations over those cells",
            "at p_λ = 0.5; at 0.9",
            _correlations,
        ),
        Table(
            "bulb_trimming",
            "Cells in which three trimmings lower a measure",
            "cells that lose in",
            _losses_by_trimming,
        ),
    ],
)
