"""The compile cache under damage and a changed numba, and the wait for the compiler."""

import importlib.util
import signal
import sys
import threading
import time

import pytest
from numba.core import caching
from numba.core.dispatcher import Dispatcher

from dendrowave.compiler import jit, waiting
from dendrowave.jobs.scripts import QUIET

SOURCE = """
from dendrowave.compiler.jit import compiled

@compiled
def double(number):
    return 2 * number
"""


@pytest.fixture
def was_cached(tmp_path, monkeypatch):
    """Call a compiled function as a new process would, and say whether the cache served it."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "doubling.py").write_text(SOURCE)

    def call():
        spec = importlib.util.spec_from_file_location("doubling", tmp_path / "doubling.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "doubling", module)
        spec.loader.exec_module(module)
        assert module.double(21) == 42
        return bool(module.double.stats.cache_hits)

    return call


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", ["empty", "cut off", "zeros", "one letter"])
def test_a_damaged_file_is_replaced(was_cached, tmp_path, suffix, damage):
    assert not was_cached()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    whole = file.read_bytes()
    damaged = {"empty": b"", "cut off": whole[: len(whole) // 2], "zeros": bytes(len(whole))}
    damaged["one letter"] = whole.replace(b"double", b"doubly", 1)  # which numba can still load
    file.write_bytes(damaged[damage])
    assert [was_cached(), was_cached()] == [False, True]


def test_without_a_home_directory_each_process_compiles_for_itself(was_cached, monkeypatch):
    def no_such_user(uid):
        raise KeyError(uid)

    for name in ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("pwd.getpwuid", no_such_user)
    assert [was_cached(), was_cached()] == [False, False]


def test_this_numba_has_the_parts_that_make_loading_light(was_cached, monkeypatch):
    assert not was_cached()
    monkeypatch.setattr(caching.Cache, "load_overload", lambda *_: None)
    assert was_cached()


def rename_load(monkeypatch):
    load = caching.Cache._load_overload
    monkeypatch.delattr(caching.Cache, "_load_overload")
    monkeypatch.setattr(caching.Cache, "load_overload", load)


def rename_runtime(monkeypatch):
    monkeypatch.setattr(jit, "import_module", lambda _: object())


def rename_cache(monkeypatch):
    """Only numba's own code still finds it."""

    def get(dispatcher):
        if sys._getframe(1).f_globals["__name__"].startswith("dendrowave"):
            raise AttributeError("_cache")
        return vars(dispatcher)["_cache"]

    def put(dispatcher, store):
        vars(dispatcher)["_cache"] = store

    monkeypatch.setattr(Dispatcher, "_cache", property(get, put), raising=False)


def rename_compile(monkeypatch):
    class Hidden(property):
        def __get__(self, dispatcher, _):
            if sys._getframe(1).f_globals["__name__"] == jit.__name__:
                raise AttributeError("_compile_for_args")
            return super(Dispatcher, dispatcher)._compile_for_args

    monkeypatch.setattr(Dispatcher, "_compile_for_args", Hidden(), raising=False)


@pytest.mark.parametrize("rename", [rename_load, rename_runtime, rename_cache, rename_compile])
def test_caching_outlives_a_renamed_part_of_numba(was_cached, monkeypatch, rename):
    rename(monkeypatch)
    assert [was_cached(), was_cached(), was_cached()] == [False, True, True]


@pytest.mark.parametrize("is_quiet", [False, True])
def test_a_long_compile_says_so_once_and_a_load_never(was_cached, monkeypatch, capsys, is_quiet):
    monkeypatch.setattr(waiting, "_SECONDS_BEFORE_NOTICE", 1e-3)
    monkeypatch.setattr(waiting, "_TICK", 1e-3)
    if is_quiet:
        monkeypatch.setenv(QUIET, "1")
    notice = "dendrowave is compiling this calculation. That happens once.\n"
    for expected in ("" if is_quiet else notice, ""):
        monkeypatch.setattr(waiting, "_timer", waiting.CompileTimer())
        was_cached()
        assert capsys.readouterr().err == expected


def test_an_interrupt_ends_the_wait_and_leaves_the_compiler_to_finish():
    may_finish, finished = threading.Event(), []

    def compile_for_long():
        time.sleep(0.05)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        finished.append(may_finish.wait(30))

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        waiting.wait_for(compile_for_long, lambda: False, is_cached=True)
    signal.signal(signal.SIGINT, usual)
    assert not finished
    may_finish.set()
    assert waiting.wait_for(finished.copy, lambda: False, is_cached=True) == [True]


def test_an_error_of_the_compiler_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        waiting.wait_for(lambda: 1 / 0, lambda: False, is_cached=True)
