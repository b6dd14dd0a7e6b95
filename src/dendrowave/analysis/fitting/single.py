"""Fit the model to one curve."""

import xarray as xr
from scipy.stats import t as t_distribution

from dendrowave.analysis.fitting import cautions
from dendrowave.analysis.fitting.hill import HILL_PARAMETERS, fit_hill
from dendrowave.analysis.fitting.measurements import measurements_of
from dendrowave.analysis.fitting.options import Options
from dendrowave.analysis.fitting.profile import Profile, least_rss
from dendrowave.analysis.fitting.results import (
    CONFIDENCE,
    ESTIMATES,
    FittedCurve,
    Intervals,
    curve_dataset,
    estimates_of,
)
from dendrowave.analysis.fitting.scales import Observations


def fit_curve(data: xr.Dataset, options: Options) -> xr.Dataset:
    """Return the result of `fit` for one curve, without issuing its cautions as warnings."""
    parameters = options.parameters
    measured = measurements_of(data, parameters)
    pooled = Observations.of(*measured)

    profiles = [Profile(model, pooled, options.held) for model in options.models]
    chosen = min(profiles, key=lambda profile: profile.best.scales.rss)
    best, table = chosen.best, chosen.model.table
    log_scale, amplitude, _, rss = best.scales
    freedom = pooled.size - parameters
    # The table of responses errs in the same direction at neighbouring stimuli, so its error does
    # not average out over the observations. Its whole sum of squares is added to the variance.
    F = best.curve(log_scale + pooled.log_stimulus)
    table_rss = (amplitude * table.error(F, best.p_lambda)) ** 2 @ pooled.weight if table else 0.0
    t = t_distribution.ppf((1 + CONFIDENCE) / 2, freedom)
    limit = rss + t**2 * (rss / freedom + table_rss)
    intervals = _intervals(profiles, chosen, limit, options)
    couplings, rss_by_coupling = least_rss(profiles)
    profile = xr.Dataset(
        {"profile": ("profile_p_lambda", rss_by_coupling), "profile_limit": limit},
        {"profile_p_lambda": couplings},
    )

    hill = fit_hill(pooled)
    fitted = FittedCurve(measured, pooled, best, hill, parameters)
    aic_gap = fitted.aic - fitted.hill_aic
    # Badly chosen held values can make the model miss a clear rise. So if any value is held, the
    # Hill curve is used to test whether the response changes at all.
    free_fit = (hill.scales.rss, HILL_PARAMETERS) if options.held_values else (rss, parameters)
    doubts = [
        *cautions.undecided(best, intervals, chosen.solutions(limit), options),
        *cautions.extrapolated(pooled, best),
        *cautions.flat(pooled, *free_fit),
        *cautions.too_steep(hill, aic_gap, options),
        *cautions.poor_fit([pooled], rss - float(table_rss), parameters, aic_gap),
        *cautions.biased(pooled, chosen.model, best, intervals["p_lambda"][1], rss / freedom),
        *cautions.other_settings(data, options),
    ]
    return curve_dataset(data, options, fitted, intervals, doubts, profile)


def _intervals(
    profiles: list[Profile], chosen: Profile, limit: float, options: Options
) -> Intervals:
    """Return the range of each estimate over all fits, on any tree, with rss within the limit."""
    best = chosen.best
    allowed = [estimates_of(best, options)]
    for profile in profiles:
        allowed += [values | options.held_values for values in profile.allowed(limit)]
    spans = {name: [values[name] for values in allowed] for name in ESTIMATES}
    # On a given tree, delta depends on p_lambda alone. The table's error in delta therefore shows
    # in no residual, and the interval is widened to include it.
    delta_error = chosen.model.delta_error(best.p_lambda)
    spans["delta"] += [best.curve.delta - delta_error, best.curve.delta + delta_error]
    return {name: (min(span), max(span)) for name, span in spans.items()}
