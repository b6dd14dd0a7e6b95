"""Fit all the curves of a table for the command and the workflow, and report the results."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr

from dendrowave.analysis.fitting.joint import fit_jointly
from dendrowave.analysis.fitting.measurements import split_by_group
from dendrowave.analysis.fitting.options import Options
from dendrowave.analysis.fitting.results import COMPARED, ESTIMATES, STACKED_DIMS, is_joint, stacked
from dendrowave.analysis.fitting.single import fit_curve
from dendrowave.datasets.storage import labelled, provenance_of
from dendrowave.support.files import PathLike
from dendrowave.support.tables import write_table

_COMPARISON = ("rmse", "aic", "hill_exponent", "hill_half", "hill_delta", "hill_rmse", "hill_aic")


def fit_groups(data: xr.Dataset, **arguments: Any) -> xr.Dataset:
    """Return the fits along the dimension `group`. Shorter curves are padded with NaN.

    It takes the arguments of `fit`. A curve that cannot be fitted keeps its observations, has NaN
    for its estimates, and gives the reason in `cautions`. It is an error only if none can be.
    With `shared`, the curves are fitted together, and all of them must be usable.
    """
    # Check the options first, so that an invalid one is not reported as the failure of a curve.
    options = Options.of(**arguments)
    if options.shared is not None:
        return fit_jointly(data, options)
    curves = split_by_group(data)
    names = list(curves)
    fits, failures = {}, {}
    for name, curve in curves.items():
        try:
            fits[name] = fit_curve(curve, options)
        except (ValueError, RuntimeError) as error:
            failures[name] = " ".join(str(error).split())
    if not fits:
        others = f"; nor can the other {len(names) - 1} be fitted" if len(names) > 1 else ""
        raise ValueError(f"curve {names[0]!r}: {failures[names[0]]}{others}")
    example = next(iter(fits.values()))
    fits |= {name: _unfitted(example, curves[name], reason) for name, reason in failures.items()}
    joined = stacked({name: fits[name] for name in names})
    return labelled(joined, "fits", **provenance_of(example))


def _unfitted(example: xr.Dataset, curve: xr.Dataset, reason: str) -> xr.Dataset:
    """Return a result shaped like `example`, with this curve's data and NaN for all the rest."""
    blank = example.isel(observation=np.zeros(curve.sizes["observation"], int))
    blank = xr.full_like(blank, np.nan, dtype=float)
    for name in {"stimulus", "response", "error"} & set(curve.variables):
        blank[name] = blank[name].copy(data=curve[name].to_numpy())
    for name in STACKED_DIMS:
        blank = blank.assign_coords({name: (name, blank[name].data * np.nan, blank[name].attrs)})
    return blank.assign_attrs(cautions=f"Not fitted: {reason}.")


def write_parameters(fits: xr.Dataset, path: PathLike) -> None:
    """Write a CSV file with one row for each curve."""
    columns = {"group": fits["group"], **_with_bounds(fits, ESTIMATES)}
    columns |= {name: fits[name] for name in _COMPARISON}
    columns["cautions"] = fits["cautions"].str.replace("\n", " ")
    columns["observations"] = fits["response"].count("observation")
    reading = fits.attrs.get("reading", "").replace("\n", " | ")
    columns["reading"] = xr.DataArray([reading] * fits.sizes["group"])
    columns["model"] = xr.DataArray([fits.attrs["model"]] * fits.sizes["group"])
    if is_joint(fits):
        columns |= _with_bounds(fits, [f"{name}_difference" for name in COMPARED])
    write_table(
        path,
        list(columns),
        zip(*(column.to_numpy().tolist() for column in columns.values()), strict=True),
    )


def _with_bounds(fits: xr.Dataset, names: Iterable[str]) -> dict[str, xr.DataArray]:
    """Return the columns NAME, NAME_low and NAME_high for each estimate."""
    columns = {}
    for name in names:
        columns[name] = fits[name]
        for bound in ("low", "high"):
            columns[f"{name}_{bound}"] = fits[f"{name}_interval"].sel(bound=bound)
    return columns


def describe_fits(fits: xr.Dataset) -> str:
    """Return the text that `dendrowave fit` prints."""
    lines = [f"  {note}" for note in fits.attrs.get("reading", "").splitlines()]
    lines = ["How the table was read:", *lines] if lines else []
    lines.append(f"Model: {fits.attrs['model']}")
    curves = [fits.isel(group=index) for index in range(fits.sizes["group"])]
    for fit in curves:
        count = int(fit["response"].count())
        if fit["p_lambda"].isnull():
            lines.append(f"{fit['group'].item()}: {count} observations. {fit['cautions'].item()}")
            continue
        lines.append(f"{fit['group'].item()}: {count} observations")
        lines += [_estimate_line(fit, name, name) for name in ESTIMATES]
        rmse, aic, exponent, _, delta, hill_rmse, hill_aic = (
            fit[name].item() for name in _COMPARISON
        )
        lines.append(f"  model: rmse {rmse:.4g}, AIC {aic:.1f}")
        lines.append(
            f"  Hill:  rmse {hill_rmse:.4g}, AIC {hill_aic:.1f}, "
            f"exponent {exponent:.3g}, {delta:.1f} dB"
        )
        if not is_joint(fits):
            lines += [f"  Caution: {caution}" for caution in fit["cautions"].item().splitlines()]
    if is_joint(fits):
        for fit in curves[1:]:
            lines.append(f"{fit['group'].item()} minus {curves[0]['group'].item()}:")
            lines += [_estimate_line(fit, f"{name}_difference", name) for name in COMPARED]
        lines += [f"Caution: {caution}" for caution in fits.attrs["cautions"].splitlines()]
    return "\n".join(lines)


def _estimate_line(fit: xr.Dataset, name: str, label: str) -> str:
    low, high = fit[f"{name}_interval"].to_numpy()
    unit = " dB" if label == "delta" else ""
    interval = f"  (95%: {low:.4g} to {high:.4g})" if low < high else ""
    if name.endswith("_difference") and low == high == 0:
        interval = "  (by assumption, since p_lambda is shared or held)"
    return f"  {label:<10}{fit[name].item():>10.4g}{unit:<3}{interval}".rstrip()
