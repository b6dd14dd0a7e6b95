"""Threads that take whole batches while there are any, and then help with the tiles of others."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Self

Span = tuple[int, int]
Work = Callable[[int, Any], None]  # takes the number of the worker that does it, and an item

_SMALLEST_SHARE = 1 / 32  # of one worker's work


class WorkerPool:
    """Whoever shares work also does it, and so never waits for a thread that has yet to start."""

    def __init__(self, threads: int) -> None:
        self.has_given_up = False
        self._threads = threads
        self._pool = ThreadPoolExecutor(threads)
        self._idle = threading.Semaphore(threads - 1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        self.has_given_up = True
        # The others stop within one span of work, but may be held up by the compiler until then.
        self._pool.shutdown(wait=error is not KeyboardInterrupt)

    def run(self, work: Work, items: Sequence[Any], at_once: int) -> None:
        """Work through the outermost items, with at most `at_once` in hand."""
        helpers = self._work_together(work, items, self._claim_idle(min(at_once, len(items))))
        self._idle.release()  # this thread only waits from now on, so its core is free
        self._wait_for(helpers)

    def share(self, work: Work, size: int, longest: float = math.inf) -> None:
        """Work through range(size) in spans, with whichever threads are idle now."""
        workers = self._claim_idle(min(self._threads, size))
        self._wait_for(self._work_together(work, list(_spans(size, workers, longest)), workers))

    def _claim_idle(self, most: int) -> int:
        workers = 1
        while workers < most and self._idle.acquire(blocking=False):
            workers += 1
        return workers

    def _work_together(self, work: Work, items: Sequence[Any], workers: int) -> list[Future[None]]:
        queue = iter(items)
        helpers = [
            self._pool.submit(self._help, work, worker, queue) for worker in range(1, workers)
        ]
        self._work(work, 0, queue)
        return helpers

    def _work(self, work: Work, worker: int, queue: Iterator[Any]) -> None:
        for item in queue:
            if self.has_given_up:
                return
            work(worker, item)

    def _help(self, work: Work, worker: int, queue: Iterator[Any]) -> None:
        try:
            self._work(work, worker, queue)
        except BaseException:
            self.has_given_up = True
            raise
        finally:
            self._idle.release()

    def _wait_for(self, helpers: list[Future[None]]) -> None:
        for helper in helpers:
            if helper.cancel():
                self._idle.release()
            else:
                helper.result()


ALONE = WorkerPool(1)


def _spans(size: int, workers: int, longest: float) -> Iterator[Span]:
    """Shares shrink towards the end, which evens out threads that run at different speeds."""
    start = 0
    while start < size:
        share = max((size - start) / 2, size * _SMALLEST_SHARE) / workers if workers > 1 else size
        stop = min(size, start + max(1, int(min(share, longest))))
        yield start, stop
        start = stop
