"""`step`, the context manager that wraps the body of every workflow script."""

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
    describe_inputs,
    original_path,
    require_intact_copies,
    write_receipt,
)
from dendrowave.support.files import date_no_later_than_now
from dendrowave.support.installation import IMPORTED_AT
from dendrowave.support.messages import EXPECTED_ERRORS, Repeated

# The prefixes of the lines that engine/console.py picks out of a job's log.
WARNING, ERROR, PROGRESS = "Warning: ", "Error: ", "Progress: "
# This variable is set while that console is in use. Jobs then write only to their logs.
QUIET = "DENDROWAVE_QUIET"
_SECONDS_BETWEEN_LINES = 60


@contextmanager
def step(snakemake: Any) -> Iterator[Callable[[float], None]]:
    """Run the body of a script as a job of the workflow.

    Before the body, it checks that the code and the copies of the user's files are as planned.
    Warnings go to the job's log, and an error is reported in one line, with its traceback in the
    log. After a success, it writes the job's receipt.

    Yields a function to call with the fraction of the work that is done, from 0 to 1.
    """
    log, first_output = snakemake.log[0], original_path(snakemake.output[0])
    params, markers = dict(snakemake.params.items()), snakemake.input.get("receipt", ())
    origin: str = params.get(ORIGIN, "")
    job_warnings: list[str] = []
    percent, printed_at = 0, time.monotonic()

    def with_original_name(message: object) -> str:
        """If a message starts with the path of our copy of a table, put the user's path there."""
        copy, text = str(snakemake.input.get("table")), str(message)
        return origin + text.removeprefix(copy) if origin and text.startswith(copy) else text

    def report(kind: str, message: object, is_printed: bool = True) -> None:
        line = kind + " ".join(str(message).splitlines())
        _write(log, f"{line}\n")
        if is_printed and QUIET not in os.environ:
            print(line + f" of {first_output}" * (kind == PROGRESS), file=sys.stderr, flush=True)

    def record_warning(message: object, *_: Any, **__: Any) -> None:
        job_warnings.append(text := with_original_name(message))
        # Planning reads each local table too, so it has already shown the warnings about it.
        is_on_local_table = text != str(message) and "://" not in origin
        if not (isinstance(message, Repeated) or is_on_local_table):
            report(WARNING, f"{first_output}: {text}")

    def progress(share: float) -> None:
        nonlocal percent, printed_at
        if int(100 * share) > percent:
            percent = int(100 * share)
            is_due = time.monotonic() - printed_at > _SECONDS_BETWEEN_LINES
            printed_at = time.monotonic() if is_due else printed_at
            report(PROGRESS, f"{percent}%", is_due)

    # HDF5's locks fail on some cluster file systems. We need none, as each file has one writer.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    _write(log, f"{params}\nThreads: {snakemake.threads}\n", mode="w")
    with warnings.catch_warnings():
        warnings.showwarning = record_warning
        try:
            for module in params["code"]["modules"]:
                import_module(module)
            require_as_planned(params["code"], IMPORTED_AT)
            require_intact_copies(snakemake.input)
            if "results/inputs/" in first_output and all(map(os.path.exists, snakemake.output)):
                record_warning(
                    "made anew, so Snakemake skips its checks of what follows. Run once more"
                )
            date_no_later_than_now(snakemake.input)
            # The report of an earlier `dendrowave verify` is out of date once this job has run.
            prefix = original_path(log).rpartition("results/logs/")[0]
            Path(prefix, "results/verification.csv").unlink(missing_ok=True)
            read = describe_inputs(file for file in snakemake.input if file not in markers)
            yield progress
            write_receipt(params, read, snakemake.output, job_warnings)
        except Exception as error:
            report(
                ERROR,
                with_original_name(error) if isinstance(error, EXPECTED_ERRORS) else repr(error),
            )
            _write(log, traceback.format_exc())
            sys.exit(1)
    gc.freeze()  # skips the slow garbage collection that Python does at exit


def _write(log: str, text: str, mode: str = "a") -> None:
    """Write to the log, ignoring failures: on a full disk the job must still print its error."""
    with suppress(OSError), open(log, mode, encoding="utf-8", errors="backslashreplace") as file:
        file.write(text)
