"""Make Snakemake rerun a job whose receipt does not hold, whatever its rerun triggers.

Each job has one more input for each kind of change: a marker, which every run writes anew. That
makes it newer than any result, so Snakemake reruns the job, and names the marker as its reason,
unless the marker is `ancient`. A job has them all, since another set of inputs is a trigger too.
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

# As local files, they take no module's prefix.
_MARKERS = {change: f".snakemake/dendrowave/changed/{change}" for change in CHANGES}


class Triggers:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    def of(self, rule: Any, wildcards: Any) -> list[str]:
        """The markers, as inputs of that job."""
        quote_python()
        self._note_storage()
        found = self._changes(rule, wildcards) if self._workflow.is_main_process else []
        return [
            local(marker) if change in found else ancient(local(marker))
            for change, marker in _MARKERS.items()
        ]

    def _changes(self, rule: Any, wildcards: Any) -> list[str]:
        def filled(file: Any) -> Any:
            return file(wildcards) if callable(file) else str(file).format(**wildcards)

        files = flatten([filled(file) for file in rule.input if file is not rule.input.receipt])
        inputs, outputs = (
            list(map(original_path, files)),
            [original_path(filled(one)) for one in rule.output],
        )
        params = {key: one(wildcards) if callable(one) else one for key, one in rule.params.items()}
        found = changes(params, inputs, outputs)
        dates = [os.path.getmtime(file) for file in outputs if os.path.exists(file)]
        if wildcards.get("batch"):  # its name covers all else, and Snakemake sees if it is missing
            found = ["result"] if dates and "result" in found else []
        if max(dates, default=0) >= self._marked_at and found:  # from a clock that is ahead
            self._marked_at = max(dates) + 1
            for marker in _MARKERS.values():
                os.utime(marker, (self._marked_at, self._marked_at))
        return found

    def _note_storage(self) -> None:
        """Tell our jobs where the files belong of which Snakemake gives them local copies."""
        settings = self._workflow.storage_settings
        if settings.default_storage_provider == "fs":
            home = settings.default_storage_prefix or ""
            copies = self._workflow.storage_registry.default_storage_provider.local_prefix
            os.environ[STORAGE_VARIABLE] = json.dumps([str(copies / home.lstrip("/")), home])

    @cached_property
    def _marked_at(self) -> float:
        try:
            for marker in _MARKERS.values():  # Snakemake overlooks a new date on old content
                write_text(marker, uuid.uuid4().hex)
        except OSError as error:
            logging.raiseExceptions = False  # Snakemake's log is on the same disk
            sys.exit(f"Error: {error}")
        return min(map(os.path.getmtime, _MARKERS.values()))
