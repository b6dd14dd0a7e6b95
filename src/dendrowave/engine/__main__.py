"""The process in which `dendrowave reproduce` runs Snakemake. commands/reproduce.py starts it.

This file is named `__main__` because multiprocessing does not import such a module again in the
jobs that it forks.
"""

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

from dendrowave.engine.arguments import parse_arguments, with_flags, working_folder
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

# These options build only a part of the results, so the run writes no report.
_PARTIAL_RUNS = {"targets", "until", "omit_from", "batch"}
# These options run no jobs. The user wants Snakemake's own output, so no progress bar replaces it.
_QUERY_OPTIONS = (
    *("dryrun", "touch", "unlock", "lint", "report", "reporter", "summary", "detailed_summary"),
    *("dag", "rulegraph", "filegraph", "d3dag", "archive", "containerize", "print_compilation"),
)
_QUERY_PREFIXES = ("list_", "delete_", "cleanup_metadata", "cleanup_shadow", "conda_create")
_OUR_EXECUTORS = {"slurm": "dendrowave-slurm", "cluster-generic": "dendrowave-generic"}


def reproduce(is_quick: bool, is_verbose: bool, arguments: list[str]) -> None:
    """Run Snakemake with our defaults, then print the verdicts and the page to open."""
    arguments, options = parse_arguments(arguments, is_quick)
    chosen = {name for name, value in vars(options).items() if value}
    is_query = any(name in _QUERY_OPTIONS or name.startswith(_QUERY_PREFIXES) for name in chosen)
    flags, folder = _resource_flags(options, " ".join(arguments)), working_folder(options)
    # Our default profile sets this too, but a user's own default profile would replace ours.
    if "--rerun-triggers" not in arguments:
        flags += ["--rerun-triggers", "mtime"]
    base = folder / ((options.default_storage_provider and options.default_storage_prefix) or "")
    draft = (base / paths.REPORT).with_name(".report.html").absolute()
    draft.unlink(missing_ok=True)
    if not (is_query or chosen & _PARTIAL_RUNS):
        flags += ["--report", str(draft), "--report-after-run"]
        os.environ[WRITES_REPORT] = "1"
    if not (is_verbose or is_query or options.quiet is not None or options.logger):
        flags, os.environ[QUIET] = [*flags, "--logger", "dendrowave"], "1"
    if options.executor in _OUR_EXECUTORS:
        flags += ["--executor", _OUR_EXECUTORS[options.executor]]
    # Let jobs find the programs of this Python's environment, even if it is not activated.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.getenv("PATH", "")])
    warnings.filterwarnings("ignore", "coroutine .* was never awaited")  # Snakemake causes these
    # Fail now if the disk is full. Snakemake would print a traceback for each line that it logs.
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
        draft.replace(base / paths.REPORT)
        if yaml.safe_load((base / paths.CONFIG).read_bytes())["paper"]:
            print(f"Verdicts on {tally(read_rows(base / paths.CLAIMS))}")
        print(f"Open {base / paths.PAGE}")


def _resource_flags(options: Namespace, typed: str) -> list[str]:
    """Flags for the limits that the user has not set. `typed` is the command line.

    A local run is limited to this machine's cores and memory. In a cluster run, the number of jobs
    on the login node is limited.
    """
    given = {
        name: f"{name}={resource.value}" for name, resource in (options.resources or {}).items()
    }
    flags = ["--cores", str(usable_cores())] if options.cores is options.jobs is None else []
    if options.executor not in (None, "local"):
        if "local_jobs=" not in typed:
            given["local_jobs"] = f"local_jobs={options.local_cores or usable_cores()}"
    elif not any(name.startswith("mem") for name in given):
        given["mem_mb"] = f"mem_mb={usable_memory() // 10**6}"
    return [*flags, "--resources", *given.values()]


def _stop(*_: Any) -> None:
    """Handle Ctrl-C: end the local jobs. Snakemake then cancels queued jobs and unlocks."""
    signal.signal(signal.SIGINT, lambda *_: None)  # a second Ctrl-C must not interrupt the clean-up
    LogHandler.is_stopping = True
    for job in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            job.terminate()
    raise KeyboardInterrupt


def _stop_when_parent_closes_stdin() -> None:
    """The parent never writes to our stdin. It is closed when the parent is stopped or killed."""
    os.read(sys.stdin.fileno(), 1)
    os.kill(os.getpid(), signal.SIGINT)


# Rare garbage collections, and none at exit, make a short run faster.
gc.set_threshold(100_000)
atexit.register(gc.freeze)
signal.signal(signal.SIGINT, _stop)
# We may get SIGHUP when the parent dies. Ignore it, so that the thread below can stop us cleanly.
signal.signal(signal.SIGHUP, lambda *_: None)
threading.Thread(target=_stop_when_parent_closes_stdin, daemon=True).start()
try:
    with suppress(KeyboardInterrupt):
        reproduce(bool(sys.argv[1]), bool(sys.argv[2]), sys.argv[3:])
except EXPECTED_ERRORS as error:
    sys.exit(f"dendrowave: {error}")
