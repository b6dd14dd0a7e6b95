"""Solve one theory over one sweep, on the trees of a batch."""

from dendrowave.datasets.storage import save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.planning.batch_results import run_batch
from dendrowave.theories.solution import solve

with step(snakemake) as progress:
    params = snakemake.params
    settings = params.model | params.theory
    curves = run_batch(solve, params.trees, snakemake.input.cells, progress, **settings)
    save_dataset(curves, snakemake.output.curves)
