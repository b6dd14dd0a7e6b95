"""Parse the points of an SWC file."""

import csv
import re
from array import array
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.parameters import Floats
from dendrowave.model.trees import Sites, climb
from dendrowave.readers.text import read_text
from dendrowave.support.files import PathLike
from dendrowave.support.limits import MAX_SWC_BYTES

_COLUMNS = 7
_LAYOUT = "id, type, x, y, z, radius, parent"
_LARGEST_EXACT_ID = 2**53
_PUNCTUATION = re.compile("[,;\"']")
_first_columns = itemgetter(*range(_COLUMNS))
_STARTS_WITH_NUMBER = re.compile(r"[-+]?\.?\d")


class SwcPoints(NamedTuple):
    """Sorted by id, so that the order of lines does not matter."""

    kind: NDArray[np.int64]
    position: Floats
    parent: Sites  # an index into these arrays; -1 for a root
    line: NDArray[np.int64]


def read_points(path: PathLike) -> SwcPoints:
    table, line = _read_numbers(path)
    whole = table[:, [0, 1, 6]]
    is_whole = ((whole == np.floor(whole)) & (np.abs(whole) < _LARGEST_EXACT_ID)).all(axis=1)
    if not is_whole.all():
        problem = f"id, type and parent must be whole numbers ({_LAYOUT})"
        raise ValueError(f"{path}, line {line[is_whole.argmin()]}: {problem}")
    by_id = np.argsort(table[:, 0], kind="stable")
    ids, kind, parent_ids = whole[by_id].astype(np.int64).T
    line = line[by_id]

    def refuse_first(points: NDArray[np.integer], problem: str) -> None:
        if points.size:
            point = points[line[points].argmin()]
            details = {"id": ids[point], "parent": parent_ids[point], "earlier": line[point - 1]}
            raise ValueError(f"{path}, line {line[point]}: {problem.format(**details)}")

    refuse_first(np.flatnonzero(np.diff(ids) == 0) + 1, "id {id} repeats line {earlier}")
    parent = np.minimum(np.searchsorted(ids, parent_ids), ids.size - 1).astype(np.int32)
    is_found = ids[parent] == parent_ids
    # Some tools mark a root with parent 0, in files whose ids start at 1.
    missing = np.flatnonzero(~is_found & (parent_ids > 0))
    refuse_first(missing, "the parent {parent} of point {id} is missing from the file")
    parent[~is_found] = -1
    top, _ = climb(parent)
    refuse_first(top[parent[top] >= 0], "point {id} lies on a cycle of parents")
    return SwcPoints(kind, table[by_id, 2:5], parent, line)


def _read_numbers(path: PathLike) -> tuple[Floats, NDArray[np.int64]]:
    numbers, lines = array("d"), array("q")
    for number, line in enumerate(read_text(path, MAX_SWC_BYTES).split("\n"), 1):
        content = line.partition("#")[0].replace("\N{MINUS SIGN}", "-")
        fields = _split(content.strip()) if _PUNCTUATION.search(content) else content.split()
        if not fields or not (lines or any(map(_STARTS_WITH_NUMBER.match, fields[:2]))):
            continue  # blank, or a heading above the points
        try:
            numbers.extend(map(float, _first_columns(fields)))
        except (ValueError, IndexError):
            problem = f"expected {_COLUMNS} numbers ({_LAYOUT}), found {line.strip()[:80]!r}"
            raise ValueError(f"{path}, line {number}: {problem}") from None
        lines.append(number)
    if not lines:
        raise ValueError(f"{path}: no SWC points found (lines of {_LAYOUT})")
    return np.array(numbers).reshape(-1, _COLUMNS), np.array(lines)


def _split(content: str) -> list[str]:
    """Split a line whose commas either separate fields or are decimal marks."""
    fields = re.split(r"\s*;\s*|\s+", content)
    commas_separate = len(fields) < _COLUMNS or fields[0].endswith(",") or "," in fields[:2]
    if commas_separate and "," in content:
        fields = next(csv.reader([content], skipinitialspace=True))
    fields = [field.strip("\"', \t").replace(",", ".") for field in fields]
    return fields if any(fields) else []
