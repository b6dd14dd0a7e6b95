"""Find where a table's data start, and name its columns from the rows above."""

import re
from collections import Counter
from itertools import pairwise, zip_longest
from typing import NamedTuple

from dendrowave.readers.table import numerals
from dendrowave.readers.table.grid import SAMPLE_ROWS, ReadingLog, Row, is_row_numbers
from dendrowave.readers.table.numerals import is_missing, is_number, is_text, is_unit, reading
from dendrowave.readers.table.vocabulary import scale_said, stimulus_score

_BRACKETED = re.compile(r"[(\[].*[)\]]")
# One name in a header that is split by spaces. It may have several words, as in "% of max" or "I
# (pA)".
SPACED_NAME = re.compile(r"\S+(?: of \S+)?(?: [(\[].*?[)\]])?")
_MOST_ROWS = 4  # Origin writes names, units and two rows of comments


class Header(NamedTuple):
    rows: list[Row]  # the file's rows that form it; empty if there is no header
    names: list[str]
    units: list[str]


def find_data(rows: list[Row], log: ReadingLog) -> tuple[Row, list[int]]:
    """Return the first row of data, and the positions of the numeric columns.

    A column is numeric if most rows have a number in it. The first row of data is the first that
    has no text in those columns.
    """
    full = [row for row in rows[:SAMPLE_ROWS] if row.numbers >= 2]
    if not full:
        problem = "found no row with two numbers, a stimulus and a response"
        for cell in filter(is_text, rows[-1].cells if rows else []):
            raise log.error(f"{problem}: {numerals.why_no_number(cell)}", rows[-1].line)
        raise log.error(problem)
    votes = Counter(i for row in full for i, cell in enumerate(row.cells) if is_number(cell))
    usual = [column for column, count in votes.items() if 2 * count > len(full)]
    # A line or two of settings above the header can look like data, so skip them.
    titled = next((row for row in rows if len(usual) == _count_texts(row, usual) > 1), rows[0])
    below = [row for row in full if row.line > titled.line]
    if len(full) - len(below) < 3 < len(below):
        full = below
    first = next((row for row in full if not _count_texts(row, usual)), full[0])
    return first, sorted({*usual, *(i for i, cell in enumerate(first.cells) if is_number(cell))})


def find_header(
    rows: list[Row], comments: list[Row], first: Row, numeric: list[int], is_spaced: bool
) -> Header:
    """Find the header above the row `first`.

    A comment is used only if no ordinary header is wide enough and stands directly above the data.
    `is_spaced` says that the delimiter is a space.
    """
    above = [row for row in rows if row.line < first.line]
    header = _header_in(above, first, numeric)
    worded = [row for row in above if row in header.rows or _count_texts(row, numeric)]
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
    """Build a header from the rows above the data.

    If there is a row of units, the names are in the row over it. Otherwise they are in the last row
    of words, or in the last two together.
    """
    found: list[Row] = []
    for row in above:
        is_under_whole = bool(found) and _count_texts(found[-1], numeric) == len(numeric)
        if _is_header(row, numeric, first, is_under_whole):
            found.append(row)
    if not found:
        return Header([], [], [])
    lower, end = found[-1], above.index(found[-1]) + 1
    for names, units in reversed(list(pairwise(above[max(end - _MOST_ROWS, 0) : end + 1]))):
        remarks = [row for row in found if row.line > units.line]
        is_scale = names is lower and scale_said(units.text) and not units.numbers
        fits = (is_scale or _is_units(units)) and not any(units.cells[len(names.cells) :])
        if fits and names in found and _holds_the_names(names, remarks, numeric):
            own = _distinct_names(names, remarks)
            return Header([names, units, *remarks], own, list(map(_unit, units.cells)))
    if above[:end][-2:] != found[-2:] or len(found) == 1:
        return Header([lower], lower.cells, [])
    upper, titles = found[-2], [lower.at(i) for i in numeric]
    if len(set(titles) - {""}) < len(titles) or any(upper.at(i) == lower.at(i) for i in numeric):
        return Header([upper, lower], _stacked(upper, lower), [])
    is_whole = _count_texts(upper, numeric) == len(numeric)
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


def _count_texts(row: Row, columns: list[int]) -> int:
    """Count the cells of a row, in these columns, that are neither numbers nor missing."""
    return sum(is_text(row.at(i)) for i in columns)


def _holds_the_names(names: Row, remarks: list[Row], numeric: list[int]) -> bool:
    """Whether the row over the units holds the names, rather than one of the `remarks` below.

    It must have text in every numeric column, and no such remark may have more known words.
    """
    known, *others = (sum(map(bool, map(stimulus_score, row.cells))) for row in (names, *remarks))
    is_whole, *are_whole = (_count_texts(row, numeric) == len(numeric) for row in (names, *remarks))
    return not remarks or (is_whole and (known >= max(others) or not any(are_whole)))


def _is_header(row: Row, numeric: list[int], data: Row, is_under_whole: bool) -> bool:
    """Whether a row can be part of the header, rather than a title or a faulty row of data.

    A title has a single cell at the left, and a faulty row has some numbers. `is_under_whole` says
    that an earlier row already names every numeric column.
    """
    # A cell such as "10 µM" is a title, not a number, if the data below it have no unit.
    titles = [i for i in numeric if reading(row.at(i)).unit and not reading(data.at(i)).unit]
    numbers = sum(is_number(row.at(i)) for i in numeric) - len(titles)
    texts = _count_texts(row, numeric) + len(titles)
    if numbers and is_under_whole:
        return False
    if texts != 1:
        return texts > 1
    if numbers:  # a header may number its replicates, as in "dose, 1, 2, 3"
        name, *others = map(row.at, numeric)
        is_name = stimulus_score(name) > 0 or numerals.unit_in(name) or is_row_numbers(others)
        return numbers > 1 and is_text(name) and bool(is_name)
    return not row.at(numeric[0]) or sum(map(bool, row.cells)) > 1


def _is_units(row: Row) -> bool:
    """Whether a row gives the units of the columns."""
    if row.text and all(_BRACKETED.fullmatch(cell) or cell in ("", "-") for cell in row.cells):
        return True
    bare = [re.sub(r"^-?log(10)? ?", "", cell).strip("()[]") for cell in row.cells]
    # N and A are not taken for units, since Prism uses them to head counts and data sets.
    return any(is_unit(cell) and cell not in ("A", "N") for cell in bare)


def _unit(cell: str) -> str:
    """The unit in a cell of the row of units, without its brackets."""
    bare = cell[1:-1] if _BRACKETED.fullmatch(cell) else cell
    return "" if is_missing(bare) else bare


def _distinct_names(names: Row, comments: list[Row]) -> list[str]:
    """Make repeated names distinct, by adding the comment that Origin writes below each."""
    return [
        f"{name} {comments[-1].at(i)}".strip() if comments and names.cells.count(name) > 1 else name
        for i, name in enumerate(names.cells)
    ]


def _stacked(upper: Row, lower: Row) -> list[str]:
    """Join two rows into names. A title in the upper row also covers the blank cells after it."""
    names, span = [], ""
    for title, own in zip_longest(upper.cells, lower.cells, fillvalue=""):
        span = title or span
        names.append(f"{span} {own}".strip() if own not in ("", span) else title or own)
    return names
