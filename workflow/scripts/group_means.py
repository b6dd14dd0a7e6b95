"""Average the dynamic range over the cells of each group, under each condition."""

import warnings

from dendrowave.analysis.groups import by_method, group_means, with_labels
from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.planning.conditions import tree_labels
from dendrowave.support.tables import write_frame

with step(snakemake):
    labels, tables = tree_labels(snakemake.input.trees), {}
    for ranges in map(open_dataset, snakemake.input.ranges):
        delta = ranges["delta"].assign_coords(labels)
        tables[ranges.method] = with_labels(group_means(delta), delta)
        if delta.isnull().any():
            lack = "some trees have no dynamic range, so `cells` counts only the others"
            warnings.warn(f"{ranges.method}: {lack}", stacklevel=1)
    last = ["delta", "delta_error", "cells", "label", "site_length"]
    write_frame(snakemake.output.table, by_method(tables, last))
