"""Warn when the choice of columns, or the pooling of rows, may not be what the user meant."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from dendrowave.readers.table.column_heuristics import ROUND, are_unlike, is_numeric, regularity
from dendrowave.readers.table.grid import (
    FEWEST_LEVELS,
    UNTITLED_BLOCK,
    Column,
    Columns,
    Table,
    is_monotonic,
    listed,
)
from dendrowave.readers.table.quantities import is_unit_column
from dendrowave.readers.table.vocabulary import (
    HINT,
    SURE,
    is_quotient,
    mentions_error,
    plain,
    says_no_condition,
    words,
)

NAME_THEM = "name the columns with stimulus and response"
# For each curve and each label of a column, the distinct stimuli in the order of the rows.
_Levels = dict[tuple[tuple[str, ...], str], dict[float, None]]


def warn_of_columns(
    table: Table, x: Column, ys: Columns, guessed: Columns, unused: Columns, likely: Columns
) -> None:
    """Warn if the stimulus `x` or the responses `ys` may be the wrong columns.

    `guessed` are those among them that the user did not name. `unused` are the numeric columns that
    were left out. `likely` are the columns whose headers allow them to be measurements.
    """
    doubts, errors = [], [column for column in unused if mentions_error(column.name)]
    if rivals := [
        column
        for column in unused
        if column in likely or not _is_safe_to_ignore(column, x, ys, errors)
    ]:
        doubts.append(f"passed over {listed(rivals)}")
    if x in guessed and ys[0] in guessed and not _is_order_clear(x, ys[0]):
        doubts.append("it may be the reverse")
    for doubtful in (column for column in guessed if column not in likely):
        if doubtful is not x or not x.name or says_no_condition(x.name):
            doubts.append(f"{doubtful} may be an error, a count or an index")
    if guessed and doubts:
        taken = f"took {x} for the stimulus and {listed(ys)} for the response"
        table.log.warn(f"{taken}, but {', and '.join(doubts)}; {NAME_THEM}")


def _is_safe_to_ignore(column: Column, x: Column, ys: Columns, errors: Columns) -> bool:
    """Whether an unused column can be left out without a warning.

    Its header says that it is an error, a count or an index. Its position and its values must agree
    with that, and must not look like those of a response.
    """
    if plain(column.name) in ("stimulus", "response"):
        return False
    if column in errors:
        y = next((response for response in ys[::-1] if response.number < column.number), None)
        if not y or len(errors) % len(ys):
            return False
        near = [error for error in errors if abs(error.number - column.number) < 2]
        is_larger = near == [column] and np.nansum(column.rough_values - np.abs(y.rough_values)) > 0
        # A lone error of the response's size may be another response. Two of them are the lower and
        # upper bounds of an interval.
        is_like = [error for error in near if not are_unlike(error, y)] == [column]
        return not (is_like or (is_larger and _rises_with(column, x)))
    follows_an_error = any(error.number < column.number for error in errors)
    if len(set(column.filled)) < FEWEST_LEVELS or follows_an_error:
        return True
    if column.number > x.number:
        return not _rises_with(column, x)
    if not column.name or says_no_condition(column.name):
        return regularity(x) >= ROUND or x.score > HINT
    return regularity(x) >= ROUND and x.score >= max(abs(column.score), HINT)


def _rises_with(column: Column, x: Column) -> bool:
    """Whether a column grows with the stimulus `x`, as a response does.

    Its mean must more than double from the weakest stimulus on, without much zigzag.
    """
    is_known = np.isfinite(x.rough_values + column.rough_values)
    level = np.unique(x.rough_values[is_known], return_inverse=True)[1]
    means = np.bincount(level, column.rough_values[is_known]) / np.bincount(level)
    return any(means > 2 * means[:1]) and bool(np.abs(np.diff(means)).sum() < 2 * np.ptp(means))


def _is_order_clear(x: Column, y: Column) -> bool:
    """Whether `x` is so clearly the stimulus, and `y` the response, that no warning is needed.

    If the stimulus comes second, both headers and the spacing of the values must support that. If
    it comes first, it is enough that they do not speak against it.
    """
    own, other, lead = regularity(x), regularity(y), x.score - y.score
    if x.number > y.number:
        return lead == 2 * SURE and own > other
    if x.score < 0 <= y.score and is_quotient(x.name):
        return False
    is_unopposed = (lead >= 0 and own >= other) or (x.score == SURE and y.score <= 0)
    return is_unopposed or (own >= ROUND and own > other and lead > -SURE)


def note_unused(table: Table, used: Columns, groups: Columns, stimulus: dict[int, float]) -> None:
    """Note the unused columns, and warn if one of them, or the blocks, divide a pooled curve.

    `stimulus` maps each row that was read to its stimulus.
    """
    if others := [column for column in table.columns if column not in used and column.filled]:
        table.log.note(f"columns not used: {listed(others)}")
    curve = {row: tuple(group.cells[row] for group in groups) for row in stimulus}
    are_blocks_labelled = False
    for column in (*others, table.blocks):
        levels: _Levels = defaultdict(dict)
        for row, level in stimulus.items():
            levels[curve[row], column.cells[row]][level] = None
        is_count = {"n", "count"} & set(words(column.name).split())
        is_statistic = (is_count or mentions_error(column.name)) and is_numeric(column)
        if len(levels) == len(set(curve.values())) or is_statistic:
            continue
        shown = listed(dict.fromkeys(repr(label[:30]) for _, label in levels), 4)
        if is_unit_column(column):
            advice = f"give group {column}; or, if they differ only by a prefix, put the column "
            advice += "right after the stimulus or name it after its own, as in 'rate unit'"
            raise table.log.error(f"the units in {column} vary ({shown}); {advice}")
        # A label that occurs at only one stimulus, such as the name of a well, marks no curve.
        spans = [len(found) > 1 for found in levels.values()]
        is_blocks = column is table.blocks
        is_untitled = is_blocks and column.cells[-1].startswith(UNTITLED_BLOCK)
        if is_untitled and (are_blocks_labelled or not _stimuli_start_again(levels)):
            continue
        if is_blocks or (all(spans) if is_numeric(column) else any(spans)):
            what = "blocks of rows" if is_blocks else f"rows that differ in column {column}"
            note = f"pooled {what} ({shown}); give group {column} to fit them apart"
            table.log.note(note, is_doubtful=not says_no_condition(column.name))
            # If this column has one label for each block, its note covers the blocks too.
            pairs = {(column.cells[row], table.blocks.cells[row]) for row in stimulus}
            are_blocks_labelled |= len(pairs) == len({label for label, _ in pairs})


def _stimuli_start_again(levels: _Levels) -> bool:
    """Whether blocks cover the same stimuli, rather than continue one curve after a page break."""
    measured = [(curve, level) for (curve, _), found in levels.items() for level in found]
    if len(measured) - len(set(measured)) >= FEWEST_LEVELS:
        return True
    # The stimuli may differ between blocks. Then look for ordered series whose ranges overlap.
    ranges = sorted(
        (curve, min(found), max(found))
        for (curve, _), found in levels.items()
        if len(found) >= FEWEST_LEVELS and is_monotonic(list(found))
    )
    return any(
        curve == next_curve and next_low < high
        for (curve, _, high), (next_curve, next_low, _) in pairwise(ranges)
    )
