"""The simulators that a user would pick otherwise. Each gives root traces and its CPU seconds."""

import hashlib
import json
import shutil
import subprocess
import sys
import time
import venv
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path

from dendrowave import Tree

Points = list[tuple[float, float]]  # (h, p_lambda)
Result = tuple[NDArray[np.int64], float]
Peer = Callable[[Tree, Points, int], Result]

_HERE = Path(__file__).parent
_SYSTEM_PYTHON = Path("/usr/bin/python3")
_SEED = 1  # Brian2 compiles it in, so another would mean another build


def available() -> tuple[dict[str, Peer], dict[str, str]]:
    """The peers that can run here, and what each of the others needs."""
    needs = {}
    if not shutil.which("g++"):
        needs["Brian2"] = "g++"
    probe = [_SYSTEM_PYTHON, "-c", "import graph_tool"]
    if not _SYSTEM_PYTHON.exists() or subprocess.run(probe, capture_output=True).returncode:
        needs["graph-tool"] = "Debian's python3-graph-tool"
    peers = {"Brian2": brian2, "graph-tool": graph_tool, "a plain numba loop": plain_loop}
    return {name: peer for name, peer in peers.items() if name not in needs}, needs


def brian2(tree: Tree, points: Points, steps: int) -> Result:
    return _run_brian2("brian2_peer.py", _task(tree, points, steps))


def brian2_sequence(
    tree: Tree, p_lambda: float, steps: int, trials: int, pulse: dict[str, Any]
) -> Result:
    """`pulse` holds its `sites`, the step of each as `onsets`, and the `chance` of an event."""
    task = _task(tree, [], steps) | {"p_lambda": p_lambda, "trials": trials} | pulse
    return _run_brian2("brian2_sequence_peer.py", task)


def _run_brian2(script: str, task: dict[str, Any]) -> Result:
    environment = _brian2_environment()
    # With a folder for each task, only its first run compiles.
    folder = environment / "programs" / _digest(json.dumps(task))
    return _run(environment / "bin/python", script, task | {"folder": str(folder)})


def _brian2_environment() -> Path:
    pins = _HERE / "brian2-requirements.txt"
    name = f"brian2-{_digest(sys.version + pins.read_text())}"
    folder = user_cache_path("dendrowave-benchmarks") / name
    if not (folder / "ready").exists():
        print(f"Installing Brian2 in {folder}. That happens once.", file=sys.stderr)
        venv.create(folder, clear=True, symlinks=True, with_pip=True)
        install = ["-m", "pip", "install", "--quiet", "--requirement", pins]
        subprocess.run([folder / "bin/python", *install], stdout=sys.stderr, check=True)
        (folder / "ready").touch()
    return folder


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def graph_tool(tree: Tree, points: Points, steps: int) -> Result:
    return _run(_SYSTEM_PYTHON, "graph_tool_peer.py", _task(tree, points, steps))


def _task(tree: Tree, points: Points, steps: int) -> dict[str, Any]:
    return {"parent": tree.parent.tolist(), "points": points, "steps": steps, "seed": _SEED}


def _run(python: Path, script: str, task: dict[str, Any]) -> Result:
    output = subprocess.check_output([python, _HERE / script], input=json.dumps(task), text=True)
    result = json.loads(output)
    return np.array(result["traces"]), result["seconds"]


def plain_loop(tree: Tree, points: Points, steps: int) -> Result:
    generator = np.random.default_rng(_SEED)
    _plain_trace(tree.parent, 0.5, 0.5, 1, generator)
    start = time.process_time()
    traces = [_plain_trace(tree.parent, -np.expm1(-h), p, steps, generator) for h, p in points]
    return np.array(traces), time.process_time() - start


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
