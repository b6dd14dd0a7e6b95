"""Choose the columns of the stimulus and the response, or say why that cannot be done."""

from collections.abc import Iterable, Sequence

import numpy as np

from dendrowave.readers.table.layout import Column, Table, counts_rows
from dendrowave.readers.table.numerals import (
    has_error,
    has_unit,
    is_date,
    is_nearly_number,
    is_number,
    readings,
)
from dendrowave.readers.table.replicates import Series, checked_replicates, roughly, series_of
from dendrowave.readers.table.vocabulary import (
    leaning,
    plain,
    says_bookkeeping,
    says_error,
    says_no_condition,
)

_MOST_LISTED = 40
_SAME_STEP = 1.02
_NAME_THEM = "name them with stimulus and response"
_SEVERAL = "; repeat response for replicates, or give group 'column' for a curve from each"


def listed(columns: Iterable[Column]) -> str:
    names = list(map(str, columns))
    return ", ".join(names[:_MOST_LISTED]) + ", ..." * (len(names) > _MOST_LISTED)


def find(table: Table, name: str | int) -> Column:
    found = _matches(table, str(name))
    if len(found) > 1:
        raise table.record.refusal(f"{len(found)} columns are named {name!r}; give a number")
    return found[0]


def _matches(table: Table, name: str) -> list[Column]:
    columns = table.columns
    for found in (
        [one for one in columns if one.name == name],
        [one for one in columns if plain(one.name) == plain(name)],
        [one for one in columns if str(one.number) == name],
        [one for one in columns if plain(name) in map(plain, filter(None, one.aliases))],
        [one for one in columns if one.unit and plain(one.name.rpartition("(")[0]) == plain(name)],
        [table.blocks] if table.blocks and plain(name) == table.blocks.name else [],
    ):
        if found:
            return found
    raise table.record.refusal(f"no column is named {name!r}; there are {listed(columns)}")


def is_numeric(column: Column) -> bool:
    """Whether a column is numbers, or so nearly that passing over it would be a guess."""
    cells = column.filled
    nearly = sum(map(is_nearly_number, cells))
    if abs(leaning(column.name)) == 2:  # a spreadsheet may have made dates of its numbers
        return bool(nearly) or any(map(is_date, cells))
    return 3 * nearly > len(cells)


def is_bookkeeping(table: Table, column: Column) -> bool:
    """Whether a column holds errors, counts, row numbers, names or a setting."""
    cells, name = column.filled, column.name
    if says_error(name):
        # The SD of a noise can be the stimulus, but no error comes in even steps.
        is_stepped = column.number == 1 and len(table.columns) == 2 and _planning(column) == 2
        return not (is_stepped or any(map(has_error, cells)))
    is_whole = all(cell.removesuffix(".0").isdecimal() for cell in cells)
    if says_bookkeeping(name) or says_no_condition(name):
        is_text = 2 * sum(map(is_number, cells)) <= len(cells)
        return is_text or (is_whole and says_bookkeeping(name))
    if leaning(name) in (2, -1, -2):  # the header says that it is measured
        return False
    if len(set(cells)) == 1 < len(cells) and (cells[0][-1].isalpha() or has_unit(cells[0])):
        return True  # a setting, such as 25 °C or 5HT
    others = [one.name for one in table.columns if one.name and one is not column]
    if plain(name) == "count":  # of observations, if beside their mean and error; else of spikes
        is_of_mean = any(map(says_error, others)) and "mean" in map(plain, others)
        return len(set(cells)) == 1 or (is_whole and is_of_mean)
    if column.number > 1 or not others or not is_whole:
        return False
    leanings = set(map(leaning, others))
    if name:
        return counts_rows(cells) and 2 in leanings and len(others) > 1
    # The index of pandas has no name, and may have gaps. Prism's stimulus can be just the same.
    return counts_rows(cells) or len(leanings) > 1


def choose(
    table: Table, stimulus: str | None, responses: Sequence[str], taken: list[Column], many: bool
) -> tuple[Column, list[Series]]:
    """With `many`, every series that is left is a response."""
    x = None if stimulus is None else find(table, stimulus)
    numeric = [column for column in table.columns if is_numeric(column)]
    aside = [one for one in numeric if is_bookkeeping(table, one)]
    measured = [one for one in numeric if one not in (x, *taken, *aside)]
    every = series_of(measured)
    ys = [_named_series(table, every, name) for name in responses]
    free = series_of([one for one in measured if all(one not in y.columns for y in ys)])
    for title in ("stimulus", "response"):
        titled = [one for one in free if plain(one.title) == title]
        if len(titled) == 1 and title == "stimulus" and x is None:
            x = _single(table, free.pop(free.index(titled[0])))
        elif len(titled) == 1 and title == "response" and not ys and not many:
            ys = [checked_replicates(table, free.pop(free.index(titled[0])))]
    leanings = [leaning(one.title) for one in free]
    if x is None and (many or ys) and leanings[:1] == [2] and max(leanings[1:], default=0) < 1:
        x = _single(table, free.pop(0))
    wanted = (x is None) + (not ys)
    if wanted and len(free) != wanted and not (many and x and free):
        raise table.record.refusal(
            f"cannot tell the stimulus and the response among {len(numeric)} numeric column(s) "
            f"({listed(numeric)}); {_NAME_THEM}"
            + (_SEVERAL if len(free) > wanted else "")
            + (f". Errors, counts and row numbers are not taken: {listed(aside)}" if aside else "")
        )
    if x is None:
        is_swapped = not ys and _is_swapped(table, *(one.columns[0] for one in free))
        x = _single(table, free.pop(is_swapped))
        # What was passed over as an index, a count or a label may be the true stimulus.
        rivals = [one for one in numeric[:1] if not says_no_condition(one.name)]
        rivals += [one for one in table.columns if leaning(one.name) == 2]
        has_rival = any(one in aside or one not in numeric for one in rivals if one not in taken)
        is_vague = leaning(x.name) < (1 if leaning((ys or free)[0].title) >= 0 else 0)
        if leaning(x.name) == -2 or (is_vague and has_rival and _planning(x) < 2):
            raise table.record.refusal(f"{x} does not sound like a stimulus; {_NAME_THEM}")
    ys = ys or [checked_replicates(table, one) for one in free]
    if any(x in y.columns for y in ys):
        raise table.record.refusal(f"stimulus and response are both column {x}")
    return x, ys


def _named_series(table: Table, every: list[Series], name: str) -> Series:
    titled = [one for one in every if plain(one.title) == plain(str(name))]
    if len(titled) == 1 and len(titled[0].columns) > 1:
        return checked_replicates(table, titled[0], is_named=True)
    column = find(table, name)
    return Series(column.name, [column])


def _single(table: Table, series: Series) -> Column:
    if len(series.columns) > 1:
        raise table.record.refusal(
            f"the stimulus could be any of {listed(series.columns)}; {_NAME_THEM}"
        )
    return series.columns[0]


def _is_swapped(table: Table, first: Column, second: Column) -> bool:
    """The stimulus comes first, unless the headers say otherwise or the numbers cast doubt."""
    left, right = (leaning(one.name) or leaning(_unit_of(one)) for one in (first, second))
    for_second = _planning(second) - _planning(first)
    is_clear = 2 in (abs(left), abs(right))
    if is_clear and right > left and (for_second > 0 or (for_second == 0 and left <= 0 <= right)):
        return True
    doubted_by_names = right > left and (is_clear or for_second >= 0)
    # Numbers can outweigh a header, since an intensity or a concentration can be a response.
    if doubted_by_names or (for_second > 0 and (right == left or right > 0)):
        problem = f"either of {first} and {second} could be the stimulus"
        raise table.record.refusal(f"{problem}; {_NAME_THEM}")
    return False


def _unit_of(column: Column) -> str:
    return next((one.unit for one in readings(column.filled[-1]).values() if one.unit), column.unit)


def _planning(column: Column) -> int:
    """2 for levels in even steps or ratios, 1 for levels in order or repeated, and else 0."""
    values = roughly(column)
    values = values[np.isfinite(values)]
    levels = np.unique(values)
    for steps in (np.diff(levels), np.diff(np.log(levels[levels > 0]))):
        kinds = 1 + np.sum(np.sort(steps)[1:] > _SAME_STEP * np.sort(steps)[:-1])
        if kinds <= min(3, steps.size / 2) and steps.max() < 2 * steps.min():
            return 2  # as 1, 2, 5, 10 is
    return int(2 * levels.size <= values.size or len(set(np.sign(np.diff(values))) - {0}) < 2)
