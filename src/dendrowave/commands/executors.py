"""Adjust Snakemake's executors, where they would fail to start a job, lose it, or wait for ever.

They have no hooks for this, so their methods are wrapped. tests/clusters runs each wrapper against
a real scheduler.
"""

import os
import re
import shlex
import subprocess
import sys
from collections.abc import AsyncIterator
from functools import cache
from typing import Any

from snakemake_interface_executor_plugins.executors.real import RealExecutor

from dendrowave.commands.job_status import NOTES_VARIABLE

_SLURM = "snakemake_executor_plugin_slurm"
_GENERIC = "snakemake_executor_plugin_cluster_generic"


@cache  # wrap once, however often the Snakefile is read
def adjust_executors() -> None:
    """Adjust each as it is made: while it reads the Snakefile, Snakemake has not chosen one."""
    construct = RealExecutor.__init__

    def construct_adjusted(executor: Any, *arguments: Any, **options: Any) -> None:
        construct(executor, *arguments, **options)
        _quote_python(executor)
        if type(executor).__module__ == _GENERIC:
            _serve_job_status(executor)
            _cancel_every_job(executor)
        elif type(executor).__module__ == _SLURM:
            _follow_slurm_jobs(executor, awaited=_cancel_every_job(executor))

    RealExecutor.__init__ = construct_adjusted


def _quote_python(executor: Any) -> None:
    """A job's command holds the path of Python unquoted."""
    command_of = executor.format_job_exec

    def format_job_exec(job: Any) -> str:
        python = executor.get_python_executable()
        quoted = shlex.quote(python) if os.path.exists(python) else python
        return command_of(job).replace(f"{python} -m snakemake", f"{quoted} -m snakemake", 1)

    executor.format_job_exec = format_job_exec


def _serve_job_status(executor: Any) -> None:
    """Let a profile find job_status.py from anywhere, and let a job tell it of its success."""
    os.environ["DENDROWAVE_PYTHON"] = sys.executable
    suffix_of = executor.get_job_exec_suffix

    def get_job_exec_suffix(job: Any) -> str:
        os.environ[NOTES_VARIABLE] = (
            executor.tmpdir
        )  # shared with the nodes, and removed at the end
        note = shlex.quote(executor.tmpdir) + '/"${id%%.*}.done"'
        return f"(id=${{PBS_JOBID:-$JOB_ID}}; touch {note} || true) && {suffix_of(job)}"

    executor.get_job_exec_suffix = get_job_exec_suffix


def _cancel_every_job(executor: Any) -> list[Any]:
    """Ctrl-C misses the jobs whose states are being read. Keep those in a list, and return it."""
    check, cancel = executor.check_active_jobs, executor.cancel_jobs
    being_read: list[Any] = []

    async def check_active_jobs(jobs: list[Any]) -> AsyncIterator[Any]:
        being_read[:] = jobs
        async for job in check(jobs):
            yield job
        being_read.clear()

    executor.check_active_jobs = check_active_jobs
    executor.cancel_jobs = lambda jobs: cancel([*jobs, *being_read])
    return being_read


def _follow_slurm_jobs(executor: Any, awaited: list[Any]) -> None:
    """Give the plugin a state that it understands for every job.

    It loses all its jobs when a query fails, as sacct's always does without accounting. It also
    awaits a job that is "CANCELLED by 1000", preempted for good, or no longer listed.
    """
    plugin: Any = sys.modules[_SLURM]
    ask = plugin.job_status_query.query_job_status
    is_down = False

    async def query_job_status(command: str, logger: Any) -> tuple[dict[str, str], float]:
        nonlocal is_down
        reply, seconds = await ask(command, logger)
        states = {job: state.partition(" ")[0] for job, state in (reply or {}).items()}
        jobs = (job.external_jobid for job in awaited)
        unclear = [job for job in jobs if states.get(job) in (None, "PREEMPTED")]
        queue = {}
        if unclear and not executor._submitted_job_clusters:  # squeue sees only this cluster
            squeue = plugin.query_job_status_squeue(executor.run_uuid)
            queue, _ = await ask(f"{squeue} --all --array", logger)
            if queue is not None:
                states |= {job: queue.get(job) or _unlisted_state(job, logger) for job in unclear}
                if reply is None:
                    executor.workflow.executor_settings.status_command = "squeue"
            elif not is_down:
                logger.warning("Waiting for Slurm, which does not answer squeue.")
        is_down = queue is None
        return states, seconds or 0.0

    plugin.query_job_status = query_job_status


def _unlisted_state(job: str, logger: Any) -> str:
    """The user's SQUEUE_* variables can hide a job from squeue, but not from scontrol."""
    done = subprocess.run(["scontrol", "show", "job", job], capture_output=True, text=True)
    if "Invalid job id" not in done.stderr:
        found = re.search(r"JobState=(\w+)", done.stdout)
        return found[1] if found else "PENDING"
    logger.warning(f"Slurm job {job} left no record, so its output will decide.")
    return "UNKNOWN"  # which the plugin takes for a success
