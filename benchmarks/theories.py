"""Theories and fits, once compiled."""

import json
import os
import statistics
import subprocess
import sys
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

import dendrowave as dw
from benchmarks import released
from benchmarks.measuring import CURVE, Row, median_seconds

# For either version: it prints the seconds that a curve takes once compiled, and its values.
_TIMED_CURVE = """
import json, sys, time
import dendrowave as dw
parents, model = json.load(sys.stdin)
tree = dw.Tree.from_parents(parents) if parents else dw.cayley_tree(20)
dw.solve("pair_cause", dw.cayley_tree(2), h=1, p_lambda=0.5)
start = time.perf_counter()
F = dw.solve("pair_cause", tree, **model)["F"]
print(json.dumps([time.perf_counter() - start, F.values.tolist()]))
"""


def _stringy_tree(sites: int) -> dw.Tree:
    """A random binary tree, with the depth of a Purkinje cell."""
    generator, parents, tips = np.random.default_rng(0), [-1, 0], [1]
    while len(parents) < sites:
        tip = tips.pop(max(0, len(tips) - generator.geometric(0.03)))
        tips += [len(parents), len(parents) + 1]
        parents += [tip, tip]
    return dw.Tree.from_parents(parents)


def theories() -> Iterator[Row]:
    cayley, cell = dw.cayley_tree(20), _stringy_tree(600)
    for method, tree, limit in (
        ("ew", cayley, 0.01),
        ("pair", cayley, 1),
        ("pair", cell, 30),
        ("pair_cause", cayley, None),
    ):
        dw.solve(method, tree, h=1, p_lambda=0.5)
        tasks = (
            partial(dw.solve, method, tree, h=CURVE, p_lambda=p_lambda) for p_lambda in (0.7, 1)
        )
        times = median_seconds(*tasks, rounds=5 if limit and limit <= 1 else 1)
        where = "G=20" if tree is cayley else f"600 sites in {tree.G} generations"
        goal = (f"≤ {limit:g} s", max(times) <= limit) if limit else ()
        yield Row(
            f"`{method}`, 41 points, {where}, p_λ = 0.7 and 1",
            f"{times[0]:.2g} s and {times[1]:.2g} s",
            *goal,
        )
    yield _speed_up("G=20", [], h=CURVE[::2].tolist(), p_lambda=1)
    for p_lambda in (0.9, 1):
        yield _speed_up("600 sites", cell.parent.tolist(), [1e-6, 1e-4, 1e-2, 1], p_lambda)


def _speed_up(where: str, parents: list[int], h: list[float], p_lambda: float) -> Row:
    def run(source: Path) -> tuple[float, list[float]]:
        done = subprocess.run(
            [sys.executable, "-c", _TIMED_CURVE],
            input=json.dumps([parents, {"h": h, "p_lambda": p_lambda}]),
            env=os.environ | {"PYTHONPATH": str(source)},
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        )
        seconds, F = json.loads(done.stdout)
        return seconds, F

    sources = released.checkout() / "src", Path(dw.__file__).parents[1]
    ratios, change = [], 0.0
    for _ in range(3):
        (before, old), (after, new) = map(run, sources)
        ratios.append(before / after)
        change = np.max(np.abs(np.divide(new, old) - 1), initial=change)
    ratio = statistics.median(ratios)
    return Row(
        f"`pair_cause` against the released code, {len(h)} points, {where}, p_λ = {p_lambda:g}",
        f"{ratio:.1f} times as fast, with F within a relative {change:.0e}",
        "≥ 5 times, 1e-6",
        bool(ratio >= 5 and change <= 1e-6),
    )


def fits() -> Iterator[Row]:
    stimulus = np.logspace(-6, 1, 15)
    F = dw.solve("ew", dw.cayley_tree(15), h=stimulus, p_lambda=0.58)["F"].to_numpy()
    response = np.random.default_rng(0).normal(np.repeat(F, 5), 0.01)
    data = xr.Dataset(
        {"stimulus": ("observation", np.repeat(stimulus, 5)), "response": ("observation", response)}
    )
    with warnings.catch_warnings(action="ignore"):
        fixed, searched = median_seconds(partial(dw.fit, data, G=15), partial(dw.fit, data))
    yield Row(
        "a fit, with G fixed and searched",
        f"{fixed:.1f} s and {searched:.1f} s",
        "≤ 10 s",
        searched <= 10,
    )
