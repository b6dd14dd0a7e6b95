"""Plan what the paper adds to its experiments: its checks, figures and verdicts."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from dendrowave.paper import design as paper
from dendrowave.planning import paths, raw_jobs
from dendrowave.planning.config.loading import blaming
from dendrowave.planning.config.schema import Config, Figures
from dendrowave.planning.inputs import Inputs, PlannedTree
from dendrowave.planning.jobs import Job, figure_job, settings_of
from dendrowave.planning.paper_checks import check_paper, departure
from dendrowave.theories.catalogue import THEORIES

_NOT_THE_PAPERS = ("pair", "pair_cause")


class PaperJobs(NamedTuple):
    extinctions: dict[str, Job]
    thresholds: Job
    figures: dict[str, Job]
    claims: Job
    targets: list[str]


NO_PAPER = PaperJobs({}, Job(""), {}, Job(""), [])


def plan_paper(config: Config, trees: Mapping[str, list[PlannedTree]], files: Inputs) -> PaperJobs:
    check_paper(config, trees)
    extinctions = {}
    for tree in trees["paper_sizes"]:
        job = raw_jobs.extinction_job(config, tree)
        extinctions[raw_jobs.file_name(tree, job)] = job
    thresholds = Job(settings_of("thresholds", THEORIES["1s"].module, THEORIES["2s"].module))
    checks = [paths.THRESHOLDS, *(paths.EXTINCTION.format(name=name) for name in extinctions)]
    claims = Job(settings_of("claims"), (*_audited_datasets(config), *checks))

    figures, targets = {}, [*checks, paths.CLAIMS, paths.CLAIMS_PAGE]
    style = config.figures.style.model_dump()
    for name, figure in paper.FIGURES.items():
        own_files, options = _own_data(name, config.figures, files)
        inputs = [*map(paths.dataset_path, figure.reads), *own_files]
        notice = departure(config, trees, figure.reads)
        figures[name] = figure_job(figure.module, style, inputs, notice, **options)
        suffixes = paths.PLOT_SUFFIXES if figure.reads else paths.PLOT_SUFFIXES[:2]
        targets += [f"{paths.FIGURES}/{name}{suffix}" for suffix in suffixes]
    return PaperJobs(extinctions, thresholds, figures, claims, targets)


def _audited_datasets(config: Config) -> list[str]:
    return [
        pattern.format(experiment=name, method=method)
        for name, design in paper.EXPERIMENTS.items()
        for method in design.methods
        for pattern in (paths.CURVES, paths.RANGES)[: 1 + config.experiments[name].dynamic_range]
        if method not in _NOT_THE_PAPERS
    ]


def _own_data(figure: str, given: Figures, files: Inputs) -> tuple[list[str], dict[str, Any]]:
    """The user's files that a figure shows, and the options that name them."""
    if figure == "fig1" and given.cell:
        with blaming("figures.cell"):
            files.cell(given.cell)
            path = files.add(given.cell)
        return [path], {"cell": Path(path).name}
    if figure == "fig6" and given.responses:
        with blaming("figures.responses.table"):
            path, columns = files.table(given.responses)
        return [path], {"table": Path(path).name, "columns": columns}
    return [], {}
