"""What a batch asks of this machine, or of a cluster's queue."""

import math
from collections.abc import Iterable
from pathlib import Path

from dendrowave.planning.batches import Batch

_SLOW_NODE_FACTOR, _START_UP_MINUTES = 3, 10
_SPARE_MEMORY = 1.2
_QUEUED_MB = 200  # a queued job holds two Snakemake processes beside its script: 190 MiB
_UNTHREADED = ("theories", "extinction")
_SECONDS_PER_THREAD, _MOST_THREADS = 120, 8


def mem_mb(peak_bytes: float, attempt: int, is_queued: bool) -> int:
    return math.ceil(_SPARE_MEMORY * peak_bytes / 1e6) * attempt + is_queued * _QUEUED_MB


def runtime(seconds: float, attempt: int, threads: int = 1) -> int:
    """In minutes; it doubles on each retry."""
    minutes = _START_UP_MINUTES + _SLOW_NODE_FACTOR * seconds / threads / 60
    return math.ceil(minutes) * int(2 ** (attempt - 1))


def useful_threads(batch: Batch) -> int:
    """What a queued simulation reserves. Only the batch counts, so its node finds the same."""
    worth = math.ceil(batch.seconds / _SECONDS_PER_THREAD)
    return int(min(worth, batch.separate_parts, _MOST_THREADS))


def threads(batches: Iterable[Batch], cores: int, memory_mb: float) -> dict[str, int]:
    """The threads of each long simulation that is still to run on this machine.

    Separate realizations use cores better than shared tiles do. So threads take only the cores
    that would stand idle: for lack of memory, or in the last round of jobs.
    """
    long = (one for one in batches if one.seconds > _SECONDS_PER_THREAD)
    waiting = [one for one in long if one.kind not in _UNTHREADED and not Path(one.file).exists()]
    waiting.sort(key=lambda one: -one.seconds)
    shares = {}
    while waiting:
        room = memory_mb / mem_mb(waiting[0].peak_bytes, 1, is_queued=False)
        abreast = max(1, int(min(room, cores, len(waiting))))
        for batch in waiting[:abreast]:
            shares[batch.name] = min(cores // abreast, useful_threads(batch))
        del waiting[:abreast]
    return shares
