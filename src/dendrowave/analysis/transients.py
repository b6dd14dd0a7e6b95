"""Signs that a simulated curve shows how its runs began or ended, and not a stationary response.

A stationary response is concave in h. Activity that sustains itself breaks that in a finite run:
it is absent until some stimulus ignites it, and it may die at any time. The thresholds were set on
Cayley trees, chains and cells, against the lifetimes that `survival` measures. Their usual error is
a needless warning, for a curve whose bursts last hundreds of steps.

A curve's "floor" is its F at the weakest stimuli.
"""

import numpy as np
from numpy.typing import NDArray

from dendrowave.analysis.cautions import Flags
from dendrowave.analysis.curves import Curves
from dendrowave.model.parameters import Floats

# A floor under this share of F_max, in the mean and in every run, moves Delta by under 0.5 dB.
_FLOOR_IN_MEAN, _FLOOR_IN_ONE_RUN = 0.01, 0.05
_FEWEST_STIMULI = 3  # fewer in a whole run cannot explain an F of a tenth of F_max
_STIMULI_TO_IGNITE = 10  # with this many in the burn-in, lasting activity has begun by its end
_LONGEST_DECAY = 300  # a fading random start gives at most as much activity as these steps at F_max
_STIMULI_WITHOUT_EFFECT = 100  # so few in a run do not change activity that sustains itself
_BURST_SHARE, _BURST_SPIKES = 0.1, 30  # a long burst exceeds this share of F_max and this count
_SHELF_SPIKES = 12  # the spikes in a burst that count as ignition, if most runs have one
# A shoulder is where h grows by the first factor, and F by under the second, below this h in kHz.
_SHOULDER_SPAN, _SHOULDER_RISE, _SHOULDER_END = 100, 1.17, 1e-2
_SPIKES_PER_STIMULUS = 3  # a wave that does not turn back gives at most 1
_SPREAD_IN_NOISE = 8  # the largest range of F between steady runs, in standard deviations
_BRIEF_RECOVERY = 10  # steps. A site that recovers sooner forgets its start too fast to matter
_BIAS_ALLOWED = 0.05  # a share of F at h10, which moves Delta by 0.2 dB


def is_unsteady(curves: Curves, is_inside: bool = False) -> Flags:
    """Whether activity that sustains itself was present in only a part of some run.

    `is_inside` is for the rates of sites or generations. Those are allowed more scatter, because
    many of them are tested, and remote ones fire in bursts.
    """
    flags = np.zeros(len(curves.runs), bool)
    for numbers, chunk in curves.chunks(curves.can_sustain_itself):
        # Leave out h = 0 in runs from rest, where nothing can happen.
        used = (chunk.h > 0) | chunk.starts_at_random[:, None]
        lowest = np.where(used, chunk.h, np.inf).min(axis=1)
        is_floor = used & (chunk.h <= 10 * lowest[:, None])
        floor = chunk.runs.mean(axis=2, where=is_floor[:, None])
        # A curve without a floor is unsteady if activity ignites at some h. A curve with a floor
        # is unsteady if that activity was not there for the whole of every run.
        ignites = _follows_few_stimuli(chunk) | _grows_too_fast(chunk) | _has_shoulder(chunk)
        is_weak = is_floor | used & (_stimulus_count(chunk) <= _STIMULI_WITHOUT_EFFECT)
        differs = _differs_between_runs(chunk, is_weak, _SPREAD_IN_NOISE * (1 + is_inside))
        comes_late = (
            chunk.sites * chunk.strongest_drive * lowest * chunk.burn_in < _STIMULI_TO_IGNITE
        )
        is_brief = floor.mean(axis=1) * chunk.steps < _LONGEST_DECAY * chunk.ceiling
        is_partial = differs | np.where(
            chunk.starts_at_random, is_brief & (not is_inside), comes_late
        )
        flags[numbers] = np.where(_has_floor(floor, chunk), is_partial, ignites)
    return flags


def may_be_sustained(curves: Curves) -> Flags:
    """Whether activity may sustain itself at the weakest stimulus, or in a part of some run."""
    weakest = curves.runs[..., int(curves.h[0] == 0)]
    return is_unsteady(curves) | curves.can_sustain_itself & _has_floor(weakest, curves)


def _has_floor(floor: Floats, curves: Curves) -> Flags:
    """Whether F at the weakest stimuli, given as [curve, realization], is enough to matter."""
    in_mean = floor.mean(axis=1) > _FLOOR_IN_MEAN * curves.ceiling
    return np.asarray(in_mean | (floor.max(axis=1) > _FLOOR_IN_ONE_RUN * curves.ceiling))


def hides_h10(F_min: Floats, F_max: Floats, curves: Curves) -> Flags:
    """Whether the noise of lasting activity is as large as the first tenth of the response."""
    count = curves.runs.shape[1]
    # A single run gets no error bar that would show the noise, so its test is twice as strict.
    noise = _noise(F_min, curves) * (count**-0.5 if count > 1 else 2)
    return np.asarray(0.1 * (F_max - F_min) < noise)


def remembers_start(curves: Curves, gain: Floats, crosses_twice: bool) -> Flags:
    """Whether `burn_in` falls short by enough to matter.

    Two things take time. A site needs a spike and its refractory time to forget its start. And
    waves must arrive from the farthest sites that contribute. `gain` is F/h at h10, which is about
    the number of contributing sites, so with an even drive it also bounds their distance.
    `crosses_twice` is for sites inside the tree, whose waves may come by way of the root.
    """
    recovery = 1 / curves.p_delta + curves.refractory_steps - 1 + 1 / curves.p_gamma
    recovery = np.where(recovery > _BRIEF_RECOVERY, recovery, 1e-9)
    distance = curves.G * (1 + crosses_twice) * (curves.p_lambda > 0)
    distance = np.where(curves.has_uneven_drive, distance, np.fmin(distance, 3 * gain))
    travel = np.nan_to_num(distance) / np.maximum(curves.p_lambda, curves.p_delta)
    lost = 10 * recovery * np.exp(-curves.burn_in / recovery) + np.fmax(travel - curves.burn_in, 0)
    # With one-step spikes, any activity at h = 0 must be left over from a random start.
    lingers = (curves.h[0] == 0) & (curves.p_delta == 1) & _has_floor(curves.runs[..., 0], curves)
    return np.asarray(lingers | (lost > _BIAS_ALLOWED * curves.steps))


def keeps_phase(curves: Curves) -> Flags:
    """Whether, at the strongest stimulus, the sites' cycles are too regular to drift apart in time.

    The rate of a site without a drive then depends on how its neighbours' spikes are timed, and so
    on how the run started.
    """
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        p_h = -np.expm1(-curves.h[-1] * curves.strongest_drive)
        chances = np.array([p_h, curves.p_delta, curves.p_gamma])
        period = curves.refractory_steps - 1 + (1 / chances).sum(axis=0)
        drift = period / ((1 - chances) / chances**2).sum(axis=0)  # steps to drift by one step
        lost = drift * np.exp(-curves.burn_in / drift)
    return np.asarray(~curves.is_driven & (lost > _BIAS_ALLOWED * curves.steps))


def _stimulus_count(curves: Curves) -> Floats:
    """An upper bound on the stimuli that the whole tree gets in a run, as [curve, h]."""
    with np.errstate(over="ignore", invalid="ignore"):
        return np.outer(curves.sites * curves.strongest_drive * curves.steps, curves.h)


def _follows_few_stimuli(curves: Curves) -> Flags:
    """Whether F is high at an h that gives the whole tree only a few stimuli in a run."""
    is_active = curves.runs.mean(axis=1) > 0.1 * curves.ceiling[:, None]
    return np.asarray((is_active & (_stimulus_count(curves) < _FEWEST_STIMULI)).any(axis=1))


def _grows_too_fast(curves: Curves) -> Flags:
    """Whether F grows faster than h in some run, by more than short bursts of activity explain."""
    h, F = curves.h[curves.h > 0], curves.runs[..., curves.h > 0]
    ratio = h[1:] / h[:-1]
    excess = np.maximum(F[..., 1:] - ratio * F[..., :-1], 0)
    # If F consists of independent bursts, the variance of `excess` is about (ratio - 1) F times a
    # burst's size, which gives an estimate of that size. On a coarse grid the curve's concavity
    # hides some of the excess, so this divides by the square root of (ratio - 1) only.
    burst = excess**2 / np.sqrt(np.maximum(ratio - 1, 1)) / np.maximum(F[..., 1:], 1e-300)
    longest, to_spikes = burst.max(axis=(1, 2), initial=0), curves.steps * curves.p_delta
    is_high = (longest > _BURST_SHARE * curves.ceiling) & (longest * to_spikes > _BURST_SPIKES)
    # Lasting activity in a distant branch raises F only a little. Detect it as a jump that is large
    # compared with F two decades of h later, and that most runs show.
    to_shelf = np.where(burst > _BURST_SHARE * F[..., _two_decades_up(h)[1:]], burst, 0)
    usual = np.median(to_shelf.max(axis=2, initial=0), axis=1) * to_spikes
    return np.asarray(is_high | (usual > _SHELF_SPIKES * max(1, 3 / F.shape[1])))


def _two_decades_up(h: Floats) -> NDArray[np.intp]:
    """For each h, the position of the h that is 100 times as strong, or else of the last one."""
    return np.minimum(np.searchsorted(h, 0.999 * _SHOULDER_SPAN * h), h.size - 1)


def _has_shoulder(curves: Curves) -> Flags:
    """Detect a plateau at weak h, in a curve that has more spikes than stimuli somewhere."""
    F, h = curves.runs.mean(axis=1), curves.h
    later = _two_decades_up(h)
    is_span = (h[later] >= 0.999 * _SHOULDER_SPAN * h) & (h > 0)
    is_weak = np.outer(curves.strongest_drive, h[later]) <= _SHOULDER_END
    is_active = 0.1 * curves.ceiling[:, None] < F
    is_level = F[:, later] < _SHOULDER_RISE * F
    spikes = F * (curves.steps * curves.p_delta)[:, None]
    is_direct = spikes <= _SPIKES_PER_STIMULUS * _stimulus_count(curves)
    has_echoes = (is_active & ~is_direct).any(axis=1)
    return np.asarray(has_echoes & (is_span & is_weak & is_active & is_level).any(axis=1))


def _differs_between_runs(curves: Curves, is_weak: Flags, allowed: float) -> Flags:
    """Whether F at the weakest stimuli has a range of over `allowed` times its noise, or is 0."""
    most = np.where(is_weak[:, None], curves.runs, 0).max(axis=(1, 2))
    least = np.where(is_weak[:, None], curves.runs, np.inf).min(axis=(1, 2))
    return np.asarray((most - least > allowed * _noise(most, curves)) | (least == 0))


def _noise(F: Floats, curves: Curves) -> Floats:
    """The usual scatter of F between runs that stay active: about half that of a Poisson count."""
    return 0.55 * np.sqrt(F / (curves.p_delta * curves.steps))
