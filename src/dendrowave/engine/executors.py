"""The executors of our profiles. Each extends a plugin of Snakemake's, and takes its flags."""

import io
import os
import pickle
import shlex
import sys
from collections.abc import AsyncIterator, Sequence
from contextlib import chdir, redirect_stderr, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml
from snakemake.cli import parse_args
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

from dendrowave.engine.hosting import PLAN_VARIABLE, Host
from dendrowave.schedulers import slurm
from dendrowave.schedulers.job_status import NOTES_VARIABLE

_OTHER_CLUSTER = {"cluster", "clusters", "slurm_cluster"}
_LONGEST_PAUSE = 180


def extending(name: str, started_in: str, workflow: Any, logger: Any) -> Any:
    """Make our executor on top of that plugin, which a user without a cluster need not install."""
    plugin = ExecutorPluginRegistry().get_plugin(name)
    with chdir(started_in), redirect_stderr(io.StringIO()):  # it names the profiles again
        workflow.executor_settings = plugin.get_settings(parse_args(sys.argv[1:])[1])
    own = _Slurm if name == "slurm" else _Generic
    return type("Executor", (_Queueing, own, plugin.executor), {})(workflow, logger)


class _Queueing:
    workflow: Any
    _being_read: Sequence[Any] = ()
    tmpdir: str  # shared with the nodes, and removed at the end

    def __post_init__(self) -> None:
        """Save the config and our plan, so that no later edit reaches a job that waits."""
        super().__post_init__()  # type: ignore[misc]
        config, host = dict(self.workflow.config), self.workflow.globals.get("host")
        self._plan, self._config = Path(self.tmpdir, "plan.pickle"), ""
        if isinstance(host, Host):
            self._plan.write_bytes(pickle.dumps(host.plan))
        with suppress(yaml.YAMLError):  # another workflow's config may hold any object
            Path(self.tmpdir, "config.yaml").write_text(yaml.safe_dump(config))
            self._config = f" --configfiles {shlex.quote(self.tmpdir)}/config.yaml"

    def get_job_exec_prefix(self, job: Any) -> str:
        export = f"export {PLAN_VARIABLE}={shlex.quote(str(self._plan))}" * self._plan.exists()
        return " && ".join(filter(None, [super().get_job_exec_prefix(job), export]))  # type: ignore[misc]

    def additional_general_args(self) -> str:
        return (super().additional_general_args() or "") + self._config  # type: ignore[misc]

    async def check_active_jobs(self, jobs: list[Any]) -> AsyncIterator[Any]:
        self._being_read = jobs
        async for job in super().check_active_jobs(jobs):  # type: ignore[misc]
            yield job
        self._being_read = []

    def cancel_jobs(self, jobs: list[Any]) -> None:
        """Snakemake leaves out the jobs whose states are being read."""
        super().cancel_jobs([*jobs, *self._being_read])  # type: ignore[misc]


class _Generic:
    tmpdir: str

    def get_job_exec_suffix(self, job: Any) -> str:
        """Let a profile find job_status.py from anywhere, and a job tell it of its success."""
        os.environ.update({"DENDROWAVE_PYTHON": sys.executable, NOTES_VARIABLE: self.tmpdir})
        note = shlex.quote(self.tmpdir) + '/"${id%%.*}.done"'
        ending = super().get_job_exec_suffix(job)  # type: ignore[misc]
        return f"(id=${{PBS_JOBID:-$JOB_ID}}; touch {note} || true) && {ending}"


class _Slurm:
    """Its plugin loses all jobs when a query fails, as sacct's always does without accounting.

    It also awaits for ever a job that is "CANCELLED by 1000", preempted for good, or not listed.
    """

    @cached_property
    def _queue(self: Any) -> slurm.Queue:
        has_accounts = self.workflow.executor_settings.status_command != "squeue"
        return slurm.Queue(self.run_uuid, has_accounts, self.logger.warning)

    async def check_active_jobs(self: Any, jobs: list[Any]) -> AsyncIterator[Any]:
        here = (one for one in jobs if _OTHER_CLUSTER.isdisjoint(one.job.resources.keys()))
        states = self._queue.states(one.external_jobid for one in here) if jobs else {}
        settings = self.workflow.executor_settings
        shortest = settings.init_seconds_before_status_checks
        pause = self.next_seconds_between_status_checks + 10 if jobs else shortest
        for job in jobs:
            state, log = states.get(job.external_jobid), job.aux["slurm_logfile"]
            if state in slurm.FAILED:
                cause = f"SLURM-job '{job.external_jobid}' failed, SLURM status is: '{state}'. "
                self.report_job_error(job, msg=cause, aux_logs=[str(log)])
            elif state in ("COMPLETED", slurm.UNRECORDED):
                self.report_job_success(job)
                pause = shortest
                if state == "COMPLETED" and not settings.keep_successful_logs:
                    log.unlink(missing_ok=True)
            else:
                yield job
        self.next_seconds_between_status_checks = min(pause, _LONGEST_PAUSE)
