"""Progress and time left, shown once a simulation turns out to be long."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

_SECONDS_BEFORE_BAR = 2
_QUIET_SECONDS = 10  # in a log
_SECONDS_BETWEEN_LOG_LINES = 60


@contextmanager
def reporting(
    label: str, total: int, progress: Callable[[float], None] | None = None
) -> Iterator[Callable[[int], None]]:
    """Yield a function that takes steps done, from any thread, to `progress` or else to a bar."""
    bar: Any = None if progress else _bar(label, total)
    lock, done = threading.Lock(), 0

    def advanced(steps: int) -> None:
        nonlocal done
        with lock:
            if not (done or progress):
                bar.unpause()  # the wait for the compiler says nothing of the pace
            done += steps
            if progress:
                progress(done / total)
            else:
                bar.update(steps)

    try:
        yield advanced
    finally:
        if not progress:
            bar.close()


def _bar(label: str, total: int) -> Any:
    """A bar on a terminal or in a notebook; in a log, a whole line now and then."""
    # Jupyter's stream is no terminal, but it redraws a line as one does, and needs no widgets.
    if sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel."):
        return tqdm(
            desc=label, total=total, unit="step", delay=_SECONDS_BEFORE_BAR, mininterval=0.25
        )
    return _LogLines(
        desc=label,
        total=total,
        delay=_QUIET_SECONDS,
        mininterval=_SECONDS_BETWEEN_LOG_LINES,
        maxinterval=float("inf"),
        miniters=1,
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
