"""The peak memory of one realization, each in a process of its own."""

import subprocess
import sys
from collections.abc import Iterator

import dendrowave as dw
from benchmarks.measuring import Row

_PROGRAM = """
import sys, numpy as np, dendrowave as dw
G, rates, steps = map(int, sys.argv[1:4])
dw.simulate(dw.cayley_tree(G), h=np.logspace(-8, 1, rates), p_lambda=np.linspace(0, 1, 11),
            steps=steps, burn_in=0, realizations=1, threads=2, resolve=sys.argv[4])
status = dict(line.split(":", 1) for line in open("/proc/self/status"))
print(int(status["VmHWM"].split()[0]) * 1024 / 1e6)
"""


def _megabytes(G: int, rates: int = 46, steps: int = 12, resolve: str = "root") -> float:
    command = [sys.executable, "-c", _PROGRAM, *map(str, (G, rates, steps, resolve))]
    return float(subprocess.check_output(command))


def memory() -> Iterator[Row]:
    for resolve in ("root", "site"):
        _megabytes(12, resolve=resolve)  # compiling takes memory too, but only once
    peak = {G: _megabytes(G) for G in (20, 21, 23)}
    yield Row("memory at G=20", f"{peak[20]:.0f} MB", "≤ 700 MB", peak[20] <= 700)
    slopes = [
        1e6 * (peak[G] - peak[20]) / (len(dw.cayley_tree(G)) - len(dw.cayley_tree(20)))
        for G in (21, 23)
    ]
    result = f"{slopes[0]:.0f} and {slopes[1]:.0f} bytes ({peak[23]:,.0f} MB at G=23)"
    yield Row(
        "memory per added site, up to G=21 and G=23", result, "linear", slopes[1] < 1.1 * slopes[0]
    )
    for resolve in ("root", "site"):
        short, long = (_megabytes(6, steps=steps, resolve=resolve) for steps in (10**4, 10**6))
        measure = f"memory at 10⁶ steps against 10⁴, by {resolve}"
        yield Row(measure, f"{long / short:.2f}×", "flat", long / short < 1.05)
    yield Row("memory at G=20 by generation", f"{_megabytes(20, resolve='generation'):.0f} MB")
    yield Row("memory at G=20 for 11 points", f"{_megabytes(20, rates=1):.0f} MB")
