"""The decorators that all our numba functions use, and their cache of machine code."""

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
from dendrowave.support.files import checksum
from dendrowave.support.installation import PACKAGE

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_NUMBA_FILES = "*.nb[ic]"  # its index, and its machine code
_numba_settings: Any = numba.config
_settings_lock = threading.Lock()


def helper(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Like `helper`, but the compiler always inlines the function into its callers."""
    options = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}
    return cast(Function, numba.njit(**options)(function))


def without_refcounts(dispatcher: Function) -> Function:
    """Turn off reference counting in a compiled function, to make it faster.

    With counting, each view of an array costs two atomic operations. Without it, the function
    cannot allocate or return arrays. numba's option for this is private; if it disappears, the
    function is slower but gives the same results.
    """
    untyped: Any = dispatcher
    with suppress(AttributeError):
        if hasattr(untyped.targetdescr.options, "_nrt"):
            untyped.targetoptions["_nrt"] = False
    return dispatcher


def compiled(function: Function) -> Function:
    """Compile a function that Python calls, and cache the machine code for later processes.

    numba's own cache has two faults: it misses an edit to a called function in another file, and
    its index is corrupted when processes add different entries at once (numba #8359 and #4807).
    So each function gets a folder of its own for each combination of source code, CPU and closure
    values. Processes that write to one folder at the same time then write the same content.
    """
    dispatcher: Any = numba.njit(**_OPTIONS)(function)
    variant = "-".join(str(cell.cell_contents) for cell in function.__closure__ or ())
    root = _cache_folder(_package_of(Path(function.__code__.co_filename)))
    folder = root and root / f"{function.__module__}.{function.__name__}" / variant
    if is_cached := folder is not None and _is_writable(folder):
        with _settings_lock:
            users_folder, _numba_settings.CACHE_DIR = _numba_settings.CACHE_DIR, str(folder)
            try:
                dispatcher.enable_caching()
            finally:
                _numba_settings.CACHE_DIR = users_folder
        _tolerate_cache_errors(dispatcher)
    _compile_in_background(dispatcher, is_cached)
    return cast(Function, dispatcher)


def _package_of(source: Path) -> Path:
    """The subpackage that a file is in, such as automaton. Compiled calls never leave theirs."""
    return next((folder for folder in source.parents if folder.parent == PACKAGE), source.parent)


@cache
def _cache_folder(package: Path) -> Path | None:
    """A folder named by a hash of the subpackage's source, the CPU, and Python and numba."""
    target = (
        sys.version,
        numba.__version__,
        _numba_settings.CPU_NAME or llvm.get_host_cpu_name(),
        _numba_settings.CPU_FEATURES or llvm.get_host_cpu_features().flatten(),
    )
    digest = hashlib.sha256(repr(target).encode())
    for source in [Path(__file__), *sorted(package.rglob("*.py"))]:
        digest.update(source.read_bytes())
    root = cache_root()
    return root and root / digest.hexdigest()[:16]


def cache_root() -> Path | None:
    """The folder of all our caches, or None if it is not set and the user has no home directory."""
    try:
        return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("dendrowave"))
    except RuntimeError:
        return None


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def _tolerate_cache_errors(dispatcher: Any) -> None:
    """Make numba recompile, and not raise, if its cache is damaged or cannot be written.

    numba raises in both cases (its issue #10434) and has no public hook, so this wraps private
    methods. If a new numba lacks them, its ordinary caching is left as it is.
    """
    numba_cache: Any = getattr(dispatcher, "_cache", None)
    if not all(
        hasattr(numba_cache, name) for name in ("load_overload", "save_overload", "cache_path")
    ):
        return
    load, save = numba_cache.load_overload, numba_cache.save_overload
    folder = Path(numba_cache.cache_path)

    def try_to_load(*arguments: Any, **named: Any) -> Any:
        with suppress(Exception):  # a damaged or vanishing file can raise anything
            if all(marker.exists() for marker in _checksum_markers(folder)):
                with suppress(Exception):  # if the shortcut fails, try numba's ordinary loading
                    return _load_without_compiler(numba_cache, *arguments, **named)
                return load(*arguments, **named)
        # Delete the files, because numba cannot save new code while its index is damaged.
        with suppress(OSError):
            for file in folder.glob(_NUMBA_FILES):
                file.unlink(missing_ok=True)
        return None

    def try_to_save(*arguments: Any, **named: Any) -> None:
        with suppress(Exception):
            save(*arguments, **named)
            for marker in _checksum_markers(folder):
                marker.touch()

    numba_cache.load_overload, numba_cache.save_overload = try_to_load, try_to_save


def _checksum_markers(folder: Path) -> list[Path]:
    """For each of numba's files in a folder, the path of an empty file named by its checksum.

    These are created after each save, so a file without one has changed since. numba checks
    nothing, and would run machine code in which a byte has changed.
    """
    return [folder / f"{checksum(file)}.intact" for file in folder.glob(_NUMBA_FILES)]


def _load_without_compiler(numba_cache: Any, signature: Any, context: Any) -> Any:
    """Load cached code as numba's `load_overload` does, but without importing the compiler."""
    import_module("numba.core.runtime").rtsys.initialize(context)
    return numba_cache._load_overload(signature, context)


def _compile_in_background(dispatcher: Any, is_cached: bool) -> None:
    """Make a function compile through `wait_for`, which shows a notice and allows Ctrl-C.

    This wraps a private method of numba's. If a new numba lacks it, the function compiles silently
    in the caller's thread, as usual.
    """
    compile_for = getattr(dispatcher, "_compile_for_args", None)
    if compile_for is None:
        return

    def misses() -> int:
        return sum(dispatcher.stats.cache_misses.copy().values())

    def compile_in_background(*arguments: Any, **named: Any) -> Any:
        before = misses()
        task = partial(compile_for, *arguments, **named)
        return wait_for(task, is_compiling=lambda: misses() > before, is_cached=is_cached)

    dispatcher._compile_for_args = compile_in_background
