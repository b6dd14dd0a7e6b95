"""The executor `dendrowave-slurm`, which extends Snakemake's Slurm plugin."""

import os
import re
import threading
import time
from collections import Counter
from collections.abc import AsyncIterator, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo

from dendrowave.engine.executors.base import QueueExecutor
from dendrowave.engine.workarounds import read_job_ids_past_banners
from dendrowave.schedulers import slurm
from dendrowave.schedulers.outages import is_outage

_CLUSTER_RESOURCES = ("cluster", "clusters", "slurm_cluster")
_LONGEST_STATUS_PAUSE = 180
# A busy controller may still act on a request this long after its sender has given up.
_SETTLING_SECONDS = 5
_MAX_FALSE_STARTS = 3  # of one job; beyond that, the fault probably lies with the node


class SlurmExecutor(QueueExecutor):
    """Follows jobs with its own queries, because the plugin's have two faults.

    The plugin loses all jobs when a query fails, as sacct always does without accounting. And it
    waits for ever for a job that is "CANCELLED by 1000", preempted for good, or not listed.
    """

    plugin_name = "slurm"
    # These belong to the plugin.
    run_uuid: str
    slurm_logdir: Path
    _failed_nodes: set[str]

    def __post_init__(self) -> None:
        super().__post_init__()
        self._queues: dict[str, slurm.Queue] = {}
        self._named_clusters: dict[str, str] = {}  # the cluster that sbatch printed, by job id
        self._false_starts: Counter[Any] = Counter()
        read_job_ids_past_banners(self._named_clusters)

    def run_job(self, job: Any) -> None:
        queue = self._queue(self._requested_cluster(job))
        # Before its first submission the plugin runs sinfo, and logs a traceback if that fails.
        if not (self.submitted_ids or self.stopping.is_set()) and (reason := queue.outage()):
            self.warn_of_outage(reason)
            for _ in self.pauses():
                if self.stopping.is_set() or not queue.outage():
                    break
        super().run_job(job)

    def find_lost_submission(self, job: Any, pauses: Iterator[int]) -> Any:
        """Look for a job of this run whose id sbatch never printed.

        Jobs are submitted one at a time, so such a job can only be this one. It counts as missing
        after two answers in a row without it: a controller that has just come back may answer a
        query before it gets to the submission.
        """
        queue, misses = self._queue(self._requested_cluster(job)), 0
        while misses < 2:
            if misses:
                self.stopping.wait(_SETTLING_SECONDS)
            else:
                next(pauses)
            if self.stopping.is_set():
                return None
            listed = queue.job_ids()
            if unknown := (listed or set()) - self.submitted_ids:
                job_id = max(unknown)
                log = Path(queue.log_of(job_id) or self.slurm_logdir / f"{job_id}.log")
                return SubmittedJobInfo(job, external_jobid=job_id, aux={"slurm_logfile": log})
            misses = 0 if listed is None else misses + 1
        return None

    async def check_active_jobs(self, active_jobs: list[Any]) -> AsyncIterator[Any]:
        """Report the jobs that have ended, and yield the others."""
        settings = self.workflow.executor_settings
        # The pause between checks grows by 10 s each time, until a job succeeds.
        shortest = settings.init_seconds_before_status_checks
        pause = self.next_seconds_between_status_checks + 10 if active_jobs else shortest
        for job, state in self._states(active_jobs):
            job_id, log = job.external_jobid, job.aux["slurm_logfile"]
            if state == "FAILED" and self._is_false_start(job):
                self.logger.warning(f"An outage kept Slurm job {job_id} from starting its work.")
                # In another thread, because a submission may have to wait.
                threading.Thread(target=self.run_job, args=(job.job,), daemon=True).start()
            elif state in slurm.FAILED:
                cause = f"SLURM-job '{job_id}' failed, SLURM status is: '{state}'. "
                self.report_job_error(job, msg=cause, aux_logs=[str(log)])
            elif state in ("COMPLETED", slurm.UNRECORDED):
                if state == slurm.UNRECORDED:
                    self.logger.warning(f"Slurm job {job_id} left no record; its output decides.")
                elif not settings.keep_successful_logs:
                    log.unlink(missing_ok=True)
                self.report_job_success(job)
                pause = shortest
            else:
                yield job
        self.next_seconds_between_status_checks = min(pause, _LONGEST_STATUS_PAUSE)

    def cancel_jobs(self, active_jobs: list[Any]) -> None:
        """Cancel by the run's job name, which also reaches a job whose id we never learnt."""
        if self.has_failed_submission:
            time.sleep(_SETTLING_SECONDS)
        left = [job.external_jobid for job in active_jobs]
        left += ["any whose submission got no answer"] * self.has_failed_submission
        if not left:
            return
        clusters = {*self._queues, *map(self._cluster_of, active_jobs)}
        commands = [self._queue(cluster).cancel() for cluster in sorted(clusters)]
        if failed := "; ".join(filter(None, commands)):
            self.warn_of_jobs_left(
                "Slurm could not cancel these jobs, which may be left in the queue: "
                f"{', '.join(left)}. Cancel them with: {failed}"
            )

    def _is_false_start(self, job: Any) -> bool:
        """Whether a job failed only because the controller was down as the job began.

        The plugin starts a job's work with srun, which needs the controller.
        """
        with suppress(OSError):
            log = job.aux["slurm_logfile"].read_text(errors="replace")
            if is_outage(" ".join(re.findall("srun: error: Unable to .*", log))):
                self._false_starts[job.job] += 1
                return self._false_starts[job.job] <= _MAX_FALSE_STARTS
        return False

    def _states(self, jobs: list[Any]) -> Iterator[tuple[Any, str]]:
        """Yield each job with its state, asking each cluster once."""
        for cluster in set(map(self._cluster_of, jobs)):
            queue = self._queue(cluster)
            there = [job for job in jobs if self._cluster_of(job) == cluster]
            states = queue.states([job.external_jobid for job in there])
            # The plugin excludes these nodes from later submissions.
            self._failed_nodes = self._failed_nodes | queue.failed_nodes
            yield from ((job, states[job.external_jobid]) for job in there)

    def _queue(self, cluster: str) -> slurm.Queue:
        use_sacct = self.workflow.executor_settings.status_command != "squeue"
        new = slurm.Queue(self.run_uuid, cluster, use_sacct, self.logger.warning)
        return self._queues.setdefault(cluster, new)

    def _cluster_of(self, submitted: Any) -> str:
        """The cluster that sbatch named for a submitted job, or else the one that it asked for."""
        job_id = str(submitted.external_jobid).partition("_")[0]  # an array's tasks are ID_INDEX
        return self._named_clusters.get(job_id) or self._requested_cluster(submitted.job)

    def _requested_cluster(self, job: Any) -> str:
        requests = (*map(job.resources.get, _CLUSTER_RESOURCES), os.getenv("SBATCH_CLUSTERS"))
        return str(next(filter(None, requests), ""))
