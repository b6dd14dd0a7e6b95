"""What a job of trials runs: `trials`, with its arguments built from the batch's plain settings."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import xarray as xr

from dendrowave.automaton.trials import trials
from dendrowave.datasets.storage import labelled, provenance_of
from dendrowave.model.inputs import Input
from dendrowave.model.trees import Tree
from dendrowave.planning.envelope_levels import envelope_levels
from dendrowave.planning.tree_specs import TreeSpec, sites_in


def run_trials(tree: Tree, spec: TreeSpec, files: Iterable[str], **settings: Any) -> xr.Dataset:
    """Run the trials on one tree. `files` are the job's inputs, each named by its checksum."""
    paths = {Path(file).name: file for file in files}

    def converted(fields: dict[str, Any], sites_key: str) -> dict[str, Any]:
        """The fields, with levels in place of an envelope's segments, and a mask for "distal"."""
        fields = dict(fields)
        if fields["envelope"]:
            fields["envelope"] = envelope_levels(fields["envelope"], paths)
        if fields.get(sites_key) == "distal":
            fields[sites_key] = sites_in(tree, spec, "distal")
        return fields

    given_inputs = settings.pop("inputs", {})
    inputs = {name: Input(**converted(fields, "sites")) for name, fields in given_inputs.items()}
    runs = trials(tree, inputs=inputs, **converted(settings, "record"))

    # All trees of an experiment share one provenance, so it must not list this tree's distal sites.
    provenance = provenance_of(runs)
    for name, fields in given_inputs.items():
        if fields["sites"] == "distal":
            provenance["inputs"][name]["sites"] = "distal"
    if settings.get("record") == "distal":
        provenance["record"] = "distal"
    return labelled(runs, "trials", **provenance)
