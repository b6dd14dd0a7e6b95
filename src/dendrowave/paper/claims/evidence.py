"""Look up what a statement is about, or say why the run cannot test it."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from dendrowave.analysis.jackknife import jackknife_error
from dendrowave.datasets.storage import provenance_of
from dendrowave.paper import design as paper
from dendrowave.paper.claims.claim import Measured, NotTestableError
from dendrowave.paper.results import Results


def rates(results: Results, experiment: str, method: str, **where: Any) -> xr.DataArray:
    return _selected(results, experiment, method, results.F(experiment, method), where)


def deltas(results: Results, experiment: str, method: str, **where: Any) -> xr.Dataset:
    ranges: xr.Dataset = _selected(
        results, experiment, method, results.ranges(experiment, method), where
    )
    if ranges["delta"].isnull().any():
        raise NotTestableError("The grid of h misses a dynamic range.")
    return ranges


def _selected(
    results: Results, experiment: str, method: str, values: Any, where: dict[str, Any]
) -> Any:
    name = paper.PREFIX + experiment
    fixed: dict[str, Any] = paper.EXPERIMENTS[name].scalars | {"k": 2}
    if "order" in values.coords and "order" not in values.dims:
        fixed["order"] = "ABC"
    for parameter, value in fixed.items():
        if (values[parameter] != value).any():
            raise NotTestableError(f"{name} does not have the paper's {parameter} = {value}.")
    for parameter, wanted in where.items():
        missing = [one for one in np.ravel(wanted).tolist() if one not in values[parameter]]
        if missing:
            raise NotTestableError(f"{name} lacks {parameter} = {', '.join(map(str, missing))}.")
    dataset = results.datasets[f"{name}/{method}"]
    is_short = method == "simulation" and (
        provenance_of(dataset)["steps"] < paper.STEPS
        or dataset.sizes["realization"] < paper.REALIZATIONS
    )
    return values.sel(where).assign_attrs(is_short=is_short)


def jackknifed(statistic: Callable[[xr.DataArray], Any], runs: xr.DataArray) -> Measured:
    """A statistic of the mean over realizations, with its jackknife standard error."""
    if "realization" not in runs.dims:
        return Measured(float(statistic(runs)))

    def of(kept: Any) -> float:
        return float(statistic(runs.isel(realization=kept).mean("realization")))

    error = jackknife_error(of, runs.sizes["realization"])
    return Measured(of(slice(None)), error, runs.attrs["is_short"])


def largest_gap(theory: xr.DataArray, other: xr.DataArray) -> Measured:
    """The largest difference in F over the shared points, with the standard error there."""
    theory, other = xr.align(theory, other, join="inner")
    if not other.size:
        raise NotTestableError("The experiments share no points.")
    mean = other.mean("realization") if "realization" in other.dims else other
    gap = abs(theory - mean)
    worst: Any = gap.argmax(...)
    at_worst = other.isel(worst, missing_dims="ignore")
    measured = jackknifed(lambda F: F, at_worst)
    return measured._replace(value=gap.max().item(), note=location(gap.isel(worst), list(gap.dims)))


def extreme(
    values: xr.DataArray, errors: xr.DataArray, is_short: bool, largest: bool = True
) -> Measured:
    worst: Any = values.argmax(...) if largest else values.argmin(...)
    chosen = values.isel(worst)
    return Measured(
        chosen.item(), errors.isel(worst).item(), is_short, location(chosen, list(values.dims))
    )


def location(point: xr.DataArray, names: list[Any]) -> str:
    values = {name: point[name].item() for name in names}
    settings = (
        f"{name} = {value if isinstance(value, str) else format(value, '.3g')}"
        for name, value in values.items()
    )
    return f"At {', '.join(settings)}."
