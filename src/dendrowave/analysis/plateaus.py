"""Check that a grid of h reaches both plateaus of a curve, where no formula gives their levels."""

import numpy as np

from dendrowave.analysis.cautions import Flags
from dendrowave.analysis.curves import Curves
from dendrowave.model.parameters import Floats

# A rise of this share of the response range over a decade moves Delta by under 0.05 dB.
_PLATEAU_RISE = 1e-3
_STANDARD_ERRORS = 3
_FAINT_FLOOR = 0.01  # a share of F_max. Below it, F counts as a plateau whatever its shape
# A plateau rises by less than this share of its own level over a decade. h**0.1 rises by 0.26.
_SLOWEST_POWER_LAW = 0.15
_UNSATURATED = 0.1  # kHz. Up to this stimulus, a lone site's response is far from saturation
SATURATING = 5.0  # kHz. This stimulus brings a lone site within 0.2% of its highest rate
_SITES_FOR_A_FALSE_PLATEAU = 1e8  # we found no false plateau in trees under 1e9 sites
# For `beyond_grid`: the least spacing of its three points, and the largest ratio of their steps.
_DECADES_PER_STEP, _SLOWEST_APPROACH = 0.24, 0.9
_SLIGHT_FALL = 0.005  # a share of the curve's span, which moves Delta by 0.2 dB


def reaches_low_plateau(curves: Curves) -> Flags:
    """Whether each curve is flat over the grid's lowest decade, within noise."""
    first = int(curves.h[0] == 0)
    decade_up = int(np.searchsorted(curves.h, 9.99 * curves.h[first]))
    if decade_up == curves.h.size:
        return np.zeros(len(curves.runs), bool)
    floor, (rise, noise) = curves.runs[..., first].mean(axis=1), _rise(curves, first, decade_up)
    ceiling = curves.ceiling
    is_flat = rise <= _PLATEAU_RISE * (ceiling - floor) + _STANDARD_ERRORS * noise
    # Two things look flat without being the low plateau: a slow power law under noise, and the
    # level that strongly driven sites give once they saturate.
    is_floor = rise + 2 * noise <= _SLOWEST_POWER_LAW * floor
    is_floor &= curves.strongest_drive * curves.h[first] < _UNSATURATED
    return np.asarray(is_flat & (is_floor | (floor <= _FAINT_FLOOR * ceiling)))


def may_fall_further(curves: Curves) -> Flags:
    """Whether F may fall again below what looks like its low plateau.

    A huge tree still gets many stimuli in each step at the weakest h, which can hold F level.
    """
    is_huge = np.isfinite(curves.sites) & (curves.sites > _SITES_FOR_A_FALSE_PLATEAU)
    with np.errstate(over="ignore", invalid="ignore"):
        is_stimulated = curves.sites * curves.strongest_drive * curves.h[0] > 1
    has_floor = curves.runs[:, 0, 0] > _PLATEAU_RISE * curves.ceiling
    return np.asarray(is_huge & is_stimulated & has_floor)


def saturating_rate(curves: Curves) -> Floats:
    """The h from which every driven site fires as often as it can."""
    with np.errstate(over="ignore", divide="ignore"):
        return SATURATING / curves.weakest_drive


def reaches_high_plateau(curves: Curves) -> Flags:
    """Whether the strongest h saturates every driven site, or F is level over the last decade."""
    top = curves.h[-1]
    decade_down = int(np.searchsorted(curves.h, top / 9.99, "right")) - 1
    is_saturated = top >= saturating_rate(curves)
    if decade_down < 0 or curves.h[decade_down] == 0:
        return is_saturated
    rise, noise = _rise(curves, decade_down, -1)
    allowed = _PLATEAU_RISE * curves.runs[..., -1].mean(axis=1) + _STANDARD_ERRORS * noise
    # A level F proves nothing if some sites have so weak a drive that they act beyond the grid.
    is_felt = curves.weakest_drive * top >= _UNSATURATED
    return np.asarray(is_saturated | is_felt & (abs(rise) <= allowed))


def beyond_grid(curves: Curves, end: int) -> Floats:
    """Estimate how much F still changes beyond the grid's first (0) or last (-1) h above 0.

    This needs no settings. It assumes that the steps by which F nears its plateau shrink by a fixed
    ratio, and sums that geometric series.
    """
    h, F = curves.h[curves.h > 0], curves.runs[..., curves.h > 0].mean(axis=1)
    log_h, F = (np.log10(h), F) if end == 0 else (-np.log10(h[::-1]), F[:, ::-1])
    second = min(np.searchsorted(log_h, log_h[0] + _DECADES_PER_STEP), h.size - 2)
    third = min(np.searchsorted(log_h, 2 * log_h[second] - log_h[0] - 1e-3), h.size - 1)
    last, earlier = F[:, 0] - F[:, second], F[:, second] - F[:, third]
    is_trend = np.minimum(last**2, last * earlier) > (_STANDARD_ERRORS * curves.noise) ** 2 * 2
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.fmin(abs(last / earlier), _SLOWEST_APPROACH)
    return np.where(is_trend, last * ratio / (1 - ratio), 0)


def falls_to_zero(curves: Curves) -> Flags:
    """Whether F tends to 0 with h: it is near 0 already, or falls at least as fast as sqrt(h)."""
    first = min(int(curves.h[0] == 0), curves.h.size - 1)
    F, second = curves.runs.mean(axis=1), min(first + 1, curves.h.size - 1)
    is_steep = F[:, first] ** 2 * curves.h[second] <= F[:, second] ** 2 * curves.h[first]
    return np.asarray((F[:, 0] <= _PLATEAU_RISE * curves.ceiling) | is_steep & (first == 0))


def falls_from_peak(curves: Curves) -> Flags:
    """Whether F at the strongest stimulus is clearly below its highest value."""
    F = curves.runs.mean(axis=1)
    allowed = _SLIGHT_FALL * np.ptp(F, axis=1) + 2 * _STANDARD_ERRORS * curves.noise
    return np.asarray(F.max(axis=1) - F[:, -1] > allowed)


def _rise(curves: Curves, start: int, end: int) -> tuple[Floats, Floats]:
    """The mean rise between two points of the grid, and its standard error."""
    rise = curves.runs[..., end] - curves.runs[..., start]
    count = rise.shape[1]
    noise = rise.std(axis=1, ddof=1) / np.sqrt(count) if count > 1 else np.zeros(len(rise))
    return rise.mean(axis=1), noise
