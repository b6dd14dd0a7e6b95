"""Build the dataset that a fit returns, for one curve or for several along `group`."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from dendrowave.analysis.fitting.arguments import HELD
from dendrowave.analysis.fitting.hill import Hill
from dendrowave.analysis.fitting.measurements import HILL_PARAMETERS, Measurements
from dendrowave.analysis.fitting.models import Model
from dendrowave.analysis.fitting.options import Options
from dendrowave.analysis.fitting.profile import Candidate
from dendrowave.analysis.fitting.scales import Observations
from dendrowave.datasets.storage import labelled, provenance_of
from dendrowave.model.parameters import Floats
from dendrowave.model.trees import describe

CONFIDENCE = 0.95
ESTIMATES = ("p_lambda", "G", "h_scale", "amplitude", "baseline", "delta")
# A joint fit gives the difference of these from the control.
COMPARED = {"p_lambda": "coupling", "delta": "dynamic range"}

Intervals = dict[str, tuple[float, float]]

_CURVE_POINTS = 200
# Each curve has its own values of these coordinates. When curves are stacked, each coordinate
# therefore becomes a variable, along a dimension with the new name given here.
STACKED_DIMS = {"curve_stimulus": "curve_point", "profile_p_lambda": "profile_point"}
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


class FittedCurve(NamedTuple):
    """One curve's data, with the model and the Hill curve that fit them best."""

    measured: Measurements
    pooled: Observations
    best: Candidate
    hill: Hill
    parameters: float  # how many were estimated; a fraction if curves share some

    @property
    def aic(self) -> float:
        return _aic(self.best.scales.rss, self.pooled.size, self.parameters)

    @property
    def hill_aic(self) -> float:
        return _aic(self.hill.scales.rss, self.pooled.size, HILL_PARAMETERS)

    def table_error(self, model: Model) -> Floats:
        """Return the weighted error at each stimulus that comes from the table of responses."""
        log_scale, amplitude, _, _ = self.best.scales
        F = self.best.curve(log_scale + self.pooled.log_stimulus)
        error = model.table.error(F, self.best.p_lambda) if model.table else np.zeros_like(F)
        return np.asarray(amplitude * error * np.sqrt(self.pooled.weight))


def _aic(rss: float, size: int, parameters: float) -> float:
    """Akaike's information criterion for least squares, up to a constant. Lower is better."""
    return size * math.log(max(rss, 1e-300) / size) + 2 * parameters


def estimates_of(best: Candidate, options: Options) -> dict[str, float]:
    """Return the values of ESTIMATES. A held value is returned exactly as it was given."""
    log_scale, amplitude, baseline, _ = best.scales
    values = (best.p_lambda, best.G, math.exp(log_scale), amplitude, baseline, best.curve.delta)
    return dict(zip(ESTIMATES, values, strict=True)) | options.held_values


def curve_dataset(
    data: xr.Dataset,
    options: Options,
    fitted: FittedCurve,
    intervals: Intervals,
    cautions: list[str],
    profile: xr.Dataset | None = None,
) -> xr.Dataset:
    """Return the result for one curve. `data` supplies its labels and its provenance."""
    measured, pooled, best, hill, _ = fitted
    along = np.linspace(*pooled.log_span, _CURVE_POINTS)
    residual, hill_residual = (
        measured.response - model.response(pooled.log_stimulus)[measured.level]
        for model in (best, hill)
    )
    variables: dict[Any, Any] = {
        **estimates_of(best, options),
        "rmse": math.sqrt(np.mean(residual**2)),
        "aic": fitted.aic,
        "hill_exponent": hill.exponent,
        "hill_half": math.exp(-hill.scales.log_scale),
        "hill_delta": hill.delta,
        "hill_rmse": math.sqrt(np.mean(hill_residual**2)),
        "hill_aic": fitted.hill_aic,
        "stimulus": ("observation", measured.stimulus, data["stimulus"].attrs),
        "response": ("observation", measured.response, data["response"].attrs),
        "residual": ("observation", residual),
        "curve": ("curve_stimulus", best.response(along)),
        "hill_curve": ("curve_stimulus", hill.response(along)),
    }
    coords: dict[Any, Any] = {"curve_stimulus": np.exp(along)}
    if profile is not None:
        variables |= {name: array.variable for name, array in profile.data_vars.items()}
        coords |= {name: coord.data for name, coord in profile.coords.items()}
    if "error" in data.variables:
        labels = {"long_name": "error of the response", "units": _MEASURED, **data["error"].attrs}
        variables["error"] = ("observation", measured.error, labels)
    notes = {"cautions": "\n".join(cautions), "reading": data.attrs.get("reading", "")}
    result = xr.Dataset(
        variables,
        coords=coords | options.settings | {"bound": ["low", "high"]},
        attrs={"method": options.method, "model": str(options), **notes},
    )
    for name in _LABELS.keys() & result.variables.keys():
        long_name, units = _LABELS[name]
        result[name].attrs = {"long_name": long_name, "units": units, **result[name].attrs}
    labelled(result, "fit", **_provenance(data, options))
    for name, interval in intervals.items():
        add_interval(result, name, interval)
    return result


def add_interval(result: xr.Dataset, name: str, ends: Any) -> None:
    """Add the variable NAME_interval, whose last dimension is `bound`."""
    labels = {**result[name].attrs, "long_name": f"95% confidence interval of {name}"}
    dims = (*result[name].dims, "bound")
    result[f"{name}_interval"] = (dims, np.array(ends, dtype=float), labels)


def _provenance(data: xr.Dataset, options: Options) -> dict[str, Any]:
    record = {
        "confidence": CONFIDENCE,
        "searched": [str(tree.G) for tree in options.trees],
        "held": options.held_values,
        "data": provenance_of(data),
    }
    if len(options.trees) == 1:
        record["tree"] = describe(options.trees[0])
    return record


def is_joint(fits: xr.Dataset) -> bool:
    """Whether the groups were fitted together, with `shared`."""
    return all(f"{name}_difference_interval" in fits for name in COMPARED)


def stacked(fits: Mapping[Any, xr.Dataset]) -> xr.Dataset:
    """Join the results of several curves along `group`. Shorter curves are padded with NaN."""
    first = next(iter(fits.values()))
    longest = {dim: max(fit.sizes[dim] for fit in fits.values()) for dim in first.sizes}
    parts = [_padded(fit, longest) for fit in fits.values()]
    joined = xr.concat(
        parts, "group", data_vars="all", coords="minimal", compat="equals", join="exact"
    )
    return joined.assign_coords(group=list(fits))


def _padded(fit: xr.Dataset, longest: dict[Any, int]) -> xr.Dataset:
    """Prepare one result for stacking: pad it, and turn what differs by curve into variables."""
    labels = {"long_name": "reasons for doubt", "units": "1"}
    fit["cautions"] = ((), fit.attrs.pop("cautions"), labels)
    renamed = {old: new for old, new in STACKED_DIMS.items() if old in fit.dims}
    padding = {
        renamed.get(dim, dim): (0, longest[dim] - fit.sizes[dim])
        for dim in ("observation", *renamed)
    }
    fit = fit.rename_dims(renamed).drop_indexes(renamed).reset_coords(renamed)
    return fit.pad(padding, keep_attrs=True)
