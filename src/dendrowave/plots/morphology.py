"""Draw a reconstructed cell."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from dendrowave.plots.plot import Plot
from dendrowave.readers.cells import read_cell

_PRUNED = (0.85, 0.85, 0.85, 1.0)


def draw_cell(plot: Plot, axes: Axes, path: Path, G: int | None = None) -> None:
    """Project on the two widest axes, coloured by generation; what lies past G is grey."""
    cell = read_cell(path)
    extent = np.nan_to_num(np.ptp(cell.segments.reshape(-1, 3), axis=0))
    plane = np.sort(np.argsort(extent, kind="stable")[1:])
    generation = cell.generation[cell.site_of_segment]
    colours = np.array(plot.colours(int(cell.G) + 1))[generation]
    if G is not None:
        colours[generation > G] = _PRUNED
    axes.add_collection(
        LineCollection(list(cell.segments[..., plane]), colors=colours, linewidths=0.6)
    )
    axes.plot(*cell.soma[plane], "o", color="black", markersize=5)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_xlabel(f"{'xyz'[plane[0]]} (file units)")
    axes.set_ylabel(f"{'xyz'[plane[1]]} (file units)")
