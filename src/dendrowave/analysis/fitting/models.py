"""What is fitted: the response of one tree, as a function of the stimulus and the coupling."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from dendrowave.analysis.fitting.arguments import TABULATED
from dendrowave.analysis.fitting.shapes import scale_grid
from dendrowave.analysis.fitting.tabulated import (
    ResponseTable,
    key_of,
    stimulus_span,
    table_of,
    weakest,
)
from dendrowave.analysis.monotone import crossing
from dendrowave.model.parameters import Floats, Sweep
from dendrowave.model.trees import Tree
from dendrowave.support.progress import Advanced
from dendrowave.theories.solution import rates

_CURVE_STEP = 0.45  # in log h: the spline is then good to 1e-4 of F
_KEPT_CURVES = 2048

_models: dict[str, "Model"] = {}


class Curve:
    """F against log h, as a spline, so that rescaling it costs little."""

    def __init__(self, log_h: Floats, F: Floats, F_min: float = 0) -> None:
        self.log_h, self.F_min, self._rise = log_h, F_min, np.maximum(F - F_min, 1e-300)
        self.F_max = float(F.max())
        self._log_rise = CubicSpline(log_h, np.log(self._rise))

    def __call__(self, log_h: Floats) -> Floats:
        below = np.minimum(log_h - self.log_h[0], 0)
        inside = np.clip(log_h, self.log_h[0], self.log_h[-1])
        return np.asarray(self.F_min + np.exp(self._log_rise(inside) + below))

    @lru_cache(maxsize=2 * _KEPT_CURVES)  # noqa: B019, since curves are kept anyway
    def rate_at(self, share: float) -> float:
        """The h at which F covers a share of its range."""
        rise = np.maximum.accumulate(self._rise)
        return crossing(np.exp(self.log_h), rise, share * rise[-1])

    @property
    def delta(self) -> float:
        return float(10 * np.log10(self.rate_at(0.9) / self.rate_at(0.1)))


@dataclass(frozen=True, eq=False)
class Model:
    """Curves come from the table if there is one, and else from the theory `method`."""

    method: str
    tree: Tree
    settings: Mapping[str, Any]
    table: ResponseTable | None = None

    @lru_cache(maxsize=_KEPT_CURVES)  # noqa: B019
    def curve(self, p_lambda: float) -> Curve:
        log_h = scale_grid(stimulus_span(self.tree, self.settings), _CURVE_STEP)
        p_lambda = max(p_lambda, weakest(self.tree))
        if self.table:
            return Curve(log_h, self.table.rates(log_h, p_lambda))
        values = dict(self.settings, h=np.append(0, np.exp(log_h)), p_lambda=p_lambda)
        steps = values["refractory_steps"]
        options = {"refractory_steps": steps} if steps > 1 else {}
        F = rates(self.method, self.tree, Sweep.of(**values).points, **options)
        return Curve(log_h, F[1:], float(F[0]))

    def delta_error(self, p_lambda: float) -> float:
        """In dB: how far the table's own error moves h10 and h90."""
        if not self.table:
            return 0.0
        curve, shares = self.curve(p_lambda), np.array([0.1, 0.9])
        moved = shares - self.table.error(shares * curve.F_max, p_lambda) / curve.F_max
        ratios = [curve.rate_at(a) / curve.rate_at(b) for a, b in zip(shares, moved, strict=True)]
        return float(np.hypot(*10 * np.log10(ratios)))


def model_of(method: str, tree: Tree, settings: Mapping[str, Any], advanced: Advanced) -> Model:
    """Later fits get the same model, and so its curves."""
    if (key := key_of(method, tree, settings)) in _models:
        advanced(1)
    else:
        table = table_of(method, tree, settings, advanced) if method in TABULATED else None
        _models[key] = Model(method, tree, settings, table)
    return _models[key]
