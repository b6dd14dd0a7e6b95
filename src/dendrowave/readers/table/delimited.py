"""Split a CSV or TSV file into rows."""

import csv
import io
import re
from itertools import islice

from dendrowave.readers.table.grid import SAMPLE_ROWS, ReadingLog, Row, trimmed
from dendrowave.readers.table.numerals import is_number, is_unit
from dendrowave.readers.text import read_text
from dendrowave.support.files import PathLike
from dendrowave.support.limits import MAX_TABLE_BYTES

# In order of preference. The comma comes late, since it can also be a decimal mark.
_DELIMITERS = ("\t", ";", "|", ",", " ")
_BLANK_OR_RULE = re.compile(r"(:?[-=_]{3}[-=_:+ ]*)?")
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[^\n]*', re.IGNORECASE)


def read_delimited(path: PathLike, log: ReadingLog) -> tuple[list[Row], str, list[str]]:
    """Return the rows, the delimiter, and the lines as they are written."""
    text = read_text(path, MAX_TABLE_BYTES)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise log.error("this is XML or HTML, as a Prism project is; export the table as CSV")
    declared = _DECLARED_DELIMITER.match(text)
    delimiter = declared[1] if declared else _likeliest_delimiter(log, text)
    rows = _rows(log, text, delimiter)[bool(declared) :]
    # Spaces may also separate numbers from their units: under the header "dose rate", the row "1 µM
    # 5 Hz" has two cells.
    width = len(rows[0].cells) if rows and delimiter == " " else 0
    if width and width == len(_with_units_joined(rows[-1]).cells):
        joined = [_with_units_joined(row) if len(row.cells) > width else row for row in rows]
        if not any(len(row.cells) > width and is_number(row.cells[0]) for row in joined):
            rows = joined
    # Repeated tabs may only align the columns. Then the rows differ in their number of cells, but
    # all have the same number of filled cells.
    filled = [Row(row.line, list(filter(None, row.cells))) for row in rows]
    lengths, counts = ({len(row.cells) for row in some} for some in (rows, filled))
    if delimiter == "\t" and len(counts) == 1 < len(lengths) and re.search(r"\S\t\t+\S", text):
        log.warn("read each run of tabs as one; write NA in any cell that is empty")
        rows = filled
    return rows, delimiter, text.split("\n")


def _with_units_joined(row: Row) -> Row:
    """Join each unit to the number before it, so that "1" and "µM" become one cell."""
    joined = row.cells[:1]
    for cell in row.cells[1:]:
        joined.append(f"{joined.pop()} {cell}" if is_unit(cell) and is_number(joined[-1]) else cell)
    return Row(row.line, joined)


def _rows(log: ReadingLog, text: str, delimiter: str, most: int | None = None) -> list[Row]:
    """Split the text into rows, without blank lines and horizontal rules.

    With `most`, only that many lines are read, as a trial of the delimiter, and errors are ignored.
    """
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    has_open_quote = text.count('"') % 2
    rows = []
    try:
        for cells in islice(reader, most):
            if has_open_quote and cells and delimiter in cells[-1].partition("\n")[2]:
                raise csv.Error("a quotation mark above this line is never closed")
            row = Row(reader.line_num, list(map(trimmed, cells)))
            if not _BLANK_OR_RULE.fullmatch(row.text):
                rows.append(row)
    except csv.Error as error:
        if most is None:
            raise log.error(str(error), reader.line_num) from None
    return rows


def _likeliest_delimiter(log: ReadingLog, text: str) -> str:
    """Choose the first delimiter that gives two numbers on enough rows.

    Enough is at least half as many as the best delimiter gives.
    """
    split = {mark: _rows(log, text, mark, SAMPLE_ROWS) for mark in _DELIMITERS}
    split[" "] = [row for row in split[" "] if not row.cells[0].startswith("#")]
    data = {mark: [row.cells for row in rows if row.numbers >= 2] for mark, rows in split.items()}
    most = max(map(len, data.values()))
    # No delimiter works. Choose any, so that the later error quotes a cell, not a whole line.
    if not most:
        return next((mark for mark in _DELIMITERS if mark in text), ",")
    likeliest = next(mark for mark, rows in data.items() if 2 * len(rows) >= most)
    # Prefer spaces for a line such as "0,5 1,25", which is two numbers with decimal commas.
    spaced = sum(all(is_number(cell) and cell[-1] != "," for cell in cells) for cells in data[" "])
    return " " if likeliest == "," and 2 * spaced > most else likeliest
