"""Fig. 2: one response curve by every method, and the definition of the dynamic range."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from dendrowave.datasets.lookup import nearest, shared_values
from dendrowave.jobs.scripts import step
from dendrowave.paper.figures import main_tree, save_figure
from dendrowave.plots.plot import GREY, NARROW, Look, Plot, label_axes, setting
from dendrowave.plots.sketch import arrow


def draw(plot: Plot, ranges: xr.Dataset, **responses: xr.Dataset) -> None:
    (axes,) = plot.panels(1, 1, 1.3 * NARROW, 3.2)
    curves = {data.attrs["method"]: main_tree(data["F"]) for data in responses.values()}
    p_lambda = nearest(shared_values("p_lambda", *curves.values()), 0.7)
    for method in ("simulation", "1s", "2s", "ew"):
        plot.curve(axes, curves[method].sel(p_lambda=p_lambda), method)
    label_axes(axes, "h", "F")
    axes.set_title(f"{setting('p_lambda', p_lambda)}, {setting('G', curves['ew']['G'])}")
    axes.legend(loc="center left", bbox_to_anchor=(0.01, 0.75), ncols=2)
    _define_range(plot, axes, main_tree(ranges).sel(p_lambda=p_lambda))


def _define_range(plot: Plot, axes: Axes, ranges: xr.Dataset) -> None:
    for name in ("h10", "h90"):
        plot.record(axes, ranges[name], "simulation")
    plot.record(axes, ranges["delta"], "simulation", ranges["delta_error"])
    h10, h90, F_min, F_max = (ranges[name].item() for name in ("h10", "h90", "F_min", "F_max"))
    if np.isnan(ranges["delta"]):
        return
    left, floor = axes.get_xlim()[0], -0.12 * F_max
    axes.set_ylim(floor, 1.06 * F_max)
    axes.set_xlim(left=left)
    thin: Look = {"color": GREY, "linewidth": 0.6, "mutation_scale": 7, "shrinkA": 0, "shrinkB": 0}
    above: Look = {"textcoords": "offset points", "xytext": (4, 2), "color": GREY}
    for percent, h in ((10, h10), (90, h90)):
        F = F_min + percent / 100 * (F_max - F_min)
        arrow(axes, (left, F), (h, F), **thin)
        arrow(axes, (h, F), (h, floor), **thin)
        axes.annotate(f"$F_{{{percent}}}$", (left, F), **above)
        side: Look = {"xytext": (-4, 3), "ha": "right"} if percent == 10 else {"xytext": (4, 3)}
        axes.annotate(f"$h_{{{percent}}}$", (h, floor), **above | side)
    axes.axhline(F_max, color=GREY, linewidth=0.5, linestyle=":")
    axes.annotate(r"$F_\mathrm{max}$", (left, F_max), **above)
    arrow(axes, (h10, 0), (h90, 0), arrowstyle="<|-|>", shrinkA=0, shrinkB=0)
    size = rf"$\Delta$ = {ranges['delta'].item():.1f} dB"
    axes.annotate(size, (np.sqrt(h10 * h90), 0), (0, 4), textcoords="offset points", ha="center")


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
