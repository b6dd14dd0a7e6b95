"""Measure an experiment's spike trains, and what their counts tell apart."""

from dendrowave.analysis.readout import readout_range
from dendrowave.analysis.spike_statistics import spike_statistics
from dendrowave.datasets.lookup import as_table
from dendrowave.datasets.storage import open_dataset, save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.support.tables import write_frame

with step(snakemake):
    runs, settings = open_dataset(snakemake.input.runs), snakemake.params.readout
    for name, result in (
        ("ranges", readout_range(runs, **settings)),
        ("statistics", spike_statistics(runs, settings["window"])),
    ):
        save_dataset(result, snakemake.output[name])
        write_frame(snakemake.output[f"{name}_table"], as_table(result))
