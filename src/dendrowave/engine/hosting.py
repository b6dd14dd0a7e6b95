"""What the Snakefile asks of the Snakemake that runs it. This reads its state, and sets none."""

import os
import pickle
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

from snakemake.logging import logger

from dendrowave.engine.workarounds import quote_python
from dendrowave.jobs.fingerprints import code_of
from dendrowave.jobs.receipts import original_path, path_in_storage
from dendrowave.planning import paths, resources
from dendrowave.planning.batches import Batch
from dendrowave.planning.config.loading import ConfigError, load_config
from dendrowave.planning.plan import Plan
from dendrowave.support.capacity import usable_cores, usable_memory
from dendrowave.support.files import date_no_later_than_now, held, write_text
from dendrowave.support.messages import plain_warnings

PLAN_VARIABLE = "DENDROWAVE_PLAN"  # in the environment that our executors give a queued job
WRITES_REPORT = "DENDROWAVE_WRITES_REPORT"  # in the environment of a run that ends with one

_SECONDS_PER_JOB = 2


class Host:
    def __init__(self, workflow: Any, config: dict[str, Any]) -> None:
        self.is_top, settings = workflow.modifier.is_main_snakefile(), workflow.resource_settings
        # Snakemake has chosen no executor yet, but only a cluster's run has a number of jobs.
        self._is_queued = settings.nodes is not None or not workflow.is_main_process
        defaults = settings.default_resources or {}
        self._asks_per_cpu = "mem_mb_per_cpu" in defaults
        self._asks_no_memory = "mem_mb" in defaults and defaults["mem_mb"].raw == 0
        self._workflow = workflow
        self.plan = self._plan(config, workflow.configfiles if self.is_top else ())
        cores = min(settings.cores or 1, usable_cores())
        self._threads = resources.threads(self.plan.batches.values(), cores, usable_memory() / 1e6)

    def code(self, script: str, *modules: str) -> Callable[[Any], dict[str, Any]]:
        """A job's `code` param. Snakemake asks for it only once it has that job to consider."""
        return lambda _: quote_python() or code_of(script, *modules)

    def rules(self) -> list[Any]:
        """Ours so far, without those of a workflow that uses this one as a module."""
        return [rule for rule in self._workflow.rules if rule in self._workflow.modifier.rules]

    def batch(self, name: str) -> Batch:
        quote_python()
        if name not in self.plan.batches:
            sys.exit(f"Error: today's config and code have no batch {name}. Run again")
        return self.plan.batches[name]

    def threads(self, name: str) -> int:
        if self._is_queued:
            return resources.useful_threads(self.batch(name))
        return self._threads.get(name, 1)

    def mem_mb(self, peak_bytes: float, attempt: int) -> int:
        is_forbidden = self._asks_no_memory and self._is_queued and not self._asks_per_cpu
        return 0 if is_forbidden else resources.mem_mb(peak_bytes, attempt, self._is_queued)

    def mem_mb_per_cpu(self, peak_bytes: float, attempt: int, threads: int) -> int | None:
        """Slurm's plugin puts a site's default for this before our mem_mb (its issue 335)."""
        return -(-self.mem_mb(peak_bytes, attempt) // threads) if self._asks_per_cpu else None

    def has_report(self) -> bool:
        return self.is_top and (
            WRITES_REPORT in os.environ or path_in_storage(paths.REPORT).exists()
        )

    def start(self, dag: Any) -> None:
        """Tidy up, note the batches for `prune`, and log each job's cost for the progress bar."""
        os.environ.setdefault("DENDROWAVE_PYTHON", sys.executable)  # copied profiles name it
        self.plan.remove_obsolete()
        date_no_later_than_now(original_path(file) for job in dag.jobs for file in job.output)
        write_text(paths.LAST_BATCHES, "\n".join(one.file for one in self.plan.batches.values()))
        self._lock, costs = held(paths.LAST_BATCHES), {}
        for job in dag.needrun_jobs():
            if job.rule.name not in ("page", "all"):
                path_in_storage(paths.REPORT).unlink(missing_ok=True)
            batch = self.plan.batches.get(job.wildcards_dict.get("batch"))
            costs[dag.jobid(job)] = _SECONDS_PER_JOB + (batch.seconds if batch else 0)
        news = {"costs": costs, "subject": textwrap.shorten(self.plan.subject, 70)}
        minutes = sum(costs.values()) / 60
        logger.info(f"Estimated work: {minutes:,.0f} min on one slow core", extra=news)

    def _plan(self, config: dict[str, Any], files: Any) -> Plan:
        # A node need not see the user's files, nor see them unchanged.
        if self.is_top and not self._workflow.is_main_process and PLAN_VARIABLE in os.environ:
            return pickle.loads(Path(os.environ[PLAN_VARIABLE]).read_bytes())
        try:
            with plain_warnings():
                return Plan(load_config(paths.DEFAULT_CONFIG, config, files), not self._is_queued)
        except ConfigError as error:
            sys.exit(str(error))
