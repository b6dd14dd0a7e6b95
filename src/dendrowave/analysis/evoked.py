"""The root's response to a stimulus within a window of time: how much, how surely and how soon."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from dendrowave.analysis.cautions import Cautions, flattened
from dendrowave.analysis.jackknife import (
    grouped_samples,
    jackknife_error,
    scatter_error,
    widened_samples,
)
from dendrowave.analysis.spike_trains import (
    Trains,
    checked_trains,
    point_layout,
    trains_by_point,
    with_error_labels,
)
from dendrowave.datasets.labels import time_courses
from dendrowave.datasets.storage import labelled, provenance_of
from dendrowave.model.parameters import Floats
from dendrowave.support.arguments import invalid_argument, whole_number

_MEASURES = {
    "spike_count": ("mean number of the root's spikes in the window", "1"),
    "chance": ("share of trials with a spike in the window", "1"),
    "latency": ("mean time from the window's start to the first spike", "ms"),
    "rise_time": ("time from the window's start to half of the final rate", "ms"),
}
_WINDOW = {
    "window_first": ("first step of the window", "ms"),
    "window_stop": ("first step after the window", "ms"),
}
_STANDARD_ERRORS = 3  # by which a lasting response must exceed the rate without it
_VALUES_PER_CHUNK = 1_000_000


def evoked_response(runs: xr.Dataset, window: Sequence[int] | None = None) -> xr.Dataset:
    """Measure the count, the chance and the timing of the root's spikes in a window.

    Spikes that a background stimulus causes are counted too.

    Parameters
    ----------
    runs : xarray.Dataset
        The result of `trials`, or a selection from it.
    window : (int, int), optional
        `(first, stop)`: the steps of 1 ms from `first` up to, but without, `stop`. It defaults to
        the whole trial.

    Returns
    -------
    xarray.Dataset
        For each point of the sweep, these variables, each with a standard error such as
        `latency_error`:

        - `spike_count`: the mean number of spikes.
        - `chance`: the share of trials with at least one spike.
        - `latency`: the mean time from `first` to the first spike, in ms, over those trials. It is
          NaN if there is no such trial.
        - `rise_time`: the time from `first` until the mean rate reaches half of its mean over the
          window's last third, in ms, interpolated linearly. It is 0 if the rate is that high at
          once. It is NaN if the stimulus is steady, or if the response does not last: if the rate
          in the last third is within its noise of 0 or of the background, or is under half of that
          in the middle third.

    Examples
    --------
    >>> pulse = dw.Input(sites="tips", rate=np.inf, start=10, duration=1)
    >>> runs = dw.trials(dw.cayley_tree(3), h=0, p_lambda=1, steps=30, inputs={"pulse": pulse})
    >>> evoked = dw.evoked_response(runs, window=(10, 30))
    >>> evoked.chance.item(), evoked.latency.item()
    (1.0, 3.0)
    """
    spikes = checked_trains(runs)
    offset = int(spikes["step"][0])
    first, stop = _checked_window(window, offset, offset + spikes.sizes["step"])
    layout = point_layout(spikes, "realization", "step")
    found = np.empty((layout.size, len(_MEASURES), 2))  # each measure has a value and an error
    is_rough = np.zeros(layout.size, bool)
    onsets = _stimulus_onsets(spikes, layout)
    for point, trains in enumerate(trains_by_point(spikes, layout)):
        inside = trains[:, first - offset : stop - offset]
        counts = inside.sum(axis=1, dtype=np.int64)
        rise_time = rise_error = np.nan
        if onsets[point] < stop - offset:
            before = trains[:, : max(first - offset, onsets[point])]
            rise_time, rise_error, is_rough[point] = _rise_time(before, inside)
        found[point] = [
            _mean_and_error(counts),
            _mean_and_error(counts > 0),
            _mean_and_error(_first_spikes(inside)[counts > 0]),
            (rise_time, rise_error),
        ]
    cautions = Cautions("evoked response", layout, "point")
    reason = "the mean rate is so noisy that it reaches half by chance; raise realizations"
    cautions.note(is_rough, "may have too short a rise_time", reason)
    cautions.warn()

    evoked = xr.Dataset(coords=layout.coords, attrs={"method": "simulation"})
    for index, name in enumerate(_MEASURES):
        evoked[name] = layout.dims, found[:, index, 0].reshape(layout.shape)
        evoked[f"{name}_error"] = layout.dims, found[:, index, 1].reshape(layout.shape)
    evoked = evoked.assign_coords(window_first=first, window_stop=stop)
    evoked = with_error_labels(evoked, _MEASURES | _WINDOW)
    return labelled(evoked, "evoked_response", window=[first, stop], source=provenance_of(runs))


def _checked_window(window: Any, earliest: int, latest: int) -> tuple[int, int]:
    if window is None:
        return earliest, latest
    allowed = f"(first, stop), whole steps with {earliest:,} <= first < stop <= {latest:,}"
    try:
        first, stop = (whole_number("window", end, earliest, latest) for end in window)
    except (TypeError, ValueError):
        raise invalid_argument("window", window, allowed) from None
    if first >= stop:
        raise invalid_argument("window", window, allowed)
    return first, stop


def _stimulus_onsets(spikes: xr.DataArray, layout: xr.DataArray) -> Any:
    """For each point, the position of the first step whose stimulus differs from the burn-in's.

    If there is no such step, it is the number of steps. But it is 0 if the stimulus may have set in
    unseen: in runs without a burn-in, or whose first steps or time courses have been dropped.
    """
    steps, courses = spikes.sizes["step"], time_courses(spikes)
    onsets = np.full(layout.size, steps)
    for course in courses.values():
        differs = course != course.isel(step=0, drop=True) * course.attrs.get("steady", 1)
        onset = xr.DataArray(np.arange(steps), dims="step").where(differs, steps)
        onsets = np.minimum(onsets, flattened(onset.min({*onset.dims} - {*layout.dims}), layout))
    has_burn_in = flattened(layout.coords.get("burn_in", 0), layout) > 0
    is_whole = spikes["step"][0] == 0
    return np.where((onsets < steps) | (has_burn_in & bool(courses) & bool(is_whole)), onsets, 0)


def _mean_and_error(values: Any) -> tuple[float, float]:
    """The mean and its standard error, each NaN if there are too few values for it."""
    mean = values.mean() if values.size else np.nan
    return mean, values.std(ddof=1) / np.sqrt(values.size) if values.size > 1 else np.nan


def _first_spikes(trains: Trains) -> Any:
    """The step of each trial's first spike. This works in chunks, since argmax copies its input."""
    chunks = np.array_split(trains, min(len(trains), trains.size // _VALUES_PER_CHUNK + 1))
    return np.concatenate([chunk.argmax(axis=1) for chunk in chunks])


def _rise_time(before: Trains, inside: Trains) -> tuple[float, float, bool]:
    """The rise time, its error and whether it is rough.

    `inside` is the window's part of the trains, and `before` the part that shows the background.
    """
    rate = inside.mean(axis=0)
    third = max(1, round(rate.size / 3))
    final = grouped_samples(inside[:, -third:].mean(axis=1))
    middle = rate[-2 * third : -third]
    if not _is_above_zero(final) or (middle.size and final[0] < middle.mean() / 2):
        return np.nan, np.nan, False
    # A background alone is above half from the start, but for noise, and is no response.
    step_variance = np.mean(rate[-third:] * (1 - rate[-third:])) / len(inside)
    is_noisy = np.sqrt(step_variance) > final[0] / 3
    if before.size and (rate[0] >= final[0] / 2 or is_noisy):
        background = grouped_samples(before.mean(axis=1))
        if not _is_above_zero(final - background):
            return np.nan, np.nan, False

    # To save memory, take samples only until shortly after the rate has reached its final value.
    searched = inside[:, : int(np.argmax(rate >= final[0] * (1 - 1e-9))) + 100]
    rates, halves = widened_samples(grouped_samples(searched)), widened_samples(final) / 2
    times = np.array([_first_crossing(*sample) for sample in zip(rates, halves, strict=True)])
    return times[0], float(scatter_error(times)), bool(is_noisy and times[0] > 0)


def _is_above_zero(samples: Floats) -> bool:
    """Whether a mean, given as jackknife samples, is clearly above 0."""
    return bool(samples[0] > _STANDARD_ERRORS * np.nan_to_num(jackknife_error(samples)))


def _first_crossing(rate: Floats, level: float) -> float:
    """The step, interpolated linearly, at which the rate first reaches the level; NaN if never."""
    after = int(np.argmax(rate >= level))
    if not after:
        return 0.0 if rate[0] >= level else np.nan
    return float(after - (rate[after] - level) / (rate[after] - rate[after - 1]))
