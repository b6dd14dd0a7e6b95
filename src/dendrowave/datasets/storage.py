"""The dataset format: labels, provenance, and NetCDF files."""

from __future__ import annotations

import json
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dendrowave.support.files import PathLike, is_held, replacing
from dendrowave.support.version import __version__

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSION = 2
# Format 2 adds these coordinates. A reader of format 1 would overlook them and take a wrong F_max,
# so it must refuse them. All other datasets are still written as format 1.
_NEW_IN_FORMAT_2 = ("refractory_steps", "root_drive")

_READ_ERRORS = (OSError, RuntimeError, ValueError, AttributeError, KeyError)
_OUR_MARK = b'"dendrowave": '  # from the provenance, which lies near the start of the file
_MOVE_IT = "If it lies among the workflow's results, move it away and run again"

# name: (long name, units)
_LABELS = {
    "F": ("firing rate of the root", "kHz"),
    "F_min": ("firing rate as h tends to 0", "kHz"),
    "F_max": ("firing rate as h tends to infinity", "kHz"),
    "h": ("stimulus rate", "kHz"),
    "p_lambda": ("probability of exciting the mother", "1"),
    "beta": ("backward over forward transmission probability", "1"),
    "a": ("growth rate of the stimulus with generation", "1"),
    "p_delta": ("probability that a spike ends", "1"),
    "p_gamma": ("probability of recovery", "1"),
    "refractory_steps": ("least time that a site stays refractory", "ms"),
    "root_drive": ("factor of the root's stimulus rate", "1"),
    "driven": ("share of the sites that have a drive above 0", "1"),
    "realization": ("independent realization", "1"),
    "order": ("priority order of the excitation components", "1"),
    "tree": ("name of the tree", "1"),
    "G": ("last generation", "1"),
    "k": ("daughters per site of a Cayley tree", "1"),
    "sites": ("number of sites", "1"),
    "delta": ("dynamic range", "dB"),
    "delta_error": ("standard error of the dynamic range", "dB"),
    "h10": ("stimulus rate at 10% of the response range", "kHz"),
    "h90": ("stimulus rate at 90% of the response range", "kHz"),
    "rate": ("chance that a site is active", "kHz"),
    "onsets": ("spikes that start, per site", "kHz"),
    "cause": ("what starts a spike", "1"),
    "generation": ("distance from the root", "1"),
    "site": ("number of the site", "1"),
    "site_count": ("sites in the generation", "1"),
    "step": ("step after the burn-in", "ms"),
    "state": ("0 quiescent, 1 active, 2 refractory", "1"),
    "start": ("initial condition", "1"),
    "steps": ("steps for which a run is followed", "ms"),
    "group": ("group of observations", "1"),
    "lifetime": ("steps until no site is active", "ms"),
}


def labelled(dataset: xr.Dataset, kind: str, **provenance: Any) -> xr.Dataset:
    """Give a dataset its units, long names, format version and provenance."""
    record = json.dumps({**provenance, "versions": versions()}, sort_keys=True)
    needed = 2 if any(name in dataset.coords for name in _NEW_IN_FORMAT_2) else 1
    dataset.attrs.update(format_version=needed, kind=kind, provenance=record)
    return with_labels(dataset)


def with_labels(dataset: xr.Dataset) -> xr.Dataset:
    for name, variable in dataset.variables.items():
        if "long_name" not in variable.attrs:
            variable.attrs["long_name"], variable.attrs["units"] = _LABELS[str(name)]
    return dataset


def provenance_of(dataset: xr.Dataset) -> dict[str, Any]:
    return dict(json.loads(dataset.attrs.get("provenance", "{}")))


@cache
def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("numpy", "scipy", "numba", "xarray")}
    return {"dendrowave": __version__, "python": platform.python_version(), **libraries}


def save_dataset(dataset: xr.Dataset, path: PathLike) -> None:
    """Write NetCDF with checksums, so that damage shows when the file is read."""
    encoding = {
        name: {"fletcher32": True}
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
    return dataset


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
