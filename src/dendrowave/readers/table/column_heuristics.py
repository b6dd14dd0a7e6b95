"""Guess what a column holds, from its header and its cells."""

import re

import numpy as np

from dendrowave.readers.table import numerals, vocabulary
from dendrowave.readers.table.grid import FEWEST_LEVELS, Column, Table, is_monotonic
from dendrowave.readers.table.numerals import is_label, is_nearly_number, is_number, reading
from dendrowave.readers.table.vocabulary import LIKELY, plain

EVEN, ROUND, ORDERLY = 3, 2, 1  # the results of `regularity`
_WELL = re.compile(r"\d+[B-H]")
_MARKED = re.compile(r"[<>~]\s?[-\d.,]+|[-\d.,]+\s?[*†]+")
_SAME_STEP = 1.02  # two steps count as equal up to this ratio
_FEW_DIGITS = 1.4  # round values have at most this many significant digits, on average


def is_numeric(column: Column) -> bool:
    """Whether a column holds numbers, or so many near-numbers that it must not be ignored.

    The more its header sounds like a stimulus or a response, the fewer numbers it needs.
    """
    cells, header_strength = column.filled, abs(column.score)
    nearly, numbers = sum(map(is_nearly_number, cells)), sum(map(is_number, cells))
    if len(set(cells)) == 1 < len(cells) and reading(cells[0]).unit:
        return False  # a constant of the experiment, such as 25 °C
    if header_strength >= LIKELY:  # a spreadsheet may have turned its numbers into dates
        return nearly > 0 or any(map(numerals.is_date, cells))
    if not header_strength and any(map(_WELL.fullmatch, cells)):
        # Wells of a plate, such as 1A, would otherwise be read as amperes.
        return 2 * _bare_numbers(column) > len(cells)
    if vocabulary.says_tally(column.name) or vocabulary.says_no_condition(column.name):
        return 2 * numbers > len(cells)
    return 3 * nearly > len(cells) and bool(header_strength or numbers)


def has_marked_numbers(column: Column) -> bool:
    """Whether every cell is a number with a mark, such as 5.2* or <0.1.

    Such a column would otherwise be mistaken for labels.
    """
    cells = set(column.filled)
    is_marked = len(cells) >= FEWEST_LEVELS and all(map(_MARKED.fullmatch, cells))
    return is_marked and not vocabulary.mentions_error(column.name)


def is_whole(column: Column) -> bool:
    """Whether every filled cell is a whole number of 0 or more."""
    return all(cell.removesuffix(".0").isdecimal() for cell in column.filled)


def is_bookkeeping(table: Table, column: Column) -> bool:
    """Whether a column holds errors, counts of observations or indices, judging by its header."""
    names = [other.name for other in table.columns]
    if plain(column.name) == "count":  # it may count observations, or spikes
        is_of_mean = "mean" in map(plain, names) and any(map(vocabulary.mentions_error, names))
        return len(set(column.filled)) == 1 or (is_of_mean and is_whole(column))
    if vocabulary.says_error(column.name, names):
        return not column.has_errors
    return vocabulary.says_tally(column.name) and is_whole(column)


def is_minor(column: Column) -> bool:
    """Whether a column is unlikely to be a measurement.

    That is so if it is constant, nearly empty, or mostly labels such as "3 wk".
    """
    cells = column.filled
    is_constant = len(set(cells)) == 1 and len(cells) >= FEWEST_LEVELS
    is_sparse = len(cells) < min(FEWEST_LEVELS, len(column.cells) / 2)
    has_units = 2 * _bare_numbers(column) <= len(cells) and not column.has_errors
    return is_constant or is_sparse or (has_units and not column.score)


def is_remark(table: Table, column: Column) -> bool:
    """Whether a column without a header holds labels such as "3 wk", right after a response."""
    before = table.columns[column.number - 2]
    is_beside = column.number > 2 and not column.name and before.name and before.score <= 0
    return bool(is_beside and all(map(is_label, column.filled)) and _bare_numbers(before))


def _bare_numbers(column: Column) -> int:
    """Count the cells that are numbers without a unit."""
    return sum(is_number(cell) and not reading(cell).unit for cell in column.filled)


def regularity(column: Column) -> int:
    """Rate how much a column's values look chosen by an experimenter, as stimuli are.

    The result is EVEN for even steps or ratios, ROUND for round numbers, ORDERLY for values that
    are only sorted or repeated, and otherwise 0.
    """
    values = column.rough_values[np.isfinite(column.rough_values)]
    levels, repeats = np.unique(values, return_counts=True)
    # Small spike counts are also even and round, but they repeat irregularly. So require that no
    # value repeats, or that they all do, or that most repeat often.
    if levels.size > 2 and (repeats.max() == 1 or repeats.min() > 1 or np.median(repeats) > 2):
        for steps in (np.diff(levels), np.diff(np.log(levels[levels > 0]))):
            kinds = 1 + np.sum(np.sort(steps)[1:] > _SAME_STEP * np.sort(steps)[:-1])
            if kinds <= min(3, steps.size / 2) and steps.max() < 2 * steps.min():
                return EVEN  # a series such as 1, 2, 5, 10 counts too
        digits = [
            len(f"{abs(level):e}"[:8].replace(".", "").rstrip("0")) for level in levels if level
        ]
        if len(digits) > 3 and np.mean(digits) <= _FEW_DIGITS:
            return ROUND
    is_orderly = 2 * levels.size <= values.size or len(set(np.sign(np.diff(values))) - {0}) < 2
    return ORDERLY if is_orderly else 0


def looks_like_stimulus(column: Column) -> bool:
    return column.score > 0 or regularity(column) >= ROUND


def has_levels_in_a_row(columns: list[Column]) -> bool:
    """Whether the first row of a table without headers looks like a series of stimuli.

    The table then probably has a curve in each row, rather than in each column.
    """
    if len(columns) < FEWEST_LEVELS or any(column.name for column in columns):
        return False
    top = Column(0, "", [column.cells[0] for column in columns])
    return is_monotonic(top.rough_values) and regularity(top) >= max(ROUND, regularity(columns[0]))


def are_unlike(first: Column, second: Column) -> bool:
    """Whether one column has over twice the sum, or twice the range, of the other."""
    both = np.array([first.rough_values, second.rough_values])[
        :, np.isfinite(first.rough_values + second.rough_values)
    ]
    sizes = [np.abs(both).sum(axis=1), np.ptp(both, axis=1)] if both.size else []
    return any(size.max() > 2 * size.min() for size in sizes)


def is_multiple(first: Column, second: Column) -> bool:
    """Whether two columns are proportional, as a rate and a count are, but replicates never are."""
    return np.allclose(
        first.rough_values * second.rough_values.sum(),
        second.rough_values * first.rough_values.sum(),
        0.01,
        0,
    )
