"""Split a CSV or TSV file into rows."""

import csv
import io
import re
from itertools import islice

from dendrowave.readers.table.grid import SAMPLE, Record, Row, trimmed
from dendrowave.readers.table.numerals import is_number, is_unit
from dendrowave.readers.text import read_text
from dendrowave.support.files import PathLike
from dendrowave.support.limits import MAX_TABLE_BYTES

# On a tie the earlier wins, since a comma can also be a decimal mark.
_DELIMITERS = ("\t", ";", "|", ",", " ")
_BLANK_OR_RULE = re.compile(r"(:?[-=_]{3}[-=_:+ ]*)?")
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[^\n]*', re.IGNORECASE)


def read_delimited(path: PathLike, record: Record) -> tuple[list[Row], str, list[str]]:
    """Return the rows, the delimiter, and the lines as they are written."""
    text = read_text(path, MAX_TABLE_BYTES)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise record.error("this is XML or HTML, as a Prism project is; export the table as CSV")
    declared = _DECLARED_DELIMITER.match(text)
    delimiter = declared[1] if declared else _likeliest_delimiter(record, text)
    rows = _rows(record, text, delimiter)[bool(declared) :]
    # Under "dose rate", the row "1 µM 5 Hz" has two cells.
    width = len(rows[0].cells) if rows and delimiter == " " else 0
    if width and width == len(_with_units_joined(rows[-1]).cells):
        joined = [_with_units_joined(row) if len(row.cells) > width else row for row in rows]
        if not any(len(row.cells) > width and is_number(row.cells[0]) for row in joined):
            rows = joined
    # Tabs that only align the columns leave rows of unlike lengths, with equally many cells filled.
    filled = [Row(row.line, list(filter(None, row.cells))) for row in rows]
    lengths, counts = ({len(row.cells) for row in some} for some in (rows, filled))
    if delimiter == "\t" and len(counts) == 1 < len(lengths) and re.search(r"\S\t\t+\S", text):
        record.warn("read each run of tabs as one; write NA in any cell that is empty")
        rows = filled
    return rows, delimiter, text.split("\n")


def _with_units_joined(row: Row) -> Row:
    joined = row.cells[:1]
    for cell in row.cells[1:]:
        joined.append(f"{joined.pop()} {cell}" if is_unit(cell) and is_number(joined[-1]) else cell)
    return Row(row.line, joined)


def _rows(record: Record, text: str, delimiter: str, most: int | None = None) -> list[Row]:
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
            raise record.error(str(error), reader.line_num) from None
    return rows


def _likeliest_delimiter(record: Record, text: str) -> str:
    split = {one: _rows(record, text, one, SAMPLE) for one in _DELIMITERS}
    split[" "] = [row for row in split[" "] if not row.cells[0].startswith("#")]
    data = {one: [row.cells for row in rows if row.numbers >= 2] for one, rows in split.items()}
    most = max(map(len, data.values()))
    if not most:  # the refusal to come should still quote a single cell
        return next((one for one in _DELIMITERS if one in text), ",")
    likeliest = next(one for one, rows in data.items() if 2 * len(rows) >= most)
    # "0,5 1,25" is two numbers with decimal commas, and not 0 and 25 around some text.
    spaced = sum(all(is_number(cell) and cell[-1] != "," for cell in cells) for cells in data[" "])
    return " " if likeliest == "," and 2 * spaced > most else likeliest
