"""Whether a curve can have come from the settings that it is labelled with.

Scaling F, or joining datasets, can leave a curve with the settings of another. The bounds here hold
on every tree, for the automaton and for each theory.
"""

import warnings

import numpy as np
import xarray as xr

from dendrowave.analysis.curves import Curves
from dendrowave.analysis.findings import Flags
from dendrowave.analysis.transients import keeps_phase
from dendrowave.datasets.migration import run_record
from dendrowave.model.parameters import Floats
from dendrowave.model.settings import MODEL

_STANDARD_ERRORS = 5.5  # passed once in 50 million, since a dataset may have that many places
_SOLVER_ERROR = 1e-4  # of F_max


def contradicts_settings(curves: Curves, is_silent: Flags) -> Flags:
    """`is_silent` marks the curves whose F_min is taken to be 0."""
    F, count = curves.runs.mean(axis=1), curves.runs.shape[1]
    scatter = _STANDARD_ERRORS * curves.noise[:, None]
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        # Neighbours can only shorten a site's wait. So it does no worse than alone, and no better
        # than under a stimulus in every step.
        most, noise = _lone_site(curves, np.ones((len(F), 1)), count)
        is_too_high = (most + np.fmax(noise, scatter) < F).any(axis=1)
        least, noise = _lone_site(curves, -np.expm1(-np.outer(curves.own_drive, curves.h)), count)
        is_too_low = (np.nan_to_num(least - np.fmax(noise, scatter), neginf=0) > F).any(axis=1)
        # Where no wave turns back, each spike needs a stimulus of its own somewhere in the tree.
        stimuli = np.outer(curves.sites * curves.strongest_drive, curves.h)
        steps = curves.steps[:, None]
        noise = _STANDARD_ERRORS * (np.sqrt(stimuli / steps) + 1 / steps) + _SOLVER_ERROR * most
        is_unprovoked = (
            (stimuli + np.fmax(noise, scatter) < F).any(axis=1)
            & is_silent
            & ~curves.starts_at_random
        )
    is_outside = (
        is_too_high | is_too_low & curves.is_driven | (-scatter - _SOLVER_ERROR > F).any(axis=1)
    )
    return np.asarray(curves.has_settings & (is_outside | is_unprovoked | _rises_late(curves)))


def _lone_site(curves: Curves, p_h: Floats, realizations: int) -> tuple[Floats, Floats]:
    """F of a site without neighbours, as [curve, h], and how far a run can stray from it."""
    p_delta, p_gamma, steps = (
        one[:, None] for one in (curves.p_delta, curves.p_gamma, curves.steps)
    )
    cycle = 1 / p_delta + curves.refractory_steps[:, None] - 1 + 1 / p_gamma + 1 / p_h
    F = 1 / (p_delta * cycle)
    active, recovering, waiting = ((1 - p) / p**2 for p in (p_delta, p_gamma, p_h))  # variances
    variance = ((1 - F) ** 2 * active + F**2 * (recovering + waiting)) / (cycle * steps)
    cut_off = 3 / (p_delta * steps)  # by the two ends of the run
    return F, _STANDARD_ERRORS * np.sqrt(variance / realizations) + cut_off + _SOLVER_ERROR * F


def _rises_late(curves: Curves) -> Flags:
    """F still grows where every driven site is said to get a stimulus in nearly each step."""
    F = curves.runs.mean(axis=1)
    with np.errstate(over="ignore", invalid="ignore"):
        missed = np.exp(-np.outer(curves.weakest_drive, curves.h))
    allowed = (2 * missed + 0.005) * F[:, -1:] + _STANDARD_ERRORS * curves.noise[:, None]
    is_measured = ~curves.is_driven & ~keeps_phase(curves)  # which has a warning of its own
    return np.asarray(is_measured & (F[:, -1:] - F > allowed).any(axis=1))


def mixed_settings(values: xr.DataArray) -> list[str]:
    """The settings that change within a curve: along h, or between its realizations."""
    names = (name for name in (*MODEL[1:], "start", "sites", "root_drive") if name in values.coords)
    return [
        name
        for name in names
        if (within := {"h", "realization"} & {*values[name].dims})
        and (values[name] != values[name].isel(dict.fromkeys(within, 0))).any()
    ]


def joined_along(responses: xr.Dataset, layout: xr.DataArray) -> list[str]:
    """The dimensions that the user added. Attributes are then those of the first part alone."""
    ours = {*MODEL, "order", "generation", "site"} | (
        {"tree"} if "trees" in run_record(responses) else set()
    )
    return [str(dim) for dim in layout.dims if dim not in ours and layout.sizes[dim] > 1]


def may_have_lost_settings(layout: xr.DataArray, dim: str) -> bool:
    """Whether no setting differs along a joined dimension, and `concat` would not have shown it."""
    if any(dim in one.dims for name, one in layout.coords.items() if name != dim):
        return False
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        probe = xr.concat([xr.Dataset({"F": 0}, {"setting": value}) for value in (0, 1)], "part")
    return not probe["setting"].dims
