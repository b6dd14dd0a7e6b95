"""Average the dynamic range over the cells of each group, under each condition."""

import warnings

import pandas as pd

from dendrowave.analysis.groups import group_means
from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.planning.conditions import tree_labels
from dendrowave.support.tables import write_frame

with step(snakemake):
    labels, tables = tree_labels(snakemake.input.trees), {}
    for ranges in map(open_dataset, snakemake.input.ranges):
        tables[ranges.method] = group_means(ranges["delta"].assign_coords(labels))
        if ranges["delta"].isnull().any():
            lack = "some trees have no dynamic range, so `cells` counts only the others"
            warnings.warn(f"{ranges.method}: {lack}", stacklevel=1)
    table = pd.concat(tables, names=["method"]).reset_index("method")
    last = ["delta", "delta_error", "cells"]
    write_frame(snakemake.output.table, table[[*table.columns.drop(last), *last]])
