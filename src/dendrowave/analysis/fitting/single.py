"""Fit the model to one curve."""

import numpy as np
import xarray as xr

from dendrowave.analysis.fitting import cautions
from dendrowave.analysis.fitting.arguments import HELD
from dendrowave.analysis.fitting.hill import fit_hill
from dendrowave.analysis.fitting.measurements import HILL_PARAMETERS, measurements_of
from dendrowave.analysis.fitting.models import Model
from dendrowave.analysis.fitting.noise import Noise, influence_of
from dendrowave.analysis.fitting.options import Options
from dendrowave.analysis.fitting.profile import Candidate, Profile, least_rss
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

    noise = Noise(
        [fitted], _jacobian(best, pooled, chosen.model, options), pooled.size - parameters
    )
    widening = _widening(noise, chosen, pooled, options)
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


def _widening(
    noise: Noise, profile: Profile, pooled: Observations, options: Options
) -> dict[str, float]:
    """Return the factor by which uneven noise raises the allowed rss, for each free parameter.

    Which observations an estimate rests on depends on the coupling. So this takes the largest
    factor over the best coupling and the two ends of its interval.
    """
    if not noise.is_uneven:
        return {}
    solutions = profile.solutions(profile.best.scales.rss + noise.t_squared * noise.variance)
    factors = []
    for p_lambda in (profile.best.p_lambda, solutions[0][0], solutions[-1][1]):
        jacobian = _jacobian(profile.at(p_lambda), pooled, profile.model, options)
        factors.append([noise.widening(influence) for influence in influence_of(jacobian)])
    names = [name for name in HELD if name not in options.held_values]
    return dict(zip(names, np.max(factors, axis=0).tolist(), strict=True))


def _jacobian(fit: Candidate, pooled: Observations, model: Model, options: Options) -> Floats:
    """Return the derivatives of the weighted response, as [stimulus, free parameter].

    Each column is right only up to a constant factor, since the widening does not depend on that.
    """
    log_h = fit.scales.log_scale + pooled.log_stimulus
    F = fit.curve(log_h)
    columns = {
        "h_scale": fit.curve(log_h + _SMALL_STEP) - F,
        "amplitude": F,
        "baseline": np.ones_like(F),
    }
    if options.held.p_lambda is None:
        nearby = fit.p_lambda + (_SMALL_STEP if fit.p_lambda < 0.5 else -_SMALL_STEP)
        columns["p_lambda"] = model.curve(nearby)(log_h) - F
    free = [columns[name] for name in HELD if name not in options.held_values]
    return np.transpose(np.reshape(free, (len(free), F.size)) * np.sqrt(pooled.weight))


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
