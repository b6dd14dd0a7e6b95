"""Find where a table's data start, and name its columns from the rows above."""

import re
from collections import Counter
from itertools import pairwise, zip_longest
from typing import NamedTuple

from dendrowave.readers.table import numerals
from dendrowave.readers.table.grid import SAMPLE, Record, Row, counts_rows
from dendrowave.readers.table.numerals import is_missing, is_number, is_text, is_unit, reading
from dendrowave.readers.table.vocabulary import scale_said, stimulus_score

_BRACKETED = re.compile(r"[(\[].*[)\]]")
SPACED_NAME = re.compile(r"\S+(?: of \S+)?(?: [(\[].*?[)\]])?")  # as "% of max" or "I (pA)"
_MOST_ROWS = 4  # Origin writes names, units and two rows of comments


class Header(NamedTuple):
    rows: list[Row]  # as the file has them; none if it has no header
    names: list[str]
    units: list[str]


def find_data(rows: list[Row], record: Record) -> tuple[Row, list[int]]:
    """The first row with no text in the columns where most rows have a number, and those."""
    full = [row for row in rows[:SAMPLE] if row.numbers >= 2]
    if not full:
        problem = "found no row with two numbers, a stimulus and a response"
        for cell in filter(is_text, rows[-1].cells if rows else []):
            raise record.error(f"{problem}: {numerals.why_no_number(cell)}", rows[-1].line)
        raise record.error(problem)
    votes = Counter(i for row in full for i, cell in enumerate(row.cells) if is_number(cell))
    usual = [column for column, count in votes.items() if 2 * count > len(full)]
    # A few settings can stand above the header, and look like data.
    titled = next((row for row in rows if len(usual) == _texts(row, usual) > 1), rows[0])
    below = [row for row in full if row.line > titled.line]
    if len(full) - len(below) < 3 < len(below):
        full = below
    first = next((row for row in full if not _texts(row, usual)), full[0])
    return first, sorted({*usual, *(i for i, cell in enumerate(first.cells) if is_number(cell))})


def find_header(
    rows: list[Row], comments: list[Row], first: Row, numeric: list[int], is_spaced: bool
) -> Header:
    """A comment serves if no other header both fits the data and stands right above them."""
    above = [row for row in rows if row.line < first.line]
    header = _header_in(above, first, numeric)
    worded = [row for row in above if row in header.rows or _texts(row, numeric)]
    if len(header.names) >= len(first.cells) and worded[-1] in header.rows:
        return header
    top = worded[-1].line if header.rows else 0
    comments = [row for row in comments if top < row.line < first.line and row.text.strip("#%-= ")]
    data = [row for row in rows if row.line >= first.line and row.numbers >= 2]
    filled = sorted({i for row in data for i, cell in enumerate(row.cells) if cell})
    alike = [row for row in comments if len(row.cells) == len(first.cells) and not is_spaced]
    last = [_comment_as_names(row, first, filled, is_spaced) for row in (alike or comments)[-2:]]
    commented = _header_in(last if last and _is_units(last[-1]) else last[-1:], first, numeric)
    return commented if commented.rows else header


def _header_in(above: list[Row], first: Row, numeric: list[int]) -> Header:
    """The names are in the row over any units, or else in the last one or two rows of words."""
    found: list[Row] = []
    for row in above:
        is_under_whole = bool(found) and _texts(found[-1], numeric) == len(numeric)
        if _is_header(row, numeric, first, is_under_whole):
            found.append(row)
    if not found:
        return Header([], [], [])
    lower, end = found[-1], above.index(found[-1]) + 1
    for names, units in reversed(list(pairwise(above[max(end - _MOST_ROWS, 0) : end + 1]))):
        remarks = [row for row in found if row.line > units.line]
        is_scale = names is lower and scale_said(units.text) and not units.numbers
        fits = (is_scale or _is_units(units)) and not any(units.cells[len(names.cells) :])
        if fits and names in found and _outranks(names, remarks, numeric):
            own = _told_apart(names, remarks)
            return Header([names, units, *remarks], own, list(map(_unit, units.cells)))
    if above[:end][-2:] != found[-2:] or len(found) == 1:
        return Header([lower], lower.cells, [])
    upper, titles = found[-2], [lower.at(i) for i in numeric]
    if len(set(titles) - {""}) < len(titles) or any(upper.at(i) == lower.at(i) for i in numeric):
        return Header([upper, lower], _stacked(upper, lower), [])
    is_whole = _texts(upper, numeric) == len(numeric)
    return Header([upper, lower] if is_whole else [lower], lower.cells, [])


def _comment_as_names(comment: Row, data: Row, filled: list[int], is_spaced: bool) -> Row:
    """Split a comment into one name for each column, or return no cells if it does not fit.

    `filled` lists the columns that hold anything. A delimiter at the start or end of every row
    adds an empty column, which the comment need not name.
    """
    own = comment.uncommented
    spellings = [re.split(" ?[,;] ?", own.text), SPACED_NAME.findall(own.text)]
    spellings = spellings if is_spaced else [own.cells, *spellings]
    spellings = [names for names in spellings if not any(map(is_number, names))]
    for names in spellings:
        if len(names) == len(data.cells):
            return Row(comment.line, names)
    for names in spellings:
        if len(given := list(filter(None, names))) == len(filled):
            name_at = dict(zip(filled, given, strict=True))
            return Row(comment.line, [name_at.get(i, "") for i in range(filled[-1] + 1)])
    return Row(comment.line, [])


def _texts(row: Row, columns: list[int]) -> int:
    return sum(is_text(row.at(i)) for i in columns)


def _outranks(names: Row, remarks: list[Row], numeric: list[int]) -> bool:
    """Whether no row under the units is more like names, by the words in it that are known."""
    known, *others = (sum(map(bool, map(stimulus_score, row.cells))) for row in (names, *remarks))
    is_whole, *are_whole = (_texts(row, numeric) == len(numeric) for row in (names, *remarks))
    return not remarks or (is_whole and (known >= max(others) or not any(are_whole)))


def _is_header(row: Row, numeric: list[int], data: Row, is_under_whole: bool) -> bool:
    """A title has a single cell, at the left, and a flawed row of data has numbers."""
    # Over bare numbers, "10 µM" is the title of a column.
    titles = [i for i in numeric if reading(row.at(i)).unit and not reading(data.at(i)).unit]
    numbers = sum(is_number(row.at(i)) for i in numeric) - len(titles)
    texts = _texts(row, numeric) + len(titles)
    if numbers and is_under_whole:
        return False
    if texts != 1:
        return texts > 1
    if numbers:  # "dose, 1, 2, 3" numbers its replicates
        name, *others = map(row.at, numeric)
        is_name = stimulus_score(name) > 0 or numerals.unit_in(name) or counts_rows(others)
        return numbers > 1 and is_text(name) and bool(is_name)
    return not row.at(numeric[0]) or sum(map(bool, row.cells)) > 1


def _is_units(row: Row) -> bool:
    if row.text and all(_BRACKETED.fullmatch(cell) or cell in ("", "-") for cell in row.cells):
        return True
    bare = [re.sub(r"^-?log(10)? ?", "", cell).strip("()[]") for cell in row.cells]
    # Prism heads its counts with N, and its data sets with A.
    return any(is_unit(cell) and cell not in ("A", "N") for cell in bare)


def _unit(cell: str) -> str:
    bare = cell[1:-1] if _BRACKETED.fullmatch(cell) else cell
    return "" if is_missing(bare) else bare


def _told_apart(names: Row, comments: list[Row]) -> list[str]:
    """Origin's comments complete a name that several columns share."""
    return [
        f"{name} {comments[-1].at(i)}".strip() if comments and names.cells.count(name) > 1 else name
        for i, name in enumerate(names.cells)
    ]


def _stacked(upper: Row, lower: Row) -> list[str]:
    """Names from two rows, where a title of the upper spans the blank cells to its right."""
    names, span = [], ""
    for title, own in zip_longest(upper.cells, lower.cells, fillvalue=""):
        span = title or span
        names.append(f"{span} {own}".strip() if own not in ("", span) else title or own)
    return names
