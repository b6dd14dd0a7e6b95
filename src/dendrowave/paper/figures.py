"""Helpers for the paper's figures: choose the curves, and mark a run that is not the paper's."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from dendrowave.datasets.lookup import by_size, nearest, shared_values
from dendrowave.datasets.storage import open_dataset
from dendrowave.paper import design
from dendrowave.paper.departures import notice
from dendrowave.plots.plot import Style, render


def save_figure(draw: Callable[..., None], inputs: Any, png: str, style: dict[str, Any]) -> None:
    """Call `draw(plot, **datasets)` with the named inputs that are datasets, indexed by G.

    The figure goes to `png`, and beside it to a PDF and to a CSV of the numbers drawn.
    """
    files = {name: Path(path) for name, path in inputs.items() if str(path).endswith(".nc")}
    datasets = {name: by_size(open_dataset(path)) for name, path in files.items()}
    shortfall = notice((path.parent.name, datasets[name]) for name, path in files.items())
    render(partial(draw, **datasets), png, Style(**style), shortfall)


def main_tree(values: Any) -> Any:
    """Select G = 10, or the nearest size that the run has."""
    return values.sel(G=nearest(values["G"].to_numpy().tolist(), design.MAIN_G))


def couplings(*arrays: xr.DataArray) -> list[float]:
    """The paper's six couplings, or the nearest ones that all of the arrays have."""
    available = shared_values("p_lambda", *arrays)
    return sorted({nearest(available, wanted) for wanted in design.COUPLINGS})
