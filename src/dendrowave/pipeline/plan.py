"""Turn a config into every job of the run, checking all that can be checked beforehand."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from dendrowave import paper
from dendrowave.capacity import require_memory
from dendrowave.config.loading import ConfigError, blaming
from dendrowave.config.schema import METHODS, SIMULATION, Config, Experiment, Fit, Measurements
from dendrowave.config.values import distinct
from dendrowave.limits import MAX_JOBS, MAX_SITES
from dendrowave.pipeline import paths, raw_jobs
from dendrowave.pipeline.inputs import Inputs, PlannedTree, local_path
from dendrowave.pipeline.jobs import Job, settings_of
from dendrowave.pipeline.paper_checks import check_paper, departure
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
        self.extinctions: dict[str, Job] = {}
        self.collections: dict[tuple[str, str], Job] = {}
        self.response_plots: dict[str, Job] = {}
        self.fits: dict[str, Job] = {}
        self.fit_plots: dict[str, Job] = {}
        self.figures: dict[str, Job] = {}
        self.thresholds = self.claims = Job("")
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
        if config.paper:
            check_paper(config, self._trees)
            self._add_paper()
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
            self.response_plots[name] = self._plot("experiment", plotted, name=name, cells=cells)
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

    def _add_table(self, key: str, given: Measurements) -> tuple[str, dict[str, Any]]:
        columns = given.model_dump(include={"stimulus", "response", "group"})
        with blaming(f"{key}.table"):
            if given.table.path:
                # Imported here because xarray is slow to load, and most runs read no table.
                from dendrowave.readers.responses import read_responses

                read_responses(local_path(given.table), **columns)
            return self._files.add(given.table), columns

    def _add_fit(self, name: str, fit: Fit) -> None:
        table, columns = self._add_table(f"fits.{name}", fit)
        with blaming(f"fits.{name}"):
            for G in fit.G or ():
                check_domain(fit.method, G, paper.USUAL)
        theories = {THEORIES[method].module for method in (fit.method, "ew")}
        settings = settings_of(
            "fit", *sorted(theories), columns=columns, G=fit.G, method=fit.method
        )
        self.fits[name] = Job(settings, (table,), seconds=_SECONDS_PER_FIT)
        stem = paths.FIT.format(name=name)
        self.fit_plots[name] = self._plot("fits", [f"{stem}.nc"], name=name)
        self.targets += [
            stem + suffix for suffix in (".nc", "_parameters.csv", *paths.PLOT_SUFFIXES)
        ]

    def _add_paper(self) -> None:
        for tree in self._trees["paper_sizes"]:
            job = raw_jobs.extinction_job(self._config, tree)
            self.extinctions[raw_jobs.file_name(tree, job)] = job
        self.thresholds = Job(
            settings_of("thresholds", THEORIES["1s"].module, THEORIES["2s"].module)
        )
        for name, figure in paper.FIGURES.items():
            files, options = self._own_data(name)
            inputs = [*map(paths.dataset_path, figure.reads), *files]
            notice = departure(self._config, self._trees, figure.reads)
            self.figures[name] = self._plot(figure.module, inputs, notice=notice, **options)
            suffixes = paths.PLOT_SUFFIXES if figure.reads else paths.PLOT_SUFFIXES[:2]
            self.targets += [f"{paths.FIGURES}/{name}{suffix}" for suffix in suffixes]
        folders = tuple(
            paths.EXPERIMENT.format(experiment=name) + "/" for name in paper.EXPERIMENTS
        )
        audited = [
            path
            for path in self.targets
            if path.startswith(folders) and path.endswith(".nc") and "/pair" not in path
        ]
        audited += [
            paths.THRESHOLDS,
            *(paths.EXTINCTION.format(name=name) for name in self.extinctions),
        ]
        self.claims = Job(settings_of("claims"), tuple(audited))
        self.targets += [*audited, paths.CLAIMS, paths.CLAIMS_PAGE]

    def _own_data(self, figure: str) -> tuple[list[str], dict[str, Any]]:
        """The user's files that a figure of the paper shows, and the options that name them."""
        cell, responses = self._config.figures.cell, self._config.figures.responses
        if figure == "fig1" and cell:
            with blaming("figures.cell"):
                self._files.cell(cell)
                path = self._files.add(cell)
            return [path], {"cell": Path(path).name}
        if figure == "fig6" and responses:
            path, columns = self._add_table("figures.responses", responses)
            return [path], {"table": Path(path).name, "columns": columns}
        return [], {}

    def _plot(self, module: str, inputs: list[str], notice: str = "", **options: Any) -> Job:
        settings = settings_of(
            "figure",
            f"dendrowave.figures.{module}",
            module=module,
            style=self._style,
            notice=notice,
            options=options,
        )
        return Job(settings, tuple(inputs))


def _any_of(names: Iterable[str]) -> str:
    return "|".join(map(re.escape, names)) or "(?!)"
