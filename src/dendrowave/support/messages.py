"""Helpers that word errors, warnings and estimates of the time left."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

EXPECTED_ERRORS = (ValueError, OSError, RuntimeError)


def warn(message: str) -> None:
    """Issue a warning that points at the user's line, however deep in the library it arises."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("dendrowave."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Show each warning as one line, without the source that raised it."""

    def show(message: Any, *_: Any, **__: Any) -> None:
        print(f"Warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield


def counted(count: int, noun: str) -> str:
    """Such as "1 curve" and "1,200 curves"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def seconds_left(history: Sequence[tuple[float, float]]) -> float | None:
    """Estimate the seconds left from pairs of (time, share of the work done).

    Returns None until the recent pace is close to the average, since an estimate would mislead.
    """
    (first, _), (now, done) = history[0], history[-1]
    then, earlier = history[len(history) // 2]
    if done < 0.05 or done <= earlier or now - first < 10:
        return None
    overall, lately = done / (now - first), (done - earlier) / (now - then)
    return (1 - done) / lately if 0.75 < lately / overall < 1.33 else None


class Repeated(UserWarning):
    """A warning that the console has already shown. A job records it for the results page only."""
