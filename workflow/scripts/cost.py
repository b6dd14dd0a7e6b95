"""Count the spikes in the whole tree for each spike of the root, in one experiment and method."""

from dendrowave.analysis.cost import response_cost
from dendrowave.datasets.lookup import as_table
from dendrowave.datasets.storage import open_dataset, save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.support.tables import write_frame

with step(snakemake):
    cost = response_cost(open_dataset(snakemake.input.curves))
    save_dataset(cost, snakemake.output.cost)
    write_frame(snakemake.output.table, as_table(cost))
