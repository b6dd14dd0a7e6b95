"""The memory, run time and threads to request for a job, locally or on a cluster."""

import math
from collections.abc import Iterable
from pathlib import Path

from dendrowave.planning.batches import Batch

_SLOW_NODE_FACTOR, _START_UP_MINUTES = 3, 10
_SPARE_MEMORY = 1.2
_QUEUED_MB = 200  # a cluster job also runs two Snakemake processes, which take 190 MiB
_SINGLE_THREADED_FOLDERS = ("theories", "extinction")
_SECONDS_PER_THREAD, _MOST_THREADS = 120, 8


def mem_mb(peak_bytes: float, attempt: int, is_queued: bool) -> int:
    """The memory to request. The second attempt gets twice as much, the third three times."""
    return math.ceil(_SPARE_MEMORY * peak_bytes / 1e6) * attempt + is_queued * _QUEUED_MB


def runtime(seconds: float, attempt: int, threads: int = 1) -> int:
    """The time limit to request, in minutes. It doubles on each retry."""
    minutes = _START_UP_MINUTES + _SLOW_NODE_FACTOR * seconds / threads / 60
    return math.ceil(minutes) * int(2 ** (attempt - 1))


def useful_threads(batch: Batch) -> int:
    """The threads to request on a cluster: one for every two minutes of work, up to a limit.

    This depends on the batch alone, so the node computes the same number as the submitting host.
    """
    wanted = math.ceil(batch.seconds / _SECONDS_PER_THREAD)
    return int(min(wanted, batch.max_threads, _MOST_THREADS))


def threads(batches: Iterable[Batch], cores: int, memory_mb: float) -> dict[str, int]:
    """The threads for each long simulation that has yet to run on this machine, by batch name.

    Several jobs side by side use cores better than one job with several threads. So a job gets
    extra threads only if cores would otherwise be idle: when memory limits the number of jobs, or
    in the last round of jobs.
    """
    waiting = [
        batch
        for batch in batches
        if batch.seconds > _SECONDS_PER_THREAD
        and batch.folder not in _SINGLE_THREADED_FOLDERS
        and not Path(batch.file).exists()
    ]
    waiting.sort(key=lambda batch: -batch.seconds)
    threads_by_name = {}
    while waiting:
        jobs_that_fit = memory_mb / mem_mb(waiting[0].peak_bytes, 1, is_queued=False)
        at_once = max(1, int(min(jobs_that_fit, cores, len(waiting))))
        for batch in waiting[:at_once]:
            threads_by_name[batch.name] = min(cores // at_once, useful_threads(batch))
        del waiting[:at_once]
    return threads_by_name
