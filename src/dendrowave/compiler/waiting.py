"""Wait for the compiler in a way that Ctrl-C can interrupt, with a notice if it takes long."""

import ctypes
import gc
import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any

from dendrowave.jobs.scripts import QUIET

_SECONDS_BEFORE_NOTICE = 2.0
_SECONDS_THAT_RESET_TIMER = 5.0
_SECONDS_WORTH_CLEANING_UP = 0.5
_TICK = 0.1
_GC_THRESHOLD = 100_000  # the compiler makes many objects, and is faster with fewer collections

_one_at_a_time = threading.Lock()
# While a task runs, this holds its `is_compiling` function. Otherwise it is empty.
_current_task: list[Callable[[], bool]] = []


class CompileTimer:
    """Adds up the time of compiles that follow each other closely: to a user they are one wait."""

    def __init__(self) -> None:
        self._seconds, self._last_seen, self._lock = 0.0, float("-inf"), threading.Lock()

    def is_notice_due(self, since: float) -> bool:
        """Add the time from `since` to now. True only when the total first passes the limit."""
        with self._lock:
            if since - self._last_seen > _SECONDS_THAT_RESET_TIMER:
                self._seconds = 0
            now, before = time.monotonic(), self._seconds
            self._seconds += now - max(since, self._last_seen)
            self._last_seen = now
            return before < _SECONDS_BEFORE_NOTICE <= self._seconds


_timer = CompileTimer()


def wait_for(task: Callable[[], Any], is_compiling: Callable[[], bool], is_cached: bool) -> Any:
    """Run a task that compiles or loads a function in another thread, and return its result.

    Ctrl-C inside numba can be lost in LLVM's callbacks, or leave numba's tables half filled. Here
    it ends only the wait: the thread finishes, and the next call finds the code compiled.

    `is_compiling` tells whether the task is compiling, and not just loading from the cache.
    `is_cached` tells whether the compiled code will be saved. Both are for the notice.
    """
    result: Future[Any] = Future()
    try:
        threading.Thread(target=_run_task, args=(task, is_compiling, result), daemon=True).start()
    except RuntimeError:  # the process may start no more threads
        return task()
    while not result.done():
        since = time.monotonic()
        wait([result], _TICK)
        # The running task may not be ours, but an earlier one whose caller was interrupted.
        is_busy = any(is_compiling() for is_compiling in _current_task.copy())
        if is_busy and _timer.is_notice_due(since) and QUIET not in os.environ:
            once = "once" if is_cached else "once in each process, as no cache can be written"
            print(
                f"dendrowave is compiling this calculation. That happens {once}.",
                file=sys.stderr,
                flush=True,
            )
    return result.result()


def _run_task(
    task: Callable[[], Any], is_compiling: Callable[[], bool], result: Future[Any]
) -> None:
    try:
        with _one_at_a_time:
            start, usual = time.monotonic(), gc.get_threshold()
            gc.set_threshold(max(usual[0], _GC_THRESHOLD) if usual[0] else 0)
            _current_task.append(is_compiling)
            try:
                value = task()
            finally:
                _current_task.clear()
                gc.set_threshold(*usual)
            if time.monotonic() - start > _SECONDS_WORTH_CLEANING_UP:
                _release_compilers_memory()
    except BaseException as error:
        result.set_exception(error)
    else:
        result.set_result(value)


def _release_compilers_memory() -> None:
    """Free the 30 MB of garbage that compiling leaves, so it does not add to the peak memory."""
    gc.collect()
    if sys.platform == "linux":
        with suppress(AttributeError):  # only glibc has it
            ctypes.CDLL(None).malloc_trim(0)
