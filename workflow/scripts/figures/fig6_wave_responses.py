"""Fig. 6: the excitable-wave approximation against simulations."""

from functools import partial
from typing import Any

import xarray as xr
from matplotlib.axes import Axes

from dendrowave.datasets.lookup import nearest, shared_values
from dendrowave.jobs.scripts import step
from dendrowave.model.parameters import saturated_rate
from dendrowave.paper import design as paper
from dendrowave.paper.figures import couplings, main_tree, save_figure
from dendrowave.plots.families import FamilyLayer, draw_family, legend_entry
from dendrowave.plots.overlay import overlay_measurements
from dendrowave.plots.plot import (
    GREY,
    METHODS,
    WIDE,
    Look,
    Plot,
    label_axes,
    log_x,
    setting,
    skip_flat_start,
)
from dendrowave.readers.responses import read_responses

_METHODS = ("simulation", "ew")
_BELOW_F90: Look = {"bbox_to_anchor": (0, 0.86), "ncols": 2, "columnspacing": 1}


def draw(
    plot: Plot,
    sizes_simulation: xr.Dataset,
    sizes_ew: xr.Dataset,
    gradient_simulation: xr.Dataset,
    gradient_ew: xr.Dataset,
    retina_simulation: xr.Dataset,
    retina_ew: xr.Dataset,
    measured: xr.Dataset | None,
) -> None:
    by_coupling, by_size, by_gradient, retina = plot.panels(2, 2, WIDE, 5.6)
    sizes = [sizes_simulation["F"], sizes_ew["F"]]
    main = [main_tree(F) for F in sizes]
    _compare(plot, by_coupling, "p_lambda", couplings(*main), main, ["G"])
    p_lambda = nearest(shared_values("p_lambda", *sizes), 0.7)
    at_coupling = [F.sel(p_lambda=p_lambda) for F in sizes]
    _compare(plot, by_size, "G", shared_values("G", *sizes), at_coupling, ["p_lambda"])

    graded = [main_tree(gradient_simulation["F"]), main_tree(gradient_ew["F"])]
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

    _retina(plot, retina, {"simulation": retina_simulation["F"], "ew": retina_ew["F"]})
    if measured is not None:
        overlay_measurements(plot, retina, measured, F_max)
    else:
        missing = "The measured points\n(Deans et al. 2002)\nare not included."
        retina.text(
            0.98, 0.05, missing, transform=retina.transAxes, ha="right", color=GREY, size="small"
        )
    plot.figure.legend(
        handles=[legend_entry(method) for method in _METHODS], loc="outside lower center", ncols=2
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
    layers: list[FamilyLayer] = [
        (F, method, {}) for F, method in zip(curves, _METHODS, strict=True)
    ]
    axes.legend(handles=draw_family(plot, axes, name, values, *layers), loc="upper left", **legend)
    label_axes(axes, "h", "F")
    axes.set_title(", ".join(setting(name, curves[0][name]) for name in fixed))


def _retina(plot: Plot, axes: Axes, curves: dict[str, xr.DataArray]) -> None:
    for method, (p_lambda, h_per_intensity) in paper.RETINA.items():
        F = curves[method].sel(p_lambda=p_lambda)
        F = F.sel(G=nearest(shared_values("G", F), 15), h=F["h"] > 0)
        F = F.assign_coords(I=F["h"] / h_per_intensity).swap_dims(h="I")
        parameters = f"{setting('p_lambda', p_lambda)}, $h$ = {h_per_intensity} $I$"
        label = f"{METHODS[method]['label']}: {parameters}"
        plot.curve(axes, F, method, label=label)
    label_axes(axes, "$I$ (isomerizations per rod per second)", "F")
    log_x(axes)
    skip_flat_start(axes)
    axes.set_title(setting("G", F["G"]))
    axes.legend(loc="upper left")


with step(snakemake):
    table = snakemake.input.table
    measured = read_responses(table, **snakemake.params.columns) if table else None
    with_table = partial(draw, measured=measured)
    save_figure(with_table, snakemake.input, snakemake.output.png, snakemake.params.style)
