"""Extension: the two thresholds of lasting activity, and the jump of the root's activity."""

import xarray as xr
from matplotlib.axes import Axes

from dendrowave.jobs.scripts import step
from dendrowave.paper.design import LASTING_P_DELTA
from dendrowave.paper.figures import save_figure
from dendrowave.plots.families import label_with_size, with_errors
from dendrowave.plots.plot import BLUE, GREY, RED, WIDE, Look, Plot, label_axes, setting

_COLOURS = {"first": BLUE, "second": RED}


def draw(plot: Plot, survey: xr.Dataset, theories: xr.Dataset, finite: xr.Dataset) -> None:
    thresholds, activity = plot.panels(1, 2, WIDE, 3.6)
    _thresholds(plot, thresholds, survey, theories, finite)
    _activity(plot, activity, survey)


def _thresholds(
    plot: Plot, axes: Axes, survey: xr.Dataset, theories: xr.Dataset, finite: xr.Dataset
) -> None:
    largest = with_errors(finite, "p_lambda_c").isel(G=-1)
    label = f"critical coupling, {setting('G', largest['G'])}"
    plot.curve(axes, largest, "simulation", color=GREY, marker="s", label=label)
    measured = with_errors(survey, "p_lambda_c").assign_coords(G=survey.attrs["threshold_G"])
    for name in ("second", "first"):
        look: Look = {"color": _COLOURS[name], "marker": "o", "linestyle": "none"}
        label = f"{name} threshold, {setting('G', measured['G'])}"
        line = measured.sel(threshold=name, drop=True)
        plot.curve(axes, line, f"{name} threshold", label=label, **look)
    pair = survey["p_lambda_c_pair"].assign_coords(G=survey.attrs["pair_G"])
    for method, line in (("pair", pair), ("2s", theories["p_lambda_c"].sel(theory="2s"))):
        line = line.drop_vars("theory", errors="ignore").rename("p_lambda_c")
        plot.curve(axes, line, method, label=label_with_size(method, line))
    label_axes(axes, "p_delta", "p_lambda")
    axes.set_ylim(0, None)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2)


def _activity(plot: Plot, axes: Axes, survey: xr.Dataset) -> None:
    for name, colour in _COLOURS.items():
        coupling = survey["p_lambda_c"].sel(threshold=name, p_delta=LASTING_P_DELTA).item()
        axes.axvline(coupling, color=colour, linewidth=0.6, zorder=0)
    curves = survey.drop_dims("p_delta").assign_coords(p_delta=LASTING_P_DELTA)
    sizes = curves["G"].data
    for G, colour in zip(sizes, plot.colours(len(sizes)), strict=True):
        look: Look = {"color": colour, "markersize": 2, "linestyle": "-", "linewidth": 0.6}
        plot.curve(axes, curves["F"].sel(G=G), "simulation", label=setting("G", G), **look)
    driven = curves["F_tips"].rename("F").assign_coords(G=survey.attrs["tips_G"])
    label = f"tips driven, {setting('G', driven['G'])}"
    plot.curve(axes, driven, "tips driven", color="black", linewidth=0.7, label=label)
    pair = curves["F_pair"].rename("F").assign_coords(G=survey.attrs["pair_G"])
    plot.curve(axes, pair, "pair", label=None)
    plot.curve(axes, curves["F_2s"].rename("F"), "2s", label=None)
    label_axes(axes, "p_lambda", "F")
    axes.set_title(setting("p_delta", LASTING_P_DELTA))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=3)


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
