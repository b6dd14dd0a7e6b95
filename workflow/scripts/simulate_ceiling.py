"""Measure the dynamic range at and near perfect coupling, on very large trees."""

from dendrowave.datasets.storage import save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.paper.ceiling import ceiling_survey

with step(snakemake):
    survey = ceiling_survey(snakemake.params.is_full_size, **snakemake.params.run)
    save_dataset(survey, snakemake.output.ceiling)
