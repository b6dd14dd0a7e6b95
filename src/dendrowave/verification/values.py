"""Compare a dataset or a table with its published version, value by value."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from dendrowave.datasets.storage import open_dataset
from dendrowave.support.messages import counted


class Tolerance(NamedTuple):
    relative: float
    absolute: float

    def __str__(self) -> str:
        return f"{self.relative:g} of the value + {self.absolute:g}" if any(self) else "exact"


EXACT = Tolerance(0, 0)
# The last digits of a theory depend on the CPU, and its solver stops at an error of about 1e-7.
CALCULATED = Tolerance(1e-5, 1e-12)
# Tables also hold small differences between such values, whose relative error is far larger.
TABULATED = Tolerance(1e-5, 1e-6)

# Stimuli can be far below the absolute tolerance of a table, so they get the stricter one.
_STIMULI = ("h", "h10", "h50", "h90")
_SIMULATED_KINDS = ("simulation", "survival")
# The other columns of claims.csv are text, which may differ between CPUs where two values tie.
_VERDICT_COLUMNS = ["claim", "verdict", "statement_verdict", "value", "uncertainty"]
# A run of an earlier release lacks these variables and columns. To lack any other is a difference.
_ADDED_VARIABLES = ("h50", "drive_all", "coupling_all")


class Comparison(NamedTuple):
    tolerance: Tolerance
    values: int  # how many were compared
    differences: list[str]
    lacking: list[str]  # what later releases added to the file, and so could not be compared


def compare(found: Path, published: Path) -> Comparison:
    expected = _read(published)
    tolerance = CALCULATED if published.suffix == ".nc" else TABULATED
    tolerance = EXACT if expected.attrs.get("kind") in _SIMULATED_KINDS else tolerance
    try:
        actual = _read(found)
    except (ValueError, OSError, KeyError) as error:
        return Comparison(tolerance, 0, [f"it cannot be read: {error}"], [])
    expected, lacking = _without_later_additions(expected, actual)
    # Coordinates first, since a difference in them would explain those in the data.
    names = sorted(map(str, expected.variables), key=lambda name: name in expected.data_vars)
    differences = [
        f"{name} {difference}"
        for name in names
        if (difference := _difference(actual.variables.get(name), expected[name], tolerance))
    ]
    differences += [f"{name} is not published" for name in actual.variables if name not in names]
    count = sum(array.size for array in expected.values())
    return Comparison(tolerance, count, differences, lacking)


def _read(path: Path) -> xr.Dataset:
    """Open a dataset, or read a CSV file as one, indexed by claim or else by line number."""
    if path.suffix == ".nc":
        return open_dataset(path)
    table = pd.read_csv(path)
    if path.name == "claims.csv":
        return table[_VERDICT_COLUMNS].set_index("claim").to_xarray()
    return table.set_axis(pd.RangeIndex(2, len(table) + 2, name="line")).to_xarray()


def _without_later_additions(
    expected: xr.Dataset, actual: xr.Dataset
) -> tuple[xr.Dataset, list[str]]:
    """Drop, and name, the new variables and claims that a run of an earlier release lacks."""
    lacking = [name for name in _ADDED_VARIABLES if name in expected and name not in actual]
    expected = expected.drop_vars(lacking)
    if "claim" in expected.dims and actual.sizes["claim"]:
        is_in_run = expected["claim"].isin(actual["claim"].data).data
        lacking += [f"the claim {claim}" for claim in expected["claim"].data[~is_in_run]]
        expected = expected.isel(claim=is_in_run)
    return expected, lacking


def _difference(actual: Any, expected: xr.DataArray, tolerance: Tolerance) -> str:
    """Say where a variable first differs from the published one; "" if it agrees everywhere."""
    if actual is None:
        return "is missing"
    if dict(actual.sizes) != dict(expected.sizes):
        return f"has the sizes {dict(actual.sizes)}, not {dict(expected.sizes)}"
    if tolerance == TABULATED and expected.name in _STIMULI:
        tolerance = CALCULATED
    ours, theirs = actual.transpose(*expected.dims).to_numpy(), expected.to_numpy()
    if {ours.dtype.kind, theirs.dtype.kind} <= set("iuf"):
        agrees = np.isclose(ours, theirs, *tolerance, equal_nan=True)
    else:
        agrees = ours.astype(str) == theirs.astype(str)
    if np.all(agrees):
        return ""
    first = tuple(np.argwhere(~np.asarray(agrees))[0])
    place = [
        f"{dim}={_text(expected[dim].to_numpy()[at])}"
        for dim, at in zip(expected.dims, first, strict=True)
    ]
    where = f" at {', '.join(place)}" if place else ""
    others = int(np.count_nonzero(~agrees)) - 1
    more = f"; {counted(others, 'more value')} too" if others else ""
    # Show all digits if the two values look alike when rounded.
    text = _text if _text(ours[first]) != _text(theirs[first]) else str
    return f"is {text(ours[first])}{where}, not {text(theirs[first])}{more}"


def _text(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float | np.floating) else str(value)
