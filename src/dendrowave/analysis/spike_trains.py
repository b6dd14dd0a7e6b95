"""What the analyses of the root's spike trains share: checks, iteration over points, and labels."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from dendrowave.analysis.cautions import Cautions, flattened
from dendrowave.analysis.repeats import without_copied_runs
from dendrowave.datasets.labels import time_courses
from dendrowave.support.arguments import invalid_argument, whole_number

Trains = NDArray[Any]  # 0 or 1, as [realization, step]

_VALUES_PER_CHUNK = 1_000_000


def checked_trains(runs: Any) -> xr.DataArray:
    """Return the dataset's `spikes`, if they are whole trains of 0 and 1."""
    if not isinstance(runs, xr.Dataset) or "spikes" not in runs:
        allowed = "from trials, or from simulate with keep_spikes=True"
        raise invalid_argument("runs", type(runs), allowed)
    spikes = runs["spikes"]
    if "realization" not in spikes.dims and "realization" in spikes.coords:
        spikes = spikes.expand_dims("realization")
    if not {"realization", "step"} <= {*spikes.dims} or not spikes.size:
        raise invalid_argument("runs", dict(spikes.sizes), "whole trains, by realization and step")
    if (invalid := _invalid_value(spikes.to_numpy())) is not None:
        raise ValueError(
            f"spikes holds the value {invalid!r}, but it must be trains of 0 and 1, not summed, "
            "averaged or padded. Select the steps and realizations that every run has"
        )
    steps = spikes.get_index("step")
    is_rising = steps.dtype.kind in "iuf" and steps.is_monotonic_increasing and steps.is_unique
    if not is_rising or steps[-1] - steps[0] != steps.size - 1:
        raise invalid_argument("step", steps, "consecutive steps")
    return without_copied_runs(spikes)


def _invalid_value(values: NDArray[Any]) -> Any:
    """Some value that is neither 0 nor 1, or None if there is no such value."""
    if values.dtype.kind not in "biuf":
        return str(values.flat[0])
    if values.dtype.kind != "f":
        return next((end.item() for end in (values.min(), values.max()) if end not in (0, 1)), None)
    for chunk in np.nditer(values, ["external_loop", "buffered"], buffersize=_VALUES_PER_CHUNK):
        invalid = np.extract(np.not_equal(chunk, 0) & np.not_equal(chunk, 1), chunk)
        if invalid.size:
            return invalid[0].item()
    return None


def checked_windows(window: Any, steps: int) -> NDArray[np.int64]:
    """Return the length of a counting window, or a sequence of lengths, as an array."""
    windows = np.array(window, dtype=object)
    if windows.ndim > 1 or not 0 < windows.size == len(set(map(str, windows.flat))):
        allowed = "a number of steps, or a sequence of distinct ones"
        raise invalid_argument("window", window, allowed)
    for length in windows.flat:
        if whole_number("window", length, 1, 2**62) > steps:
            allowed = f"no longer than the run, which has {steps:,} steps"
            raise invalid_argument("window", length, allowed)
    return windows.astype(np.int64)


def point_layout(spikes: xr.DataArray, *reduced: str) -> xr.DataArray:
    """An array with the dimensions and coordinates of a result that reduces these dimensions."""
    first = spikes.isel(dict.fromkeys(reduced, 0))
    return first.drop_vars([*reduced, *time_courses(spikes)], errors="ignore")


def trains_by_point(spikes: xr.DataArray, layout: xr.DataArray) -> Iterator[Trains]:
    """Yield a view of the trains at each point of the layout, with realization and step last."""
    values = spikes.transpose(*layout.dims, ..., "realization", "step").to_numpy()
    return (values[index] for index in np.ndindex(layout.shape))


def note_changing_stimuli(cautions: Cautions, spikes: xr.DataArray, layout: xr.DataArray) -> Any:
    """Note the points whose envelope or inputs change in time, and return them as a mask."""
    is_changing = np.zeros(layout.size, bool)
    for name, course in time_courses(spikes).items():
        changes = course.max("step") > course.min("step")
        flags = flattened(changes.any(set(changes.dims) - set(layout.dims)), layout)
        what = "envelope" if name == "envelope" else f"input {name.removesuffix('_level')!r}"
        reason = f"the {what} changes, and all steps are pooled; select a steady stretch of step"
        cautions.note(flags, "may be wrong", reason)
        is_changing |= flags
    return is_changing


def window_counts(trains: Trains, window: int) -> NDArray[Any]:
    """The spikes in each window, as [realization, window]. A last, shorter window is left out."""
    whole = trains.shape[1] // window
    windows = trains[:, : whole * window].reshape(len(trains), whole, window)
    return np.asarray(windows.sum(axis=2, dtype=np.min_scalar_type(window)))


def with_error_labels(dataset: xr.Dataset, labels: Mapping[str, tuple[str, str]]) -> xr.Dataset:
    """Set, in place, the long name and the units of these variables and of their `_error`s."""
    for name, (long_name, units) in labels.items():
        dataset[name].attrs = {"long_name": long_name, "units": units}
        if f"{name}_error" in dataset:
            long_name = f"standard error of {name}"
            dataset[f"{name}_error"].attrs = {"long_name": long_name, "units": units}
    return dataset
