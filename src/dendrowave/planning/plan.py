"""Turn a config into every job of the run, checking all that can be checked beforehand."""

import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from dendrowave.paper import design as paper
from dendrowave.planning import batches, paths
from dendrowave.planning.batches import Batch
from dendrowave.planning.config.loading import ConfigError, blaming
from dendrowave.planning.config.schema import METHODS, SIMULATION, Config, Experiment
from dendrowave.planning.config.values import distinct
from dendrowave.planning.inputs import Inputs, PlannedTree, cell_files
from dendrowave.planning.paper_checks import check_paper
from dendrowave.planning.trees import TreeSpec
from dendrowave.support.capacity import require_memory
from dendrowave.support.limits import MAX_JOBS, MAX_SITES
from dendrowave.theories.catalogue import check_domain

_SECONDS_WORTH_QUEUEING = 30
_CURVES, _RANGES = [".nc"], ["_dynamic_range.nc", "_dynamic_range.csv"]
_PLOT = (".pdf", ".png", ".csv")


class PlannedExperiment(NamedTuple):
    settings: Experiment
    trees: list[PlannedTree]
    raw: dict[str, list[str]]  # the raw results of each method

    @property
    def labels(self) -> dict[str, str]:
        """What raw results call each tree, by its name here."""
        return {tree.name: tree.label for tree in self.trees}

    @property
    def specs(self) -> dict[str, TreeSpec]:
        return {tree.name: tree.spec for tree in self.trees}

    @property
    def cells(self) -> list[str]:
        return cell_files(self.trees)


class Plan:
    """What the rules look up, by their wildcards."""

    def __init__(self, config: Config, runs_here: bool = True) -> None:
        self.config, self._runs_here = config, runs_here
        self.inputs = Inputs()
        self.batches: dict[str, Batch] = {}
        self.experiments = {
            name: self._experiment(f"experiments.{name}", experiment)
            for name, experiment in sorted(config.experiments.items())
            if config.paper or not name.startswith(paper.PREFIX)
        }
        self.tables: dict[str, str] = {}
        for name, fit in config.fits.items():
            with blaming(f"fits.{name}.table"):
                self.tables[name] = self.inputs.table(fit)
            with blaming(f"fits.{name}"):
                for G in fit.G or ():
                    check_domain(fit.method, G, paper.USUAL)
        if config.paper:
            self._add_paper()
        elif not (self.experiments or config.fits):
            raise ConfigError("paper", "it is false, and there is no experiment or fit of your own")

    @cached_property
    def targets(self) -> list[str]:
        """All but the paper's figures and verdicts."""
        files = [paths.CONFIG, *(paths.INPUT.format(sha256=one) for one in self.inputs.origins)]
        for name, experiment in self.experiments.items():
            files += [path for raw in experiment.raw.values() for path in raw]
            files += _files(name, experiment.raw, _CURVES)
            files += (
                _files(name, experiment.raw, _RANGES) if experiment.settings.dynamic_range else []
            )
            files += _files(name, ["response"], _PLOT) if name not in paper.EXPERIMENTS else []
        for name in self.tables:
            files += [f"results/fits/{name}/fit{end}" for end in (".nc", "_parameters.csv", *_PLOT)]
        return list(dict.fromkeys(files))

    def wanted(self, files: Iterable[str]) -> list[str]:
        return [file for file in files if file in self.targets]

    def batch_pattern(self, worth_queueing: bool) -> str:
        names = (
            re.escape(name)
            for name, batch in self.batches.items()
            if (batch.seconds > _SECONDS_WORTH_QUEUEING) == worth_queueing
        )
        return "|".join(names) or "(?!)"

    def remove_obsolete(self) -> None:
        """Delete what an earlier run wrote and this one outdates, but will not overwrite."""
        possible = [_files(name, METHODS, _CURVES + _RANGES) for name in self.experiments]
        for path in {paths.REPORT}.union(*possible) - set(self.targets):
            Path(path).unlink(missing_ok=True)

    def _experiment(self, key: str, experiment: Experiment) -> PlannedExperiment:
        trees, raw = [], {}
        for index, entry in enumerate(experiment.trees):
            with blaming(f"{key}.trees.{index}"):
                trees += self.inputs.trees(entry)
        with blaming(f"{key}.trees"):
            distinct([tree.name for tree in trees])
        with blaming(key):
            for method in experiment.methods:
                work = (self._batches(experiment, tree, method) for tree in trees)
                raw[method] = [self._add(batch, method) for each in work for batch in each]
        return PlannedExperiment(experiment, trees, raw)

    def _batches(self, experiment: Experiment, tree: PlannedTree, method: str) -> Iterable[Batch]:
        if method != SIMULATION:
            check_domain(method, tree.G, experiment.parameters)
            return [batches.solution(experiment, tree, method)]
        if tree.sites > MAX_SITES:
            too_many = f"{tree.sites:.3g} sites, and a simulation takes up to {MAX_SITES:,}"
            raise ValueError(f"the tree {tree.name} has {too_many}")
        return batches.simulations(self.config, experiment, tree)

    def _add(self, batch: Batch, method: str) -> str:
        """Plan a batch, and return the file that it writes."""
        if self._runs_here:
            require_memory(batch.peak_bytes, f"{method} on the tree {batch.members[0].name}")
        self.batches[batch.name] = batch
        if len(self.batches) > MAX_JOBS:
            raise ValueError(f"the run has over {MAX_JOBS:,} jobs; use fewer trees or realizations")
        return paths.RAW.format(kind=batch.kind, batch=batch.name)

    def _add_paper(self) -> None:
        check_paper(self.config, {name: one.trees for name, one in self.experiments.items()})
        self.paper_experiments = list(paper.EXPERIMENTS)
        self.extinctions = [
            self._add(batches.extinction(self.config, tree), SIMULATION)
            for tree in self.experiments["paper_sizes"].trees
        ]
        cell, responses = self.config.figures.cell, self.config.figures.responses
        with blaming("figures.cell"):
            self.figure_cell = self.inputs.cell(cell)[0] if cell else None
        with blaming("figures.responses.table"):
            self.figure_table = self.inputs.table(responses) if responses else None


def _files(experiment: str, stems: Iterable[str], ends: Iterable[str]) -> list[str]:
    files = (stem + end for stem in stems for end in ends)
    return [paths.EXPERIMENT.format(experiment=experiment, file=file) for file in files]
