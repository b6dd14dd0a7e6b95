"""The model that is fitted: a tree's firing rate F, against the stimulus and the coupling."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from dendrowave.analysis.fitting.arguments import TABULATED
from dendrowave.analysis.fitting.scales import scale_grid
from dendrowave.analysis.fitting.tabulated import (
    ResponseTable,
    cache_key,
    response_table,
    stimulus_span,
    weakest_coupling,
)
from dendrowave.analysis.monotone import crossing
from dendrowave.model.parameters import Floats, Sweep
from dendrowave.model.trees import Tree
from dendrowave.support.progress import Advanced
from dendrowave.theories.solution import rates

_CURVE_STEP = 0.45  # the spacing in log h at which a spline gives F to a relative error of 1e-4
_CACHED_CURVES = 2048
CACHED_MODELS = 64

_models: dict[str, "Model"] = {}


class Curve:
    """F against log h at one coupling. It is a spline, so that it is cheap to evaluate anywhere."""

    def __init__(self, log_h: Floats, F: Floats, F_min: float = 0) -> None:
        self.log_h, self.F_min, self._rise = log_h, F_min, np.maximum(F - F_min, 1e-300)
        self.F_max = float(F.max())
        self.log_rise = CubicSpline(log_h, np.log(self._rise))

    def __call__(self, log_h: Floats) -> Floats:
        """Below the grid, F - F_min is proportional to h. Above the grid, F is constant."""
        below = np.minimum(log_h - self.log_h[0], 0)
        inside = np.clip(log_h, self.log_h[0], self.log_h[-1])
        return np.asarray(self.F_min + np.exp(self.log_rise(inside) + below))

    @lru_cache(maxsize=2 * _CACHED_CURVES)  # noqa: B019, as Model.curve caches the curves too
    def rate_at(self, share: float) -> float:
        """Return the h at which F has risen by this share of its range: 0.1 gives h10."""
        rise = np.maximum.accumulate(self._rise)
        return crossing(np.exp(self.log_h), rise, share * rise[-1])

    @property
    def delta(self) -> float:
        return float(10 * np.log10(self.rate_at(0.9) / self.rate_at(0.1)))


@dataclass(frozen=True, eq=False)
class Model:
    """A tree's response curves, interpolated from `table` or else solved by the theory `method`."""

    method: str
    tree: Tree
    settings: Mapping[str, Any]
    table: ResponseTable | None = None

    @lru_cache(maxsize=_CACHED_CURVES)  # noqa: B019
    def curve(self, p_lambda: float) -> Curve:
        log_h = scale_grid(stimulus_span(self.tree, self.settings), _CURVE_STEP)
        p_lambda = max(p_lambda, weakest_coupling(self.tree))
        if self.table:
            return Curve(log_h, self.table.rates(log_h, p_lambda))
        values = dict(self.settings, h=np.append(0, np.exp(log_h)), p_lambda=p_lambda)
        steps = values["refractory_steps"]
        options = {"refractory_steps": steps} if steps > 1 else {}
        F = rates(self.method, self.tree, Sweep.of(**values).points, **options)
        return Curve(log_h, F[1:], float(F[0]))

    def delta_error(self, p_lambda: float) -> float:
        """Return the error of the dynamic range, in dB, that the table's error in F causes."""
        if not self.table:
            return 0.0
        curve, shares = self.curve(p_lambda), np.array([0.1, 0.9])
        moved = shares - self.table.error(shares * curve.F_max, p_lambda) / curve.F_max
        ratios = [
            curve.rate_at(share) / curve.rate_at(lower)
            for share, lower in zip(shares, moved, strict=True)
        ]
        return float(np.hypot(*10 * np.log10(ratios)))


def model_of(method: str, tree: Tree, settings: Mapping[str, Any], advanced: Advanced) -> Model:
    """Return the model of a tree. It is cached in memory, so that later fits reuse its curves."""
    if (key := cache_key(method, tree, settings)) in _models:
        advanced(1)
    else:
        if len(_models) >= CACHED_MODELS:
            del _models[next(iter(_models))]  # the oldest
        table = response_table(method, tree, settings, advanced) if method in TABULATED else None
        _models[key] = Model(method, tree, settings, table)
    return _models[key]
