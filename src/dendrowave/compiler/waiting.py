"""Wait for the compiler: say so when it takes long, and stay open to an interrupt."""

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
_RARE_COLLECTIONS = 100_000  # the compiler makes many objects, and runs faster so

_one_at_a_time = threading.Lock()
_in_hand: list[Callable[[], bool]] = []  # tells whether the task in hand compiles, or only loads


class CompileTimer:
    """Times compiles that follow each other closely, which a user takes for one."""

    def __init__(self) -> None:
        self._seconds, self._last_seen, self._lock = 0.0, float("-inf"), threading.Lock()

    def has_just_grown_long(self, since: float) -> bool:
        """Count the time from `since` until now as spent in compiling."""
        with self._lock:
            if since - self._last_seen > _SECONDS_THAT_RESET_TIMER:
                self._seconds = 0
            now, before = time.monotonic(), self._seconds
            self._seconds += now - max(since, self._last_seen)
            self._last_seen = now
            return before < _SECONDS_BEFORE_NOTICE <= self._seconds


_timer = CompileTimer()


def wait_for(task: Callable[[], Any], is_compiling: Callable[[], bool], is_kept: bool) -> Any:
    """Do a task of the compiler's in another thread.

    An interrupt that reached numba itself could be lost in LLVM's callbacks, or leave its tables
    half filled. This way it ends only the wait, and the next call finds the code compiled.
    """
    result: Future[Any] = Future()
    try:
        threading.Thread(target=_do, args=(task, is_compiling, result), daemon=True).start()
    except RuntimeError:  # the process may start no more threads
        return task()
    while not result.done():
        since = time.monotonic()
        wait([result], _TICK)
        # The task in hand may be an earlier one, whose caller was interrupted.
        is_busy = any(is_compiling() for is_compiling in _in_hand.copy())
        if is_busy and _timer.has_just_grown_long(since) and QUIET not in os.environ:
            once = "once" if is_kept else "once in each process, as no cache can be written"
            print(
                f"dendrowave is compiling this calculation. That happens {once}.",
                file=sys.stderr,
                flush=True,
            )
    return result.result()


def _do(task: Callable[[], Any], is_compiling: Callable[[], bool], result: Future[Any]) -> None:
    try:
        with _one_at_a_time:
            start, usual = time.monotonic(), gc.get_threshold()
            gc.set_threshold(max(usual[0], _RARE_COLLECTIONS) if usual[0] else 0)
            _in_hand.append(is_compiling)
            try:
                value = task()
            finally:
                _in_hand.clear()
                gc.set_threshold(*usual)
            if time.monotonic() - start > _SECONDS_WORTH_CLEANING_UP:
                _release_compilers_memory()
    except BaseException as error:
        result.set_exception(error)
    else:
        result.set_result(value)


def _release_compilers_memory() -> None:
    """Compiling leaves some 30 MB of garbage, which would add to the peak of the run after it."""
    gc.collect()
    if sys.platform == "linux":
        with suppress(AttributeError):  # only glibc has it
            ctypes.CDLL(None).malloc_trim(0)
