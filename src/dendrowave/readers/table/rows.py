"""Rows of text cells, whatever file they came from, and the record of how they were read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from dendrowave.readers.table.numerals import is_number

_LINES_LISTED = 12


class Row(NamedTuple):
    line: int
    cells: list[str]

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


class Grid(NamedTuple):
    rows: list[Row]  # none is blank
    delimiter: str = ""  # a sheet has none
    quotes_row_names: bool = False


@dataclass
class Record:
    """What was taken and left out. The unusual notes become warnings too."""

    source: str
    notes: list[str] = field(default_factory=list)
    unusual: list[str] = field(default_factory=list)

    def note(self, text: str, *, warn: bool = False) -> None:
        self.notes.append(text)
        if warn:
            self.unusual.append(text)

    def refusal(self, problem: str, line: int | None = None, column: str = "") -> ValueError:
        place = (f", line {line}" if line else "") + (f", column {column}" if column else "")
        return ValueError(f"{self.source}{place}: {problem}")


def trimmed(cell: str) -> str:
    return " ".join(cell.replace("\u200b", "").split())


def listed_lines(lines: Sequence[int]) -> str:
    shown = ", ".join(map(str, lines[:_LINES_LISTED]))
    rest = f" and {len(lines) - _LINES_LISTED} more" if len(lines) > _LINES_LISTED else ""
    return f"line{'s' * (len(lines) > 1)} {shown}{rest}"
