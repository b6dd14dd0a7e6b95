"""Parse the points of an SWC file."""

import math
import re
from array import array
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.parameters import Floats
from dendrowave.model.trees import climb
from dendrowave.readers.swc_columns import STANDARD, layouts, split
from dendrowave.readers.tracing import APICAL, AXON, BASAL, SOMA, Integers, Notes, Tracing
from dendrowave.support.files import PathLike

_WHOLE, _REAL = ("id", "type", "parent"), ("x", "y", "z", "radius")
_LARGEST_EXACT_FLOAT = 2**53
_LARGEST_LENGTH = 1e30  # anything larger stands for a missing value
_MOST_TYPES, _LARGEST_TYPE = 64, 999
_STARTS_WITH_NUMBER = re.compile(r"[-+]?\.?\d")
_HAS_FIELD = re.compile("[^\\s,;\"']")
_MISSING = {"", "na", "n/a", "nan", "none", "null", "-", "?"}
_TYPE_WORDS = {"soma": SOMA, "axon": AXON, "apic": APICAL, "basa": BASAL, "dend": BASAL}


def swc_points(
    path: PathLike, headings: list[str], rows: list[str], line: Integers, notes: Notes
) -> tuple[Tracing, Integers]:
    """Parse what `data_lines` returns. Return the points and their ids, both sorted by id.

    Each possible order of the columns is tried, and the result that is most like a cell wins.
    """
    readings, refusals = [], []
    for columns, note, is_unusual in layouts(headings, rows):
        layout_notes = Notes({note: is_unusual} if note else {})
        try:
            numbers = _plain_numbers(rows, columns) or _any_numbers(path, rows, line, columns)
            readings.append((*_linked(path, *numbers, line, layout_notes), layout_notes))
        except ValueError as refusal:
            refusals.append(refusal)
    if not readings:
        raise refusals[0]
    points, ids, layout_notes = max(readings, key=lambda reading: _likeness(reading[0]))
    notes.update(layout_notes)
    return points, ids


def _likeness(points: Tracing) -> tuple[int, bool, bool]:
    """Score how much the points look like a cell, to choose among orders of columns.

    In order of importance: many points have daughters, the types are few small numbers, and some
    root is a soma point.
    """
    types = np.unique(points.kind)
    are_types = types.size <= _MOST_TYPES and bool(np.abs(types).max() <= _LARGEST_TYPE)
    mothers = int(np.count_nonzero(points.daughters()))
    return mothers, are_types, SOMA in points.kind[points.parent < 0]


def data_lines(path: PathLike, text: str) -> tuple[list[str], list[str], Integers]:
    """Split a file into the lines above its points, the lines of points, and their line numbers."""
    lines = text.replace("\N{MINUS SIGN}", "-").replace("#N/A", "NA").split("\n")
    contents = [line.partition("#")[0] for line in lines]
    filled = [index for index, content in enumerate(contents) if _HAS_FIELD.search(content)]
    for skipped, start in enumerate(filled):
        if any(map(_STARTS_WITH_NUMBER.match, split(contents[start][:1000], len(STANDARD))[:2])):
            kept = filled[skipped:]
            return lines[:start], [contents[index] for index in kept], np.array(kept) + 1
    found = f"; it starts with {contents[filled[0]].strip()[:40]!r}" if filled else ""
    expected = f"no SWC points found (lines of {', '.join(STANDARD)}), nor Neurolucida's"
    raise ValueError(f"{path}: {expected}{found}")


def _plain_numbers(rows: list[str], columns: dict[str, int]) -> tuple[Integers, Floats] | None:
    """Parse quickly with numpy, or return None unless the rows hold only numbers and spaces."""
    with suppress(ValueError, KeyError):
        table = np.loadtxt(rows, usecols=[columns[name] for name in _WHOLE + _REAL], ndmin=2)
        whole, real = np.hsplit(table, [len(_WHOLE)])
        if ((whole == np.floor(whole)) & (np.abs(whole) < _LARGEST_EXACT_FLOAT)).all():
            return whole.astype(np.int64), real
    return None


def _any_numbers(
    path: PathLike, rows: list[str], line: Integers, columns: dict[str, int]
) -> tuple[Integers, Floats]:
    """Parse row by row, which copes with any delimiter, missing values and types in words.

    Return the whole numbers (id, type, parent) and the real ones (x, y, z, radius) of each row.
    """
    whole, real = array("q"), array("d")
    least, names = max(columns.values()) + 1, ", ".join(sorted(columns, key=columns.__getitem__))
    for number, row in zip(line, rows, strict=True):
        try:
            fields = split(row[:10_000], least)
            field = {name: fields[place].lower() for name, place in columns.items()}
            real.extend([_real(field.get(name, "")) for name in _REAL])
            whole.extend([_whole(field["id"]), _kind(field.get("type", ""))])
            whole.append(-1 if field["parent"] in _MISSING else _whole(field["parent"]))
        except (ValueError, IndexError, ArithmeticError) as error:
            problem = f"expected {len(columns)} numbers ({names})"
            if isinstance(error, OverflowError):
                problem = "an id is too large to be exact; renumber the points, or write all digits"
            elif isinstance(error, ArithmeticError):
                problem = f"id, type and parent must be whole numbers ({names})"
            found = row.strip()[:80]
            raise ValueError(f"{path}, line {number}: {problem}, found {found!r}") from None
    return np.array(whole).reshape(-1, len(_WHOLE)), np.array(real).reshape(-1, len(_REAL))


def _real(field: str) -> float:
    return math.nan if field in _MISSING else float(field)


def _whole(field: str) -> int:
    """Parse an integer, which may be written as a float.

    Raise ArithmeticError for a fraction, and OverflowError if the float is too large to be exact.
    """
    with suppress(ValueError):
        return int(field)
    if not (number := float(field)).is_integer():
        raise ArithmeticError
    if abs(number) >= _LARGEST_EXACT_FLOAT:
        raise OverflowError
    return int(number)


def _kind(field: str) -> int:
    """Parse a type, given as a number or as a word such as "soma". A missing one is 0."""
    return _TYPE_WORDS.get(field[:4]) or (0 if field in _MISSING else _whole(field))


def _linked(
    path: PathLike, whole: Integers, real: Floats, line: Integers, notes: Notes
) -> tuple[Tracing, Integers]:
    """Sort the points by id and turn parent ids into indices. Return the points and their ids.

    A repeated id, a missing parent and a cycle are refused.
    """
    by_id = np.argsort(whole[:, 0], kind="stable")
    (ids, kind, parent_ids), real, line = whole[by_id].T, real[by_id], line[by_id]

    def refuse_first(points: NDArray[np.integer], problem: str) -> None:
        if points.size:
            point = points[line[points].argmin()]
            details = {"id": ids[point], "parent": parent_ids[point], "earlier": line[point - 1]}
            raise ValueError(f"{path}, line {line[point]}: {problem.format(**details)}")

    repeats = np.flatnonzero(np.diff(ids) == 0) + 1
    refuse_first(repeats, "id {id} repeats line {earlier}; a file holds one cell, each id once")
    parent = np.minimum(np.searchsorted(ids, parent_ids), ids.size - 1).astype(np.int32)
    is_found = ids[parent] == parent_ids
    # Some tools mark a root with parent 0, in files whose ids start at 1.
    missing = np.flatnonzero(~is_found & (parent_ids > 0))
    refuse_first(missing, "the parent {parent} of point {id} is missing from the file")
    is_own_parent = (parent_ids == ids) & ((kind == SOMA) | is_found.all())
    parent[~is_found | is_own_parent] = -1
    top, _ = climb(parent)
    refuse_first(top[parent[top] >= 0], "point {id} lies on a cycle of parents")
    if is_own_parent.any():
        notes.add(f"took point {ids[is_own_parent][0]}, which is its own parent, for a root")
    real[np.abs(real) > _LARGEST_LENGTH] = np.nan
    return Tracing(kind, real[:, :3], np.fmax(real[:, 3], 0), parent, line), ids.copy()
