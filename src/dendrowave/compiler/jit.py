"""The compile policy of every numba function."""

import hashlib
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
from platformdirs import user_cache_path

from dendrowave.compiler.waiting import wait_for
from dendrowave.support.installation import PACKAGE

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_numba_settings: Any = numba.config
_settings_lock = threading.Lock()


def helper(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A helper whose code is always put in place of its call."""
    options = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}
    return cast(Function, numba.njit(**options)(function))


def without_refcounts(dispatcher: Function) -> Function:
    """Count no references in a compiled function, which then cannot allocate or return arrays.

    Each view of an array would otherwise cost two atomic operations. numba's option is private,
    and the results are the same without it.
    """
    numbas: Any = dispatcher
    with suppress(AttributeError):
        if hasattr(numbas.targetdescr.options, "_nrt"):
            numbas.targetoptions["_nrt"] = False
    return dispatcher


def compiled(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code for later processes.

    numba's own cache misses edits to a callee in another file, and its index races when
    processes add different entries at once. So each set of sources, CPU and closure has its
    own folder, and writers that race write the same thing (numba #8359 and #4807).
    """
    dispatcher: Any = numba.njit(**_OPTIONS)(function)
    variant = "-".join(str(cell.cell_contents) for cell in function.__closure__ or ())
    folder = _cache_folder(_package_of(Path(function.__code__.co_filename))) / variant
    if is_kept := _is_writable(folder):
        with _settings_lock:
            users_folder, _numba_settings.CACHE_DIR = _numba_settings.CACHE_DIR, str(folder)
            try:
                dispatcher.enable_caching()
            finally:
                _numba_settings.CACHE_DIR = users_folder
        _make_dispensable(dispatcher)
    _compile_aside(dispatcher, is_kept)
    return cast(Function, dispatcher)


def _package_of(source: Path) -> Path:
    """The folder, such as automaton, that holds all that a function can call."""
    return next((one for one in source.parents if one.parent == PACKAGE), source.parent)


@cache
def _cache_folder(package: Path) -> Path:
    target = (
        sys.version,
        numba.__version__,
        _numba_settings.CPU_NAME or llvm.get_host_cpu_name(),
        _numba_settings.CPU_FEATURES or llvm.get_host_cpu_features().flatten(),
    )
    digest = hashlib.sha256(repr(target).encode())
    for source in [Path(__file__), *sorted(package.rglob("*.py"))]:
        digest.update(source.read_bytes())
    return cache_root() / digest.hexdigest()[:16]


def cache_root() -> Path:
    return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("dendrowave"))


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def _make_dispensable(dispatcher: Any) -> None:
    """A full disk, or a file that a crash cut off, may cost a recompile but never the result.

    numba raises on both (its issue #10434), and has no public hook. If the private parts used here
    are gone, its ordinary caching stays as it is.
    """
    store: Any = getattr(dispatcher, "_cache", None)
    if not all(hasattr(store, name) for name in ("load_overload", "save_overload", "cache_path")):
        return
    load, save = store.load_overload, store.save_overload

    def try_to_load(*arguments: Any, **named: Any) -> Any:
        with suppress(Exception):  # the ordinary way decides whether anything is wrong
            return _load_lightly(store, *arguments, **named)
        try:
            return load(*arguments, **named)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):  # numba cannot save beside a damaged index
                for file in Path(store.cache_path).glob("*.nb[ic]"):
                    file.unlink(missing_ok=True)
            return None

    def try_to_save(*arguments: Any, **named: Any) -> None:
        with suppress(Exception):
            save(*arguments, **named)

    store.load_overload, store.save_overload = try_to_load, try_to_save


def _load_lightly(store: Any, signature: Any, context: Any) -> Any:
    """Skip the first line of numba's `load_overload`, which imports all that compiling needs."""
    import_module("numba.core.runtime").rtsys.initialize(context)
    return store._load_overload(signature, context)


def _compile_aside(dispatcher: Any, is_kept: bool) -> None:
    """Send each call that needs the compiler to `wait_for`. Without this private method of numba's,
    compiling stays as it is: silent, and in the caller's thread.
    """
    compile_for = getattr(dispatcher, "_compile_for_args", None)
    if compile_for is None:
        return

    def misses() -> int:
        return sum(dispatcher.stats.cache_misses.copy().values())

    def compile_aside(*arguments: Any, **named: Any) -> Any:
        before = misses()
        task = partial(compile_for, *arguments, **named)
        return wait_for(task, is_compiling=lambda: misses() > before, is_kept=is_kept)

    dispatcher._compile_for_args = compile_aside
