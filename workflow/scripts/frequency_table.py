"""Write an experiment's frequency response as a table, with a row for each point and period."""

from dendrowave.datasets.lookup import as_table
from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.support.tables import write_frame

with step(snakemake):
    write_frame(snakemake.output.table, as_table(open_dataset(snakemake.input.response)))
