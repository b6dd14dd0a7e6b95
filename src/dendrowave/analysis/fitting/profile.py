"""Fit one curve on one tree: find the best p_lambda, and the confidence region around it.

The confidence region holds all parameters whose residual sum of squares (rss) is within a limit.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from dendrowave.analysis.fitting.models import Curve, Model
from dendrowave.analysis.fitting.scales import (
    Held,
    Observations,
    Scales,
    best_scales,
    refine_minimum,
    scales_at,
)
from dendrowave.model.parameters import Floats

_COUPLINGS = np.linspace(0, 1, 11)
# Tabulated responses are searched on a finer grid of couplings than theories are. They are cheap
# to evaluate, and they change quickly as p_lambda nears 1.
_TABLE_COUPLINGS = np.append(np.linspace(0, 0.9, 19), [0.93, 0.96, 0.98, 0.99, 1])
_SAMPLES_IN_INTERVAL = 9


class Candidate(NamedTuple):
    """The best fit at one value of G and of p_lambda."""

    G: float
    p_lambda: float
    curve: Curve
    scales: Scales
    scale_bounds: tuple[float, float]  # the range in which log_scale was searched

    def response(self, log_stimulus: Floats) -> Floats:
        log_scale, amplitude, baseline, _ = self.scales
        return baseline + amplitude * self.curve(log_scale + log_stimulus)


class Profile:
    """The least residual sum of squares (rss) as a function of p_lambda, on one tree."""

    def __init__(self, model: Model, data: Observations, held: Held) -> None:
        self.model, self._data, self._held = model, data, held
        self._tried: dict[float, Candidate] = {}
        couplings = _TABLE_COUPLINGS if model.table else _COUPLINGS
        if held.p_lambda is not None:
            couplings = np.array([held.p_lambda])
        rss = np.array([self._rss(p_lambda) for p_lambda in couplings])
        # Weak and strong coupling can give similar curves, so refine every local minimum.
        padded = np.pad(rss, 1, constant_values=np.inf)
        self.minima: list[Candidate] = []
        for dip in np.flatnonzero((rss < padded[:-2]) & (rss <= padded[2:])):
            around = slice(max(dip - 1, 0), dip + 2)
            p_lambda = refine_minimum(self._rss, couplings[around], rss[around], tolerance=1e-4)
            self.minima.append(self.at(p_lambda))
        self.best = self.at(min(self._tried, key=self._rss))

    def at(self, p_lambda: float) -> Candidate:
        """Return the best fit at this coupling."""
        if p_lambda not in self._tried:
            curve = self.model.curve(p_lambda)
            lowest, highest = self._data.log_span
            # At the lower bound of log_scale, every stimulus falls where F is still proportional
            # to h. At the upper bound, every stimulus falls where F has saturated.
            bounds = (np.log(curve.rate_at(0.1)) - 6 - highest, curve.log_h[-1] - lowest)
            if self._held.h_scale is not None:
                bounds = (np.log(self._held.h_scale),) * 2
            scales = best_scales(curve, self._data, bounds, self._held)
            self._tried[p_lambda] = Candidate(self.model.tree.G, p_lambda, curve, scales, bounds)
        return self._tried[p_lambda]

    def _rss(self, p_lambda: float) -> float:
        return self.at(float(p_lambda)).scales.rss

    def solutions(self, limit: float) -> list[tuple[float, float]]:
        """Return each separate range of p_lambda over which the rss is within the limit."""
        tried = sorted(self._tried)
        is_inside = [False, *(self._rss(value) <= limit for value in tried), False]
        ends = []
        for index in np.flatnonzero(np.diff(is_inside)).tolist():
            if 0 < index < len(tried):
                bracket = tried[index - 1 : index + 1][:: 1 if is_inside[index] else -1]
                ends.append(brentq(lambda value: self._rss(value) - limit, *bracket, xtol=1e-4))
            else:
                ends.append(tried[min(index, len(tried) - 1)])
        return list(zip(ends[::2], ends[1::2], strict=True))

    def allowed(self, limit: float) -> Iterator[dict[str, float]]:
        """Yield parameter values from the region where the rss is within the limit.

        The least and the greatest value that a parameter takes among them give its interval.
        """
        if not (ends := [end for stretch in self.solutions(limit) for end in stretch]):
            return
        # For "ew", use only the outermost ends, which gives the intervals of earlier releases.
        if self.model.method == "ew":
            ends = [ends[0], ends[-1]]
        between = np.linspace(ends[0], ends[-1], _SAMPLES_IN_INTERVAL).tolist()
        couplings = {*ends, *between, self.best.p_lambda}
        for candidate in map(self.at, couplings):
            if candidate.p_lambda in ends or candidate.scales.rss <= limit:
                fixed = {"G": candidate.G, "p_lambda": candidate.p_lambda}
                fixed["delta"] = candidate.curve.delta
                for scales in _extreme_scales(candidate, self._data, self._held, limit):
                    yield fixed | scales


def least_rss(profiles: Sequence[Profile]) -> tuple[Floats, Floats]:
    """Return values of p_lambda, and for each the least rss that any of the trees reaches.

    The values are those tried on the best tree, and the best value of every other tree.
    """
    first, *others = sorted(profiles, key=lambda profile: profile.best.scales.rss)
    couplings = np.unique([*first._tried, *(profile.best.p_lambda for profile in others)])
    rss = np.array([first._rss(p_lambda) for p_lambda in couplings])
    for profile in others:
        for index in np.flatnonzero(rss > profile.best.scales.rss):
            rss[index] = min(rss[index], profile._rss(couplings[index]))
    return couplings, rss


def _extreme_scales(
    candidate: Candidate, data: Observations, held: Held, limit: float
) -> Iterator[dict[str, float]]:
    """Yield the lowest, then the highest, value of each scale for which rss is within the limit."""
    curve, best = candidate.curve, candidate.scales.log_scale
    offsets = np.geomspace(1e-5, max(np.ptp(candidate.scale_bounds), 1e-5), 120)
    log_scale = np.clip(best + np.concatenate([-offsets, [0], offsets]), *candidate.scale_bounds)
    is_inside = scales_at(curve, data, log_scale, held)[2] <= max(limit, candidate.scales.rss)
    found = np.append(log_scale[is_inside], best)
    # Each offset is about 13% larger than the one before, so the true ends lie a little beyond the
    # outermost ones found. Search again, on an even grid that reaches 15% further.
    reach = best + 1.15 * (np.array([found.min(), found.max()]) - best)
    log_scale = np.append(
        np.clip(np.linspace(reach[0], reach[1], 101), *candidate.scale_bounds), best
    )
    amplitude, baseline, rss = scales_at(curve, data, log_scale, held)
    is_inside = (rss <= limit) | (log_scale == best)
    # At a fixed h_scale the model is linear in the amplitude and the baseline. Their allowed values
    # therefore fill an ellipse, whose half-widths ("reach") have a closed form.
    F = curve(log_scale[:, None] + data.log_stimulus)
    pivot = F @ data.weight / data.size * (held.baseline is None)
    spread = np.maximum((F - pivot[:, None]) ** 2 @ data.weight, 1e-200)
    slack = np.maximum(limit - rss, 0)
    amplitude_reach = np.sqrt(slack / spread) * (held.amplitude is None)
    baseline_reach = np.hypot(np.sqrt(slack / data.size), pivot * amplitude_reach)
    baseline_reach *= held.baseline is None
    for sign, extreme in ((-1, np.min), (1, np.max)):
        yield {
            "h_scale": float(np.exp(extreme(log_scale[is_inside]))),
            "amplitude": float(extreme((amplitude + sign * amplitude_reach)[is_inside])),
            "baseline": float(extreme((baseline + sign * baseline_reach)[is_inside])),
        }
