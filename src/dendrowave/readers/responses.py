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
from dendrowave.readers.table.columns import choose
from dendrowave.readers.table.doubts import note_unused
from dendrowave.readers.table.grid import FEWEST_LEVELS, Columns, Table, listed, listed_lines
from dendrowave.readers.table.layout import read_table
from dendrowave.readers.table.numerals import with_unit
from dendrowave.readers.table.quantities import measurements, unit_column_of
from dendrowave.readers.table.scales import INTENSITY_NAMES, checked_scale, intensities
from dendrowave.readers.table.vocabulary import plain, says_summary
from dendrowave.support.files import PathLike
from dendrowave.support.messages import counted

_BY_COLUMN = "column"  # the value of `group` that makes a curve of each column of responses
_ROUNDING = 0.02  # the relative error allowed in a mean or a sum that was rounded


def read_responses(
    path: PathLike,
    *,
    stimulus: str | None = None,
    response: str | Sequence[str] | None = None,
    group: str | Sequence[str] = (),
    sheet: str | int | None = None,
    error: str | Sequence[str] | None = None,
    scale: str | None = None,
) -> xr.Dataset:
    """Read measured responses to stimuli from a CSV, TSV or Excel table, ready for `fit`.

    A table with two columns of measurements needs no other argument. A column is named by its
    header, in any case and with or without its unit, or by its number from 1. Any choice of the
    reader that could have gone otherwise gives a warning.

    Parameters
    ----------
    path : str or path
        A text file with any common delimiter, or an .xlsx workbook.
    stimulus : str, optional
        The column of stimuli, in any unit.
    response : str or sequence of str, optional
        The column of responses, in any unit. Several columns are pooled as replicates.
    group : str or sequence of str, optional
        Columns of labels, such as a genotype, that tell several curves apart. "column" makes a
        curve of each column of responses. "block" makes one of the rows under each title, or else
        after each repeated header or blank line.
    sheet : str or int, optional
        A workbook's sheet, by name or by number from 1. It is needed if several hold tables.
    error : str or sequence of str, optional
        A column of errors for each response, in the same unit. A fit then weights each observation
        by 1 / error². For cells such as "5.2 ± 0.4", name the response itself.
    scale : {"linear", "log10", "-log10", "dB"}, optional
        What the column of stimuli holds, where dB is 10 log10. By default it is linear, and a
        header that speaks of logarithms is refused.

    Returns
    -------
    xarray.Dataset
        These, along the dimension `observation`:

        - `stimulus`: on a linear scale, in the table's unit.
        - `response`: in the table's unit.
        - `error`: only if `error` is given.
        - `group`: a coordinate with each observation's label, only if `group` is given.

        The attribute `reading` says which columns were taken and what was left out.

    Examples
    --------
    >>> rows = [[1, 2], [3, 5], [10, 21], [30, 60]]
    >>> np.savetxt("curve.csv", rows, "%g", ",", header="dose (nM),rate", comments="")
    >>> data = dw.read_responses("curve.csv")
    >>> data.response.values.tolist(), data.stimulus.units
    ([2.0, 5.0, 21.0, 60.0], 'nM')
    """
    scale = checked_scale(scale)
    stimulus = None if stimulus is None else str(stimulus)
    table = read_table(path, sheet, _names(group), {*_names(stimulus), *_names(response)})
    # The word "column" has its special meaning only if no column has that header.
    is_keyword = all(plain(column.name) != _BY_COLUMN for column in table.columns)
    named = [name for name in _names(group) if not (is_keyword and plain(name) == _BY_COLUMN)]
    by_column = named != _names(group)
    groups, errors = ([table.find(name) for name in names] for names in (named, _names(error)))
    # An error column of its own is no candidate for the response, but one of "mean ± SEM" is.
    separate_errors = [column for column in errors if not column.has_errors]
    x, series = choose(table, stimulus, _names(response), groups + separate_errors, by_column)
    titles = {y: curve.title or str(y.number) for curve in series[::-1] for y in curve.columns}
    ys = list(dict.fromkeys(y for curve in series for y in curve.columns))

    marks = x.decimal_marks.union(*(y.decimal_marks for y in ys))
    stimuli, x_unit = intensities(table, x, scale, marks)
    responses, spreads, y_unit = measurements(table, ys, errors, marks)
    is_complete = _complete(table, stimuli, responses, [x, *ys])
    rows, places = np.nonzero(is_complete)
    units = [unit_column_of(table, column, beside=column is x) for column in (x, *ys)]
    used = [x, *ys, *errors, *groups, *filter(None, units)]
    note_unused(table, used, groups, dict(zip(rows.tolist(), stimuli[rows].tolist(), strict=True)))
    if len(ys) > 1 and not by_column:
        advice = f"; give group {_BY_COLUMN!r} to fit them apart" if len(series) > 1 else ""
        table.log.note(f"pooled the columns of responses as replicates{advice}")

    scale = scale or "linear"
    x_name = INTENSITY_NAMES[scale].format(with_unit(x.name or "stimulus", x_unit))
    y_name = ", ".join(dict.fromkeys(curve.title or "response" for curve in series))
    y_name = with_unit(y_name if len(series) < 4 else "response", y_unit)
    data = xr.Dataset()
    data["stimulus"] = _variable(stimuli[rows], x_name, x_unit if scale == "linear" else "")
    data["response"] = _variable(responses[rows, places], y_name, y_unit)
    if errors:
        is_bad = is_complete & ~(spreads > 0)
        _check_errors(table, errors, is_bad, is_single_curve=not (groups or by_column))
        spreads[is_bad] = np.nan
        data["error"] = _variable(spreads[rows, places], "error of the response", y_unit)
    if groups or by_column:
        labels = [
            " / ".join(_labels(table, groups, row) + [titles[ys[place]]] * by_column)
            for row, place in zip(rows.tolist(), places, strict=True)
        ]
        data.coords["group"] = ("observation", labels)

    taken = [
        f"stimulus: {_described([x], x_unit)}, on a {scale} scale",
        f"response: {_described(ys, y_unit)}",
        *([f"error: {_described(errors, y_unit)}, for weights of 1/error^2"] if errors else []),
        *([f"group: {', '.join(map(repr, _names(group)))}"] if _names(group) else []),
    ]
    data.attrs["reading"] = "\n".join([*taken, *table.log.notes])
    for note in filter(table.log.notes.get, table.log.notes):
        warnings.warn(f"{table.log.source}: {note}", stacklevel=2)
    digest = hashlib.sha256(Path(path).read_bytes()).hexdigest()
    return labelled(data, "responses", file=Path(path).name, sha256=digest, scale=scale)


def _names(given: str | Sequence[str] | None) -> list[str]:
    """Turn an argument that names no column, one or several into a list of names."""
    names = [given] if isinstance(given, str | int) else given
    return [] if names is None else list(map(str, names))


def _labels(table: Table, columns: Columns, row: int) -> list[str]:
    """The cells of one row in the grouping columns. An empty cell is refused."""
    for column in (column for column in columns if not column.cells[row]):
        problem = f"a group cell ({column}) is empty; fill it in on every row"
        raise table.log.error(problem, table.lines[row])
    return [unicodedata.normalize("NFC", column.cells[row]) for column in columns]


def _variable(values: Floats, name: str, unit: str) -> xr.Variable:
    return xr.Variable("observation", values, {"long_name": name, "units": unit or "as measured"})


def _described(columns: Columns, unit: str) -> str:
    several = "s" * (len(columns) > 1)
    return f"column{several} {listed(columns)}, " + (f"in {unit}" if unit else "with no unit given")


def _complete(
    table: Table, stimuli: Floats, responses: Floats, columns: Columns
) -> NDArray[np.bool_]:
    """Mark the usable observations, as [row, column of responses], and note those left out.

    One is usable if it has a response, and a stimulus of 0 or more. `columns` are those that
    were read, for the error message.
    """
    is_complete = (stimuli >= 0)[:, None] & np.isfinite(responses)
    if not is_complete.any():
        raise table.log.error(f"no row has both a stimulus and a response, in {listed(columns)}")
    lines, has_any = np.array(table.lines), is_complete.any(axis=1)
    if gaps := lines[~has_any & ~(stimuli < 0)].tolist():
        dropped = f"dropped {counted(len(gaps), 'row')} with a missing value"
        table.log.warn(f"{dropped} ({listed_lines(gaps)})")
    if gaps := lines[has_any & ~is_complete.all(axis=1)].tolist():
        table.log.note(f"some replicates are missing: {listed_lines(gaps)}")
    rows, places = np.nonzero(is_complete)
    both = np.array([stimuli[rows], responses[rows, places]])
    if rows.size > FEWEST_LEVELS and both[0, -1] not in both[0, :-1] and _ends_in_summary(both):
        is_labelled = any(
            says_summary(column.cells[rows[-1]], alone=True) for column in table.columns
        )
        is_complete[rows[-1]] &= not is_labelled
        problem = f"line {lines[rows[-1]]} is the mean or the sum of the rows above it"
        outcome = ", and is left out" if is_labelled else "; delete it if it is no measurement"
        table.log.warn(problem + outcome)
    return np.asarray(is_complete)


def _ends_in_summary(both: Floats) -> bool:
    """Whether the last observation is the mean or the sum of the others.

    `both` has two rows, the stimuli and the responses, and both must agree.
    """
    summaries = both[:, :-1].mean(axis=1), both[:, :-1].sum(axis=1)
    return any(np.allclose(both[:, -1], summary, rtol=_ROUNDING, atol=0) for summary in summaries)


def _check_errors(
    table: Table, errors: Columns, is_bad: NDArray[np.bool_], is_single_curve: bool
) -> None:
    """Report the first error bar that is missing or not above 0.

    A table of one curve is refused. With several curves it is a warning, since the others can still
    be fitted.
    """
    for row, place in np.argwhere(is_bad)[:1]:
        column, line = errors[place], table.lines[row]
        problem = f"{column.cells[row]!r} gives no error above 0, so its curve cannot be weighted"
        problem += "; fill in an estimate, or leave out error"
        if is_single_curve:
            raise table.log.error(problem, line, column)
        table.log.warn(f"line {line}, column {column}: {problem}")
