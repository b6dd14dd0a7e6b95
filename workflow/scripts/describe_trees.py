"""Tabulate the shape of each tree of an experiment, and how each cell was read."""

import warnings

from dendrowave.model.trees import shape_of
from dendrowave.planning.trees import build_tree, file_of, parsed_cell
from dendrowave.support.scripts import step
from dendrowave.support.tables import write_table

with step(snakemake):
    trees, cells = [], []
    for name, spec in snakemake.params.trees.items():
        group, file = snakemake.params.origins[name].values()
        if file:
            parsed = parsed_cell(spec, file_of(spec, snakemake.input.cells))
            cells.append((name, file, spec["sha256"], " | ".join(parsed["notes"])))
            if "://" in file and parsed["cautions"]:  # a local file's come with the plan
                warnings.warn(f"{name}: {'; '.join(parsed['cautions'])}", stacklevel=1)
        trees.append((name, group, *shape_of(build_tree(spec, snakemake.input.cells))))
    write_table(snakemake.output.trees, ("tree", "group", "sites", "G", "stems", "tips"), trees)
    write_table(snakemake.output.cells, ("tree", "file", "sha256", "notes"), cells)
