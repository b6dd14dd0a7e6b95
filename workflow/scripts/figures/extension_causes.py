"""Extension: the three components of EW against the simulated causes of spikes."""

import xarray as xr

from dendrowave.datasets.lookup import shared_values
from dendrowave.jobs.scripts import step
from dendrowave.paper.figures import main_tree, save_figure
from dendrowave.plots.families import FamilyLayer, draw_family, label_with_size, legend_entry
from dendrowave.plots.overlay import evenly_spaced
from dendrowave.plots.plot import WIDE, Plot, label_axes, setting

_COMPONENTS = {
    "stimulus": "A: the stimulus",
    "daughter": "B: a daughter",
    "mother": "C: the mother",
}


def draw(plot: Plot, simulation: xr.Dataset, ew: xr.Dataset) -> None:
    simulated, waves = (main_tree(responses["onsets"]) for responses in (simulation, ew))
    couplings = evenly_spaced(shared_values("p_lambda", waves), 2)
    rates = evenly_spaced(shared_values("h", waves), 5)
    size = (WIDE, 0.6 + 2.2 * len(couplings))
    panels = iter(plot.panels(len(couplings), 3, *size, sharex=True, sharey="col"))
    for p_lambda in couplings:
        for (cause, title), axes in zip(_COMPONENTS.items(), panels, strict=False):
            where = {"p_lambda": p_lambda, "cause": cause}
            layers: list[FamilyLayer] = [
                (simulated.sel(where), "simulation", {}),
                (waves.sel(where), "ew", {}),
            ]
            entries = draw_family(plot, axes, "h", rates, *layers)
            label_axes(axes, "generation", "onsets")
            axes.set_title(f"{title}\n{setting('p_lambda', p_lambda)}")
    entries += [
        legend_entry("simulation", label_with_size("simulation", simulated)),
        legend_entry("ew"),
    ]
    plot.figure.legend(handles=entries, loc="outside lower center", ncols=len(entries))


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
