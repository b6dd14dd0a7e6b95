"""Measure both thresholds of lasting activity in trees of several depths, for one model."""

from dendrowave.datasets.storage import save_dataset
from dendrowave.findings.depths import thresholds_by_depth
from dendrowave.jobs.scripts import step

with step(snakemake):
    thresholds = thresholds_by_depth(snakemake.wildcards.case, snakemake.params.seed)
    save_dataset(thresholds, snakemake.output.thresholds)
