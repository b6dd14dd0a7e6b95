"""Read the envelope of a stimulus from a table.

One row too few would shift all later levels in time. So wherever the table reader would guess and
warn, this one refuses the table.
"""

import re
from itertools import dropwhile, pairwise

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.parameters import Floats
from dendrowave.readers.table.delimited import read_delimited
from dendrowave.readers.table.grid import Column, ReadingLog, Row, Table, is_row_numbers, listed
from dendrowave.readers.table.layout import read_table
from dendrowave.readers.table.numerals import (
    is_nearly_number,
    is_number,
    is_text,
    split_prefix,
    unit_in,
)
from dendrowave.readers.table.quantities import in_one_unit, parse
from dendrowave.readers.table.vocabulary import words
from dendrowave.readers.table.workbooks import WORKBOOK_MARKS, read_sheet
from dendrowave.readers.text import read_bytes
from dendrowave.support.files import PathLike
from dendrowave.support.limits import MAX_TABLE_BYTES

_SECONDS_IN = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "min": 60.0}
_SECONDS_IN |= {"ms": 1e-3, "msec": 1e-3, "step": 1e-3, "steps": 1e-3, "us": 1e-6, "μs": 1e-6}
_TIME_HEADER = re.compile(r"(t|times?|timestamps?)\b")
_TICKS_PER_STEP = 1_000_000  # times are rounded to whole ns, so that 0.1 + 0.2 is 0.3
_MOST_STEPS = 10_000_000
_COMMENT = re.compile(r"[#%](?![A-Z/0]+[!?]?$)")  # but not a spreadsheet's error, such as #N/A
_NO_LEVEL = "this line has no level, and each row is a step; fill it in or delete it"


def read_envelope(
    path: PathLike,
    column: str | None = None,
    time: str | None = None,
    time_unit: str | None = None,
    sheet: str | None = None,
) -> Floats:
    """Return the level in each step of 1 ms.

    Without a column of times, each row is a step. With one, a level holds until the next row's
    time, the last as long as the one before it, and each step gets the mean over its 1 ms.
    `column` and `time` name the columns of levels and times, where the headers leave a doubt.
    """
    table = _read_any_table(path, sheet, {name for name in (column, time) if name})
    level_column, time_column = _choose_columns(table, column, time)
    # The advice after a note's semicolon is meant for tables of responses.
    doubts = [note.partition(";")[0] for note, is_doubt in table.log.notes.items() if is_doubt]
    if doubts:
        advice = "keep only one header, and rows of numbers below it"
        raise table.log.error(f"the table could be misread ({doubts[0]}); {advice}")
    levels, unit = _numbers(table, level_column)
    if unit == "%":
        raise table.log.error("levels are factors, so write 0.5 for 50%", None, level_column)
    for row in np.flatnonzero(levels < 0)[:1]:
        problem = f"the level {levels[row]:g} is negative, but it multiplies a rate"
        raise table.log.error(problem, table.lines[row], level_column)
    if time_column:
        return _mean_by_step(levels, _ticks(table, time_column, time_unit))
    if time_unit:
        raise table.log.error("time_unit is given, but no column has times; name it with time")
    for above, line in pairwise(table.lines):
        if line > above + 1:
            raise table.log.error(_NO_LEVEL, above + 1)
    return levels


def _read_any_table(path: PathLike, sheet: str | None, names: set[str]) -> Table:
    """Like `read_table`, which needs two numbers in a row, but this takes a single column too."""
    log, content = ReadingLog(str(path)), read_bytes(path, MAX_TABLE_BYTES)
    if content.startswith(WORKBOOK_MARKS):
        rows, delimiter = read_sheet(content, sheet, log), ""
    else:
        rows, delimiter, _ = read_delimited(path, log)
    uncommented = [row for row in rows if not _COMMENT.match(row.cells[0])]
    data = [row for row in uncommented if row.numbers]
    if not data:
        raise log.error("found no row with a number")
    # `read_table` also gives the error for a sheet in a text file.
    if (sheet and delimiter) or 2 * sum(row.numbers > 1 for row in data) > len(data):
        return _with_pandas_header(read_table(path, sheet, [], names))
    return _single_column(rows, uncommented, delimiter, names, log)


def _with_pandas_header(table: Table) -> Table:
    """pandas heads an unnamed Series with ",0", which `read_table` takes for a row of data."""
    if [(column.name, column.cells[0]) for column in table.columns] != [("", ""), ("", "0")]:
        return table
    columns = [Column(old.number, old.cells[0], old.cells[1:]) for old in table.columns]
    return table._replace(columns=columns, lines=table.lines[1:])


def _single_column(
    rows: list[Row], uncommented: list[Row], delimiter: str, names: set[str], log: ReadingLog
) -> Table:
    """Take the rows of text at the top as titles, the last of them as the header."""

    def is_title(row: Row) -> bool:
        is_flawed_number = is_nearly_number(row.text) or row.text.lower() in ("inf", "infinity")
        return is_text(row.text) and not is_flawed_number

    body = list(dropwhile(is_title, uncommented))
    if not body:
        raise log.error("give a column of levels alone, or one of times and one of levels")
    header = next((row for row in reversed(rows) if row.line < body[0].line), Row(0, [""]))
    name = header.uncommented.text
    if body[0].line > header.line + 1:
        raise log.error(_NO_LEVEL, header.line + 1)
    if header in uncommented and is_number(name.rpartition(" ")[2]) and name not in names:
        problem = f"{name!r} may be a header or a mistyped level; if a header, give it as column"
        raise log.error(problem, header.line)
    levels = Column(1, name, [row.text for row in body], unit_in(name))
    lines = [row.line for row in body]
    return Table([levels], Column(2, "block", []), lines, delimiter, "", log)


def _choose_columns(
    table: Table, level_name: str | None, time_name: str | None
) -> tuple[Column, Column | None]:
    """Return the column of levels, and the column of times if there is one."""
    levels = table.find(level_name) if level_name else None
    others = [column for column in table.columns if column.filled and column is not levels]
    timed = [table.find(time_name)] if time_name else list(filter(_is_time, others))
    if len(timed) > 1:
        raise table.log.error(f"{listed(timed)} all seem to be times; choose one with time")
    times = timed[0] if timed else None
    others = [column for column in others if column is not times and not _is_index(table, column)]
    if levels is None:
        candidates = [column for column in others if not all(map(is_text, column.filled))]
        if len(candidates) != 1:
            problem = f"cannot tell the levels among the columns {listed(table.columns)}"
            raise table.log.error(f"{problem}; name them with column, and any times with time")
        levels = candidates[0]
    if levels is times:
        raise table.log.error(f"column and time both name {levels}")
    for column in others:
        if times is None and column is not levels and _may_be_time(column):
            problem = "it may hold times, which would be ignored; name it with time, or delete it"
            raise table.log.error(problem, None, column)
    return levels, times


def _is_index(table: Table, column: Column) -> bool:
    """Whether it holds the row numbers that pandas and R write first, under an empty header."""
    is_unnamed_first = column.number == 1 and not column.name
    return bool(table.columns[-1].name and is_unnamed_first and is_row_numbers(column.cells))


def _is_time(column: Column) -> bool:
    name = words(column.name)
    return bool(_TIME_HEADER.match(name) or name in _SECONDS_IN or _seconds_in(column.unit))


def _may_be_time(column: Column) -> bool:
    """Whether its numbers rise in every row."""
    return bool((np.diff(column.rough_values) > 0).all())


def _seconds_in(unit: str) -> float | None:
    """The length of a unit in seconds, or None if it is no unit of time."""
    power, base = split_prefix(unit)
    return 10.0**power if base in ("s", "sec") else _SECONDS_IN.get(unit)


def _numbers(table: Table, column: Column) -> tuple[Floats, str]:
    """A column's numbers and their unit. No cell may be empty."""
    marks = set[str]().union(*(other.decimal_marks for other in table.columns))
    values, unit = in_one_unit(table, [(column, parse(table, column, marks))])
    for row in np.flatnonzero(~np.isfinite(values[:, 0]))[:1]:
        raise table.log.error("the value is missing; fill it in", table.lines[row], column)
    return values[:, 0], unit


def _ticks(table: Table, column: Column, given_unit: str | None) -> NDArray[np.int64]:
    """The time in ns at which each row begins, and then the time at which the last one ends."""
    times, unit = _numbers(table, column)
    named = (_SECONDS_IN.get(word) for word in reversed(words(column.name).split()))
    stated, given = (
        _seconds_in(unit) or next(filter(None, named), None),
        _seconds_in(given_unit or ""),
    )
    seconds = given or stated
    if seconds is None:
        problem = 'the times have no unit; give time_unit, or a header such as "time (ms)"'
        raise table.log.error(problem, None, column)
    if stated and not np.isclose(seconds, stated, atol=0):
        raise table.log.error(f"its unit is not the time_unit {given_unit}", None, column)
    if times.size < 2:
        raise table.log.error("a single time gives no length; add a row", None, column)
    steps = np.append(times, 2 * times[-1] - times[-2]) * seconds * 1000
    if np.abs(steps).max() > _MOST_STEPS:
        raise table.log.error(f"the times span over {_MOST_STEPS:,} ms", None, column)
    ticks = np.round(steps * _TICKS_PER_STEP).astype(np.int64)
    for row in np.flatnonzero(np.diff(ticks[:-1]) <= 0)[:1]:
        problem = "each time must be later than the one above it"
        raise table.log.error(problem, table.lines[row + 1], column)
    # Times that count from 1, as in MATLAB and R, begin one sample after 0.
    if not 0 <= ticks[0] <= min(ticks[1] - ticks[0], _TICKS_PER_STEP):
        problem = f"the times begin at {steps[0]:g} ms; shift them to begin at 0, or add that row"
        raise table.log.error(problem, table.lines[0], column)
    return np.asarray(ticks - ticks[0])


def _mean_by_step(levels: Floats, ticks: NDArray[np.int64]) -> Floats:
    """Average over each step a signal that has `levels[i]` from `ticks[i]` to `ticks[i + 1]`."""
    steps = max(1, round(ticks[-1] / _TICKS_PER_STEP))
    step_edges = np.minimum(np.arange(steps + 1) * _TICKS_PER_STEP, ticks[-1])
    # Cut time at every row and every step, so that each piece has one level and lies in one step.
    edges = np.union1d(step_edges, ticks[ticks < step_edges[-1]])
    pieces = levels[np.searchsorted(ticks, edges[:-1], side="right") - 1]
    first_pieces = np.searchsorted(edges, step_edges[:-1])
    means = np.add.reduceat(pieces * np.diff(edges), first_pieces) / np.diff(step_edges)
    # Clipping removes rounding errors, so that a constant level stays exactly constant.
    lowest, highest = (bound.reduceat(pieces, first_pieces) for bound in (np.minimum, np.maximum))
    return np.asarray(np.clip(means, lowest, highest))
