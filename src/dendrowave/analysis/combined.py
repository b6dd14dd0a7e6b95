"""Detect settings that were lost or mixed up when a user selected from or joined datasets."""

import warnings
from collections.abc import Iterator

import xarray as xr

from dendrowave.datasets.labels import input_names
from dendrowave.datasets.migration import drive_coordinates, run_record
from dendrowave.model.inputs import SWEPT_FIELDS
from dendrowave.model.settings import COORDINATES, MODEL

_SETTINGS = (*COORDINATES, "G", "sites", *drive_coordinates(None))


def settings_that_change(values: xr.DataArray) -> Iterator[str]:
    """Yield a reason for each setting that differs between the points or runs of one curve."""
    of_inputs = [f"{name}_rate" for name in input_names(values)]
    for name in (*MODEL[1:], "start", "sites", "root_drive", "envelope", *of_inputs):
        setting = values.coords.get(name, xr.DataArray(0))
        first = setting.isel(dict.fromkeys({"h", "realization"} & {*setting.dims}, 0))
        if first.ndim < setting.ndim and (setting != first).any():
            yield f"{name} changes within each curve; join along a new dimension"


def doubts_about_settings(responses: xr.Dataset, values: xr.DataArray) -> Iterator[str]:
    """Yield each reason why the coordinates may not give the true settings of the curves."""
    yield from settings_that_change(values)
    record = run_record(responses)
    for name in ("p_delta", "p_gamma", "refractory_steps"):  # F_max depends on these
        if name in record | record.get("parameters", {}) and name not in responses.coords:
            yield f"{name} was dropped from the dataset; select without drop=True"
    if may_share_first_settings(responses, values) and _concat_keeps_first_settings():
        yield 'xr.concat keeps the settings of the first dataset alone; give it coords="all"'


def added_dimensions(responses: xr.Dataset, values: xr.DataArray) -> list[str]:
    """The dimensions that the user added by joining datasets.

    The joined dataset has the attributes of its first part, which may not hold for the others.
    """
    ours = {*MODEL, "realization", "order", "generation", "site"}
    record = run_record(responses)
    ours |= {"tree"} if "trees" in record else set()
    ours |= {"period"} if "period" in record else set()
    ours |= {f"{name}_{field}" for name in record.get("inputs", ()) for field in SWEPT_FIELDS}
    return [str(dim) for dim, size in values.sizes.items() if dim not in ours and size > 1]


def may_share_first_settings(responses: xr.Dataset, values: xr.DataArray) -> bool:
    """Whether there is an added dimension along which no setting varies.

    That is right for two seeds, but it also happens if joining kept only the first part's settings.
    """
    varied = {dim for name in _SETTINGS if name in values.coords for dim in values[name].dims}
    return "p_gamma" in values.coords and bool({*added_dimensions(responses, values)} - varied)


def _concat_keeps_first_settings() -> bool:
    """Try whether this xarray, with its present options, drops scalar coordinates that differ."""
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        probe = xr.concat([xr.Dataset({"F": 0}, {"setting": value}) for value in (0, 1)], "part")
    return not probe["setting"].dims
