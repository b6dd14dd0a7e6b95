"""The automaton's response on a grid of stimuli and couplings, worked out once for each tree."""

import hashlib
import json
import math
import os
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from scipy.interpolate import RectBivariateSpline

from dendrowave.analysis.fitting.shapes import scale_grid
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

_PARTS = 8  # realizations, or calls of the theory
_MOST_SIMULATED_SITES = 13_000  # of a Cayley tree; past G = 12, pair_cause is the quicker

_SATURATING_RATE = 30.0
_LINEAR_SHARE = 4e-4  # of F_max; below it F is proportional to h
# 32 stimuli by 16 couplings fill the kernel's 512 lanes. F changes fastest just short of 1.
_STIMULI = 32
_COUPLINGS = 1 - np.linspace(1, 0, 16) ** 2.5
_WIDEST_STEP = 0.95  # in log h
_UPDATES = 7e8  # sites times steps, as far as _STEPS allows
_STEPS = (60_000, 400_000)
_SEED = 2012  # not 0, or data simulated with the default seed would share the table's noise
_FEW_SPIKES = 200
_LEAST_MEMORY = 16


class ResponseTable:
    """A spline of log F through F[h, p_lambda]."""

    def __init__(self, tree: Tree, settings: Mapping[str, Any], found: Mapping[str, Any]) -> None:
        self.source, self._noise = found["source"], found["noise"]
        self._F_max, self._p_gamma = np.max(found["F"]), settings["p_gamma"]
        # The less the root's own share of the drive, the more F goes as a power of p_lambda.
        self._offset = 1.0
        if tree.is_weighted:
            self._offset = tree.drive[tree.parent.argmin()] / tree.drive.max()
        log_coupling = np.log(np.add(found["p_lambda"], self._offset))
        log_F = np.log(np.maximum(found["F"], 1e-300))
        self._log_F = RectBivariateSpline(np.log(found["h"]), log_coupling, log_F)

    def rates(self, log_h: Floats, p_lambda: float) -> Floats:
        return np.asarray(np.exp(self._log_F(log_h, math.log(p_lambda + self._offset))[:, 0]))

    def error(self, F: Floats, p_lambda: float) -> Floats:
        """How far such rates typically are from the automaton's. Low ones are nearly exact."""
        interpolation = 0.001 * self._F_max
        # Measured at G = 13, pair_cause misses by up to 4% of F_max as p_gamma nears 1.
        share = 0.005 * max(1, 2 * self._p_gamma) ** 3 * p_lambda**8
        closure = share * self._F_max * (self.source == "pair_cause")
        largest = math.hypot(self._noise, interpolation, closure)
        return np.asarray(largest * F / (F + 0.1 * self._F_max))


def stimulus_span(tree: Tree, settings: Mapping[str, Any]) -> tuple[float, float]:
    """In log h: from where F is proportional to h, to where it has levelled off."""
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


def weakest(tree: Tree) -> float:
    """The least p_lambda that has a curve: a root without drive is silent at 0."""
    nearest = tree.generation[tree.drive > 0].min() if tree.is_weighted else 0
    return float(max(1e-3, 1e-40 ** (1 / nearest))) if nearest else 0.0


def key_of(method: str, tree: Tree, settings: Mapping[str, Any]) -> str:
    named = json.dumps([method, describe(tree), settings, _code_digest()], sort_keys=True)
    return hashlib.sha256(named.encode()).hexdigest()[:32]


def table_of(
    method: str, tree: Tree, settings: Mapping[str, Any], advanced: Advanced
) -> ResponseTable:
    """From the user's cache, if possible. `advanced` is told of the work, 1 in all."""
    is_large = isinstance(tree, CayleyTree) and site_count(tree) > _MOST_SIMULATED_SITES
    source = "pair_cause" if is_large and method != "simulation" else "simulation"

    def work_out() -> dict[str, Any]:
        work, least_stimuli = (_solved, 0) if source == "pair_cause" else (_simulated, _STIMULI)
        grid = _grid(tree, settings, least_stimuli)
        F, noise = work(tree, grid | dict(settings), advanced)
        if not np.isfinite(F).all():
            raise RuntimeError(f"{source} did not converge on {tree!r}; try method='simulation'")
        return grid | {"source": source, "F": F.tolist(), "noise": noise}

    if (root := cache_root()) is None:
        return ResponseTable(tree, settings, work_out())
    path = root / f"responses/{key_of(source, tree, settings)}.json"
    if os.path.isfile(path):
        advanced(1)
    return ResponseTable(tree, settings, cached_on_disk(path, work_out))


def is_poorly_counted(tree: Tree, F_max: float) -> bool:
    """Whether a curve stays rare even where the driven sites saturate, and so EW is not exact."""
    return weakest(tree) > 0 and F_max * _steps(tree) < 15 * _FEW_SPIKES


def _steps(tree: Tree) -> int:
    return int(np.clip(_UPDATES / len(tree), *_STEPS))


def _simulated(tree: Tree, sweep: dict[str, Any], advanced: Advanced) -> tuple[Floats, float]:
    steps = _steps(tree)
    with within(advanced):
        runs = simulate(tree, **sweep, steps=steps // _PARTS, realizations=_PARTS, seed=_SEED)
    mean, error = (one.to_numpy() for one in mean_and_error(runs["F"]))
    # Rare spikes are too few to count, but they seldom meet, and then EW is exact.
    with within(lambda _: None):
        rare = solve("ew", tree, **sweep)["F"].to_numpy()
    # On a long path EW can be many times too low, so it also gives way where the counts refute it.
    errors_off = abs(mean - rare) / np.sqrt(np.maximum(mean, rare) / steps + 1e-300)
    refuted = np.maximum(errors_off - 3, 0)
    counted = 1 - 1 / (1 + (rare * steps / _FEW_SPIKES) ** 2 + refuted**2)
    return counted * mean + (1 - counted) * rare, math.sqrt(np.mean(error**2))


def _solved(tree: Tree, sweep: dict[str, Any], advanced: Advanced) -> tuple[Floats, float]:
    parts = []
    for some in np.split(np.array(sweep["p_lambda"]), _PARTS):
        # Only under strong coupling does a wave cross the tree, which takes it 2G steps.
        memory = int(np.clip(2 * tree.G * (some.max() > 0.9), _LEAST_MEMORY, MAX_MEMORY))
        with within(lambda _: None):
            parts.append(solve("pair_cause", tree, **sweep | {"p_lambda": some}, memory=memory).F)
        advanced(1 / _PARTS)
    return np.hstack(parts), 0


def _grid(tree: Tree, settings: Mapping[str, Any], least_stimuli: int) -> dict[str, Any]:
    span = stimulus_span(tree, settings)
    log_h = np.linspace(*span, max(scale_grid(span, _WIDEST_STEP).size, least_stimuli))
    couplings = 1 - (1 - weakest(tree)) * (1 - _COUPLINGS)
    return {"h": np.exp(log_h).tolist(), "p_lambda": couplings.tolist()}


@cache
def _code_digest() -> str:
    """Of all that can change a table."""
    folders = ("analysis/fitting", "automaton", "compiler", "datasets", "model", "theories")
    sources = sorted(path for one in folders for path in (PACKAGE / one).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
