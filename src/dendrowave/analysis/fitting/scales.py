"""Fit the three scales of a curve whose shape is given.

The curve is response = baseline + amplitude * shape(log_scale + log_stimulus), where log_scale is
the natural logarithm of h_scale. Throughout this package, rss is the residual sum of squares.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from dendrowave.analysis.fitting.measurements import Measurements
from dendrowave.model.parameters import Floats

Shape = Callable[[Floats], Floats]

_SCAN_STEP = 0.25  # the spacing of the grid on which log_scale is first searched


class Observations(NamedTuple):
    """The mean response at each distinct stimulus.

    A fit to these weighted means gives the same estimates as a fit to all the replicates.
    """

    log_stimulus: Floats  # -inf for a zero stimulus
    mean: Floats
    weight: Floats  # of each mean: its number of replicates, if the data have no errors
    scatter: float  # the weighted sum of squares of replicates about their means
    size: int  # the number of observations, replicates included

    @classmethod
    def of(cls, measured: Measurements) -> "Observations":
        """Take the weighted mean of the replicates at each stimulus."""
        stimulus, response, _, weights = measured
        levels, level_of = np.unique(stimulus, return_inverse=True)
        weight = np.bincount(level_of, weights).astype(float)
        mean = np.bincount(level_of, weights * response) / weight
        with np.errstate(divide="ignore"):
            log_levels = np.log(levels)
        scatter = float((weights * (response - mean[level_of]) ** 2).sum())
        return cls(log_levels, mean, weight, scatter, stimulus.size)

    @property
    def log_span(self) -> tuple[float, float]:
        """The logarithms of the weakest stimulus above 0, and of the strongest."""
        positive = self.log_stimulus[np.isfinite(self.log_stimulus)]
        return float(positive[0]), float(positive[-1])


class Held(NamedTuple):
    """Values that the user fixed. Those that are None are fitted."""

    p_lambda: float | None = None
    h_scale: float | None = None
    amplitude: float | None = None
    baseline: float | None = None


class Scales(NamedTuple):
    log_scale: float
    amplitude: float
    baseline: float
    rss: float  # the residual sum of squares


def scales_at(
    shape: Shape, data: Observations, log_scale: Floats, held: Held
) -> tuple[Floats, Floats, Floats]:
    """Return the best amplitude, the best baseline and the rss, for each value of log_scale."""
    weights = data.weight / data.weight.sum()
    curve = shape(np.asarray(log_scale)[..., None] + data.log_stimulus)
    # This is a linear regression of the response on the curve. Its line passes through the point
    # (pivot, height): the means of the two, or (0, baseline) if the baseline is held.
    pivot, height = curve @ weights, data.mean @ weights
    if held.baseline is not None:
        pivot, height = np.zeros_like(pivot), held.baseline
    x, y = curve - pivot[..., None], data.mean - height
    amplitude = x @ (weights * y) / np.maximum(x**2 @ weights, 1e-200)
    if held.amplitude is not None:
        amplitude = np.full_like(amplitude, held.amplitude)
    rss = data.scatter + (y - amplitude[..., None] * x) ** 2 @ data.weight
    return amplitude, height - amplitude * pivot, rss


def scale_grid(bounds: tuple[float, float], step: float = _SCAN_STEP) -> Floats:
    return np.linspace(*bounds, int((bounds[1] - bounds[0]) / step) + 2)


def best_scales(
    shape: Shape, data: Observations, bounds: tuple[float, float], held: Held
) -> Scales:
    """Find the scales with the least rss. Equal `bounds` hold log_scale fixed at that value."""
    grid = scale_grid(bounds)
    log_scale = refine_minimum(
        lambda value: float(scales_at(shape, data, np.array(value), held)[2]),
        grid,
        scales_at(shape, data, grid, held)[2],
        tolerance=1e-6,
    )
    return Scales(log_scale, *map(float, scales_at(shape, data, np.array(log_scale), held)))


def refine_minimum(
    function: Callable[[float], float], grid: Floats, values: Floats, tolerance: float
) -> float:
    """Return where `function` is least, searching between the neighbours of the best grid point.

    `values` holds the function's value at each point of `grid`.
    """
    best = int(np.argmin(values))
    around = (grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)])
    found = minimize_scalar(function, bounds=around, method="bounded", options={"xatol": tolerance})
    return float(found.x if found.fun < values[best] else grid[best])
