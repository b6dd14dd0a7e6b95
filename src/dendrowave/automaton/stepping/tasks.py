"""The loop over tasks that every simulation uses. It provides the threads and the progress bar."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from dendrowave.automaton.stepping.workers import WorkerPool
from dendrowave.model.run import Run
from dendrowave.support.capacity import usable_cores
from dendrowave.support.progress import Advanced, reporting

_Task = TypeVar("_Task")

_UPDATES_TO_SHARE_TASKS = 1_000_000  # for smaller tasks, threads cost more than they save


class Worker(NamedTuple):
    """The thread that runs a task."""

    number: int  # no two threads that run at the same time have the same number
    pool: WorkerPool
    advanced: Advanced  # adds finished work to the progress bar

    @property
    def must_stop(self) -> bool:
        """Whether another task has failed, or the user has pressed Ctrl-C."""
        return self.pool.is_cancelled


def run_tasks(
    do: Callable[[_Task, Worker], None],
    tasks: Sequence[_Task],
    run: Run,
    *,
    at_once: int,
    total_work: int,
    updates_per_task: float,
) -> None:
    """Call `do` for each task, on the run's threads, with at most `at_once` tasks in memory.

    The calls of `Worker.advanced` must add up to `total_work`. `updates_per_task` is a rough count
    of one task's site updates, which decides whether threads are worth starting.
    """
    with (
        reporting("simulate", total_work) as advanced,
        WorkerPool(useful_threads(run, updates_per_task)) as pool,
    ):
        pool.run(lambda number, task: do(task, Worker(number, pool, advanced)), tasks, at_once)


def useful_threads(run: Run, updates_per_task: float) -> int:
    """The run's `threads`, but no more than there are cores, and one for small tasks."""
    threads = run.settings.get("threads", 1)
    is_small = updates_per_task < _UPDATES_TO_SHARE_TASKS
    return 1 if threads == 1 or is_small else int(min(threads, usable_cores()))
