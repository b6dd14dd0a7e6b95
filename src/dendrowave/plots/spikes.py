"""Pictures of activity in time: rasters, recordings, and the sizes of avalanches."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from dendrowave.datasets.curves import mean_and_error
from dendrowave.datasets.labels import has_changing_envelope
from dendrowave.plots.plot import BLUE, ORANGE, RED, Plot

_MOST_ROWS, _MOST_BINS, _TICKS_PER_ROW = 50, 500, 20
_STEPS_TO_SETTLE = 100
_STATES = {"quiescent": "white", "active": RED, "refractory": "#BBBBBB"}
_BINS_PER_DECADE = 5


def mean_rate(spikes: xr.DataArray) -> xr.DataArray:
    """The chance of a spike in each step, with its `error`.

    A long run is averaged in bins, but not while the envelope changes or just after: bins would
    hide the response, or alias it.
    """
    steps = np.arange(spikes.sizes["step"])
    is_edge = steps % -(-steps.size // _MOST_BINS) == 0
    if has_changing_envelope(spikes):
        changes = np.diff(spikes["envelope"].data) != 0
        is_edge[1:] |= np.convolve(changes, np.ones(_STEPS_TO_SETTLE))[: changes.size] > 0
    edges, spikes = steps[is_edge], spikes.transpose(..., "step")
    widths = np.diff(edges, append=steps.size)
    # numpy copies the trains in the type of the sums, so that is the smallest that holds them.
    kind = np.result_type(spikes.dtype, np.min_scalar_type(-widths.max() - 1))
    counts = spikes.isel(step=edges).copy(data=np.add.reduceat(spikes.data, edges, -1, kind))
    counts["step"] = counts["step"] + (widths - 1) / 2
    mean, error = (one / widths for one in mean_and_error(counts))
    return mean.assign_coords(error=error.variable).rename("spike_rate")


def draw_raster(plot: Plot, axes: Axes, spikes: xr.DataArray) -> None:
    """A row of ticks for each of the first trials, above the mean rate of all and the envelope."""
    is_steady, length, time = not has_changing_envelope(spikes), spikes.sizes["step"], "time (ms)"
    legible = max(_MOST_BINS, _TICKS_PER_ROW / (spikes.mean().item() or 1 / length))
    if is_steady and length > legible:  # or else ticks merge
        spikes, time = spikes.isel(step=slice(int(legible))), f"{time}, of {length:,} in all"
    rate, count = mean_rate(spikes), spikes.sizes["realization"]
    top, shown = 1.1 * rate.max().item() or 1.0, min(count, _MOST_ROWS)
    steps, trains = spikes["step"].data, spikes.transpose("realization", "step").data[:shown]
    if not is_steady:
        level = spikes["envelope"].data
        look = {"step": "mid", "color": ORANGE, "alpha": 0.3, "linewidth": 0}
        axes.fill_between(steps, top * level / level.max(), label="envelope", **look)  # type: ignore[arg-type]
    plot.curve(axes, rate.drop_vars("error"), "", color=BLUE, label=f"mean of {count:,}")
    rows, columns = np.nonzero(trains)
    heights = top * (1.1 + (rows + 0.5) / shown)
    label = f"{shown} runs"
    axes.plot(
        steps[columns],
        heights,
        "|k",
        mew=0.7,
        markersize=min(8, 100 / shown),
        label=label,
        rasterized=True,
    )
    axes.set(xlabel=time, ylim=(0, 2.5 * top), xlim=(steps[0] - 0.5, steps[-1] + 0.5))
    axes.set_yticks([tick for tick in axes.get_yticks() if tick <= top])
    axes.set_ylabel("spike rate (kHz)", loc="bottom")
    axes.legend(loc="upper center", ncols=3, fontsize="x-small", frameon=False, columnspacing=1)


def draw_recording(_: Plot, axes: Axes, state: xr.DataArray) -> None:
    """Sites against time, with the root at the bottom and each generation above the last."""
    state = state.sortby("generation").transpose("site", "step")
    steps, colours = state["step"].data, ListedColormap(list(_STATES.values()))
    extent = (steps[0] - 0.5, steps[-1] + 0.5, -0.5, state.sizes["site"] - 0.5)
    axes.imshow(state, colours, vmin=0, vmax=2, aspect="auto", origin="lower", extent=extent)
    axes.set(xlabel="time (ms)", ylabel="sites, in order of generation")
    entries = [Patch(facecolor=c, edgecolor="black", label=name) for name, c in _STATES.items()]
    axes.legend(handles=entries, loc="upper left", bbox_to_anchor=(1, 1), fontsize="small")


def size_law(falls: xr.Dataset) -> xr.DataArray:
    """The chance of each size, with its `error`, in widening bins. Unfinished ones are in none."""
    sizes = falls["spike_count"].where(np.isfinite(falls["lifetime"]), 0)
    largest = falls["spike_count"].max().item()  # a tree's size can cut the last bin short
    edges = 10 ** np.arange(0, np.log10(largest), 1 / _BINS_PER_DECADE)
    edges = np.unique([1, *np.round(edges), largest + 1])
    counts = xr.apply_ufunc(
        lambda one: np.histogram(one, edges - 0.5)[0],
        sizes,
        input_core_dims=[["realization"]],
        output_core_dims=[["size"]],
        vectorize=True,
    ).assign_coords(size=np.sqrt(edges[:-1] * (edges[1:] - 1)))
    total, widths = falls.sizes["realization"], xr.DataArray(np.diff(edges), dims="size")
    error = np.sqrt(counts * (1 - counts / total)) / total / widths
    law = counts.where(counts > 0) / total / widths
    return law.assign_coords(error=error.variable).rename("chance")


def avalanche_means(falls: xr.Dataset) -> Iterator[xr.DataArray]:
    """Each with its `error`. Sizes and lifetimes are those of the avalanches that ended."""
    has_ended = falls["lifetime"] < np.inf
    for name, values in {
        "mean_spike_count": falls["spike_count"].where(has_ended),
        "mean_lifetime": falls["lifetime"].where(has_ended),
        "share_reaching_root": falls["reaches_root"].astype(float),
        "share_unfinished": (~has_ended).astype(float),
    }.items():
        mean, count = values.mean("realization"), values.count("realization")
        error = (((values - mean) ** 2).mean("realization") / (count - 1).where(count > 1)) ** 0.5
        yield mean.assign_coords(error=error.variable).rename(name)
