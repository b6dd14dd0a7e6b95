"""Whole runs, each in an empty folder, against the first release."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks import released
from benchmarks.measuring import Row, median_seconds, seconds

_TODAY = Path(__file__).parents[1]


def _reproduce(checkout: Path, *arguments: str, is_compiled: bool = True) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "dendrowave", "reproduce", "--cores", "2", *arguments]
        environment = os.environ | {"PYTHONPATH": str(checkout / "src")}
        environment |= {} if is_compiled else {"NUMBA_CACHE_DIR": f"{folder}/compiled"}
        subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True)


def _against_release(name: str, target: float, rounds: int, *arguments: str) -> Row:
    checkouts = (released.checkout(), _TODAY)
    then, now = median_seconds(
        *(partial(_reproduce, checkout, *arguments) for checkout in checkouts), rounds=rounds
    )
    result = f"{then / now:.2f}× ({now:.0f} s against {then:.0f} s)"
    return Row(f"{name} against {released.COMMIT}", result, f"≥ {target}×", then / now >= target)


def quick() -> Iterator[Row]:
    for checkout in (released.checkout(), _TODAY):
        _reproduce(checkout, "--quick")  # compiles
    yield _against_release("`make quick`, compiled,", 1.5, 2, "--quick")
    first = seconds(partial(_reproduce, _TODAY, "--quick", is_compiled=False))
    yield Row("`make quick` the first time, with compiling", f"{first:.0f} s")


def paper() -> Iterator[Row]:
    """Run it after `quick`, which compiles both."""
    yield _against_release("`make paper` at 2,000 steps", 1.4, 1, "--config", "steps=2000")
