"""The share of an experiment's runs that last, and the coupling at which half of them do."""

from functools import partial

import numpy as np
import xarray as xr

from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.plots.families import with_errors
from dendrowave.plots.overlay import overlay, short_name
from dendrowave.plots.phases import label_phases
from dendrowave.plots.plot import NARROW, Plot, Style, render


def draw(plot: Plot, life: xr.Dataset, critical_couplings: xr.Dataset) -> None:
    left, right = plot.panels(2, 1, NARROW + 2.6, 5.2)
    lasting = (life["lifetime"] == np.inf).astype(float).rename("lasting")
    overlay(plot, left, {"simulation": lasting}, "p_lambda", "lasting")
    left.set_ylabel("share of runs that last")

    critical = with_errors(critical_couplings, "p_lambda_c")
    swept = [name for name in ("p_delta", "p_gamma", "beta") if critical.sizes.get(name, 1) > 1]
    if swept:
        overlay(plot, right, {"simulation": critical}, swept[0], "p_lambda_c")
    else:
        overlay(
            plot, right, {"simulation": critical.swap_dims(tree="sites")}, "sites", "p_lambda_c"
        )
        right.set_xscale("log")
    label_phases(right, critical_couplings)
    sizes = zip(critical_couplings["tree"].data[:4], critical_couplings["sites"].data, strict=False)
    named = "; ".join(f"{short_name(name)} has {sites:,.0f} sites" for name, sites in sizes)
    plot.figure.supxlabel(
        named + "; see trees.csv" * (critical_couplings.sizes["tree"] > 4), size="small"
    )


with step(snakemake):
    life, critical_couplings = map(
        open_dataset, (snakemake.input.lifetimes, snakemake.input.critical)
    )
    render(
        partial(draw, life=life, critical_couplings=critical_couplings),
        snakemake.output.png,
        Style(**snakemake.params.style),
    )
