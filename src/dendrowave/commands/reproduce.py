"""Run the workflow in the current folder, and end with the page to open."""

import os
import signal
import sys
import warnings
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
import yaml
from snakemake.cli import args_to_api
from snakemake.scheduling.job_scheduler import JobScheduler
from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

from dendrowave.commands import console
from dendrowave.commands.arguments import is_locked, parsed, working_folder
from dendrowave.paper.verdicts import tally
from dendrowave.planning import paths
from dendrowave.support.capacity import usable_cores
from dendrowave.support.scripts import QUIET
from dendrowave.support.tables import read_rows

# With any of these, not everything that the page and the report show gets built.
_PARTIAL_RUNS = ("targets", "until", "omit_from", "batch")
# With these, Snakemake's own output is the answer.
_QUESTIONS = (
    *("dryrun", "touch", "unlock", "lint", "report", "reporter", "summary", "detailed_summary"),
    *("dag", "rulegraph", "filegraph", "d3dag", "archive", "containerize", "print_compilation"),
)
_KINDS_OF_QUESTION = ("list_", "delete_", "cleanup_metadata", "cleanup_shadow", "conda_create")


def run(command: Namespace) -> int:
    parser, options = parsed(command.snakemake_arguments, command.quick)
    chosen = {name for name, value in vars(options).items() if value}
    is_question = any(name in _QUESTIONS or name.startswith(_KINDS_OF_QUESTION) for name in chosen)
    if options.cores is None and options.jobs is None:
        options.cores = usable_cores()
    folder = working_folder(options)
    draft = (folder / paths.REPORT).with_name(".report.html").absolute()
    draft.unlink(missing_ok=True)
    if not (is_question or chosen.intersection(_PARTIAL_RUNS)):
        options.report, options.report_after_run = draft, True
    if not (command.verbose or is_question or options.quiet is not None or options.logger):
        LoggerPluginRegistry().register_plugin("snakemake_logger_plugin_dendrowave", console)
        options.logger, os.environ[QUIET] = ["dendrowave"], "1"
    # The environment need not be activated for jobs to find its programs.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.getenv("PATH", "")])

    warnings.filterwarnings("ignore", "coroutine .* was never awaited")  # Snakemake's own
    stops = _stop_jobs_on_signals()
    has_succeeded = False
    with suppress(KeyboardInterrupt):
        has_succeeded = args_to_api(options, parser)
    if stops:
        print("Stopped. Run the same command to go on from here.", file=sys.stderr)
        return 128 + stops[0]
    if has_succeeded and draft.exists():
        draft.replace(folder / paths.REPORT)
        print(_closing_lines(folder))
    elif not has_succeeded and is_locked(options):
        print(
            "The folder is locked. If no other run is using it, a killed one left the lock: "
            "clear it with `make unlock` or `dendrowave reproduce --unlock`, and run again.",
            file=sys.stderr,
        )
    return int(not has_succeeded)


def _stop_jobs_on_signals() -> list[int]:
    """Make each signal end local jobs, and cancel queued ones as Ctrl-C does. List those caught."""
    caught: list[int] = []

    def stop(number: int, _: Any) -> None:
        caught.append(number)
        if len(caught) == 1:  # a second one must not cut the clean-up short
            console.LogHandler.is_stopping = True
            for job in psutil.Process().children(recursive=True):
                with suppress(psutil.Error):
                    job.terminate()
            raise KeyboardInterrupt

    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN or number == signal.SIGINT:  # as under nohup
            signal.signal(number, stop)
    # Snakemake's own answer to SIGTERM is to wait for the jobs, which may take hours.
    JobScheduler.exit_gracefully = staticmethod(stop)
    return caught


def _closing_lines(folder: Path) -> str:
    lines = []
    if yaml.safe_load((folder / paths.CONFIG).read_bytes())["paper"]:
        lines.append(f"Verdicts on {tally(read_rows(folder / paths.CLAIMS))}")
    return "\n".join([*lines, f"Open {folder / paths.PAGE}"])
