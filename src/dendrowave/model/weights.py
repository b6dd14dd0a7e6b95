"""Check and describe a tree's weights: each site's factors of the stimulus and of the coupling."""

import hashlib
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.parameters import Floats, Range
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.messages import counted

WEIGHTS = {
    "drive": Range(0, sys.float_info.max, "a finite number of 0 or more"),
    "coupling": Range(0, 1, "a number from 0 to 1"),
}


def checked_weights(name: str, given: Any, sites: float) -> Floats:
    """Return one weight, or one for each site, as floats. True and False count as 1 and 0."""
    lowest, highest, allowed = WEIGHTS[name]
    try:
        values = np.asarray(given)
    except ValueError:
        values = np.asarray(None)
    if values.dtype.kind not in "biuf" or values.ndim > 1:
        raise invalid_argument(name, given, f"{allowed}, or a flat sequence with one for each site")
    if values.ndim and values.size != sites:
        lengths = f"its length is {values.size:,} and the tree has {_sites_in_words(sites)}"
        raise invalid_argument(name, given, f"one number, or one for each site, but {lengths}")
    # Adding 0.0 turns -0.0 into 0.0, so that both have one checksum.
    values = values.astype(np.float64) + 0.0
    outside = np.flatnonzero(~((values >= lowest) & (values <= highest)))
    if outside.size:
        place = f"{name}[{outside[0]}]" if values.ndim else name
        raise invalid_argument(place, values.flat[outside[0]], allowed)
    return values


def describe_weights(values: Floats, region: NDArray[np.str_]) -> dict[str, Any]:
    """Summarize weights for a dataset's provenance.

    The summary has a checksum, the least and greatest weight in each region, and the least and
    greatest of those above 0.
    """
    parts = {str(name): values[region == name] for name in np.unique(region)}
    parts["above_zero"] = values[values > 0]
    spans = {name: [part.min(), part.max()] for name, part in parts.items() if part.size}
    return {"sha256": hashlib.sha256(values.astype("<f8").tobytes()).hexdigest(), **spans}


def _sites_in_words(sites: float) -> str:
    return counted(int(sites), "site") if sites < 1e15 else f"{sites:.3g} sites"
