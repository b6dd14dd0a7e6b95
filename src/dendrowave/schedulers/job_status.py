"""Tell Snakemake whether a job of SGE, PBS or Torque is running, has failed or has succeeded.

The profiles run this as `python -m dendrowave.schedulers.job_status sge|pbs JOB`. The answer goes
to standard output, and the cause of a failure to standard error.
"""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

from dendrowave.schedulers.outages import is_outage

# This variable names the folder, shared with the nodes, that holds the run's marker files.
NOTES_VARIABLE = "DENDROWAVE_JOB_NOTES"

_LOGS = Path(".snakemake/log")
_REPLY_SECONDS = 120
_ACCOUNTING_SECONDS = 60  # SGE writes its records every 15 s by default
_REMINDER_SECONDS = 300
# The exit statuses that mean that a job exceeded a limit. They differ between PBS Professional or
# OpenPBS, where a finished job has the state F, and Torque, where it has the state C.
_PBS_LIMITS = {
    "F": {"-29": "time", "-28": "time", "-27": "memory", "-26": "memory", "-25": "cores"},
    "C": {"-12": "time", "-11": "time", "-10": "memory"},
}
_PBS_FINISHED = "92"  # the substate that a moved job gets when it ends


def job_status(scheduler: str, job: str) -> str:
    """Return "running", "success" or "failed". `scheduler` is "sge" or "pbs"."""
    # A successful job creates this file, because many sites keep no record of finished jobs.
    if _marker_file(f"{_number(job)}.done").exists():
        return "success"
    return {"sge": _sge_status, "pbs": _pbs_status}[scheduler](job)


def _sge_status(job: str) -> str:
    reply = _output_of("qstat", "-j", job)
    if _field(reply, r"job_number:"):
        error = _field(reply, r"error reason\s+\d+:")
        # SGE also shows an error reason while it retries on another node, so check the state too.
        if error and re.search(rf"^ *{job} .* Eh?R?qw ", _output_of("qstat"), re.MULTILINE):
            return _delete_and_fail(job, f"is in the error state Eqw: {error}")
        return "running"
    if "do not exist" not in reply:
        return _report_outage(reply)

    # SGE reuses job numbers, so take the last record with this number.
    record = _output_of("qacct", "-j", job).rpartition("\njobnumber")[2]
    failure, status = _field(record, "failed "), _field(record, "exit_status ")
    if not status:
        return "running" if _marker_age(f"{job}.gone") < _ACCOUNTING_SECONDS else _unrecorded(job)
    if failure == status == "0":
        return "success"
    if failure.startswith("37 "):
        what = "was killed for its time or memory"
    else:
        what = "failed" if failure == "0" else "was killed, deleted or could not start"
    seconds = _field(record, "ru_wallclock ")
    return _fail(job, f"{what} (failed: {failure}; exit status: {status}; ran for {seconds})")


def _pbs_status(job: str) -> str:
    reply = _output_of("qstat", "-f", job)
    # PBS needs -x to show a job that has finished or moved. It is not passed at first, because to
    # Torque it means XML.
    has_finished = "Job has finished" in reply
    if has_finished or "Unknown Job Id" in reply:
        history = _output_of("qstat", "-x", "-f", job)
        has_no_answer = is_outage(history) or "did not reply" in history
        if has_finished or has_no_answer or _field(history, "job_state =") == "M":
            reply = history
    if "Unknown Job Id" in reply:
        return _unrecorded(job)
    if _field(reply, "job_state =") == "M":
        return _moved_job_status(job, reply, has_finished)
    return _judge_pbs_listing(job, reply)


def _moved_job_status(job: str, listing: str, has_finished: bool) -> str:
    """A job that PBS has moved to another server keeps the state M here, even after it ends."""
    server = _field(listing, "queue =").partition("@")[2]
    there = _output_of("qstat", "-x", "-f", f"{job}@{server}") if server else ""
    if _field(there, "job_state =") not in ("", "M"):
        return _judge_pbs_listing(job, there)
    if has_finished or _field(listing, "substate =") == _PBS_FINISHED or "Unknown Job Id" in there:
        return _unrecorded(job)
    return "running"


def _judge_pbs_listing(job: str, reply: str) -> str:
    """The status of a job, from what `qstat -f` says of it."""
    state, comment = _field(reply, "job_state ="), _field(reply, "comment =")
    if not state:
        return _report_outage(reply)
    if state == "H" and "too many failed attempts" in comment:
        return _delete_and_fail(job, f"cannot start: {comment}")
    if state not in _PBS_LIMITS:
        return "running"

    status = _field(reply, "[Ee]xit_status =")
    if status == "0":
        return "success"
    if limit := _PBS_LIMITS[state].get(status):
        return _fail(job, f"was killed for its {limit} (exit status {status})")
    return _fail(job, f"failed (exit status {status})" if status else "was deleted before it ran")


def _output_of(*command: str) -> str:
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, errors="replace", timeout=_REPLY_SECONDS
        )
    except subprocess.TimeoutExpired:
        return f"{command[0]} did not reply in {_REPLY_SECONDS} s"
    except OSError as error:
        if command[0] == "qstat":
            sys.exit(f"Cannot run qstat to follow the jobs: {error.strerror}")
        return ""
    return f"{done.stdout}\n{done.stderr}".replace("\n\t", "")  # PBS folds long lines


def _field(reply: str, name: str) -> str:
    """The rest of the first line that starts with the pattern `name`, or "" if none does."""
    found = re.search(rf"^ *{name}(.*)", reply, re.MULTILINE)
    return " ".join(found[1].split()) if found else ""


def _report_outage(reply: str) -> str:
    """Say, every few minutes, that the server is down. Its jobs go on, so they count as running."""
    if not _marker_file("outage").exists() or _marker_age("outage") > _REMINDER_SECONDS:
        _marker_file("outage").touch()
        print(f"Waiting for the scheduler. qstat says: {' '.join(reply.split())}", file=sys.stderr)
    return "running"


def _delete_and_fail(job: str, cause: str) -> str:
    _output_of("qdel", job)  # it would stay in the queue for ever
    return _fail(job, cause)


def _fail(job: str, cause: str) -> str:
    _explain(job, cause)
    return "failed"


def _unrecorded(job: str) -> str:
    """Report a job of which the scheduler has no record as a success.

    Snakemake then looks for the job's outputs, and fails the job if they are missing. Outputs are
    written atomically, so they exist only if they are complete.
    """
    if not _marker_file(f"{_number(job)}.done").exists():
        _explain(
            job,
            "left the queue with no record. If its output is missing, it failed, was deleted, "
            "or was killed for its time or memory",
        )
    return "success"


def _explain(job: str, cause: str) -> None:
    print(f"Cluster job {job} {cause}.", file=sys.stderr)
    for log in (*_LOGS.glob(f"*.o{_number(job)}"), *_LOGS.glob(f"{_number(job)}.*OU")):
        last_words = re.findall("PBS: job killed.*", log.read_text(errors="replace"))
        print(*last_words, f"Its log is {log}", sep="\n", file=sys.stderr)


def _number(job: str) -> str:
    return job.partition(".")[0]


def _marker_file(name: str) -> Path:
    return Path(os.environ.get(NOTES_VARIABLE, ".snakemake"), name)


def _marker_age(name: str) -> float:
    """The age of a marker file in seconds. The first call creates the file."""
    if not _marker_file(name).exists():
        _marker_file(name).touch()
    return time.time() - _marker_file(name).stat().st_mtime


if __name__ == "__main__":
    print(job_status(*sys.argv[1:]))
