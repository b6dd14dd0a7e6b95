"""Least squares for response = baseline + amplitude * shape(log scale + log stimulus)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from dendrowave.model.parameters import Floats

Shape = Callable[[Floats], Floats]

_SCAN_STEP = 0.25  # in the natural logarithm of the scale


class Observations(NamedTuple):
    """Replicates pooled by stimulus, which loses nothing for least squares."""

    log_stimulus: Floats  # -inf for a zero stimulus
    mean: Floats
    weight: Floats  # of each mean; they sum to `size`, and without errors count its replicates
    scatter: float  # the weighted sum of squares of replicates about their means
    size: int

    @classmethod
    def of(cls, stimulus: Floats, response: Floats, error: Floats) -> "Observations":
        """Only the ratios of the errors count: their common size comes from the residuals."""
        own = (error.min() / error) ** 2
        own /= own.mean()
        levels, level_of = np.unique(stimulus, return_inverse=True)
        weight = np.bincount(level_of, own).astype(float)
        mean = np.bincount(level_of, own * response) / weight
        with np.errstate(divide="ignore"):
            log_levels = np.log(levels)
        scatter = float((own * (response - mean[level_of]) ** 2).sum())
        return cls(log_levels, mean, weight, scatter, stimulus.size)

    @property
    def log_span(self) -> tuple[float, float]:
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
    """Return the best amplitude and baseline, and the rss, for each log scale."""
    weights = data.weight / data.weight.sum()
    curve = shape(np.asarray(log_scale)[..., None] + data.log_stimulus)
    # The line of response against curve passes through the means, or through a held baseline.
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
    """Bounds that are equal hold the log scale fixed."""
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
    """Polish the least of a function's values on a grid, between its two neighbours."""
    best = int(np.argmin(values))
    around = (grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)])
    found = minimize_scalar(function, bounds=around, method="bounded", options={"xatol": tolerance})
    return float(found.x if found.fun < values[best] else grid[best])
