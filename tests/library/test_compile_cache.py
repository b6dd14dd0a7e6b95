"""Damage to the compile cache costs one recompile."""

import importlib.util
import sys

import pytest

SOURCE = """
from dendrowave.support.jit import compiled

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
@pytest.mark.parametrize("damage", ["empty", "cut off", "zeros"])
def test_a_damaged_file_is_replaced(was_cached, tmp_path, suffix, damage):
    assert not was_cached()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    whole = file.read_bytes()
    damaged = {"empty": b"", "cut off": whole[: len(whole) // 2], "zeros": bytes(len(whole))}
    file.write_bytes(damaged[damage])
    assert [was_cached(), was_cached()] == [False, True]
