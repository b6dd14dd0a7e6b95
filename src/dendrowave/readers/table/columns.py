"""Choose the columns of the stimulus and the response, by the rules of docs/own-data.md."""

from typing import NamedTuple

from dendrowave.readers.table import column_heuristics, doubts, vocabulary
from dendrowave.readers.table.column_heuristics import EVEN, ROUND, looks_like_stimulus, regularity
from dendrowave.readers.table.grid import FEWEST_LEVELS, Column, Columns, Table, counts_rows, listed
from dendrowave.readers.table.numerals import is_text
from dendrowave.readers.table.vocabulary import HINT, LIKELY, SURE, plain
from dendrowave.support.messages import counted

_TRANSPOSE = "each row is a curve, transpose the table, so that each column is one"


class Series(NamedTuple):
    """A column, with any replicates that stand beside it."""

    title: str
    columns: Columns


def choose(
    table: Table, stimulus: str | None, responses: list[str], taken: Columns, many: bool
) -> tuple[Column, list[Series]]:
    """With `many`, every series that is left beside the stimulus is a response."""
    numeric = [
        one for one in table.columns if column_heuristics.is_numeric(one) and one not in taken
    ]
    numeric = [one for one in numeric if not column_heuristics.is_remark(table, one)]
    x = None if stimulus is None else table.find(stimulus)
    indices = [one for one in numeric if _is_index(table, one, x, responses)]
    measured = [
        one
        for one in numeric
        if not (one in indices or column_heuristics.is_bookkeeping(table, one))
    ]

    # 1. What the user names is taken, as is a column headed just "stimulus" or "response".
    every = _series([one for one in measured if one is not x])
    if not responses and not many and [plain(one.title) for one in every].count("response") == 1:
        responses = ["response"]
    # As in Prism, a named title also covers the unheaded columns after it, unless the stimulus is
    # named too and no other title does so. The headers "stimulus" and "response" count as names.
    titles = [plain(one.title) for one in every]
    are_headed = "stimulus" in titles and list(map(plain, responses)) == ["response"]
    spans = not (x or are_headed) or sum(len(one.columns) > 1 for one in every) > 1
    ys = [_named(table, every, name, spans) for name in responses]
    free = [one for one in numeric if not any(one in y.columns for y in ys)]
    free = [one for one in free if one not in indices or numeric == table.columns[:2]]
    if not x and len(headed_x := [one for one in free if plain(one.name) == "stimulus"]) == 1:
        x = headed_x[0]
    free = [one for one in free if one is not x]
    wanted = (not x) + (not ys)

    # 2. Two columns of numbers are the stimulus and the response. 3. Of more, some are set aside.
    if len(free) == wanted and _are_pair(table, free, measured):
        left = [Series(one.name, [one]) for one in free]
    else:
        left = _series([one for one in free if one in measured])
        curves = [one for one in left if not vocabulary.says_summary(one.title, alone=True)]
        left = (curves if len(curves) > 2 else left) if many else _without_minor(left, wanted)

    # 4. The stimulus comes first, unless the headers say otherwise.
    if not x:
        if column_heuristics.has_levels_in_a_row(free):
            problem = f"line {table.lines[0]} seems to hold the stimuli. If {_TRANSPOSE}"
            raise table.record.error(f"{problem}; or else {doubts.NAME_THEM}")
        firsts = [one.columns[0] for one in left]
        x = _stimulus(firsts, wanted)
        if not x or len(left.pop(firsts.index(x)).columns) > 1:
            roles = ["stimulus"] if many or ys else ["stimulus", "response"]
            raise _question(table, roles, free, measured)

    # 5. What is still open is asked, and what could have gone otherwise is warned of.
    if not ys and len(left) != 1 and not (many and left):
        if not stimulus and counts_rows(x.filled):
            raise _question(table, ["stimulus", "response"], free, measured)
        raise _question(table, ["response"], [one for one in free if one is not x], measured)
    ys = ys or [_replicates(table, one) for one in left]
    if x in (columns := [column for y in ys for column in y.columns]):
        raise table.record.error(f"stimulus and response are both column {x}")
    is_named = stimulus or (plain(x.name) == "stimulus" and not column_heuristics.is_whole(x))
    guessed = [x] * (not is_named) + columns * (not responses)
    worded = [one for one in table.columns if one.score >= LIKELY and not looks_like_stimulus(x)]
    worded += filter(column_heuristics.has_marked_numbers, table.columns)
    unused = [one for one in dict.fromkeys(numeric + worded) if one not in (x, *columns, *taken)]
    likely = measured + worded + free * (many and len(ys) == 1)
    doubts.warn_of_columns(table, x, columns, guessed, unused, likely)
    return x, ys


def _series(columns: Columns) -> list[Series]:
    """Neighbours are replicates if they share a title, number it, or leave it to the first."""
    found: list[Series] = []
    for column in columns:
        stem = vocabulary.replicate_stem(column.name)
        title = column.name if stem is None else stem or "responses"
        last = found[-1] if found and found[-1].columns[-1].number == column.number - 1 else None
        if last and last.title and title in ("", last.title):
            last.columns.append(column)
        else:
            found.append(Series(title, [column]))
    return found


def _named(table: Table, every: list[Series], name: str, spans: bool) -> Series:
    titled = [one for one in every if plain(one.title) == plain(name)]
    first, *others = titled[0].columns if len(titled) == 1 else [table.find(name)]
    if others and (others[0].name or not column_heuristics.is_multiple(first, others[0])):
        return _replicates(table, titled[0], spans)
    return Series(first.name, [first])


def _replicates(table: Table, series: Series, spans: bool = True) -> Series:
    """Prism heads a mean, its error and its count just as it heads replicates."""
    first, *others = series.columns
    unsure = [one for one in others if not (_is_numbered(first) and _is_numbered(one))]
    is_alone = any(
        column_heuristics.are_unlike(first, one) for one in unsure if not _is_numbered(one)
    )
    is_alone |= not spans and any(one.name != first.name for one in unsure)
    if unsure:
        choice = f"took {first} alone" if is_alone else f"pooled {first} with the next columns"
        numbers = listed(one.number for one in series.columns)
        table.record.warn(f"{choice}; give response for each replicate among columns {numbers}")
    return Series(series.title, [first]) if is_alone else series


def _is_numbered(column: Column) -> bool:
    return vocabulary.replicate_stem(column.name) is not None


def _is_index(table: Table, column: Column, x: Column | None, responses: list[str]) -> bool:
    """Whether the first column numbers the rows, though its header does not say so."""
    if column.number > 1 or not column_heuristics.is_whole(column):
        return False
    others = [one for one in table.columns[1:] if one.name and column_heuristics.is_numeric(one)]
    is_serial = counts_rows(column.filled)
    if column.name:
        pair = [one for one in others if not column_heuristics.is_bookkeeping(table, one)]
        rivals = [one for one in pair if not any(map(one.is_spelled, responses))]
        return is_serial and len(pair) > 1 and any(_outranks(one, column, x) for one in rivals)
    if len(others) < 2:
        return is_serial and bool(others)
    # The index of pandas has no name, and may have gaps. Prism's stimulus can be just the same.
    is_stimulus = regularity(column) >= ROUND > regularity(others[0])
    is_stimulus &= len({one.score for one in others}) < 2
    return is_serial or (len(_series(others)) > 1 and not is_stimulus)


def _outranks(column: Column, counter: Column, named: Column | None) -> bool:
    """Even steps outrank a count of the rows under any header, and a header alone a vague one."""
    if regularity(column) == EVEN and column.score >= (0 if column.unit else HINT):
        return counter.score > -SURE
    return (column is named or column.score >= LIKELY) and abs(counter.score) < LIKELY


def _are_pair(table: Table, columns: Columns, measured: Columns) -> bool:
    """Not if the stimulus is in words, beside a response with its replicate or its error."""
    for column in (one for one in columns if one not in measured and one.number > 2):
        before = table.columns[column.number - 2]
        is_after_response = before.filled and before.score < 0 and not looks_like_stimulus(before)
        is_error = vocabulary.mentions_error(column.name) and regularity(column) < EVEN
        if is_error and is_after_response:
            return False
    return sum(map(_is_numbered, columns)) != 2


def _without_minor(series: list[Series], wanted: int) -> list[Series]:
    """Pass over minor columns, and those with a word like CV, if that leaves the ones wanted."""
    major = [one for one in series if not column_heuristics.is_minor(one.columns[0])]
    worded = [one for one in major if vocabulary.mentions_error(one.title)]
    kept = [one for one in major if one not in worded or looks_like_stimulus(one.columns[0])]
    kept = major[:wanted] if all(one in worded for one in major[wanted:]) else kept
    return kept if 0 < wanted == len(kept) else series


def _stimulus(columns: Columns, wanted: int) -> Column | None:
    """Of too many, it is the only one that is headed as a stimulus, or a first that stands out."""
    if len(columns) < wanted:
        return None
    if len(columns) == wanted:
        return columns[wanted == 2 and _is_reversed(*columns)]
    if len(sure := [one for one in columns if one.score == SURE]) == 1:
        return sure[0]
    (said, levels), *others = [(max(one.score, 0), regularity(one)) for one in columns]
    is_most_regular = levels >= max(0 if said else ROUND, *(other for _, other in others))
    stands_out = (said, levels) > max(others) and (said >= LIKELY or is_most_regular)
    return columns[0] if stands_out else None


def _is_reversed(first: Column, second: Column) -> bool:
    """Only headers reverse the order. The less the levels agree, the clearer they must be."""
    before, after, lead = regularity(first), regularity(second), second.score - first.score
    if after > before:
        return lead > HINT or second.score >= max(first.score, LIKELY)
    if after == before:  # a frequency is that of stimuli about as often as that of spikes
        return lead > LIKELY + vocabulary.words(first.name).startswith("freq")
    return lead >= (2 * SURE if before == EVEN and after < ROUND else SURE)


def _question(table: Table, roles: list[str], free: Columns, measured: Columns) -> Exception:
    problem = f"cannot tell the {' and the '.join(roles)} among "
    problem += f"{counted(len(free), 'numeric column')} ({listed(free)})"
    problem += f"; name {'them' if len(roles) > 1 else 'it'} with {' and '.join(roles)}"
    if "response" in roles and sum(one in measured for one in free) > len(roles):
        problem += "; repeat response for replicates, or give group 'column' for a curve from each"
    if len(free) >= FEWEST_LEVELS and (len(free) > len(table.lines) or not is_text(free[-1].name)):
        problem += f". If {_TRANSPOSE}"
    if aside := [one for one in free if one not in measured]:
        problem += f". Errors, counts and row numbers are not taken: {listed(aside)}"
    return table.record.error(problem)
