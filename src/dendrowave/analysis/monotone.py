"""Non-decreasing curves, many at once: fit them, interpolate them, and find a level on them.

The last axis runs along h. scipy is not used, because it handles one curve at a time, and importing
it takes longer than these functions take for a whole cohort.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dendrowave.model.parameters import Floats

# The largest ratio of neighbouring h that interpolates well: two points a decade, as in 1, 3, 10.
WIDEST_SPACING = 3.4
_HALVINGS = 45  # of the interval, in the bisection for a crossing


def nearest_rising(curves: Floats) -> Floats:
    """The nearest non-decreasing curves in least squares (isotonic regression).

    Neighbouring values that fall are replaced by their mean, until none falls.
    """
    sums, sizes = curves.ravel(), np.ones(curves.size, np.intp)
    is_first = np.arange(curves.size) % curves.shape[-1] == 0
    while True:
        means = sums / sizes
        falls = ~is_first & (means < np.roll(means, 1))
        if not falls.any():
            return np.repeat(means, sizes).reshape(curves.shape)
        pools = np.flatnonzero(~falls)
        sums, sizes = np.add.reduceat(sums, pools), np.add.reduceat(sizes, pools)
        is_first = is_first[pools]


def crossings(h: Floats, curves: Floats, levels: ArrayLike) -> Floats:
    """The h at which each curve meets its level: 0 if that is below the grid, inf if above it."""
    log_h, level = np.log(h), np.asarray(levels, float)[..., None]
    gaps = curves - level
    left = np.clip((gaps < 0).sum(axis=-1, keepdims=True) - 1, 0, h.size - 2)
    cubic = _cubic(log_h, gaps, left)
    share = np.full(left.shape, 0.5)
    for halving in range(2, _HALVINGS):
        share -= np.sign(_value(cubic, share)) / 2**halving
    found = (log_h[left] + share * np.diff(log_h)[left])[..., 0]
    # If a curve equals the level at several points, take their mean in log h.
    is_on_level = gaps == 0
    found = np.where(
        is_on_level.any(axis=-1),
        is_on_level @ log_h / np.maximum(is_on_level.sum(axis=-1), 1),
        found,
    )
    return np.select([gaps[..., 0] > 0, gaps[..., -1] < 0], [0, np.inf], np.exp(found))


def crossing(h: Floats, curve: Floats, level: float) -> float:
    return float(crossings(h, curve, level))


def interpolated(h: Floats, curve: Floats, at: Floats) -> Floats:
    """Interpolate one curve at the stimulus rates `at`. It is NaN outside the grid."""
    log_h = np.log(h)
    place = np.interp(np.log(at), log_h, np.arange(h.size), left=np.nan, right=np.nan)
    left = np.minimum(np.nan_to_num(place).astype(np.intp), h.size - 2)
    return _value(_cubic(log_h, curve, left), place - left)


def _cubic(x: Floats, y: Floats, left: NDArray[np.intp]) -> list[Floats]:
    """The coefficients of the monotone cubic (PCHIP) between the point `left` and the next.

    The highest power comes first. The variable is the share of the way from one point to the other.
    """
    width = np.diff(x)[left]
    start, end = (np.take_along_axis(y, left + side, -1) for side in (0, 1))
    first, last = (width * _slope(x, y, left + side) for side in (0, 1))
    rise = end - start
    return [first + last - 2 * rise, 3 * rise - 2 * first - last, first, start]


def _value(cubic: list[Floats], share: Floats) -> Floats:
    """Evaluate a cubic from `_cubic`."""
    return ((cubic[0] * share + cubic[1]) * share + cubic[2]) * share + cubic[3]


def _slope(x: Floats, y: Floats, point: NDArray[np.intp]) -> Floats:
    """The cubic's slope at a point of the grid.

    It is a weighted harmonic mean of the slopes of the straight lines to the two neighbours. At an
    end of the grid, the two nearest such slopes are extrapolated.
    """
    middle = np.clip(point, 1, x.size - 2)
    pieces = [np.clip(piece, 0, x.size - 2) for piece in (middle - 1, middle)]
    before, after = (np.diff(x)[piece] for piece in pieces)
    behind, ahead = (
        (np.take_along_axis(y, piece + 1, -1) - np.take_along_axis(y, piece, -1)) / width
        for piece, width in zip(pieces, (before, after), strict=True)
    )
    span = before + after
    with np.errstate(divide="ignore", over="ignore"):
        inner = 3 * span / ((span + after) / behind + (span + before) / ahead)
    bend = (ahead - behind) / span
    at_ends = [behind - before * bend, ahead + after * bend]
    return np.maximum(np.select([point == 0, point == x.size - 1], at_ends, inner), 0)
