"""Fitted curves beside their data and a Hill curve, with the residuals below."""

import math
import textwrap

import xarray as xr
from matplotlib.axes import Axes

from dendrowave.plots.plot import (
    BLUE,
    GREY,
    METHODS,
    NARROW,
    ORANGE,
    RED,
    Look,
    Plot,
    log_x,
    setting,
    verbatim,
)

_DOTS: Look = {"marker": "o", "linestyle": "none", "color": BLUE, "markersize": 2.5, "alpha": 0.7}


def draw_fits(plot: Plot, fits: xr.Dataset) -> None:
    count = fits.sizes["group"]
    columns = math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    plot.size(1.15 * NARROW * columns, 3.6 * rows)
    grid = plot.figure.add_gridspec(2 * rows, columns, height_ratios=[3, 1] * rows)
    for index in range(count):
        row, column = divmod(index, columns)
        curve = plot.figure.add_subplot(grid[2 * row, column], label=str(index + 1))
        residuals = plot.figure.add_subplot(
            grid[2 * row + 1, column], sharex=curve, label=str(index + 1)
        )
        _draw_one(plot, curve, residuals, fits.isel(group=index))


def _draw_one(plot: Plot, axes: Axes, below: Axes, fit: xr.Dataset) -> None:
    observed = fit.drop_dims(["curve_point", "bound"]).dropna("observation", subset=["response"])
    observed = observed.set_coords("stimulus").swap_dims(observation="stimulus")
    measured = observed.set_coords({"error"} & set(observed))["response"]
    plot.curve(axes, measured, "measured", label="measured", **_DOTS)
    if fit["p_lambda"].notnull():
        _draw_models(plot, axes, fit)
        plot.curve(below, observed["residual"], fit.attrs["method"], label=None, **_DOTS)
    else:
        below.text(
            0.5,
            0.5,
            "not fitted: see the parameters",
            transform=below.transAxes,
            ha="center",
            color=RED,
        )
    below.axhline(0, color=GREY, linewidth=0.5)

    stimuli = observed["stimulus"].to_numpy()
    if stimuli.any():
        log_x(below)
    if stimuli.any() and not stimuli.all():
        weakest = 10 ** math.floor(math.log10(stimuli[stimuli > 0].min()))
        below.set_xscale("symlog", linthresh=weakest)
        below.set_xlim(left=-0.3 * weakest)
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.25 * (high - low))  # room for the legend
    # A rising curve leaves the upper left and the lower right free, and a falling one the others.
    falls = fit["amplitude"].item() < 0
    axes.legend(loc="upper right" if falls else "upper left")
    doubts = len(fit["cautions"].item().splitlines())
    if doubts and fit["p_lambda"].notnull():
        x, side = (0.02, "left") if falls else (0.99, "right")
        note = f"{doubts} caution(s):\nsee the parameters"
        axes.text(x, 0.02, note, transform=axes.transAxes, ha=side, color=RED, size="small")
    axes.tick_params(labelbottom=False)
    axes.set_ylabel(verbatim(fit["response"].attrs["long_name"]))
    below.set(xlabel=verbatim(fit["stimulus"].attrs["long_name"]), ylabel="residual")
    axes.set_title(verbatim(textwrap.fill(fit["group"].item(), 45, max_lines=2)), loc="left")


def _draw_models(plot: Plot, axes: Axes, fit: xr.Dataset) -> None:
    lines = fit[["curve_stimulus", "curve", "hill_curve"]].rename(curve_stimulus="stimulus")
    lines = lines.set_coords("stimulus").swap_dims(curve_point="stimulus")
    method = fit.attrs["method"]
    p_lambda = setting("p_lambda", round(fit["p_lambda"].item(), 2))
    model = f"{METHODS[method]['label']}: {p_lambda}, {setting('G', fit['G'])}"
    plot.curve(axes, lines["curve"], method, label=f"{model}, {fit['delta'].item():.1f} dB")
    hill = f"Hill: $n$ = {fit['hill_exponent'].item():.2f}, {fit['hill_delta'].item():.1f} dB"
    plot.curve(axes, lines["hill_curve"], "hill", label=hill, color=ORANGE, linestyle="--")
