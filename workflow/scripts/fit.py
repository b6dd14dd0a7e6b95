"""Fit a theory to every curve of a table."""

from dendrowave.analysis.fitting.groups import fit_groups, write_parameters
from dendrowave.datasets.storage import save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.readers.responses import read_responses

with step(snakemake):
    data = read_responses(snakemake.input.table, **snakemake.params.columns)
    fits = fit_groups(data, **snakemake.params.theory)
    save_dataset(fits, snakemake.output.fits)
    write_parameters(fits, snakemake.output.parameters)
