"""Checksums that make damage to a saved dataset show when the file is read.

HDF5 checks its own headers, and arrays of numbers if asked to. It cannot check scalars or text, so
we store checksums of those ourselves. They lie in a NetCDF group of their own, which xarray leaves
out of a copy. So a user who edits a dataset and saves it again is left with no outdated checksum.
"""

from __future__ import annotations

import json
import zlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import xarray as xr

GROUP = "checksums"


def is_checked_by_hdf5(variable: xr.Variable) -> bool:
    return bool(variable.size and variable.ndim and variable.dtype.kind in "biuf")


def group_attributes(dataset: xr.Dataset) -> dict[str, str]:
    """The attributes of the group: a checksum for each variable that HDF5 cannot check."""
    checksums = {
        name: _checksum(variable)
        for name, variable in dataset.variables.items()
        if not is_checked_by_hdf5(variable)
    }
    return {"crc32": json.dumps(checksums)}


def require_intact(dataset: xr.Dataset, attributes: dict[str, Any]) -> None:
    """Raise ValueError if a variable does not have the checksum in the attributes of the group."""
    for name, stored in json.loads(attributes["crc32"]).items():
        if name in dataset.variables and _checksum(dataset.variables[name]) != stored:
            raise ValueError(f"{name} does not match its checksum")


def _checksum(variable: xr.Variable) -> int:
    values = variable.values.ravel().tolist()
    if variable.dtype.kind == "O":  # a missing text is NaN in memory, and empty in the file
        values = [value if isinstance(value, str) else "" for value in values]
    return zlib.crc32(json.dumps(values, default=str).encode())
