"""How Snakemake starts this workflow's scripts. Those of a parent workflow are left alone."""

import multiprocessing
import os
import runpy
import signal
import sys
import threading
from contextlib import nullcontext
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from subprocess import CalledProcessError
from typing import Any

from snakemake.benchmark import benchmarked
from snakemake.script import PythonScript

from dendrowave.planning.paths import ROOT
from dendrowave.support.scripts import QUIET

# Only other people's code, so that each job still imports ours as it stands.
_PRELOADED = [
    "snakemake.iocontainers",
    "xarray",
    "netCDF4",
    "numba",
    "matplotlib.figure",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
]
_LARGE_JOB_MB = 700  # beyond it, the preloaded libraries would add to a peak that matters

_reaping = threading.Lock()  # start() polls the other threads' jobs, and races with join()
_snakemake_execute_script = PythonScript.execute_script


def take_over(can_fork: bool) -> None:
    """Quote the path of Python, which Snakemake hands to a shell as it is, and fork small jobs.

    Imports are nine tenths of a small job, so one server process makes them for all. That is
    safe on Linux, for jobs that run in Snakemake's own environment.
    """

    def execute_script(script: Any, fname: str, edit: bool = False) -> None:
        is_ours = script.is_local and str(script.local_path).startswith(str(ROOT / "workflow"))
        has_own_place = (
            script.conda_env or script.container_img or script.env_modules or script.shadow_dir
        )
        is_small = script.resources.get("mem_mb", 0) < _LARGE_JOB_MB
        if QUIET in os.environ:
            _leave_ctrl_c_to_the_command()
        if not is_ours or has_own_place:
            _snakemake_execute_script(script, fname, edit)
        elif not (can_fork and is_small and _forked(fname, script.bench_record)):
            command = {"python": sys.executable, "fname": fname}
            script._execute_cmd("{python:q} {fname:q}", **command, is_python_script=True)

    PythonScript.execute_script = execute_script


def _leave_ctrl_c_to_the_command() -> None:
    """`reproduce` ends the jobs itself. Those that this thread starts would print tracebacks."""
    resource_tracker.ensure_running()  # or its start would unblock the signal
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])


def _forked(script: str, benchmark: Any) -> bool:
    """Run a script in a fork, unless no server can be had."""
    if sys.platform != "linux":
        return False
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as Snakemake's shell would
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_PRELOADED)
    job = context.Process(target=runpy.run_path, args=(script, None, "__main__"))
    try:
        with _reaping:
            job.start()
    except OSError:  # such as a TMPDIR too long for the name of a socket
        return False
    with benchmarked(job.pid, benchmark) if benchmark else nullcontext():
        wait([job.sentinel])
    with _reaping:
        job.join()
    if job.exitcode:
        raise CalledProcessError(job.exitcode, script)
    return True
