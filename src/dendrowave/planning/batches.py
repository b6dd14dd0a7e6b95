"""The jobs that cost time. Each is named by all that it depends on, so none can be stale.

Cheap trees and realizations share a batch. No result depends on what it shares one with.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from dendrowave.automaton.tables import sizes
from dendrowave.jobs.fingerprints import code_of, digest
from dendrowave.planning import paths
from dendrowave.planning.cohorts import PlannedTree, copies_of
from dendrowave.planning.config.schema import Experiment
from dendrowave.planning.trees import TreeSpec
from dendrowave.theories.catalogue import THEORIES

# Seconds are those of a slow core. What costs over the first gets a job of its own.
_COSTLY_SECONDS, _SHARED_SECONDS, _SECONDS_PER_CALL = 10, 60, 0.02
_SHARED_BYTES, _SOLVER_BYTES = 200e6, 500e6
_COPIES_OF_RESULTS = 3  # while they are joined and written


class Work(NamedTuple):
    """One tree's part in a batch, for one realization."""

    tree: PlannedTree
    seconds: float
    peak_bytes: float
    result_bytes: float


@dataclass(frozen=True)
class Batch:
    kind: str  # its folder in results/raw
    work: list[Work]
    model: dict[str, Any]
    options: dict[str, Any]
    sources: tuple[str, ...]  # its script, and what that imports on demand
    repeats: int = 1

    @cached_property
    def name(self) -> str:
        """The same work gets the same name in every experiment, so it runs once."""
        first = self.work[0].tree.label.partition("-")[0]
        parts = [self.options.get("method"), f"{len(self.work)}trees" if self.work[1:] else first]
        made_of = [self.trees, self.model, self.options, self.code["fingerprint"]]
        return "-".join([*filter(None, parts), digest(made_of)])

    @cached_property
    def code(self) -> dict[str, Any]:
        # All that a solve takes from the catalogue is in its options, so a new look reruns none.
        return code_of(*self.sources, without="dendrowave.theories.catalogue")

    @property
    def file(self) -> str:
        return paths.RAW.format(kind=self.kind, batch=self.name)

    @property
    def trees(self) -> dict[str, TreeSpec]:
        return {work.tree.label: work.tree.spec for work in self.work}

    @property
    def cells(self) -> list[str]:
        return copies_of([work.tree for work in self.work])

    @cached_property
    def seconds(self) -> float:
        return self.repeats * sum(work.seconds for work in self.work)

    @cached_property
    def peak_bytes(self) -> float:
        results = self.repeats * sum(work.result_bytes for work in self.work)
        return max(work.peak_bytes for work in self.work) + _COPIES_OF_RESULTS * results

    @property
    def separate_parts(self) -> float:
        """How many threads a simulation can keep busy."""
        if any(work.tree.sites >= sizes.SITES_TO_SHARE_TILES for work in self.work):
            return math.inf
        points = math.prod(np.size(values) for values in self.model.values())
        return self.repeats * math.ceil(points / sizes.LANES)


def simulations(
    experiment: Experiment, trees: list[PlannedTree], run: dict[str, int]
) -> Iterator[Batch]:
    points, resolve, steps = experiment.points, experiment.resolve, run["burn_in"] + run["steps"]

    def cost(tree: PlannedTree) -> tuple[float, float]:
        levels, model = tree.G + 1 if np.any(experiment.a) else 1, _costly(experiment, tree)
        room = sizes.peak_bytes(tree.sites, points, levels, tree.places(resolve), **model)
        return sizes.seconds(tree.sites, points, steps, resolve, **model), room

    options = run | experiment.model_dump(include={"resolve", "start", "refractory_steps"})
    for group in _groups(experiment, trees, cost):
        yield from _by_realization("simulations", "simulate.py", group, experiment, options)


def survivals(
    experiment: Experiment, trees: list[PlannedTree], run: dict[str, int]
) -> Iterator[Batch]:
    unstimulated = experiment.model_copy(update={"h": 0.0, "a": 0.0, "resolve": "root"})

    def cost(tree: PlannedTree) -> tuple[float, float]:
        size, model = (tree.sites, unstimulated.points), _costly(experiment, tree)
        room = sizes.survival_bytes(*size, **model)
        return sizes.survival_seconds(*size, run["steps"], **model), room

    options = {name: run[name] for name in ("seed", "steps", "realizations")}
    options["refractory_steps"] = experiment.refractory_steps
    for group in _groups(unstimulated, trees, cost):
        yield from _by_realization("survival", "simulate_survival.py", group, unstimulated, options)


def solutions(experiment: Experiment, trees: list[PlannedTree], method: str) -> Iterator[Batch]:
    theory = THEORIES[method]
    orders = experiment.order[0] if len(experiment.order) == 1 else experiment.order
    given: dict[str, Any] = {"order": orders, "memory": experiment.memory}
    options = {name: given[name] or usual for name, usual in theory.options.items()}
    options["refractory_steps"] = experiment.refractory_steps
    seconds, room = theory.cost(**options)
    options |= {"method": method, "resolve": experiment.resolve}

    def cost(tree: PlannedTree) -> tuple[float, float]:
        return seconds * tree.classes * experiment.points, _SOLVER_BYTES + room * tree.classes

    for group in _groups(experiment, trees, cost):
        yield Batch("theories", group, experiment.parameters, options, ("solve.py", theory.module))


def extinction(tree: PlannedTree, seed: int) -> Batch:
    model, run = {"p_lambda": [0.4, 0.7, 0.9, 1.0]}, {"seed": seed, "realizations": 3}
    seconds = 3 * sizes.seconds(
        tree.sites, 1, 2 * run["realizations"] * int(2 * tree.G + 1), "root"
    )
    work = Work(tree, seconds, sizes.peak_bytes(tree.sites, 1), 0)
    return Batch("extinction", [work], model, run, ("simulate_extinction.py",))


def result_bytes(experiment: Experiment, tree: PlannedTree) -> float:
    return sizes.result_bytes(experiment.points, tree.places(experiment.resolve))


def _costly(experiment: Experiment, tree: PlannedTree) -> dict[str, Any]:
    return {"refractory_steps": experiment.refractory_steps, "is_weighted": tree.is_weighted}


def _by_realization(
    kind: str, script: str, group: list[Work], experiment: Experiment, options: dict[str, Any]
) -> Iterator[Batch]:
    is_costly = sum(work.seconds for work in group) > _COSTLY_SECONDS
    block, count = (
        1 if is_costly else max(1, math.floor(1 / _fullness(group))),
        options["realizations"],
    )
    for first in range(0, count, block):
        numbers = list(range(first, min(first + block, count)))
        own = options | {"realizations": numbers}
        yield Batch(kind, group, experiment.parameters, own, (script,), len(numbers))


def _groups(
    experiment: Experiment,
    trees: list[PlannedTree],
    cost: Callable[[PlannedTree], tuple[float, float]],
) -> Iterator[list[Work]]:
    cheap = []
    for _, tree in sorted({tree.label: tree for tree in trees}.items()):
        seconds, room = cost(tree)
        work = Work(tree, seconds + _SECONDS_PER_CALL, room, result_bytes(experiment, tree))
        if seconds > _COSTLY_SECONDS:
            yield [work]
        else:
            cheap.append(work)
    yield from _halved(cheap)


def _halved(group: list[Work], bit: int = 0) -> Iterator[list[Work]]:
    """Split by the bits of each tree's digest, so that a new tree changes one group alone."""
    if group[1:] and _fullness(group) > 1:
        for side in (0, 1):
            half = [work for work in group if int(digest(work.tree.label), 16) >> bit & 1 == side]
            yield from _halved(half, bit + 1)
    elif group:
        yield group


def _fullness(group: list[Work]) -> float:
    seconds, room = sum(one.seconds for one in group), sum(one.result_bytes for one in group)
    return max(seconds / _SHARED_SECONDS, room / _SHARED_BYTES)
