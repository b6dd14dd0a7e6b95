"""Compare each condition with its control, and each group with the others."""

import warnings

from dendrowave.analysis.effects import RESULTS, effects
from dendrowave.analysis.groups import by_method, with_labels
from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.planning.conditions import tree_labels
from dendrowave.support.tables import write_frame

with step(snakemake):
    labels, tables = tree_labels(snakemake.input.trees), {}
    for ranges in map(open_dataset, snakemake.input.ranges):
        delta = ranges["delta"].assign_coords(labels)
        tables[ranges.method] = with_labels(effects(delta), delta)
    table = by_method(tables, last=RESULTS)
    if any("left out" in note for note in table["note"]):
        warnings.warn("some means leave out trees; the column `note` says why", stacklevel=1)
    write_frame(snakemake.output.table, table)
