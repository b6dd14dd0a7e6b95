"""The quiet console: a logger plugin for Snakemake, with one bar for the whole run."""

import logging
import re
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

from dendrowave.jobs.scripts import ERROR, PROGRESS, WARNING
from dendrowave.support.messages import counted, seconds_left

_LINE = "{percentage:3.0f}% after {elapsed}{desc}"
_BAR = "{percentage:3.0f}% {bar} {elapsed}{desc}"
# In a log, a line waits for both, so that no run prints over twenty.
_SECONDS_BETWEEN_LINES, _SHARE_BETWEEN_LINES = 15, 0.05
# What Snakemake adds to a job's failure, which says no more, and on records that we do not need.
_ECHOES = (
    *("RuleException:\nCalledProcessError", "Exiting because", "WorkflowError:\nAt least one"),
    "Missing metadata",
)
_UNLOCK = (
    "the folder is locked. If no other run is using it, a killed one left the lock: "
    "clear it with `make unlock` or `dendrowave reproduce --unlock`, and run again."
)
_MOST_MESSAGES = 12  # of warnings, and of failures


class LogHandler(LogHandlerBase):
    """Jobs report through their logs, which works on a cluster too."""

    writes_to_stream, writes_to_file, needs_rulegraph = True, False, False
    has_filter = has_formatter = True
    is_stopping = False  # after a signal, when jobs fail by our own doing

    def __post_init__(self) -> None:
        self._costs: dict[int, float] = {}
        self._shares: dict[int, float] = {}
        self._running: dict[int, str] = {}  # the log of each job
        self._said: dict[str, set[str]] = {WARNING: set(), ERROR: set()}
        self._history: list[tuple[float, float]] = []  # the time, and the share done
        self._bar: Any = None
        self._has_ended = threading.Event()

    def emit(self, record: Any) -> None:
        event = getattr(record, "event", None)
        if self.is_stopping:
            return
        if hasattr(record, "costs"):  # from the Snakefile's onstart
            tqdm.write(
                f"Running {counted(len(record.costs), 'job')} for {record.subject}.", sys.stderr
            )
            self._start(record.costs)
        elif event == LogEvent.JOB_INFO and record.log:
            self._running[record.jobid] = _log_of(record)
        elif event == LogEvent.JOB_FINISHED:
            self._shares[record.job_id] = 1
            for warning in _lines(self._running.pop(record.job_id, ""), WARNING):
                self._say(WARNING, warning)
        elif event == LogEvent.JOB_ERROR:
            self._report_failure(record)
        elif "Directory cannot be locked" in record.getMessage():
            self._say(ERROR, _UNLOCK)
        elif record.levelno >= logging.WARNING and not record.getMessage().startswith(_ECHOES):
            self._say(ERROR if record.levelno > logging.WARNING else WARNING, record.getMessage())

    def close(self) -> None:
        if self._bar is not None and not self._has_ended.is_set():
            self._has_ended.set()
            self._measure()
            self._bar.close()
        super().close()

    def _start(self, costs: dict[int, float]) -> None:
        self._costs = costs
        layout = {"bar_format": _BAR, "dynamic_ncols": True, "smoothing": 0}
        self._bar = tqdm(total=sum(costs.values()), disable=not sys.stderr.isatty(), **layout)
        threading.Thread(target=self._follow, daemon=True).start()

    def _follow(self) -> None:
        start = last_time = time.monotonic()
        last_done, total = 0.0, sum(self._costs.values())
        while not self._has_ended.wait(0.5):
            done, now = self._measure(), time.monotonic()
            is_due = now - last_time > _SECONDS_BETWEEN_LINES
            if not self._bar.disable:
                self._bar.refresh()
            elif is_due and done - last_done > _SHARE_BETWEEN_LINES * total:
                layout = {"prefix": self._bar.desc, "bar_format": _LINE}
                tqdm.write(tqdm.format_meter(done, total, now - start, **layout), sys.stderr)
                last_done, last_time = done, now

    def _measure(self) -> float:
        """Set the bar to the estimated cost of what is done, and return that."""
        shares = dict(self._shares)
        jobs = f"{len(shares)} of {counted(len(self._costs), 'job')}"
        for job, log in dict(self._running).items():
            shares.setdefault(job, float(["0", *_lines(log, PROGRESS)][-1].rstrip("%") or 0) / 100)
        self._bar.n = sum(cost * shares.get(job, 0) for job, cost in self._costs.items())
        self._history.append((time.monotonic(), self._bar.n / sum(self._costs.values())))
        left = seconds_left(self._history)
        self._bar.desc = (f", {tqdm.format_interval(left)} left" if left else "") + f" ({jobs})"
        return float(self._bar.n)

    def _report_failure(self, record: Any) -> None:
        self._running.pop(record.jobid, None)
        log = _log_of(record)
        unexplained = "it left no message, as when it is killed for its memory or time"
        cause = [record.rule_msg or unexplained, *_lines(log, ERROR)][-1].strip()
        self._say(ERROR, f"rule {record.rule_name} failed: {cause}\n  Its log is {log}")

    def _say(self, kind: str, message: str) -> None:
        said = self._said[kind]
        if message not in said and len(said) <= _MOST_MESSAGES:
            is_last = len(said) == _MOST_MESSAGES
            tqdm.write(
                kind + ("there are more in results/logs" if is_last else message), sys.stderr
            )
        said.add(message)


def _log_of(record: Any) -> str:
    """Snakemake may add a remark to its name, such as "(send to storage)"."""
    return re.sub(r"(?<=\.log) \(.*", "", record.log[0]) if record.log else ""


def _lines(log: str, start: str) -> list[str]:
    with suppress(OSError):
        lines = Path(log).read_text(encoding="utf-8", errors="replace").splitlines()
        return [line.removeprefix(start) for line in lines if line.startswith(start)]
    return []
