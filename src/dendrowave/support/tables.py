"""The CSV files that dendrowave writes."""

import csv
from collections.abc import Iterable, Sequence
from typing import Any

from dendrowave.support.files import PathLike, replacing

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_table(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write a CSV file. NaN is left blank, and text like a formula gets an apostrophe first."""
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([_cell(value) for value in row] for row in (header, *rows))


def write_frame(path: PathLike, frame: Any) -> None:
    write_table(path, list(frame.columns), frame.itertuples(index=False))


def read_rows(path: PathLike) -> list[dict[str, str]]:
    """Read one of our CSV files, and remove the apostrophes that `write_table` added."""
    guarded = tuple(f"'{start}" for start in _FORMULA_STARTS)
    with open(path, encoding="utf-8", newline="") as file:
        return [
            {name: cell[1:] if cell.startswith(guarded) else cell for name, cell in row.items()}
            for row in csv.DictReader(file)
        ]


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return "" if value != value else f"{value:.10g}"
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value
