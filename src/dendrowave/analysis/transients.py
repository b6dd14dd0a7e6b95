"""Signs that a simulated curve shows how its runs began or ended, and not a stationary response.

A stationary response is concave in h. Activity that sustains itself breaks that in a finite run:
it is absent until some stimulus ignites it, and it may die at any time. The thresholds were set on
Cayley trees, chains and cells, against the lifetimes that `survival` measures. Where they err, it
is by doubting a curve whose bursts last hundreds of steps.
"""

import numpy as np
from numpy.typing import NDArray

from dendrowave.analysis.cautions import Flags
from dendrowave.analysis.curves import Curves
from dendrowave.model.parameters import Floats

# A floor under this share of F_max, in the mean and in every run, moves Delta by under 0.5 dB.
_FLOOR_IN_MEAN, _FLOOR_IN_ONE_RUN = 0.01, 0.05
_FEWEST_STIMULI = 3  # in the whole tree and run, where F is a tenth of F_max
_STIMULI_TO_IGNITE = 10  # in the burn-in
_LONGEST_DECAY = 300  # steps at F_max, which the fading of a random start can add up to
_STIMULI_WITHOUT_EFFECT = 100  # on activity that sustains itself
_BURST_SHARE, _BURST_SPIKES = 0.1, 30
_SHELF_SPIKES = 12  # in most of three runs or more
_SHOULDER_SPAN, _SHOULDER_RISE, _SHOULDER_END = 100, 1.17, 1e-2
_SPIKES_PER_STIMULUS = 3  # a wave that does not turn back gives at most 1
_SPREAD_IN_NOISE = 8
_BRIEF_RECOVERY = 10  # steps
_BIAS_ALLOWED = 0.05  # of F at h10, or 0.2 dB


def is_unsteady(curves: Curves, is_inside: bool = False) -> Flags:
    """Whether activity that sustains itself was present in only a part of some run.

    Inside the tree there are many places, and remote ones fire in bursts, so more scatter passes.
    """
    flags = np.zeros(len(curves.runs), bool)
    for own, part in curves.parts(curves.can_sustain_itself):
        # From rest, nothing ever happens at h = 0.
        used = (part.h > 0) | part.starts_at_random[:, None]
        lowest = np.where(used, part.h, np.inf).min(axis=1)
        is_floor = used & (part.h <= 10 * lowest[:, None])
        floor = part.runs.mean(axis=2, where=is_floor[:, None])
        # Without a floor, activity may still ignite. With one, it must be there all the time.
        ignites = _follows_few_stimuli(part) | _leaps(part) | _has_shoulder(part)
        is_weak = is_floor | used & (_stimuli(part) <= _STIMULI_WITHOUT_EFFECT)
        wavers = _wavers(part, is_weak, _SPREAD_IN_NOISE * (1 + is_inside))
        comes_late = part.sites * part.strongest_drive * lowest * part.burn_in < _STIMULI_TO_IGNITE
        is_brief = floor.mean(axis=1) * part.steps < _LONGEST_DECAY * part.ceiling
        is_partial = wavers | np.where(
            part.starts_at_random, is_brief & (not is_inside), comes_late
        )
        flags[own] = np.where(_has_floor(floor, part), is_partial, ignites)
    return flags


def may_be_sustained(curves: Curves) -> Flags:
    """Whether such activity may be present at the weakest stimulus, or in a part of some run."""
    weakest = curves.runs[..., int(curves.h[0] == 0)]
    return is_unsteady(curves) | curves.can_sustain_itself & _has_floor(weakest, curves)


def _has_floor(floor: Floats, curves: Curves) -> Flags:
    """Whether F at the weakest stimuli, given as [curve, realization], is enough to matter."""
    in_mean = floor.mean(axis=1) > _FLOOR_IN_MEAN * curves.ceiling
    return np.asarray(in_mean | (floor.max(axis=1) > _FLOOR_IN_ONE_RUN * curves.ceiling))


def hides_h10(F_min: Floats, F_max: Floats, curves: Curves) -> Flags:
    """Whether the noise of lasting activity is as large as the first tenth of the response."""
    count = curves.runs.shape[1]
    # One run has no error bar to show it, so it is held to more.
    noise = _noise(F_min, curves) * (count**-0.5 if count > 1 else 2)
    return np.asarray(0.1 * (F_max - F_min) < noise)


def remembers_start(curves: Curves, gain: Floats, crosses_twice: bool) -> Flags:
    """Whether `burn_in` falls short by enough to matter.

    `gain` is F/h at h10. Sites forget their start within a spike and its refractory time, which
    can add or take one spike. Waves must also arrive from as far as matters: a path holds a site
    for each step, so with even drive that is no farther than the gain.
    """
    recovery = 1 / curves.p_delta + curves.refractory_steps - 1 + 1 / curves.p_gamma
    recovery = np.where(recovery > _BRIEF_RECOVERY, recovery, 1e-9)
    distance = curves.G * (1 + crosses_twice) * (curves.p_lambda > 0)
    distance = np.where(curves.has_uneven_drive, distance, np.fmin(distance, 3 * gain))
    travel = np.nan_to_num(distance) / np.maximum(curves.p_lambda, curves.p_delta)
    lost = 10 * recovery * np.exp(-curves.burn_in / recovery) + np.fmax(travel - curves.burn_in, 0)
    # One-step spikes leave nothing at h = 0 but the waves of a random start.
    lingers = (curves.h[0] == 0) & (curves.p_delta == 1) & _has_floor(curves.runs[..., 0], curves)
    return np.asarray(lingers | (lost > _BIAS_ALLOWED * curves.steps))


def keeps_phase(curves: Curves) -> Flags:
    """Whether, at the strongest stimulus, the sites' cycles are too regular to drift apart in time.

    The rate of an undriven place depends on how its inputs are timed, and so on the start.
    """
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        p_h = -np.expm1(-curves.h[-1] * curves.strongest_drive)
        chances = np.array([p_h, curves.p_delta, curves.p_gamma])
        period = curves.refractory_steps - 1 + (1 / chances).sum(axis=0)
        drift = period / ((1 - chances) / chances**2).sum(axis=0)  # until a cycle slips by a step
        lost = drift * np.exp(-curves.burn_in / drift)
    return np.asarray(~curves.is_driven & (lost > _BIAS_ALLOWED * curves.steps))


def _stimuli(curves: Curves) -> Floats:
    """How many the whole tree gets in a run, at most, as [curve, h]."""
    with np.errstate(over="ignore", invalid="ignore"):
        return np.outer(curves.sites * curves.strongest_drive * curves.steps, curves.h)


def _follows_few_stimuli(curves: Curves) -> Flags:
    """A few stimuli keep the place active for a good part of the run."""
    is_active = curves.runs.mean(axis=1) > 0.1 * curves.ceiling[:, None]
    return np.asarray((is_active & (_stimuli(curves) < _FEWEST_STIMULI)).any(axis=1))


def _leaps(curves: Curves) -> Flags:
    """In some run, F grows faster than h, by more than short bursts of activity explain."""
    h, F = curves.h[curves.h > 0], curves.runs[..., curves.h > 0]
    ratio = h[1:] / h[:-1]
    excess = np.maximum(F[..., 1:] - ratio * F[..., :-1], 0)
    # A weaker stimulus keeps each burst with the chance 1/ratio, so this estimates a burst's size.
    # The square root keeps it sensitive on a coarse grid, where concavity leaves a margin.
    burst = excess**2 / np.sqrt(np.maximum(ratio - 1, 1)) / np.maximum(F[..., 1:], 1e-300)
    longest, to_spikes = burst.max(axis=(1, 2), initial=0), curves.steps * curves.p_delta
    is_high = (longest > _BURST_SHARE * curves.ceiling) & (longest * to_spikes > _BURST_SPIKES)
    # Activity far from the place lifts it only to a low shelf, but in most runs, and for decades.
    to_shelf = np.where(burst > _BURST_SHARE * F[..., _decades_up(h)[1:]], burst, 0)
    usual = np.median(to_shelf.max(axis=2, initial=0), axis=1) * to_spikes
    return np.asarray(is_high | (usual > _SHELF_SPIKES * max(1, 3 / F.shape[1])))


def _decades_up(h: Floats) -> NDArray[np.intp]:
    """For each stimulus, the one that is a shoulder's span stronger, or else the last."""
    return np.minimum(np.searchsorted(h, 0.999 * _SHOULDER_SPAN * h), h.size - 1)


def _has_shoulder(curves: Curves) -> Flags:
    """After a silent start, F stays level over decades of weak stimuli, which it echoes."""
    F, h = curves.runs.mean(axis=1), curves.h
    later = _decades_up(h)
    is_span = (h[later] >= 0.999 * _SHOULDER_SPAN * h) & (h > 0)
    is_weak = np.outer(curves.strongest_drive, h[later]) <= _SHOULDER_END
    is_active = 0.1 * curves.ceiling[:, None] < F
    is_level = F[:, later] < _SHOULDER_RISE * F
    spikes = F * (curves.steps * curves.p_delta)[:, None]
    is_direct = spikes <= _SPIKES_PER_STIMULUS * _stimuli(curves)
    has_echoes = (is_active & ~is_direct).any(axis=1)
    return np.asarray(has_echoes & (is_span & is_weak & is_active & is_level).any(axis=1))


def _wavers(curves: Curves, is_weak: Flags, allowed: float) -> Flags:
    """At the weakest stimuli, F differs between runs by more than counting spikes explains."""
    most = np.where(is_weak[:, None], curves.runs, 0).max(axis=(1, 2))
    least = np.where(is_weak[:, None], curves.runs, np.inf).min(axis=(1, 2))
    return np.asarray((most - least > allowed * _noise(most, curves)) | (least == 0))


def _noise(F: Floats, curves: Curves) -> Floats:
    """The usual scatter of F between runs that stay active: about half that of a Poisson count."""
    return 0.55 * np.sqrt(F / (curves.p_delta * curves.steps))
