"""The fork server imports this module once, so that each job forked from it starts warm."""

import gc
import os
import sys
from importlib import import_module

_LIBRARIES = (
    *("snakemake.iocontainers", "snakemake.logging", "xarray", "netCDF4", "numba"),
    *("matplotlib.figure", "matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf"),
)


def _forget_dendrowave() -> None:
    """Make a job import our current source, which its fingerprint is checked against."""
    for name in [name for name in sys.modules if name.partition(".")[0] == "dendrowave"]:
        del sys.modules[name]


gc.disable()  # imports leave no garbage, so looking for it would only slow them
for library in _LIBRARIES:
    import_module(library)
# Matplotlib builds its parser for formulas on first use, which every figure would repeat.
import_module("matplotlib.mathtext").MathTextParser("path").parse("$x$")
gc.freeze()  # a job's collections then skip these objects, and so do not copy their memory
gc.set_threshold(100_000)
gc.enable()
os.register_at_fork(after_in_child=_forget_dendrowave)
