"""Simulate one sweep on the trees of a batch."""

from typing import Any

from dendrowave.automaton.simulation import simulate_sweep
from dendrowave.datasets.storage import save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.model.parameters import Sweep
from dendrowave.model.trees import Tree
from dendrowave.planning.batch_results import run_batch


def run(tree: Tree, number: int) -> Any:
    return simulate_sweep(
        tree,
        Sweep.of(**snakemake.params.model),
        **snakemake.params.run,
        threads=snakemake.threads,
        progress=lambda share: progress((number + share) / len(snakemake.params.trees)),
    )


with step(snakemake) as progress:
    runs = run_batch(snakemake.params.trees, snakemake.input.cells, run)
    save_dataset(runs, snakemake.output.runs)
