"""Simulate one sweep on the trees of a batch."""

from dendrowave.automaton.simulation import simulate_sweep
from dendrowave.datasets.joining import join_trees
from dendrowave.datasets.storage import save_dataset
from dendrowave.model.parameters import Sweep
from dendrowave.planning.trees import build_tree
from dendrowave.support.scripts import step

with step(snakemake):
    sweep, runs = Sweep.of(**snakemake.params.model), {}
    for label, spec in snakemake.params.trees.items():
        tree = build_tree(spec, snakemake.input.cells)
        runs[label] = simulate_sweep(tree, sweep, **snakemake.params.run, threads=snakemake.threads)
    save_dataset(join_trees(runs), snakemake.output.runs)
