"""Solve one theory over one sweep, on the trees of a batch."""

from typing import Any

from dendrowave.datasets.storage import save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.model.trees import Tree
from dendrowave.planning.batch_results import run_batch
from dendrowave.theories.solution import solve


def run(tree: Tree, _: int) -> Any:
    return solve(tree=tree, **snakemake.params.theory, **snakemake.params.model)


with step(snakemake):
    curves = run_batch(snakemake.params.trees, snakemake.input.cells, run)
    save_dataset(curves, snakemake.output.curves)
