"""A planned experiment, and the files that it has in results/experiments."""

from typing import Any, NamedTuple

from dendrowave.paper.design import EXPERIMENTS
from dendrowave.planning import paths
from dendrowave.planning.cohorts import PlannedTree, copies_of
from dendrowave.planning.conditions import changes_of
from dendrowave.planning.config.schema import Experiment
from dendrowave.planning.costs import trial_points
from dendrowave.planning.kinds import KINDS, METHODS, section_of
from dendrowave.planning.layouts import figure_layout
from dendrowave.planning.requests import Settings

_PROCESS_MB = 300


class PlannedExperiment(NamedTuple):
    name: str
    settings: Experiment
    trees: list[PlannedTree]
    run: dict[str, int]  # seed, steps, burn_in and realizations
    raw: dict[str, list[str]]  # the files of its batches, by kind of result
    peak_bytes: float  # the memory needed to join them
    kind_settings: dict[str, Settings]  # the settings of each kind of result that it runs
    warnings: list[str]  # about its config; the results page shows them

    @property
    def labels(self) -> dict[str, str]:
        """Maps each tree's name in this experiment to its label in the batches."""
        return {tree.name: tree.label for tree in self.trees}

    @property
    def specs(self) -> dict[str, dict[str, Any]]:
        return {tree.name: tree.spec for tree in self.trees}

    @property
    def origins(self) -> list[dict[str, Any]]:
        """Each tree as plain data, for the params of the rules that describe or draw it."""
        keys = ("name", "spec", "group", "origin", "cell", "trim", "entry_name")
        return [{key: getattr(tree, key) for key in keys} for tree in self.trees]

    @property
    def cells(self) -> list[str]:
        """The copies of its cells' files, in results/inputs."""
        return copies_of(self.trees)

    @property
    def mem_mb(self) -> int:
        return _PROCESS_MB + int(self.peak_bytes / 1e6)

    @property
    def has_groups(self) -> bool:
        """Whether it has several cell files, over which to take the means of groups."""
        return len({tree.origin for tree in self.trees} - {""}) > 1

    @property
    def has_effects(self) -> bool:
        """Whether there are conditions, or groups of cells, to compare."""
        groups = {tree.group for tree in self.trees if tree.origin}
        return len(groups) > 1 or any(changes_of(tree) for tree in self.origins)

    @property
    def layout(self) -> dict[str, Any]:
        return figure_layout(self.settings, self.trees)

    @property
    def has_plots(self) -> bool:
        return any(file.endswith(".png") for file in self.files)

    @property
    def summary(self) -> dict[str, str]:
        """Its row in the results page's table of what was run."""
        names = [tree.name for tree in self.trees]
        kinds_by_size: dict[str, list[str]] = {}
        for kind, settings in self.kind_settings.items():
            if "seed" in settings:
                kinds_by_size.setdefault(_size_in_words(settings), []).append(kind)
        # If the kinds differ in size, as trials and simulations do, say which is which.
        runs = [
            f"{size} ({', '.join(kinds)})" if len(kinds_by_size) > 1 else size
            for size, kinds in kinds_by_size.items()
        ]
        points = f"{self.settings.points:,}"
        if (trials := self.kind_settings.get("trials")) and trial_points(
            trials
        ) > self.settings.points:
            points += f" ({trial_points(trials):,} in trials)"
        return {
            "experiment": self.name,
            "trees": f"{len(names):,} trees" if len(names) > 4 else ", ".join(names),
            "points": points,
            "methods": ", ".join(self.raw),
            "simulated": "; ".join(runs),
        }

    @property
    def files(self) -> list[str]:
        """The files that the config asks for."""
        return [file for file, is_wanted in self._possible_files().items() if is_wanted]

    @property
    def unused(self) -> list[str]:
        """The files that another config could have left in its folder."""
        return [file for file, is_wanted in self._possible_files().items() if not is_wanted]

    def _possible_files(self) -> dict[str, bool]:
        """Every file that an experiment can have, and whether this one does."""
        resolve, has_ranges = self.settings.resolve, self.settings.dynamic_range
        design = EXPERIMENTS.get(self.name)  # None unless this is one of the paper's
        usual_resolve = design.resolve if design else "root"
        is_inside = bool(self.settings.methods) and resolve != usual_resolve
        stems = {
            "response": not design and bool(self.settings.methods),
            "profiles": is_inside,
            "maps": is_inside and resolve == "site",
        }
        files = {stem + end: stems[stem] for stem in stems for end in paths.PLOT_SUFFIXES}
        files |= {"trees.csv": True, "cells.csv": True}
        files["groups.csv"] = stems["response"] and has_ranges and self.has_groups
        files["effects.csv"] = stems["response"] and has_ranges and self.has_effects
        files["shifts.csv"] = files["effects.csv"]
        for name, kind in KINDS.items():
            plots = dict.fromkeys(kind.plots, name in self.raw and not design)
            files |= plots | dict.fromkeys([f"{name}.nc", *kind.files], name in self.raw)
            for file, is_wanted in kind.optional_files.items():
                files[file] = name in self.raw and bool(is_wanted(section_of(kind, self.settings)))
        for method in METHODS:
            is_run = method in self.raw
            for end in (".nc", ".csv"):
                files[f"{method}_dynamic_range{end}"] = is_run and has_ranges
                files[f"{method}_local_range{end}"] = is_run and has_ranges and is_inside
                files[f"{method}_cost{end}"] = is_run and is_inside
        folder = paths.EXPERIMENT.format(experiment=self.name)
        return {f"{folder}/{file}": is_wanted for file, is_wanted in files.items()}


def _size_in_words(settings: Settings) -> str:
    """Such as "5 × 10,000 steps, seed 0". A number that the settings lack is left out."""
    count, steps = settings.get("realizations"), settings.get("steps")
    words = [f"{count:,}" + ("" if steps else " runs")] if count else []
    words += [f"{steps:,} steps"] if steps else []
    return ", ".join(filter(None, [" × ".join(words), f"seed {settings['seed']}"]))
