"""Make Snakemake rerun a job whose receipt does not hold, whatever its rerun triggers.

Each job has one more input, the clock, which every run writes anew. That makes it newer than any
result, so Snakemake reruns all jobs but those for which the clock is marked `ancient`.
"""

import os
import uuid
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import ancient, local
from snakemake.ioutils import flatten

from dendrowave.engine.workarounds import quote_python
from dendrowave.jobs.receipts import is_current

_CLOCK = ".snakemake/dendrowave/clock"  # as a local file, it takes no module's prefix


class Clock:
    def __init__(self, workflow: Any) -> None:
        self._is_main = workflow.is_main_process

    def input_of(self, rule: Any, wildcards: Any) -> str:
        def filled(file: Any) -> Any:
            return file(wildcards) if callable(file) else str(file).format(**wildcards)

        quote_python()
        if not self._is_main:
            return ancient(local(_CLOCK))
        inputs = flatten([filled(file) for file in rule.input if file is not rule.input.receipt])
        outputs, now = [filled(file) for file in rule.output], self._now
        params = {key: one(wildcards) if callable(one) else one for key, one in rule.params.items()}
        if is_current(params, inputs, outputs):
            return ancient(local(_CLOCK))
        for output in filter(os.path.exists, outputs):
            if os.path.getmtime(output) >= now:  # from a machine whose time is ahead
                os.utime(output, (now - 10, now - 10))
        return local(_CLOCK)

    @cached_property
    def _now(self) -> float:
        clock = Path(_CLOCK)
        clock.parent.mkdir(parents=True, exist_ok=True)
        clock.write_text(uuid.uuid4().hex)  # Snakemake overlooks a new date on old content
        return clock.stat().st_mtime
