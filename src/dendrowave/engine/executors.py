"""The executors of our profiles. Each extends a plugin of Snakemake's, and takes its flags."""

import io
import os
import pickle
import shlex
import sys
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import chdir, redirect_stderr, suppress
from pathlib import Path
from typing import Any

import yaml
from snakemake.cli import parse_args
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

from dendrowave.engine.hosting import PLAN_VARIABLE, Host
from dendrowave.engine.workarounds import read_job_ids_past_banners
from dendrowave.schedulers import slurm
from dendrowave.schedulers.job_status import NOTES_VARIABLE
from dendrowave.support.files import checksum

_CLUSTER_RESOURCES = ("cluster", "clusters", "slurm_cluster")
_LONGEST_PAUSE = 180
# cluster-generic takes the first line for the job's id, though it may be a site's banner.
_ID_FIRST = r"""submit() {{
    reply=$(SUBMIT "$1") || {{ failure=$?; echo "$reply"; return $failure; }}
    echo "$reply" | grep -E '^[0-9]+(\.[^ ]+)?$' | tail -n 1; echo "$reply"
}}; submit"""


def make_executor(name: str, started_in: str, workflow: Any, logger: Any) -> Any:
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
            self._plan = self._plan.rename(self._plan.with_stem(checksum(self._plan)))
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
    def __post_init__(self: Any) -> None:
        super().__post_init__()  # type: ignore[misc]
        settings = self.workflow.executor_settings
        settings.submit_cmd = _ID_FIRST.replace("SUBMIT", settings.submit_cmd)

    def get_job_exec_suffix(self: Any, job: Any) -> str:
        """Let a profile find job_status.py from anywhere, and a job tell it of its success."""
        os.environ.update({"DENDROWAVE_PYTHON": sys.executable, NOTES_VARIABLE: self.tmpdir})
        note = shlex.quote(self.tmpdir) + '/"${id%%.*}.done"'
        ending = super().get_job_exec_suffix(job)  # type: ignore[misc]
        return f"(id=${{PBS_JOBID:-$JOB_ID}}; touch {note} || true) && {ending}"


class _Slurm:
    """Its plugin loses all jobs when a query fails, as sacct's always does without accounting.

    It also awaits for ever a job that is "CANCELLED by 1000", preempted for good, or not listed.
    """

    def __post_init__(self: Any) -> None:
        super().__post_init__()  # type: ignore[misc]
        self._queues: dict[str, slurm.Queue] = {}
        self._placed: dict[str, str] = {}  # the cluster that sbatch named for each job
        read_job_ids_past_banners(self._placed)

    async def check_active_jobs(self: Any, jobs: list[Any]) -> AsyncIterator[Any]:
        settings = self.workflow.executor_settings
        shortest = settings.init_seconds_before_status_checks
        pause = self.next_seconds_between_status_checks + 10 if jobs else shortest
        for job, state in self._states(jobs):
            number, log = job.external_jobid, job.aux["slurm_logfile"]
            if state in slurm.FAILED:
                cause = f"SLURM-job '{number}' failed, SLURM status is: '{state}'. "
                self.report_job_error(job, msg=cause, aux_logs=[str(log)])
            elif state in ("COMPLETED", slurm.UNRECORDED):
                if state == slurm.UNRECORDED:
                    self.logger.warning(f"Slurm job {number} left no record; its output decides.")
                elif not settings.keep_successful_logs:
                    log.unlink(missing_ok=True)
                self.report_job_success(job)
                pause = shortest
            else:
                yield job
        self.next_seconds_between_status_checks = min(pause, _LONGEST_PAUSE)

    def cancel_jobs(self: Any, jobs: list[Any]) -> None:
        self._submitted_job_clusters.update(filter(None, map(self._cluster_of, jobs)))
        super().cancel_jobs(jobs)  # type: ignore[misc]

    def _states(self: Any, jobs: list[Any]) -> Iterator[tuple[Any, str]]:
        has_accounts = self.workflow.executor_settings.status_command != "squeue"
        for cluster in set(map(self._cluster_of, jobs)):
            new = slurm.Queue(self.run_uuid, cluster, has_accounts, self.logger.warning)
            queue = self._queues.setdefault(cluster, new)
            there = [job for job in jobs if self._cluster_of(job) == cluster]
            states = queue.states([job.external_jobid for job in there])
            self._failed_nodes = self._failed_nodes | queue.failed_nodes  # which sbatch excludes
            yield from ((job, states[job.external_jobid]) for job in there)

    def _cluster_of(self: Any, job: Any) -> str:
        placed = self._placed.get(str(job.external_jobid).partition("_")[0])
        asked = (*map(job.job.resources.get, _CLUSTER_RESOURCES), os.getenv("SBATCH_CLUSTERS"))
        return str(next(filter(None, (placed, *asked)), ""))
