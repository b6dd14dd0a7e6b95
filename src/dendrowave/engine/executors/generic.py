"""The executor `dendrowave-generic`, which extends Snakemake's plugin cluster-generic."""

import os
import re
import shlex
import subprocess
import sys
import threading
import uuid
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import Any

from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo

from dendrowave.engine.executors.base import QueueExecutor
from dendrowave.schedulers.job_status import NOTES_VARIABLE

# A shell function around the profile's submit command, which replaces SUBMIT. It ignores Ctrl-C, so
# that we learn the id of a job that we must then cancel. On failure it prints the command's errors
# to stdout, which is all that the plugin reads. On success it prints the job's id first, because
# the plugin takes the first line for the id, even if that is a site's banner.
_SUBMIT_WRAPPER = r"""submit() {{
    trap '' INT TERM
    reply=$({{ SUBMIT "$1"; }} 2>"$1.errors") ||
        {{ failure=$?; echo "$reply"; cat "$1.errors"; return $failure; }}
    cat "$1.errors" >&2
    echo "$reply" | grep -E '^[0-9]+(\.[^ ]+)?$' | tail -n 1; echo "$reply"
}}; submit"""
_OWN_ID = "${PBS_JOBID:-${JOB_ID:-$SLURM_JOB_ID}}"  # how a running job's shell finds its id
_WITHDRAWN = "withdrawn"
_CANCEL_SECONDS = 60
# What qdel prints for a job that it has deleted, or that has ended already.
_IS_GONE = re.compile(
    "has (deleted|registered|finished)|already in deletion|does not exist|Unknown Job Id|COMPLETE"
)


class GenericExecutor(QueueExecutor):
    """Runs each job once, even if a submission gets no answer, without knowing the scheduler.

    Each submission has a claim: a symbolic link, which only one side can create. A job creates it
    as it starts, pointing at its own id. To withdraw a submission, we create it first, and the job
    then exits at once if it ever starts.
    """

    plugin_name = "cluster-generic"
    sidecar_vars: str | None  # the plugin's

    def __post_init__(self) -> None:
        super().__post_init__()
        settings = self.workflow.executor_settings
        settings.submit_cmd = _SUBMIT_WRAPPER.replace("SUBMIT", settings.submit_cmd)
        # The profiles' status command needs these.
        os.environ.update({"DENDROWAVE_PYTHON": sys.executable, NOTES_VARIABLE: self.tmpdir})
        self._claims: dict[Any, Path] = {}  # that of each job's latest submission
        self._has_withdrawn = False

    def run_job(self, job: Any) -> None:
        """Submit in another thread, so that Ctrl-C ends our wait but not the submission."""
        submit, outcome = super().run_job, Future[None]()

        def submit_and_report() -> None:
            try:
                outcome.set_result(submit(job))
            except Exception as error:
                outcome.set_exception(error)

        threading.Thread(target=submit_and_report, daemon=True).start()
        outcome.result()

    def get_job_exec_prefix(self, job: Any) -> str:
        """Make the job take its claim, or exit if its submission was withdrawn."""
        self._claims[job] = Path(self.tmpdir, f"{uuid.uuid4().hex}.claim")
        claim = shlex.quote(str(self._claims[job]))
        take = f'ln -s "{_OWN_ID}" {claim} 2>/dev/null'
        check = f'[ "$(readlink {claim})" != {_WITHDRAWN} ] || exit 0'
        return " && ".join(
            filter(None, [f"{{ {take}; {check}; }}", super().get_job_exec_prefix(job)])
        )

    def get_job_exec_suffix(self, job: Any) -> str:
        """Make a successful job create the file ID.done, which job_status.py looks for."""
        marker = shlex.quote(self.tmpdir) + '/"${id%%.*}.done"'
        return f"(id={_OWN_ID}; touch {marker} || true) && {super().get_job_exec_suffix(job)}"

    def find_lost_submission(self, job: Any, pauses: Iterator[int]) -> Any:
        """Withdraw the submission, unless its job has started already."""
        next(pauses)
        try:
            self._claims[job].symlink_to(_WITHDRAWN)
        except FileExistsError:
            # Without a status command, the plugin follows a job by these files.
            files = {
                "jobscript": self.get_jobscript(job),
                "jobfinished": self.get_jobfinished_marker(job),
                "jobfailed": self.get_jobfailed_marker(job),
            }
            return SubmittedJobInfo(job, external_jobid=os.readlink(self._claims[job]), aux=files)
        except OSError as error:  # such as a file system without symbolic links
            self.logger.warning(f"Job {job.jobid} may run twice: {error}")
            return None
        self._has_withdrawn = True
        return None

    def cancel_jobs(self, active_jobs: list[Any]) -> None:
        """Cancel jobs, and name any that may be left. The plugin allows 2 s, and names none."""
        settings = self.workflow.executor_settings
        job_ids = [job.external_jobid for job in active_jobs if job.external_jobid]
        size = settings.cancel_nargs or len(job_ids) or 1
        chunks = [job_ids[start : start + size] for start in range(0, len(job_ids), size)]
        left = [job_id for chunk in chunks if not self._cancelled(chunk) for job_id in chunk]
        if left:
            self.warn_of_jobs_left(
                "These jobs could not be cancelled, and may be left in the queue: "
                f"{' '.join(left)}. Cancel them with {settings.cancel_cmd or 'your scheduler'}."
            )
        if self._has_withdrawn:
            self.warn_of_jobs_left(
                "A submission got no answer. If it left a job in the queue, that will do no work."
            )

    def _cancelled(self, job_ids: list[str]) -> bool:
        """Run the profile's cancel command, and return whether all these jobs are now gone."""
        if not (command := self.workflow.executor_settings.cancel_cmd):
            return False
        sidecar = {"SNAKEMAKE_CLUSTER_SIDECAR_VARS": self.sidecar_vars} if self.sidecar_vars else {}
        with suppress(OSError, subprocess.TimeoutExpired):
            done = subprocess.run(
                [command, *job_ids],
                capture_output=True,
                text=True,
                errors="replace",
                env=os.environ | sidecar,
                timeout=_CANCEL_SECONDS,
            )
            lines = (done.stdout + done.stderr).splitlines()
            return done.returncode == 0 or (bool(lines) and all(map(_IS_GONE.search, lines)))
        return False
