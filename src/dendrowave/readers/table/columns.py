"""Choose the columns of the stimulus and the response, by the rules of docs/own-data.md."""

from typing import NamedTuple

from dendrowave.readers.table import column_heuristics, doubts, vocabulary
from dendrowave.readers.table.column_heuristics import EVEN, ROUND, looks_like_stimulus, regularity
from dendrowave.readers.table.grid import (
    FEWEST_LEVELS,
    Column,
    Columns,
    Table,
    is_row_numbers,
    listed,
)
from dendrowave.readers.table.numerals import is_text
from dendrowave.readers.table.vocabulary import HINT, LIKELY, SURE, plain
from dendrowave.support.messages import counted

_TRANSPOSE = "each row is a curve, transpose the table, so that each column is one"


class Series(NamedTuple):
    """A column, together with any replicates of it in the next columns."""

    title: str
    columns: Columns


def choose(
    table: Table, stimulus: str | None, responses: list[str], taken: Columns, many: bool
) -> tuple[Column, list[Series]]:
    """Return the column of stimuli, and the series of responses.

    `stimulus` and `responses` are the names that the user gave, if any. `taken` are the columns
    that already serve as groups or errors. With `many`, every remaining series is a response.
    """
    candidates = [column for column in table.columns if column not in taken]
    numeric = [column for column in candidates if column_heuristics.is_numeric(column)]
    numeric = [column for column in numeric if not column_heuristics.is_remark(table, column)]
    x = None if stimulus is None else table.find(stimulus)
    indices = [column for column in numeric if _is_index(table, column, x, responses)]
    measured = [
        column
        for column in numeric
        if not (column in indices or column_heuristics.is_bookkeeping(table, column))
    ]

    # 1. Take the columns that the user names, or that are headed just "stimulus" or "response".
    all_series = _series([column for column in measured if column is not x])
    titles = [plain(series.title) for series in all_series]
    if not responses and not many and titles.count("response") == 1:
        responses = ["response"]
    # As in Prism, a named title also covers the unheaded columns after it, unless the stimulus is
    # named too and no other title does so. The headers "stimulus" and "response" count as names.
    are_headed = "stimulus" in titles and list(map(plain, responses)) == ["response"]
    spans = not (x or are_headed) or sum(len(series.columns) > 1 for series in all_series) > 1
    ys = [_named(table, all_series, name, spans) for name in responses]
    unassigned = [column for column in numeric if not any(column in y.columns for y in ys)]
    unassigned = [
        column for column in unassigned if column not in indices or numeric == table.columns[:2]
    ]
    headed_x = [column for column in unassigned if plain(column.name) == "stimulus"]
    if not x and len(headed_x) == 1:
        x = headed_x[0]
    unassigned = [column for column in unassigned if column is not x]
    wanted = (not x) + (not ys)

    # 2. If just as many numeric columns are left as are needed, take them. 3. If there are more,
    # set aside errors, counts, indices and minor columns.
    if len(unassigned) == wanted and _are_pair(table, unassigned, measured):
        remaining = [Series(column.name, [column]) for column in unassigned]
    else:
        remaining = _series([column for column in unassigned if column in measured])
        curves = [
            series for series in remaining if not vocabulary.says_summary(series.title, alone=True)
        ]
        if not many:
            remaining = _without_minor(remaining, wanted)
        elif len(curves) > 2:
            remaining = curves

    # 4. The stimulus comes first, unless the headers say otherwise.
    if not x:
        if column_heuristics.has_levels_in_a_row(unassigned):
            problem = f"line {table.lines[0]} seems to hold the stimuli. If {_TRANSPOSE}"
            raise table.log.error(f"{problem}; or else {doubts.NAME_THEM}")
        firsts = [series.columns[0] for series in remaining]
        x = _stimulus(firsts, wanted)
        if not x or len(remaining.pop(firsts.index(x)).columns) > 1:
            roles = ["stimulus"] if many or ys else ["stimulus", "response"]
            raise _ambiguity_error(table, roles, unassigned, measured)

    # 5. Raise an error if the response is still unclear, and warn of any doubtful choice.
    if not ys and len(remaining) != 1 and not (many and remaining):
        if not stimulus and is_row_numbers(x.filled):
            raise _ambiguity_error(table, ["stimulus", "response"], unassigned, measured)
        others = [column for column in unassigned if column is not x]
        raise _ambiguity_error(table, ["response"], others, measured)
    ys = ys or [_replicates(table, series) for series in remaining]
    if x in (columns := [member for y in ys for member in y.columns]):
        raise table.log.error(f"stimulus and response are both column {x}")
    is_named = stimulus or (plain(x.name) == "stimulus" and not column_heuristics.is_whole(x))
    guessed = [x] * (not is_named) + columns * (not responses)
    suspects = [
        column for column in table.columns if column.score >= LIKELY and not looks_like_stimulus(x)
    ]
    suspects += filter(column_heuristics.has_marked_numbers, table.columns)
    unused = [
        column
        for column in dict.fromkeys(numeric + suspects)
        if column not in (x, *columns, *taken)
    ]
    likely = measured + suspects + unassigned * (many and len(ys) == 1)
    doubts.warn_of_columns(table, x, columns, guessed, unused, likely)
    return x, ys


def _series(columns: Columns) -> list[Series]:
    """Group neighbouring columns into series of replicates.

    Columns belong together if they have the same header, the same one with a number (as in
    "rep 1" and "rep 2"), or a header over the first of them only.
    """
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


def _named(table: Table, all_series: list[Series], name: str, spans: bool) -> Series:
    """Find the response that the user named, with its replicates if the name is a shared title."""
    titled = [series for series in all_series if plain(series.title) == plain(name)]
    first, *others = titled[0].columns if len(titled) == 1 else [table.find(name)]
    if others and (others[0].name or not column_heuristics.is_multiple(first, others[0])):
        return _replicates(table, titled[0], spans)
    return Series(first.name, [first])


def _replicates(table: Table, series: Series, spans: bool = True) -> Series:
    """Decide whether the columns under one title are replicates, or keep only the first.

    Prism heads a mean, its error and its count just as it heads replicates. So unless the columns
    are numbered, their sizes decide, with a warning. With `spans` false, a title does not cover
    columns that lack it.
    """
    first, *others = series.columns
    unsure = [column for column in others if not (_is_numbered(first) and _is_numbered(column))]
    is_alone = any(
        column_heuristics.are_unlike(first, column) for column in unsure if not _is_numbered(column)
    )
    is_alone |= not spans and any(column.name != first.name for column in unsure)
    if unsure:
        choice = f"took {first} alone" if is_alone else f"pooled {first} with the next columns"
        numbers = listed(column.number for column in series.columns)
        table.log.warn(f"{choice}; give response for each replicate among columns {numbers}")
    return Series(series.title, [first]) if is_alone else series


def _is_numbered(column: Column) -> bool:
    """Whether the header numbers a replicate, as "rep 2" does."""
    return vocabulary.replicate_stem(column.name) is not None


def _is_index(table: Table, column: Column, x: Column | None, responses: list[str]) -> bool:
    """Whether this is a first column that only numbers the rows, although no header says so."""
    if column.number > 1 or not column_heuristics.is_whole(column):
        return False
    others = [
        other for other in table.columns[1:] if other.name and column_heuristics.is_numeric(other)
    ]
    is_serial = is_row_numbers(column.filled)
    if column.name:
        pair = [other for other in others if not column_heuristics.is_bookkeeping(table, other)]
        rivals = [other for other in pair if not any(map(other.is_spelled, responses))]
        return is_serial and len(pair) > 1 and any(_outranks(rival, column, x) for rival in rivals)
    if len(others) < 2:
        return is_serial and bool(others)
    # An index written by pandas has no header, and may have gaps. But a stimulus from Prism has no
    # header either, so the column is kept if its values look more like stimuli than the next one's.
    is_stimulus = regularity(column) >= ROUND > regularity(others[0])
    is_stimulus &= len({other.score for other in others}) < 2
    return is_serial or (len(_series(others)) > 1 and not is_stimulus)


def _outranks(column: Column, counter: Column, named: Column | None) -> bool:
    """Whether `column` is a more likely stimulus than `counter`, which holds 1, 2, 3 and so on.

    With evenly spaced values it is, unless the counter is clearly headed as a response. Otherwise
    it must be named or headed as a stimulus, and the counter's header must be vague.
    """
    if regularity(column) == EVEN and column.score >= (0 if column.unit else HINT):
        return counter.score > -SURE
    return (column is named or column.score >= LIKELY) and abs(counter.score) < LIKELY


def _are_pair(table: Table, columns: Columns, measured: Columns) -> bool:
    """Whether these columns can be the stimulus and the response.

    They cannot if they look like a response with its error, or like two replicates. That happens
    when the stimuli are written in words, and so are not among the numeric columns.
    """
    for candidate in (column for column in columns if column not in measured and column.number > 2):
        before = table.columns[candidate.number - 2]
        is_after_response = before.filled and before.score < 0 and not looks_like_stimulus(before)
        is_error = vocabulary.mentions_error(candidate.name) and regularity(candidate) < EVEN
        if is_error and is_after_response:
            return False
    return sum(map(_is_numbered, columns)) != 2


def _without_minor(series: list[Series], wanted: int) -> list[Series]:
    """Leave out minor columns, and those whose header has a word such as "CV".

    Do so only if exactly the `wanted` number of series remains.
    """
    major = [
        candidate for candidate in series if not column_heuristics.is_minor(candidate.columns[0])
    ]
    like_errors = [candidate for candidate in major if vocabulary.mentions_error(candidate.title)]
    kept = [
        candidate
        for candidate in major
        if candidate not in like_errors or looks_like_stimulus(candidate.columns[0])
    ]
    kept = major[:wanted] if all(candidate in like_errors for candidate in major[wanted:]) else kept
    return kept if 0 < wanted == len(kept) else series


def _stimulus(columns: Columns, wanted: int) -> Column | None:
    """Choose the stimulus, or return None if that is unclear. `wanted` columns are still needed.

    If there are more candidates than that, take the only one that is clearly headed as a stimulus.
    Failing that, take the first if its header and its values set it apart from the others.
    """
    if len(columns) < wanted:
        return None
    if len(columns) == wanted:
        return columns[wanted == 2 and _is_reversed(*columns)]
    if len(sure := [column for column in columns if column.score == SURE]) == 1:
        return sure[0]
    (score, levels), *others = [(max(column.score, 0), regularity(column)) for column in columns]
    is_most_regular = levels >= max(0 if score else ROUND, *(other for _, other in others))
    stands_out = (score, levels) > max(others) and (score >= LIKELY or is_most_regular)
    return columns[0] if stands_out else None


def _is_reversed(first: Column, second: Column) -> bool:
    """Whether the second column is the stimulus, rather than the first.

    Only the headers can reverse the usual order. The less the spacing of the values supports that,
    the clearer the headers must be.
    """
    before, after, lead = regularity(first), regularity(second), second.score - first.score
    if after > before:
        return lead > HINT or second.score >= max(first.score, LIKELY)
    if after == before:
        # "Frequency" heads a stimulus about as often as a response, so it needs a clearer lead.
        return lead > LIKELY + vocabulary.words(first.name).startswith("freq")
    return lead >= (2 * SURE if before == EVEN and after < ROUND else SURE)


def _ambiguity_error(
    table: Table, roles: list[str], unassigned: Columns, measured: Columns
) -> Exception:
    """Build the error that asks the user to name the columns for these roles."""
    problem = f"cannot tell the {' and the '.join(roles)} among "
    problem += f"{counted(len(unassigned), 'numeric column')} ({listed(unassigned)})"
    problem += f"; name {'them' if len(roles) > 1 else 'it'} with {' and '.join(roles)}"
    if "response" in roles and sum(column in measured for column in unassigned) > len(roles):
        problem += "; repeat response for replicates, or give group 'column' for a curve from each"
    is_wide = len(unassigned) >= FEWEST_LEVELS
    if is_wide and (len(unassigned) > len(table.lines) or not is_text(unassigned[-1].name)):
        problem += f". If {_TRANSPOSE}"
    if aside := [column for column in unassigned if column not in measured]:
        problem += f". Errors, counts and row numbers are not taken: {listed(aside)}"
    return table.log.error(problem)
