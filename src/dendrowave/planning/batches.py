"""Split simulations and solves into batches. A batch is the work of one job.

A batch's file is named by a digest of everything that it depends on, so it cannot be stale. Cheap
trees and realizations share a batch, and no result depends on what else is in its batch.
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
from dendrowave.planning.kinds import Kind
from dendrowave.planning.requests import Settings
from dendrowave.planning.tree_specs import TreeSpec
from dendrowave.planning.trial_settings import tables_in
from dendrowave.theories.catalogue import THEORIES

# All times are estimates for a slow core.
_OWN_JOB_SECONDS = 10  # a tree that takes longer gets a job of its own
_SHARED_JOB_SECONDS, _SHARED_JOB_BYTES = 60, 200e6  # the limits of a job that trees share
_SECONDS_PER_CALL = 0.02
_COPIES_OF_RESULTS = 3  # held in memory while results are joined and written
# Left out of the fingerprint, so that a new theory, or a new colour for one, reruns no solve.
# `_theory_entry` puts the rest of a theory's entry into the batch's name.
_CATALOGUE = "dendrowave.theories.catalogue"


class Work(NamedTuple):
    """One tree of a batch, with the cost of one block of its realizations."""

    tree: PlannedTree
    seconds: float
    peak_bytes: float
    result_bytes: float
    threads: float


@dataclass(frozen=True)
class Batch:
    folder: str  # in results/raw
    work: list[Work]
    model: Settings  # the model's parameters
    options: Settings  # all other settings
    script: str
    function: str | None = None  # this field and the next one are as in `Kind`
    modules: tuple[str, ...] = ()
    padding: float = 1  # the factor by which its trees' results grow when they are joined
    blocks: int = 1  # the number of blocks of realizations

    @cached_property
    def name(self) -> str:
        """The same work gets the same name in every experiment, so it runs once."""
        method = self.options.get("method")
        trees = self.work[0].tree.label.partition("-")[0]
        if len(self.work) > 1:
            trees = f"{len(self.work)}trees"
        settings = [self.trees, self.model, self.options]
        code = [self.code["fingerprint"], self.function, _theory_entry(method)]
        return "-".join(filter(None, [method, trees, digest([settings, code])]))

    @cached_property
    def code(self) -> dict[str, Any]:
        """The job's `code` param: its script, the modules that it loads, and their fingerprint."""
        called = [self.function.partition(":")[0]] if self.function else []
        return code_of(self.script, *called, *self.modules, without=[_CATALOGUE])

    @property
    def file(self) -> str:
        return paths.RAW.format(kind=self.folder, batch=self.name)

    @property
    def trees(self) -> dict[str, TreeSpec]:
        return {work.tree.label: work.tree.spec for work in self.work}

    @property
    def input_files(self) -> list[str]:
        """The copies, in results/inputs, of the cells and tables that it reads."""
        return copies_of([work.tree for work in self.work]) + tables_in(self.options)

    @cached_property
    def seconds(self) -> float:
        return self.blocks * sum(work.seconds for work in self.work)

    @cached_property
    def peak_bytes(self) -> float:
        results = self.blocks * self.padding * sum(work.result_bytes for work in self.work)
        return max(work.peak_bytes for work in self.work) + _COPIES_OF_RESULTS * results

    @property
    def max_threads(self) -> float:
        """How many threads it can keep busy."""
        return self.blocks * max(work.threads for work in self.work)


def batches_of(kind: Kind, settings: Settings, trees: list[PlannedTree]) -> Iterator[Batch]:
    """Group the trees, and split the realizations of each group over as many jobs as it needs.

    Where they are split, a batch's `realizations` are [first, stop], as for `range`.
    """
    model = {name: settings[name] for name in MODEL if name in settings}
    options = {name: value for name, value in settings.items() if name not in model}
    code = kind.script, kind.function, kind.modules
    for group in _group_trees(kind, settings, trees):
        padding = kind.padding([work.tree for work in group], settings)
        if kind.block is None or "realizations" not in settings:
            yield Batch(kind.folder, group, model, options, *code, padding)
            continue
        share = _share_of_a_job(group, kind, settings)
        is_costly = sum(work.seconds for work in group) > _OWN_JOB_SECONDS
        blocks_per_job = 1 if is_costly else max(1, math.floor(1 / share))
        per_job = kind.block * blocks_per_job
        for first in range(0, settings["realizations"], per_job):
            stop = min(first + per_job, settings["realizations"])
            blocks = math.ceil((stop - first) / kind.block)
            job_options = options | {"realizations": [first, stop]}
            yield Batch(kind.folder, group, model, job_options, *code, padding, blocks)


def extinction(tree: PlannedTree, seed: int) -> Batch:
    """The batch with which the audit tests that activity dies out on one of the paper's trees."""
    model, options = {"p_lambda": [0.4, 0.7, 0.9, 1.0]}, {"seed": seed, "realizations": 3}
    diameter = int(2 * tree.G + 1)
    steps = 6 * options["realizations"] * diameter  # two starts, each costed at three diameters
    work = Work(tree, *costs.simulation(tree, {"steps": steps}))
    return Batch("extinction", [work], model, options, "simulate_extinction.py")


def _theory_entry(method: str | None) -> dict[str, Any] | None:
    """A theory's entry in the catalogue, without the two fields that cannot change a result."""
    if method not in THEORIES:
        return None
    entry = THEORIES[method]._asdict()
    return {field: value for field, value in entry.items() if field not in ("look", "cost")}


def _group_trees(kind: Kind, settings: Settings, trees: list[PlannedTree]) -> Iterator[list[Work]]:
    """Yield each costly tree alone, and then the cheap ones in groups that fit into a job."""
    cheap = []
    for _, tree in sorted({tree.label: tree for tree in trees}.items()):
        seconds, *other_costs = kind.cost(tree, settings)
        work = Work(tree, seconds + _SECONDS_PER_CALL, *other_costs)
        if seconds > _OWN_JOB_SECONDS:
            yield [work]
        else:
            cheap.append(work)
    yield from _split_to_fit(cheap, kind, settings)


def _split_to_fit(
    group: list[Work], kind: Kind, settings: Settings, bit: int = 0
) -> Iterator[list[Work]]:
    """Halve a group until each part fits into one job.

    The next bit of a tree's digest decides its half, and not its place in the list. So adding a
    tree changes only the group that it falls into, and the other groups need not run again.
    """
    if len(group) > 1 and _share_of_a_job(group, kind, settings) > 1:
        for side in (0, 1):
            half = [work for work in group if int(digest(work.tree.label), 16) >> bit & 1 == side]
            yield from _split_to_fit(half, kind, settings, bit + 1)
    elif group:
        yield group


def _share_of_a_job(group: list[Work], kind: Kind, settings: Settings) -> float:
    """How much of a shared job's time or memory a group takes, whichever is more. 1 fills it."""
    seconds = sum(work.seconds for work in group)
    padding = kind.padding([work.tree for work in group], settings)
    result_bytes = padding * sum(work.result_bytes for work in group)
    return max(seconds / _SHARED_JOB_SECONDS, result_bytes / _SHARED_JOB_BYTES)
