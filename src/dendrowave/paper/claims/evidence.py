"""Look up the results that a claim needs, or say why the run cannot test it.

Simulated values have the dimension `sample`: the mean of all realizations, then the means that
leave one out. Anything computed from them keeps that dimension. Its jackknife error is then right
even though the points of a sweep share their random numbers.
"""

import warnings
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from dendrowave.analysis.jackknife import jackknife_error, jackknife_samples
from dendrowave.analysis.ranges import dynamic_range
from dendrowave.datasets.lookup import by_size
from dendrowave.paper import design as paper
from dendrowave.paper.results import Results

COUPLINGS = list(paper.COUPLINGS)  # of Figs. 3, 6a and 8
FINE_COUPLINGS = [step / 10 for step in range(11)]  # of Fig. 7
_STANDARD_ERRORS = 3
_WITH_FEW_REALIZATIONS = {2: 12.7, 3: 4.3, 4: 3.2}  # Student's t at 95%, used when it exceeds 3


class NotTestableError(Exception):
    """The run lacks what a statement needs."""


class Measured(NamedTuple):
    value: float
    note: str = ""
    uncertainty: float = 0.0  # one standard error; 0 where nothing is random
    bounds: tuple[float, float] | None = None  # how far noise could move the value


class Evidence:
    def __init__(self, results: Results) -> None:
        self._results = results
        self._curves, self._ranges = cache(self._all_curves), cache(self._all_ranges)

    def F(self, experiment: str, method: str, **where: Any) -> xr.DataArray:
        F = _selected(experiment, self._curves(experiment, method), where)
        return _complete(F, f"{method} has missing values.")

    def delta(self, experiment: str, method: str, name: str = "delta", **where: Any) -> Any:
        """The dynamic range, or one of its ends if `name` is "h10" or "h90"."""
        values = _selected(experiment, self._ranges(experiment, method)[name], where)
        return _complete(values, f"{method} lacks a dynamic range on this grid of h.")

    def dataset(self, name: str) -> xr.Dataset:
        """A dataset as it was saved, by "folder/name", such as "paper_sizes/ew"."""
        if name not in self._results.datasets:
            raise NotTestableError(f"The run lacks {name}.")
        return self._results.datasets[name]

    def table(self, name: str) -> pd.DataFrame:
        """A CSV table, by "folder/name", such as "bulb/trees"."""
        if name not in self._results.tables:
            raise NotTestableError(f"The run lacks {name}.")
        return self._results.tables[name]

    def of_kind(self, kind: str) -> list[xr.Dataset]:
        found = [data for data in self._results.datasets.values() if data.attrs["kind"] == kind]
        if not found:
            raise NotTestableError(f"The run has no {kind} dataset.")
        return found

    @property
    def survey(self) -> xr.Dataset:
        return self.of_kind("thresholds")[0]

    def _all_curves(self, experiment: str, method: str) -> xr.DataArray:
        name = paper.PREFIX + experiment
        F = by_size(self.dataset(f"{name}/{method}"))["F"].sortby("h")
        fixed: dict[str, Any] = paper.EXPERIMENTS[name].scalars | {"k": 2}
        if "order" in F.coords and "order" not in F.dims:
            fixed["order"] = "ABC"
        for parameter, value in fixed.items():
            if (F[parameter].to_numpy() != value).any():
                raise NotTestableError(f"{name} does not have the paper's {parameter} = {value}.")
        F = F.reset_coords(drop=True)
        if method != "simulation":
            return F
        if F.sizes["realization"] == 1:
            raise NotTestableError(f"{name} has one realization, so its noise is unknown.")
        # At h = 0 a simulation stays at rest, which says nothing of the limit h -> 0.
        runs = F.sel(h=F["h"] > 0).transpose("realization", ...).drop_vars("realization")
        return xr.DataArray(jackknife_samples(runs.values), runs.coords, ("sample", *runs.dims[1:]))

    def _all_ranges(self, experiment: str, method: str) -> xr.Dataset:
        """Compute dynamic ranges anew, since the saved ones have no jackknife samples."""
        fixed = paper.EXPERIMENTS[paper.PREFIX + experiment].scalars
        curves = xr.Dataset({"F": self._curves(experiment, method)}, fixed, {"method": method})
        with warnings.catch_warnings(action="ignore"):  # the rule dynamic_range has warned already
            return dynamic_range(curves).reset_coords(drop=True)


def _selected(experiment: str, values: xr.DataArray, where: dict[str, Any]) -> xr.DataArray:
    for parameter, wanted in where.items():
        missing = np.setdiff1d(wanted, values[parameter]).tolist()
        if missing:
            listed = ", ".join(map(str, missing))
            raise NotTestableError(f"{paper.PREFIX}{experiment} lacks {parameter} = {listed}.")
    return values.sel(where, drop=True)


def _complete(values: xr.DataArray, otherwise: str) -> xr.DataArray:
    if np.isnan(values.to_numpy()).any():
        raise NotTestableError(otherwise)
    return values


def central(values: xr.DataArray) -> xr.DataArray:
    """The estimate from all realizations."""
    return values.isel(sample=0, missing_dims="ignore")


def largest(values: xr.DataArray) -> Measured:
    """The largest value and its place, with bounds that allow for the noise of every point.

    The errors come from the dimension `sample`, or else from the coordinate `error`, if any.
    """
    if not values.size:
        raise NotTestableError("The experiments share no points.")
    estimate = central(values)
    value, error, margin = estimate.to_numpy(), np.zeros(estimate.shape), 0.0
    if "error" in values.coords:
        error, margin = values["error"].broadcast_like(estimate).to_numpy(), _STANDARD_ERRORS
    elif "sample" in values.dims:
        error = jackknife_error(values.transpose("sample", ...).to_numpy())
        margin = _WITH_FEW_REALIZATIONS.get(values.sizes["sample"] - 1, _STANDARD_ERRORS)
    index = np.unravel_index(value.argmax(), value.shape)
    place = {name: estimate[name].values[i] for name, i in zip(estimate.dims, index, strict=True)}
    settings = ", ".join(
        f"{name} = {at if isinstance(at, str) else format(at, '.3g')}" for name, at in place.items()
    )
    bounds = float(np.max(value - margin * error)), float(np.max(value + margin * error))
    return Measured(
        float(value[index]), settings and f"At {settings}.", float(error[index]), bounds
    )


def smallest(values: xr.DataArray) -> Measured:
    value, note, error, bounds = largest(-values)
    return Measured(-value, note, error, bounds and (-bounds[1], -bounds[0]))


only = largest  # for a single point: its value, error and bounds


def along_the_curve(gap: xr.DataArray) -> Any:
    """How far apart two curves of Delta against p_lambda lie: the root mean square."""
    return (gap**2).mean("p_lambda") ** 0.5


def curve_error(gap: xr.DataArray) -> Measured:
    """The root mean square of a difference in Delta, with its worst point in the note."""
    worst = largest(abs(gap))
    note = f"The error reaches {worst.value:.1f} dB {worst.note.lower()}"
    return only(along_the_curve(gap))._replace(note=note)
