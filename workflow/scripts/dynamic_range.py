"""Measure the dynamic range of every curve of one experiment and method."""

from dendrowave.analysis.ranges import dynamic_range
from dendrowave.datasets.lookup import as_table
from dendrowave.datasets.storage import open_dataset, save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.support.tables import write_frame

with step(snakemake):
    ranges = dynamic_range(open_dataset(snakemake.input.curves))
    save_dataset(ranges, snakemake.output.ranges)
    write_frame(snakemake.output.table, as_table(ranges))
