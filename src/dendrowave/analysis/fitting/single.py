"""Fit the model to one curve."""

import numpy as np
import xarray as xr

from dendrowave.analysis.fitting import cautions
from dendrowave.analysis.fitting.hill import fit_hill
from dendrowave.analysis.fitting.measurements import HILL_PARAMETERS, measurements_of
from dendrowave.analysis.fitting.models import Model
from dendrowave.analysis.fitting.noise import Noise
from dendrowave.analysis.fitting.options import Options
from dendrowave.analysis.fitting.profile import Profile, least_rss
from dendrowave.analysis.fitting.results import (
    ESTIMATES,
    FittedCurve,
    Intervals,
    curve_dataset,
    estimates_of,
)
from dendrowave.analysis.fitting.scales import Observations
from dendrowave.model.parameters import Floats

_SMALL_STEP = 0.005  # for numerical derivatives


def fit_curve(data: xr.Dataset, options: Options) -> xr.Dataset:
    """Return the result of `fit` for one curve, without issuing its cautions as warnings."""
    parameters = options.parameters
    measured = measurements_of(data, parameters)
    pooled = Observations.of(measured)

    profiles = [Profile(model, pooled, options.held) for model in options.models]
    chosen = min(profiles, key=lambda profile: profile.best.scales.rss)
    best, rss, hill = chosen.best, chosen.best.scales.rss, fit_hill(pooled)
    fitted = FittedCurve(measured, pooled, best, hill, parameters)

    slopes = _slopes(fitted, chosen.model, options)
    jacobian = np.reshape(list(slopes.values()), (len(slopes), pooled.mean.size)).T
    noise = Noise([fitted], jacobian, pooled.size - parameters)
    widening = dict(zip(slopes, map(noise.widening, noise.influence), strict=True))
    # The table of responses errs in the same direction at neighbouring stimuli, so its error does
    # not average out over the observations. Its whole sum of squares is added to the variance.
    table_rss = float(np.sum(fitted.table_error(chosen.model) ** 2))
    limits = {
        name: rss + noise.t_squared * (noise.variance * widening.get(name, 1) + table_rss)
        for name in ESTIMATES
    }
    limit = limits["G"] = limits["delta"] = limits["p_lambda"]
    intervals = _intervals(profiles, chosen, limits, options)
    couplings, rss_by_coupling = least_rss(profiles)
    profile = xr.Dataset(
        {"profile": ("profile_p_lambda", rss_by_coupling), "profile_limit": limit},
        {"profile_p_lambda": couplings},
    )

    aic_gap = fitted.aic - fitted.hill_aic
    # Badly chosen held values can make the model miss a clear rise. So if any value is held, the
    # Hill curve is used to test whether the response changes at all.
    free_fit = (hill.scales.rss, HILL_PARAMETERS) if options.held_values else (rss, parameters)
    doubts = [
        *cautions.undecided(best, intervals, chosen.solutions(limit), options),
        *cautions.extrapolated(pooled, best),
        *cautions.flat(pooled, *free_fit),
        *cautions.too_steep(hill, aic_gap, options),
        *cautions.poor_fit([pooled], rss - table_rss, parameters, aic_gap),
        *cautions.biased(pooled, chosen.model, best, intervals["p_lambda"][1], noise.variance),
        *cautions.other_settings(data, options),
    ]
    return curve_dataset(data, options, fitted, intervals, doubts, profile)


def _slopes(fitted: FittedCurve, model: Model, options: Options) -> dict[str, Floats]:
    """Return the derivative of the weighted response by each parameter that is estimated.

    Each is given only up to a constant factor, since the widening does not depend on that.
    """
    best = fitted.best
    log_h = best.scales.log_scale + fitted.pooled.log_stimulus
    F = best.curve(log_h)
    slopes = {
        "h_scale": best.curve(log_h + _SMALL_STEP) - F,
        "amplitude": F,
        "baseline": np.ones_like(F),
    }
    if options.held.p_lambda is None:
        nearby = best.p_lambda + (_SMALL_STEP if best.p_lambda < 0.5 else -_SMALL_STEP)
        slopes["p_lambda"] = model.curve(nearby)(log_h) - F
    root_weight = np.sqrt(fitted.pooled.weight)
    return {
        name: slope * root_weight
        for name, slope in slopes.items()
        if name not in options.held_values
    }


def _intervals(
    profiles: list[Profile], chosen: Profile, limits: dict[str, float], options: Options
) -> Intervals:
    """Return the range of each estimate over all fits, on any tree, with rss within its limit."""
    best = chosen.best
    allowed = {limit: [estimates_of(best, options)] for limit in limits.values()}
    for limit, found in allowed.items():
        for profile in profiles:
            found += [values | options.held_values for values in profile.allowed(limit)]
    spans = {name: [values[name] for values in allowed[limits[name]]] for name in ESTIMATES}
    # On a given tree, delta depends on p_lambda alone. The table's error in delta therefore shows
    # in no residual, and the interval is widened to include it.
    delta_error = chosen.model.delta_error(best.p_lambda)
    spans["delta"] += [best.curve.delta - delta_error, best.curve.delta + delta_error]
    return {name: (min(span), max(span)) for name, span in spans.items()}
