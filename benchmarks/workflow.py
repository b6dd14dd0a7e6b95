"""Whole runs, each in an empty folder, against the last release."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks import released
from benchmarks.measuring import Row, median_seconds, seconds

_TODAY = Path(__file__).parents[1]


def _run(checkout: Path, way: str, *arguments: str, is_compiled: bool = True) -> None:
    """Run a checkout's workflow in an empty folder. `way` is "dendrowave" or "snakemake"."""
    plain = [str(Path(sys.executable).with_name(way)), "--snakefile", str(checkout / "Snakefile")]
    command = plain if way == "snakemake" else [sys.executable, "-m", way, "reproduce"]
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONPATH": str(checkout / "src")}
        environment |= {} if is_compiled else {"NUMBA_CACHE_DIR": f"{folder}/compiled"}
        call = [*command, "--cores", "2", *arguments]
        subprocess.run(call, cwd=folder, env=environment, capture_output=True, check=True)


def _quick(checkout: Path, way: str, is_compiled: bool = True) -> None:
    config = str(checkout / "config/quick.yaml")
    _run(checkout, way, "--configfile", config, is_compiled=is_compiled)


def _against_release(name: str, task: Callable[[Path], None], rounds: int) -> Row:
    checkouts = (released.checkout(), _TODAY)
    then, now = median_seconds(*(partial(task, checkout) for checkout in checkouts), rounds=rounds)
    result = f"{now / then:.2f}× ({now:.0f} s against {then:.0f} s)"
    return Row(f"{name} over {released.COMMIT}", result, "≤ 1×", now <= then)


def quick() -> Iterator[Row]:
    for checkout in (released.checkout(), _TODAY):
        _quick(checkout, "dendrowave")  # compiles
    for way in ("dendrowave", "snakemake"):
        yield _against_release(f"the quick paper by `{way}`", partial(_quick, way=way), rounds=2)


def first_quick() -> Iterator[Row]:
    first = seconds(partial(_quick, _TODAY, "dendrowave", is_compiled=False))
    yield Row("`make quick` the first time, with compiling", f"{first:.0f} s")


def paper() -> Iterator[Row]:
    """Run it after `quick`, which compiles both."""

    def shortened(checkout: Path) -> None:
        _run(checkout, "dendrowave", "--config", "steps=2000")

    yield _against_release("`make paper` at 2,000 steps", shortened, rounds=1)
