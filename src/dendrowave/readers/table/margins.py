"""Leave out what surrounds the measurements: notes beside the table, and summary rows."""

from collections import Counter, defaultdict
from itertools import zip_longest

from dendrowave.readers.table import grid, vocabulary
from dendrowave.readers.table.grid import (
    FEWEST_LEVELS,
    SAMPLE_ROWS,
    ReadingLog,
    Row,
    listed,
    listed_lines,
)
from dendrowave.readers.table.numerals import is_number, reading
from dendrowave.readers.table.vocabulary import plain, says_statistic, says_summary
from dendrowave.support.messages import counted


def without_side_notes(rows: list[Row], log: ReadingLog) -> list[Row]:
    """Blank the columns that hold notes beside the table, such as "EC50, 3.2".

    Notes are a short column of different words with a number next to each, or a separate column
    that names statistics.
    """
    # For each column, the lines that hold numbers, and the words by line.
    numbers, words = defaultdict(set), defaultdict[int, dict[int, str]](dict)
    for row in rows[:SAMPLE_ROWS]:
        for i, cell in enumerate(row.cells):
            if is_number(cell):
                numbers[i].add(row.line)
            elif cell:
                words[i][row.line] = cell
    # The table itself includes the first two long columns of numbers, and the column before them,
    # which may hold labels. Only the other columns can be notes.
    length = max([3, *sorted(map(len, numbers.values()))[-2:-1]])
    lists = {i for i in words if _lists_statistics(list(words[i].values()))}
    pair = [i for i in sorted(numbers) if len(numbers[i]) >= length and i - 1 not in lists][:2]
    if len(pair) < 2 or not (body := numbers[pair[0]] & numbers[pair[1]]):
        return rows
    side, top, used = set(), min(body), {*numbers, *words}
    for i in used - set(range(pair[0] - 1, pair[1] + 1)):
        labels = {line: word for line, word in words[i].items() if line >= top}
        values = {line for line in numbers[i + 1] if line >= top}
        is_list = len(labels) >= len(numbers[i]) and 2 * len(set(labels.values())) > len(labels)
        has_values = bool(values) and values <= set(labels)
        # A column stands apart if it comes after an empty column, or has no header.
        is_apart = i > pair[1] and (i - 1 not in used or labels == words[i])
        is_statistics = any(
            says_summary(label) or says_statistic(label) for label in labels.values()
        )
        is_no_data = body - set(labels) or i in lists
        if is_list and ((has_values and is_no_data) or (is_apart and is_statistics)):
            side |= {i, i + 1} if has_values else {i}
            has_units = has_values and words[i + 2] and set(words[i + 2]) <= numbers[i + 1]
            side |= {i + 2} if has_units and not numbers[i + 2] else set()
    if not side:
        return rows
    places = f"column{'s' * (len(side) > 1)} {listed(i + 1 for i in sorted(side))}"
    log.note(f"left out as notes beside the table: {places}")
    kept = [Row(n, ["" if i in side else cell for i, cell in enumerate(row)]) for n, row, _ in rows]
    return [row for row in kept if row.text]


def _lists_statistics(labels: list[str]) -> bool:
    """Whether most of the labels, and at least three, name statistics such as Mean or SD."""
    found = {label for label in labels if says_summary(label, alone=True) or says_statistic(label)}
    return len(found) > max(2, len(labels) / 2)


def without_summaries(
    rows: list[Row], names: list[str], numeric: list[int], group: list[str], log: ReadingLog
) -> list[Row]:
    """Leave out the rows with a label such as Mean or SD, and warn of it.

    In a column that `group` names, a label with enough rows for a curve is kept.
    """
    marks = set()
    for i, (name, *cells) in enumerate(zip_longest(names, *(r.cells for r in rows), fillvalue="")):
        # To the right of the first two numeric columns, a column holds labels only if every row has
        # one. Otherwise it holds remarks, which may well mention a mean.
        if i > numeric[:2][-1] and (vocabulary.says_no_condition(name) or not all(cells)):
            continue
        counts = Counter(cell for cell in cells if not is_number(cell))
        labels = {label for label in counts if says_summary(label, alone=i > numeric[-1])}
        # Without a label such as Mean in the column, "N" or "max" may be the name of a condition.
        sure = {
            label
            for label in counts
            if counts[label] == 1 and len(label) > 1 and label[0] not in "mM"
        }
        labels |= set(filter(says_statistic, counts if labels or i in numeric else sure))
        most = FEWEST_LEVELS if {plain(name), str(i + 1)} & set(map(plain, group)) else len(rows)
        marks |= {(i, label) for label in labels if counts[label] < most}
    lines = {row.line for row in rows if not marks.isdisjoint(enumerate(row.cells))}
    if len(lines) in (0, len(rows)) or not (
        lines := lines - _lines_in_series(rows, lines, names, numeric)
    ):
        return rows
    shown = listed(sorted({repr(label) for _, label in marks}), 6)
    summaries = f"{counted(len(lines), 'summary row')}, {shown}: {listed_lines(sorted(lines))}"
    log.warn(f"left out {summaries}; relabel any that is a measurement")
    return [row for row in rows if row.line not in lines]


def _lines_in_series(
    rows: list[Row], marked: set[int], names: list[str], numeric: list[int]
) -> set[int]:
    """Return the lines that form one rising or falling series of stimuli, if there is one.

    Such rows are measurements, even if they are `marked` by a label that sounds like a summary.
    """
    last = max(row.line for row in rows if row.line not in marked)
    body, name_at = [row for row in rows if row.line <= last], Row(0, names).at
    headed = [i for i in numeric if name_at(i) and not vocabulary.says_tally(name_at(i))]
    is_steady = headed and grid.is_monotonic([reading(row.at(headed[0])).value for row in body])
    return {row.line for row in body} if is_steady else set()
