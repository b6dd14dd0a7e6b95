"""Read measured responses from a table."""

import hashlib
import unicodedata
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from dendrowave.datasets.storage import labelled
from dendrowave.model.parameters import Floats
from dendrowave.readers.numerals import decimal_marks, is_missing, readings
from dendrowave.readers.tables import Table, read_table
from dendrowave.support.files import PathLike

_STIMULUS_WORDS = ("stimul", "concentration", "dilution", "dose", "intensity", "contrast")
_RESPONSE_WORDS = ("response", "spike", "firing", "df/f")


def read_responses(
    path: PathLike,
    *,
    stimulus: str | None = None,
    response: str | None = None,
    group: str | Sequence[str] = (),
) -> xr.Dataset:
    """Read `stimulus` and `response` along the dimension `observation`, from CSV or TSV.

    With two numeric columns no names are needed. Names match in any case, or give a column's
    number from 1. Columns named in `group` label each observation in the coordinate `group`.
    Rows with a missing value are dropped, with a warning.
    """
    table = read_table(path)
    groups = [_find(path, table, name) for name in ([group] if isinstance(group, str) else group)]
    x, y = _choose_columns(path, table, stimulus, response, groups)
    marks = decimal_marks(table.column(x) + table.column(y))
    stimuli, responses = (_numbers(path, table, column, marks) for column in (x, y))
    lines = np.array([row.line for row in table.rows])
    if (stimuli < 0).any():
        first = (stimuli < 0).argmax()
        problem = f"the stimulus {stimuli[first]:g} is negative; convert logarithms to intensities"
        raise ValueError(f"{path}, line {lines[first]}: {problem}")
    is_complete = np.isfinite(stimuli) & np.isfinite(responses)
    if not is_complete.any():
        raise ValueError(f"{path}: no row has both a stimulus and a response")
    if not is_complete.all():
        gaps = lines[~is_complete]
        dropped = f"{gaps.size} row(s) with a missing value, the first at line {gaps[0]}"
        warnings.warn(f"{path}: dropped {dropped}", stacklevel=2)

    data = xr.Dataset()
    for name, column, values in (("stimulus", x, stimuli), ("response", y, responses)):
        labels = {"long_name": table.names[column] or name, "units": "as measured"}
        data[name] = ("observation", values[is_complete], labels)
    if groups:
        data.coords["group"] = ("observation", _group_labels(path, table, groups, is_complete))
    digest = hashlib.sha256(Path(path).read_bytes()).hexdigest()
    return labelled(data, "responses", file=Path(path).name, sha256=digest)


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def _listed(table: Table, columns: Sequence[int]) -> str:
    return ", ".join(repr(table.names[column] or str(column + 1)) for column in columns)


def _find(path: PathLike, table: Table, name: str) -> int:
    every = range(len(table.names))
    for simplified in (str, _plain):
        found = [i for i in every if simplified(table.names[i]) == simplified(str(name))]
        if len(found) > 1:
            raise ValueError(f"{path}: {len(found)} columns are named {name!r}; give a number")
        if found:
            return found[0]
    if str(name).isdecimal() and int(name) - 1 in every:
        return int(name) - 1
    raise ValueError(f"{path}: no column is named {name!r}; there are {_listed(table, every)}")


def _is_measured(table: Table, column: int) -> bool:
    """Whether a column is mostly numbers, and is not the unnamed row index that pandas writes."""
    cells = [cell for cell in table.column(column) if not is_missing(cell)]
    is_unnamed = column == 0 and not table.names[0] and any(table.names)
    is_index = is_unnamed and all(map(str.isdecimal, cells))
    return 2 * sum(bool(readings(cell)) for cell in cells) > len(cells) and not is_index


def _choose_columns(
    path: PathLike, table: Table, stimulus: str | None, response: str | None, groups: list[int]
) -> tuple[int, int]:
    named = [None if name is None else _find(path, table, name) for name in (stimulus, response)]
    numeric = [column for column in range(len(table.names)) if _is_measured(table, column)]
    free = [column for column in numeric if column not in (*named, *groups)]
    for role, title in enumerate(("stimulus", "response")):
        titled = [column for column in free if _plain(table.names[column]) == title]
        if named[role] is None and len(titled) == 1 and len(free) > named.count(None):
            named[role] = free.pop(free.index(titled[0]))
    if None in named and len(free) != named.count(None):
        raise ValueError(
            f"{path}: cannot tell the stimulus and the response among {len(numeric)} numeric "
            f"column(s) ({_listed(table, numeric)}); name them with stimulus and response"
        )
    if len(free) == named.count(None) == 2 and _looks_swapped(table, *free):
        free.reverse()
    x, y = (free.pop(0) if column is None else column for column in named)
    if x == y:
        raise ValueError(f"{path}: stimulus and response are both column {_listed(table, [x])}")
    return x, y


def _looks_swapped(table: Table, first: int, second: int) -> bool:
    """The stimulus comes first, unless the headers say otherwise."""

    def leaning(column: int) -> int:
        name = _plain(table.names[column])
        if any(word in name for word in _STIMULUS_WORDS):
            return 1 - ("response" in name)
        return -any(word in name for word in _RESPONSE_WORDS)

    return leaning(second) > leaning(first)


def _numbers(path: PathLike, table: Table, column: int, table_marks: set[str]) -> Floats:
    """Parse a column. The decimal mark of a cell like 1,234 comes from the cells around it."""
    cells = table.column(column)
    marks = decimal_marks(cells) or table_marks
    if not marks and table.delimiter != ";" and not any("," in cell for cell in cells):
        marks = {"."}
    values = np.full(len(cells), np.nan)
    for index, (row, cell) in enumerate(zip(table.rows, cells, strict=True)):
        options = readings(cell)
        if len(set(options.values())) > 1 and len(marks) == 1:
            options = {mark: options[mark] for mark in marks}
        if len(set(options.values())) == 1:
            values[index] = options.popitem()[1]
        elif not is_missing(cell):
            problem = "is not a number; correct it, empty the cell or delete the row"
            if options:
                either = " or ".join(f"{value:g}" for value in options.values())
                problem = f"could be {either}; save it with a decimal point and no thousands mark"
            place = f"{path}, line {row.line}, column {_listed(table, [column])}"
            raise ValueError(f"{place}: {cell[:40]!r} {problem}")
    return values


def _group_labels(
    path: PathLike, table: Table, columns: list[int], used: NDArray[np.bool_]
) -> list[str]:
    rows = [row for row, is_used in zip(table.rows, used, strict=True) if is_used]
    for row in rows:
        if not all(row.cells[column] for column in columns):
            problem = f"a group cell ({_listed(table, columns)}) is empty; fill it in on every row"
            raise ValueError(f"{path}, line {row.line}: {problem}")
    labels = (" / ".join(row.cells[column] for column in columns) for row in rows)
    return [unicodedata.normalize("NFC", label) for label in labels]
