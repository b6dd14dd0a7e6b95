"""Solve one theory over one sweep, on the trees of a batch."""

from dendrowave.datasets.joining import join_trees
from dendrowave.datasets.storage import save_dataset
from dendrowave.planning.trees import build_tree
from dendrowave.support.scripts import step
from dendrowave.theories.solution import solve

with step(snakemake):
    curves = {}
    for label, spec in snakemake.params.trees.items():
        tree = build_tree(spec, snakemake.input.cells)
        curves[label] = solve(tree=tree, **snakemake.params.theory, **snakemake.params.model)
    save_dataset(join_trees(curves), snakemake.output.curves)
