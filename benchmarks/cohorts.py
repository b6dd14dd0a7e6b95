"""Cohorts of cells through the workflow and through the library, on one core.

Set DENDROWAVE_CELLS to a folder of real cells to time those too.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.measuring import Row, median_seconds

_POINTS_PER_BRANCHLET = 6
_CONFIG = """
paper: false
experiments:
  cohort:
    trees: {swc: cells}
    h: {from: 1e-6, to: 10, per_decade: 4}
    p_lambda: {from: 0, to: 1, step: 0.1}
"""
_BY_LIBRARY = """
import pathlib, numpy as np, dendrowave as dw
for file in sorted(pathlib.Path("cells").rglob("*.swc")):
    runs = dw.simulate(dw.read_cell(file), h=np.logspace(-6, 1, 29), p_lambda=np.linspace(0, 1, 11))
    dw.dynamic_range(runs)
"""


def _write_cells(folder: Path, count: int) -> None:
    """Random binary trees of 100 to 1,000 sites, in three groups."""
    generator = np.random.default_rng(0)
    for number in range(count):
        lines, tips = ["1 1 0 0 0 5 -1"], [1]
        for _ in range(generator.integers(50, 500)):
            fork = tips.pop(generator.integers(len(tips)))
            for _ in range(2):
                for step in range(_POINTS_PER_BRANCHLET):
                    x, y, z = generator.normal(0, 50, 3)
                    mother = len(lines) if step else fork
                    lines.append(f"{len(lines) + 1} 3 {x:.2f} {y:.2f} {z:.2f} 1 {mother}")
                tips.append(len(lines))
        file = folder / f"group{number % 3}/{number}.swc"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text("\n".join(lines))


def _python(folder: Path, *arguments: str) -> None:
    one_core = partial(os.sched_setaffinity, 0, {min(os.sched_getaffinity(0))})
    command = [sys.executable, *arguments]
    subprocess.run(command, cwd=folder, preexec_fn=one_core, capture_output=True, check=True)


def _workflow(folder: Path, is_fresh: bool = True) -> None:
    for made in ("results", ".snakemake") if is_fresh else ():
        shutil.rmtree(folder / made, ignore_errors=True)
    (folder / "cohort.yaml").write_text(_CONFIG)
    _python(folder, "-m", "dendrowave", "reproduce", "--cores", "1", "--configfile", "cohort.yaml")


def _ratio(folder: Path, name: str, target: float, rounds: int) -> Row:
    library, workflow = median_seconds(
        partial(_python, folder, "-c", _BY_LIBRARY), partial(_workflow, folder), rounds=rounds
    )
    result = f"{workflow / library:.2f}× ({workflow:.1f} s against {library:.1f} s)"
    return Row(
        f"{name}: workflow over library", result, f"≤ {target}×", workflow / library <= target
    )


def cohorts() -> Iterator[Row]:
    if real := os.environ.get("DENDROWAVE_CELLS"):
        with tempfile.TemporaryDirectory() as place:
            count = len(list(shutil.copytree(real, Path(place, "cells")).rglob("*.swc")))
            yield _ratio(Path(place), f"{count} real cells", 4.5, rounds=3)
    with tempfile.TemporaryDirectory() as place:
        _write_cells(Path(place, "cells"), 600)
        yield _ratio(Path(place), "600 cells of 100 to 1,000 sites", 2, rounds=1)
        (idle,) = median_seconds(partial(_workflow, Path(place), is_fresh=False))
        yield Row("those 600 with nothing to do", f"{idle:.1f} s", "≤ 15 s", idle <= 15)
