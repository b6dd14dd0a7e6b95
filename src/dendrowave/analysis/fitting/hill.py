"""Fit a Hill curve, the usual description of a dose response, to compare the model with."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from dendrowave.analysis.fitting.scales import (
    Held,
    Observations,
    Scales,
    Shape,
    best_scales,
    refine_minimum,
)
from dendrowave.model.parameters import Floats

_EXPONENTS = np.geomspace(0.1, 10, 21)
# The half-way stimulus is searched up to 10,000 times beyond the measured range of stimuli.
_LOG_MARGIN = np.log(1e4)


class Hill(NamedTuple):
    exponent: float
    scales: Scales

    @property
    def delta(self) -> float:
        """The dynamic range in dB. A Hill curve has h90 / h10 = 81 ** (1 / exponent)."""
        return float(10 * np.log10(81) / self.exponent)

    def response(self, log_stimulus: Floats) -> Floats:
        log_scale, amplitude, baseline, _ = self.scales
        return baseline + amplitude * _shape(self.exponent)(log_scale + log_stimulus)


def _shape(exponent: float) -> Shape:
    return lambda log_ratio: expit(exponent * log_ratio)


def fit_hill(data: Observations) -> Hill:
    """Search over the exponent, with the best scales for each exponent tried."""
    lowest, highest = data.log_span
    bounds = (-highest - _LOG_MARGIN, -lowest + _LOG_MARGIN)

    def scales(exponent: float) -> Scales:
        return best_scales(_shape(exponent), data, bounds, Held())

    rss = np.array([scales(exponent).rss for exponent in _EXPONENTS])
    exponent = refine_minimum(lambda value: scales(value).rss, _EXPONENTS, rss, tolerance=1e-5)
    return Hill(exponent, scales(exponent))
