"""Make Snakemake rerun a job whose receipt is out of date, whatever --rerun-triggers says.

There is one marker file for each kind of change: settings, code, input and result. Every run
rewrites them, so they are newer than any result, and every job has all four as inputs. A marker is
normally flagged `ancient`, which makes Snakemake ignore its date. When the receipt shows that kind
of change, the flag is left off, so Snakemake reruns the job and names the marker as the reason.

The unneeded markers cannot simply be left out: a changed set of inputs also triggers a rerun.
"""

import json
import logging
import os
import sys
import uuid
from functools import cached_property
from typing import Any

from snakemake.io import ancient, local
from snakemake.ioutils import flatten

from dendrowave.engine.workarounds import quote_python
from dendrowave.jobs.receipts import CHANGES, STORAGE_VARIABLE, changes, original_path
from dendrowave.support.files import write_text

# The rules flag these as `local`, so that a parent workflow's `prefix` is not put before them.
_MARKERS = {change: f".snakemake/dendrowave/changed/{change}" for change in CHANGES}


class Triggers:
    """Provides the marker files as inputs for each job."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    def of(self, rule: Any, wildcards: Any) -> list[str]:
        """The markers for one job: `ancient` but for the kinds of change that its receipt shows."""
        quote_python()
        self._export_storage_folders()
        found = self._changes(rule, wildcards) if self._workflow.is_main_process else []
        return [
            local(marker) if change in found else ancient(local(marker))
            for change, marker in _MARKERS.items()
        ]

    def _changes(self, rule: Any, wildcards: Any) -> list[str]:
        """Compare a job's current params, inputs and outputs with its receipt."""

        def filled(file: Any) -> Any:
            return file(wildcards) if callable(file) else str(file).format(**wildcards)

        files = flatten([filled(file) for file in rule.input if file is not rule.input.receipt])
        inputs = list(map(original_path, files))
        outputs = [original_path(filled(file)) for file in rule.output]
        params = {
            name: param(wildcards) if callable(param) else param
            for name, param in rule.params.items()
        }
        found = changes(params, inputs, outputs)
        dates = [os.path.getmtime(file) for file in outputs if os.path.exists(file)]
        # A batch's file is named by a hash of its settings, code and inputs, and Snakemake notices
        # if it is missing. So only damage to an existing file needs a marker.
        if wildcards.get("batch"):
            found = ["result"] if dates and "result" in found else []
        # An output may be dated in the future, by a fast clock. The markers must be newer still.
        if max(dates, default=0) >= self._marked_at and found:
            self._marked_at = max(dates) + 1
            for marker in _MARKERS.values():
                os.utime(marker, (self._marked_at, self._marked_at))
        return found

    def _export_storage_folders(self) -> None:
        """Under the storage provider `fs`, tell jobs how to map local copies to the originals."""
        settings = self._workflow.storage_settings
        if settings.default_storage_provider == "fs":
            home = settings.default_storage_prefix or ""
            copies = self._workflow.storage_registry.default_storage_provider.local_prefix
            os.environ[STORAGE_VARIABLE] = json.dumps([str(copies / home.lstrip("/")), home])

    @cached_property
    def _marked_at(self) -> float:
        """Write the markers, once in a run, and return their modification time."""
        try:
            # Random content, because Snakemake ignores a newer file if its checksum is unchanged.
            for marker in _MARKERS.values():
                write_text(marker, uuid.uuid4().hex)
        except OSError as error:
            logging.raiseExceptions = False  # the disk may be full, so logging would fail too
            sys.exit(f"Error: {error}")
        return min(map(os.path.getmtime, _MARKERS.values()))
