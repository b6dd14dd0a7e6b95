"""Find, follow and cancel a run's jobs on Slurm, also without accounting and after an outage."""

import os
import re
import subprocess
from collections.abc import Callable
from typing import NamedTuple

from dendrowave.schedulers.outages import is_outage

_FAILED = "BOOT_FAIL CANCELLED DEADLINE ERROR FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT"
FAILED = _FAILED.split()
UNRECORDED = "UNKNOWN"  # our name for the state of a job that is gone, with no record of its end

_SACCT = "sacct -X --parsable2 --noheader --format=JobIdRaw,State -S now-2days"
_SQUEUE = "squeue --format=%i|%T --states=all --noheader --all --array"
# A job in these states never runs again. Slurm may requeue one that is PREEMPTED or NODE_FAIL.
_FINAL = {"COMPLETED", *FAILED} - {"PREEMPTED", "NODE_FAIL"}
_REPLY_SECONDS = 60


def submission(reply: str) -> tuple[str, str] | None:
    """Pick the job's id and cluster ("" if unnamed) out of sbatch's output, banner and all."""
    pattern = r"^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?[ \r]*$"
    return [None, *re.findall(pattern, reply, re.MULTILINE)][-1]


class _Reply(NamedTuple):
    output: str | None  # None if the command failed
    error: str


class Queue:
    """The jobs of one run on one cluster. All have the same job name, `run`.

    An empty `cluster` means the one that this machine belongs to.
    """

    def __init__(self, run: str, cluster: str, use_sacct: bool, warn: Callable[[str], None]):
        self._run, self._cluster, self._use_sacct, self._warn = run, cluster, use_sacct, warn
        self._is_down, self._last_error = False, ""
        self.failed_nodes: set[str] = set()

    def states(self, jobs: list[str]) -> dict[str, str]:
        """The state of each job. While Slurm cannot say, a job counts as PENDING.

        sacct is believed only about jobs that have ended. It can list a job as running for ever
        after it has gone (a "runaway job"), so the controller is asked about all others.
        """
        recorded = self._recorded()
        unclear = [job for job in jobs if recorded.get(job) not in _FINAL]
        queued = self._queued() if unclear else {}
        if queued is None and not self._is_down:
            self._warn(f"Waiting for Slurm, which does not answer squeue. {self._last_error}")
        self._is_down, states = queued is None, dict(recorded)
        for job in unclear:
            found = "PENDING" if queued is None else queued.get(job) or self._state_by_id(job)
            states[job] = found or (recorded[job] if recorded.get(job) in FAILED else UNRECORDED)
            if "NODE_FAIL" in (recorded.get(job), found):
                self.failed_nodes.update(self._nodes(job))
        return states

    def job_ids(self) -> set[str] | None:
        """The ids of all the run's jobs, finished or not, or None if Slurm cannot say."""
        queued = self._queued()
        return None if queued is None else {*queued, *self._recorded()}

    def outage(self) -> str:
        """squeue's error message if the controller does not answer, and otherwise ""."""
        reply = _ask(f"{_SQUEUE} --name {self._run}", self._cluster)
        return reply.error if reply.output is None and is_outage(reply.error) else ""

    def log_of(self, job: str) -> str:
        """The path of a job's log, or "" if Slurm no longer knows it."""
        reply = _ask(f"scontrol show job {job}", self._cluster)
        found = re.search("StdOut=(.*)", reply.output or "")
        return found[1] if found else ""

    def cancel(self) -> str:
        """Cancel all the run's jobs. If that fails, return the command, for the user to run."""
        command = f"scancel --name {self._run}"
        has_failed = _ask(command, self._cluster).output is None
        return " ".join([command, *_cluster_flag(self._cluster)]) if has_failed else ""

    def _recorded(self) -> dict[str, str]:
        """The states in the accounting database, by job id. Empty if that is off or down."""
        return (self._use_sacct and self._listing(_SACCT, self._cluster or "all")) or {}

    def _queued(self) -> dict[str, str] | None:
        """The states that the controller knows, by job id. None if it does not answer."""
        return self._listing(_SQUEUE, self._cluster)

    def _listing(self, query: str, cluster: str) -> dict[str, str] | None:
        output, error = _ask(f"{query} --name {self._run}", cluster)
        self._last_error = error.strip()
        return None if output is None else dict(re.findall(r"^ *(\S+)\|(\w+)", output, re.M))

    def _state_by_id(self, job: str) -> str:
        """Ask scontrol about a job that squeue does not list. "" means that the job is gone."""
        for cluster in self._cluster.split(","):  # scontrol takes only one cluster at a time
            reply = _ask(f"scontrol show job {job}", cluster)
            if "Invalid job id" not in reply.error:
                found = re.search(r"JobState=(\w+)", reply.output or "")
                return found[1] if found else "PENDING"
        return ""

    def _nodes(self, job: str) -> list[str]:
        """The nodes that a job ran on."""
        output = (
            _ask(f"sacct -j {job} -n -X -o nodelist%-256", self._cluster).output
            or _ask(f"squeue -j {job} -h --states=all --format=%N", self._cluster).output
        )
        # Only lines of one word count, because a job without nodes has "None assigned".
        return re.findall(r"^ *(\S+) *$", output or "", re.MULTILINE)


def _ask(command: str, cluster: str) -> _Reply:
    # The user's SQUEUE_* and SCANCEL_* variables are filters, which could hide our jobs.
    filters = ("SQUEUE_", "SCANCEL_")
    variables = {name: text for name, text in os.environ.items() if not name.startswith(filters)}
    program, *arguments = command.split()
    try:
        done = subprocess.run(
            [program, *_cluster_flag(cluster), *arguments],
            capture_output=True,
            text=True,
            errors="replace",
            env=variables,
            timeout=_REPLY_SECONDS,
        )
    except subprocess.TimeoutExpired:
        return _Reply(None, f"{program}: Connection timed out")
    except OSError as error:
        return _Reply(None, str(error))
    return _Reply(None if done.returncode else done.stdout, done.stderr)


def _cluster_flag(cluster: str) -> list[str]:
    return ["--clusters", cluster] if cluster else []
