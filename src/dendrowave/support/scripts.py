"""The one helper of the workflow's scripts."""

import gc
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from io import TextIOBase
from typing import Any, TextIO

from dendrowave.support.messages import EXPECTED_ERRORS, plain_warnings


@contextmanager
def step(snakemake: Any) -> Iterator[None]:
    """Keep the job's log, and turn an expected error into one line."""
    log = snakemake.log[0]
    # Each file has one writer, and HDF5's locks fail on some cluster file systems.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    gc.set_threshold(100_000)  # most of a small job is imports, which leave no garbage
    _write(log, f"{dict(snakemake.params.items())}\n", mode="w")
    with redirect_stderr(_Both(sys.stderr, log)), plain_warnings():
        try:
            yield
        except EXPECTED_ERRORS as error:
            print(f"Error: {error}", file=sys.stderr)
            _write(log, traceback.format_exc())
            sys.exit(1)
    gc.freeze()  # spares a last collection as the process ends


class _Both(TextIOBase):
    def __init__(self, console: TextIO, log: str) -> None:
        self._console, self._log = console, log

    def write(self, text: str) -> int:
        _write(self._log, text)
        return self._console.write(text)

    def flush(self) -> None:
        self._console.flush()


def _write(log: str, text: str, mode: str = "a") -> None:
    # A full disk must not hide the message that says so.
    with suppress(OSError), open(log, mode, encoding="utf-8") as file:
        file.write(text)
