"""Plan the `trials` of an experiment: turn that section into plain settings, and check them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from dendrowave.jobs.fingerprints import module_fingerprint
from dendrowave.model.inputs import Input, check_timing, checked_inputs
from dendrowave.model.settings import TRIAL_STEPS
from dendrowave.model.trees import Tree, cayley_tree
from dendrowave.planning import paths
from dendrowave.planning.config.time_sections import Segment
from dendrowave.planning.costs import trial_points
from dendrowave.planning.envelope_levels import TABLE_READER, envelope_levels, table_levels
from dendrowave.planning.requests import (
    Request,
    Settings,
    check_site,
    check_tree_sizes,
    unweighted_key,
)
from dendrowave.planning.tree_specs import cell_of, cut_back, parsed_cell, sites_in
from dendrowave.support.limits import MAX_POINTS

if TYPE_CHECKING:  # these modules import the schema, which imports this one
    from dendrowave.planning.cohorts import PlannedTree
    from dendrowave.planning.inputs import Inputs


def trial_settings(request: Request) -> Settings:
    """The settings of the batches. `window` is not among them, so a new one reruns no trial.

    `steps` is None if the envelope has a table at a URL, whose length is not known yet.
    """
    experiment, section = request.experiment, request.experiment.trials
    envelope = _segments("trials.envelope", section.envelope, request.files)
    steps = _length(envelope) if envelope else section.steps or experiment.steps or TRIAL_STEPS
    settings: Settings = experiment.parameters | request.run
    settings |= {"start": experiment.start, "envelope": envelope, "steps": steps}
    settings["realizations"] = request.run_count("trials")
    if section.inputs:
        settings["inputs"] = {}
        # Sorted, since the order of the config's keys must not change a result's dimensions.
        for name, entry in sorted(section.inputs.items()):
            segments = _segments(f"trials.inputs.{name}.envelope", entry.envelope, request.files)
            settings["inputs"][name] = entry.model_dump() | {"envelope": segments}
    if section.record is not None:
        settings["record"] = section.record
    return settings


def tables_in(settings: Settings) -> list[str]:
    """The copies, in results/inputs, of the tables that the envelopes of some settings read."""
    owners = [settings, *settings.get("inputs", {}).values()]
    segments = [segment for owner in owners for segment in owner.get("envelope") or ()]
    return sorted({paths.INPUT.format(**segment) for segment in segments if "sha256" in segment})


def check_trials(request: Request, settings: Settings) -> None:
    """Raise now the errors that the jobs would raise later."""
    check_tree_sizes(request, settings)
    if (points := trial_points(settings)) > MAX_POINTS:
        raise ValueError(
            f"the sweep and the lists of trials.inputs give {points:,} points, over the limit of "
            f"{MAX_POINTS:,}: split the experiment"
        )
    for key, sites in _selections(settings):
        if isinstance(sites, str):
            _check_named_sites(key, sites, request)
        else:
            check_site(f"{key} has the site", max(sites), request.trees)
    if settings["steps"] is not None:
        _check_window(request.experiment.trials.window, settings["steps"])
        for name, fields in settings.get("inputs", {}).items():
            _check_input_timing(name, fields, settings["steps"], request.files)


def _segments(key: str, envelope: list[Segment] | None, files: Inputs) -> list[Settings] | None:
    """An envelope as plain data. A table is given by its checksum, and by how to read it."""
    if envelope is None:
        return None
    segments = []
    for segment in envelope:
        if not segment.table:
            segments.append(segment.model_dump(include={"steps", "level", "period", "depth"}))
            continue
        try:
            table: Settings = {"sha256": files.add(segment.table), "options": segment.table_options}
            table["reader"] = module_fingerprint(TABLE_READER)
            path = files.local.get(table["sha256"])
            segments.append(table | {"steps": table_levels(table, path).size if path else None})
        except (ValueError, OSError) as error:
            raise ValueError(f"{key}: {error}") from None
    return segments


def _length(segments: list[Settings]) -> int | None:
    """The steps of an envelope, or None if one of its tables has not been downloaded."""
    lengths = [segment["steps"] for segment in segments]
    return None if None in lengths else sum(lengths)


def _selections(settings: Settings) -> Iterator[tuple[str, Any]]:
    """Each key of the config that selects sites, with its value."""
    for name, fields in settings.get("inputs", {}).items():
        yield f"trials.inputs.{name}.sites", fields["sites"]
    if "record" in settings:
        yield "trials.record", settings["record"]


def _check_named_sites(key: str, name: str, request: Request) -> None:
    """Refuse a name, such as apical, that selects no site of some tree."""
    if name in ("soma", "tips", "all", "longest_path"):  # every tree has these
        return
    # Weights do not change which parts a tree has, and the first twin (0) stands for the others.
    originals = (tree for tree in request.trees if not tree.spec.get("rewired"))
    for planned in {unweighted_key(tree): tree for tree in originals}.values():
        if name == "distal" and "distal" not in planned.spec:
            raise ValueError(
                f"{key} is distal, but {planned.name} has no such distance. Give a cell's entry "
                "of trees one, as in distal: 200"
            )
        if (tree := _tree_with_same_parts(planned, request.files)) is None:
            continue
        try:
            is_selected = sites_in(tree, planned.spec, name)
        except ValueError as error:
            raise ValueError(f"{key}: {planned.name}: {error}") from None
        if not is_selected.any():
            raise ValueError(f"{key} is {name}, but {planned.name} has no such site")


def _tree_with_same_parts(planned: PlannedTree, files: Inputs) -> Tree | None:
    """A tree that is quick to build and has the same regions. None for a cell at a URL."""
    spec = planned.spec
    if "sha256" not in spec:
        return cayley_tree(min(spec["G"], 1), spec["k"])
    path = files.local.get(spec["sha256"])
    return cut_back(cell_of(parsed_cell(spec, path)), spec) if path else None


def _check_window(window: Any, steps: int) -> None:
    if window and (window.first >= steps or (window.stop or 0) > steps):
        raise ValueError(f"trials.window lies outside the trials, which have {steps:,} steps")


def _check_input_timing(name: str, fields: Settings, steps: int, files: Inputs) -> None:
    """Refuse an input that begins after the trial's end. That does not depend on the tree."""
    segments = fields["envelope"]
    is_known = segments and _length(segments) is not None
    envelope = envelope_levels(segments, files.local) if is_known else None
    keywords: Settings = fields | {"sites": 0, "envelope": envelope}
    at_root = Input(**keywords)
    checked_inputs("trials.inputs", {name: at_root})
    check_timing(name, at_root, cayley_tree(1), steps)  # its job gives the warnings, for each tree
