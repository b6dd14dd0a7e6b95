"""What a study is made of: the results that it reads, its tables, and its statements."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import xarray as xr

from dendrowave.paper.claims.claim import Claim, Statement
from dendrowave.paper.claims.evidence import Evidence


class Entry(NamedTuple):
    """One number of a table. Entries with the same row and column share a cell, in their order."""

    row: str
    column: str
    value: float
    error: float = math.nan  # one standard error
    decimals: int = 1
    unit: str = ""


class Table(NamedTuple):
    """`entries` may stop early with NotTestableError; the entries until then are kept."""

    name: str
    title: str
    corner: str  # the heading of the first column
    entries: Callable[[Evidence], Iterable[Entry]]


class Study(NamedTuple):
    reads: Sequence[str]  # files below results/, of which a run may lack some
    tables: Sequence[Table]
    statements: Sequence[Statement] = ()


def our_statement(name: str, text: str, *claims: Claim) -> Statement:
    return Statement(name, "docs/findings.md", "", text, list(claims))


def estimate(point: xr.Dataset, name: str = "delta") -> tuple[float, float]:
    """A variable's value at a single point, and its standard error, or NaN if it has none."""
    return point[name].item(), float(point.get(f"{name}_error", math.nan))


def difference(first: xr.Dataset, second: xr.Dataset, name: str = "delta") -> Any:
    """The first less the second, with the coordinate `error` as if their noise were independent."""
    first, second = (points.reset_coords(drop=True) for points in (first, second))
    error = (first[f"{name}_error"] ** 2 + second[f"{name}_error"] ** 2) ** 0.5
    return (first[name] - second[name]).assign_coords(error=error)
