"""Compare each condition with its control, and each group with the others."""

import warnings

from dendrowave.analysis.effects import RESULT_COLUMNS, effects, shifts
from dendrowave.analysis.groups import join_methods, with_labels
from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.planning.conditions import tree_labels
from dendrowave.support.tables import write_frame

with step(snakemake):
    labels, effect_tables, shift_tables = tree_labels(snakemake.input.trees), {}, {}
    for path in snakemake.input.ranges:
        ranges = open_dataset(path).assign_coords(labels)
        delta = ranges["delta"]
        effect_tables[ranges.method] = with_labels(effects(delta), delta)
        shift_tables[ranges.method] = with_labels(shifts(ranges), delta)
    table = join_methods(effect_tables, RESULT_COLUMNS)
    if any("left out" in note for note in table["note"]):
        warnings.warn("some means leave out trees; the column `note` says why", stacklevel=1)
    write_frame(snakemake.output.table, table)
    write_frame(snakemake.output.shifts, join_methods(shift_tables, [*RESULT_COLUMNS, "measure"]))
