"""Whole runs from nothing, compilation included."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial

from benchmarks.measuring import Row, seconds


def _run(name: str, limit_minutes: float, *arguments: str) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "dendrowave", "reproduce", "--cores", "2", *arguments]
        environment = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/compiled"}
        run = partial(
            subprocess.run, command, cwd=folder, env=environment, capture_output=True, check=True
        )
        minutes = seconds(run) / 60
    yield Row(
        f"`make {name}` on two cores",
        f"{minutes:.1f} min",
        f"≤ {limit_minutes} min",
        minutes <= limit_minutes,
    )


def quick() -> Iterator[Row]:
    return _run("quick", 2, "--quick")


def paper() -> Iterator[Row]:
    return _run("paper", 15)
