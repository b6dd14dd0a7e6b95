"""Rows and columns of text, whatever file they came from, and the record of their reading."""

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

FEWEST_LEVELS = 4  # of a curve that can be fitted
UNTITLED_BLOCK = "from line "  # and the line of the repeated header that starts it
SAMPLE = 300  # the rows from which a table's shape is told
_LINES_LISTED, _COLUMNS_LISTED = 12, 40
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")


class Row(NamedTuple):
    line: int
    cells: list[str]
    block: str = ""  # the nearest title above it

    @property
    def numbers(self) -> int:
        return sum(map(is_number, self.cells))

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))

    @property
    def uncommented(self) -> "Row":
        return Row(self.line, [self.cells[0].lstrip("#% "), *self.cells[1:]])

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass
class Record:
    """What was taken and left out, and whether each could have gone otherwise."""

    source: str
    notes: dict[str, bool] = field(default_factory=dict)

    def note(self, text: str, is_doubtful: bool = False) -> None:
        self.notes[text] = is_doubtful

    def warn(self, text: str) -> None:
        self.note(text, is_doubtful=True)

    def error(self, problem: str, line: int | None = None, column: object = "") -> ValueError:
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
        return stimulus_score(self.name)

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not is_missing(cell)]

    @cached_property
    def has_errors(self) -> bool:
        """In its own cells, as in 5.2 ± 0.4."""
        return any(reading(cell).error is not None for cell in self.filled)

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that some cell can only be read with."""
        return {mark for found in map(readings, self.cells) if len(found) == 1 for mark in found}

    @cached_property
    def rough(self) -> Floats:
        """Its numbers, before doubtful decimal marks are refused and units are checked."""
        mark = "," if self.marks == {","} else "."
        return np.array([(readings(cell).get(mark) or reading(cell)).size for cell in self.cells])

    def is_spelled(self, name: str) -> bool:
        """With or without its unit, or a comment sign."""
        spellings = self.name, unbracketed(self.name), f"{self.name} ({self.unit})"
        own, *others = (plain(one).lstrip("#%/!; ") for one in (name, *spellings))
        return (bool(own) and own in others) or name == str(self.number)


Columns = list[Column]


class Table(NamedTuple):
    columns: Columns
    blocks: Column  # the title that each row stands under
    lines: list[int]
    delimiter: str  # a sheet has none
    preamble: str
    record: Record

    def find(self, name: str) -> Column:
        key = plain(name)
        for found in (
            [one for one in self.columns if one.name == name],
            [one for one in self.columns if plain(one.name) == key],
            [one for one in self.columns if str(one.number) == name],
            [one for one in self.columns if key in map(plain, filter(None, one.aliases))],
            [one for one in self.columns if one.is_spelled(name)],
            [self.blocks] if key == self.blocks.name and len(set(self.blocks.cells)) > 1 else [],
        ):
            if len(found) > 1:
                raise self.record.error(f"{len(found)} columns are named {name!r}; give a number")
            if found:
                return found[0]
        raise self.record.error(f"no column is named {name!r}; there are {listed(self.columns)}")


def counts_rows(cells: list[str]) -> bool:
    return any(cells == [str(i + start) for i in range(len(cells))] for start in (0, 1))


def is_graded(values: ArrayLike) -> bool:
    """Whether they rise at every step, or fall at every step."""
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


def trimmed(cell: str) -> str:
    return " ".join(_INVISIBLE.sub("", cell).split())


def listed(columns: Iterable[object], most: int = _COLUMNS_LISTED) -> str:
    names = list(map(str, columns))
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def listed_lines(lines: Sequence[int]) -> str:
    return f"line{'s' * (len(lines) > 1)} {listed(lines, _LINES_LISTED)}"
