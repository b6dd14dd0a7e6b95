"""The rate, the Fano factor and the CV of the root's spike trains."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtrit

from dendrowave.analysis.cautions import Cautions
from dendrowave.analysis.jackknife import jackknife_error, jackknife_samples
from dendrowave.datasets.labels import has_changing_envelope
from dendrowave.datasets.storage import labelled, provenance_of
from dendrowave.model.parameters import Floats
from dendrowave.support.arguments import invalid_argument, whole_number

Trains = NDArray[np.int8]  # [realization, step]

_FEWEST_SPIKES = 8  # in a run. With more, the intervals that cannot fit move the CV by under 2%
_FALSE_ALARMS, _SLIGHT_DRIFT = 1e-4, 0.02
_LABELS = {
    "rate": ("spikes that start at the root", "kHz"),
    "fano": ("variance over mean of the count in a window", "1"),
    "cv": ("standard deviation over mean of the intervals", "1"),
}


def spike_statistics(runs: xr.Dataset, window: ArrayLike = 100) -> xr.Dataset:
    """Return `rate`, `fano` and `cv`, each with its `_error`, from `trials` or `keep_spikes`.

    `rate` is the spikes that start in a step. `fano` is the variance over the mean of the count in
    `window` steps; a sequence of windows is a dimension. `cv` is the standard deviation over the
    mean of the intervals between spikes. Without spikes, the last two are NaN. The errors are
    jackknife standard errors over realizations, and NaN for a single one.
    """
    spikes, windows = checked_trains(runs, window)
    layout = point_layout(spikes, "realization", "step")
    found = np.empty((layout.size, 2, 2 + windows.size))
    drifts = np.zeros(layout.size, bool)
    for point, trains in enumerate(trains_by_point(spikes, layout)):
        drifts[point] = _drifts(trains, _FALSE_ALARMS / layout.size)
        with np.errstate(divide="ignore", invalid="ignore"):
            rate = jackknife_samples(trains.mean(axis=1))
            samples = np.column_stack(
                [rate, _cv(trains), *(_fano(trains, w) for w in windows.ravel().tolist())]
            )
            found[point] = samples[0], jackknife_error(samples)
    cautions = stationary_cautions("spike statistics", runs, layout)
    is_short = (found[:, 0, 0] * spikes.sizes["step"] < _FEWEST_SPIKES) & (found[:, 0, 1] >= 0)
    reason = f"runs of under {_FEWEST_SPIKES} spikes miss long intervals, so cv is too small"
    cautions.note(is_short, "may be wrong", f"{reason}; raise steps")
    reason = "the rate drifts, so the runs remember their start; raise burn_in and steps"
    cautions.note(drifts & (not has_changing_envelope(runs)), "may be wrong", reason)
    cautions.warn()

    result = xr.Dataset(coords={**layout.coords, "window": windows.tolist()})
    for name, column in (("rate", 0), ("fano", slice(2, None)), ("cv", 1)):
        own: dict[Hashable, int] = (
            {"window": windows.size} if name == "fano" and windows.ndim else {}
        )
        sizes, (meaning, units) = {**layout.sizes, **own}, _LABELS[name]
        for row, (end, words) in enumerate(
            [("", meaning), ("_error", f"standard error of {name}")]
        ):
            values = found[:, row, column].reshape(tuple(sizes.values()))
            result[name + end] = (tuple(sizes), values, {"long_name": words, "units": units})
    result.attrs["method"] = "simulation"
    return labelled(result, "spike_statistics", source=provenance_of(runs))


def checked_trains(runs: Any, window: Any) -> tuple[xr.DataArray, NDArray[np.int64]]:
    if not isinstance(runs, xr.Dataset) or "spikes" not in runs:
        raise invalid_argument(
            "runs", type(runs), "from trials, or from simulate with keep_spikes=True"
        )
    spikes = runs["spikes"]
    if "realization" not in spikes.dims and "realization" in spikes.coords:
        spikes = spikes.expand_dims("realization")
    if not {"realization", "step"} <= {*spikes.dims} or not spikes.size:
        raise invalid_argument("runs", dict(spikes.sizes), "whole trains, by realization and step")
    if not (spikes.isin([0, 1]).all() if spikes.dtype.kind == "f" else spikes.max() <= 1):
        raise invalid_argument(
            "runs", dict(spikes.sizes), "trains of 0 and 1, not summed, averaged or padded"
        )
    if (np.diff(spikes["step"]) != 1).any():
        raise invalid_argument("step", spikes["step"].data, "consecutive steps")
    steps, windows = spikes.sizes["step"], np.array(window, dtype=object)
    if windows.ndim > 1 or not 0 < windows.size == len(set(map(str, windows.flat))):
        raise invalid_argument(
            "window", window, "a number of steps, or a sequence of distinct ones"
        )
    for one in windows.flat:
        if whole_number("window", one, 1, 2**62) > steps:
            raise invalid_argument(
                "window", one, f"no longer than the run, which has {steps:,} steps"
            )
    return spikes, windows.astype(np.int64)


def point_layout(spikes: xr.DataArray, *reduced: str) -> xr.DataArray:
    first = spikes.isel(dict.fromkeys(reduced, 0))
    return first.drop_vars([*reduced, "envelope"], errors="ignore")


def trains_by_point(spikes: xr.DataArray, layout: xr.DataArray) -> Iterator[Trains]:
    values = spikes.transpose(*layout.dims, ..., "realization", "step").to_numpy()
    return (np.ascontiguousarray(values[index], np.int8) for index in np.ndindex(layout.shape))


def stationary_cautions(subject: str, runs: xr.Dataset, layout: xr.DataArray) -> Cautions:
    cautions = Cautions(subject, layout, "point")
    if has_changing_envelope(runs):
        reason = "the envelope changes, and all steps are pooled; select a steady stretch of step"
        cautions.note(np.arange(layout.size), "may be wrong", reason)
    return cautions


def window_counts(trains: Trains, window: int) -> NDArray[np.int64]:
    """As [realization, window]. A last, shorter window is left out."""
    whole = trains.shape[1] // window
    return np.asarray(trains[:, : whole * window].reshape(-1, whole, window).sum(2, np.int64))


def _drifts(trains: Trains, false_alarms: float) -> bool:
    """A paired t test of the first third of each run against its last."""
    count, third = len(trains), trains.shape[1] // 3
    if count < 2 or not third:
        return False
    first, last = trains[:, :third].sum(axis=1), trains[:, -third:].sum(axis=1)
    # Counts are whole, so in a few runs their differences can be alike by chance.
    noise = np.sqrt(max((last - first).var(ddof=1), 1 / count) / count)
    least = max(-stdtrit(count - 1, false_alarms / 2) * noise, _SLIGHT_DRIFT * last.mean())
    return bool(abs(last.mean() - first.mean()) > least)


def _fano(trains: Trains, window: int) -> Floats:
    counts = window_counts(trains, window).astype(float)
    mean, square = (jackknife_samples((counts**power).mean(axis=1)) for power in (1, 2))
    sizes = counts.size - counts.shape[1] * (np.arange(mean.size) > 0)
    return np.asarray((square - mean**2) * sizes / (sizes - 1) / mean)


def _cv(trains: Trains) -> Floats:
    """An interval fits into a run at `steps - interval` places, so it is weighted against that."""
    runs, times = np.nonzero(trains)
    is_within = runs[1:] == runs[:-1]
    intervals, owners = np.diff(times)[is_within].astype(float), runs[1:][is_within]
    weights = 1 / (trains.shape[1] - intervals)
    total, first, second = (
        jackknife_samples(
            np.bincount(owners, weights * intervals**power, len(trains)).astype(float)
        )
        for power in range(3)
    )
    return np.sqrt(np.maximum(second * total / first**2 - 1, 0 if intervals[1:].size else np.nan))
