"""Pictures of activity in time: rasters with their stimuli, recordings, and avalanches."""

import math
from collections.abc import Iterator
from itertools import cycle

import matplotlib
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from numpy.typing import NDArray

from dendrowave.datasets.curves import mean_and_error
from dendrowave.datasets.labels import input_names, time_courses
from dendrowave.model.parameters import Floats
from dendrowave.plots.plot import BLUE, GREEN, ORANGE, PURPLE, RED, Look, Plot, font_size, verbatim
from dendrowave.support.messages import counted

_MOST_TRIALS_SHOWN, _MOST_INPUTS_SHOWN, _MOST_SITE_LABELS = 50, 6, 10
_MOST_BINS = 500
_SPIKES_PER_ROW = 20  # a steady raster is cut to about this many, or else its ticks would merge
_STEPS_TO_SETTLE = 100
_BURN_IN_WIDTH = 0.08  # of the time axis
_LANE_HEIGHT = 0.22  # of an input's time course, as a share of the height of the rate
_STATES = {"quiescent": "white", "active": RED, "refractory": "#BBBBBB"}
_BINS_PER_DECADE = 5


def mean_rate(spikes: xr.DataArray) -> xr.DataArray:
    """The chance of a spike in each step, with its `error`, for drawing.

    A long run under a steady stimulus is averaged in equal bins. Under a changing stimulus every
    step is kept, since bins would hide a brief response or alias a fast one.
    """
    width = 1 if _is_timed(spikes) else math.ceil(spikes.sizes["step"] / _MOST_BINS)
    return _binned_rate(spikes, np.arange(0, spikes.sizes["step"], width))


def tabulated_rate(spikes: xr.DataArray) -> xr.DataArray:
    """Like `mean_rate`, but for a table, which stays short by binning every steady stretch.

    Single steps are kept only while the stimulus changes, and for some steps after that.
    """
    steps = np.arange(spikes.sizes["step"])
    is_edge = steps % math.ceil(steps.size / _MOST_BINS) == 0
    for course in time_courses(spikes).values():
        levels = course.transpose(..., "step").data.reshape(-1, steps.size)
        before = levels[:, :1] * course.attrs.get("steady", 1)  # the level in the burn-in
        changes = (np.diff(levels, prepend=before) != 0).any(axis=0)
        is_edge |= np.convolve(changes, np.ones(_STEPS_TO_SETTLE))[: steps.size] > 0
    return _binned_rate(spikes, steps[is_edge])


def _is_timed(spikes: xr.DataArray) -> bool:
    """Whether the envelope or an input changes, in the trial or at the end of the burn-in."""
    return any(
        not course.attrs.get("steady", 1) or bool((course.max("step") > course.min("step")).any())
        for course in time_courses(spikes).values()
    )


def _binned_rate(spikes: xr.DataArray, edges: NDArray[np.int64]) -> xr.DataArray:
    """The mean rate and its error in the bins that start at the positions `edges` along `step`."""
    spikes = spikes.transpose(..., "step")
    widths = np.diff(edges, append=spikes.sizes["step"])
    # numpy copies the trains into the type of the sums, so use the smallest type that holds those.
    dtype = np.result_type(spikes.dtype, np.min_scalar_type(-widths.max() - 1))
    counts = spikes.isel(step=edges).copy(data=np.add.reduceat(spikes.data, edges, -1, dtype))
    counts["step"] = counts["step"] + (widths - 1) / 2
    mean, error = (per_bin / widths for per_bin in mean_and_error(counts))
    return mean.assign_coords(error=error.variable).rename("spike_rate")


def draw_raster(
    plot: Plot, axes: Axes, spikes: xr.DataArray, site_spikes: xr.DataArray | None = None
) -> None:
    """Draw the trials of one point against time.

    From the bottom up: the inputs, the root's mean rate over the envelope, a row of ticks for each
    of the first trials, and any recorded sites.
    """
    length, time_label = spikes.sizes["step"], "time (ms)"
    legible = max(_MOST_BINS, _SPIKES_PER_ROW / (spikes.mean().item() or 1 / length))
    if not _is_timed(spikes) and length > legible:
        spikes, time_label = (
            spikes.isel(step=slice(int(legible))),
            f"time (ms), of {length:,} in all",
        )
    rate, count = mean_rate(spikes), spikes.sizes["realization"]
    top = 1.1 * rate.max().item() or 1.0  # the height of each band
    steps, shown = spikes["step"].data, min(count, _MOST_TRIALS_SHOWN)
    label = plot.label or f"mean of {count:,}"
    plot.curve(axes, rate.drop_vars("error"), "", color=BLUE, label=label)
    rows, columns = np.nonzero(spikes.transpose("realization", "step").data[:shown])
    ticks: Look = {
        "marker": "|",
        "linestyle": "none",
        "mew": 0.7,
        "markersize": min(8, 100 / shown),
    }
    ticks |= {"color": matplotlib.rcParams["text.color"], "label": counted(shown, "run")}
    axes.plot(steps[columns], top * (1.1 + (rows + 0.5) / shown), rasterized=True, **ticks)

    axes.set(xlabel=time_label, ylim=(0, 2.5 * top), xlim=(steps[0] - 0.5, steps[-1] + 0.5))
    axes.set_yticks([tick for tick in axes.get_yticks() if tick <= top])
    axes.set_ylabel("spike rate (kHz)")
    lanes = _draw_stimuli(axes, spikes, top)
    bottom, ceiling = -top * _LANE_HEIGHT * len(lanes), 2.5 * top
    if site_spikes is not None:
        lanes |= _draw_site_rows(plot, axes, site_spikes.sel(step=steps), 2.2 * top, top)
        ceiling = 3.7 * top
    axes.set_ylim(bottom, ceiling)
    if lanes:
        axes.yaxis.remove_overlapping_locs = False
        axes.set_yticks(list(lanes), list(lanes.values()), minor=True, fontsize="x-small")
        axes.tick_params(axis="y", which="minor", length=0)
    axes.yaxis.label.set(y=(top / 2 - bottom) / (ceiling - bottom))
    axes.legend(loc="upper center", ncols=4, fontsize="x-small", frameon=False, columnspacing=1)


def _draw_stimuli(axes: Axes, spikes: xr.DataArray, top: float) -> dict[float, str]:
    """Shade the envelope between 0 and `top`, and each input in a lane of its own below 0.

    Whatever was already on in the burn-in extends to the left of step 0, with hatching. Returns the
    labels of the lanes, by height.
    """
    # Each band has its level in each step, its level in the burn-in, a base, a height and a look.
    bands: list[tuple[Floats, float, float, float, Look]] = []
    envelope = time_courses(spikes).get("envelope")
    if envelope is not None and envelope.max() > envelope.min():
        look: Look = {"color": ORANGE, "alpha": 0.3, "label": "envelope"}
        bands.append((envelope.data, envelope.data[0], 0.0, top, look))
    names, labels = input_names(spikes), {}
    for lane, (name, colour) in enumerate(zip(names[:_MOST_INPUTS_SHOWN], cycle([RED, GREEN]))):
        level, base = spikes[f"{name}_level"], -top * _LANE_HEIGHT * (lane + 1)
        look = {"color": PURPLE if level.attrs["inhibits"] else colour, "alpha": 0.7}
        height = 0.7 * top * _LANE_HEIGHT
        bands.append((level.data, float(_is_steady(spikes, name)), base, height, look))
        labels[base + height / 2] = verbatim(name) + " (inhibits)" * level.attrs["inhibits"]
    if len(names) > _MOST_INPUTS_SHOWN:
        labels[min(labels) - top * _LANE_HEIGHT] = f"{len(names) - _MOST_INPUTS_SHOWN} more"

    steps, burn_in = spikes["step"].data, int(spikes.coords.get("burn_in", 0))
    edges = np.append(steps, steps[-1] + 1) - 0.5
    left = edges[0] - min(burn_in, _BURN_IN_WIDTH * steps.size)
    burn_in_label: str | None = f"on for the {burn_in:,} ms of burn-in"
    for levels, level_before, base, height, look in bands:
        scale = height / (levels.max() or 1)
        axes.stairs(base + scale * levels, edges, baseline=base, fill=True, linewidth=0, **look)
        if level_before and burn_in and steps[0] == 0:
            hatching: Look = look | {
                "label": burn_in_label,
                "hatch": "////",
                "fill": False,
                "alpha": 0.8,
            }
            upper = base + scale * level_before
            axes.stairs([upper], [left, edges[0]], baseline=base, **hatching)
            axes.set_xlim(left=left)
            burn_in_label = None
    return labels


def _is_steady(spikes: xr.DataArray, name: str) -> bool:
    """Whether an input acts in the burn-in: it has no start, duration or delay, and no envelope."""
    level = spikes[f"{name}_level"]
    if level.attrs["steady"]:
        return True
    # In a sweep of the delay, the attribute covers all its values, of which 0 may be steady.
    has_timing = {f"{name}_start", f"{name}_duration"} & set(spikes.coords)
    return not has_timing and spikes.coords.get(f"{name}_delay") == 0 and bool((level == 1).all())


def draw_sites(plot: Plot, axes: Axes, site_spikes: xr.DataArray) -> None:
    """Draw each recorded site's mean rate against time, with the nearest site at the bottom."""
    labels = _draw_site_rows(plot, axes, site_spikes, 0, 1)
    axes.set_yticks(list(labels), list(labels.values()))
    axes.set(xlabel="time (ms)", ylabel="site (generation)", ylim=(0, 1))


def _draw_site_rows(
    plot: Plot, axes: Axes, site_spikes: xr.DataArray, bottom: float, height: float
) -> dict[float, str]:
    """Draw a coloured row for each site, in the order of generation. Return labels by height."""
    recorded = site_spikes.isel(site=site_spikes["generation"].notnull().data)
    rate = recorded.mean("realization").sortby(["generation", "site"]).transpose("site", "step")
    steps, count = rate["step"].data, rate.sizes["site"]
    extent = (steps[0] - 0.5, steps[-1] + 0.5, bottom, bottom + height)
    limits: Look = {"vmin": 0, "vmax": rate.max().item() or 1}
    image = axes.imshow(rate, aspect="auto", origin="lower", extent=extent, **limits)
    plot.figure.colorbar(image, ax=axes, label="spike rate of a recorded site (kHz)")
    most = _MOST_SITE_LABELS // (2 if bottom else 1)  # above a raster, there is less room
    labels = {}
    for row in range(0, count, math.ceil(count / most)):
        site, generation = (int(rate[name][row]) for name in ("site", "generation"))
        labels[bottom + height * (row + 0.5) / count] = (
            f"{'site ' * bool(bottom)}{site} ({generation})"
        )
    return labels


def draw_recording(_: Plot, axes: Axes, state: xr.DataArray) -> None:
    """Draw every site's state against time, with the root at the bottom and the tips at the top."""
    state = state.sortby("generation").transpose("site", "step")
    steps, colours = state["step"].data, ListedColormap(list(_STATES.values()))
    extent = (steps[0] - 0.5, steps[-1] + 0.5, -0.5, state.sizes["site"] - 0.5)
    axes.imshow(state, colours, vmin=0, vmax=2, aspect="auto", origin="lower", extent=extent)
    axes.set(xlabel="time (ms)", ylabel="sites, in order of generation")
    entries = [
        Patch(facecolor=colour, edgecolor="black", label=name) for name, colour in _STATES.items()
    ]
    size = font_size("legend")
    axes.legend(handles=entries, loc="upper left", bbox_to_anchor=(1, 1), fontsize=size)


def size_law(avalanches: xr.Dataset) -> xr.DataArray:
    """The chance of each size of avalanche, with its `error`, in logarithmic bins.

    Unfinished avalanches count towards the total, but fall into no bin.
    """
    sizes = avalanches["spike_count"].where(np.isfinite(avalanches["lifetime"]), 0)
    # The last bin ends at the largest size seen, since the tree may allow no larger one.
    largest = avalanches["spike_count"].max().item()
    edges = 10 ** np.arange(0, np.log10(largest), 1 / _BINS_PER_DECADE)
    edges = np.unique([1, *np.round(edges), largest + 1])
    counts = xr.apply_ufunc(
        lambda sizes_of_point: np.histogram(sizes_of_point, edges - 0.5)[0],
        sizes,
        input_core_dims=[["realization"]],
        output_core_dims=[["size"]],
        vectorize=True,
    ).assign_coords(size=np.sqrt(edges[:-1] * (edges[1:] - 1)))
    total, widths = avalanches.sizes["realization"], xr.DataArray(np.diff(edges), dims="size")
    error = np.sqrt(counts * (1 - counts / total)) / total / widths
    law = counts.where(counts > 0) / total / widths
    return law.assign_coords(error=error.variable).rename("chance")


def avalanche_means(avalanches: xr.Dataset) -> Iterator[xr.DataArray]:
    """Yield summaries, each with its `error`. Mean sizes and lifetimes omit unfinished ones."""
    has_ended = avalanches["lifetime"] < np.inf
    for name, values in {
        "mean_spike_count": avalanches["spike_count"].where(has_ended),
        "mean_lifetime": avalanches["lifetime"].where(has_ended),
        "share_reaching_root": avalanches["reaches_root"].astype(float),
        "share_unfinished": (~has_ended).astype(float),
    }.items():
        mean, count = values.mean("realization"), values.count("realization")
        error = (((values - mean) ** 2).mean("realization") / (count - 1).where(count > 1)) ** 0.5
        yield mean.assign_coords(error=error.variable).rename(name)
