"""Take the stimuli, responses and errors of a curve out of a dataset, and check them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from dendrowave.model.parameters import Floats
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.limits import MAX_GROUPS, MAX_JOINT_GROUPS, MAX_STIMULUS_LEVELS

HILL_PARAMETERS = 4  # the exponent, the half-way stimulus, the amplitude and the baseline


class Measurements(NamedTuple):
    """One value for each observation of a curve."""

    stimulus: Floats
    response: Floats
    error: Floats  # all 1 if the data have no errors
    weight: Floats

    @property
    def level(self) -> Any:
        """For each observation, the index of its stimulus among the sorted distinct stimuli."""
        return np.unique(self.stimulus, return_inverse=True)[1]


def check_dataset(data: Any) -> None:
    if not isinstance(data, xr.Dataset) or not {"stimulus", "response"} <= set(data.variables):
        raise invalid_argument("data", type(data), "a dataset with stimulus and response")


def split_by_group(data: xr.Dataset) -> dict[Any, xr.Dataset]:
    """Return the data of each group, in table order. Data without groups are the group "all"."""
    if "group" not in data.variables:
        return {"all": data}
    if data["group"].ndim > 1 or data["group"].isnull().any():
        raise invalid_argument("group", data["group"].data, "one label for each observation")
    labels = data["group"].to_numpy()
    names = list(dict.fromkeys(labels.ravel().tolist()))
    if len(names) > MAX_GROUPS:
        raise ValueError(f"the group columns give {len(names):,} curves; the limit is {MAX_GROUPS}")
    return {name: data.isel(dict.fromkeys(data["group"].dims, labels == name)) for name in names}


def measurements_of(data: xr.Dataset, parameters: int) -> Measurements:
    """Drop incomplete observations, and refuse a curve that cannot give so many parameters."""
    parameters = max(parameters, HILL_PARAMETERS)  # a Hill curve is always fitted too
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
    return Measurements(stimulus, response, error, _weights(error))


def measurements_of_groups(groups: Mapping[Any, xr.Dataset], parameters: int) -> list[Measurements]:
    """Check the curves of a joint fit, and put the weights of all of them on one scale."""
    if len(groups) < 2:
        raise ValueError("shared needs two or more curves; give group, the column of their labels")
    if len(groups) > MAX_JOINT_GROUPS:
        raise ValueError(f"shared takes up to {MAX_JOINT_GROUPS} curves, not {len(groups)}")
    curves = []
    for name, data in groups.items():
        try:
            curves.append(measurements_of(data, parameters))
        except ValueError as error:
            raise ValueError(f"curve {name!r}: {error}") from error
    weights = _weights(np.concatenate([curve.error for curve in curves]))
    by_curve = np.split(weights, np.cumsum([curve.error.size for curve in curves])[:-1])
    return [curve._replace(weight=own) for curve, own in zip(curves, by_curve, strict=True)]


def _weights(error: Floats) -> Floats:
    """Return 1/error², scaled to a mean of 1, since the residuals give the size of the noise."""
    weights = (error.min() / error) ** 2
    return np.asarray(weights / weights.mean())
