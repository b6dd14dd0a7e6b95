"""The jobs that cost time. Each is named by all that it depends on, so none can be stale.

Cheap trees and realizations share a batch. No result depends on what it shares one with.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from dendrowave.jobs.fingerprints import code_of, digest
from dendrowave.model.settings import MODEL
from dendrowave.planning import costs, paths
from dendrowave.planning.cohorts import PlannedTree, copies_of
from dendrowave.planning.kinds import Kind, Settings
from dendrowave.planning.tree_specs import TreeSpec

# Seconds are those of a slow core. What costs over the first gets a job of its own.
_COSTLY_SECONDS, _SHARED_SECONDS, _SECONDS_PER_CALL = 10, 60, 0.02
_SHARED_BYTES = 200e6
_COPIES_OF_RESULTS = 3  # while they are joined and written
# A batch's params spell out every default, and `collect` gives the labels. So none of these counts.
_DESCRIPTIONS = [
    f"dendrowave.{name}"
    for name in ("theories.catalogue", "model.settings", "datasets.labels", "datasets.migration")
]


class Work(NamedTuple):
    """One tree's part in a batch, for one realization."""

    tree: PlannedTree
    seconds: float
    peak_bytes: float
    result_bytes: float
    threads: float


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
        return code_of(*self.sources, without=_DESCRIPTIONS)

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
        return self.repeats * max(work.threads for work in self.work)


def batches_of(kind: Kind, settings: Settings, trees: list[PlannedTree]) -> Iterator[Batch]:
    """A batch's `realizations` are the start and the stop of their numbers."""
    model = {name: settings[name] for name in MODEL if name in settings}
    options = {name: value for name, value in settings.items() if name not in model}
    for group in _groups(kind, settings, trees):
        if "realizations" not in settings:
            yield Batch(kind.folder, group, model, options, kind.sources)
            continue
        is_costly = sum(work.seconds for work in group) > _COSTLY_SECONDS
        block = kind.unit * (1 if is_costly else max(1, math.floor(1 / _fullness(group))))
        for first in range(0, settings["realizations"], block):
            stop = min(first + block, settings["realizations"])
            own = options | {"realizations": [first, stop]}
            yield Batch(
                kind.folder, group, model, own, kind.sources, -((first - stop) // kind.unit)
            )


def extinction(tree: PlannedTree, seed: int) -> Batch:
    model, run = {"p_lambda": [0.4, 0.7, 0.9, 1.0]}, {"seed": seed, "realizations": 3}
    steps = 6 * run["realizations"] * int(2 * tree.G + 1)
    work = Work(tree, *costs.simulation(tree, {"steps": steps}))
    return Batch("extinction", [work], model, run, ("simulate_extinction.py",))


def _groups(kind: Kind, settings: Settings, trees: list[PlannedTree]) -> Iterator[list[Work]]:
    cheap = []
    for _, tree in sorted({tree.label: tree for tree in trees}.items()):
        seconds, *rest = kind.cost(tree, settings)
        work = Work(tree, seconds + _SECONDS_PER_CALL, *rest)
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
