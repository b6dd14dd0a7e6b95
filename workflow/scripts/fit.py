"""Fit the model to every curve of a table."""

import warnings

from dendrowave.analysis.fitting.groups import fit_groups, write_parameters
from dendrowave.datasets.storage import save_dataset
from dendrowave.jobs.scripts import step
from dendrowave.model.trees import Tree
from dendrowave.planning.tree_specs import TreeSpec, build_tree, file_of, parsed_cell
from dendrowave.planning.weight_warnings import WeightWarnings
from dendrowave.readers.responses import read_responses
from dendrowave.support.messages import Repeated


def tree_to_fit(name: str, spec: TreeSpec, origin: str) -> Tree:
    """Build the tree, and warn of any doubts about it. `origin` is its file's path or URL."""
    tree = build_tree(spec, snakemake.input.cells)
    weight_warnings = WeightWarnings()
    weight_warnings.check(name, spec, tree)
    cautions = weight_warnings.messages()
    if origin:
        parsed = parsed_cell(spec, file_of(spec, snakemake.input.cells))
        cautions += [f"{name}: {caution}" for caution in parsed["cautions"]]
    # Planning has already printed these for a local file, so they are marked as repeated. A cell
    # from a URL had not been downloaded then.
    for caution in cautions:
        warnings.warn(caution, UserWarning if "://" in origin else Repeated, stacklevel=1)
    return tree


with step(snakemake):
    params = snakemake.params
    data = read_responses(snakemake.input.table, **params.columns)
    tree = tree_to_fit(**params.tree) if params.tree else None
    fits = fit_groups(data, tree=tree, **params.arguments)
    save_dataset(fits, snakemake.output.fits)
    write_parameters(fits, snakemake.output.parameters)
