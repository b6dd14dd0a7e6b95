"""What a column seems to be, by its header and its cells."""

import re

import numpy as np

from dendrowave.readers.table import numerals, vocabulary
from dendrowave.readers.table.grid import FEWEST_LEVELS, Column, Table, is_graded
from dendrowave.readers.table.numerals import is_label, is_nearly_number, is_number, reading
from dendrowave.readers.table.vocabulary import LIKELY, plain

EVEN, ROUND, ORDERLY = 3, 2, 1
_WELL = re.compile(r"\d+[B-H]")
_MARKED = re.compile(r"[<>~]\s?[-\d.,]+|[-\d.,]+\s?[*†]+")
_SAME_STEP = 1.02
_FEW_DIGITS = 1.4  # significant ones, on average


def is_numeric(column: Column) -> bool:
    """Whether it is numbers, or so nearly that passing over it would be a guess."""
    cells, said = column.filled, abs(column.score)
    nearly, numbers = sum(map(is_nearly_number, cells)), sum(map(is_number, cells))
    if len(set(cells)) == 1 < len(cells) and reading(cells[0]).unit:
        return False  # a setting, such as 25 °C
    if said >= LIKELY:  # a spreadsheet may have made dates of its numbers
        return nearly > 0 or any(map(numerals.is_date, cells))
    if not said and any(map(_WELL.fullmatch, cells)):
        return 2 * _bare_numbers(column) > len(cells)  # 1A would pass for amperes
    if vocabulary.says_tally(column.name) or vocabulary.says_no_condition(column.name):
        return 2 * numbers > len(cells)
    return 3 * nearly > len(cells) and bool(said or numbers)


def has_marked_numbers(column: Column) -> bool:
    """Such as 5.2* or <0.1 in every row, so that they would pass for labels."""
    cells = set(column.filled)
    is_marked = len(cells) >= FEWEST_LEVELS and all(map(_MARKED.fullmatch, cells))
    return is_marked and not vocabulary.mentions_error(column.name)


def is_whole(column: Column) -> bool:
    return all(cell.removesuffix(".0").isdecimal() for cell in column.filled)


def is_bookkeeping(table: Table, column: Column) -> bool:
    """Whether its whole header is that of an error, a count or an index."""
    names = [one.name for one in table.columns]
    if plain(column.name) == "count":  # of observations, or of spikes
        is_of_mean = "mean" in map(plain, names) and any(map(vocabulary.mentions_error, names))
        return len(set(column.filled)) == 1 or (is_of_mean and is_whole(column))
    if vocabulary.says_error(column.name, names):
        return not column.has_errors
    return vocabulary.says_tally(column.name) and is_whole(column)


def is_minor(column: Column) -> bool:
    """Whether it is a setting, a few stray numbers, or labels such as 3 wk."""
    cells = column.filled
    is_constant = len(set(cells)) == 1 and len(cells) >= FEWEST_LEVELS
    is_sparse = len(cells) < min(FEWEST_LEVELS, len(column.cells) / 2)
    has_units = 2 * _bare_numbers(column) <= len(cells) and not column.has_errors
    return is_constant or is_sparse or (has_units and not column.score)


def is_remark(table: Table, column: Column) -> bool:
    """Whether it has no header, and holds labels like 3 wk beside a response that does not."""
    before = table.columns[column.number - 2]
    is_beside = column.number > 2 and not column.name and before.name and before.score <= 0
    return bool(is_beside and all(map(is_label, column.filled)) and _bare_numbers(before))


def _bare_numbers(column: Column) -> int:
    return sum(is_number(cell) and not reading(cell).unit for cell in column.filled)


def regularity(column: Column) -> int:
    """Whether levels are in even steps or ratios, are round, or are only in order or repeated."""
    values = column.rough[np.isfinite(column.rough)]
    levels, repeats = np.unique(values, return_counts=True)
    # Small counts are even and round too, but repeat haphazardly.
    if levels.size > 2 and (repeats.max() == 1 or repeats.min() > 1 or np.median(repeats) > 2):
        for steps in (np.diff(levels), np.diff(np.log(levels[levels > 0]))):
            kinds = 1 + np.sum(np.sort(steps)[1:] > _SAME_STEP * np.sort(steps)[:-1])
            if kinds <= min(3, steps.size / 2) and steps.max() < 2 * steps.min():
                return EVEN  # as 1, 2, 5, 10 is
        digits = [len(f"{abs(one):e}"[:8].replace(".", "").rstrip("0")) for one in levels if one]
        if len(digits) > 3 and np.mean(digits) <= _FEW_DIGITS:
            return ROUND
    is_orderly = 2 * levels.size <= values.size or len(set(np.sign(np.diff(values))) - {0}) < 2
    return ORDERLY if is_orderly else 0


def looks_like_stimulus(column: Column) -> bool:
    return column.score > 0 or regularity(column) >= ROUND


def has_levels_in_a_row(columns: list[Column]) -> bool:
    """Whether columns without headers begin with a row that is stepped as stimuli are."""
    if len(columns) < FEWEST_LEVELS or any(one.name for one in columns):
        return False
    top = Column(0, "", [one.cells[0] for one in columns])
    return is_graded(top.rough) and regularity(top) >= max(ROUND, regularity(columns[0]))


def are_unlike(first: Column, second: Column) -> bool:
    """Whether one has over twice the size, or the range, of the other."""
    both = np.array([first.rough, second.rough])[:, np.isfinite(first.rough + second.rough)]
    sizes = [np.abs(both).sum(axis=1), np.ptp(both, axis=1)] if both.size else []
    return any(size.max() > 2 * size.min() for size in sizes)


def is_multiple(first: Column, second: Column) -> bool:
    """As a rate is of a count, and no replicate is of another."""
    return np.allclose(first.rough * second.rough.sum(), second.rough * first.rough.sum(), 0.01, 0)
