"""What our executors share: saving the plan for queued jobs, waiting out outages, and Ctrl-C."""

import io
import pickle
import shlex
import sys
import threading
import time
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import chdir, redirect_stderr, suppress
from pathlib import Path
from typing import Any

import yaml
from snakemake.cli import parse_args
from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo
from snakemake_interface_executor_plugins.executors.remote import RemoteExecutor
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

from dendrowave.engine.console import SHOWN_WHILE_STOPPING
from dendrowave.engine.hosting import PLAN_VARIABLE, Host
from dendrowave.schedulers.outages import is_outage
from dendrowave.support.files import checksum

# During an outage, the pause between tries doubles from the first of these to the second.
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 5, 60
_SUBMISSION_SECONDS = 120  # how long Ctrl-C waits for a submission that is under way


class QueueExecutor(RemoteExecutor):
    """Comes before a plugin's executor among the base classes, so `super()` is that plugin."""

    plugin_name: str
    workflow: Any
    logger: Any
    next_seconds_between_status_checks: float

    @classmethod
    def on_top_of_plugin(cls, started_in: str, workflow: Any, logger: Any) -> Any:
        """Create the executor. The plugin is looked up only now, because it is optional.

        Snakemake parsed no settings for that plugin, so the command line is parsed again here.
        Its relative paths refer to the folder `started_in`.
        """
        plugin = ExecutorPluginRegistry().get_plugin(cls.plugin_name)
        with chdir(started_in), redirect_stderr(io.StringIO()):  # hides "Using profile ..."
            workflow.executor_settings = plugin.get_settings(parse_args(sys.argv[1:])[1])
        return type("Executor", (cls, plugin.executor), {})(workflow, logger)

    def __init__(self, workflow: Any, logger: Any) -> None:
        # These are set first, because the base class starts a thread that uses them.
        self.stopping = threading.Event()
        self.submitted_ids: set[str] = set()
        self.has_failed_submission = False  # if so, the queue may hold a job unknown to us
        self._unfinished: dict[Any, Any] = {}  # Snakemake's SubmittedJobInfo, by job
        self._submission_errors: dict[Any, str] = {}  # has an entry while a job is being submitted
        self._submission_lock = threading.Lock()
        super().__init__(workflow, logger)

    def __post_init__(self) -> None:
        """Save the config and our plan, so that later edits do not affect queued jobs."""
        super().__post_init__()
        config, host = dict(self.workflow.config), self.workflow.globals.get("host")
        self._plan, self._config_flag = Path(self.tmpdir, "plan.pickle"), ""
        if isinstance(host, Host):
            self._plan.write_bytes(pickle.dumps(host.plan))
            self._plan = self._plan.rename(self._plan.with_stem(checksum(self._plan)))
        with suppress(yaml.YAMLError):  # a parent workflow's config may hold any object
            Path(self.tmpdir, "config.yaml").write_text(yaml.safe_dump(config))
            self._config_flag = f" --configfiles {shlex.quote(self.tmpdir)}/config.yaml"

    def get_job_exec_prefix(self, job: Any) -> str:
        export = f"export {PLAN_VARIABLE}={shlex.quote(str(self._plan))}" * self._plan.exists()
        return " && ".join(filter(None, [super().get_job_exec_prefix(job), export]))

    def additional_general_args(self) -> str:
        return (super().additional_general_args() or "") + self._config_flag

    def run_job(self, job: Any) -> None:
        """Submit a job. If the scheduler does not answer, wait and try again, using up no retry.

        Jobs are submitted one at a time, so nothing else is submitted during that wait.
        """
        with self._submission_lock:
            pauses, has_warned = self.pauses(), False
            while not self.stopping.is_set():
                error = self._try_to_submit(job)
                if not error:
                    return
                self.has_failed_submission = True
                # The Slurm plugin adds the whole command, which is not the scheduler's message.
                reason = error.partition("sbatch call:")[0]
                if not (is_outage(reason) or self.stopping.is_set()):
                    self.report_job_error(SubmittedJobInfo(job), msg=error)
                    return
                if not (has_warned or self.stopping.is_set()):
                    self.warn_of_outage(reason)
                    has_warned = True
                if accepted := self.find_lost_submission(job, pauses):
                    self.logger.info(f"Job {job.jobid} was accepted as {accepted.external_jobid}.")
                    self.report_job_submission(accepted)
                    return

    @abstractmethod
    def find_lost_submission(self, job: Any, pauses: Iterator[int]) -> Any:
        """After a submission that got no answer, find out whether the job was accepted anyway.

        Return its SubmittedJobInfo if so, or None once it is safe to submit it again. This waits
        at least once, by `next(pauses)`.
        """

    def pauses(self) -> Iterator[int]:
        """Each `next` sleeps, for longer each time. After Ctrl-C it returns at once."""
        seconds = _FIRST_PAUSE_SECONDS
        while True:
            self.stopping.wait(seconds)
            yield seconds
            seconds = min(2 * seconds, _LONGEST_PAUSE_SECONDS)

    def warn_of_outage(self, reason: str) -> None:
        reason = " ".join(reason.split())
        self.logger.warning(f"Waiting to submit, as the scheduler does not answer. {reason}")

    def warn_of_jobs_left(self, message: str) -> None:
        self.logger.warning(message, extra={SHOWN_WHILE_STOPPING: True})

    def _try_to_submit(self, job: Any) -> str:
        """Submit a job through the plugin. Return the plugin's error message, or "" on success."""
        self._submission_errors[job] = ""
        try:
            super().run_job(job)
        finally:
            error = self._submission_errors.pop(job)
        return error

    def report_job_submission(self, job_info: Any, register_job: bool = True) -> None:
        self.submitted_ids.add(str(job_info.external_jobid))
        self._unfinished[job_info.job] = job_info
        super().report_job_submission(job_info, register_job)

    def report_job_success(self, job_info: Any) -> None:
        self._unfinished.pop(job_info.job, None)
        super().report_job_success(job_info)

    def report_job_error(self, job_info: Any, msg: str | None = None, **details: Any) -> None:
        """Report a failed job. A failed submission is only noted, for `run_job` to judge."""
        if job_info.job in self._submission_errors and job_info.external_jobid is None:
            self._submission_errors[job_info.job] = msg or "The submission failed. "
        elif not self.stopping.is_set():
            self._unfinished.pop(job_info.job, None)
            super().report_job_error(job_info, msg, **details)

    def cancel(self) -> None:
        """Handle Ctrl-C: let a submission that is under way end, then cancel all unfinished jobs.

        Snakemake's own list of active jobs is not used. It is empty while their states are read.
        """
        self.stopping.set()
        if self._submission_lock.acquire(timeout=_SUBMISSION_SECONDS):
            self._submission_lock.release()
        else:
            self.warn_of_jobs_left("One submission has not returned. Its job may yet be queued.")
        self.cancel_jobs(list(self._unfinished.values()))
        self.shutdown()

    def shutdown(self) -> None:
        # With --immediate-submit, Snakemake shuts down while jobs are still being submitted.
        if not self.workflow.remote_execution_settings.immediate_submit:
            self.stopping.set()
        super().shutdown()

    async def sleep(self) -> None:
        """Pause between status checks. The pause can be minutes long, so stopping cuts it short."""
        if self.stopping.wait(self.next_seconds_between_status_checks):
            while self.wait:  # check no more; the base class clears this as it shuts down
                time.sleep(0.1)
