"""Writing files so that a crash or a full disk never leaves half of one."""

import csv
import glob
import os
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

PathLike = str | os.PathLike[str]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` once it is written in full."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    for leftover in target.parent.glob(f".{glob.escape(target.name)}.*.partial"):
        leftover.unlink(missing_ok=True)
    scratch = target.with_name(f".{target.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(target)
    except OSError as error:
        reason = error.strerror or error
        raise OSError(f"cannot write {target}: {reason}. Fix that and run again") from error
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_table(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write a CSV file, with NaN left blank and no text that a spreadsheet would run."""
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([_cell(value) for value in row] for row in (header, *rows))


def write_frame(path: PathLike, frame: Any) -> None:
    write_table(path, list(frame.columns), frame.itertuples(index=False))


def read_rows(path: PathLike) -> list[dict[str, str]]:
    """The rows of one of our CSV files, without the apostrophes that guard spreadsheets."""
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
