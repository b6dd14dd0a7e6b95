"""The simulators that a user would pick otherwise. Each gives root traces and its seconds."""

import json
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import numba
import numpy as np
from numpy.typing import NDArray

from dendrowave import Tree

Points = list[tuple[float, float]]  # (h, p_lambda)
Peer = Callable[[Tree, Points, int, int], tuple[NDArray[np.int64], float]]

SYSTEM_PYTHON = "/usr/bin/python3"


def available() -> dict[str, Peer]:
    """The first is the baseline."""
    probe = [SYSTEM_PYTHON, "-c", "import graph_tool"]
    is_there = (
        Path(SYSTEM_PYTHON).exists() and not subprocess.run(probe, capture_output=True).returncode
    )
    return ({"graph-tool": graph_tool} if is_there else {}) | {"a plain numba loop": plain_loop}


def graph_tool(
    tree: Tree, points: Points, steps: int, seed: int
) -> tuple[NDArray[np.int64], float]:
    task = {"parent": tree.parent.tolist(), "points": points, "steps": steps, "seed": seed + 1}
    script = Path(__file__).with_name("graph_tool_peer.py")
    result = json.loads(
        subprocess.check_output([SYSTEM_PYTHON, script], input=json.dumps(task), text=True)
    )
    return np.array(result["traces"]), result["seconds"]


def plain_loop(
    tree: Tree, points: Points, steps: int, seed: int
) -> tuple[NDArray[np.int64], float]:
    generator = np.random.default_rng(seed)
    _plain_trace(tree.parent, 0.5, 0.5, 1, generator)
    start = time.perf_counter()
    traces = [_plain_trace(tree.parent, -np.expm1(-h), p, steps, generator) for h, p in points]
    return np.array(traces), time.perf_counter() - start


@numba.njit
def _plain_trace(
    parent: NDArray[np.int32],
    p_h: float,
    p_lambda: float,
    steps: int,
    generator: np.random.Generator,
) -> NDArray[np.int64]:
    state, excited = np.zeros(parent.size, np.int8), np.zeros(parent.size, np.bool_)
    trace = np.zeros(steps, np.int64)
    for step in range(steps):
        excited[:] = False
        for site in range(1, parent.size):
            if state[site] + state[parent[site]] == 1 and generator.random() < p_lambda:
                excited[site] = excited[parent[site]] = True
        for site in range(parent.size):
            if state[site] == 0:
                state[site] = excited[site] or generator.random() < p_h
            elif state[site] == 1:
                state[site] = 2
            elif generator.random() < 0.5:
                state[site] = 0
        trace[step] = state[0] == 1
    return trace
