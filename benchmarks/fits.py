"""Fits: how often their intervals cover the truth, and their time against the last release."""

import json
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

import dendrowave as dw
from benchmarks import released
from benchmarks.measuring import Row
from benchmarks.theories import stringy_tree

_RELEASE = "fc0b982"
_STIMULI = np.logspace(-6, 1, 15)
_COUPLINGS = [0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 1]
_CURVES = 100
_SCALES = {"h_scale": 1, "amplitude": 400, "baseline": 5}
_NOISE = 3

# This script runs under both the release and the current code. For each G, it prints the seconds
# that the first fit and three later ones take.
_SESSION = """
import json, time, warnings, numpy as np, xarray as xr, dendrowave as dw
warnings.simplefilter("ignore")
h, noise = np.logspace(-6, 1, 15), np.random.default_rng(0)
F = dw.solve("ew", dw.cayley_tree(10), h=h, p_lambda=0.8).F.values
def seconds(G):
    data = xr.Dataset({"stimulus": ("n", h), "response": ("n", noise.normal(400 * F + 5, 3))})
    start = time.perf_counter()
    dw.fit(data, G=G)
    return time.perf_counter() - start
print(json.dumps([[seconds(G) for _ in range(4)] for G in SIZES]))
"""
_COMPILE = """
import dendrowave as dw
dw.simulate(dw.cayley_tree(12), h=range(512), p_lambda=1, steps=9)
dw.solve("pair_cause", dw.cayley_tree(13), h=[1e-6, 1], p_lambda=[0.9, 1])
"""

_cache = tempfile.TemporaryDirectory()  # deleted when the process exits


def coverage() -> Iterator[Row]:
    """Count the 95% intervals that hold the true value. The machine may be busy."""
    trees = {f"G={G}": dw.cayley_tree(G) for G in (5, 10, 15)} | {"a cell": stringy_tree(600)}
    for name, tree in trees.items():
        # Simulate all couplings in one sweep. Its noise is a tenth of the noise that is added.
        runs = dw.simulate(tree, h=_STIMULI, p_lambda=_COUPLINGS, steps=20_000, seed=1)
        true = runs["F"].mean("realization")
        hits = np.array([_hits(tree, true.sel(p_lambda=p), p, _NOISE) for p in _COUPLINGS])
        couplings = ", ".join(map(str, _COUPLINGS))
        yield Row(
            f"of {_CURVES} intervals, those that cover p_λ = {couplings} on {name}",
            f"{', '.join(map(str, hits[:, 0]))}; "
            f"for the scales {hits[:, 1:].min()} to {hits[:, 1:].max()}",
            "≥ 85",
            bool(hits.min() >= 85),
        )


def growing_noise() -> Iterator[Row]:
    """Count the same where the noise grows with the response, at 10 stimuli six times each."""
    tree, stimuli = dw.cayley_tree(7), np.logspace(-4, 1, 10)
    runs = dw.simulate(tree, h=stimuli, p_lambda=[0.4, 0.8], steps=200_000, seed=1)
    for p_lambda in runs["p_lambda"].data.tolist():
        F = runs["F"].mean("realization").sel(p_lambda=p_lambda, h=np.repeat(stimuli, 6))
        exact = _SCALES["baseline"] + _SCALES["amplitude"] * F.to_numpy()
        for name, noise in {"6% of the response": 0.06 * exact, "counts": np.sqrt(exact)}.items():
            hits = _hits(tree, F, p_lambda, noise)
            yield Row(
                f"of {_CURVES} intervals, those that cover p_λ = {p_lambda}, h_scale, the "
                f"amplitude and the baseline, with the noise of {name}",
                ", ".join(map(str, hits)),
                "≥ 85",
                bool(hits.min() >= 85),
            )


def _hits(tree: dw.Tree, F: xr.DataArray, p_lambda: float, noise: float | np.ndarray) -> np.ndarray:
    """Return how many intervals cover p_lambda, h_scale, the amplitude and the baseline."""
    truth = {"p_lambda": p_lambda, **_SCALES}
    generator = np.random.default_rng([len(tree), round(100 * p_lambda)])
    exact = _SCALES["baseline"] + _SCALES["amplitude"] * F.to_numpy()
    hits = np.zeros(len(truth), int)
    for response in generator.normal(exact, noise, (_CURVES, exact.size)):
        data = xr.Dataset({"stimulus": ("n", F["h"].data), "response": ("n", response)})
        with warnings.catch_warnings(action="ignore"):
            best = dw.fit(data, tree=tree)
        low, high = np.transpose([best[f"{name}_interval"] for name in truth])
        hits += (low <= list(truth.values())) & (list(truth.values()) <= high)
    return hits


def times() -> Iterator[Row]:
    """Time fits with the code compiled but no responses cached.

    The search over G has a process of its own, so that it cannot reuse the other fits' responses.
    """
    for sizes in ([10, 12, 20], [None]):
        then, now = (
            _seconds(sizes, *version)
            for version in zip(("", _COMPILE), released.environments(_RELEASE), strict=True)
        )
        for G, before, (first, *later) in zip(sizes, np.median(then, axis=1), now, strict=True):
            ratios = first / before, np.median(later) / before
            yield Row(
                f"a first fit and later ones, G={G or 'searched'}, against {_RELEASE}",
                f"{first:.2g} and {np.median(later):.2g} s: {ratios[0]:.0f}× and {ratios[1]:.1f}×",
                *(() if G == 20 else ("≤ 50× and 3×", bool(ratios[0] <= 50 and ratios[1] <= 3))),
            )


def _seconds(sizes: list[int | None], start: str, environment: dict[str, str]) -> list[list[float]]:
    shutil.rmtree(Path(_cache.name, "responses"), ignore_errors=True)
    command = [sys.executable, "-c", start + _SESSION.replace("SIZES", str(sizes))]
    printed = subprocess.check_output(command, env=environment | {"NUMBA_CACHE_DIR": _cache.name})
    return list(json.loads(printed))
