"""Extension: at perfect coupling, the dead time after a wave slows the growth of the range."""

import xarray as xr
from matplotlib.axes import Axes

from dendrowave.datasets.curves import mean_and_error
from dendrowave.jobs.scripts import step
from dendrowave.paper.figures import save_figure
from dendrowave.plots.families import legend_entry, with_errors
from dendrowave.plots.plot import BLUE, GREY, RED, WIDE, Look, Plot, label_axes, setting

_LARGEST_ERROR = 2  # in steps; at weak stimuli the dead time is a small part of a noisy interval
_INTERVAL_AT_H10 = 40
_WHOLE: Look = {"marker": "s", "markerfacecolor": "none", "label": None}


def draw(plot: Plot, ceiling: xr.Dataset, whole: xr.Dataset, whole_ranges: xr.Dataset) -> None:
    dead_times, ranges = plot.panels(1, 2, WIDE, 3.3)
    _dead_times(plot, dead_times, ceiling, whole)
    for p_lambda, colour in zip(ceiling["p_lambda"].data, (BLUE, RED), strict=True):
        own = ceiling.sel(p_lambda=p_lambda)
        plot.curve(ranges, own["delta_ew"].rename("delta"), "ew", color=colour, label=None)
        if p_lambda in whole_ranges["p_lambda"]:
            shown = with_errors(whole_ranges).sel(p_lambda=p_lambda, G=slice(own["G"].min(), None))
            plot.curve(ranges, shown, "simulation", color=colour, markersize=5, **_WHOLE)
        label = setting("p_lambda", p_lambda)
        plot.curve(ranges, with_errors(own), "sparse", label=label, **_dots(colour))
    label_axes(ranges, "G", "delta")
    ranges.legend(loc="upper left")
    keys = [
        legend_entry("simulation", "simulation of every site", marker="s"),
        legend_entry("sparse", "sparse simulation", **_dots(GREY)),
        legend_entry("ew"),
    ]
    plot.figure.legend(handles=keys, loc="outside lower center", ncols=3)


def _dead_times(plot: Plot, axes: Axes, ceiling: xr.Dataset, whole: xr.Dataset) -> None:
    sizes = [G for G in ceiling["G"].data if G % 5 == 0]
    for G, colour in zip(sizes, plot.colours(len(sizes)), strict=True):
        if G in whole["G"] and 1 in whole["p_lambda"]:
            F, error = mean_and_error(whole["F"].sel(G=G, p_lambda=1))
            dead_time = _dead_time(1 / F, error / F**2)
            plot.curve(axes, dead_time, "simulation", color=colour, **_WHOLE)
        dead_time = _dead_time(*mean_and_error(ceiling["interval"].sel(G=G, p_lambda=1)))
        plot.curve(axes, dead_time, "sparse", label=setting("G", G), **_dots(colour))
    axes.axhline(_INTERVAL_AT_H10, color=GREY, linewidth=0.5, linestyle="--", zorder=0)
    place: Look = {"xycoords": ("axes fraction", "data"), "ha": "right", "va": "top"}
    axes.annotate("$1/F$ at $h_{10}$", (1, _INTERVAL_AT_H10 - 1), color=GREY, **place)
    label_axes(axes, "h", "dead time, $1/F - 1/(N h)$ (steps)")
    axes.set(title=setting("p_lambda", 1), ylim=(0, None))
    axes.legend(loc="lower left")


def _dead_time(interval: xr.DataArray, error: xr.DataArray) -> xr.DataArray:
    dead_time = interval - 1 / (interval["sites"] * interval["h"])
    is_clear = (error < _LARGEST_ERROR).data
    return dead_time.assign_coords(error=error.variable)[is_clear].rename("dead time")


def _dots(colour: object) -> Look:
    return {"color": colour, "marker": "o", "markersize": 2.4, "linestyle": ":", "linewidth": 0.7}


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
