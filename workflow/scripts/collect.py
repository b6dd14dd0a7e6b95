"""Join the batches of one experiment and kind of result, over trees and realizations."""

from dendrowave.datasets.collecting import collect
from dendrowave.datasets.storage import open_dataset, save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.planning.batch_results import reissue_warnings

with step(snakemake):
    batches = list(map(open_dataset, snakemake.input.batches))
    reissue_warnings(batches, snakemake.params.trees)
    save_dataset(collect(batches, snakemake.params.trees), snakemake.output.curves)
