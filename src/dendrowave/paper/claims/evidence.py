"""Look up what a statement is about, or say why the run cannot test it.

Simulated values have the dimension `sample`, of jackknife samples. Whatever is computed from them
keeps it, so its error allows for the random numbers that the points of a sweep share.
"""

import warnings
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from dendrowave.analysis.jackknife import jackknife_error, jackknife_samples
from dendrowave.analysis.ranges import dynamic_range
from dendrowave.paper import design as paper
from dendrowave.paper.results import Results

COUPLINGS = list(paper.COUPLINGS)  # of Figs. 3, 6a and 8
FINE_COUPLINGS = [step / 10 for step in range(11)]  # of Fig. 7
_STANDARD_ERRORS = 3
_WITH_FEW_REALIZATIONS = {2: 12.7, 3: 4.3, 4: 3.2}  # Student's 95%, where that is wider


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
        """The dynamic range, or by `name` one of its ends."""
        values = _selected(experiment, self._ranges(experiment, method)[name], where)
        return _complete(values, f"{method} lacks a dynamic range on this grid of h.")

    def of_kind(self, kind: str) -> list[xr.Dataset]:
        found = [one for one in self._results.datasets.values() if one.attrs["kind"] == kind]
        if not found:
            raise NotTestableError(f"The run has no {kind} dataset.")
        return found

    @property
    def survey(self) -> xr.Dataset:
        return self.of_kind("thresholds")[0]

    def _all_curves(self, experiment: str, method: str) -> xr.DataArray:
        name = paper.PREFIX + experiment
        if f"{name}/{method}" not in self._results.datasets:
            raise NotTestableError(f"The run lacks {name}/{method}.")
        F = self._results.F(experiment, method).sortby("h")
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
        """From the curves: the saved ranges keep no samples."""
        fixed = paper.EXPERIMENTS[paper.PREFIX + experiment].scalars
        curves = xr.Dataset({"F": self._curves(experiment, method)}, fixed, {"method": method})
        with warnings.catch_warnings(action="ignore"):  # the saved ranges brought them already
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
    """The largest value and its place. Noise could make any other point the largest."""
    if not values.size:
        raise NotTestableError("The experiments share no points.")
    estimate = central(values)
    value, error, margin = estimate.to_numpy(), np.zeros(estimate.shape), 0.0
    if "sample" in values.dims:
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


only = largest  # of a single point


def along_the_curve(gap: xr.DataArray) -> Any:
    """How far apart two curves of Delta against p_lambda lie: the root mean square."""
    return (gap**2).mean("p_lambda") ** 0.5


def curve_error(gap: xr.DataArray) -> Measured:
    worst = largest(abs(gap))
    note = f"The error reaches {worst.value:.1f} dB {worst.note.lower()}"
    return only(along_the_curve(gap))._replace(note=note)
