"""Simulate one sweep on the trees of a batch."""

from typing import Any

from dendrowave.automaton.simulation import simulate_sweep
from dendrowave.datasets.joining import join_trees
from dendrowave.datasets.storage import save_dataset
from dendrowave.model.parameters import Sweep
from dendrowave.planning.trees import build_tree
from dendrowave.support.scripts import step

with step(snakemake) as progress:
    sweep, trees = Sweep.of(**snakemake.params.model), snakemake.params.trees
    runs: dict[str, Any] = {}
    for label, spec in trees.items():
        runs[label] = simulate_sweep(
            build_tree(spec, snakemake.input.cells),
            sweep,
            **snakemake.params.run,
            threads=snakemake.threads,
            progress=lambda share: progress((len(runs) + share) / len(trees)),
        )
    save_dataset(join_trees(runs), snakemake.output.runs)
