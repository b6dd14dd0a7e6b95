"""Draw a table's fitted curves beside its data."""

from functools import partial

from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.plots.fits import draw_fits
from dendrowave.plots.plot import Style, render

with step(snakemake):
    draw = partial(draw_fits, fits=open_dataset(snakemake.input.fits))
    render(draw, snakemake.output.png, Style(**snakemake.params.style))
