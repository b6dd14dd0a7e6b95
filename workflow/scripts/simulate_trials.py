"""Repeat a stimulus in time, on the trees of a batch."""

from dendrowave.automaton.trials import trials
from dendrowave.datasets.storage import save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.model.envelopes import envelope_of
from dendrowave.planning.batch_results import run_batch

with step(snakemake) as progress:
    params = snakemake.params
    settings = params.model | params.run | {"threads": snakemake.threads}
    if settings["envelope"]:
        settings["envelope"] = envelope_of(settings["envelope"])
    runs = run_batch(trials, params.trees, snakemake.input.cells, progress, **settings)
    save_dataset(runs, snakemake.output.runs)
