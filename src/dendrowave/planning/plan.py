"""Turn a config into every job of the run, checking all that can be checked beforehand."""

import re
from collections.abc import Iterable
from pathlib import Path

from dendrowave.paper import design as paper
from dendrowave.planning import paths, raw_jobs
from dendrowave.planning.config.loading import ConfigError, blaming
from dendrowave.planning.config.schema import METHODS, SIMULATION, Config, Experiment, Fit
from dendrowave.planning.config.values import distinct
from dendrowave.planning.inputs import Inputs, PlannedTree
from dendrowave.planning.jobs import Job, figure_job, settings_of
from dendrowave.planning.paper_jobs import NO_PAPER, plan_paper
from dendrowave.support.capacity import require_memory
from dendrowave.support.limits import MAX_JOBS, MAX_SITES
from dendrowave.theories.catalogue import THEORIES, check_domain

_SECONDS_WORTH_QUEUEING = 30
_SECONDS_PER_FIT = 3600  # a table may hold many curves


class Plan:
    """Each dictionary holds one rule's jobs, by the wildcards of its output."""

    methods = METHODS

    def __init__(self, config: Config, runs_here: bool = True) -> None:
        self._config, self._runs_here = config, runs_here
        self._files = Inputs()
        self._trees: dict[str, list[PlannedTree]] = {}
        self._raw_files: set[str] = set()
        self._style = config.figures.style.model_dump()
        self.simulations: dict[str, Job] = {}
        self.solutions: dict[str, Job] = {}
        self.collections: dict[tuple[str, str], Job] = {}
        self.response_plots: dict[str, Job] = {}
        self.fits: dict[str, Job] = {}
        self.fit_plots: dict[str, Job] = {}
        self.targets = [paths.RECORDS, paths.CONFIG]
        self.resolved = Job(settings_of("save_config", config=config.model_dump(exclude_none=True)))

        self._experiments = {
            name: experiment
            for name, experiment in sorted(config.experiments.items())
            if config.paper or not name.startswith(paper.PREFIX)
        }
        if not (config.paper or self._experiments or config.fits):
            raise ConfigError("paper", "it is false, and there is no experiment or fit of your own")
        for name, experiment in self._experiments.items():
            self._add_experiment(name, experiment)
        for name, fit in config.fits.items():
            self._add_fit(name, fit)
        self.paper = plan_paper(config, self._trees, self._files) if config.paper else NO_PAPER
        self.targets += self.paper.targets
        self.targets += [paths.INPUT.format(sha256=sha256) for sha256 in self._files.origins]
        self.targets = list(dict.fromkeys(self.targets))

    def fetch(self, sha256: str) -> Job:
        return Job(settings_of("fetch", sha256=sha256, **self._files.origins[sha256]))

    def solution_names(self, queued: bool) -> str:
        """A pattern for the solves that are, or are not, worth a place in a cluster's queue."""
        jobs = self.solutions.items()
        return _any_of(
            name for name, job in jobs if (job.seconds > _SECONDS_WORTH_QUEUEING) == queued
        )

    def experiment_names(self, with_ranges: bool) -> str:
        experiments = self._experiments.items()
        return _any_of(name for name, one in experiments if one.dynamic_range == with_ranges)

    def remove_obsolete(self) -> None:
        """Delete what an earlier run wrote and this one outdates, but will not overwrite."""
        patterns = (paths.CURVES, paths.RANGES, paths.RANGES_TABLE)
        possible = {
            pattern.format(experiment=name, method=method)
            for name in self._experiments
            for method in METHODS
            for pattern in patterns
        }
        for path in {paths.REPORT, *possible} - set(self.targets):
            Path(path).unlink(missing_ok=True)

    def _add_experiment(self, name: str, experiment: Experiment) -> None:
        key = f"experiments.{name}"
        trees = self._trees[name] = []
        for index, entry in enumerate(experiment.trees):
            with blaming(f"{key}.trees.{index}"):
                trees += self._files.trees(entry)
        with blaming(f"{key}.trees"):
            names = distinct([tree.name for tree in trees])
        plotted = []
        for method in experiment.methods:
            with blaming(key):
                parts = [path for tree in trees for path in self._add_raw(experiment, tree, method)]
            where = {"experiment": name, "method": method}
            outputs = [paths.CURVES.format(**where)]
            if experiment.dynamic_range:
                outputs += [paths.RANGES.format(**where), paths.RANGES_TABLE.format(**where)]
            self.collections[name, method] = Job(settings_of("collect", trees=names), tuple(parts))
            self.targets += parts + outputs
            plotted += outputs[:2]
        if name not in paper.EXPERIMENTS:
            cells = {tree.name: tree.spec for tree in trees if tree.inputs}
            plotted += dict.fromkeys(path for tree in trees for path in tree.inputs)
            self.response_plots[name] = figure_job(
                "experiment", self._style, plotted, name=name, cells=cells
            )
            stem = paths.RESPONSE_PLOT.format(name=name)
            self.targets += [stem + suffix for suffix in paths.PLOT_SUFFIXES]

    def _add_raw(self, experiment: Experiment, tree: PlannedTree, method: str) -> list[str]:
        """Plan one method on one tree, and return the files that it writes."""
        if method == SIMULATION:
            if tree.sites > MAX_SITES:
                too_many = f"{tree.sites:.3g} sites, and a simulation takes up to {MAX_SITES:,}"
                raise ValueError(f"the tree {tree.name} has {too_many}")
            job = raw_jobs.simulation_job(self._config, experiment, tree)
            name = raw_jobs.file_name(tree, job)
            self.simulations[name] = job
            realizations = range(experiment.realizations or self._config.realizations)
            files = [paths.SIMULATION.format(name=name, realization=run) for run in realizations]
        else:
            check_domain(method, tree.G, experiment.parameters)
            job = raw_jobs.solution_job(experiment, tree, method)
            name = raw_jobs.file_name(tree, job, f"{method}-")
            self.solutions[name] = job
            files = [paths.SOLUTION.format(name=name)]
        if self._runs_here:
            require_memory(job.peak_bytes, f"{method} on the tree {tree.name}")
        self._raw_files.update(files)
        if len(self._raw_files) > MAX_JOBS:
            raise ValueError(f"the run has over {MAX_JOBS:,} jobs; use fewer trees or realizations")
        return files

    def _add_fit(self, name: str, fit: Fit) -> None:
        with blaming(f"fits.{name}.table"):
            table, columns = self._files.table(fit)
        with blaming(f"fits.{name}"):
            for G in fit.G or ():
                check_domain(fit.method, G, paper.USUAL)
        theories = {THEORIES[method].module for method in (fit.method, "ew")}
        settings = settings_of(
            "fit", *sorted(theories), columns=columns, G=fit.G, method=fit.method
        )
        self.fits[name] = Job(settings, (table,), seconds=_SECONDS_PER_FIT)
        stem = paths.FIT.format(name=name)
        self.fit_plots[name] = figure_job("fits", self._style, [f"{stem}.nc"], name=name)
        self.targets += [
            stem + suffix for suffix in (".nc", "_parameters.csv", *paths.PLOT_SUFFIXES)
        ]


def _any_of(names: Iterable[str]) -> str:
    return "|".join(map(re.escape, names)) or "(?!)"
