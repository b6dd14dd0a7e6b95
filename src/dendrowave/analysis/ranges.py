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
from dendrowave.analysis.transients import (
    hides_h10,
    is_unsteady,
    keeps_phase,
    may_be_sustained,
    remembers_start,
)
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
# How much of a curve's rise may lie beyond the grid, before Delta gets a warning and before it is
# NaN. The first share moves Delta by about 0.1 dB.
_SLIGHT_EXTRAPOLATION, _LARGE_EXTRAPOLATION = 0.003, 0.05


def dynamic_range(responses: xr.Dataset, of: str = "F") -> xr.Dataset:
    """Measure the span of stimuli over which each response curve F(h) rises.

    A simulation's realizations are averaged, and so are repeats of one h. Each curve is replaced by
    the nearest non-decreasing one (least squares), which favours neither side of a noisy crossing.
    That is interpolated by a monotone cubic in log h. Four values of h a decade give 0.05 dB.

    F_min and F_max follow from the dataset's settings, once the curve has been checked against
    them. Without settings both plateaus are measured, so any rising response in any unit will do.

    The result is NaN where the grid misses h10, h90 or a plateau, or where a run from rest may show
    the ignition of lasting activity. A value that depends on the run's length or its start is kept.
    Both cases bring a warning that names the curves. A curve that is wholly NaN brings none, since
    it only pads a smaller tree.

    Parameters
    ----------
    responses : xarray.Dataset
        The result of `simulate` or `solve`, or any dataset with `F` along a coordinate `h`, in kHz.
    of : {"F", "rate"}, default "F"
        The variable to measure. "rate" is that of each generation or site, as `resolve` gives it,
        or else the rate of the root's spikes from `spike_statistics`.

    Returns
    -------
    xarray.Dataset
        For each curve:

        - `delta`: the dynamic range 10 log10(h90 / h10), in dB.
        - `h10`, `h50`, `h90`: the stimulus, in kHz, at which F has made 10%, 50% and 90% of its
          rise from F_min to F_max.
        - `F_min`, `F_max`: the response as h tends to 0 and to infinity, in the units of F.
        - `delta_error`: the jackknife standard error of `delta`, if there are realizations.

    Examples
    --------
    >>> curves = dw.solve("ew", dw.cayley_tree(10), h=np.logspace(-7, 1, 33), p_lambda=[0, 0.7])
    >>> dw.dynamic_range(curves).delta.round().values
    array([16., 35.])
    """
    _check_arguments(responses, of)
    responses = with_settings(responses)
    if of == "rate" and has_spike_rate(responses):
        return _range_of_spike_rate(responses)
    has_runs, method = "realization" in responses[of].coords, responses.attrs.get("method")
    is_simulation = has_runs or method == "simulation" or "steps" in responses.coords
    method = method or ("simulation" if is_simulation else None)
    curves, layout = Curves.of(responses[of], is_theory=bool(method) and not is_simulation)
    cautions = Cautions("dynamic range", layout)
    # Under inputs or a sinusoid, no formula gives the plateaus, so both are measured.
    if {"inputs", "period"} & run_record(responses).keys():
        cautions.note(may_be_sustained(curves) & ~curves.starts_at_random, _IS_DOUBTFUL, _IGNITION)
        curves = curves.without_settings(np.ones(layout.size, bool))
    is_padding = np.asarray(np.isnan(curves.runs).all(axis=(1, 2)))
    # F_min is 0 if spikes last one step, except in theories where they wrongly keep a tree active.
    spurious = [name for name, theory in THEORIES.items() if theory.has_spurious_transition]
    has_zero_floor = (curves.p_delta == 1) & (method not in (*spurious, None))
    is_contradicted = np.zeros(layout.size, bool)
    # The chance of a false alarm. The test is stricter where joining may have lost settings.
    chance = (3e-3 if may_share_first_settings(responses, responses[of]) else 3e-5) / layout.size
    # In EW, the root also sends a wave back into the branch that it came from.
    per_stimulus = 2 if method == "ew" and of == "rate" else 1
    for numbers, chunk in curves.chunks(~is_padding):
        is_contradicted[numbers] = contradicts_settings(
            chunk, has_zero_floor[numbers], chance, per_stimulus
        )
    cautions.note(is_contradicted, _IS_DOUBTFUL, _CONTRADICTED)
    curves = curves.without_settings(is_contradicted)
    has_zero_floor &= ~is_contradicted
    for reason in doubts_about_settings(responses, responses[of]):
        cautions.note(~is_padding, _IS_DOUBTFUL, reason)
    if not has_runs and added_dimensions(responses, responses[of]):
        cautions.note(
            has_zero_floor & ~is_padding & ~falls_to_zero(curves), _IS_DOUBTFUL, _OTHER_METHOD
        )

    unsteady = np.zeros(layout.size, bool)
    if is_simulation or method is None:
        unsteady = is_unsteady(curves, is_inside=of != "F")
        if of != "F" and "F" in responses:  # if the root is unsteady, so is every other place
            root, root_layout = Curves.of(responses["F"], is_theory=False)
            at_root = root_layout.copy(data=is_unsteady(root).reshape(root_layout.shape))
            unsteady |= flattened(at_root, layout)

    measures = np.full((len(_MEASURES), layout.size), np.nan)
    for numbers, chunk in curves.chunks(~is_padding):
        validity = _Validity(cautions, numbers)
        measures[:, numbers] = _measure(
            chunk, of, is_simulation, has_zero_floor[numbers], unsteady[numbers], validity
        )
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
    """Measure the rate of the root's spikes, by way of F, the share of time that it is active.

    A spike lasts 1/p_delta steps on average, so that rate is p_delta times F.
    """
    p_delta = statistics.coords.get("p_delta", xr.DataArray(1.0)).variable
    ranges = dynamic_range(xr.Dataset({"F": statistics["rate"] / p_delta}, attrs=statistics.attrs))
    for name, limit in (("F_min", "0"), ("F_max", "infinity")):
        ranges[name] = ranges[name] * p_delta
        ranges[name].attrs = {"long_name": f"spike rate as h tends to {limit}", "units": "kHz"}
    return labelled(ranges, "dynamic_range", of="rate", source=provenance_of(statistics))


def _check_arguments(responses: Any, of: Any) -> None:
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
    """Flag the curves whose `crossed` h, given as [level, curve], lie in a gap of the grid."""
    is_wide = np.concatenate([[False], h[1:] > WIDEST_SPACING * h[:-1], [False]])
    return np.asarray(is_wide[np.searchsorted(h, crossed)].any(axis=0))


class _Validity:
    """Tracks which curves of a chunk can still be measured.

    Once a curve has failed a requirement, its later problems are not reported. `numbers` are the
    positions of the chunk's curves among all curves.
    """

    def __init__(self, cautions: Cautions, numbers: NDArray[np.intp]) -> None:
        self._cautions, self._numbers = cautions, numbers
        self.is_valid = np.ones(numbers.size, bool)

    def note(self, flags: Flags | np.bool_, verdict: str, reason: str) -> None:
        """Record a warning for the flagged curves that are still valid."""
        self._cautions.note(self._numbers[self.is_valid & flags], verdict, reason)

    def require(self, is_met: Flags | np.bool_, problem: str) -> None:
        """Mark the curves that do not meet a requirement as invalid, with a warning."""
        self.note(~is_met, _IS_NAN, problem)
        self.is_valid &= is_met


def _measure(
    curves: Curves,
    of: str,
    is_simulation: bool,
    has_zero_floor: Flags,
    unsteady: Flags,
    validity: _Validity,
) -> Floats:
    """Return the `_MEASURES` of a chunk of curves, as [measure, curve].

    Intermediate arrays have a first axis of jackknife samples, in which 0 is the mean of all runs.
    """
    unmeasured = np.full((len(_MEASURES), len(curves.runs)), np.nan)
    unmeasured[_MEASURES.index("F_max")] = np.where(curves.is_driven, curves.saturated_rate, np.nan)
    h = curves.h[curves.h > 0]
    if h.size < _FEWEST_POINTS:
        too_few = f"h has under {_FEWEST_POINTS} values above 0; give it 4 points a decade"
        validity.require(np.False_, f"{too_few}, or in a config set dynamic_range: false")
        return unmeasured
    validity.require(np.isfinite(curves.runs).all(axis=(1, 2)), "the curve has missing values")
    samples = jackknife_samples(np.nan_to_num(curves.runs).swapaxes(0, 1))
    F_min = _low_end(curves, samples, is_simulation, has_zero_floor, validity)
    validity.require(~unsteady | curves.starts_at_random, _IGNITION)
    F_max, samples = _high_end(curves, samples, validity)
    noise = np.where(curves.is_driven, 0, np.nan_to_num(jackknife_error(F_max - F_min)))
    validity.require(F_max[0] - F_min[0] > 1e-6 * abs(F_max[0]) + 3 * noise, _NO_RESPONSE)

    fitted = nearest_rising(samples[..., curves.h > 0])
    h10, h90 = (crossings(h, fitted, F_min + x * (F_max - F_min)) for x in (0.1, 0.9))
    h50 = crossings(h, fitted[0], (F_min[0] + F_max[0]) / 2)
    h50[(h50 == 0) | np.isinf(h50)] = np.nan  # h10 or h90 is then missed too, with a warning
    for name, found in (("h10", h10), ("h90", h90)):
        misses = f"the grid misses {name}; widen h"
        validity.note(found[0] == 0, _IS_NAN, f"{misses} below {h[0]:g} kHz")
        validity.note(np.isinf(found[0]), _IS_NAN, f"{misses} above {h[-1]:g} kHz")
        found[(found == 0) | np.isinf(found)] = np.nan
    delta = np.where(h10 <= h90, 10 * np.log10(h90 / h10), np.nan)
    error = np.where(np.isnan(delta[0]), np.nan, jackknife_error(delta))
    at_edge = np.isfinite(delta[0]) & np.isnan(delta).any(axis=0)
    validity.note(at_edge, "has no error bar", "h10 or h90 lies at the grid's edge; widen h")

    validity.note(unsteady, "depends on the length of the run", _DYING)
    if is_simulation:
        validity.note(~unsteady & hides_h10(F_min[0], F_max[0], curves), _IS_DOUBTFUL, _NOISY_FLOOR)
        validity.note(keeps_phase(curves), _IS_DOUBTFUL, _IN_PHASE)
        remembers = remembers_start(curves, gain=0.1 * F_max[0] / h10[0], crosses_twice=of != "F")
        for burn_in in np.unique(curves.burn_in[remembers]):
            has_this_burn_in = np.isclose(curves.burn_in, burn_in, equal_nan=True)
            validity.note(remembers & has_this_burn_in, _IS_DOUBTFUL, _REMEMBERS.format(burn_in))
    measures = [delta[0], h10[0], h90[0], F_min[0], F_max[0], error, h50]
    return np.where(validity.is_valid, measures, unmeasured)


def _low_end(
    curves: Curves, samples: Floats, is_simulation: bool, has_zero_floor: Flags, validity: _Validity
) -> Floats:
    """Return F_min as [sample, curve].

    It is 0 where activity cannot sustain itself. Otherwise it is F at h = 0, or failing that, the
    level of F at the weakest stimuli.
    """
    # A run from rest stays silent at h = 0, so that point does not show the limit h -> 0.
    from_rest = is_simulation & ~curves.starts_at_random & curves.has_settings
    has_zero = (curves.h[0] == 0) & ~from_rest
    is_known, lowest = has_zero_floor | has_zero, curves.h[curves.h > 0][0]
    remedy = _USE_RANDOM_START if is_simulation else "add h = 0"
    misses = f"the grid misses the low plateau; widen h below {lowest:g} kHz, or {remedy}"
    validity.require(is_known | ~curves.has_settings | reaches_low_plateau(curves), misses)
    extra = _beyond_grid(curves, ~is_known, 0, f"widen h below {lowest:g}", validity)
    validity.note(~is_known & may_fall_further(curves), _IS_DOUBTFUL, _FALSE_PLATEAU)
    # With several runs, average over the lowest decade of h, since a single point is noisy.
    is_level = curves.has_settings & (len(samples) > 1)
    is_floor = (curves.h > 0) & (curves.h <= lowest * np.where(is_level, 10, 1)[:, None])
    plateau = samples.mean(axis=-1, where=is_floor)
    return np.select([has_zero_floor, has_zero], [0, samples[..., 0]], plateau + extra)


def _high_end(curves: Curves, samples: Floats, validity: _Validity) -> tuple[Floats, Floats]:
    """Return F_max as [sample, curve], and the samples with any fall after a peak made level.

    F_max comes from its formula where the site has a drive of its own, and is measured elsewhere.
    """
    top, peaks = curves.h[-1], ~curves.is_driven & falls_from_peak(curves)
    needs_plateau = curves.has_settings & ~curves.is_driven & ~peaks
    validity.require(
        ~needs_plateau | reaches_high_plateau(curves), f"{_UNLEVELLED}; widen h above {top:g} kHz"
    )
    extra = _beyond_grid(curves, ~peaks, -1, f"widen h above {top:g}", validity)
    peak = np.where(peaks, samples[0].argmax(axis=-1), curves.h.size - 1)[:, None]
    validity.require(peak[:, 0] > 0, "F falls from the weakest stimulus on; measure its negative")
    validity.note(peaks, "leaves out a fall", _PEAKS)
    samples = np.take_along_axis(samples, np.minimum(np.arange(curves.h.size), peak)[None], -1)
    level_from = np.where(needs_plateau, np.minimum(2 * saturating_rate(curves), top), top)
    plateau = samples.mean(axis=-1, where=curves.h >= level_from[:, None])
    return np.where(curves.is_driven, curves.saturated_rate, plateau + extra), samples


def _beyond_grid(
    curves: Curves, is_needed: Flags, end: int, remedy: str, validity: _Validity
) -> Floats:
    """Extrapolate the change of F past one end of the grid, for curves without settings.

    `end` is 0 or -1. A large change makes the curve invalid, and a small one brings a warning.
    """
    if not (is_needed := is_needed & ~curves.has_settings).any():
        return np.zeros(is_needed.size)
    extra, span = is_needed * beyond_grid(curves, end), np.ptp(curves.runs.mean(axis=1), axis=1)
    problem = f"the dataset has no settings that give F's plateau, and the grid misses it; {remedy}"
    validity.require(abs(extra) <= _LARGE_EXTRAPOLATION * span, problem)
    validity.note(abs(extra) > _SLIGHT_EXTRAPOLATION * span, "is extrapolated", problem)
    return extra
