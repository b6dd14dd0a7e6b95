"""Time how long activity lasts on one tree without a stimulus."""

from dendrowave.automaton.extinction import lifetimes
from dendrowave.datasets.storage import save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.model.trees import cayley_tree

with step(snakemake):
    tree = cayley_tree(**snakemake.params.tree)
    runs = lifetimes(tree, **snakemake.params.model, **snakemake.params.run)
    save_dataset(runs, snakemake.output.lifetimes)
