"""Plan the jobs that cost time: simulations and solves, with their memory and runtime."""

from typing import Any

import numpy as np

from dendrowave.automaton.sizes import LANES, peak_bytes, vector_words
from dendrowave.planning.config.schema import Config, Experiment
from dendrowave.planning.inputs import PlannedTree, cayley_label
from dendrowave.planning.jobs import Job, settings_of
from dendrowave.theories.catalogue import THEORIES

# Seconds on a slow core, rounded up.
_PER_SITE_STEP, _PER_SITE_STEP_AND_WORD = 7e-9, 2.5e-9
_EXTINCTION_REALIZATIONS = 3


def file_name(tree: PlannedTree, job: Job, prefix: str = "") -> str:
    """The same job gets the same name in every experiment, so it runs once."""
    label = "cell" if tree.inputs else cayley_label(tree.G, tree.spec["k"])
    return f"{prefix}{label}-{job.digest}"


def simulation_job(config: Config, experiment: Experiment, tree: PlannedTree) -> Job:
    """One job serves every realization, whose number is in the output's path."""
    steps = experiment.steps or config.steps
    burn_in = config.burn_in if experiment.burn_in is None else experiment.burn_in
    settings = settings_of(
        "simulate",
        *_readers(tree),
        tree=tree.spec,
        parameters=experiment.parameters,
        steps=steps,
        burn_in=burn_in,
        seed=config.seed,
    )
    batches = -(-experiment.points // LANES)
    per_site_step = _PER_SITE_STEP + _PER_SITE_STEP_AND_WORD * vector_words(experiment.points)
    seconds = batches * tree.sites * (burn_in + steps) * per_site_step
    levels = tree.G + 1 if np.any(experiment.a) else 1
    return Job(settings, tree.inputs, peak_bytes(tree.sites, experiment.points, levels), seconds)


def solution_job(experiment: Experiment, tree: PlannedTree, method: str) -> Job:
    theory = THEORIES[method]
    orders = experiment.order[0] if len(experiment.order) == 1 else experiment.order
    given: dict[str, Any] = {"order": orders, "memory": experiment.memory}
    options = {name: given[name] or usual for name, usual in theory.options.items()}
    settings = settings_of(
        "solve",
        theory.module,
        *_readers(tree),
        method=method,
        tree=tree.spec,
        parameters=experiment.parameters | options,
    )
    cost = theory.cost(**options)
    seconds = cost.seconds * tree.classes * experiment.points
    return Job(settings, tree.inputs, 500e6 + cost.bytes * tree.classes, float(seconds))


def extinction_job(config: Config, tree: PlannedTree) -> Job:
    settings = settings_of(
        "extinction",
        tree=tree.spec,
        p_lambda=[0.4, 0.7, 0.9, 1.0],
        seed=config.seed,
        realizations=_EXTINCTION_REALIZATIONS,
    )
    steps = 2 * _EXTINCTION_REALIZATIONS * (2 * tree.G + 1)
    return Job(settings, (), peak_bytes(tree.sites, 1), 3 * _PER_SITE_STEP * tree.sites * steps)


def _readers(tree: PlannedTree) -> list[str]:
    return ["dendrowave.readers.swc"] if tree.inputs else []
