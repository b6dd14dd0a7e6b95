"""A planned experiment, and the files that it has in results/experiments."""

from typing import Any, NamedTuple

from dendrowave.paper.design import EXPERIMENTS
from dendrowave.planning import paths
from dendrowave.planning.cohorts import PlannedTree, copies_of
from dendrowave.planning.conditions import changes_of
from dendrowave.planning.config.schema import METHODS, Experiment
from dendrowave.planning.kinds import KINDS

_PROCESS_MB = 300


class PlannedExperiment(NamedTuple):
    name: str
    settings: Experiment
    trees: list[PlannedTree]
    run: dict[str, int]  # seed, steps, burn_in and realizations
    raw: dict[str, list[str]]  # the batches' files, by method
    peak_bytes: float  # of joining them

    @property
    def labels(self) -> dict[str, str]:
        """What raw results call each tree, by its name here."""
        return {tree.name: tree.label for tree in self.trees}

    @property
    def specs(self) -> dict[str, dict[str, Any]]:
        return {tree.name: tree.spec for tree in self.trees}

    @property
    def origins(self) -> list[dict[str, Any]]:
        keys = ("name", "spec", "group", "origin", "cell", "trim", "entry_name")
        return [{key: getattr(tree, key) for key in keys} for tree in self.trees]

    @property
    def cells(self) -> list[str]:
        return copies_of(self.trees)

    @property
    def mem_mb(self) -> int:
        return _PROCESS_MB + int(self.peak_bytes / 1e6)

    @property
    def has_groups(self) -> bool:
        return len({tree.origin for tree in self.trees} - {""}) > 1

    @property
    def has_effects(self) -> bool:
        """Whether there are conditions, or groups of cells, to compare."""
        groups = {tree.group for tree in self.trees if tree.origin}
        return len(groups) > 1 or any(changes_of(tree) for tree in self.origins)

    @property
    def has_plots(self) -> bool:
        return any(file.endswith(".png") for file in self.files)

    @property
    def summary(self) -> dict[str, str]:
        names = [tree.name for tree in self.trees]
        # Trials and avalanches have their own numbers, so each set of them is told with its kinds.
        kinds: dict[str, list[str]] = {}
        for name in self.raw:
            if "seed" in (own := KINDS[name].settings(self.settings, self.run) or {}):
                words = "{realizations:,} × {steps:,} steps, seed {seed}".format(**own)
                kinds.setdefault(words, []).append(name)
        runs = [words + f" ({', '.join(own)})" * (len(kinds) > 1) for words, own in kinds.items()]
        return {
            "experiment": self.name,
            "trees": f"{len(names):,} trees" if names[4:] else ", ".join(names),
            "points": f"{self.settings.points:,}",
            "methods": ", ".join(self.raw),
            "simulated": "; ".join(runs),
        }

    @property
    def files(self) -> list[str]:
        return [file for file, is_wanted in self._possible().items() if is_wanted]

    @property
    def unused(self) -> list[str]:
        return [file for file, is_wanted in self._possible().items() if not is_wanted]

    def _possible(self) -> dict[str, bool]:
        resolve, has_ranges = self.settings.resolve, self.settings.dynamic_range
        design = EXPERIMENTS.get(self.name)
        is_inside = bool(self.settings.methods) and resolve != (
            design.resolve if design else "root"
        )
        stems = {
            "response": not design and bool(self.settings.methods),
            "profiles": is_inside,
            "maps": is_inside and resolve == "site",
        }
        files = {stem + end: stems[stem] for stem in stems for end in paths.PLOT_SUFFIXES}
        files |= {"trees.csv": True, "cells.csv": True}
        files["groups.csv"] = stems["response"] and has_ranges and self.has_groups
        files["effects.csv"] = stems["response"] and has_ranges and self.has_effects
        for name, kind in KINDS.items():
            plots = dict.fromkeys(kind.plots, name in self.raw and not design)
            files |= plots | dict.fromkeys([f"{name}.nc", *kind.files], name in self.raw)
        for method in METHODS:
            is_run = method in self.raw
            for end in (".nc", ".csv"):
                files[f"{method}_dynamic_range{end}"] = is_run and has_ranges
                files[f"{method}_local_range{end}"] = is_run and has_ranges and is_inside
                files[f"{method}_cost{end}"] = is_run and is_inside
        folder = paths.EXPERIMENT.format(experiment=self.name)
        return {f"{folder}/{file}": is_wanted for file, is_wanted in files.items()}
