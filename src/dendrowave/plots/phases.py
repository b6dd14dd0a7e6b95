"""The phase diagram: the coupling above which a tree keeps itself active."""

import xarray as xr
from matplotlib.axes import Axes


def label_phases(axes: Axes, edge: xr.Dataset) -> None:
    """Name the two phases on a plot of the critical coupling. `edge` gives the runs' length."""
    axes.set(ylabel=r"critical $p_\lambda$", ylim=(0, 1))
    axes.text(0.04, 0.97, "stays active", transform=axes.transAxes, va="top", style="italic")
    axes.text(0.97, 0.03, "falls silent", transform=axes.transAxes, ha="right", style="italic")
    axes.set_title(f"runs of {edge['steps'].item():,} steps")
