"""The cost of a response: spikes in the whole tree for each spike of the root."""

import numpy as np
import xarray as xr

from dendrowave.analysis.jackknife import jackknife_error, jackknife_samples
from dendrowave.datasets.storage import labelled, provenance_of


def response_cost(responses: xr.Dataset) -> xr.Dataset:
    """Return `cost`, from responses by site or generation. It is NaN where the root never fired.

    Spikes last equally long at every site, so the ratio of the times active is that of the spikes.
    """
    rate, root = responses["rate"], responses["F"]
    tree = (
        rate.sum("site") if "site" in rate.dims else (rate * rate["site_count"]).sum("generation")
    )
    result = xr.Dataset(attrs={"method": responses.attrs["method"]})
    if "realization" in root.dims:
        root = root.transpose("realization", ...)
        spikes, output = (
            jackknife_samples(rates.transpose(*root.dims).data) for rates in (tree, root)
        )
        ratio = spikes / np.where(output > 0, output, np.nan)
        like = root.isel(realization=0, drop=True)
        result["cost"] = like.copy(data=ratio[0])
        result["cost_error"] = like.copy(data=jackknife_error(ratio))
        result["cost_error"].attrs = {"long_name": "standard error of the cost", "units": "1"}
    else:
        result["cost"] = tree / root.where(root > 0)
    result["cost"].attrs = {"long_name": "spikes in the tree per spike of the root", "units": "1"}
    return labelled(result, "cost", source=provenance_of(responses))
