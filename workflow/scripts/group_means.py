"""Average the dynamic range over the cells of each group, under each condition."""

import warnings

from dendrowave.analysis.groups import group_means, join_methods, with_labels
from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.planning.conditions import tree_labels
from dendrowave.support.tables import write_frame

with step(snakemake):
    labels, tables = tree_labels(snakemake.input.trees), {}
    for ranges in map(open_dataset, snakemake.input.ranges):
        delta = ranges["delta"].assign_coords(labels)
        means = group_means(delta).rename(columns={"mean": "delta", "error": "delta_error"})
        tables[ranges.method] = with_labels(means, delta)
        if delta.isnull().any():
            message = "some trees have no dynamic range, so `cells` counts only the others"
            warnings.warn(f"{ranges.method}: {message}", stacklevel=1)
    last_columns = ["delta", "delta_error", "cells", "label", "site_length"]
    write_frame(snakemake.output.table, join_methods(tables, last_columns))
