"""The one helper of the workflow's scripts."""

import gc
import os
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from dendrowave.jobs.fingerprints import require_as_planned
from dendrowave.jobs.receipts import (
    ORIGIN,
    as_read,
    original_path,
    require_whole_copies,
    write_receipt,
)
from dendrowave.support.files import date_no_later_than_now
from dendrowave.support.installation import IMPORTED_AT
from dendrowave.support.messages import EXPECTED_ERRORS, Repeated

# Lines of a log that the quiet console reads. While it is on, jobs leave the printing to it.
WARNING, ERROR, PROGRESS = "Warning: ", "Error: ", "Progress: "
QUIET = "DENDROWAVE_QUIET"
_SECONDS_BETWEEN_LINES = 60


@contextmanager
def step(snakemake: Any) -> Iterator[Callable[[float], None]]:
    """Check the job's code, keep its log and its receipt, and turn an error into one line.

    Yields a way to tell the share done.
    """
    log, subject = snakemake.log[0], original_path(snakemake.output[0])
    params, markers = dict(snakemake.params.items()), snakemake.input.get("receipt", ())
    origin: str = params.get(ORIGIN, "")
    cautions: list[str] = []
    percent, printed_at = 0, time.monotonic()

    def named(message: object) -> str:
        """A table's reader starts a message with the copy, which users know by another name."""
        copy, text = str(snakemake.input.get("table")), str(message)
        return origin + text.removeprefix(copy) if origin and text.startswith(copy) else text

    def tell(kind: str, message: object, is_printed: bool = True) -> None:
        line = kind + " ".join(str(message).splitlines())
        _write(log, f"{line}\n")
        if is_printed and QUIET not in os.environ:
            print(line + f" of {subject}" * (kind == PROGRESS), file=sys.stderr, flush=True)

    def caution(message: object, *_: Any, **__: Any) -> None:
        cautions.append(text := named(message))
        is_on_local_table = text != str(message) and "://" not in origin  # the plan has read it
        if not (isinstance(message, Repeated) or is_on_local_table):
            tell(WARNING, f"{subject}: {text}")

    def progress(share: float) -> None:
        nonlocal percent, printed_at
        if int(100 * share) > percent:
            percent = int(100 * share)
            is_due = time.monotonic() - printed_at > _SECONDS_BETWEEN_LINES
            printed_at = time.monotonic() if is_due else printed_at
            tell(PROGRESS, f"{percent}%", is_due)

    # Each file has one writer, and HDF5's locks fail on some cluster file systems.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    gc.set_threshold(100_000)  # most of a small job is imports, which leave no garbage
    _write(log, f"{params}\nThreads: {snakemake.threads}\n", mode="w")
    with warnings.catch_warnings():
        warnings.showwarning = caution
        try:
            for module in params["code"]["modules"]:
                import_module(module)
            require_as_planned(params["code"], IMPORTED_AT)
            require_whole_copies(snakemake.input)
            if "results/inputs/" in subject and all(map(os.path.exists, snakemake.output)):
                caution("made anew, so Snakemake skips its checks of what follows. Run once more")
            date_no_later_than_now(snakemake.input)
            # An earlier `dendrowave verify` did not see what this job will write.
            prefix = original_path(log).rpartition("results/logs/")[0]
            Path(prefix, "results/verification.csv").unlink(missing_ok=True)
            read = as_read(file for file in snakemake.input if file not in markers)
            yield progress
            write_receipt(params, read, snakemake.output, cautions)
        except Exception as error:
            tell(ERROR, named(error) if isinstance(error, EXPECTED_ERRORS) else repr(error))
            _write(log, traceback.format_exc())
            sys.exit(1)
    gc.freeze()  # spares a last collection as the process ends


def _write(log: str, text: str, mode: str = "a") -> None:
    # A full disk must not hide the message that says so.
    with suppress(OSError), open(log, mode, encoding="utf-8", errors="backslashreplace") as file:
        file.write(text)
