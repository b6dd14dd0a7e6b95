"""What a user's selecting or joining of datasets may have done to their settings."""

import warnings
from collections.abc import Iterator

import xarray as xr

from dendrowave.datasets.migration import drive_coordinates, run_record
from dendrowave.model.settings import COORDINATES, MODEL

_SETTINGS = (*COORDINATES, "G", "sites", *drive_coordinates(None))


def doubts_about_settings(responses: xr.Dataset, values: xr.DataArray) -> Iterator[str]:
    for name in (*MODEL[1:], "start", "sites", "root_drive"):
        setting = values.coords.get(name, xr.DataArray(0))
        first = setting.isel(dict.fromkeys({"h", "realization"} & {*setting.dims}, 0))
        if first.ndim < setting.ndim and (setting != first).any():
            yield f"{name} changes within each curve; join along a new dimension"
    record = run_record(responses)
    for name in ("p_delta", "p_gamma", "refractory_steps"):  # F_max depends on these
        if name in record | record.get("parameters", {}) and name not in responses.coords:
            yield f"{name} was dropped from the dataset; select without drop=True"
    if may_share_first_settings(responses, values) and _concat_keeps_first_settings():
        yield 'xr.concat keeps the settings of the first dataset alone; give it coords="all"'


def added_dimensions(responses: xr.Dataset, values: xr.DataArray) -> list[str]:
    """Those of the user's. Along them, the attributes are those of the first part alone."""
    ours = {*MODEL, "realization", "order", "generation", "site"}
    ours |= {"tree"} if "trees" in run_record(responses) else set()
    return [str(dim) for dim, size in values.sizes.items() if dim not in ours and size > 1]


def may_share_first_settings(responses: xr.Dataset, values: xr.DataArray) -> bool:
    """Whether no setting varies along an added dimension: rightly, as for two seeds, or not."""
    varied = {dim for name in _SETTINGS if name in values.coords for dim in values[name].dims}
    return "p_gamma" in values.coords and bool({*added_dimensions(responses, values)} - varied)


def _concat_keeps_first_settings() -> bool:
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        probe = xr.concat([xr.Dataset({"F": 0}, {"setting": value}) for value in (0, 1)], "part")
    return not probe["setting"].dims
