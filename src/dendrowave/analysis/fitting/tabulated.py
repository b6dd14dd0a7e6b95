"""A table of the automaton's response on a grid of stimuli and couplings, cached for each tree."""

import hashlib
import json
import math
import os
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import RectBivariateSpline

from dendrowave.analysis.fitting.scales import scale_grid
from dendrowave.automaton.simulation import simulate
from dendrowave.compiler.jit import cache_root
from dendrowave.datasets.curves import mean_and_error
from dendrowave.model.parameters import Floats, saturated_rate
from dendrowave.model.trees import CayleyTree, Tree, describe, site_count
from dendrowave.support.files import cached_on_disk
from dendrowave.support.installation import PACKAGE
from dendrowave.support.limits import MAX_MEMORY
from dendrowave.support.progress import Advanced, within
from dendrowave.theories.solution import solve

_PARTS = 8  # a table is made from this many realizations, or this many calls of the theory
# For a Cayley tree with more sites than this (G > 12), pair_cause is faster than a simulation.
_MOST_SIMULATED_SITES = 13_000

_CACHE_BYTES = 10_000_000  # a table takes about 12 kB

_SATURATING_RATE = 30.0  # in kHz; a site with this stimulus fires as soon as it can
_LINEAR_SHARE = 4e-4  # below this share of F_max, F is taken to be proportional to h
# The kernel simulates up to 512 points in one pass, so the grid has 32 stimuli by 16 couplings.
_STIMULI, _COUPLINGS = 32, 16
_WIDEST_STEP = 0.95  # the largest spacing of the stimuli, in log h
# A simulation runs for _UPDATES / sites steps, but no fewer and no more than _STEP_BOUNDS.
_UPDATES = 7e8
_STEP_BOUNDS = (60_000, 400_000)
_SEED = 2012  # not 0, or data simulated with the default seed would share the table's noise
_FEW_SPIKES = 200  # a rate that is counted from fewer spikes than this is too noisy to use
_LEAST_MEMORY = 16  # the least value of pair_cause's option `memory`


class ResponseTable:
    """Interpolates a table F[h, p_lambda], with a spline of log F."""

    def __init__(self, tree: Tree, settings: Mapping[str, Any], table: Mapping[str, Any]) -> None:
        self.source, self._noise = table["source"], table["noise"]
        self._F_max, self._p_gamma = np.max(table["F"]), settings["p_gamma"]
        self._offset = coupling_offset(tree)
        log_coupling = np.log(np.add(table["p_lambda"], self._offset))
        log_F = np.log(np.maximum(table["F"], 1e-300))
        self._log_F = RectBivariateSpline(np.log(table["h"]), log_coupling, log_F)

    def rates(self, log_h: Floats, p_lambda: float) -> Floats:
        return np.asarray(np.exp(self._log_F(log_h, math.log(p_lambda + self._offset))[:, 0]))

    def error(self, F: Floats, p_lambda: float) -> Floats:
        """Return the typical error of the table at the rates F. It falls to 0 as F does."""
        interpolation = 0.001 * self._F_max
        # Measured at G = 13, pair_cause misses by up to 4% of F_max as p_gamma nears 1.
        share = 0.005 * max(1, 2 * self._p_gamma) ** 3 * p_lambda**8
        closure = share * self._F_max * (self.source == "pair_cause")
        largest = math.hypot(self._noise, interpolation, closure)
        return np.asarray(largest * F / (F + 0.1 * self._F_max))


def stimulus_span(tree: Tree, settings: Mapping[str, Any]) -> tuple[float, float]:
    """Return the range of log h from where F is proportional to h to where F has saturated."""
    if math.isinf(tree.G):
        return np.log(1e-12), np.log(_SATURATING_RATE)
    a, least = settings["a"], 1.0
    total = min(site_count(tree), 1e30) * math.exp(max(a, 0) * tree.G)
    if tree.is_weighted:
        driven = tree.drive > 0
        drives = tree.drive[driven] * np.exp(a * tree.generation[driven])
        total, least = drives.sum(), max(drives.min(), tree.drive[tree.parent.argmin()])
    F_max = saturated_rate(1, settings["p_gamma"], settings["refractory_steps"])
    return np.log(_LINEAR_SHARE * F_max / total), np.log(_SATURATING_RATE / least)


def weakest_coupling(tree: Tree) -> float:
    """Return the least p_lambda at which the tree has a response curve.

    That is 0, unless the root has no drive: such a root never fires at p_lambda = 0.
    """
    nearest = tree.generation[tree.drive > 0].min() if tree.is_weighted else 0
    return float(max(1e-3, 1e-40 ** (1 / nearest))) if nearest else 0.0


def coupling_grid(tree: Tree, count: int) -> Floats:
    """Return values of p_lambda that lie closer together near 1, where F changes fastest."""
    grid = 1 - np.linspace(1, 0, count) ** 2.5
    return np.asarray(1 - (1 - weakest_coupling(tree)) * (1 - grid))


def coupling_offset(tree: Tree) -> float:
    """Return the offset for which log F is smooth against log(p_lambda + offset).

    It is the root's drive relative to the strongest drive. If the root has none, F goes as a power
    of p_lambda, so that log F is a straight line against log p_lambda.
    """
    return float(tree.drive[tree.parent.argmin()] / tree.drive.max()) if tree.is_weighted else 1.0


def cache_key(method: str, tree: Tree, settings: Mapping[str, Any]) -> str:
    named = json.dumps([method, describe(tree), settings, _code_digest()], sort_keys=True)
    return hashlib.sha256(named.encode()).hexdigest()[:32]


def response_table(
    method: str, tree: Tree, settings: Mapping[str, Any], advanced: Advanced
) -> ResponseTable:
    """Read a tree's table from the user's cache, or compute it and cache it.

    `advanced` is called with shares of the work, which add up to 1.
    """
    is_large = isinstance(tree, CayleyTree) and site_count(tree) > _MOST_SIMULATED_SITES
    source = "pair_cause" if is_large and method != "simulation" else "simulation"
    was_cached = True

    def compute() -> dict[str, Any]:
        nonlocal was_cached
        was_cached = False
        work, least_stimuli = (_solved, 0) if source == "pair_cause" else (_simulated, _STIMULI)
        grid = _grid(tree, settings, least_stimuli)
        F, noise = work(tree, grid | dict(settings), advanced)
        if not np.isfinite(F).all():
            raise RuntimeError(f"{source} did not converge on {tree!r}; try method='simulation'")
        return grid | {"source": source, "F": F.tolist(), "noise": noise}

    if (root := cache_root()) is None:
        return ResponseTable(tree, settings, compute())
    path = root / f"responses/{cache_key(source, tree, settings)}.json"
    table = cached_on_disk(path, compute)
    if was_cached:
        advanced(1)
    with suppress(OSError):  # the folder may be read-only, or another process may be pruning it
        os.utime(path)  # mark it as just used
        if not was_cached:
            _prune(path.parent)
    return ResponseTable(tree, settings, table)


def _prune(folder: Path) -> None:
    """Delete the tables that were used longest ago, until the rest fit in _CACHE_BYTES."""
    files = {path: path.stat() for path in folder.glob("*.json")}
    total = 0
    for path in sorted(files, key=lambda path: files[path].st_mtime, reverse=True):
        total += files[path].st_size
        if total > _CACHE_BYTES:
            path.unlink(missing_ok=True)


def is_poorly_counted(tree: Tree, F_max: float) -> bool:
    """Whether the root fires too rarely to be counted even under the strongest stimulus.

    The table then takes F from the theory EW, which is not exact for strong stimuli.
    """
    return weakest_coupling(tree) > 0 and F_max * _steps(tree) < 15 * _FEW_SPIKES


def _steps(tree: Tree) -> int:
    return int(np.clip(_UPDATES / len(tree), *_STEP_BOUNDS))


def _simulated(tree: Tree, sweep: dict[str, Any], advanced: Advanced) -> tuple[Floats, float]:
    """Return the simulated F[h, p_lambda], and the root mean square of its standard errors."""
    steps = _steps(tree)
    with within(advanced):
        runs = simulate(tree, **sweep, steps=steps // _PARTS, realizations=_PARTS, seed=_SEED)
    mean, error = (array.to_numpy() for array in mean_and_error(runs["F"]))
    # Where the root fires rarely, the simulation counts too few spikes to give F. Waves seldom
    # collide there, so the theory EW is nearly exact. Blend the two by the expected count.
    with within(lambda _: None):
        by_theory = solve("ew", tree, **sweep)["F"].to_numpy()
    # On a long path EW can be many times too low. So also prefer the simulation wherever the two
    # differ by more than 3 standard errors of the count.
    errors_off = abs(mean - by_theory) / np.sqrt(np.maximum(mean, by_theory) / steps + 1e-300)
    refuted = np.maximum(errors_off - 3, 0)
    simulated_share = 1 - 1 / (1 + (by_theory * steps / _FEW_SPIKES) ** 2 + refuted**2)
    F = simulated_share * mean + (1 - simulated_share) * by_theory
    return F, math.sqrt(np.mean(error**2))


def _solved(tree: Tree, sweep: dict[str, Any], advanced: Advanced) -> tuple[Floats, float]:
    """Return F[h, p_lambda] by the theory pair_cause, and 0 for its noise."""
    parts = []
    for couplings in np.split(np.array(sweep["p_lambda"]), _PARTS):
        # Under strong coupling a wave can cross the whole tree, which takes 2G steps, and the
        # theory must remember that many. Weaker couplings need only the least memory.
        memory = int(np.clip(2 * tree.G * (couplings.max() > 0.9), _LEAST_MEMORY, MAX_MEMORY))
        part: dict[str, Any] = sweep | {"p_lambda": couplings}
        with within(lambda _: None):
            parts.append(solve("pair_cause", tree, **part, memory=memory).F)
        advanced(1 / _PARTS)
    return np.hstack(parts), 0


def _grid(tree: Tree, settings: Mapping[str, Any], least_stimuli: int) -> dict[str, Any]:
    span = stimulus_span(tree, settings)
    log_h = np.linspace(*span, max(scale_grid(span, _WIDEST_STEP).size, least_stimuli))
    return {"h": np.exp(log_h).tolist(), "p_lambda": coupling_grid(tree, _COUPLINGS).tolist()}


@cache
def _code_digest() -> str:
    """Return a hash of all source code that can affect a table, so that an edit invalidates it."""
    folders = ("analysis/fitting", "automaton", "compiler", "datasets", "model", "theories")
    sources = sorted(path for folder in folders for path in (PACKAGE / folder).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
