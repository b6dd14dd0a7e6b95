"""Whether a curve can have come from the settings that it is labelled with.

Scaling F, or joining datasets, can leave a curve with the settings of another. The bounds here hold
on every tree, for the automaton and for each theory.
"""

from statistics import NormalDist

import numpy as np

from dendrowave.analysis.cautions import Flags
from dendrowave.analysis.curves import Curves
from dendrowave.analysis.transients import keeps_phase
from dendrowave.model.parameters import Floats

_SOLVER_ERROR = 1e-4  # of F_max
_ROUGH_ERRORS = 5.5  # standard errors allowed where the noise's distribution is not known well


def contradicts_settings(
    curves: Curves, has_zero_floor: Flags, false_alarms: float, spikes_per_stimulus: int
) -> Flags:
    """Flag the curves that lie outside the bounds which their settings imply.

    `has_zero_floor` marks the curves whose F_min is taken to be 0. On those, one stimulus gives a
    site at most `spikes_per_stimulus` spikes. `false_alarms` is the chance of a flag from noise.
    """
    F, scatter = curves.runs.mean(axis=1), _ROUGH_ERRORS * curves.noise[:, None]
    errors, steps = -NormalDist().inv_cdf(false_alarms), curves.steps[:, None]

    def exceeds(excess: Floats, allowed: Floats) -> Flags:
        """Whether the excess is over its allowance at some h.

        A curve that scatters far more than a simulation would, as measured data do, gets its own
        scatter as the allowance.
        """
        return np.asarray((excess > np.where(scatter > 3 * allowed, scatter, allowed)).any(axis=1))

    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        # Neighbours can only make a site fire sooner. So F is at least that of a lone site at the
        # same h, and at most that of a lone site with a stimulus in every step.
        most, allowed = _lone_site(curves, np.ones((len(F), 1)), errors)
        is_outside = exceeds(F - most, allowed) | exceeds(-F, _SOLVER_ERROR * most)
        least, allowed = _lone_site(
            curves, -np.expm1(-np.outer(curves.own_drive, curves.h)), errors
        )
        is_outside |= exceeds(least - F, allowed)
        # If no wave can turn back, F is bounded by the rate of stimuli in the whole tree.
        stimuli = np.outer(spikes_per_stimulus * curves.sites * curves.strongest_drive, curves.h)
        allowed = _ROUGH_ERRORS * (np.sqrt(stimuli / steps) + 1 / steps) + _SOLVER_ERROR * most
        is_outside |= exceeds(F - stimuli, allowed) & has_zero_floor & ~curves.starts_at_random
        # F cannot grow much further once every driven site gets a stimulus in nearly each step.
        missed = np.exp(-np.outer(curves.weakest_drive, curves.h))
        rises_late = exceeds(F[:, -1:] - F, (2 * missed + 0.005) * F[:, -1:] + scatter)
    is_outside |= rises_late & ~curves.is_driven & ~keeps_phase(curves)
    return curves.has_settings & is_outside


def _lone_site(curves: Curves, p_h: Floats, errors: float) -> tuple[Floats, Floats]:
    """F of a site without neighbours, as [curve, h], and how far a simulation may deviate from it.

    `p_h` is the chance of a stimulus in a step, and `errors` the standard errors that are allowed.
    """
    p_delta, p_gamma = curves.p_delta[:, None], curves.p_gamma[:, None]
    cycle = 1 / p_delta + curves.refractory_steps[:, None] - 1 + 1 / p_gamma + 1 / p_h
    F, steps = 1 / (p_delta * cycle), curves.steps[:, None]
    # The variances of the times spent in the three states, which are geometrically distributed.
    active, recovering, waiting = ((1 - p) / p**2 for p in (p_delta, p_gamma, p_h))
    variance = ((1 - F) ** 2 * active + F**2 * (recovering + waiting)) / (cycle * steps)
    # Allow one spike for where the run starts and ends, and more for the skew of small counts.
    count = curves.runs.shape[1]
    edges = (1 + errors**2 / (3 * count)) / (p_delta * steps)
    return F, errors * np.sqrt(variance / count) + edges + _SOLVER_ERROR * F
