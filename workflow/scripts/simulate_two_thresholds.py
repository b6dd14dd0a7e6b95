"""Measure both thresholds of lasting activity, and the root's activity around them."""

from dendrowave.datasets.storage import save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.paper.two_thresholds import two_threshold_survey

with step(snakemake):
    survey = two_threshold_survey(snakemake.params.is_full_size, **snakemake.params.run)
    save_dataset(survey, snakemake.output.survey)
