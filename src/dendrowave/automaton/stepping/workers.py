"""A pool of threads. They take whole tasks first, and once idle they help with others' tiles."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Self

Span = tuple[int, int]
Work = Callable[[int, Any], None]  # takes the worker's number and an item of work

_SMALLEST_SHARE = 1 / 32  # the smallest span, as a share of one worker's part of the work


class WorkerPool:
    """A thread pool in which the calling thread works too.

    So a caller never has to wait for a thread that has not started: it does that work itself.
    """

    def __init__(self, threads: int) -> None:
        self.is_cancelled = False
        self._threads = threads
        self._pool = ThreadPoolExecutor(threads)
        self._idle = threading.Semaphore(threads - 1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        self.is_cancelled = True
        # After Ctrl-C, do not wait for the threads: one may be in the middle of a long compilation.
        self._pool.shutdown(wait=error is not KeyboardInterrupt)

    def run(self, work: Work, items: Sequence[Any], at_once: int) -> None:
        """Call `work` for each item, on at most `at_once` threads at a time."""
        helpers = self._work_together(work, items, self._claim_idle(min(at_once, len(items))))
        # This thread now only waits, so another may use its core to help with tiles.
        self._idle.release()
        self._wait_for(helpers)

    def share(self, work: Work, size: int, longest: float = math.inf) -> None:
        """Split range(size) into spans, and call `work` for each, using any idle threads."""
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
            if self.is_cancelled:
                return
            work(worker, item)

    def _help(self, work: Work, worker: int, queue: Iterator[Any]) -> None:
        try:
            self._work(work, worker, queue)
        except BaseException:
            self.is_cancelled = True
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
    """Split range(size) into spans that get shorter towards the end.

    Threads that run at different speeds then finish at about the same time.
    """
    start = 0
    while start < size:
        share = max((size - start) / 2, size * _SMALLEST_SHARE) / workers if workers > 1 else size
        stop = min(size, start + max(1, int(min(share, longest))))
        yield start, stop
        start = stop
