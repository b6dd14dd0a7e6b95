"""Turn a config into every job of the run, checking all that can be checked beforehand."""

import difflib
import re
import warnings
from collections.abc import Iterable
from typing import Any

from dendrowave.jobs.receipts import path_in_storage
from dendrowave.paper import design as paper
from dendrowave.planning import batches, paths
from dendrowave.planning.batches import Batch
from dendrowave.planning.cohorts import Cohorts, PlannedTree
from dendrowave.planning.config.loading import ConfigError, blaming
from dendrowave.planning.config.schema import SIMULATION, Config, Trees
from dendrowave.planning.experiments import PlannedExperiment
from dendrowave.planning.fits import PlannedFit, planned_fit, trees_to_fit
from dendrowave.planning.inputs import Inputs
from dendrowave.planning.kinds import KINDS, idle_keys
from dendrowave.planning.paper_checks import check_paper
from dendrowave.support.capacity import require_memory
from dendrowave.support.limits import MAX_JOBS, MAX_SHOWN_TREES, MAX_SITES
from dendrowave.theories.catalogue import THEORIES, check_domain

_SECONDS_WORTH_QUEUEING = 30
_COPIES_WHILE_COLLECTING = 4


class Plan:
    """What the rules look up, by their wildcards."""

    def __init__(self, config: Config, runs_here: bool = True) -> None:
        self.config, self._runs_here = config, runs_here
        self.inputs = Inputs()
        self.batches: dict[str, Batch] = {}
        names = [name for name in sorted(config.experiments) if config.paper or _is_own(name)]
        if not (config.paper or names or config.fits):
            raise ConfigError("paper", "it is false, and there is no experiment or fit of your own")

        cohorts = Cohorts(self.inputs)
        trees = {
            name: cohorts.trees(f"experiments.{name}.trees", config.experiments[name].trees)
            for name in names
        }
        self.figure_cell: list[PlannedTree] = []
        if config.paper and (cell := config.figures.cell):
            entry = Trees.model_validate({"swc": cell})
            self.figure_cell = cohorts.cell("figures.cell", entry, cell, "cell", "cell")
        fit_trees = {
            name: cohorts.trees(f"fits.{name}.tree", [trees_to_fit(fit)])
            for name, fit in config.fits.items()
        }
        cohorts.check()

        self.experiments: dict[str, PlannedExperiment] = {}
        for name in names:
            with blaming(f"experiments.{name}"):
                self.experiments[name] = self._experiment(name, trees[name])
        own = (self.experiments[name] for name in names if _is_own(name))
        self.idle_keys = [key for one in own for key in idle_keys(one.name, one.settings, one.run)]
        for idle in self.idle_keys:
            warnings.warn(idle, stacklevel=2)
        self.tables: dict[str, str] = {}
        self.fits: dict[str, PlannedFit] = {}
        for name, fit in sorted(config.fits.items()):
            with blaming(f"fits.{name}.table"):
                self.tables[name] = self.inputs.table(fit)
            with blaming(f"fits.{name}"):
                self.fits[name] = planned_fit(fit, fit_trees[name])
        if config.paper:
            check_paper(config, trees)
            runs = (batches.extinction(tree, config.seed) for tree in trees["paper_sizes"])
            self.extinctions = self._add(runs, SIMULATION)
            self.lasting_model = {
                "G": int(trees["paper_transition"][0].G),
                "p_delta": config.experiments["paper_phases"].p_delta,
                "memory": config.experiments["paper_phases"].memory,
            }
            table = config.figures.responses
            with blaming("figures.responses.table"):
                self.figure_table = self.inputs.table(table) if table else None

    @property
    def targets(self) -> list[str]:
        """Every result of the config's experiments and fits."""
        files = [batch.file for batch in self.batches.values()]
        files += [paths.INPUT.format(sha256=sha256) for sha256 in self.inputs.urls]
        files += [file for experiment in self.experiments.values() for file in experiment.files]
        return files + [file for name in self.tables for file in paths.fit_files(name)]

    @property
    def subject(self) -> str:
        own = filter(_is_own, [*self.experiments, *self.tables])
        return ", ".join([*["the paper"] * self.config.paper, *own])

    def wanted(self, files: Iterable[str]) -> list[str]:
        targets = set(self.targets)
        return [file for file in files if file in targets]

    def batch_pattern(self, worth_queueing: bool) -> str:
        names = (
            re.escape(name)
            for name, batch in self.batches.items()
            if (batch.seconds > _SECONDS_WORTH_QUEUEING) == worth_queueing
        )
        return "|".join(names) or "(?!)"

    def remove_obsolete(self) -> None:
        """Delete what an earlier run wrote and this one outdates, but will not overwrite."""
        outdated = (file for experiment in self.experiments.values() for file in experiment.unused)
        for path in outdated:
            path_in_storage(path).unlink(missing_ok=True)

    def _experiment(self, name: str, trees: list[PlannedTree]) -> PlannedExperiment:
        settings = self.config.experiments[name]
        run = {"seed": self.config.seed} | {
            key: getattr(self.config if getattr(settings, key) is None else settings, key)
            for key in ("steps", "burn_in", "realizations")
        }
        raw, room = {}, 0.0
        for key, kind in KINDS.items():
            if (given := kind.settings(settings, run)) is not None:
                _check_trees(key, given, trees)
                raw[key] = self._add(batches.batches_of(kind, given, trees), key)
                # Smaller trees are padded to the largest.
                largest = max(kind.cost(tree, given).result_bytes for tree in trees)
                room = max(
                    room, largest * len(trees) * -(-given.get("realizations", 1) // kind.unit)
                )
        _check_shown(name, settings.show or [], trees)
        require_memory(_COPIES_WHILE_COLLECTING * room, "joining its results")
        return PlannedExperiment(name, settings, trees, run, raw, _COPIES_WHILE_COLLECTING * room)

    def _add(self, planned: Iterable[Batch], method: str) -> list[str]:
        """Plan some batches, and return the files that they write."""
        files = []
        for batch in planned:
            if self._runs_here:
                largest = max(batch.work, key=lambda work: work.peak_bytes).tree
                require_memory(batch.peak_bytes, f"{method} on the tree {largest.name}")
            self.batches[batch.name] = batch
            if len(self.batches) > MAX_JOBS:
                advice = "use fewer trees or realizations"
                raise ValueError(f"the run has over {MAX_JOBS:,} jobs; {advice}")
            files.append(batch.file)
        return files


def _is_own(name: str) -> bool:
    return not name.startswith(paper.PREFIX)


def _check_shown(experiment: str, shown: list[str], trees: list[PlannedTree]) -> None:
    key, names = f"experiments.{experiment}.show", [tree.name for tree in trees]
    if len(shown) > MAX_SHOWN_TREES:
        raise ConfigError(key, f"a figure shows up to {MAX_SHOWN_TREES} trees, not {len(shown)}")
    for name in shown:
        if name not in names:
            similar = ", ".join(difflib.get_close_matches(name, names, cutoff=0))
            raise ConfigError(key, f"there is no tree {name}; the nearest names are {similar}")


def _check_trees(kind: str, settings: dict[str, Any], trees: list[PlannedTree]) -> None:
    if kind in THEORIES:
        for G in {tree.G for tree in trees}:
            check_domain(kind, G, settings, settings["resolve"])
    elif (largest := max(trees, key=lambda tree: tree.sites)).sites > MAX_SITES:
        too_many = f"{largest.sites:.3g} sites, and a simulation takes up to {MAX_SITES:,}"
        raise ValueError(f"the tree {largest.name} has {too_many}")
    elif isinstance(site := settings["start"], int):
        for tree in (tree for tree in trees if site >= tree.sites):
            raise ValueError(f"{kind}.start is {site}, but {tree.name} has {tree.sites:,} sites")
