"""Snakemake as `dendrowave reproduce` runs it. Forks do not import a `__main__` module again."""

import atexit
import gc
import logging
import os
import signal
import sys
import threading
import warnings
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
import snakemake.cli
import yaml

from dendrowave.engine.arguments import parsed, with_flags, working_folder
from dendrowave.engine.console import LogHandler
from dendrowave.engine.hosting import WRITES_REPORT
from dendrowave.engine.workarounds import fork_small_jobs
from dendrowave.jobs.scripts import QUIET
from dendrowave.paper.verdicts import tally
from dendrowave.planning import paths
from dendrowave.support.capacity import usable_cores, usable_memory
from dendrowave.support.files import write_text
from dendrowave.support.messages import EXPECTED_ERRORS
from dendrowave.support.tables import read_rows

# With any of these, not everything that the page and the report show gets built.
_PARTIAL_RUNS = {"targets", "until", "omit_from", "batch"}
# With these, Snakemake's own output is the answer.
_QUESTIONS = (
    *("dryrun", "touch", "unlock", "lint", "report", "reporter", "summary", "detailed_summary"),
    *("dag", "rulegraph", "filegraph", "d3dag", "archive", "containerize", "print_compilation"),
)
_KINDS_OF_QUESTION = ("list_", "delete_", "cleanup_metadata", "cleanup_shadow", "conda_create")
_OUR_EXECUTORS = {"slurm": "dendrowave-slurm", "cluster-generic": "dendrowave-generic"}


def reproduce(is_quick: bool, is_verbose: bool, arguments: list[str]) -> None:
    arguments, options = parsed(arguments, is_quick)
    chosen = {name for name, value in vars(options).items() if value}
    is_question = any(name in _QUESTIONS or name.startswith(_KINDS_OF_QUESTION) for name in chosen)
    flags, folder = _bounds(options, " ".join(arguments)), working_folder(options)
    if "--rerun-triggers" not in arguments:  # as our default profile has it, which may be replaced
        flags += ["--rerun-triggers", "mtime"]
    home = folder / ((options.default_storage_provider and options.default_storage_prefix) or "")
    draft = (home / paths.REPORT).with_name(".report.html").absolute()
    draft.unlink(missing_ok=True)
    if not (is_question or chosen & _PARTIAL_RUNS):
        flags += ["--report", str(draft), "--report-after-run"]
        os.environ[WRITES_REPORT] = "1"
    if not (is_verbose or is_question or options.quiet is not None or options.logger):
        flags, os.environ[QUIET] = [*flags, "--logger", "dendrowave"], "1"
    if options.executor in _OUR_EXECUTORS:
        flags += ["--executor", _OUR_EXECUTORS[options.executor]]
    # The environment need not be activated for jobs to find its programs.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.getenv("PATH", "")])
    warnings.filterwarnings("ignore", "coroutine .* was never awaited")  # Snakemake's own
    # On a full disk, Snakemake gives a traceback for each line that it logs.
    write_text(folder / ".snakemake/dendrowave/write-test", "There is room on the disk.")
    logging.raiseExceptions = False
    fork_small_jobs()
    sys.argv[1:] = with_flags(arguments, flags)
    try:
        snakemake.cli.main()
    except SystemExit as end:
        if end.code:
            raise
    if draft.exists():
        draft.replace(home / paths.REPORT)
        if yaml.safe_load((home / paths.CONFIG).read_bytes())["paper"]:
            print(f"Verdicts on {tally(read_rows(home / paths.CLAIMS))}")
        print(f"Open {home / paths.PAGE}")


def _bounds(options: Namespace, typed: str) -> list[str]:
    """Hold the run to this machine, or its local jobs to what a login node can spare."""
    given = {name: f"{name}={one.value}" for name, one in (options.resources or {}).items()}
    flags = ["--cores", str(usable_cores())] if options.cores is options.jobs is None else []
    if options.executor not in (None, "local"):
        if "local_jobs=" not in typed:
            given["local_jobs"] = f"local_jobs={options.local_cores or usable_cores()}"
    elif not any(name.startswith("mem") for name in given):
        given["mem_mb"] = f"mem_mb={usable_memory() // 10**6}"
    return [*flags, "--resources", *given.values()]


def _stop(*_: Any) -> None:
    """End the local jobs. Snakemake then cancels the queued ones, and gives up its lock."""
    signal.signal(signal.SIGINT, lambda *_: None)  # a second one must not cut that short
    LogHandler.is_stopping = True
    for job in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            job.terminate()
    raise KeyboardInterrupt


def _stop_with_the_command() -> None:
    os.read(sys.stdin.fileno(), 1)  # it writes nothing, and closes its end
    os.kill(os.getpid(), signal.SIGINT)


gc.set_threshold(100_000)  # as in the command itself
atexit.register(gc.freeze)
signal.signal(signal.SIGINT, _stop)
signal.signal(signal.SIGHUP, lambda *_: None)  # an orphan gets it, and stops by the next line
threading.Thread(target=_stop_with_the_command, daemon=True).start()
try:
    with suppress(KeyboardInterrupt):
        reproduce(bool(sys.argv[1]), bool(sys.argv[2]), sys.argv[3:])
except EXPECTED_ERRORS as error:
    sys.exit(f"dendrowave: {error}")
