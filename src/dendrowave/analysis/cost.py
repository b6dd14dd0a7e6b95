"""The cost of a response: spikes in the whole tree for each spike of the root."""

import numpy as np
import xarray as xr

from dendrowave.analysis.jackknife import jackknife_error
from dendrowave.datasets.storage import labelled, provenance_of


def response_cost(responses: xr.Dataset) -> xr.Dataset:
    """From a result of `resolve`. It is NaN where the root never fired.

    Spikes last equally long at every site, so their ratio is that of the rates.
    """
    rate, F = responses["rate"], responses["F"]
    whole = rate.sum("site") if "site" in rate.dims else (rate * rate["site_count"]).sum("generation")

    def ratio(kept: object) -> xr.DataArray:
        tree, root = (one.isel(realization=kept).sum("realization") for one in (whole, F))
        return tree / root.where(root > 0)

    if "realization" in F.dims:
        cost = ratio(slice(None))
        error = jackknife_error(lambda kept: ratio(kept).to_numpy(), F.sizes["realization"])
        result = xr.Dataset({"cost": cost, "cost_error": cost.copy(data=error + np.zeros(cost.shape))})
    else:
        result = xr.Dataset({"cost": whole / F.where(F > 0)})
    result["cost"].attrs = {"long_name": "spikes in the tree per spike of the root", "units": "1"}
    if "cost_error" in result:
        result["cost_error"].attrs = {"long_name": "standard error of the cost", "units": "1"}
    result.attrs["method"] = responses.attrs["method"]
    return labelled(result, "cost", source=provenance_of(responses))
