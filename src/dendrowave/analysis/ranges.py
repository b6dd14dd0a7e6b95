"""The dynamic range: Delta = 10 log10(h90 / h10), in dB."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from dendrowave.analysis.cautions import Cautions, Flags, flattened
from dendrowave.analysis.combined import (
    added_dimensions,
    doubts_about_settings,
    may_share_first_settings,
)
from dendrowave.analysis.consistency import contradicts_settings
from dendrowave.analysis.curves import Curves
from dendrowave.analysis.jackknife import jackknife_error, jackknife_samples
from dendrowave.analysis.monotone import WIDEST_SPACING, crossings, nearest_rising
from dendrowave.analysis.plateaus import (
    beyond_grid,
    falls_from_peak,
    falls_to_zero,
    may_fall_further,
    reaches_high_plateau,
    reaches_low_plateau,
    saturating_rate,
)
from dendrowave.analysis.transients import hides_h10, is_unsteady, keeps_phase, remembers_start
from dendrowave.datasets.labels import has_spike_rate
from dendrowave.datasets.migration import run_record, with_settings
from dendrowave.datasets.storage import labelled, provenance_of
from dendrowave.model.parameters import Floats
from dendrowave.support.arguments import invalid_argument
from dendrowave.theories.catalogue import THEORIES

_FEWEST_POINTS = 4
_MEASURES = ("delta", "h10", "h90", "F_min", "F_max", "delta_error", "h50")

_IS_NAN, _IS_DOUBTFUL = "is NaN", "may be wrong"
_USE_RANDOM_START = 'simulate with start="random" and h = 0 in the grid'
_COARSE = "the grid of h is coarse around h10 or h90; use 4 points a decade for 0.05 dB"
_IGNITION = (
    "the tree may keep itself active there, so a run from rest shows when it ignites and not how "
    f"it responds; {_USE_RANDOM_START}"
)
_DYING = (
    "at h = 0 or the weakest stimuli, activity dies out in some runs and lasts in others, or may "
    "be dying while F is measured. F_min and the range then change with steps and burn_in, as "
    "they always do near the critical coupling"
)
_UNLEVELLED = "F_max must be measured where a site has no drive, and F has not levelled off"
_IN_PHASE = (
    "F_max is measured there, but strongly driven sites cycle so regularly that they keep the "
    "timing of their start; end the grid of h near 5 kHz, and raise burn_in and steps"
)
_NO_RESPONSE = "F never responds to the stimulus there, or by less than its noise"
_NOISY_FLOOR = "the noise of F_min hides the first tenth of the rise; raise steps or realizations"
_FALSE_PLATEAU = "on so large a tree, F can stay level for decades of h and still fall; add h = 0"
_CONTRADICTED = (
    "F cannot have come from the dataset's settings, so both its plateaus were measured instead. "
    'That suits a rescaled F. After xr.concat, join again with coords="all", or give one call a '
    "list of values or a mapping of trees"
)
_REMEMBERS = (
    "after burn_in={:g} steps the tree still remembers its start; raise it to "
    "5 (1/p_gamma + 1/p_delta + refractory_steps) + 2 G/p_delta or more"
)
_OTHER_METHOD = "F_min is taken as 0, which fails for 1s and 2s; measure before joining methods"
_PEAKS = "F peaks and then falls, so the range is that of its rise to the highest rate"
# Of a curve's span, past the grid. The first moves Delta by about 0.1 dB.
_SLIGHT_REST, _LARGE_REST = 0.003, 0.05


def dynamic_range(responses: xr.Dataset, of: str = "F") -> xr.Dataset:
    """Return delta, h10, h50 and h90 of each curve F(h), with F_min and F_max.

    With `of="rate"` the curves are those of each generation or site, as `resolve` gives them.
    A simulation's realizations are averaged, and `delta_error` is their jackknife standard
    error. A curve is replaced by the nearest non-decreasing one (least squares), which favours
    neither side of a noisy crossing, and is interpolated by a monotone cubic in log h.

    F_min and F_max follow from the dataset's settings, once the curve has been checked against
    them. Without settings both plateaus are measured, so any response in any unit will do.

    Where the grid misses h10, h90 or a plateau, or a run from rest may show the ignition of lasting
    activity, the result is NaN. A value that depends on the run's length or its start is kept. Both
    bring a warning that names the curves. A curve that is wholly NaN only pads a smaller tree, and
    brings none.
    """
    _check(responses, of)
    responses = with_settings(responses)
    if of == "rate" and has_spike_rate(responses):
        return _range_of_spike_rate(responses)
    has_runs, method = "realization" in responses[of].coords, responses.attrs.get("method")
    is_simulation = has_runs or method == "simulation" or "steps" in responses.coords
    method = method or ("simulation" if is_simulation else None)
    curves, layout = Curves.of(responses[of], is_theory=bool(method) and not is_simulation)
    if {"inputs", "period"} & run_record(responses).keys():  # no formula gives their plateaus
        curves = curves.without_settings(np.ones(layout.size, bool))
    cautions = Cautions("dynamic range", layout)
    is_padding = np.asarray(np.isnan(curves.runs).all(axis=(1, 2)))
    # One-step spikes cannot sustain themselves on a tree, though some theories say they can.
    spurious = [name for name, theory in THEORIES.items() if theory.has_spurious_transition]
    is_silent = (curves.p_delta == 1) & (method not in (*spurious, None))
    is_contradicted = np.zeros(layout.size, bool)
    # The chance of a false alarm. Where settings may have been lost, the test is keener.
    chance = (3e-3 if may_share_first_settings(responses, responses[of]) else 3e-5) / layout.size
    # In EW, the root also sends a wave back into the branch that it came from.
    per_stimulus = 2 if method == "ew" and of == "rate" else 1
    for own, part in curves.parts(~is_padding):
        is_contradicted[own] = contradicts_settings(part, is_silent[own], chance, per_stimulus)
    cautions.note(is_contradicted, _IS_DOUBTFUL, _CONTRADICTED)
    curves = curves.without_settings(is_contradicted)
    is_silent &= ~is_contradicted
    for reason in doubts_about_settings(responses, responses[of]):
        cautions.note(~is_padding, _IS_DOUBTFUL, reason)
    if not has_runs and added_dimensions(responses, responses[of]):
        cautions.note(is_silent & ~is_padding & ~falls_to_zero(curves), _IS_DOUBTFUL, _OTHER_METHOD)

    unsteady = np.zeros(layout.size, bool)
    if is_simulation or method is None:
        unsteady = is_unsteady(curves, is_inside=of != "F")
        if of != "F" and "F" in responses:  # what the root shows holds for the whole tree
            root, shape = Curves.of(responses["F"], is_theory=False)
            unsteady |= flattened(shape.copy(data=is_unsteady(root).reshape(shape.shape)), layout)

    measures = np.full((len(_MEASURES), layout.size), np.nan)
    for own, part in curves.parts(~is_padding):
        sieve = _Sieve(cautions, own)
        measures[:, own] = _measure(part, of, is_simulation, is_silent[own], unsteady[own], sieve)
    is_coarse = _is_coarse(curves.h[curves.h > 0], measures[1:3])
    may_ignite = curves.can_sustain_itself & ~curves.starts_at_random & is_simulation
    cautions.note(is_coarse & ~may_ignite, "is rough", _COARSE)
    hidden = f"{_COARSE}. It can also hide the ignition of lasting activity; {_USE_RANDOM_START}"
    cautions.note(is_coarse & may_ignite, "is rough", hidden)
    only_h50 = ~is_coarse & _is_coarse(curves.h[curves.h > 0], measures[-1:])
    cautions.note(only_h50, "has a rough h50", "the grid of h is coarse there; add points")
    cautions.warn()

    variables = zip(_MEASURES, measures, strict=True)
    ranges = xr.Dataset(
        {name: (layout.dims, values.reshape(layout.shape)) for name, values in variables},
        coords=layout.coords,
        attrs={"method": method} if method else {},
    )
    if not has_runs:
        del ranges["delta_error"]
    return labelled(ranges, "dynamic_range", of=of, source=provenance_of(responses))


def _range_of_spike_rate(statistics: xr.Dataset) -> xr.Dataset:
    """A spike lasts 1/p_delta steps on average, so the root's rate of spikes is p_delta times F."""
    p_delta = statistics.coords.get("p_delta", xr.DataArray(1.0)).variable
    ranges = dynamic_range(xr.Dataset({"F": statistics["rate"] / p_delta}, attrs=statistics.attrs))
    for name, limit in (("F_min", "0"), ("F_max", "infinity")):
        ranges[name] = ranges[name] * p_delta
        ranges[name].attrs = {"long_name": f"spike rate as h tends to {limit}", "units": "kHz"}
    return labelled(ranges, "dynamic_range", of="rate", source=provenance_of(statistics))


def _check(responses: Any, of: Any) -> None:
    if not isinstance(of, str) or of not in ("F", "rate"):
        raise invalid_argument("of", of, "F or rate")
    if isinstance(responses, xr.Dataset) and of not in responses and has_spike_rate(responses):
        raise invalid_argument("of", of, '"rate" for this dataset, which has no F')
    if not isinstance(responses, xr.Dataset) or not {"F", of} & set(responses):
        raise invalid_argument(
            "responses", type(responses), f"a dataset with {of}, from simulate or solve"
        )
    if of not in responses:
        raise invalid_argument("of", of, 'F here; a rate takes resolve="generation" or "site"')
    if "h" not in responses[of].indexes:
        given = responses["h"].to_numpy() if "h" in responses.coords else None
        raise invalid_argument("h", given, "a sequence of rates for a dynamic range")


def _is_coarse(h: Floats, crossed: Floats) -> Flags:
    is_wide = np.concatenate([[False], h[1:] > WIDEST_SPACING * h[:-1], [False]])
    return np.asarray(is_wide[np.searchsorted(h, crossed)].any(axis=0))


class _Sieve:
    """Keeps track of which curves are still sound, so that each gets its first fault alone."""

    def __init__(self, cautions: Cautions, numbers: NDArray[np.intp]) -> None:
        self._cautions, self._numbers = cautions, numbers
        self.is_sound = np.ones(numbers.size, bool)

    def note(self, flags: Flags | np.bool_, verdict: str, reason: str) -> None:
        self._cautions.note(self._numbers[self.is_sound & flags], verdict, reason)

    def require(self, is_met: Flags | np.bool_, problem: str) -> None:
        self.note(~is_met, _IS_NAN, problem)
        self.is_sound &= is_met


def _measure(
    curves: Curves, of: str, is_simulation: bool, is_silent: Flags, unsteady: Flags, sieve: _Sieve
) -> Floats:
    """Return the measures as [measure, curve]. Each is first found for every jackknife sample."""
    unmeasured = np.full((len(_MEASURES), len(curves.runs)), np.nan)
    unmeasured[_MEASURES.index("F_max")] = np.where(curves.is_driven, curves.saturated_rate, np.nan)
    h = curves.h[curves.h > 0]
    if h.size < _FEWEST_POINTS:
        too_few = f"h has under {_FEWEST_POINTS} values above 0; give it 4 points a decade"
        sieve.require(np.False_, f"{too_few}, or in a config set dynamic_range: false")
        return unmeasured
    sieve.require(np.isfinite(curves.runs).all(axis=(1, 2)), "the curve has missing values")
    samples = jackknife_samples(np.nan_to_num(curves.runs).swapaxes(0, 1))
    F_min = _low_end(curves, samples, is_simulation, is_silent, sieve)
    sieve.require(~unsteady | curves.starts_at_random, _IGNITION)
    F_max, samples = _high_end(curves, samples, sieve)
    noise = np.where(curves.is_driven, 0, np.nan_to_num(jackknife_error(F_max - F_min)))
    sieve.require(F_max[0] - F_min[0] > 1e-6 * abs(F_max[0]) + 3 * noise, _NO_RESPONSE)

    fitted = nearest_rising(samples[..., curves.h > 0])
    h10, h90 = (crossings(h, fitted, F_min + x * (F_max - F_min)) for x in (0.1, 0.9))
    h50 = crossings(h, fitted[0], (F_min[0] + F_max[0]) / 2)
    h50[(h50 == 0) | np.isinf(h50)] = np.nan  # the grid then misses h10 or h90 too, which is told
    for name, found in (("h10", h10), ("h90", h90)):
        misses = f"the grid misses {name}; widen h"
        sieve.note(found[0] == 0, _IS_NAN, f"{misses} below {h[0]:g} kHz")
        sieve.note(np.isinf(found[0]), _IS_NAN, f"{misses} above {h[-1]:g} kHz")
        found[(found == 0) | np.isinf(found)] = np.nan
    delta = np.where(h10 <= h90, 10 * np.log10(h90 / h10), np.nan)
    error = np.where(np.isnan(delta[0]), np.nan, jackknife_error(delta))
    at_edge = np.isfinite(delta[0]) & np.isnan(delta).any(axis=0)
    sieve.note(at_edge, "has no error bar", "h10 or h90 lies at the grid's edge; widen h")

    sieve.note(unsteady, "depends on the length of the run", _DYING)
    if is_simulation:
        sieve.note(~unsteady & hides_h10(F_min[0], F_max[0], curves), _IS_DOUBTFUL, _NOISY_FLOOR)
        sieve.note(keeps_phase(curves), _IS_DOUBTFUL, _IN_PHASE)
        remembers = remembers_start(curves, gain=0.1 * F_max[0] / h10[0], crosses_twice=of != "F")
        for burn_in in np.unique(curves.burn_in[remembers]):
            is_own = np.isclose(curves.burn_in, burn_in, equal_nan=True)
            sieve.note(remembers & is_own, _IS_DOUBTFUL, _REMEMBERS.format(burn_in))
    measures = [delta[0], h10[0], h90[0], F_min[0], F_max[0], error, h50]
    return np.where(sieve.is_sound, measures, unmeasured)


def _low_end(
    curves: Curves, samples: Floats, is_simulation: bool, is_silent: Flags, sieve: _Sieve
) -> Floats:
    """F_min: 0 where nothing can last, or else F at h = 0, or else the low plateau."""
    # From rest nothing ever happens at h = 0, which says nothing of the limit h -> 0.
    from_rest = is_simulation & ~curves.starts_at_random & curves.has_settings
    has_zero = (curves.h[0] == 0) & ~from_rest
    is_known, lowest = is_silent | has_zero, curves.h[curves.h > 0][0]
    remedy = _USE_RANDOM_START if is_simulation else "add h = 0"
    misses = f"the grid misses the low plateau; widen h below {lowest:g} kHz, or {remedy}"
    sieve.require(is_known | ~curves.has_settings | reaches_low_plateau(curves), misses)
    rest = _rest(curves, ~is_known, 0, f"widen h below {lowest:g}", sieve)
    sieve.note(~is_known & may_fall_further(curves), _IS_DOUBTFUL, _FALSE_PLATEAU)
    # Noise pulls the lowest point of a fitted plateau down, so average over a decade.
    is_level = curves.has_settings & (len(samples) > 1)
    is_floor = (curves.h > 0) & (curves.h <= lowest * np.where(is_level, 10, 1)[:, None])
    plateau = samples.mean(axis=-1, where=is_floor)
    return np.select([is_silent, has_zero], [0, samples[..., 0]], plateau + rest)


def _high_end(curves: Curves, samples: Floats, sieve: _Sieve) -> tuple[Floats, Floats]:
    """F_max: by its formula where every site has a drive of its own, or else the highest rate.

    Also return the samples, each held at its peak from there on if it falls again.
    """
    top, peaks = curves.h[-1], ~curves.is_driven & falls_from_peak(curves)
    is_open = curves.has_settings & ~curves.is_driven & ~peaks
    sieve.require(
        ~is_open | reaches_high_plateau(curves), f"{_UNLEVELLED}; widen h above {top:g} kHz"
    )
    rest = _rest(curves, ~peaks, -1, f"widen h above {top:g}", sieve)
    peak = np.where(peaks, samples[0].argmax(axis=-1), curves.h.size - 1)[:, None]
    sieve.require(peak[:, 0] > 0, "F falls from the weakest stimulus on; measure its negative")
    sieve.note(peaks, "leaves out a fall", _PEAKS)
    samples = np.take_along_axis(samples, np.minimum(np.arange(curves.h.size), peak)[None], -1)
    level_from = np.where(is_open, np.minimum(2 * saturating_rate(curves), top), top)
    plateau = samples.mean(axis=-1, where=curves.h >= level_from[:, None])
    return np.where(curves.is_driven, curves.saturated_rate, plateau + rest), samples


def _rest(curves: Curves, is_needed: Flags, end: int, remedy: str, sieve: _Sieve) -> Floats:
    """What a curve without settings still lacks of its plateau, at one end of the grid."""
    if not (is_needed := is_needed & ~curves.has_settings).any():
        return np.zeros(is_needed.size)
    rest, span = is_needed * beyond_grid(curves, end), np.ptp(curves.runs.mean(axis=1), axis=1)
    problem = f"the dataset has no settings that give F's plateau, and the grid misses it; {remedy}"
    sieve.require(abs(rest) <= _LARGE_REST * span, problem)
    sieve.note(abs(rest) > _SLIGHT_REST * span, "is extrapolated", problem)
    return rest
