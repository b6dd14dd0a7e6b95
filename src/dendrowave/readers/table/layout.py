"""Find the table in a file: its columns, and the rows that hold data."""

import re
from bisect import bisect_left
from collections import Counter
from itertools import pairwise

from dendrowave.readers.table import margins, numerals
from dendrowave.readers.table.delimited import read_delimited
from dendrowave.readers.table.grid import (
    UNTITLED_BLOCK,
    Column,
    ReadingLog,
    Row,
    Table,
    is_row_numbers,
    listed_lines,
)
from dendrowave.readers.table.headers import SPACED_NAME, Header, find_data, find_header
from dendrowave.readers.table.numerals import is_missing, is_nearly_number, is_number, unit_in
from dendrowave.readers.table.vocabulary import plain
from dendrowave.readers.table.workbooks import WORKBOOK_MARKS, read_sheet
from dendrowave.readers.text import read_bytes
from dendrowave.support.files import PathLike
from dendrowave.support.limits import MAX_TABLE_BYTES


def read_table(path: PathLike, sheet: str | int | None, group: list[str], named: set[str]) -> Table:
    """Read a file as columns of text, without its titles, comments and summary rows.

    `group` names the columns that label curves: enough rows with a label such as "Mean" there are
    kept as a curve. `named` holds the user's names for the stimulus and the responses, by which a
    header made of numbers is recognized.
    """
    log = ReadingLog(str(path))
    if (raw := read_bytes(path, MAX_TABLE_BYTES)).startswith(WORKBOOK_MARKS):
        all_rows, delimiter, lines = read_sheet(raw, sheet, log), "", list[str]()
    else:
        all_rows, delimiter, lines = read_delimited(path, log)
        if sheet is not None:
            raise log.error(f"this is a text file, so it has no sheet {sheet!r}")
    comments = _comments(all_rows, delimiter)
    rows = margins.without_side_notes([row for row in all_rows if row.line not in comments], log)
    first, numeric = find_data(rows, log)
    header = find_header(rows, list(comments.values()), first, numeric, delimiter == " ")
    top, *below = (row for row in rows if row.numbers > 1)
    is_named = named.difference(str(i + 1) for i in range(len(top.cells))) & set(top.cells)
    if below and not header.rows and (is_named or is_row_numbers(top.text.split())):
        # Pandas writes the header ",0,1" for unnamed columns.
        if is_named or top.cells[:2] == ["", "0"]:
            header = Header([top], top.cells, [])
        else:
            advice = "give stimulus 0 and response 1" if "0" in top.cells else "start it with #"
            log.warn(f"line {top.line} is read as data; if it numbers the columns, {advice}")
    data = _data(rows, comments, header, numeric, log)
    written = [n for n, line in enumerate(lines, 1) if re.search(r"\w", line)]
    data = _split_at_blank_lines(data, written or [row.line for row in all_rows])
    if all(row.line in comments for row in header.rows) and _starts_with_its_size(data):
        advice = "if it counts the rows and columns, delete it or start it with #"
        log.warn(f"line {data[0].line} is read as data; {advice}")
    used = {row.line for row in (*header.rows, *data)}
    if unused := [row for row in sorted([*rows, *comments.values()]) if row.line not in used]:
        where = listed_lines([row.line for row in unused])
        log.note(f"left out as titles, comments or repeated headers: {where}")
    lost = [row.line for row in unused if row.numbers > 1 and len(row.cells) == len(first.cells)]
    if lost := lost + [row.line for row in rows if row.numbers and row.line > data[-1].line]:
        advice = "a row of data needs two numbers, under the header, and no # or % first"
        log.warn(f"left out the numbers on {listed_lines(lost)}; {advice}")

    if delimiter == " " and len(header.names) > len(first.cells) and not header.units:
        names = SPACED_NAME.findall(" ".join(header.names))
        if len(names) > max(len(row.cells) for row in data):
            names, unused = [], header.rows  # the words cannot be matched to the columns
        header = Header(header.rows if names else [], names, header.units)
    measured = [i for i in numeric if not numerals.is_label(first.at(i))]
    if delimiter == " ":
        _align(data, lines, log)
    is_quoted = bool(delimiter and re.match(r'"[^"]*"[^"][-\d]', lines[data[-1].line - 1]))
    if delimiter and _lacks_row_names(header, data, delimiter, is_quoted):
        note = "the header is one field short, so the first field is a row name"
        log.note(f"{note}; if it is not, name the last column", is_doubtful=not is_quoted)
        header = Header([], ["row", *header.names], ["", *header.units])
        numeric = numeric[numeric[0] == 0 :]
    elif delimiter and len(measured) == 2 and 0 < len(header.names) <= measured[1]:
        log.warn(f"line {header.rows[0].line} has too few fields to be the header; fill it in")
        header, unused = Header([], [], []), [*unused, *header.rows]
    if len(data) * max(len(header.names), *(len(row.cells) for row in data)) > MAX_TABLE_BYTES:
        raise log.error(f"the table is over the limit of {MAX_TABLE_BYTES:,} cells")
    data = margins.without_summaries(data, header.names, numeric, group, log)
    columns = _columns(header, data, delimiter, log)
    blocks = Column(len(columns) + 1, "block", [row.block for row in data])
    preamble = " ".join(row.text for row in unused if row.line < first.line)
    return Table(columns, blocks, [row.line for row in data], delimiter, preamble, log)


def _comments(rows: list[Row], delimiter: str) -> dict[int, Row]:
    """Find the comments, by line number. They are the rows that start with # or %.

    Rows of data with a label such as "# 3", or a spreadsheet's error such as #N/A, are no comments.
    """
    signed = (row for row in rows if row.cells[0].startswith(("#", "%")))
    marked = {row.line: row for row in signed if not is_missing(row.cells[0])}
    if delimiter == " ":
        return marked
    percents = [row for row in marked.values() if row.cells[0].startswith("%")]
    if len(percents) == 1 and any(percents[0].cells[1:]):
        del marked[percents[0].line]  # "% contrast" may head a column
    last = next((row for row in rows[::-1] if row.line not in marked and row.numbers > 1), None)
    if last and is_number(last.cells[0]):
        return marked
    is_remark = re.compile(r". (?!\d+$)").match
    return {n: row for n, row in marked.items() if row.numbers < 2 or is_remark(row.cells[0])}


def _data(
    rows: list[Row], comments: dict[int, Row], header: Header, numeric: list[int], log: ReadingLog
) -> list[Row]:
    """Select the rows of data, including faulty ones, and label each with its block.

    A block is named after the nearest title or comment above it. If that gives only one block, each
    repeated header starts a new one instead.
    """
    start = header.rows[-1].line if header.rows else 0
    repeats = {plain(row.text).lstrip("#% ") for row in header.rows}
    full = [row for row in rows if row.line > start and row.numbers >= 2]
    known = {place for row in full for place in enumerate(row.cells)}
    by_title, by_header, end = list[Row](), list[Row](), full[-1].line
    title = part = "first"
    for row in sorted([*rows, *comments.values()]):
        filled = [(i, cell) for i, cell in enumerate(row.cells) if not is_missing(cell)]
        if len(filled) == 1 and row.line < end and not is_missing(row.cells[0]):
            # A title can start with a number, as "10 µM TTX" does.
            has_number = row.numbers > 0 and row.cells[0].count(" ") < 2
        else:
            has_number = any(is_nearly_number(row.at(i)) for i in numeric)
        is_footer = row.line > end + 1 and numerals.is_text(row.at(numeric[0]))
        is_body = row.line > start and row.line not in comments and not is_footer
        is_wide = is_body and sum(i in numeric for i, _ in filled) > 1
        if plain(row.text).lstrip("#% ") in repeats:
            part = f"{UNTITLED_BLOCK}{row.line}" if by_title else part
        elif is_body and (has_number or known.issuperset(filled)):
            by_title.append(row._replace(block=title))
            by_header.append(row._replace(block=part))
        elif is_wide and full[0].line < row.line < end:
            problem = f"{row.text[:60]!r} looks like the header of a second, different table"
            raise log.error(f"{problem}; give each a file or a sheet of its own", row.line)
        elif row.uncommented.numbers < 2:  # a row of data that is commented out is no title
            title = row.uncommented.text or title
    return by_title if len({row.block for row in by_title}) > 1 else by_header


def _split_at_blank_lines(data: list[Row], written: list[int]) -> list[Row]:
    """Start a new block after blank lines, unless titles or headers divide the rows already.

    `written` lists the file's lines that are not blank, in order.
    """
    if len({row.block for row in data}) > 1:
        return data
    blanks_above = [row.line - bisect_left(written, row.line) for row in data]
    gaps = [below - above for above, below in pairwise(blanks_above)]
    usual_gap = min(gaps, default=0)  # above 0 in a double-spaced file
    split, block = data[:1], data[0].block
    for row, gap in zip(data[1:], gaps, strict=True):
        block = f"{UNTITLED_BLOCK}{row.line}" if gap > usual_gap else block
        split.append(row._replace(block=block))
    return split


def _starts_with_its_size(data: list[Row]) -> bool:
    """Whether the first row holds just the number of rows below it and the number of columns."""
    first, *rest = data
    width = max((len(list(filter(None, row.cells))) for row in rest), default=0)
    return sorted(first.text.split()) == sorted([str(len(rest)), str(width)])


def _align(data: list[Row], lines: list[str], log: ReadingLog) -> None:
    """Insert the empty cells that short rows lack, in a table that is split by spaces.

    A cell is taken to be empty where its line is blank at the position of that cell in a full line.
    The rows are changed in place, with a warning.
    """
    full = max(data, key=lambda row: (row.numbers, len(row.text.split())))
    spans = [slice(*cell.span()) for cell in re.finditer(r"\S+", lines[full.line - 1])]
    last = max(i for i, cell in enumerate(full.cells) if is_number(cell))
    short = [row for row in data if not row.at(last)]
    # A row is also short if a label has moved left, into the last numeric column.
    worded = (row for row in data if numerals.is_text(row.at(last)))
    short = sorted(short + [row for row in worded if len(row.text.split()) < len(spans)])
    for row in short:
        is_filled, cells = [bool(lines[row.line - 1][at].strip()) for at in spans], row.text.split()
        if sum(is_filled) == len(cells):
            row.cells[:] = [cells.pop(0) if has_text else "" for has_text in is_filled]
    if short:
        where = listed_lines([row.line for row in short])
        log.warn(f"guessed from the spacing which cell is empty on {where}; write NA there")


def _lacks_row_names(header: Header, data: list[Row], delimiter: str, are_quoted: bool) -> bool:
    """Whether each row starts with a name that has no header, as R's write.table writes it."""
    width = len(header.names) + 1
    if width < 3 or not all(len(row.cells) == width and row.cells[-1] for row in data):
        return False
    names = [row.cells[0] for row in data]
    # Under the header "dose,rate", the row 1,2,5 could also mean 1 and 2.5, with a decimal comma.
    could_be_split = delimiter == "," and all(row.cells[-1].isdecimal() for row in data)
    are_labels = not any(map(is_number, names)) and len(set(names)) == len(names)
    return are_quoted or are_labels or (is_row_numbers(names) and not could_be_split)


def _columns(header: Header, data: list[Row], delimiter: str, log: ReadingLog) -> list[Column]:
    """Turn the rows into named columns, and refuse a row that has more fields than the table."""
    width = len(header.names) or Counter(len(row.cells) for row in data).most_common(1)[0][0]
    if not delimiter:
        width = max(width, *(len(row.cells) for row in data))
    for row in data:
        if any(row.cells[width:]):
            problem = f"{len(row.cells)} fields where the table has {width}"
            advice = "name every column, and quote any number or text that contains the delimiter"
            raise log.error(f"{problem}; {advice} {delimiter!r}", row.line)
    columns, names, units = [], Row(0, header.names), Row(0, header.units)
    for i in range(width):
        cells, aliases = [row.at(i) for row in data], [row.at(i) for row in header.rows]
        unit = units.at(i) or unit_in(names.at(i))
        columns.append(Column(i + 1, names.at(i), cells, unit, aliases))
    return columns
