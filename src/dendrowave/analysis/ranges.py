"""The dynamic range: Delta = 10 log10(h90 / h10), in dB."""

import warnings
from collections import Counter
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from dendrowave.analysis.jackknife import jackknife_error, jackknife_samples
from dendrowave.analysis.monotone import crossing, crossings, nearest_rising
from dendrowave.datasets.storage import labelled, provenance_of
from dendrowave.model.parameters import Floats, saturated_rate
from dendrowave.support.arguments import refusal
from dendrowave.theories.catalogue import THEORIES

__all__ = ["crossing", "dynamic_range"]

# A rise of this share of the response range over the lowest decade moves Delta by under 0.05 dB.
_PLATEAU_RISE = 1e-3
_PLATEAU_STANDARD_ERRORS = 3
_FEWEST_POINTS = 4
_WIDEST_SPACING = 3.4  # two points a decade, as in 1, 3, 10
_VALUES_AT_ONCE = 100_000  # bounds the memory, and stays in the processor's cache
_MEASURES = ("delta", "h10", "h90", "F_min", "F_max", "delta_error")

Flags = NDArray[np.bool_]


def dynamic_range(responses: xr.Dataset, of: str = "F") -> xr.Dataset:
    """Return delta, h10 and h90 of each curve F(h), with F_min and F_max.

    With `of="rate"` the curves are those of each generation or site, as `resolve` gives them.
    A simulation's realizations are averaged, and `delta_error` is their jackknife standard
    error. A curve is replaced by the nearest non-decreasing one (least squares), which favours
    neither side of a noisy crossing, and is interpolated by a monotone cubic in log h. Where the
    grid misses h10, h90 or the low plateau, the result is NaN, with a warning. A curve that is
    wholly NaN only pads a smaller tree, and brings no warning.
    """
    _check(responses, of)
    F = responses[of]
    is_simulation = "realization" in F.coords
    if "realization" not in F.dims:
        F = F.drop_vars("realization", errors="ignore").expand_dims("realization")
    F = F.transpose("realization", ..., "h")
    layout = F.isel(realization=0, h=0).drop_vars(["realization", "h"], errors="ignore")
    p_delta, p_gamma = (
        layout.coords.get(name, xr.DataArray(usual)).variable.set_dims(layout.sizes).values.ravel()
        for name, usual in (("p_delta", 1.0), ("p_gamma", 0.5))
    )
    # One-step spikes cannot sustain themselves on a tree, though some theories say they can.
    method = responses.attrs.get("method", "simulation" if is_simulation else None)
    spurious = [name for name, theory in THEORIES.items() if theory.has_spurious_transition]
    falls_silent = (p_delta == 1) & (method not in (*spurious, None))
    F_max = saturated_rate(p_delta, p_gamma)

    h = F["h"].to_numpy()
    used = np.argsort(h)
    if is_simulation:  # at h = 0 it stays at rest, which says nothing of the limit h -> 0
        used = used[h[used] > 0]
    h, runs = h[used], F.to_numpy().reshape(len(F), layout.size, h.size)
    problems: Counter[str] = Counter()
    measures = np.empty((len(_MEASURES), layout.size))
    stride = max(1, _VALUES_AT_ONCE // (len(F) * F.sizes["h"]))
    for first in range(0, layout.size, stride):
        part = slice(first, first + stride)
        curves = runs[:, part][..., used].astype(float)
        measures[:, part] = _measure(h, curves, F_max[part], falls_silent[part], problems)

    variables = zip(_MEASURES, measures, strict=True)
    ranges = xr.Dataset(
        {name: (layout.dims, values.reshape(layout.shape)) for name, values in variables},
        coords=layout.coords,
        attrs={"method": method} if method else {},
    )
    for problem, count in (+problems).items():
        warnings.warn(f"dynamic range is NaN for {count} curve(s): {problem}", stacklevel=2)
    _warn_if_coarse(h[h > 0], np.append(ranges["h10"], ranges["h90"]))
    if not is_simulation:
        del ranges["delta_error"]
    return labelled(ranges, "dynamic_range", of=of, source=provenance_of(responses))


def _check(responses: Any, of: Any) -> None:
    if not isinstance(of, str) or of not in ("F", "rate"):
        raise refusal("of", of, "F or rate")
    if not isinstance(responses, xr.Dataset) or not {"F", of} & set(responses):
        raise refusal("responses", type(responses), f"a dataset with {of}, from simulate or solve")
    if of not in responses:
        raise refusal("of", of, 'F here; a rate takes resolve="generation" or "site"')
    if "h" not in responses[of].dims:
        given = responses["h"].to_numpy() if "h" in responses.coords else None
        raise refusal("h", given, "a sequence of rates for a dynamic range")


def _warn_if_coarse(h: Floats, crossed: Floats) -> None:
    above = np.clip(np.searchsorted(h, crossed[np.isfinite(crossed)]), 1, h.size - 1)
    if np.any(h[above] > _WIDEST_SPACING * h[above - 1]):
        advice = "use 4 points a decade for 0.05 dB"
        warnings.warn(f"the grid of h is coarse around h10 or h90; {advice}", stacklevel=3)


def _measure(
    h: Floats, runs: Floats, F_max: Floats, is_silent: Flags, problems: Counter[str]
) -> Floats:
    """Measure curves given as [realization, curve, h], and count what stands in the way."""
    is_padding = np.asarray(np.isnan(runs).all(axis=(0, 2)) & (h.size > 0))
    is_sound = ~is_padding
    measures = np.full((len(_MEASURES), len(F_max)), np.nan)
    measures[_MEASURES.index("F_max"), is_sound] = F_max[is_sound]

    def require(is_met: Flags | np.bool_, problem: str) -> None:
        problems[problem] += int((is_sound & ~is_met).sum())
        is_sound[:] &= is_met

    if np.count_nonzero(h) < _FEWEST_POINTS:
        too_few = f"h has under {_FEWEST_POINTS} values above 0; give it 4 points a decade"
        require(np.False_, f"{too_few}, or in a config set dynamic_range: false")
        return measures
    require(np.isfinite(runs).all(axis=(0, 2)), "the curve has missing values")
    runs = np.where(is_sound[:, None], runs, 0)
    widen_down = f"widen h below {h[h > 0][0]:g} kHz"
    has_F_min = is_silent | (h[0] == 0) | _reaches_plateau(h, runs, F_max)
    require(has_F_min, f"the grid misses the low plateau; {widen_down}")

    samples, F_max = jackknife_samples(runs[:, is_sound]), F_max[is_sound]
    # Noise pulls the lowest point of a fitted plateau down, so average over a decade.
    plateau = samples[..., h <= 10 * h[0]].mean(axis=-1) if len(runs) > 1 else samples[..., 0]
    F_min = np.where(is_silent[is_sound], 0, plateau)
    curves = nearest_rising(samples)[..., h > 0]
    h10, h90 = (crossings(h[h > 0], curves, F_min + x * (F_max - F_min)) for x in (0.1, 0.9))
    for name, found in (("h10", h10), ("h90", h90)):
        problems[f"the grid misses {name}; {widen_down}"] += int((found[0] == 0).sum())
        widen_up = f"widen h above {h[-1]:g} kHz"
        problems[f"the grid misses {name}; {widen_up}"] += int(np.isinf(found[0]).sum())
        found[(found == 0) | np.isinf(found)] = np.nan
    delta = np.where(h10 <= h90, 10 * np.log10(h90 / h10), np.nan)
    error = np.where(np.isnan(delta[0]), np.nan, jackknife_error(delta))
    at_edge = np.isfinite(delta[0]) & np.isnan(delta).any(axis=0)
    problems["(its error only) h10 or h90 lies at the grid's edge; widen h"] += int(at_edge.sum())
    measures[:, is_sound] = delta[0], h10[0], h90[0], F_min[0], F_max, error
    return measures


def _reaches_plateau(h: Floats, runs: Floats, F_max: Floats) -> Flags:
    """Whether each curve is flat over the grid's lowest decade, within noise."""
    decade_up = np.searchsorted(h, 9.99 * h[0])
    if decade_up == h.size:
        return np.zeros(len(F_max), bool)
    rise = runs[..., decade_up] - runs[..., 0]
    noise = rise.std(axis=0, ddof=1) / np.sqrt(len(rise)) if len(rise) > 1 else 0
    allowed = _PLATEAU_RISE * (F_max - runs[..., 0].mean(axis=0))
    return np.asarray(rise.mean(axis=0) <= allowed + _PLATEAU_STANDARD_ERRORS * noise)
