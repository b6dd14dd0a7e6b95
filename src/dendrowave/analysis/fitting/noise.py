"""How far the sum of squares may rise within a confidence interval, even if the noise is uneven.

A 95% profile interval holds the values at which the least sum of squares is within t² times the
noise variance of its minimum. That assumes the same noise at every stimulus. If the noise is
uneven, an estimate that rests on the noisier observations varies more than the average noise
suggests. Its interval then uses the variance of those observations (a sandwich estimate).

A "level" is one distinct stimulus of one curve.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from dendrowave.analysis.fitting.cautions import is_significant
from dendrowave.analysis.fitting.results import CONFIDENCE, FittedCurve
from dendrowave.model.parameters import Floats


def influence_of(jacobian: Floats) -> Floats:
    """Return how much each parameter's estimate moves with each residual, as [parameter, level]."""
    # Scale the columns first, so that the units of a parameter cannot make it look undetermined.
    lengths = np.linalg.norm(jacobian, axis=0)
    lengths[lengths < 1e-100] = np.inf  # a parameter that has no effect gets no influence
    return np.asarray(np.linalg.pinv(jacobian / lengths, 1e-10) / lengths[:, None])


class Noise:
    """The noise about fitted curves.

    `jacobian` holds the derivatives of the weighted residuals, as [level, parameter], with the
    levels of one curve after another. `freedom` is the number of observations minus parameters.
    """

    def __init__(self, curves: Sequence[FittedCurve], jacobian: Floats, freedom: int) -> None:
        self.variance = sum(curve.best.scales.rss for curve in curves) / freedom
        self.t_squared = _t_squared(freedom)
        self.influence = influence_of(jacobian)

        by_curve = [_noise_samples(curve) for curve in curves]
        samples = [level_samples for levels in by_curve for level_samples in levels]
        # At a level without replicates, the sample is the residual. The fit has moved towards that
        # observation by its leverage, which makes the residual smaller than the noise.
        leverage = np.einsum("lp,pl->l", jacobian, self.influence)
        is_single = np.concatenate([np.bincount(curve.measured.level) == 1 for curve in curves])
        shrinkage = np.sqrt(np.maximum(1 - leverage * is_single, 0.05))
        samples = [found / factor for found, factor in zip(samples, shrinkage, strict=True)]
        self._level_variance = np.array([np.mean(found**2) for found in samples])
        self._level_freedom = np.array([found.size for found in samples])

        fitted = np.concatenate(
            [curve.best.response(curve.pooled.log_stimulus) for curve in curves]
        )
        group = np.repeat(np.arange(len(curves)), [len(levels) for levels in by_curve])
        self.is_uneven = _is_uneven(
            np.abs(np.concatenate(samples)),
            np.repeat(fitted, self._level_freedom),
            np.repeat(group, self._level_freedom),
        )

    def widening(self, influence: Floats) -> float:
        """Return the factor, 1 or more, by which uneven noise raises the rss that is allowed.

        `influence` says how much the estimate in question moves with the residual at each level.
        """
        if not (self.is_uneven and influence.any()):
            return 1.0
        shares = (influence / np.abs(influence).max()) ** 2
        parts = shares / shares.sum() * self._level_variance / self.variance
        if not parts.any():
            return 1.0
        # Welch and Satterthwaite's degrees of freedom for a weighted sum of variances.
        freedom = parts.sum() ** 2 / np.sum(parts**2 / self._level_freedom)
        return max(1.0, float(parts.sum()) * _t_squared(freedom) / self.t_squared)


def _t_squared(freedom: float) -> float:
    return float(stdtrit(freedom, (1 + CONFIDENCE) / 2) ** 2)


def _noise_samples(curve: FittedCurve) -> list[Floats]:
    """Return independent samples of the weighted noise at each level of a curve.

    n replicates give n - 1 samples that do not depend on the model: how far each lies from the
    mean of those before it. A level without replicates gives its residual.
    """
    measured, level = curve.measured, curve.measured.level
    residual = measured.response - curve.best.response(curve.pooled.log_stimulus)[level]
    samples = []
    for index in range(curve.pooled.mean.size):
        values, weights = residual[level == index], measured.weight[level == index]
        if values.size == 1:
            samples.append(values * np.sqrt(weights))
            continue
        total = np.cumsum(weights)
        running_mean = np.cumsum(weights * values) / total
        deviations = values[1:] - running_mean[:-1]
        samples.append(deviations * np.sqrt(weights[1:] * total[:-1] / total[1:]))
    return samples


def _is_uneven(sizes: Floats, fitted: Floats, group: Floats) -> bool:
    """Test by ranks whether the size of the noise follows the response, or differs by group."""
    if np.ptp(sizes) == 0 or np.ptp(fitted) == 0:
        return False
    ranks = pd.DataFrame({"size": sizes, "fitted": fitted}).rank()
    # Each test asks whether a share of the variance of the ranks is more than chance would explain.
    by_response = ranks["size"].corr(ranks["fitted"]) ** 2
    by_group = ranks["size"].groupby(group).transform("mean").var() / ranks["size"].var()
    return any(
        is_significant(share, freedom, 1 - share, sizes.size - freedom - 1)
        for share, freedom in ((by_response, 1), (by_group, int(group.max())))
    )
