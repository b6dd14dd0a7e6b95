"""The jobs that cost time. Each is named by all that it depends on, so none can be stale."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dendrowave.automaton.sizes import LANES, peak_bytes, vector_words
from dendrowave.planning.config.schema import Config, Experiment
from dendrowave.planning.fingerprints import digest, fingerprint
from dendrowave.planning.inputs import PlannedTree, cell_files
from dendrowave.planning.trees import CELL_READER, TreeSpec
from dendrowave.theories.catalogue import THEORIES

# Seconds on a slow core, rounded up.
_PER_SITE_STEP, _PER_SITE_STEP_AND_WORD = 7e-9, 2.5e-9
_SLOW_NODE_FACTOR, _START_UP_MINUTES, _SPARE_MEMORY = 3, 10, 1.2
_SECONDS_PER_THREAD, _MOST_THREADS = 120, 8


@dataclass(frozen=True)
class Batch:
    kind: str  # its folder in results/raw
    members: list[PlannedTree]
    model: dict[str, Any]
    options: dict[str, Any]
    code: str
    seconds: float  # on one slow core
    peak_bytes: float

    @cached_property
    def name(self) -> str:
        """The same work gets the same name in every experiment, so it runs once."""
        parts = [self.options.get("method"), self.members[0].label.partition("-")[0]]
        settings = digest([self.trees, self.model, self.options, self.code])
        return "-".join([*filter(None, parts), settings])

    @property
    def trees(self) -> dict[str, TreeSpec]:
        return {tree.label: tree.spec for tree in self.members}

    @property
    def cells(self) -> list[str]:
        return cell_files(self.members)

    @property
    def threads(self) -> int:
        return min(math.ceil(self.seconds / _SECONDS_PER_THREAD), _MOST_THREADS)

    def mem_mb(self, attempt: int) -> int:
        return math.ceil(_SPARE_MEMORY * self.peak_bytes / 1e6) * attempt

    def runtime(self, attempt: int, threads: int = 1) -> int:
        """In minutes; it doubles on each retry."""
        minutes = _START_UP_MINUTES + _SLOW_NODE_FACTOR * self.seconds / threads / 60
        return math.ceil(minutes) * int(2 ** (attempt - 1))


def simulations(config: Config, experiment: Experiment, tree: PlannedTree) -> Iterator[Batch]:
    steps = experiment.steps or config.steps
    burn_in = config.burn_in if experiment.burn_in is None else experiment.burn_in
    per_site_step = _PER_SITE_STEP + _PER_SITE_STEP_AND_WORD * vector_words(experiment.points)
    seconds = -(-experiment.points // LANES) * tree.sites * (burn_in + steps) * per_site_step
    room = peak_bytes(tree.sites, experiment.points, tree.G + 1 if np.any(experiment.a) else 1)
    code = fingerprint("simulate.py", *_readers(tree))
    for run in range(experiment.realizations or config.realizations):
        options = {"realizations": [run], "steps": steps, "burn_in": burn_in, "seed": config.seed}
        yield Batch("simulations", [tree], experiment.parameters, options, code, seconds, room)


def solution(experiment: Experiment, tree: PlannedTree, method: str) -> Batch:
    theory = THEORIES[method]
    orders = experiment.order[0] if len(experiment.order) == 1 else experiment.order
    given: dict[str, Any] = {"order": orders, "memory": experiment.memory}
    options = {name: given[name] or usual for name, usual in theory.options.items()}
    cost = theory.cost(**options)
    seconds, room = cost.seconds * tree.classes * experiment.points, cost.bytes * tree.classes
    # All that a solve takes from the catalogue is in its options, so a new look reruns none.
    catalogue = "dendrowave.theories.catalogue"
    code = fingerprint("solve.py", theory.module, *_readers(tree), without=catalogue)
    options["method"] = method
    return Batch("theories", [tree], experiment.parameters, options, code, seconds, 500e6 + room)


def extinction(config: Config, tree: PlannedTree) -> Batch:
    model, options = {"p_lambda": [0.4, 0.7, 0.9, 1.0]}, {"seed": config.seed, "realizations": 3}
    seconds = 6 * options["realizations"] * _PER_SITE_STEP * tree.sites * (2 * tree.G + 1)
    code = fingerprint("simulate_extinction.py")
    return Batch("extinction", [tree], model, options, code, seconds, peak_bytes(tree.sites, 1))


def _readers(tree: PlannedTree) -> list[str]:
    return [CELL_READER] if tree.is_cell else []
