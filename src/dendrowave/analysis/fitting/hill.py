"""The Hill curve, the usual description of a dose response, as a yardstick for the model."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from dendrowave.analysis.fitting.shapes import (
    Held,
    Observations,
    Scales,
    Shape,
    best_scales,
    refine_minimum,
)
from dendrowave.model.parameters import Floats

_EXPONENTS = np.geomspace(0.1, 10, 21)
_REACH = np.log(1e4)  # how far beyond the data the half-way stimulus may lie


class Hill(NamedTuple):
    exponent: float
    scales: Scales

    @property
    def delta(self) -> float:
        return float(10 * np.log10(81) / self.exponent)

    def response(self, log_stimulus: Floats) -> Floats:
        log_scale, amplitude, baseline, _ = self.scales
        return baseline + amplitude * _shape(self.exponent)(log_scale + log_stimulus)


def _shape(exponent: float) -> Shape:
    return lambda log_ratio: expit(exponent * log_ratio)


def fit_hill(data: Observations) -> Hill:
    lowest, highest = data.log_span

    def scales(exponent: float) -> Scales:
        return best_scales(_shape(exponent), data, (-highest - _REACH, -lowest + _REACH), Held())

    rss = np.array([scales(exponent).rss for exponent in _EXPONENTS])
    exponent = refine_minimum(lambda value: scales(value).rss, _EXPONENTS, rss, tolerance=1e-5)
    return Hill(exponent, scales(exponent))
