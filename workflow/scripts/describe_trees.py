"""Tabulate the shape and condition of each tree of some experiments, and how each cell was read."""

import warnings
from typing import Any

from dendrowave.jobs.scripts import step
from dendrowave.planning.conditions import copies_among, tree_rows
from dendrowave.planning.tree_specs import absent_parts, bare_tree, file_of, parsed_cell
from dendrowave.support.messages import Repeated
from dendrowave.support.tables import write_table


def describe(trees: list[dict[str, Any]], trees_table: str, cells_table: str) -> None:
    measures, cells = [], []
    cautions: dict[str, type[Warning]] = dict.fromkeys(copies_among(trees), UserWarning)
    for planned in trees:
        name, spec, file = planned["name"], planned["spec"], planned["origin"]
        tree = bare_tree(spec, snakemake.input.cells)
        measures.append(tree.measures)
        own = absent_parts(name, tree, spec)
        if file:
            parsed = parsed_cell(spec, file_of(spec, snakemake.input.cells))
            cells.append((name, file, spec["sha256"], " | ".join(parsed["notes"])))
            own += [f"{planned['cell']}: {one}" for one in parsed["cautions"]]
        # The plan has seen all trees but those that were yet to be fetched.
        cautions |= dict.fromkeys(own, UserWarning if "://" in file else Repeated)
    for caution, category in cautions.items():
        warnings.warn(caution, category, stacklevel=1)
    rows = tree_rows(trees, measures)
    write_table(trees_table, list(rows[0]), (list(row.values()) for row in rows))
    write_table(cells_table, ("tree", "file", "sha256", "notes"), cells)


with step(snakemake):
    for experiment in zip(
        snakemake.params.trees, snakemake.output.trees, snakemake.output.cells, strict=True
    ):
        describe(*experiment)
