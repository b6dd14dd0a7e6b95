"""The rows and columns of a table as text, and the log of what the reader did with them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dendrowave.model.parameters import Floats
from dendrowave.readers.table.numerals import is_missing, is_number, reading, readings
from dendrowave.readers.table.vocabulary import plain, stimulus_score, unbracketed

FEWEST_LEVELS = 4  # the fewest distinct stimuli of a curve that can be fitted
UNTITLED_BLOCK = "from line "  # labels a block with no title; a line number follows
SAMPLE_ROWS = 300  # how many rows are examined to find a table's layout
_LINES_LISTED, _COLUMNS_LISTED = 12, 40
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")


class Row(NamedTuple):
    line: int
    cells: list[str]
    block: str = ""  # the nearest title above it

    @property
    def numbers(self) -> int:
        """How many of its cells are numbers."""
        return sum(map(is_number, self.cells))

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))

    @property
    def uncommented(self) -> "Row":
        """The row without the comment sign at its start."""
        return Row(self.line, [self.cells[0].lstrip("#% "), *self.cells[1:]])

    def at(self, column: int) -> str:
        """The cell in a column, counted from 0, or an empty one if the row is shorter."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass
class ReadingLog:
    """Notes on what was read and left out. A note maps to True if it is also a warning."""

    source: str
    notes: dict[str, bool] = field(default_factory=dict)

    def note(self, text: str, is_doubtful: bool = False) -> None:
        self.notes[text] = is_doubtful

    def warn(self, text: str) -> None:
        self.note(text, is_doubtful=True)

    def error(self, problem: str, line: int | None = None, column: object = "") -> ValueError:
        """Build an error that names the file, and the line and column if they are given."""
        place = (f", line {line}" if line else "") + (f", column {column}" if column else "")
        return ValueError(f"{self.source}{place}: {problem}")


@dataclass(eq=False)
class Column:
    number: int  # from 1
    name: str
    cells: list[str]
    unit: str = ""
    aliases: Sequence[str] = ()  # its cell in each row of the header

    def __str__(self) -> str:
        return repr(self.name) if self.name else str(self.number)

    @cached_property
    def score(self) -> int:
        """How strongly its header suggests a stimulus (above 0) or a response (below 0)."""
        return stimulus_score(self.name)

    @cached_property
    def filled(self) -> list[str]:
        """Its cells, without the missing ones."""
        return [cell for cell in self.cells if not is_missing(cell)]

    @cached_property
    def has_errors(self) -> bool:
        """Whether its cells hold their own errors, as in 5.2 ± 0.4."""
        return any(reading(cell).error is not None for cell in self.filled)

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The decimal marks that its cells prove, because they can be read with no other."""
        return {mark for found in map(readings, self.cells) if len(found) == 1 for mark in found}

    @cached_property
    def rough_values(self) -> Floats:
        """Its numbers, read leniently, for guessing what the column is. NaN where a cell is none.

        Ambiguous decimal marks and mixed units are refused only later, if the column is used.
        """
        mark = "," if self.decimal_marks == {","} else "."
        return np.array([(readings(cell).get(mark) or reading(cell)).size for cell in self.cells])

    def is_spelled(self, name: str) -> bool:
        """Whether `name` is its number or its header, with or without a unit or comment sign."""
        spellings = self.name, unbracketed(self.name), f"{self.name} ({self.unit})"
        own, *others = (plain(spelling).lstrip("#%/!; ") for spelling in (name, *spellings))
        return (bool(own) and own in others) or name == str(self.number)


Columns = list[Column]


class Table(NamedTuple):
    columns: Columns
    blocks: Column  # the title that each row stands under
    lines: list[int]  # the line number of each row
    delimiter: str  # empty for a workbook's sheet
    preamble: str  # the text above the table that is no header
    log: ReadingLog

    def find(self, name: str) -> Column:
        """Find the column that the user names. An exact match goes before a looser one."""
        key = plain(name)
        for found in (
            [column for column in self.columns if column.name == name],
            [column for column in self.columns if plain(column.name) == key],
            [column for column in self.columns if str(column.number) == name],
            [column for column in self.columns if key in map(plain, filter(None, column.aliases))],
            [column for column in self.columns if column.is_spelled(name)],
            [self.blocks] if key == self.blocks.name and len(set(self.blocks.cells)) > 1 else [],
        ):
            if len(found) > 1:
                raise self.log.error(f"{len(found)} columns are named {name!r}; give a number")
            if found:
                return found[0]
        raise self.log.error(f"no column is named {name!r}; there are {listed(self.columns)}")


def is_row_numbers(cells: list[str]) -> bool:
    """Whether the cells are consecutive numbers from 0 or from 1."""
    return any(cells == [str(i + start) for i in range(len(cells))] for start in (0, 1))


def is_monotonic(values: ArrayLike) -> bool:
    """Whether the values rise at every step, or fall at every step."""
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


def trimmed(cell: str) -> str:
    """Remove invisible characters, and any spaces but single ones between words."""
    return " ".join(_INVISIBLE.sub("", cell).split())


def listed(columns: Iterable[object], most: int = _COLUMNS_LISTED) -> str:
    names = list(map(str, columns))
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def listed_lines(lines: Sequence[int]) -> str:
    return f"line{'s' * (len(lines) > 1)} {listed(lines, _LINES_LISTED)}"
