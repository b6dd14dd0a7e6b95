"""Compare two datasets, or two tables, by their values."""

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
# Tables also hold small differences of such values, and errors of rounding that a verdict reports.
TABULATED = Tolerance(1e-5, 1e-6)

_STIMULI = ("h", "h10", "h50", "h90")  # far smaller than the allowance of a table
_SIMULATED = ("simulation", "survival")
# The rest of claims.csv is wording, which may name either of two places that tie.
_OF_A_VERDICT = ["claim", "verdict", "statement_verdict", "value", "uncertainty"]


class Comparison(NamedTuple):
    tolerance: Tolerance
    values: int
    differences: list[str]


def compare(found: Path, published: Path) -> Comparison:
    expected = _read(published)
    tolerance = CALCULATED if published.suffix == ".nc" else TABULATED
    tolerance = EXACT if expected.attrs.get("kind") in _SIMULATED else tolerance
    try:
        actual = _read(found)
    except (ValueError, OSError, KeyError) as error:
        return Comparison(tolerance, 0, [f"it cannot be read: {error}"])
    names = sorted(map(str, expected.variables), key=lambda name: name in expected.data_vars)
    differences = [
        f"{name} {difference}"
        for name in names
        if (difference := _difference(actual.variables.get(name), expected[name], tolerance))
    ]
    differences += [f"{name} is not published" for name in actual.variables if name not in names]
    return Comparison(tolerance, sum(one.size for one in expected.values()), differences)


def _read(path: Path) -> xr.Dataset:
    if path.suffix == ".nc":
        return open_dataset(path)
    table = pd.read_csv(path)
    if path.name == "claims.csv":
        return table[_OF_A_VERDICT].set_index("claim").to_xarray()
    return table.set_axis(pd.RangeIndex(2, len(table) + 2, name="line")).to_xarray()


def _difference(actual: Any, expected: xr.DataArray, tolerance: Tolerance) -> str:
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
    text = _text if _text(ours[first]) != _text(theirs[first]) else str
    return f"is {text(ours[first])}{where}, not {text(theirs[first])}{more}"


def _text(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float | np.floating) else str(value)
