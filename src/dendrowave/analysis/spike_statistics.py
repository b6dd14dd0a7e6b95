"""The rate, the Fano factor and the CV of the root's spike trains."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from dendrowave.analysis.cautions import Cautions
from dendrowave.analysis.jackknife import jackknife_error, jackknife_samples
from dendrowave.analysis.spike_trains import (
    Trains,
    checked_trains,
    checked_windows,
    note_changing_stimuli,
    point_layout,
    trains_by_point,
    window_counts,
    with_error_labels,
)
from dendrowave.datasets.labels import SPIKE_RATE
from dendrowave.datasets.storage import labelled, provenance_of
from dendrowave.model.parameters import Floats

# With this many spikes in a run, the intervals too long to fit in it move the CV by under 2%.
_FEWEST_SPIKES = 8
_FALSE_ALARMS = 1e-4  # the chance that a steady dataset gets a warning of drift
_SLIGHT_DRIFT = 0.02  # a share of the rate. Smaller drifts get no warning
_VALUES_PER_CHUNK = 500_000  # bounds the memory, since each spike takes some 50 bytes to analyse
_LABELS = {
    "rate": SPIKE_RATE,
    "fano": ("variance over mean of the count in a window", "1"),
    "cv": ("standard deviation over mean of the intervals", "1"),
}


def spike_statistics(runs: xr.Dataset, window: ArrayLike = 100) -> xr.Dataset:
    """Measure the rate and the variability of the root's spikes under a steady stimulus.

    Parameters
    ----------
    runs : xarray.Dataset
        The result of `trials`, or of `simulate` with `keep_spikes=True`.
    window : int or sequence, default 100
        The steps of 1 ms in which spikes are counted for `fano`. A sequence is a dimension.

    Returns
    -------
    xarray.Dataset
        For each point of the sweep:

        - `rate`: the spikes that start in a step, in kHz. A lasting spike counts once.
        - `fano`: the variance over the mean of the count in a window; NaN without spikes.
        - `cv`: the standard deviation over the mean of the intervals between spikes; NaN too.
        - `rate_error`, `fano_error`, `cv_error`: jackknife standard errors over realizations. They
          are NaN for a single realization.

    Examples
    --------
    >>> runs = dw.trials(dw.cayley_tree(0), h=100, p_lambda=0, p_gamma=1, steps=300)
    >>> statistics = dw.spike_statistics(runs, window=30)  # a spike in every third step
    >>> [round(statistics[name].item(), 3) for name in ("rate", "fano", "cv")]
    [0.333, 0.0, 0.0]
    """
    spikes = checked_trains(runs)
    windows = checked_windows(window, spikes.sizes["step"])
    layout = point_layout(spikes, "realization", "step")
    # As [value or error, point, measure]. The measures are the rate, the CV and the Fano factors.
    found = np.empty((2, layout.size, 2 + windows.size))
    drifts = np.zeros(layout.size, bool)
    for point, trains in enumerate(trains_by_point(spikes, layout)):
        drifts[point] = _drifts(trains, _FALSE_ALARMS / layout.size)
        with np.errstate(divide="ignore", invalid="ignore"):
            rate = jackknife_samples(trains.mean(axis=1, dtype=float))
            fanos = [_fano(trains, length) for length in windows.ravel().tolist()]
            samples = np.column_stack([rate, _cv(trains), *fanos])
            found[:, point] = samples[0], jackknife_error(samples)

    cautions = Cautions("spike statistics", layout, "point")
    is_changing = note_changing_stimuli(cautions, spikes, layout)
    is_short = (found[0, :, 0] * spikes.sizes["step"] < _FEWEST_SPIKES) & (found[0, :, 1] >= 0)
    reason = f"runs of under {_FEWEST_SPIKES} spikes miss long intervals, so cv is too small"
    cautions.note(is_short, "may be wrong", f"{reason}; raise steps")
    reason = "the rate drifts, so the runs remember their start; raise burn_in and steps"
    cautions.note(drifts & ~is_changing, "may be wrong", reason)
    cautions.warn()

    result = xr.Dataset(coords={**layout.coords, "window": windows.tolist()})
    for name, columns in (("rate", 0), ("fano", slice(2, None)), ("cv", 1)):
        sizes = {**layout.sizes, **(result["window"].sizes if name == "fano" else {})}
        for variable, values in zip((name, f"{name}_error"), found, strict=True):
            result[variable] = tuple(sizes), values[:, columns].reshape(tuple(sizes.values()))
    result.attrs["method"] = "simulation"
    result = with_error_labels(result, _LABELS)
    return labelled(result, "spike_statistics", source=provenance_of(runs))


def _drifts(trains: Trains, false_alarms: float) -> bool:
    """Whether the first and the last third of the runs differ in their counts, by a paired t test.

    `false_alarms` is the test's level of significance.
    """
    count, third = len(trains), trains.shape[1] // 3
    if count < 2 or not third:
        return False
    first, last = (
        part.sum(axis=1, dtype=float) for part in (trains[:, :third], trains[:, -third:])
    )
    # The variance has a floor, since in a few runs the differences of counts can all be equal.
    noise = np.sqrt(max((last - first).var(ddof=1), 1 / count) / count)
    least = max(-stdtrit(count - 1, false_alarms / 2) * noise, _SLIGHT_DRIFT * last.mean())
    return bool(abs(last.mean() - first.mean()) > least)


def _chunks(trains: Trains, multiple: int = 1) -> Iterator[tuple[slice, int, Trains]]:
    """Yield the trains in small chunks, each with its realizations and its first step.

    A chunk holds whole trains, or else a part of one train that starts at a `multiple` of steps.
    """
    rows = max(1, _VALUES_PER_CHUNK // trains.shape[1])
    steps = trains.shape[1] if rows > 1 else multiple * max(1, _VALUES_PER_CHUNK // multiple)
    for first_row in range(0, len(trains), rows):
        realizations = slice(first_row, first_row + rows)
        for first_step in range(0, trains.shape[1], steps):
            yield realizations, first_step, trains[realizations, first_step : first_step + steps]


def _fano(trains: Trains, window: int) -> Floats:
    """The Fano factor of the counts in windows of this length, for each jackknife sample."""
    sums = np.zeros((2, len(trains)))  # of the counts and of their squares
    for realizations, _, chunk in _chunks(trains, window):
        counts = window_counts(chunk, window).astype(float)
        sums[:, realizations] += counts.sum(axis=1), (counts**2).sum(axis=1)
    per_run = trains.shape[1] // window
    mean, square = (jackknife_samples(total / per_run) for total in sums)
    sizes = per_run * (len(trains) - (np.arange(mean.size) > 0))  # the windows in each sample
    return np.asarray((square - mean**2) * sizes / (sizes - 1) / mean)


def _cv(trains: Trains) -> Floats:
    """The coefficient of variation of the intervals between spikes, for each jackknife sample.

    A run sees too few of the long intervals, since an interval fits into it at only
    `steps - interval` places. So each interval is weighted by the inverse of that number.
    """
    moments = np.zeros((3, len(trains)))  # weighted sums of the intervals' powers 0, 1 and 2
    interval_count = 0
    last_run, last_time = -1, 0  # of the last spike so far, whose interval may end in a later chunk
    for realizations, first_step, chunk in _chunks(trains):
        runs, times = np.nonzero(chunk)
        runs = np.append(last_run, runs + realizations.start)
        times = np.append(last_time, times + first_step)
        last_run, last_time = runs[-1], times[-1]
        is_within_run = runs[1:] == runs[:-1]
        intervals = np.diff(times)[is_within_run].astype(float)
        rows = runs[1:][is_within_run] - realizations.start
        weights = 1 / (trains.shape[1] - intervals)
        for power, moment in enumerate(moments):
            moment[realizations] += np.bincount(rows, weights * intervals**power, len(chunk))
        interval_count += intervals.size
    total, first, second = (jackknife_samples(moment) for moment in moments)
    return np.sqrt(np.maximum(second * total / first**2 - 1, 0 if interval_count > 1 else np.nan))
