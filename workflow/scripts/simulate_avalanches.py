"""Follow single spikes through the resting trees of a batch."""

from dendrowave.automaton.avalanches import avalanches
from dendrowave.datasets.storage import save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.planning.batch_results import run_batch

with step(snakemake) as progress:
    params = snakemake.params
    settings = params.model | params.run | {"threads": snakemake.threads}
    runs = run_batch(avalanches, params.trees, snakemake.input.cells, progress, **settings)
    save_dataset(runs, snakemake.output.runs)
