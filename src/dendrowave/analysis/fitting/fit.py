"""Fit response = baseline + amplitude * F(h_scale * stimulus)."""

import math
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from scipy.stats import t as t_distribution

from dendrowave.analysis.fitting import cautions
from dendrowave.analysis.fitting.arguments import DEFAULT_METHOD, HELD
from dendrowave.analysis.fitting.hill import fit_hill
from dendrowave.analysis.fitting.options import Options
from dendrowave.analysis.fitting.profile import Profile, least_rss
from dendrowave.analysis.fitting.shapes import Observations
from dendrowave.datasets.storage import labelled, provenance_of
from dendrowave.model.parameters import Floats
from dendrowave.model.settings import DEFAULTS
from dendrowave.model.trees import Tree, describe
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.limits import MAX_STIMULUS_LEVELS

CONFIDENCE = 0.95
ESTIMATES = ("p_lambda", "G", "h_scale", "amplitude", "baseline", "delta")

_HILL_PARAMETERS = 4
_CURVE_POINTS = 200
_MEASURED, _SQUARED = "as measured", "response unit squared"
_LABELS = {
    "h_scale": (HELD["h_scale"].meaning, "kHz per stimulus unit"),
    "amplitude": (HELD["amplitude"].meaning, "response unit per kHz"),
    "baseline": (HELD["baseline"].meaning, _MEASURED),
    "stimulus": ("stimulus", _MEASURED),
    "response": ("response", _MEASURED),
    "residual": ("measured less fitted response", _MEASURED),
    "rmse": ("root mean square residual", _MEASURED),
    "aic": ("Akaike information criterion", "1"),
    "hill_exponent": ("exponent of the Hill curve", "1"),
    "hill_half": ("stimulus at half of the Hill curve's rise", _MEASURED),
    "hill_delta": ("dynamic range of the Hill curve", "dB"),
    "hill_rmse": ("root mean square residual of the Hill curve", _MEASURED),
    "hill_aic": ("Akaike information criterion of the Hill curve", "1"),
    "curve_stimulus": ("stimulus along the fitted curves", _MEASURED),
    "curve": ("fitted response", _MEASURED),
    "hill_curve": ("response of the Hill curve", _MEASURED),
    "profile": ("least residual sum of squares", _SQUARED),
    "profile_limit": ("greatest residual sum of squares within the intervals", _SQUARED),
    "profile_p_lambda": ("coupling along the profile", "1"),
    "bound": ("end of the 95% confidence interval", "1"),
}


def fit(
    data: xr.Dataset,
    *,
    G: float | Sequence[int] | None = None,
    method: str = DEFAULT_METHOD,
    tree: Tree | None = None,
    beta: float = DEFAULTS["beta"],
    a: float = DEFAULTS["a"],
    p_gamma: float = DEFAULTS["p_gamma"],
    refractory_steps: int = DEFAULTS["refractory_steps"],
    p_lambda: float | None = None,
    h_scale: float | None = None,
    amplitude: float | None = None,
    baseline: float | None = None,
) -> xr.Dataset:
    """Fit response = baseline + amplitude * F(h_scale * stimulus) to one curve, by least squares.

    F is the automaton's on `tree`, or else on a binary Cayley tree, whose G is fixed by a number
    and searched over a sequence (by default 1 to 20). The first fit on a tree works out its
    responses, and later ones reuse them. `method` may name a theory instead, such as "ew". beta, a,
    p_gamma and refractory_steps set the model. A number for p_lambda, h_scale, amplitude or
    baseline holds it fixed.

    Each estimate has a 95% profile-likelihood interval, such as `p_lambda_interval`. `profile` is
    the least residual sum of squares at each p_lambda tried. Reasons for doubt are issued as
    warnings, and kept in the attribute `cautions`, one a line. If the data have a variable `error`,
    each observation is weighted by 1/error².
    """
    held = {"p_lambda": p_lambda, "h_scale": h_scale, "amplitude": amplitude, "baseline": baseline}
    settings = {"beta": beta, "a": a, "p_gamma": p_gamma, "refractory_steps": refractory_steps}
    result = fit_curve(data, Options.of(G, method, tree, **settings, **held))
    for doubt in result.attrs["cautions"].splitlines():
        warnings.warn(doubt, stacklevel=2)
    return result


def fit_curve(data: xr.Dataset, options: Options) -> xr.Dataset:
    parameters = options.parameters
    stimulus, response, error = _checked_columns(data, max(parameters, _HILL_PARAMETERS))
    pooled = Observations.of(stimulus, response, error)

    profiles = [Profile(model, pooled, options.held) for model in options.models]
    chosen = min(profiles, key=lambda profile: profile.best.scales.rss)
    best, table = chosen.best, chosen.model.table
    log_scale, amplitude, baseline, rss = best.scales
    freedom = pooled.size - parameters
    # A table's own error is alike at neighbouring stimuli, so no number of observations lessens it.
    F = best.curve(log_scale + pooled.log_stimulus)
    own_rss = (amplitude * table.error(F, best.p_lambda)) ** 2 @ pooled.weight if table else 0.0
    limit = rss + t_distribution.ppf((1 + CONFIDENCE) / 2, freedom) ** 2 * (rss / freedom + own_rss)
    allowed = [values for profile in profiles for values in profile.allowed(limit)]
    found = (best.p_lambda, best.G, math.exp(log_scale), amplitude, baseline, best.curve.delta)
    held = {name: value for name, value in options.held._asdict().items() if value is not None}
    estimates = dict(zip(ESTIMATES, found, strict=True)) | held
    within = [estimates, *(values | held for values in allowed)]
    spans = {name: [values[name] for values in within] for name in ESTIMATES}
    intervals = {name: (min(span), max(span)) for name, span in spans.items()}
    # Delta follows from p_lambda alone, so no residual shows the table's own error in it.
    (low, high), blur = intervals["delta"], chosen.model.delta_error(best.p_lambda)
    intervals["delta"] = min(low, best.curve.delta - blur), max(high, best.curve.delta + blur)
    couplings, profile = least_rss(profiles)

    hill = fit_hill(pooled)
    aic = _aic(rss, pooled.size, parameters)
    hill_aic = _aic(hill.scales.rss, pooled.size, _HILL_PARAMETERS)
    doubts = [
        *cautions.undecided(best, intervals, chosen.solutions(limit), options),
        *cautions.extrapolated(pooled, best),
        *cautions.poor_fit(pooled, best, hill, aic - hill_aic, float(own_rss), options),
        *cautions.biased(pooled, chosen, intervals["p_lambda"][1], rss / freedom),
        *cautions.other_settings(data, options),
    ]

    along = np.linspace(*pooled.log_span, _CURVE_POINTS)
    level_of = np.unique(stimulus, return_inverse=True)[1]
    residual, hill_residual = (
        response - model.response(pooled.log_stimulus)[level_of] for model in (best, hill)
    )
    variables = {
        **estimates,
        "rmse": math.sqrt(np.mean(residual**2)),
        "aic": aic,
        "hill_exponent": hill.exponent,
        "hill_half": math.exp(-hill.scales.log_scale),
        "hill_delta": hill.delta,
        "hill_rmse": math.sqrt(np.mean(hill_residual**2)),
        "hill_aic": hill_aic,
        "stimulus": ("observation", stimulus, data["stimulus"].attrs),
        "response": ("observation", response, data["response"].attrs),
        "residual": ("observation", residual),
        "curve": ("curve_stimulus", best.response(along)),
        "hill_curve": ("curve_stimulus", hill.response(along)),
        "profile": ("profile_p_lambda", profile),
        "profile_limit": limit,
    }
    if "error" in data.variables:
        labels = {"long_name": "error of the response", "units": _MEASURED, **data["error"].attrs}
        variables["error"] = ("observation", error, labels)
    coords = {"curve_stimulus": np.exp(along), "profile_p_lambda": couplings, **options.settings}
    notes = {"cautions": "\n".join(doubts), "reading": data.attrs.get("reading", "")}
    result = xr.Dataset(
        variables,
        coords=coords | {"bound": ["low", "high"]},
        attrs={"method": options.method, "model": str(options), **notes},
    )
    trees = {"searched": [str(tree.G) for tree in options.trees]}
    given = {"tree": describe(options.trees[0])} if len(options.trees) == 1 else {}
    return _with_labels(result, intervals, **trees, **given, held=held, data=provenance_of(data))


def _with_labels(
    result: xr.Dataset, intervals: dict[str, tuple[float, float]], **provenance: Any
) -> xr.Dataset:
    for name, (long_name, units) in _LABELS.items():
        result[name].attrs = {"long_name": long_name, "units": units, **result[name].attrs}
    labelled(result, "fit", confidence=CONFIDENCE, **provenance)
    for name, interval in intervals.items():
        labels = {**result[name].attrs, "long_name": f"95% confidence interval of {name}"}
        result[f"{name}_interval"] = ("bound", np.array(interval, dtype=float), labels)
    return result


def _aic(rss: float, size: int, parameters: int) -> float:
    return size * math.log(max(rss, 1e-300) / size) + 2 * parameters


def _checked_columns(data: Any, parameters: int) -> tuple[Floats, Floats, Floats]:
    if not isinstance(data, xr.Dataset) or not {"stimulus", "response"} <= set(data.variables):
        raise invalid_argument("data", type(data), "a dataset with stimulus and response")
    if "group" in data.coords and np.unique(data["group"]).size > 1:
        raise invalid_argument(
            "data", np.unique(data["group"]), "one curve; fit each of data.groupby('group')"
        )
    columns = xr.broadcast(data["stimulus"], data["response"], data.get("error", xr.DataArray(1)))
    stimulus, response, error = (column.to_numpy().astype(float).ravel() for column in columns)
    is_complete = ~np.isnan(stimulus) & ~np.isnan(response)
    stimulus, response, error = stimulus[is_complete], response[is_complete], error[is_complete]
    if not (np.isfinite(stimulus) & (stimulus >= 0)).all():
        raise invalid_argument("stimulus", stimulus, "finite and 0 or more")
    levels = np.unique(stimulus)
    if not 4 <= levels.size <= MAX_STIMULUS_LEVELS or stimulus.size <= parameters:
        allowed = f"4 to {MAX_STIMULUS_LEVELS:,} distinct values, in over {parameters} observations"
        raise invalid_argument(
            "stimulus", levels, f"{allowed}, not {levels.size} in {stimulus.size}"
        )
    if not np.isfinite(response).all():
        raise invalid_argument("response", response, "finite")
    if np.ptp(response) == 0:
        problem = f"the response is constant at {response[0]:g}"
        raise ValueError(f"{problem}; a fit needs one that is not constant")
    if not (np.isfinite(error) & (error > 0)).all():
        raise invalid_argument("error", error, "finite and above 0")
    return stimulus, response, error
