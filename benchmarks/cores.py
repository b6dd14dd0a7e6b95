"""What a second core gives a simulation, and that asking for threads costs nothing."""

import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import partial

import dendrowave as dw
from benchmarks.measuring import PAPER_SWEEP, Row, median_seconds
from dendrowave.support.capacity import usable_cores

_STEPS_AT_20 = 200
_NOISE = 1.1


def _simulate(G: int, steps: int, realizations: int = 1, threads: int = 1) -> None:
    settings = {"steps": steps, "burn_in": 0, "realizations": realizations, "threads": threads}
    dw.simulate(dw.cayley_tree(G), **PAPER_SWEEP, **settings)


def two_cores() -> Iterator[Row]:
    """The time of a run of one step is taken off each, as a real run has 10,500."""
    _simulate(12, 1)
    with ProcessPoolExecutor(2) as pool:
        ways = (
            partial(_simulate, 20, realizations=2),
            partial(_simulate, 20, realizations=2, threads=2),
            lambda steps: list(pool.map(_simulate, (20, 20), (steps, steps))),
            partial(_simulate, 20, threads=2),
        )
        times = median_seconds(*(partial(way, n) for way in ways for n in (1, 1 + _STEPS_AT_20)))
    one_core, threads, processes, tiles = (
        run - set_up for set_up, run in zip(times[::2], times[1::2], strict=True)
    )
    yield Row(
        "two realizations at G=20: two cores against one",
        f"{one_core / threads:.2f}× (two processes: {one_core / processes:.2f}×)",
        "≥ 1.7×, or within 5% of two processes",
        one_core / threads >= 1.7 or threads <= 1.05 * processes,
    )
    yield Row("one realization at G=20: two cores against one", f"{one_core / 2 / tiles:.2f}×")


def never_slower() -> Iterator[Row]:
    # (G, steps, realizations): tiny runs, tiny trees, one tile, and either side of sharing tiles
    cases = [(2, 500, 100), (2, 100_000, 6), (10, 10_000, 3), (15, 800, 1), (17, 200, 1)]
    _simulate(12, 1)
    for host, load in (("an idle", nullcontext), ("a busy", _busy_cores)):
        ratios = {}
        with load():
            for G, steps, realizations in cases:
                run = partial(_simulate, G, steps, realizations)
                alone, *times = median_seconds(*(partial(run, n) for n in (1, 2, 64)))
                ratios[G, steps] = max(times) / alone
        (G, _), worst = max(ratios.items(), key=lambda case: case[1])
        measure = f"time on 2 or 64 threads against one, worst of {len(cases)} runs on {host} host"
        yield Row(measure, f"{worst:.2f}× (G={G})", f"≤ {_NOISE}×", worst <= _NOISE)


@contextmanager
def _busy_cores() -> Iterator[None]:
    spin = [sys.executable, "-c", "while True: pass"]
    spinners = [subprocess.Popen(spin) for _ in range(usable_cores())]
    try:
        yield
    finally:
        for spinner in spinners:
            spinner.kill()
            spinner.wait()
