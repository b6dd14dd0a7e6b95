"""The dataset format: labels, provenance, and NetCDF files."""

from __future__ import annotations

import json
import platform
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dendrowave.datasets import checksums
from dendrowave.datasets.labels import with_labels
from dendrowave.datasets.migration import provenance_of, with_settings
from dendrowave.support.files import PathLike, is_held, replacing
from dendrowave.support.version import __version__

if TYPE_CHECKING:
    import xarray as xr

__all__ = ["labelled", "open_dataset", "provenance_of", "save_dataset", "versions"]

FORMAT_VERSION = 3

_READ_ERRORS = (OSError, RuntimeError, ValueError, AttributeError, KeyError)
# Part of the provenance. That lies near the start of the file, so even a truncated file has it.
_OUR_MARK = b'"dendrowave": '
_MOVE_IT = "If it lies among the workflow's results, move it away and run again"


def labelled(dataset: xr.Dataset, kind: str, **provenance: Any) -> xr.Dataset:
    """Give a dataset its units, long names, format version and provenance."""
    record = json.dumps({**provenance, "versions": versions()}, sort_keys=True)
    dataset.attrs.update(format_version=FORMAT_VERSION, kind=kind, provenance=record)
    return with_labels(dataset)


@cache
def versions() -> dict[str, str]:
    # An imported module is asked first, because reading a package's metadata is slow.
    libraries = {
        name: getattr(sys.modules.get(name), "__version__", None) or version(name)
        for name in ("numpy", "scipy", "numba", "xarray")
    }
    return {"dendrowave": __version__, "python": platform.python_version(), **libraries}


def save_dataset(dataset: xr.Dataset, path: PathLike) -> None:
    """Write NetCDF with checksums, so that damage shows when the file is read."""
    import xarray as xr  # late, since xarray takes a second to import

    group = xr.Dataset(attrs=checksums.group_attributes(dataset))
    encoding = {
        name: {"fletcher32": True, "zlib": name in ("spikes", "site_spikes"), "complevel": 1}
        for name, variable in dataset.variables.items()
        if checksums.is_checked_by_hdf5(variable)
    }
    with replacing(path) as scratch:
        try:
            dataset.drop_encoding().to_netcdf(scratch, engine="netcdf4", encoding=encoding)
            group.to_netcdf(scratch, mode="a", group=checksums.GROUP, engine="netcdf4")
        except (RuntimeError, OSError) as error:  # HDF5's message does not give the cause
            raise OSError("the disk is full, or the folder cannot be written to") from error


def open_dataset(path: PathLike) -> xr.Dataset:
    """Read a dataset that this or an earlier release has saved, and check it for damage.

    Parameters
    ----------
    path : str or path
        A NetCDF file, such as those under the workflow's folder `results`.

    Returns
    -------
    xarray.Dataset
        The whole dataset, in memory. One of an earlier format gains the coordinates that later
        formats have.

    Examples
    --------
    >>> dw.solve("ew", dw.cayley_tree(3), h=[0.1, 1], p_lambda=0.5).to_netcdf("theory.nc")
    >>> dw.open_dataset("theory.nc").F.dims
    ('h',)
    """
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

    dataset = xr.load_dataset(source, engine="netcdf4", decode_times=False, decode_timedelta=False)
    try:
        group = xr.load_dataset(source, engine="netcdf4", group=checksums.GROUP)
    except OSError:  # an earlier release, or xarray itself, saved the file without that group
        return dataset
    checksums.require_intact(dataset, group.attrs)
    return dataset


def _load_from_bytes(path: Path) -> xr.Dataset:
    """Try again from a copy in memory, to find out why the file could not be opened.

    HDF5 gives the same error for a locked file, a failing disk and damaged content. Once the bytes
    have been read, only damage can be the cause.
    """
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
        # An error about a filter is no sign of damage: this HDF5 may lack that compression.
        if not content or (_OUR_MARK in content and "filter" not in reason.lower()):
            remedy = "Delete it and run the workflow again to rebuild it"
            raise ValueError(f"{path} is corrupt ({reason}). {remedy}") from error
        raise ValueError(f"{path} cannot be read as NetCDF ({reason}). {_MOVE_IT}") from error
