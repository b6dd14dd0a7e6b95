"""Run one planned job: keep its log, and turn an expected failure into one line."""

import gc
import json
import os
import sys
import traceback
from collections.abc import Iterable
from contextlib import redirect_stderr, suppress
from importlib import import_module
from io import TextIOBase
from typing import Any, TextIO

from dendrowave.support.messages import EXPECTED_ERRORS, plain_warnings


class _Both(TextIOBase):
    def __init__(self, console: TextIO, log: str) -> None:
        self._console, self._log = console, log

    def write(self, text: str) -> int:
        # A full disk must not hide the message that says so.
        with suppress(OSError), open(self._log, "a", encoding="utf-8") as log:
            log.write(text)
        return self._console.write(text)

    def flush(self) -> None:
        self._console.flush()


def run_job(
    settings: str, inputs: Iterable[str], outputs: Iterable[str], log: str, **extra: Any
) -> None:
    job = json.loads(settings)
    # Each file has one writer, and HDF5's locks fail on some cluster file systems.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    os.environ["MPLBACKEND"] = "agg"
    with suppress(OSError), open(log, "w", encoding="utf-8") as file:
        print(settings, file=file)
    with redirect_stderr(_Both(sys.stderr, log)), plain_warnings():
        try:
            step = _import_quickly(f"dendrowave.planning.steps.{job['step']}")
            step.run(list(map(str, inputs)), list(map(str, outputs)), **job["arguments"], **extra)
        except EXPECTED_ERRORS as error:
            print(f"Error: {error}", file=sys.stderr)
            with suppress(OSError), open(log, "a", encoding="utf-8") as file:
                traceback.print_exc(file=file)
            sys.exit(1)
    gc.freeze()  # spares a last collection as the process ends


def _import_quickly(module: str) -> Any:
    """Imports are most of a small job's time, and they leave no garbage worth looking for."""
    gc.disable()
    try:
        return import_module(module)
    finally:
        gc.freeze()
        gc.enable()
