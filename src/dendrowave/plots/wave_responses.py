"""Fig. 6: the excitable-wave approximation against simulations."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from dendrowave.model.parameters import saturated_rate
from dendrowave.paper import design as paper
from dendrowave.paper.results import Results, shared_values
from dendrowave.plots.families import Layer, couplings, family, key, main_tree, nearest
from dendrowave.plots.plot import (
    GREY,
    METHODS,
    RED,
    WIDE,
    Look,
    Plot,
    label_axes,
    log_x,
    setting,
    verbatim,
)
from dendrowave.readers.responses import read_responses

_METHODS = ("simulation", "ew")
_BELOW_F90: Look = {"bbox_to_anchor": (0, 0.86), "ncols": 2, "columnspacing": 1}


def draw(plot: Plot, results: Results, table: str | None = None, columns: Any = None) -> None:
    by_coupling, by_size, by_gradient, retina = plot.panels(2, 2, WIDE, 5.6)
    sizes = [results.F("sizes", method) for method in _METHODS]
    main = [main_tree(F) for F in sizes]
    _compare(plot, by_coupling, "p_lambda", couplings(*main), main, ["G"])
    p_lambda = nearest(shared_values("p_lambda", *sizes), 0.7)
    at_coupling = [F.sel(p_lambda=p_lambda) for F in sizes]
    _compare(plot, by_size, "G", shared_values("G", *sizes), at_coupling, ["p_lambda"])

    graded = [main_tree(results.F("gradient", method)) for method in _METHODS]
    _compare(
        plot, by_gradient, "a", shared_values("a", *graded), graded, ["p_lambda", "G"], **_BELOW_F90
    )
    by_gradient.set_xlabel("$h_0$ (kHz)")
    F_max = saturated_rate(graded[0]["p_delta"].item(), graded[0]["p_gamma"].item())
    for percent in (10, 90):
        by_gradient.axhline(percent / 100 * F_max, color=GREY, linewidth=0.5, linestyle="--")
        place: Look = {
            "xycoords": ("axes fraction", "data"),
            "ha": "right",
            "va": "top",
            "color": GREY,
        }
        by_gradient.annotate(f"$F_{{{percent}}}$", (1, (percent - 1) / 100 * F_max), **place)

    _retina(plot, retina, results)
    if table:
        _overlay(plot, retina, read_responses(results.files[table], **columns), F_max)
    else:
        missing = "The measured points\n(Deans et al. 2002)\nare not included."
        retina.text(
            0.98, 0.05, missing, transform=retina.transAxes, ha="right", color=GREY, size="small"
        )
    plot.figure.legend(
        handles=[key(method) for method in _METHODS], loc="outside lower center", ncols=2
    )


def _compare(
    plot: Plot,
    axes: Axes,
    name: str,
    values: list[float],
    curves: list[xr.DataArray],
    fixed: list[str],
    **legend: Any,
) -> None:
    layers: list[Layer] = [(F, method, {}) for F, method in zip(curves, _METHODS, strict=True)]
    axes.legend(handles=family(plot, axes, name, values, *layers), loc="upper left", **legend)
    label_axes(axes, "h", "F")
    axes.set_title(", ".join(setting(one, curves[0][one]) for one in fixed))


def _retina(plot: Plot, axes: Axes, results: Results) -> None:
    for method, (p_lambda, h_per_intensity) in paper.RETINA.items():
        F = results.F("retina", method).sel(p_lambda=p_lambda)
        F = F.sel(G=nearest(shared_values("G", F), 15), h=F["h"] > 0)
        F = F.assign_coords(I=F["h"] / h_per_intensity).swap_dims(h="I")
        parameters = f"{setting('p_lambda', p_lambda)}, $h$ = {h_per_intensity} $I$"
        label = f"{METHODS[method]['label']}: {parameters}"
        plot.curve(axes, F, method, label=label)
    label_axes(axes, "$I$ (isomerizations per rod per second)", "F")
    log_x(axes)
    axes.set_title(setting("G", F["G"]))
    axes.legend(loc="upper left")


def _overlay(plot: Plot, axes: Axes, data: xr.Dataset, F_max: float) -> None:
    """Show measurements on an axis of their own, whose extremes line up with 0 and F_max."""
    means = data["response"].groupby(data["stimulus"]).mean()
    shown = means.sel(stimulus=means["stimulus"] > 0)
    axes.set_ylim(top=1.25 * F_max)  # keeps the legend clear of curves that the data push left
    twin = axes.twinx()
    twin.set_label(axes.get_label())
    plot.curve(twin, shown, "measured", color=RED, marker="o", linestyle="none")
    span = np.ptp(means.to_numpy()) or 1.0
    twin.set_ylim(*(means.min().item() + span * np.array(axes.get_ylim()) / F_max))
    twin.set_ylabel(verbatim(f"measured: {data['response'].attrs['long_name']}"), color=RED)
    twin.spines["right"].set_visible(True)
    axes.set_xlabel(verbatim(f"{data['stimulus'].attrs['long_name']}, taken as ") + "$I$")
