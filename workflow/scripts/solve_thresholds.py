"""Measure the spurious thresholds of 1S and 2S."""

from dendrowave.datasets.storage import save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.theories.thresholds import threshold_survey

with step(snakemake):
    save_dataset(threshold_survey(), snakemake.output.thresholds)
