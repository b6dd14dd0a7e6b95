"""Take the stimuli, responses and errors of a curve out of a dataset, and check them."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from dendrowave.analysis.fitting.hill import HILL_PARAMETERS
from dendrowave.model.parameters import Floats
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.limits import MAX_STIMULUS_LEVELS


class Measurements(NamedTuple):
    """One value for each observation of a curve."""

    stimulus: Floats
    response: Floats
    error: Floats  # all 1 if the data have no errors

    @property
    def level(self) -> Any:
        """For each observation, the index of its stimulus among the sorted distinct stimuli."""
        return np.unique(self.stimulus, return_inverse=True)[1]


def check_dataset(data: Any) -> None:
    if not isinstance(data, xr.Dataset) or not {"stimulus", "response"} <= set(data.variables):
        raise invalid_argument("data", type(data), "a dataset with stimulus and response")


def measurements_of(data: xr.Dataset, parameters: int) -> Measurements:
    """Drop incomplete observations, and refuse a curve that cannot give so many parameters."""
    parameters = max(parameters, HILL_PARAMETERS)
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
    return Measurements(stimulus, response, error)
