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

_BY_COLUMN = "column"  # the group that makes a curve of each series of responses
_ROUNDING = 0.02  # of a mean or a sum as it is typed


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
    """Read `stimulus` and `response` along the dimension `observation`, from CSV, TSV or Excel.

    With two measured columns no names are needed. Names match in any case, or give a column's
    number from 1. Several responses are replicates. Columns named in `group` label each
    observation in the coordinate `group`. `error` names a column for each response, by which a fit
    weights it. `scale` is that of the stimulus column: linear, log10, -log10 or dB.

    The attribute `reading` says what was taken and left out, and each guess is also a warning.
    """
    scale = checked_scale(scale)
    stimulus = None if stimulus is None else str(stimulus)
    table = read_table(path, sheet, _names(group), {*_names(stimulus), *_names(response)})
    is_free = all(plain(one.name) != _BY_COLUMN for one in table.columns)
    named = [name for name in _names(group) if not (is_free and plain(name) == _BY_COLUMN)]
    by_column = named != _names(group)
    groups, errors = ([table.find(name) for name in names] for names in (named, _names(error)))
    apart = [one for one in errors if not one.has_errors]  # not "mean ± SEM"
    x, series = choose(table, stimulus, _names(response), groups + apart, by_column)
    titles = {y: one.title or str(y.number) for one in series[::-1] for y in one.columns}
    ys = list(dict.fromkeys(y for one in series for y in one.columns))

    marks = x.marks.union(*(y.marks for y in ys))
    stimuli, x_unit = intensities(table, x, scale, marks)
    responses, spreads, y_unit = measurements(table, ys, errors, marks)
    is_complete = _complete(table, stimuli, responses, [x, *ys])
    rows, places = np.nonzero(is_complete)
    units = [unit_column_of(table, one, beside=one is x) for one in (x, *ys)]
    used = [x, *ys, *errors, *groups, *filter(None, units)]
    note_unused(table, used, groups, dict(zip(rows.tolist(), stimuli[rows].tolist(), strict=True)))
    if len(ys) > 1 and not by_column:
        advice = f"; give group {_BY_COLUMN!r} to fit them apart" if len(series) > 1 else ""
        table.record.note(f"pooled the columns of responses as replicates{advice}")

    scale = scale or "linear"
    x_name = INTENSITY_NAMES[scale].format(with_unit(x.name or "stimulus", x_unit))
    y_name = ", ".join(dict.fromkeys(one.title or "response" for one in series))
    y_name = with_unit(y_name if len(series) < 4 else "response", y_unit)
    data = xr.Dataset()
    data["stimulus"] = _variable(stimuli[rows], x_name, x_unit if scale == "linear" else "")
    data["response"] = _variable(responses[rows, places], y_name, y_unit)
    if errors:
        is_bad = is_complete & ~(spreads > 0)
        _check_errors(table, errors, is_bad, is_one=not (groups or by_column))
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
    data.attrs["reading"] = "\n".join([*taken, *table.record.notes])
    for note in filter(table.record.notes.get, table.record.notes):
        warnings.warn(f"{table.record.source}: {note}", stacklevel=2)
    digest = hashlib.sha256(Path(path).read_bytes()).hexdigest()
    return labelled(data, "responses", file=Path(path).name, sha256=digest, scale=scale)


def _names(given: str | Sequence[str] | None) -> list[str]:
    names = [given] if isinstance(given, str | int) else given
    return [] if names is None else list(map(str, names))


def _labels(table: Table, columns: Columns, row: int) -> list[str]:
    for column in (one for one in columns if not one.cells[row]):
        problem = f"a group cell ({column}) is empty; fill it in on every row"
        raise table.record.error(problem, table.lines[row])
    return [unicodedata.normalize("NFC", column.cells[row]) for column in columns]


def _variable(values: Floats, name: str, unit: str) -> xr.Variable:
    return xr.Variable("observation", values, {"long_name": name, "units": unit or "as measured"})


def _described(columns: Columns, unit: str) -> str:
    several = "s" * (len(columns) > 1)
    return f"column{several} {listed(columns)}, " + (f"in {unit}" if unit else "with no unit given")


def _complete(table: Table, stimuli: Floats, responses: Floats, of: Columns) -> NDArray[np.bool_]:
    is_complete = (stimuli >= 0)[:, None] & np.isfinite(responses)
    if not is_complete.any():
        raise table.record.error(f"no row has both a stimulus and a response, in {listed(of)}")
    lines, has_any = np.array(table.lines), is_complete.any(axis=1)
    if gaps := lines[~has_any & ~(stimuli < 0)].tolist():
        dropped = f"dropped {counted(len(gaps), 'row')} with a missing value"
        table.record.warn(f"{dropped} ({listed_lines(gaps)})")
    if gaps := lines[has_any & ~is_complete.all(axis=1)].tolist():
        table.record.note(f"some replicates are missing: {listed_lines(gaps)}")
    rows, places = np.nonzero(is_complete)
    both = np.array([stimuli[rows], responses[rows, places]])
    if rows.size > FEWEST_LEVELS and both[0, -1] not in both[0, :-1] and _ends_in_summary(both):
        is_said = any(says_summary(one.cells[rows[-1]], alone=True) for one in table.columns)
        is_complete[rows[-1]] &= not is_said
        problem = f"line {lines[rows[-1]]} is the mean or the sum of the rows above it"
        outcome = ", and is left out" if is_said else "; delete it if it is no measurement"
        table.record.warn(problem + outcome)
    return np.asarray(is_complete)


def _ends_in_summary(both: Floats) -> bool:
    """Whether the last observation is the mean or the sum of the others, whatever its label."""
    summaries = both[:, :-1].mean(axis=1), both[:, :-1].sum(axis=1)
    return any(np.allclose(both[:, -1], one, rtol=_ROUNDING, atol=0) for one in summaries)


def _check_errors(table: Table, errors: Columns, is_bad: NDArray[np.bool_], is_one: bool) -> None:
    """A bad error refuses a table of one curve. In a larger table it costs only its own curve."""
    for row, place in np.argwhere(is_bad)[:1]:
        column, line = errors[place], table.lines[row]
        problem = f"{column.cells[row]!r} gives no error above 0, so its curve cannot be weighted"
        problem += "; fill in an estimate, or leave out error"
        if is_one:
            raise table.record.error(problem, line, column)
        table.record.warn(f"line {line}, column {column}: {problem}")
