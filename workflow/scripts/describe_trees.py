"""Write trees.csv and cells.csv of some experiments, and record the warnings about their trees."""

import warnings
from typing import Any

from dendrowave.jobs.scripts import step
from dendrowave.planning.conditions import duplicate_file_warnings, tree_rows
from dendrowave.planning.tree_specs import file_of, parsed_cell, unweighted_tree
from dendrowave.planning.weight_warnings import WeightWarnings
from dendrowave.support.messages import Repeated
from dendrowave.support.tables import write_table


def describe(trees: list[dict[str, Any]], trees_table: str, cells_table: str) -> None:
    measures, cells, cautions, weight_warnings = [], [], [], WeightWarnings()
    for planned in trees:
        name, spec, file = planned["name"], planned["spec"], planned["origin"]
        tree = unweighted_tree(spec, snakemake.input.cells)
        measures.append(tree.measures)
        weight_warnings.check(name, spec, tree)
        if file:
            parsed = parsed_cell(spec, file_of(spec, snakemake.input.cells))
            cells.append((name, file, spec["sha256"], " | ".join(parsed["notes"])))
            cautions += [f"{planned['cell']}: {caution}" for caution in parsed["cautions"]]
    for message in duplicate_file_warnings(trees):
        warnings.warn(message, stacklevel=1)
    # Planning has printed the other warnings already, unless a cell still had to be downloaded.
    category = UserWarning if any("://" in tree["origin"] for tree in trees) else Repeated
    for message in dict.fromkeys(weight_warnings.messages() + cautions):
        warnings.warn(message, category, stacklevel=1)
    rows = tree_rows(trees, measures)
    write_table(trees_table, list(rows[0]), (list(row.values()) for row in rows))
    write_table(cells_table, ("tree", "file", "sha256", "notes"), cells)


with step(snakemake):
    for experiment in zip(
        snakemake.params.trees, snakemake.output.trees, snakemake.output.cells, strict=True
    ):
        describe(*experiment)
