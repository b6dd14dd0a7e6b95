"""Run the automaton on the trees of a batch, with the function that the batch names."""

from pkgutil import resolve_name

from dendrowave.datasets.storage import save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.planning.batch_results import run_batch

with step(snakemake) as progress:
    params = snakemake.params
    function = resolve_name(params.function)
    settings = params.model | params.run | {"threads": snakemake.threads}
    runs = run_batch(function, params.trees, snakemake.input.files, progress, **settings)
    save_dataset(runs, snakemake.output.runs)
