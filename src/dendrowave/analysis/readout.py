"""The stimuli that the root's count of spikes tells apart in a finite time.

The measures are those of Azizpour, Priesemann, Zierenberg & Levina (Commun. Phys. 2026,
doi:10.1038/s42005-026-02584-w).
"""

from numbers import Real
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

from dendrowave.analysis.cautions import Cautions, flattened
from dendrowave.analysis.combined import settings_that_change
from dendrowave.analysis.curves import Curves
from dendrowave.analysis.jackknife import jackknife_error, jackknife_samples
from dendrowave.analysis.monotone import WIDEST_SPACING, crossings, nearest_rising
from dendrowave.analysis.plateaus import SATURATING
from dendrowave.analysis.repeats import first_of_repeats
from dendrowave.analysis.spike_trains import (
    checked_trains,
    checked_windows,
    note_changing_stimuli,
    point_layout,
    trains_by_point,
    window_counts,
)
from dendrowave.analysis.transients import may_be_sustained
from dendrowave.datasets.labels import input_names
from dendrowave.datasets.storage import labelled, provenance_of
from dendrowave.model.parameters import Floats
from dendrowave.support.arguments import invalid_argument

_MEASURES = ("delta", "h_low", "h_high", "levels", "delta_error")
_GROUPS = 10  # the jackknife leaves out one of this many groups of realizations at a time


def readout_range(runs: xr.Dataset, window: ArrayLike = 100, error: float = 0.1) -> xr.Dataset:
    """Measure which stimuli the root's count of spikes tells apart in a finite time.

    Two stimuli are told apart if the best guess from the count is wrong with a chance of at most
    `error`. The grid's last h stands for a saturating stimulus.

    Parameters
    ----------
    runs : xarray.Dataset
        The result of `trials`, or of `simulate` with `keep_spikes=True`, for a grid of h that
        reaches 5 kHz. Of a repeated h, the first runs are used.
    window : int or sequence, default 100
        The steps of 1 ms in which spikes are counted. A sequence is a dimension.
    error : float, default 0.1
        The largest chance of a wrong guess, above 0 and below 0.5.

    Returns
    -------
    xarray.Dataset
        For each combination of the parameters other than h:

        - `delta`: the readout's range Δ_r = 10 log10(h_high / h_low), in dB.
        - `h_low`: the stimulus, in kHz, that is just told from none.
        - `h_high`: the stimulus, in kHz, that is just told from a saturating one.
        - `levels`: the number of stimuli in that range, each just told from the one before. It is
          the mean of the counts from below and from above.
        - `delta_error`: the jackknife standard error of `delta`.

    Examples
    --------
    >>> runs = dw.trials(dw.cayley_tree(2), h=np.logspace(-3, 1, 17), p_lambda=0.5, steps=200)
    >>> dw.readout_range(runs, window=100).levels.item()
    5.0
    """
    spikes = checked_trains(runs)
    windows = checked_windows(window, spikes.sizes["step"])
    if isinstance(error, bool) or not isinstance(error, Real) or not 0 < float(error) < 0.5:
        raise invalid_argument("error", error, "a chance above 0 and below 0.5")
    positions = xr.DataArray(range(spikes.sizes.get("h", 0)), dims="h")
    if "h" in spikes.indexes:
        positions = first_of_repeats(positions.assign_coords(h=spikes["h"].data), "h")
    if "h" not in spikes.indexes or np.count_nonzero(positions["h"]) < 4:
        raise invalid_argument(
            "h", spikes.coords.get("h", xr.DataArray()).data, "at least four rates above 0"
        )
    h, order = positions["h"].data, positions.data
    points = point_layout(spikes, "h", "realization", "step")
    F = (spikes.mean("step") / spikes.coords.get("p_delta", 1)).rename("F").isel(h=order)
    curves, layout = Curves.of(F.expand_dims(window=windows.ravel(), axis=-1), is_theory=False)
    cautions = Cautions("readout range", layout, "point")
    note_changing_stimuli(cautions, spikes, layout)
    for reason in settings_that_change(spikes):
        cautions.note(np.arange(layout.size), "may be wrong", reason)
    found = np.full((layout.size, len(_MEASURES)), np.nan)
    for point, trains in enumerate(trains_by_point(spikes, points)):
        for row, steps in enumerate(windows.flat, point * windows.size):
            counts = np.array([window_counts(trains[index], steps) for index in order])
            found[row], problems = _measure(h, counts, error)
            for problem in problems:
                cautions.note(np.array([row]), *problem)

    envelope = spikes.coords.get("envelope", xr.DataArray(1))
    level = flattened(envelope.max(set(envelope.dims) - set(layout.dims)), layout)
    drive = level * np.where(curves.own_drive > 0, curves.own_drive, curves.weakest_drive)
    is_unsaturated = h[-1] * drive < SATURATING
    found[np.ix_(is_unsaturated, [name != "h_low" for name in _MEASURES])] = np.nan
    cautions.note(is_unsaturated, "is NaN", f"no stimulus saturates; widen h above {h[-1]:g} kHz")
    is_unknown = may_be_sustained(curves) & ~(curves.starts_at_random & (h[0] == 0))
    reason = 'lasting spikes may keep the tree active; use start="random" and h = 0 in the grid'
    cautions.note(is_unknown, "may be wrong", reason)
    if h[0] > 0 and any(not spikes[f"{name}_level"].inhibits for name in input_names(spikes)):
        reason = "an input makes the root fire without a stimulus; add h = 0 to the grid"
        cautions.note(np.arange(layout.size), "may be wrong", reason)
    is_early = curves.burn_in < 2 * curves.G + curves.refractory_steps + 3 / curves.p_gamma
    cautions.note(is_early, "may be wrong", "the first window remembers the start; raise burn_in")
    cautions.warn()

    columns = zip(_MEASURES, found.T, strict=True)
    variables = {name: (layout.dims, values.reshape(layout.shape)) for name, values in columns}
    ranges = xr.Dataset(variables, layout.coords, {"method": "simulation"})
    ranges = ranges if windows.ndim else ranges.squeeze("window")
    ranges["delta"].attrs = {"long_name": "range that is told apart in a window", "units": "dB"}
    return labelled(ranges, "readout_range", error=float(error), source=provenance_of(runs))


def _measure(
    h: Floats, counts: NDArray[Any], error: float
) -> tuple[list[float], list[tuple[str, str]]]:
    """From counts as [h, realization, window], return the `_MEASURES` and a list of problems.

    A problem is a verdict and a reason, as `Cautions.note` takes them.
    """
    window_count = counts[0].size
    if h[0] > 0:  # add h = 0, at which there is no spike
        h, counts = np.append(0, h), np.concatenate([0 * counts[:1], counts])
    distributions = _count_distributions(counts)
    # An error rate of 0 has no normal score, so it is raised to the least that could be detected.
    least_error, needed = 0.25 / window_count, -ndtri(error)

    def separation(distributions: Floats, origin: int) -> Floats:
        """How well each h above 0 is told from `h[origin]`; negative for weaker stimuli.

        It is the normal score of the best guess's error rate, which is half the overlap of the two
        distributions of counts.
        """
        overlap = np.minimum(distributions[..., 1:, :], distributions[..., origin, None, :])
        errors = np.maximum(overlap.sum(axis=-1) / 2, least_error)
        return nearest_rising(-ndtri(errors) * np.sign(h[1:] - h[origin]))

    low = crossings(h[1:], separation(distributions, 0), needed)
    high = crossings(h[1:], separation(distributions, -1), -needed)
    problems = []
    # Few windows underestimate the overlap, above all if `error` is near 0 or near 1/2.
    if window_count < (fewest := round(max(40 / error, 64 / (0.5 - error) ** 2))):
        enough = f"raise steps or realizations to have {fewest:,}"
        problems.append(("may be too large", f"there are too few windows for each h; {enough}"))
    if not (0 < low[0] <= high[0] < np.inf):
        misses = f"the grid misses h_low; widen h below {h[1]:g} kHz"
        reason = (
            misses if low[0] == 0 else "no stimulus is told from both none and a saturating one"
        )
        known = [end if 0 < end < np.inf else np.nan for end in (low[0], high[0])]
        return [np.nan, *known, 0 if low[0] else np.nan, np.nan], [*problems, ("is NaN", reason)]

    pairwise = np.array([separation(distributions[0], origin) for origin in range(1, h.size)])
    has_gap = np.diagonal(pairwise, 1).max() >= -ndtri(least_error)  # neighbours without overlap
    if has_gap or (h[2:] > WIDEST_SPACING * h[1:-1]).any():
        reason = "neighbouring stimuli are too far apart; refine the grid of h"
        problems.append(("is rough", reason))
    stronger, weaker = (crossings(h[1:], pairwise, sign * needed) for sign in (1, -1))
    with np.errstate(divide="ignore", invalid="ignore"):
        delta = 10 * np.log10(high / low)
        grid, ends = np.log(h[1:]), np.log([low[0], high[0]])
        from_below = _count_levels(grid, np.log(stronger), *ends)
        from_above = _count_levels(-grid[::-1], -np.log(weaker[::-1]), *-ends[::-1])
        delta_error = float(jackknife_error(delta))
    return [delta[0], low[0], high[0], (from_below + from_above) / 2, delta_error], problems


def _count_distributions(counts: NDArray[Any]) -> Floats:
    """The share of windows with each count of spikes, as [jackknife sample, h, count]."""
    size = int(counts.max()) + 1
    histograms = [
        [np.bincount(at_one_h.ravel(), minlength=size) for at_one_h in group]
        for group in np.array_split(counts, min(_GROUPS, counts.shape[1]), axis=1)
    ]
    samples = jackknife_samples(np.array(histograms, float))
    return np.asarray(samples / samples.sum(axis=-1, keepdims=True))


def _count_levels(grid: Floats, following: Floats, start: float, end: float) -> int:
    """Count the jumps from `start` until past `end`, each to the next stimulus that is told apart.

    All values are logarithms of h. `following` gives that next stimulus for each point of the grid.
    """
    following, count = np.minimum(following, grid[-1] + 1), 0
    while start <= end and count < 1_000_000:
        start, count = np.interp(start, grid, following), count + 1
    return count
