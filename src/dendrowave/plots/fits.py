"""Plots of measured responses, with the model and the Hill curve that were fitted to them."""

import math
import textwrap
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from dendrowave.analysis.fitting.results import COMPARED, is_joint
from dendrowave.analysis.fitting.summary import cautions_of
from dendrowave.model.parameters import Floats
from dendrowave.plots.plot import (
    BLUE,
    GREY,
    NARROW,
    ORANGE,
    RED,
    SKY,
    WIDE,
    Look,
    Plot,
    axis_label,
    log_x,
    setting,
    verbatim,
)
from dendrowave.support.messages import counted
from dendrowave.theories.catalogue import THEORIES

_MOST_TOGETHER = 10
_DOTS: Look = {"marker": "o", "linestyle": "none", "color": BLUE, "markersize": 2.5, "alpha": 0.7}
_LINE: Look = {"marker": "", "linestyle": "-", "color": "black"}


def draw_fits(plot: Plot, fits: xr.Dataset) -> None:
    """Draw the figure that the command and the workflow save."""
    (_draw_joint_fit if is_joint(fits) else _draw_separate_fits)(plot, fits)


def _draw_joint_fit(plot: Plot, fits: xr.Dataset) -> None:
    """Draw all curves in one panel, their residuals below, and their differences at the right."""
    count = fits.sizes["group"]
    legend_rows = math.ceil(count / 2)
    plot.size(WIDE, max(3.6, 0.3 * count) + 0.15 * legend_rows)
    grid = plot.figure.add_gridspec(1, 2, width_ratios=[2.4, 1])
    left = grid[0].subgridspec(2, 1, height_ratios=[3, 1])
    axes = plot.figure.add_subplot(left[0], label="curves")
    below = plot.figure.add_subplot(left[1], label="residuals", sharex=axes)
    colours = plot.colours(count)
    for (name, fit), colour in zip(_curves_of(fits), colours, strict=True):
        look: Look = {"color": colour}
        observed = _draw_measurements(plot, axes, fit, None, look)
        _draw_models(plot, axes, fit, look, verbatim(_shortened(name, 30)))
        plot.curve(below, observed["residual"], fit.attrs["method"], label=None, **_DOTS | look)
    below.axhline(0, color=GREY, linewidth=0.5)
    _scale_stimuli(below, fits["stimulus"].fillna(fits["stimulus"].max()).to_numpy())
    axes.tick_params(labelbottom=False)
    axes.set_ylabel(verbatim(fits["response"].attrs["long_name"]))
    below.set(xlabel=verbatim(fits["stimulus"].attrs["long_name"]), ylabel="residual")
    if doubts := len(fits.attrs["cautions"].splitlines()):
        note = f"{counted(doubts, 'caution')}: see the parameters"
        axes.set_title(note, loc="left", color=RED, size="small")
    plot.figure.legend(loc="outside lower center", ncols=2)
    right = grid[1].subgridspec(len(COMPARED), 1)
    for row, name in enumerate(COMPARED):
        _draw_differences(
            plot, plot.figure.add_subplot(right[row], label=name), fits, name, colours
        )


def _draw_differences(
    plot: Plot, axes: Axes, fits: xr.Dataset, name: str, colours: list[Any]
) -> None:
    """Draw each group's difference from the control as a dot, and its 95% interval as a bar."""
    others = fits.isel(group=slice(1, None))
    difference, interval = others[f"{name}_difference"], others[f"{name}_difference_interval"]
    rows = np.arange(difference.size)
    axes.axvline(0, color=GREY, linewidth=0.7, linestyle="--")
    axes.hlines(rows, interval.sel(bound="low"), interval.sel(bound="high"), colors=colours[1:])
    axes.scatter(difference, rows, color=colours[1:])
    labels = [verbatim(_shortened(group, 14)) for group in others["group"].data]
    axes.set_yticks(rows, labels, size="small")
    axes.set_ylim(rows.size - 0.5, -0.5)
    axes.set_xlabel(f"{axis_label(name)}\nminus the control's")
    if not interval.any():  # p_lambda is shared or held, so this is no measured lack of an effect
        axes.set_title("0 by assumption", size="small", color=RED)
    for values in (difference, interval):
        plot.record(axes, values, fits.attrs["method"])


def _shortened(name: Any, width: int) -> str:
    text = " ".join(str(name).split())
    return text if len(text) <= width else f"{text[: width // 2]}…{text[1 - width // 2 :]}"


def _draw_separate_fits(plot: Plot, fits: xr.Dataset) -> None:
    """Give each curve its own panels: the data with the fit, the residuals and the profile."""
    count = fits.sizes["group"]
    columns = math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    has_profile = fits.sizes.get("profile_point", 0) > 1  # a held p_lambda has no profile
    plot.size(1.15 * NARROW * columns, (3.6 + 1.3 * has_profile) * rows)
    heights = [3, 1, 1.1] if has_profile else [3, 1]
    grid = plot.figure.add_gridspec(len(heights) * rows, columns, height_ratios=heights * rows)
    for index in range(count):
        row, column = divmod(index, columns)
        top, label, fit = len(heights) * row, str(index + 1), fits.isel(group=index)
        curve = plot.figure.add_subplot(grid[top, column], label=label)
        residuals = plot.figure.add_subplot(grid[top + 1, column], sharex=curve, label=label)
        _draw_fit_and_residuals(plot, curve, residuals, fit)
        if _has_profile(fit):
            _draw_profile(plot, plot.figure.add_subplot(grid[top + 2, column], label=label), fit)


def curves_for_one_panel(datasets: list[xr.Dataset]) -> list[tuple[str, xr.Dataset]]:
    """Split fits or measurements into named curves, and raise if one panel cannot show them."""
    curves = [curve for data in datasets for curve in _curves_of(data)]
    if len(curves) > _MOST_TOGETHER:
        raise ValueError(
            f"A plot shows up to {_MOST_TOGETHER} curves, not {len(curves)}. Select by group"
        )
    for name in ("stimulus", "response"):
        units = {data[name].attrs.get("units") for data in datasets} - {None, "as measured"}
        if len(units) > 1:
            raise ValueError(
                f"A plot has one unit of {name}, not {' and '.join(sorted(map(str, units)))}"
            )
    return curves


def draw_together(plot: Plot, axes: Axes, curves: list[tuple[str, xr.Dataset]]) -> None:
    """Draw fits or measurements in one panel. A single fit adds its Hill curve and its profile."""
    for (name, curve), colour in zip(curves, plot.colours(len(curves)), strict=True):
        look: Look = {"color": colour} if len(curves) > 1 else {}
        _draw_curve(plot, axes, curve, verbatim(str(name)) if len(curves) > 1 else "data", look)
    _scale_stimuli(
        axes, np.concatenate([curve["stimulus"].dropna("observation") for _, curve in curves])
    )
    for label, name in ((axes.set_xlabel, "stimulus"), (axes.set_ylabel, "response")):
        label(verbatim(curves[0][1][name].attrs.get("long_name", name)))
    doubts = sum(len(cautions_of(curve)) for _, curve in curves)
    corner: Any = "best"
    if len(curves) == 1 and _has_profile(fit := curves[0][1]):
        falls = fit["amplitude"].item() < 0
        corner = "upper right" if falls else "upper left"
        inset = axes.inset_axes((0.03 if falls else 0.76, 0.13, 0.22, 0.2))
        _draw_profile(plot, inset, fit)
        inset.set(yticks=[], ylabel="")
        inset.set_title("profile", size="small")
        inset.tick_params(labelsize="x-small")
        inset.xaxis.labelpad = 0
    axes.legend(
        loc=corner,
        fontsize="small",
        title=f"{counted(doubts, 'caution')}: see the fit" if doubts else None,
        title_fontsize="small",
    )


def _curves_of(data: xr.Dataset) -> list[tuple[str, xr.Dataset]]:
    """Split measurements or fits by group, and return each part with the group's name."""
    if "group" not in data.coords:
        return [("", data)]
    (dim,) = data["group"].dims or (None,)
    names = dict.fromkeys(np.ravel(data["group"]).tolist())
    if dim == "observation":
        return [(name, data.isel(observation=data["group"].data == name)) for name in names]
    return [(name, data.sel(group=name) if dim else data) for name in names]


def _draw_curve(plot: Plot, axes: Axes, fit: xr.Dataset, label: str, look: Look) -> xr.Dataset:
    """Draw the measurements and any fitted models. Return the measurements, indexed by stimulus."""
    # Groups of a joint fit may have equal estimates, so their lines are named by group.
    names_line = bool(look) and is_joint(fit)
    observed = _draw_measurements(plot, axes, fit, None if names_line else label, look)
    if "curve" in fit and fit["p_lambda"].notnull():
        method = fit.attrs["method"]
        name = THEORIES[method].look["label"] if method in THEORIES else method
        _draw_models(plot, axes, fit, look, label if names_line else name)
    return observed


def _draw_measurements(
    plot: Plot, axes: Axes, fit: xr.Dataset, label: str | None, look: Look
) -> xr.Dataset:
    """Draw the measurements as dots, and return them indexed by stimulus."""
    observed = fit.drop_dims(set(fit.dims) - {"observation"}).dropna(
        "observation", subset=["response"]
    )
    observed = observed.set_coords("stimulus").swap_dims(observation="stimulus")
    measured = observed.set_coords({"error"} & set(observed))["response"]
    plot.curve(axes, measured, "measured", label=label, **_DOTS | look)
    return observed


def _scale_stimuli(axes: Axes, stimuli: Floats) -> None:
    """Make the x axis logarithmic, with a short linear part at its left if a stimulus is 0."""
    if stimuli.any():
        log_x(axes)
    if stimuli.any() and not stimuli.all():
        weakest = 10 ** math.floor(math.log10(stimuli[stimuli > 0].min()))
        axes.set_xscale("symlog", linthresh=weakest)
        axes.set_xlim(left=-0.3 * weakest)


def _draw_fit_and_residuals(plot: Plot, axes: Axes, below: Axes, fit: xr.Dataset) -> None:
    observed = _draw_curve(plot, axes, fit, "data", {})
    if fit["p_lambda"].notnull():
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

    _scale_stimuli(below, observed["stimulus"].to_numpy())
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.25 * (high - low))  # room for the legend
    # Put the legend and the note in the corners that the curve leaves empty: the upper left and
    # the lower right if it rises, and the other two if it falls.
    falls = fit["amplitude"].item() < 0
    axes.legend(loc="upper right" if falls else "upper left")
    doubts = len(cautions_of(fit))
    if doubts and fit["p_lambda"].notnull():
        x, side = (0.02, "left") if falls else (0.99, "right")
        note = f"{counted(doubts, 'caution')}:\nsee the parameters"
        axes.text(x, 0.02, note, transform=axes.transAxes, ha=side, color=RED, size="small")
    axes.tick_params(labelbottom=False)
    axes.set_ylabel(verbatim(fit["response"].attrs["long_name"]))
    below.set(xlabel=verbatim(fit["stimulus"].attrs["long_name"]), ylabel="residual")
    axes.set_title(verbatim(textwrap.fill(fit["group"].item(), 45, max_lines=2)), loc="left")


def _scalar_coords(fit: xr.Dataset) -> dict[Any, Any]:
    """The group and the model's settings, which become columns of the figure's CSV file."""
    return {name: coord for name, coord in fit.coords.items() if not coord.ndim}


def _has_profile(fit: xr.Dataset) -> bool:
    return "profile" in fit and int(fit["profile"].count()) > 1


def _draw_profile(plot: Plot, axes: Axes, fit: xr.Dataset) -> None:
    """Draw the least sum of squares against p_lambda, and shade the confidence interval."""
    along = {"p_lambda": fit["profile_p_lambda"].to_numpy()}
    rss = xr.DataArray(fit["profile"].data, along, name="profile").dropna("p_lambda")
    rss = rss.assign_coords(_scalar_coords(fit))
    least, limit = rss.min().item(), fit["profile_limit"].item()
    plot.curve(axes, rss, fit.attrs["method"], **_LINE)
    axes.axhline(limit, color=GREY, linewidth=0.7, linestyle="--")
    axes.fill_between(
        rss["p_lambda"], rss, limit, where=rss <= limit, interpolate=True, color=SKY, linewidth=0
    )
    axes.set(xlim=(0, 1), xlabel=axis_label("p_lambda"), ylabel="sum of squares")
    if limit > least:
        axes.set_ylim(least - 0.3 * (limit - least), least + 4 * (limit - least))


def _draw_models(plot: Plot, axes: Axes, fit: xr.Dataset, look: Look, name: str) -> None:
    """Draw the fitted model. The Hill curve is added only if `look` gives no group's colour."""
    along = {"stimulus": fit["curve_stimulus"].to_numpy()}
    lines = xr.Dataset(
        {name: ("stimulus", fit[name].data) for name in ("curve", "hill_curve")}, along
    )
    lines = lines.assign_coords(_scalar_coords(fit))
    method = fit.attrs["method"]
    p_lambda = setting("p_lambda", round(fit["p_lambda"].item(), 2))
    label = f"{name}: {p_lambda}, {setting('G', fit['G'])}, {fit['delta'].item():.1f} dB"
    line = look if method in THEORIES else _LINE | look
    plot.curve(axes, lines["curve"], method, label=label, **line)
    if look:
        return
    hill = f"Hill: $n$ = {fit['hill_exponent'].item():.2f}, {fit['hill_delta'].item():.1f} dB"
    plot.curve(axes, lines["hill_curve"], "hill", label=hill, color=ORANGE, linestyle="--")
