"""The dataset format: labels, provenance, and NetCDF files."""

from __future__ import annotations

import json
import platform
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dendrowave.datasets.labels import with_labels
from dendrowave.datasets.migration import provenance_of, with_settings
from dendrowave.support.files import PathLike, is_held, replacing
from dendrowave.support.version import __version__

if TYPE_CHECKING:
    import xarray as xr

__all__ = ["labelled", "open_dataset", "provenance_of", "save_dataset", "versions"]

FORMAT_VERSION = 3

_READ_ERRORS = (OSError, RuntimeError, ValueError, AttributeError, KeyError)
_OUR_MARK = b'"dendrowave": '  # from the provenance, which lies near the start of the file
_MOVE_IT = "If it lies among the workflow's results, move it away and run again"


def labelled(dataset: xr.Dataset, kind: str, **provenance: Any) -> xr.Dataset:
    """Give a dataset its units, long names, format version and provenance."""
    record = json.dumps({**provenance, "versions": versions()}, sort_keys=True)
    dataset.attrs.update(format_version=FORMAT_VERSION, kind=kind, provenance=record)
    return with_labels(dataset)


@cache
def versions() -> dict[str, str]:
    libraries = {  # reading a package's metadata is slow, and every job asks
        name: getattr(sys.modules.get(name), "__version__", None) or version(name)
        for name in ("numpy", "scipy", "numba", "xarray")
    }
    return {"dendrowave": __version__, "python": platform.python_version(), **libraries}


def save_dataset(dataset: xr.Dataset, path: PathLike) -> None:
    """Write NetCDF with checksums, so that damage shows when the file is read."""
    encoding = {
        name: {"fletcher32": True, "zlib": name in ("spikes", "site_spikes"), "complevel": 1}
        for name, variable in dataset.variables.items()
        if variable.size and variable.ndim and variable.dtype.kind in "iuf"
    }
    with replacing(path) as scratch:
        try:
            dataset.drop_encoding().to_netcdf(scratch, engine="netcdf4", encoding=encoding)
        except (RuntimeError, OSError) as error:  # HDF5 hides the real cause
            raise OSError("the disk is full, or the folder cannot be written to") from error


def open_dataset(path: PathLike) -> xr.Dataset:
    """Read a dataset of this or an earlier release into memory."""
    if not Path(path).is_file():
        raise FileNotFoundError(f"there is no dataset at {path}")
    try:
        dataset = _load(path)
    except _READ_ERRORS:
        dataset = _load_from_bytes(Path(path))
    found = dataset.attrs.get("format_version")
    if not str(found).isdecimal():
        raise ValueError(f"{path} is not a dendrowave dataset: no format_version. {_MOVE_IT}")
    if int(str(found)) > FORMAT_VERSION:
        raise ValueError(
            f"{path} has format version {found}, newer than the {FORMAT_VERSION} that "
            f"dendrowave {__version__} reads. Upgrade dendrowave to open it"
        )
    return dataset if int(str(found)) == FORMAT_VERSION else with_settings(dataset)


def _load(source: PathLike | memoryview) -> xr.Dataset:
    import xarray as xr  # late, since xarray takes a second to import

    return xr.load_dataset(source, engine="netcdf4", decode_times=False, decode_timedelta=False)


def _load_from_bytes(path: Path) -> xr.Dataset:
    """HDF5 has one error for a lock, a failing disk and damage. In memory, only damage is left."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise type(error)(f"cannot read {path}: {error.strerror}") from error
    try:
        return _load(memoryview(content))
    except _READ_ERRORS as error:
        if is_held(path):
            raise OSError(f"another program is writing {path}. Close it there first") from error
        reason = str(getattr(error, "strerror", None) or error).partition("\n")[0]
        # A sound copy may be compressed with a filter that this HDF5 lacks.
        if not content or (_OUR_MARK in content and "filter" not in reason.lower()):
            remedy = "Delete it and run the workflow again to rebuild it"
            raise ValueError(f"{path} is corrupt ({reason}). {remedy}") from error
        raise ValueError(f"{path} cannot be read as NetCDF ({reason}). {_MOVE_IT}") from error
