"""A planned job: what it reads, what it is told, and what it needs."""

import hashlib
import json
import math
from dataclasses import dataclass
from typing import Any

from dendrowave.planning.sources import fingerprint

_SLOW_NODE_FACTOR = 3
_START_UP_MINUTES = 10
_SPARE_MEMORY = 1.2
_SECONDS_PER_THREAD = 120
_MOST_THREADS = 8


@dataclass(frozen=True)
class Job:
    settings: str  # canonical JSON, with the fingerprint of the code that it runs
    inputs: tuple[str, ...] = ()
    peak_bytes: float = 500e6
    seconds: float = 10  # on one slow core

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.settings.encode()).hexdigest()[:12]

    @property
    def threads(self) -> int:
        return min(math.ceil(self.seconds / _SECONDS_PER_THREAD), _MOST_THREADS)

    def mem_mb(self, attempt: int) -> int:
        return math.ceil(_SPARE_MEMORY * self.peak_bytes / 1e6) * attempt

    def runtime(self, attempt: int, threads: int = 1) -> int:
        """In minutes; it doubles on each retry."""
        minutes = _START_UP_MINUTES + _SLOW_NODE_FACTOR * self.seconds / threads / 60
        return math.ceil(minutes) * int(2 ** (attempt - 1))


def settings_of(step: str, *modules: str, **settings: Any) -> str:
    """One string holding all that a job depends on, since Snakemake compares params loosely."""
    code = fingerprint(f"dendrowave.planning.steps.{step}", *modules)
    return json.dumps({"step": step, "code": code, "arguments": settings}, sort_keys=True)


def figure_job(
    module: str, style: dict[str, Any], inputs: list[str], notice: str = "", **options: Any
) -> Job:
    drawing = {"module": module, "style": style, "notice": notice, "options": options}
    return Job(settings_of("figure", f"dendrowave.plots.{module}", **drawing), tuple(inputs))
