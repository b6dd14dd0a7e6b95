"""Find the coupling above which each theory sustains activity, when spikes last."""

from dendrowave.datasets.storage import save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.theories.sustained_activity import lasting_thresholds

with step(snakemake):
    save_dataset(lasting_thresholds(**snakemake.params.model), snakemake.output.thresholds)
