"""Turn a config into every job of the run, checking all that can be checked beforehand."""

import difflib
import math
import re
import warnings
from collections.abc import Iterable

from dendrowave.jobs.receipts import path_in_storage
from dendrowave.paper import design as paper
from dendrowave.planning import batches, paths
from dendrowave.planning.batches import Batch
from dendrowave.planning.cohorts import Cohorts, PlannedTree
from dendrowave.planning.config.loading import ConfigError, blaming
from dendrowave.planning.config.schema import Config, Trees
from dendrowave.planning.config_warnings import config_warnings
from dendrowave.planning.experiments import PlannedExperiment
from dendrowave.planning.fits import PlannedFit, planned_fit, trees_to_fit
from dendrowave.planning.inputs import Inputs
from dendrowave.planning.kinds import SIMULATION, Kind, kinds_in
from dendrowave.planning.paper_checks import check_paper
from dendrowave.planning.requests import Request, Settings
from dendrowave.support.capacity import require_memory
from dendrowave.support.limits import MAX_JOBS, MAX_SHOWN_TREES

_SECONDS_WORTH_QUEUEING = 30
_COPIES_WHILE_COLLECTING = 4


class Plan:
    """The experiments, batches and fits of a run. Rules look them up by their wildcards.

    `runs_here` is false for a run on a cluster, whose jobs need not fit this machine's memory.
    """

    def __init__(self, config: Config, runs_here: bool = True) -> None:
        self.config, self._runs_here = config, runs_here
        self.inputs = Inputs()
        self.batches: dict[str, Batch] = {}
        names = [name for name in sorted(config.experiments) if config.paper or _is_users(name)]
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
        """What the run computes, in a few words for the console."""
        names = list(filter(_is_users, [*self.experiments, *self.tables]))
        return ", ".join(["the paper", *names] if self.config.paper else names)

    def wanted(self, files: Iterable[str]) -> list[str]:
        """Those of the files that the config asks for."""
        targets = set(self.targets)
        return [file for file in files if file in targets]

    def batch_pattern(self, worth_queueing: bool) -> str:
        """A regex for the names of the long batches, or else of the short ones."""
        names = (
            re.escape(name)
            for name, batch in self.batches.items()
            if (batch.seconds > _SECONDS_WORTH_QUEUEING) == worth_queueing
        )
        return "|".join(names) or "(?!)"  # which matches nothing

    def remove_obsolete(self) -> None:
        """Delete the results that an earlier config asked for and this one does not."""
        outdated = (file for experiment in self.experiments.values() for file in experiment.unused)
        for path in outdated:
            path_in_storage(path).unlink(missing_ok=True)

    def _experiment(self, name: str, trees: list[PlannedTree]) -> PlannedExperiment:
        settings = self.config.experiments[name]
        run = {"seed": self.config.seed} | {
            key: getattr(self.config if getattr(settings, key) is None else settings, key)
            for key in ("steps", "burn_in", "realizations")
        }
        request = Request(settings, run, trees, self.inputs)
        kind_settings, raw, largest_dataset = {}, {}, 0.0
        for kind_name, kind in kinds_in(settings).items():
            given = kind_settings[kind_name] = kind.settings(request)
            kind.check(request, given)
            raw[kind_name] = self._add(batches.batches_of(kind, given, trees), kind_name)
            largest_dataset = max(largest_dataset, _dataset_bytes(kind, given, trees))
        _check_shown(name, settings.show or [], trees)
        peak_bytes = _COPIES_WHILE_COLLECTING * largest_dataset
        require_memory(peak_bytes, "joining its results")
        messages = config_warnings(name, settings, kind_settings) if _is_users(name) else []
        for message in messages:
            warnings.warn(message, stacklevel=2)
        return PlannedExperiment(
            name, settings, trees, run, raw, peak_bytes, kind_settings, messages
        )

    def _add(self, planned: Iterable[Batch], kind_name: str) -> list[str]:
        """Plan some batches, and return the files that they write."""
        files = []
        for batch in planned:
            if self._runs_here:
                largest = max(batch.work, key=lambda work: work.peak_bytes).tree
                require_memory(batch.peak_bytes, f"{kind_name} on the tree {largest.name}")
            self.batches[batch.name] = batch
            if len(self.batches) > MAX_JOBS:
                advice = "use fewer trees or realizations"
                raise ValueError(f"the run has over {MAX_JOBS:,} jobs; {advice}")
            files.append(batch.file)
        return files


def _is_users(name: str) -> bool:
    """Whether an experiment is the user's own, rather than one of the paper's."""
    return not name.startswith(paper.PREFIX)


def _check_shown(experiment: str, shown: list[str], trees: list[PlannedTree]) -> None:
    key, names = f"experiments.{experiment}.show", [tree.name for tree in trees]
    if len(shown) > MAX_SHOWN_TREES:
        raise ConfigError(key, f"a figure shows up to {MAX_SHOWN_TREES} trees, not {len(shown)}")
    for name in shown:
        if name not in names:
            similar = ", ".join(difflib.get_close_matches(name, names, cutoff=0))
            raise ConfigError(key, f"there is no tree {name}; the nearest names are {similar}")


def _dataset_bytes(kind: Kind, settings: Settings, trees: list[PlannedTree]) -> float:
    """The size of the joined dataset, in which smaller trees are padded to the largest."""
    largest = max(kind.cost(tree, settings).result_bytes for tree in trees)
    blocks = math.ceil(settings.get("realizations", 1) / kind.block) if kind.block else 1
    return largest * len(trees) * blocks * kind.padding(trees, settings)
