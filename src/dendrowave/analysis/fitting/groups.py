"""Fit each curve of a table, and tabulate the results."""

import warnings
from typing import Any

import numpy as np
import xarray as xr

from dendrowave.analysis.fitting.fit import ESTIMATES, fit
from dendrowave.datasets.storage import labelled, provenance_of
from dendrowave.support.files import PathLike, write_table
from dendrowave.support.limits import MAX_GROUPS

_COMPARISON = ("rmse", "aic", "hill_exponent", "hill_half", "hill_delta", "hill_rmse", "hill_aic")


def fit_groups(data: xr.Dataset, **options: Any) -> xr.Dataset:
    """Return the fits along the dimension `group`. Shorter curves are padded with NaN."""
    labels = (
        data["group"].to_numpy()
        if "group" in data.coords
        else np.full(data["stimulus"].size, "all")
    )
    names = list(dict.fromkeys(labels.tolist()))
    if len(names) > MAX_GROUPS:
        raise ValueError(f"the group columns give {len(names):,} curves; the limit is {MAX_GROUPS}")
    fits = []
    for name in names:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # they are kept as `cautions`
            try:
                one = fit(data.isel(observation=labels == name), **options)
            except ValueError as error:
                raise ValueError(f"curve {name!r}: {error}") from error
        one["cautions"] = (
            (),
            one.attrs.pop("cautions"),
            {"long_name": "reasons for doubt", "units": "1"},
        )
        one = one.rename_dims(curve_stimulus="curve_point").drop_indexes("curve_stimulus")
        padding = (
            max(np.count_nonzero(labels == other) for other in names) - one.sizes["observation"]
        )
        fits.append(
            one.reset_coords("curve_stimulus").pad(observation=(0, padding), keep_attrs=True)
        )
    joined = xr.concat(fits, "group", data_vars="all", join="exact").assign_coords(group=names)
    return labelled(joined, "fits", **provenance_of(fits[0]))


def write_parameters(fits: xr.Dataset, path: PathLike) -> None:
    columns = {"group": fits["group"]}
    for name in ESTIMATES:
        columns[name] = fits[name]
        for bound in ("low", "high"):
            columns[f"{name}_{bound}"] = fits[f"{name}_interval"].sel(bound=bound)
    columns |= {name: fits[name] for name in _COMPARISON}
    columns["cautions"] = fits["cautions"].str.replace("\n", " ")
    write_table(
        path,
        list(columns),
        zip(*(column.to_numpy().tolist() for column in columns.values()), strict=True),
    )


def describe_fits(fits: xr.Dataset) -> str:
    lines = []
    for index in range(fits.sizes["group"]):
        one = fits.isel(group=index)
        count = int(one["response"].count())
        lines.append(
            f"{one['group'].item()}: {count} observations, fitted with {fits.attrs['method']}"
        )
        for name in ESTIMATES:
            low, high = one[f"{name}_interval"].to_numpy()
            unit = " dB" if name == "delta" else ""
            lines.append(
                f"  {name:<10}{one[name].item():>10.4g}{unit:<3}  (95%: {low:.4g} to {high:.4g})"
            )
        rmse, aic, exponent, _, delta, hill_rmse, hill_aic = (
            one[name].item() for name in _COMPARISON
        )
        lines.append(f"  model: rmse {rmse:.4g}, AIC {aic:.1f}")
        lines.append(
            f"  Hill:  rmse {hill_rmse:.4g}, AIC {hill_aic:.1f}, "
            f"exponent {exponent:.3g}, {delta:.1f} dB"
        )
        lines += [f"  Caution: {caution}" for caution in one["cautions"].item().splitlines()]
    return "\n".join(lines)
