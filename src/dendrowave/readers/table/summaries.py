"""Rows that sum up other rows."""

from collections import Counter

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.readers.table.numerals import is_number
from dendrowave.readers.table.rows import Record, Row, listed_lines
from dendrowave.readers.table.vocabulary import says_statistic, says_summary

_FEWEST_IN_CURVE = 4
_ROUNDING = 0.02


def without_summaries(
    rows: list[Row], numeric: list[int], grouped: list[int], record: Record
) -> list[Row]:
    counts = Counter(key for row in rows for key in enumerate(row.cells) if not is_number(key[1]))
    # Remarks stand right of the numbers, and "total block" among them sums up nothing.
    labels = {key for key in counts if says_summary(key[1], alone=key[0] > numeric[-1])}
    summarised = {*numeric, *(column for column, _ in labels)}
    labels |= {
        (column, cell)
        for (column, cell), count in counts.items()
        if says_statistic(cell)
        # Alone, N or max is as likely to name a level.
        and (column in summarised or (count == 1 and len(cell) > 1 and cell[0] not in "mM"))
    }
    labels = {key for key in labels if key[0] not in grouped or counts[key] < _FEWEST_IN_CURVE}
    labels = {key for key in labels if counts[key] < len(rows)}
    lines = [row.line for row in rows if not labels.isdisjoint(enumerate(row.cells))]
    if len(lines) in (0, len(rows)):
        return rows
    names = ", ".join(sorted({repr(cell) for _, cell in labels})[:6])
    record.note(f"left out {len(lines)} summary row(s), {names}: {listed_lines(lines)}", warn=True)
    left_out = set(lines)
    return [row for row in rows if row.line not in left_out]


def ends_in_summary(stimulus: Floats, response: Floats) -> bool:
    """Whether the last observation is the mean or the sum of the others, whatever its label."""
    if stimulus.size <= _FEWEST_IN_CURVE or stimulus[-1] in stimulus[:-1]:
        return False
    both = np.array([stimulus, response])
    return any(
        np.allclose(both[:, -1], summary(both[:, :-1], axis=1), rtol=_ROUNDING, atol=0)
        for summary in (np.mean, np.sum)
    )
