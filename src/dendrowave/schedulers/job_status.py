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

NOTES_VARIABLE = "DENDROWAVE_JOB_NOTES"

_LOGS = Path(".snakemake/log")
_REPLY_SECONDS = 120
_ACCOUNTING_SECONDS = 60  # SGE writes its records every 15 s by default
_REMINDER_SECONDS = 300
# Exit statuses, by the state of a job that is over: F in PBS Professional and OpenPBS, C in Torque.
_PBS_LIMITS = {
    "F": {"-29": "time", "-28": "time", "-27": "memory", "-26": "memory", "-25": "cores"},
    "C": {"-12": "time", "-11": "time", "-10": "memory"},
}


def job_status(scheduler: str, job: str) -> str:
    # A job that ends well says so itself, since many sites keep no record of finished jobs.
    if _note(f"{_number(job)}.done").exists():
        return "success"
    return {"sge": _sge_status, "pbs": _pbs_status}[scheduler](job)


def _sge_status(job: str) -> str:
    reply = _ask("qstat", "-j", job)
    if _field(reply, r"job_number:"):
        error = _field(reply, r"error reason\s+\d+:")
        # The reason stays on show when SGE blames the node, and tries another.
        if error and re.search(rf"^ *{job} .* Eh?R?qw ", _ask("qstat"), re.MULTILINE):
            return _abandon(job, f"is in the error state Eqw: {error}")
        return "running"
    if "do not exist" not in reply:
        return _wait_out(reply)

    record = _ask("qacct", "-j", job).rpartition("\njobnumber")[2]  # job numbers are reused
    failure, status = _field(record, "failed "), _field(record, "exit_status ")
    if not status:
        return "running" if _age(f"{job}.gone") < _ACCOUNTING_SECONDS else _unrecorded(job)
    if failure == status == "0":
        return "success"
    if failure.startswith("37 "):
        what = "was killed for its time or memory"
    else:
        what = "failed" if failure == "0" else "was killed, deleted or could not start"
    seconds = _field(record, "ru_wallclock ")
    return _fail(job, f"{what} (failed: {failure}; exit status: {status}; ran for {seconds})")


def _pbs_status(job: str) -> str:
    reply = _ask("qstat", "-f", job)
    if "Job has finished" in reply:  # only now, since -x means XML to Torque
        reply = _ask("qstat", "-x", "-f", job)
    if "Unknown Job Id" in reply:
        return _unrecorded(job)
    state, comment = _field(reply, "job_state ="), _field(reply, "comment =")
    if not state:
        return _wait_out(reply)
    if state == "H" and "too many failed attempts" in comment:
        return _abandon(job, f"cannot start: {comment}")
    if state not in _PBS_LIMITS:
        return "running"

    status = _field(reply, "[Ee]xit_status =")
    if status == "0":
        return "success"
    if limit := _PBS_LIMITS[state].get(status):
        return _fail(job, f"was killed for its {limit} (exit status {status})")
    return _fail(job, f"failed (exit status {status})" if status else "was deleted before it ran")


def _ask(*command: str) -> str:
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
    found = re.search(rf"^ *{name}(.*)", reply, re.MULTILINE)
    return " ".join(found[1].split()) if found else ""


def _wait_out(reply: str) -> str:
    """Jobs outlive an outage of their server, so keep waiting, and now and then say why."""
    if not _note("outage").exists() or _age("outage") > _REMINDER_SECONDS:
        _note("outage").touch()
        print(f"Waiting for the scheduler. qstat says: {' '.join(reply.split())}", file=sys.stderr)
    return "running"


def _abandon(job: str, cause: str) -> str:
    _ask("qdel", job)  # it would stay in the queue for ever
    return _fail(job, cause)


def _fail(job: str, cause: str) -> str:
    _explain(job, cause)
    return "failed"


def _unrecorded(job: str) -> str:
    """Snakemake follows a success by looking for the outputs, which exist only if whole."""
    if not _note(f"{_number(job)}.done").exists():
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


def _note(name: str) -> Path:
    return Path(os.environ.get(NOTES_VARIABLE, ".snakemake"), name)


def _age(name: str) -> float:
    """Seconds since this was first asked."""
    if not _note(name).exists():
        _note(name).touch()
    return time.time() - _note(name).stat().st_mtime


if __name__ == "__main__":
    print(job_status(*sys.argv[1:]))
