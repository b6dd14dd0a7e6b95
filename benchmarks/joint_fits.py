"""Fits of a control and a drug together: the coverage of their differences, and their time.

All data are made up, by adding noise to simulated responses. If DENDROWAVE_CELLS names a folder of
real cells, the first of them takes the place of the random tree.
"""

import os
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import dendrowave as dw
from benchmarks.measuring import Row
from benchmarks.theories import stringy_tree

_GRID = np.logspace(-8, 1.5, 39)  # wide enough to give the true dynamic range
_DOSES = np.repeat(_GRID[12:36:2], 4)  # 12 doses from 1e-5, four times each
_SCALES = ["h_scale", "amplitude", "baseline"]
_RUNS = 100

NoiseSize = Callable[[np.ndarray], Any]


def _even(response: np.ndarray) -> float:
    return 0.05 * float(np.ptp(response))


# The couplings of the control and the drug, the noise, and what is shared.
_CASES: dict[str, tuple[tuple[float, float], NoiseSize, list[str]]] = {
    "0.85 against 0.5": ((0.85, 0.5), _even, _SCALES),
    "no effect at 0.7": ((0.7, 0.7), _even, _SCALES),
    "0.95 against 0.85": ((0.95, 0.85), _even, _SCALES),
    "0.85 against 0.5, with the noise of counts": ((0.85, 0.5), np.sqrt, _SCALES),
    "no effect at 0.5, sharing h_scale alone": ((0.5, 0.5), _even, ["h_scale"]),
}


def _simulated(tree: dw.Tree, couplings: Sequence[float]) -> xr.Dataset:
    return dw.simulate(tree, h=_GRID, p_lambda=couplings, steps=100_000, realizations=5, seed=1)


def _made_up(
    runs: xr.Dataset, couplings: Sequence[float], noise: NoiseSize, generator: np.random.Generator
) -> xr.Dataset:
    """Return a table with one group for each coupling."""
    F = runs["F"].mean("realization").sel(p_lambda=list(couplings), h=_DOSES)
    exact = 5 + 400 * F.transpose("p_lambda", "h").to_numpy().ravel()
    return xr.Dataset(
        {
            "stimulus": ("observation", np.tile(_DOSES, len(couplings))),
            "response": ("observation", generator.normal(exact, noise(exact))),
        },
        {"group": ("observation", np.repeat(np.arange(len(couplings)), _DOSES.size))},
    )


def _fit(data: xr.Dataset, **arguments: Any) -> xr.Dataset:
    with warnings.catch_warnings(action="ignore"):
        return dw.fit(data, **arguments)


def coverage() -> Iterator[Row]:
    """Count the 95% intervals that hold the true difference. The machine may be busy."""
    cell = stringy_tree(600)
    if folder := os.environ.get("DENDROWAVE_CELLS"):
        cell = dw.read_cell(min(Path(folder).rglob("*.swc")))
    for name, tree in {
        "G=5": dw.cayley_tree(5),
        "G=10": dw.cayley_tree(10),
        "a cell": cell,
    }.items():
        yield from _coverage_on(name, tree)


def _coverage_on(tree_name: str, tree: dw.Tree) -> Iterator[Row]:
    runs = _simulated(tree, sorted({p for pair, _, _ in _CASES.values() for p in pair}))
    delta = dw.dynamic_range(runs)["delta"]
    for index, (case, (couplings, noise, shared)) in enumerate(_CASES.items()):
        truth = {
            "p_lambda": couplings[1] - couplings[0],
            "delta": np.diff(delta.sel(p_lambda=list(couplings))).item(),
        }
        generator = np.random.default_rng([len(tree), index])
        hits, detected, warned = dict.fromkeys(truth, 0), 0, 0
        for _ in range(_RUNS):
            best = _fit(_made_up(runs, couplings, noise, generator), tree=tree, shared=shared)
            for name, value in truth.items():
                low, high = best[f"{name}_difference_interval"].data[1]
                hits[name] += int(low <= value <= high)
            detected += int(np.prod(best["p_lambda_difference_interval"].data[1]) > 0)
            warned += "clearly worse" in best.attrs["cautions"]
        yield Row(
            f"of {_RUNS} intervals, those that cover the difference on {tree_name}: {case}",
            f"p_λ {hits['p_lambda']}, Δ {hits['delta']}; "
            f"{detected} exclude 0; {warned} warn of the sharing",
            "≥ 85",
            min(hits.values()) >= 0.85 * _RUNS,
        )


def times() -> Iterator[Row]:
    """Compare CPU times, over five tables each, once the tree's responses are cached."""
    tree, couplings = dw.cayley_tree(10), np.linspace(0.85, 0.5, 10).tolist()
    runs, generator = _simulated(tree, couplings), np.random.default_rng(0)
    _fit(_made_up(runs, couplings[:2], _even, generator), tree=tree, shared=_SCALES)
    for shared in (_SCALES, ["h_scale"], ["p_lambda"], []):
        separate = two = ten = 0.0
        for _ in range(5):
            pair = _made_up(runs, couplings[::9], _even, generator)
            separate += sum(_cpu_seconds(curve, tree=tree) for _, curve in pair.groupby("group"))
            two += _cpu_seconds(pair, tree=tree, shared=shared)
            table = _made_up(runs, couplings, _even, generator)
            ten += _cpu_seconds(table, tree=tree, shared=shared)
        yield Row(
            f"sharing {', '.join(shared) or 'only the tree'}: two curves against separate fits; "
            "ten against two",
            f"{two / 5:.2g} and {ten / 5:.2g} s: {two / separate:.1f}× and {ten / two:.1f}×",
            "≤ 10× each",
            max(two / separate, ten / two) <= 10,
        )


def _cpu_seconds(data: xr.Dataset, **arguments: Any) -> float:
    start = time.process_time()
    _fit(data, **arguments)
    return time.process_time() - start
