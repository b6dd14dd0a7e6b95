"""Join the raw results of one experiment and method, over trees and realizations."""

from dendrowave.datasets.collecting import collect
from dendrowave.datasets.storage import open_dataset, save_dataset
from dendrowave.support.scripts import step

with step(snakemake):
    curves = collect(map(open_dataset, snakemake.input.batches), snakemake.params.trees)
    save_dataset(curves, snakemake.output.curves)
