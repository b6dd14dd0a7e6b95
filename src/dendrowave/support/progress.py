"""Progress and time left, shown once a simulation turns out to be long."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from tqdm import tqdm

Advanced = Callable[[float], None]

_outer: ContextVar[Advanced | None] = ContextVar("outer", default=None)
_SECONDS_BEFORE_BAR = 2
_QUIET_SECONDS = 10  # a log gets no progress line before this
_SECONDS_BETWEEN_LOG_LINES = 60


@contextmanager
def reporting(
    label: str, total: int, progress: Callable[[float], None] | None = None
) -> Iterator[Advanced]:
    """Yield a function to call, from any thread, with each amount of work that is finished.

    The share of `total` that is done is passed to `progress` if that is given, and is otherwise
    shown as a bar.
    """
    if outer := None if progress else _outer.get():
        yield lambda work: outer(work / total)
        return
    bar: Any = None if progress else _bar(label, total)
    lock, done = threading.Lock(), 0.0

    def advanced(work: float) -> None:
        nonlocal done
        with lock:
            if not (done or progress):
                # Restart the clock, so that compile time does not distort the estimate.
                bar.unpause()
            # The amounts are floats, so round the last one to end exactly at `total`.
            work = total - done if done + work > total * (1 - 1e-9) else work
            done += work
            if progress:
                progress(done / total)
            else:
                bar.update(work)

    try:
        yield advanced
    finally:
        if not progress:
            bar.close()


@contextmanager
def within(advanced: Advanced) -> Iterator[None]:
    """Count each `reporting` in this block as one unit of `advanced`, with no bar of its own."""
    token = _outer.set(advanced)
    try:
        yield
    finally:
        _outer.reset(token)


def _bar(label: str, total: int) -> Any:
    """A bar on a terminal or in a notebook; in a log, a whole line now and then."""
    # Jupyter's stream is not a terminal, but it can redraw a line, so the plain text bar works
    # there.
    if sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel."):
        return tqdm(
            desc=label,
            total=total,
            delay=_SECONDS_BEFORE_BAR,
            mininterval=0.25,
            miniters=0,
            bar_format="{l_bar}{bar}| [{elapsed}<{remaining}]",
        )
    return _LogLines(
        desc=label,
        total=total,
        delay=_QUIET_SECONDS,
        mininterval=_SECONDS_BETWEEN_LOG_LINES,
        maxinterval=float("inf"),
        miniters=0,
        smoothing=0,
        position=0,
        leave=False,
        bar_format="{desc}: {percentage:.0f}% after {elapsed}, {remaining} left",
    )


class _LogLines(tqdm):
    def display(self, msg: str | None = None, pos: int | None = None) -> bool:
        if msg is None:
            print(self, file=sys.stderr, flush=True)
        return False
