"""Timing on a machine whose speed drifts, and the table's rows."""

import statistics
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

PAPER_SWEEP = {"h": np.logspace(-8, 1, 46), "p_lambda": np.linspace(0, 1, 11)}
PAPER_POINTS = 46 * 11
CURVE = np.logspace(-9, 1, 41)


class Row(NamedTuple):
    measure: str
    result: str
    target: str = ""
    is_met: bool | None = None

    def __str__(self) -> str:
        status = {None: "", True: "met", False: "missed"}[self.is_met]
        return f"| {self.measure} | {self.result} | {self.target} | {status} |"


def seconds(task: Callable[[], object]) -> float:
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def median_seconds(*tasks: Callable[[], object], rounds: int = 3) -> list[float]:
    """Time the tasks in turns, so that drift hits them alike."""
    times = [[seconds(task) for task in tasks] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]
