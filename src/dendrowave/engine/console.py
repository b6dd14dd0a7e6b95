"""A logger plugin that replaces Snakemake's output by a progress bar, warnings and errors."""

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

# A log record that has this attribute is printed even after Ctrl-C, and past the limit on messages.
SHOWN_WHILE_STOPPING = "shown_while_stopping"

_LINE = "{percentage:3.0f}% after {elapsed}{desc}"
_BAR = "{percentage:3.0f}% {bar} {elapsed}{desc}"
# Without a terminal, progress is printed as lines. A new line needs both this much time and this
# much progress since the last, so a run prints at most twenty.
_SECONDS_BETWEEN_LINES, _SHARE_BETWEEN_LINES = 15, 0.05
# Messages that start like this are not shown. The first three only repeat that a job has failed.
# The last is about Snakemake's own records, which our receipts replace.
_HIDDEN_MESSAGES = (
    *("RuleException:\nCalledProcessError", "Exiting because", "WorkflowError:\nAt least one"),
    "Missing metadata",
)
_UNLOCK = (
    "the folder is locked. If no other run is using it, a killed one left the lock: "
    "clear it with `make unlock` or `dendrowave reproduce --unlock`, and run again."
)
_MAX_MESSAGES = 12  # the limit for warnings, and separately for errors


class LogHandler(LogHandlerBase):
    """Reads the jobs' progress and warnings from their log files, so it works on a cluster too."""

    writes_to_stream, writes_to_file, needs_rulegraph = True, False, False
    has_filter = has_formatter = True
    is_stopping = False  # set on Ctrl-C, so that the jobs that we end are not reported as failures

    def __post_init__(self) -> None:
        self._costs: dict[int, float] = {}  # estimated seconds, by job id
        self._shares: dict[int, float] = {}  # 1 for each job that has finished
        self._running: dict[int, str] = {}  # the path of the log, by job id
        self._printed: dict[str, set[str]] = {WARNING: set(), ERROR: set()}
        self._history: list[tuple[float, float]] = []  # pairs of a time and the fraction done
        self._bar: Any = None
        self._has_ended = threading.Event()

    def emit(self, record: Any) -> None:
        event = getattr(record, "event", None)
        if self.is_stopping and not hasattr(record, SHOWN_WHILE_STOPPING):
            return
        if hasattr(record, SHOWN_WHILE_STOPPING):
            tqdm.write(WARNING + record.getMessage(), sys.stderr)
        elif hasattr(record, "costs"):  # Host.start logs this record as the run begins
            tqdm.write(
                f"Running {counted(len(record.costs), 'job')} for {record.subject}.", sys.stderr
            )
            self._start(record.costs)
        elif event == LogEvent.JOB_INFO and record.log:
            self._running[record.jobid] = _log_of(record)
        elif event == LogEvent.JOB_FINISHED:
            self._shares[record.job_id] = 1
            for warning in _log_lines(self._running.pop(record.job_id, ""), WARNING):
                self._print_once(WARNING, warning)
        elif event == LogEvent.JOB_ERROR:
            self._report_failure(record)
        elif "Directory cannot be locked" in record.getMessage():
            self._print_once(ERROR, _UNLOCK)
        elif record.levelno >= logging.WARNING and not record.getMessage().startswith(
            _HIDDEN_MESSAGES
        ):
            self._print_once(
                ERROR if record.levelno > logging.WARNING else WARNING, record.getMessage()
            )

    def close(self) -> None:
        if self._bar is not None and not self._has_ended.is_set():
            self._has_ended.set()
            self._update_bar()
            self._bar.close()
        super().close()

    def _start(self, costs: dict[int, float]) -> None:
        self._costs = costs
        layout = {"bar_format": _BAR, "dynamic_ncols": True, "smoothing": 0}
        self._bar = tqdm(total=sum(costs.values()), disable=not sys.stderr.isatty(), **layout)
        threading.Thread(target=self._refresh_until_closed, daemon=True).start()

    def _refresh_until_closed(self) -> None:
        start = last_time = time.monotonic()
        last_done, total = 0.0, sum(self._costs.values())
        while not self._has_ended.wait(0.5):
            done, now = self._update_bar(), time.monotonic()
            is_due = now - last_time > _SECONDS_BETWEEN_LINES
            if not self._bar.disable:
                self._bar.refresh()
            elif is_due and done - last_done > _SHARE_BETWEEN_LINES * total:
                layout = {"prefix": self._bar.desc, "bar_format": _LINE}
                tqdm.write(tqdm.format_meter(done, total, now - start, **layout), sys.stderr)
                last_done, last_time = done, now

    def _update_bar(self) -> float:
        """Set the bar to the work done so far, in estimated seconds, and return that number."""
        shares = dict(self._shares)
        jobs = f"{len(shares)} of {counted(len(self._costs), 'job')}"
        for job, log in dict(self._running).items():
            shares.setdefault(
                job, float(["0", *_log_lines(log, PROGRESS)][-1].rstrip("%") or 0) / 100
            )
        self._bar.n = sum(cost * shares.get(job, 0) for job, cost in self._costs.items())
        self._history.append((time.monotonic(), self._bar.n / sum(self._costs.values())))
        left = seconds_left(self._history)
        self._bar.desc = (f", {tqdm.format_interval(left)} left" if left else "") + f" ({jobs})"
        return float(self._bar.n)

    def _report_failure(self, record: Any) -> None:
        self._running.pop(record.jobid, None)
        log = _log_of(record)
        unexplained = "it left no message, as when it is killed for its memory or time"
        cause = [record.rule_msg or unexplained, *_log_lines(log, ERROR)][-1].strip()
        self._print_once(ERROR, f"rule {record.rule_name} failed: {cause}\n  Its log is {log}")

    def _print_once(self, kind: str, message: str) -> None:
        printed = self._printed[kind]
        if message not in printed and len(printed) <= _MAX_MESSAGES:
            is_last = len(printed) == _MAX_MESSAGES
            tqdm.write(
                kind + ("there are more in results/logs" if is_last else message), sys.stderr
            )
        printed.add(message)


def _log_of(record: Any) -> str:
    """The path of a job's log, without any remark that Snakemake adds, like "(send to storage)"."""
    return re.sub(r"(?<=\.log) \(.*", "", record.log[0]) if record.log else ""


def _log_lines(log: str, start: str) -> list[str]:
    """The lines of a log file that begin with `start`, without that prefix."""
    with suppress(OSError):
        lines = Path(log).read_text(encoding="utf-8", errors="replace").splitlines()
        return [line.removeprefix(start) for line in lines if line.startswith(start)]
    return []
