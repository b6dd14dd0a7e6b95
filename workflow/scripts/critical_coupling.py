"""Find the coupling at which half of an experiment's runs keep themselves active."""

from dendrowave.analysis.critical import critical_coupling
from dendrowave.datasets.storage import open_dataset, save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.support.tables import write_frame

with step(snakemake):
    critical = critical_coupling(open_dataset(snakemake.input.lifetimes))
    save_dataset(critical, snakemake.output.critical)
    write_frame(snakemake.output.table, critical.to_dataframe().reset_index())
