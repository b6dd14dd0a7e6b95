"""Extension: how far each theory is from the simulations, by coupling and size."""

import numpy as np
import xarray as xr

from dendrowave.datasets.curves import mean_and_error
from dendrowave.datasets.lookup import shared_values
from dendrowave.jobs.scripts import step
from dendrowave.paper.figures import save_figure
from dendrowave.plots.plot import GREY, METHODS, WIDE, Look, Plot, label_axes, setting

_NOISE: Look = {"color": GREY, "alpha": 0.25, "linewidth": 0}


def draw(plot: Plot, simulation: xr.Dataset, ranges: xr.Dataset, **theories: xr.Dataset) -> None:
    simulated, noise = mean_and_error(simulation["F"])
    rates, deltas = (
        {data.attrs["method"]: data[name] for data in theories.values() if name in data}
        for name in ("F", "delta")
    )
    sizes = shared_values("G", simulated)
    panels = plot.panels(2, len(sizes), WIDE, 4.8, sharex=True, sharey="row")
    for G, in_F, in_delta in zip(sizes, panels, panels[len(sizes) :], strict=False):
        for method in rates:
            F, delta = _on_tree(rates[method], G), _on_tree(deltas[method], G)
            gap = abs(F - simulated.sel(G=G))
            if gap.size:
                plot.curve(in_F, gap.max("h").rename("largest error in F"), method, marker=".")
                plot.curve(
                    in_delta,
                    (delta - ranges["delta"].sel(G=G)).rename("error in delta"),
                    method,
                    marker=".",
                )
        band = 2 * noise.sel(G=G).max("h").rename("twice the largest standard error of F")
        in_F.fill_between(
            band["p_lambda"], 0, band, label="twice the simulation's standard error", **_NOISE
        )
        plot.record(in_F, band, "simulation")
        band = 2 * ranges["delta_error"].sel(G=G).rename("twice the standard error of delta")
        in_delta.fill_between(band["p_lambda"], -band, band, **_NOISE)
        plot.record(in_delta, band, "simulation")
        in_F.set(title=setting("G", G), yscale="log", ylim=(5e-4, 0.3))
        in_delta.set_yscale("symlog", linthresh=1)
        ticks = np.array([-30, -10, -3, -1, 0, 1, 3, 10])
        in_delta.set_yticks(ticks, [str(tick).replace("-", "\N{MINUS SIGN}") for tick in ticks])
        label_axes(in_F, "p_lambda", "largest error in $F$ (kHz)")
        label_axes(in_delta, "p_lambda", r"$\Delta$, theory less simulation (dB)")
    for axes in panels:
        axes.label_outer()
    handles, labels = panels[0].get_legend_handles_labels()
    labels = [
        f"2S, {setting('G', np.inf)}" if label == METHODS["2s"]["label"] else label
        for label in labels
    ]
    plot.figure.legend(handles, labels, loc="outside lower center", ncols=6, columnspacing=1.2)


def _on_tree(values: xr.DataArray, G: float) -> xr.DataArray:
    """Select the size G. 2S has only the infinite tree, which is used for every G."""
    return values.sel(G=G) if G in values["G"] else values.isel(G=-1, drop=True)


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
