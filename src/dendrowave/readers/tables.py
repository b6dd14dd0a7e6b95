"""Find the table in a CSV or TSV file: its delimiter, its header and its rows."""

import csv
import io
import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from dendrowave.readers.numerals import is_missing, readings
from dendrowave.readers.text import read_text
from dendrowave.support.files import PathLike
from dendrowave.support.limits import MAX_TABLE_BYTES

# On a tie the earlier wins, since a comma can also be a decimal mark.
_DELIMITERS = ("\t", ";", "|", ",", " ")
_ROWS_SAMPLED = 300
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[^\n]*', re.IGNORECASE)


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    names: list[str]
    rows: list[Row]
    delimiter: str

    def column(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]


def read_table(path: PathLike) -> Table:
    text = read_text(path, MAX_TABLE_BYTES)
    declared = _DECLARED_DELIMITER.match(text)
    delimiter = declared[1] if declared else _likeliest_delimiter(path, text)
    rows = _rows(path, text, delimiter)
    first = _first_data_row(rows)
    if first is None:
        raise ValueError(f"{path}: found no row with two numbers, a stimulus and a response")
    header = _header_row(rows, first)
    body = rows[0 if header is None else header + 1 :]
    body = [
        row for row in body if row.line >= rows[first].line or _is_flawed_data(row, rows[first])
    ]
    if header is None:
        width = Counter(len(row.cells) for row in body).most_common(1)[0][0]
        names = [""] * width
    else:
        names = rows[header].cells
        body = [row for row in body if row.cells != names]  # files joined end to end
    for row in body:
        if any(row.cells[len(names) :]):
            problem = f"{len(row.cells)} fields where the table has {len(names)}"
            advice = "quote any number or text that contains the delimiter"
            raise ValueError(f"{path}, line {row.line}: {problem}; {advice} {delimiter!r}")
    padded = [Row(line, (cells + [""] * len(names))[: len(names)]) for line, cells in body]
    return Table(names, padded, delimiter)


def _rows(path: PathLike, text: str, delimiter: str, most: int | None = None) -> list[Row]:
    """Split into trimmed cells, leaving out blank rows and comments."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for cells in islice(reader, most):
            if cells and delimiter in cells[-1].partition("\n")[2] and text.count('"') % 2:
                raise csv.Error("a quotation mark above this line is never closed")
            trimmed = [" ".join(cell.replace("\u200b", "").split()) for cell in cells]
            # A row with more cells may be a header, or data labelled like "#3".
            is_comment = any(trimmed) and trimmed[0].startswith("#")
            if any(trimmed) and not (is_comment and (delimiter == " " or not any(trimmed[1:]))):
                rows.append(Row(reader.line_num, trimmed))
    except csv.Error as error:
        if most is None:
            raise ValueError(f"{path}, line {reader.line_num}: {error}") from None
    return rows


def _likeliest_delimiter(path: PathLike, text: str) -> str:
    data = {
        one: [cells for _, cells in _rows(path, text, one, _ROWS_SAMPLED) if _numbers(cells) >= 2]
        for one in _DELIMITERS
    }
    most = max(map(len, data.values()))
    likeliest = next(one for one, rows in data.items() if 2 * len(rows) >= most)
    # "0,5 1,25" is two numbers with decimal commas, and not 0 and 25 around some text.
    spaced = sum(all(readings(cell) and cell[-1] != "," for cell in cells) for cells in data[" "])
    return " " if likeliest == "," and 2 * spaced > most else likeliest


def _numbers(cells: list[str]) -> int:
    return sum(bool(readings(cell)) for cell in cells)


def _first_data_row(rows: list[Row]) -> int | None:
    """The first row with two numbers, and with no text where most such rows have a number."""
    numeric = [index for index, row in enumerate(rows[:_ROWS_SAMPLED]) if _numbers(row.cells) >= 2]
    votes = Counter(
        column
        for index in numeric
        for column, cell in enumerate(rows[index].cells)
        if readings(cell)
    )
    usual = [column for column, count in votes.items() if 2 * count > len(numeric)]
    for index in numeric:
        cells = rows[index].cells + [""] * max(usual, default=0)
        if all(readings(cells[column]) or is_missing(cells[column]) for column in usual):
            return index
    return numeric[0] if numeric else None


def _header_row(rows: list[Row], first: int) -> int | None:
    """The nearest row above the data that names its numeric columns; a row of units does not."""
    numeric = [column for column, cell in enumerate(rows[first].cells) if readings(cell)]

    def is_header(index: int) -> bool:
        cells = [cell for column, cell in enumerate(rows[index].cells) if column in numeric]
        return sum(not readings(cell) and not is_missing(cell) for cell in cells) >= 2

    candidates = [index for index in range(first) if is_header(index)]
    while (
        len(candidates) > 1
        and candidates[-2] == candidates[-1] - 1
        and _is_units(rows[candidates[-1]])
    ):
        candidates.pop()
    return candidates[-1] if candidates else None


def _is_units(row: Row) -> bool:
    return all(re.fullmatch(r"[(\[].*[)\]]|-|", cell) for cell in row.cells)


def _is_flawed_data(row: Row, data: Row) -> bool:
    """Whether a row above the first complete one is data too, with a cell missing or mistyped."""
    return any(
        readings(cell) and readings(other)
        for cell, other in zip(row.cells, data.cells, strict=False)
    )
