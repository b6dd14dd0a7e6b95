"""Run all the blocks of trials of one tree, and gather their spikes."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.stepping.stimuli import SiteLevels, Stimulus
from dendrowave.automaton.stepping.tasks import Worker, run_tasks
from dendrowave.automaton.stepping.trial_block import TRIALS, TrialBlock, TrialLayout
from dendrowave.model.inputs import PlacedInput
from dendrowave.model.parameters import Floats
from dendrowave.model.run import Run
from dendrowave.model.trees import Tree

# The kernel takes a chunk of steps at a time. The first bound lets Ctrl-C act soon, and the others
# limit the memory of a chunk's chances and of its recorded spikes.
_SITE_STEPS_PER_CHUNK = 1_000_000
_CHANCES_PER_CHUNK = 60_000
_RECORDED_STEPS_PER_CHUNK = 1024


def run_trials(
    tree: Tree,
    run: Run,
    envelope: Floats,
    protocols: Sequence[Sequence[PlacedInput]],
    recorded: NDArray[np.int64],
    at_once: int,
) -> tuple[NDArray[np.int8], NDArray[np.int8]]:
    """Run each protocol, a set of inputs, at each point, with `at_once` blocks in memory.

    Returns 1 where a spike starts: at the root as [point, protocol, step, trial], and at the
    `recorded` sites as [point, protocol, step, site, trial].
    """
    points, numbers, burn_in = run.sweep.points, run["realizations"], run["burn_in"]
    levels = SiteLevels.of(tree, [given.sites for given in protocols[0]])
    layout = TrialLayout.of(tree, levels, recorded)
    shape = points.size, len(protocols), envelope.size
    at_root = np.zeros((*shape, run.count), np.int8)
    at_sites = np.zeros((*shape, recorded.size, run.count), np.int8)
    time_courses = sum(reached.size for reached in levels.reached)
    chunk = min(
        _SITE_STEPS_PER_CHUNK // len(tree),
        _CHANCES_PER_CHUNK // max(layout.level_count, time_courses),
        _RECORDED_STEPS_PER_CHUNK // layout.recorded.size,
    )

    def run_block(task: tuple[int, int, int], worker: Worker) -> None:
        point, protocol, number = task
        model, inputs = points.part(point, point + 1), protocols[protocol]
        stimulus = Stimulus(levels, model, envelope, inputs)
        block = TrialBlock(
            layout, model, run["refractory_steps"], bool(inputs), run["seed"], number
        )
        if run["start"] == "random":
            block.randomize()
        # A resting tree that nothing excites draws no random number, so its burn-in can be skipped.
        if run["start"] == "rest" and not stimulus.chances(np.array([-1])).excitation.any():
            worker.advanced(burn_in)
        else:
            for steps in _chunks(-burn_in, 0, chunk, worker):
                block.advance_unrecorded(stimulus.chances(steps))

        # The block's trials that are wanted: their places in the result, and their lanes.
        first = number * TRIALS - numbers.start
        wanted = slice(max(first, 0), min(first + TRIALS, run.count))
        lanes = slice(wanted.start - first, wanted.stop - first)
        for steps in _chunks(0, envelope.size, chunk, worker):
            onsets, span = block.advance(stimulus.chances(steps)), slice(steps[0], steps[-1] + 1)
            at_root[point, protocol, span, wanted] = onsets[:, 0, lanes]
            at_sites[point, protocol, span, :, wanted] = onsets[:, 1:, lanes]

    blocks = range(numbers.start // TRIALS, -(-numbers.stop // TRIALS))
    tasks = list(product(range(points.size), range(len(protocols)), blocks))
    length = burn_in + envelope.size
    run_tasks(
        run_block,
        tasks,
        run,
        at_once=at_once,
        total_work=len(tasks) * length,
        updates_per_task=10 * len(tree) * length,
    )
    return at_root, at_sites


def _chunks(first: int, stop: int, size: int, worker: Worker) -> Iterator[NDArray[np.int64]]:
    """Yield the steps from `first` up to `stop` in chunks, and report each chunk as progress."""
    size = max(1, size)
    for start in range(first, stop, size):
        if worker.must_stop:
            return
        steps = np.arange(start, min(start + size, stop))
        yield steps
        worker.advanced(steps.size)
