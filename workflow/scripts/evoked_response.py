"""Measure the root's response in the window of an experiment's trials."""

from dendrowave.analysis.evoked import evoked_response
from dendrowave.datasets.lookup import as_table
from dendrowave.datasets.storage import open_dataset, save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.support.tables import write_frame

with step(snakemake):
    runs, window = open_dataset(snakemake.input.runs), snakemake.params.window
    evoked = evoked_response(runs, window=(window["first"], window["stop"] or runs.sizes["step"]))
    save_dataset(evoked, snakemake.output.evoked)
    # Selecting the variables gives the table their order of dimensions, with the tree first.
    write_frame(snakemake.output.table, as_table(evoked[list(evoked.data_vars)]))
