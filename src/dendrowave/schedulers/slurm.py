"""The states of a run's jobs on Slurm, also without accounting and after an outage."""

import re
import subprocess
from collections.abc import Callable
from contextlib import suppress

_FAILED = "BOOT_FAIL CANCELLED DEADLINE ERROR FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT"
FAILED, UNRECORDED = _FAILED.split(), "UNKNOWN"

_SACCT = "sacct -X --parsable2 --noheader --format=JobIdRaw,State -S now-2days"
_SQUEUE = "squeue --format=%i|%T --states=all --noheader --all --array"
_MAY_BE_REQUEUED = ("PREEMPTED", "NODE_FAIL")
_REPLY_SECONDS = 60


def submission(reply: str) -> tuple[str, str] | None:
    """A job's id and its cluster, if sbatch names one, from among the lines of a site's banner."""
    pattern = r"^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?[ \r]*$"
    return [None, *re.findall(pattern, reply, re.MULTILINE)][-1]


class Queue:
    """Follows the jobs on one cluster, or on this machine's own if `cluster` is empty."""

    def __init__(self, run: str, cluster: str, accounts: bool, warn: Callable[[str], None]) -> None:
        self._run, self._cluster, self._has_accounts, self._warn = run, cluster, accounts, warn
        self._is_down = False
        self.failed_nodes: set[str] = set()

    def states(self, jobs: list[str]) -> dict[str, str]:
        recorded = (self._has_accounts and self._listing(_SACCT, self._cluster or "all")) or {}
        unclear = [job for job in jobs if recorded.get(job) in (None, *_MAY_BE_REQUEUED)]
        queue = self._listing(_SQUEUE, self._cluster) if unclear else {}
        if queue is None and not self._is_down:
            self._warn("Waiting for Slurm, which does not answer squeue.")
        self._is_down, states = queue is None, dict(recorded)
        for job in unclear:
            found = "PENDING" if queue is None else queue.get(job) or self._unlisted(job)
            states[job] = found or recorded.get(job, UNRECORDED)
            if "NODE_FAIL" in (recorded.get(job), found):
                self.failed_nodes.update(self._nodes(job))
        return states

    def _listing(self, query: str, cluster: str) -> dict[str, str] | None:
        reply = _reply(f"{query} --name {self._run}", cluster)
        return None if reply is None else dict(re.findall(r"^ *(\S+)\|(\w+)", reply, re.MULTILINE))

    def _unlisted(self, job: str) -> str:
        """The user's SQUEUE_* variables can hide a job from squeue, but not from scontrol."""
        for cluster in self._cluster.split(","):  # it asks one at a time
            call = ["scontrol", *_on(cluster), "show", "job", job]
            done = subprocess.run(call, capture_output=True, text=True)
            if "Invalid job id" not in done.stderr:
                found = re.search(r"JobState=(\w+)", done.stdout)
                return found[1] if found else "PENDING"
        return ""

    def _nodes(self, job: str) -> list[str]:
        recorded = _reply(f"sacct -j {job} -n -X -o nodelist%-256", self._cluster)
        reply = recorded or _reply(f"squeue -j {job} -h --states=all --format=%N", self._cluster)
        return re.findall(r"^ *(\S+) *$", reply or "", re.MULTILINE)  # so not "None assigned"


def _reply(query: str, cluster: str) -> str | None:
    with suppress(OSError, subprocess.SubprocessError):
        call = [*query.split(), *_on(cluster)]
        done = subprocess.run(call, capture_output=True, check=True, timeout=_REPLY_SECONDS)
        return done.stdout.decode()
    return None


def _on(cluster: str) -> list[str]:
    return ["--clusters", cluster] if cluster else []
