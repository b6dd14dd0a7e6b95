"""Split the lines of an SWC file into fields, and tell which column is which."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

# SWC's columns in their standard order, each with a pattern for the names that headers give it. A
# name is matched in lower case, without its spaces and punctuation.
_NAMES = {
    "id": "(node|point|sample|row|treenode)?(id|n|no|num|number)|node|point|sample",
    "type": "(swc|node|point|structure)?(type|label)(id)?|structure(id|identifier)?|t|tag",
    "x": "(pos)?x(pos|position|coord|coordinate|um|nm|m)?",
    "y": "(pos)?y(pos|position|coord|coordinate|um|nm|m)?",
    "z": "(pos)?z(pos|position|coord|coordinate|um|nm|m)?",
    "radius": "r|rad|radii|radius.*",
    "parent": "parent.*|p|pid|par|link",
}
STANDARD = {name: place for place, name in enumerate(_NAMES)}
_OPTIONAL = {"type", "radius"}
_PUNCTUATION = re.compile("[,;\"']")


class Layout(NamedTuple):
    """One possible order of the columns, with the note to give if it is chosen."""

    columns: dict[str, int]  # the position of each column, by name
    note: str = ""
    is_unusual: bool = False


def split(content: str, least: int) -> list[str]:
    """Split a line into fields, expecting at least `least` of them.

    A comma is a decimal mark, unless the line can only be split at its commas.
    """
    if not _PUNCTUATION.search(content):
        fields = content.split()
    else:
        fields = re.split(r"\s*;\s*|\s+", content.strip())
        is_short = len(fields) < least and "," in "".join(fields[:2])
        if is_short or fields[0].endswith(",") or "," in fields[:2]:
            fields = next(csv.reader([content.strip()], skipinitialspace=True))
    if len(fields) < least <= content.count("\t") + 1:  # an empty field between tabs
        fields = content.split("\t")
    fields = [field.strip("\"', \t").replace(",", ".") for field in fields]
    return fields if any(fields) else []


def layouts(headings: list[str], rows: list[str]) -> Iterator[Layout]:
    """Yield the orders of columns that the rows might have, the most likely first.

    `headings` are the lines above the rows, one of which may name the columns.
    """
    first = [split(row, len(STANDARD)) for row in rows[:20]]
    width = max(map(len, first))
    header, names, columns = _header(headings, width)
    is_named = columns.keys() >= STANDARD.keys() - _OPTIONAL
    has_spare_column = width > (len(names) if is_named else len(STANDARD))
    # The second column usually holds types, which repeat. If its values are all different, it holds
    # the ids, and the first column only numbers the rows.
    if has_spare_column and len({tuple(row[1:2]) for row in first}) == len(first) > 3:
        shifted = {name: place + 1 for name, place in (columns if is_named else STANDARD).items()}
        yield Layout(shifted, "skipped the first column, which numbers the rows", not is_named)
    by_header = [Layout(columns, f"took the columns by the header {header!r}")]
    by_header *= is_named and columns != STANDARD
    is_other_order = _contradicts(names, columns)
    if is_other_order:
        yield from by_header
    if width == len(STANDARD) - 1 and not is_named and any(row[-1:] == ["-1"] for row in first):
        columns_left = [name for name in STANDARD if name != "radius"]
        note = f"took the six columns for {', '.join(columns_left)}"
        yield Layout({name: place for place, name in enumerate(columns_left)}, note, True)
    if is_other_order:
        yield Layout(STANDARD, f"took the columns in SWC's order, not that of {header!r}", True)
    else:
        yield Layout(STANDARD)
        yield from by_header


def _contradicts(names: list[str], columns: dict[str, int]) -> bool:
    """Whether a header clearly puts one of SWC's columns in the usual place of another."""
    moved = {key for key, at in columns.items() if at != STANDARD[key] and at < len(STANDARD)}
    # The TREES toolbox calls the type R, for region, so an R in second place is no radius.
    if names[1:2] == ["r"]:
        moved.discard("radius")
    return bool(moved)


def _header(headings: list[str], width: int) -> tuple[str, list[str], dict[str, int]]:
    """Find the last heading that names the columns.

    Return its text, its names, and the position of each SWC column that it names.
    """
    for heading in reversed(headings[-100:]):
        text = re.sub(r"^\s*#(.*:)?[#\s]*|[(\[][^()\[\]]*[)\]]", "", heading[:1000])
        separator = next((mark for mark in ",;\t" if text.count(mark) > 3), None)
        names = [re.sub("[^a-z]", "", name) for name in text.lower().split(separator)]
        # A column called "index" holds the ids, unless the loop below finds a better name.
        columns = {"id": names.index("index")} if "index" in names else {}
        for place, name in reversed(list(enumerate(names))):
            columns |= {key: place for key, known in _NAMES.items() if re.fullmatch(known, name)}
        is_prose = heading.lstrip().startswith("#") and not 0 <= width - len(names) <= 1
        if columns.keys() >= {"x", "y", "z"} and not is_prose:
            # Assume that a column with an unknown name is the one that is usually in its place.
            if len(names) == len(STANDARD):
                free = {key: at for key, at in STANDARD.items() if at not in columns.values()}
                columns = free | columns
            return heading.strip()[:80], names, columns
    return "", [], {}
