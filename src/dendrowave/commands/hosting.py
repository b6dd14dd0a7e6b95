"""What the Snakefile needs of the Snakemake that runs it: a plan, and bounds on the machine."""

import os
import pickle
import sys
import textwrap
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from snakemake.logging import logger

from dendrowave.commands.launching import take_over
from dendrowave.paper.design import PREFIX
from dendrowave.planning import paths, resources
from dendrowave.planning.batches import Batch
from dendrowave.planning.config.loading import ConfigError, load_config
from dendrowave.planning.fingerprints import digest
from dendrowave.planning.plan import Plan
from dendrowave.support.capacity import usable_cores, usable_memory
from dendrowave.support.files import replacing, write_text
from dendrowave.support.messages import plain_warnings

_SECONDS_PER_JOB = 2


class Host:
    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        # One workflow may use this one as a module several times, under different prefixes.
        self.instance = digest(str(workflow.modifier.modify_path("results")))
        self._is_main = workflow.is_main_process
        # Snakemake has chosen no executor yet, but only a cluster's run has a number of jobs.
        self._is_queued = workflow.resource_settings.nodes is not None or not self._is_main
        self.plan = self._plan(workflow, config)
        take_over(can_fork=self._is_main)
        cores, memory_mb = workflow.resource_settings.cores or 1, float("inf")
        if not self._is_queued:
            cores, memory_mb = min(cores, usable_cores()), usable_memory() // 10**6
            if not any(name.startswith("mem") for name in workflow.global_resources):
                workflow.register_resource("mem_mb", memory_mb)
        self._threads = resources.threads(self.plan.batches.values(), cores, memory_mb)

    def batch(self, name: str) -> Batch:
        batch = self.plan.batches[name]
        if not (self._is_main or name.endswith(batch.current_digest())):
            sys.exit("Error: the code has changed since this job was queued. Run again")
        return batch

    def threads(self, name: str) -> int:
        return self._threads.get(name, 1)

    def mem_mb(self, peak_bytes: float, attempt: int) -> int:
        return resources.mem_mb(peak_bytes, attempt, self._is_queued)

    def spare_the_login_node(self, workflow: Any, rules: Iterable[Any]) -> None:
        """Hold local jobs to `local-cores`, which Snakemake takes but does not apply."""
        if self._is_queued and self._is_main:
            workflow.register_resource("local_jobs", workflow.resource_settings.local_cores or 1)
            for rule in (rule for rule in rules if rule.name in workflow._localrules):
                rule.resources["local_jobs"] = 1

    def announce(self, dag: Any) -> None:
        """Note the run's batches for `prune`, and log each job's cost for the progress bar."""
        write_text(paths.LAST_BATCHES, "\n".join(one.file for one in self.plan.batches.values()))
        costs = {}
        for job in dag.needrun_jobs():
            batch = self.plan.batches.get(job.wildcards_dict.get("batch"))
            costs[dag.jobid(job)] = _SECONDS_PER_JOB + (batch.seconds if batch else 0)
        minutes = sum(costs.values()) / 60
        config = self.plan.config
        own = [name for name in (*config.experiments, *config.fits) if not name.startswith(PREFIX)]
        subject = textwrap.shorten(", ".join(["the paper"] * config.paper + own), 70)
        news = {"costs": costs, "subject": subject}
        logger.info(f"Estimated work: {minutes:,.0f} min on one slow core", extra=news)

    def _plan(self, workflow: Any, config: Mapping[str, Any]) -> Plan:
        """A queued job parses the Snakefile again, and gets the plan that it was submitted with."""
        variable, is_top = f"DENDROWAVE_PLAN_{self.instance}", workflow.modifier.is_main_snakefile()
        if not self._is_main and variable in os.environ:
            return pickle.loads(Path(os.environ[variable]).read_bytes())
        try:
            with plain_warnings():
                files = workflow.configfiles if is_top else ()
                checked = load_config(paths.DEFAULT_CONFIG, config, files)
                plan = Plan(checked, runs_here=not self._is_queued)
        except ConfigError as error:
            sys.exit(str(error))
        if self._is_queued:
            os.environ[variable] = f".snakemake/dendrowave/plans/{uuid.uuid4().hex}"
            with replacing(os.environ[variable]) as scratch:
                scratch.write_bytes(pickle.dumps(plan))
            workflow.register_envvars(variable)
            if is_top:  # or the job would fail on a file that is half edited, or gone
                workflow.config_settings.configfiles = []
        return plan
