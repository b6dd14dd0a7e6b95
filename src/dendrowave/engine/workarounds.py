"""Where we replace a method of Snakemake's. Each steps aside if that method has changed."""

import inspect
import multiprocessing
import os
import runpy
import shlex
import sys
import threading
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import cache
from multiprocessing.connection import wait
from pkgutil import resolve_name
from subprocess import CalledProcessError
from typing import Any

from dendrowave.schedulers import slurm

_SCRIPT = "snakemake.script:PythonScript"
_EXECUTOR = "snakemake_interface_executor_plugins.executors.real:RealExecutor"
_SLURM = "snakemake_executor_plugin_slurm"
_OWN_PLACES = ("conda_env", "container_img", "env_modules", "shadow_dir")
# Only other people's code, so that each job still imports ours as it stands.
_PRELOADED = ["snakemake.iocontainers", "snakemake.logging", "xarray", "netCDF4", "numba"]
_PRELOADED += [f"matplotlib.backends.backend_{kind}" for kind in ("agg", "pdf")]
_PRELOADED += ["matplotlib.figure"]
_LARGE_JOB_MB = 700  # beyond it, the preloaded libraries would add to a peak that matters

_reaping = threading.Lock()  # start() polls the other threads' jobs, and races with join()


@cache
def quote_python() -> None:
    """Snakemake hands the path of Python to a shell unquoted (its issue 2645)."""
    python, quoted = sys.executable, shlex.quote(sys.executable)

    def execute(script: Any, original: Any, cmd: str, **values: Any) -> Any:
        is_ours = _is_ours(getattr(script, "params", {}))
        return original(script, cmd.replace("{py_exec} ", "{py_exec:q} ", is_ours), **values)

    def format_job(executor: Any, original: Any, job: Any) -> str:
        is_ours = _is_ours(getattr(job, "params", {}))
        return original(executor, job).replace(f"{python} -m ", f"{quoted} -m ", is_ours)

    if quoted != python:
        _wrap(_SCRIPT, "_execute_cmd", "self cmd kwargs", execute)
        _wrap(_EXECUTOR, "format_job_exec", "self job", format_job)


def fork_small_jobs() -> None:
    """Snakemake starts a Python for each script, and has no hook for another way.

    Imports are nine tenths of a small job, so one server makes them for all. Only `dendrowave
    reproduce` asks for this, and only Linux forks safely.
    """

    def execute(script: Any, original: Any, fname: str, edit: bool = False) -> None:
        # A script that lacks any of these attributes is of a kind that we do not know.
        is_plain = not any(getattr(script, place, True) for place in _OWN_PLACES)
        is_known = all(hasattr(script, name) for name in ("resources", "bench_record"))
        is_small = is_known and script.resources.get("mem_mb", 0) < _LARGE_JOB_MB
        if not (is_plain and is_small and _forked(fname, script.bench_record)):
            original(script, fname, edit)

    if sys.platform == "linux":
        _wrap(_SCRIPT, "execute_script", "self fname edit", execute)


def read_job_ids_past_banners(clusters: dict[str, str]) -> None:
    """Slurm's plugin submits a job again if sbatch prints other numbers, and drops its cluster."""

    def job_id(guess: str, original: Any, output: str) -> str:
        number, cluster = slurm.submission(output) or (original(guess, output), "")
        clusters[number] = cluster
        return number

    _wrap(_SLURM, "validate_or_get_slurm_job_id", "job_id output", job_id)


def _wrap(owner: str, method: str, parameters: str, wrapper: Callable[..., Any]) -> None:
    def wrapped(first: Any, *others: Any, **named: Any) -> Any:
        return wrapper(first, original, *others, **named)

    with suppress(ImportError, AttributeError):
        original = getattr(resolve_name(owner), method)
        if list(inspect.signature(original).parameters) == parameters.split():
            setattr(resolve_name(owner), method, wrapped)


def _is_ours(params: Any) -> bool:
    code = params.get("code")
    return isinstance(code, dict) and {"script", "fingerprint"} <= set(code)


def _forked(script: str, benchmark: Any) -> bool:
    """Run a script in a fork, unless no server can be had."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as Snakemake's shell would
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_PRELOADED)
    job = context.Process(target=runpy.run_path, args=(script, None, "__main__"))
    try:
        benchmarked = resolve_name("snakemake.benchmark:benchmarked")
        with _reaping:
            job.start()
    except (OSError, ImportError, AttributeError):  # such as a TMPDIR too long for a socket
        return False
    with benchmarked(job.pid, benchmark) if benchmark else nullcontext():
        wait([job.sentinel])
    with _reaping:
        job.join()
    if job.exitcode:
        raise CalledProcessError(job.exitcode, script)
    return True
