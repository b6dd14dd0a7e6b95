"""The rules' view of the running Snakemake: the plan, and the resources that jobs ask for.

This only reads Snakemake's state, because our rules may be a module of someone else's workflow.
"""

import os
import pickle
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

from snakemake.logging import logger

from dendrowave.engine.last_run import record_batches
from dendrowave.engine.workarounds import quote_python
from dendrowave.jobs.fingerprints import code_of
from dendrowave.jobs.receipts import original_path, path_in_storage
from dendrowave.planning import paths, resources
from dendrowave.planning.batches import Batch
from dendrowave.planning.config.loading import ConfigError, load_config
from dendrowave.planning.plan import Plan
from dendrowave.support.capacity import usable_cores, usable_memory
from dendrowave.support.files import checksum, date_no_later_than_now
from dendrowave.support.messages import plain_warnings

# Our cluster executors set this variable for each queued job. It is the path of the pickled plan,
# a file that is named by its checksum.
PLAN_VARIABLE = "DENDROWAVE_PLAN"
# `dendrowave reproduce` sets this variable if it will write results/report.html after the run.
WRITES_REPORT = "DENDROWAVE_WRITES_REPORT"

_SECONDS_PER_JOB = 2  # the overhead of any job, for the progress bar


class Host:
    """Checks the config, makes the plan, and fits each job's resources to where it will run."""

    def __init__(self, workflow: Any, config: dict[str, Any]) -> None:
        self.is_top, settings = workflow.modifier.is_main_snakefile(), workflow.resource_settings
        # The executor is not known yet. But `nodes` (the flag --jobs) is set only in a cluster run,
        # and a Snakemake that is not the main process is running inside a queued job.
        self._is_queued = settings.nodes is not None or not workflow.is_main_process
        defaults = settings.default_resources or {}
        self._asks_per_cpu = "mem_mb_per_cpu" in defaults
        self._asks_no_memory = "mem_mb" in defaults and defaults["mem_mb"].raw == 0
        self._workflow = workflow
        self.plan = self._plan(config, workflow.configfiles if self.is_top else ())
        cores = min(settings.cores or 1, usable_cores())
        self._threads = resources.threads(self.plan.batches.values(), cores, usable_memory() / 1e6)

    def code(self, script: str, *modules: str) -> Callable[[Any], dict[str, Any]]:
        """A rule's `code` param. It is a function, so that only rules with jobs compute it."""
        return lambda _: quote_python() or code_of(script, *modules)

    def rules(self) -> list[Any]:
        """Our rules that are defined so far, without those of a workflow that imports ours."""
        return [rule for rule in self._workflow.rules if rule in self._workflow.modifier.rules]

    def batch(self, name: str) -> Batch:
        quote_python()
        if name not in self.plan.batches:
            sys.exit(f"Error: today's config and code have no batch {name}. Run again")
        return self.plan.batches[name]

    def threads(self, name: str) -> int:
        """The number of threads for the batch of this name."""
        if self._is_queued:
            return resources.useful_threads(self.batch(name))
        return self._threads.get(name, 1)

    def mem_mb(self, peak_bytes: float, attempt: int) -> int:
        """The memory that a job asks for, or 0 if the site forbids asking for memory."""
        is_forbidden = self._asks_no_memory and self._is_queued and not self._asks_per_cpu
        return 0 if is_forbidden else resources.mem_mb(peak_bytes, attempt, self._is_queued)

    def mem_mb_per_cpu(self, peak_bytes: float, attempt: int, threads: int) -> int | None:
        """A job's memory per CPU, if the site's profile sets a default `mem_mb_per_cpu`.

        The Slurm plugin would use that default and ignore our `mem_mb` (its issue 335).
        """
        return -(-self.mem_mb(peak_bytes, attempt) // threads) if self._asks_per_cpu else None

    def has_report(self) -> bool:
        """Whether results/report.html exists or will be written, so the page can link to it."""
        return self.is_top and (
            WRITES_REPORT in os.environ or path_in_storage(paths.REPORT).exists()
        )

    def start(self, dag: Any) -> None:
        """Prepare a run, before its first job.

        This removes obsolete results, writes and locks the list of batches that `prune` reads, and
        logs each job's estimated cost for the progress bar.
        """
        # The status command of the SGE and PBS profiles uses this variable.
        os.environ.setdefault("DENDROWAVE_PYTHON", sys.executable)
        self.plan.remove_obsolete()
        date_no_later_than_now(original_path(file) for job in dag.jobs for file in job.output)
        self._lock = record_batches([batch.file for batch in self.plan.batches.values()])
        costs = {}
        for job in dag.needrun_jobs():
            if job.rule.name not in ("page", "all"):
                path_in_storage(paths.REPORT).unlink(missing_ok=True)
            batch = self.plan.batches.get(job.wildcards_dict.get("batch"))
            costs[dag.jobid(job)] = _SECONDS_PER_JOB + (batch.seconds if batch else 0)
        details = {"costs": costs, "subject": textwrap.shorten(self.plan.subject, 70)}
        minutes = sum(costs.values()) / 60
        logger.info(f"Estimated work: {minutes:,.0f} min on one slow core", extra=details)

    def _plan(self, config: dict[str, Any], files: Any) -> Plan:
        # A queued job loads the plan that was saved at submission. Its node may not see the user's
        # files, or they may have been edited since.
        if self.is_top and not self._workflow.is_main_process and PLAN_VARIABLE in os.environ:
            saved = Path(os.environ[PLAN_VARIABLE])
            if checksum(saved) != saved.stem:
                sys.exit(f"Error: the run's plan, {saved}, is damaged. Run again")
            return pickle.loads(saved.read_bytes())
        try:
            with plain_warnings():
                return Plan(load_config(paths.DEFAULT_CONFIG, config, files), not self._is_queued)
        except ConfigError as error:
            sys.exit(str(error))
