"""Patches to functions of Snakemake. Each is skipped if that function's signature has changed."""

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
_SPECIAL_ENVIRONMENTS = ("conda_env", "container_img", "env_modules", "shadow_dir")
# Larger jobs are not forked, because the preloaded libraries would add to their peak memory.
_LARGE_JOB_MB = 700

# Process.start() polls all other child processes, which races with join() in another thread.
_process_lock = threading.Lock()


@cache
def quote_python() -> None:
    """Let our jobs run when the path of Python has a space in it.

    Snakemake passes that path to a shell without quoting it (its issue 2645).
    """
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
    """Run small scripts in forks of one server process that has the libraries imported already.

    Snakemake starts a new Python for each script, and a small job then spends nine tenths of its
    time on imports. Only `dendrowave reproduce` uses this, and only on Linux, where forks are safe.
    """

    def execute(script: Any, original: Any, fname: str, edit: bool = False) -> None:
        # If an attribute is missing, Snakemake has changed, and we let it run the script itself.
        is_plain = not any(getattr(script, place, True) for place in _SPECIAL_ENVIRONMENTS)
        is_known = all(hasattr(script, name) for name in ("resources", "bench_record"))
        is_small = is_known and script.resources.get("mem_mb", 0) < _LARGE_JOB_MB
        if not (is_plain and is_small and _run_in_fork(fname, script.bench_record)):
            original(script, fname, edit)

    if sys.platform == "linux":
        _wrap(_SCRIPT, "execute_script", "self fname edit", execute)


def read_job_ids_past_banners(clusters: dict[str, str]) -> None:
    """Make the Slurm plugin find a job's id when sbatch also prints a site's banner.

    The plugin treats other numbers in the output as a failure, and submits the job again. It also
    discards the name of the job's cluster, so this records that in `clusters`, by job id.
    """

    def job_id(guess: str, original: Any, output: str) -> str:
        number, cluster = slurm.submission(output) or (original(guess, output), "")
        clusters[number] = cluster
        return number

    _wrap(_SLURM, "validate_or_get_slurm_job_id", "job_id output", job_id)


def _wrap(owner: str, method: str, parameters: str, wrapper: Callable[..., Any]) -> None:
    """Replace a method by `wrapper`, if it exists and its parameters have the expected names.

    `wrapper` gets the method's own arguments, with the original method inserted as the second.
    """

    def wrapped(first: Any, *others: Any, **named: Any) -> Any:
        return wrapper(first, original, *others, **named)

    with suppress(ImportError, AttributeError):
        original = getattr(resolve_name(owner), method)
        if list(inspect.signature(original).parameters) == parameters.split():
            setattr(resolve_name(owner), method, wrapped)


def _is_ours(params: Any) -> bool:
    """Whether these are the params of a dendrowave job, and not of a parent workflow's."""
    code = params.get("code")
    return isinstance(code, dict) and {"script", "fingerprint"} <= set(code)


def _run_in_fork(script: str, benchmark: Any) -> bool:
    """Run a script in a fork. Return False, without running it, if the server cannot start."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Snakemake sets this for its own scripts
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["dendrowave.engine.preload"])
    job = context.Process(target=runpy.run_path, args=(script, None, "__main__"))
    try:
        benchmarked = resolve_name("snakemake.benchmark:benchmarked")
        with _process_lock:
            job.start()
    except (OSError, ImportError, AttributeError):  # such as a TMPDIR too long for a socket
        return False
    with benchmarked(job.pid, benchmark) if benchmark else nullcontext():
        wait([job.sentinel])
    with _process_lock:
        job.join()
    if job.exitcode:
        raise CalledProcessError(job.exitcode, script)
    return True
