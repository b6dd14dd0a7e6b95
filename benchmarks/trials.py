"""Trials, avalanches and kept spikes, each against what a user would run otherwise."""

import statistics
from collections.abc import Callable, Iterator
from functools import partial

import llvmlite.binding as llvm
import numpy as np

import dendrowave as dw
from benchmarks import peers
from benchmarks.measuring import PAPER_SWEEP, Row, seconds

_POINT = {"h": 1e-3, "p_lambda": 0.7}
_ROUNDS, _STEPS, _TRIALS = 7, 2000, 1024

Speed = Callable[[], float]  # work done in a second


def in_time() -> Iterator[Row]:
    tree, large = dw.cayley_tree(10), dw.cayley_tree(16)
    weighted = tree.weighted(*np.random.default_rng(0).uniform(0.5, 1, (2, len(tree))))
    plain, envelope = _trials(tree), 1 + np.sin(np.arange(_STEPS) / 7)
    if "Brian2" in peers.available()[0]:
        point = [tuple(_POINT.values())]
        least = 10 if llvm.get_host_cpu_features().get("avx512f") else 5

        def brian2() -> float:
            return len(tree) * 10_000 / peers.brian2(tree, point, 10_000)[1]

        yield _row("trials at one point, G=10, against Brian2", plain, brian2, least)
    one = partial(dw.simulate, tree, **_POINT, steps=50_000, burn_in=0, realizations=1)
    yield _row("against `simulate`", plain, _speed(len(tree) * 50_000, one), 8)
    varied = _trials(weighted, envelope=envelope)
    yield _row("with a sinusoid and a weight for each site, against neither", varied, plain, 0.7)
    yield _row("at G=16, against G=10", _trials(large, steps=100), plain, 0.7)
    yield _row("on two threads, against one", _trials(tree, threads=2), plain, 1.7)
    yield Row("one update of a trial", f"{1e9 / max(plain() for _ in range(3)):.3f} ns")

    from_tip = {"p_lambda": 0.7, "start": len(tree) - 1}
    falls, lives = (
        _speed(count, partial(function, tree, **from_tip, realizations=count))
        for function, count in ((dw.avalanches, 500_000), (dw.survival, 500))
    )
    yield _row("avalanches from a tip, against `survival`", falls, lives, 50)
    sweep = partial(dw.simulate, tree, **PAPER_SWEEP, realizations=2)
    kept = _speed(1, partial(sweep, keep_spikes=True))
    yield _row("the sweep with `keep_spikes`, against without", kept, _speed(1, sweep), 1 / 1.2)


def _trials(tree: dw.Tree, steps: int = _STEPS, **settings: object) -> Speed:
    task = partial(dw.trials, tree, **_POINT, steps=steps, burn_in=0, **settings)
    return _speed(len(tree) * steps * _TRIALS, task)


def _speed(work: float, task: Callable[[], object]) -> Speed:
    return lambda: work / seconds(task)


def _row(measure: str, ours: Speed, other: Speed, least: float) -> Row:
    """The first round compiles, and is dropped."""
    ratio = statistics.median([ours() / other() for _ in range(1 + _ROUNDS)][1:])
    return Row(measure, f"{ratio:,.2f}× the speed", f"≥ {least:.2g}×", ratio >= least)
