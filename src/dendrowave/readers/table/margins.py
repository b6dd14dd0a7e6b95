"""What stands in a table's margins and is no measurement: notes beside it, and summary rows."""

from collections import Counter, defaultdict
from itertools import zip_longest

from dendrowave.readers.table import grid, vocabulary
from dendrowave.readers.table.grid import FEWEST_LEVELS, SAMPLE, Record, Row, listed, listed_lines
from dendrowave.readers.table.numerals import is_number, reading
from dendrowave.readers.table.vocabulary import plain, says_statistic, says_summary
from dendrowave.support.messages import counted


def without_side_notes(rows: list[Row], record: Record) -> list[Row]:
    """A note is a short list of different words with a number each, or one of statistics."""
    numbers, words = defaultdict(set), defaultdict[int, dict[int, str]](dict)  # by column and line
    for row in rows[:SAMPLE]:
        for i, cell in enumerate(row.cells):
            if is_number(cell):
                numbers[i].add(row.line)
            elif cell:
                words[i][row.line] = cell
    # The table has the two longest columns of numbers, and any labels right before them.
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
        is_apart = i > pair[1] and (i - 1 not in used or labels == words[i])  # or has no header
        is_statistics = any(says_summary(one) or says_statistic(one) for one in labels.values())
        is_no_data = body - set(labels) or i in lists
        if is_list and ((has_values and is_no_data) or (is_apart and is_statistics)):
            side |= {i, i + 1} if has_values else {i}
            has_units = has_values and words[i + 2] and set(words[i + 2]) <= numbers[i + 1]
            side |= {i + 2} if has_units and not numbers[i + 2] else set()
    if not side:
        return rows
    places = f"column{'s' * (len(side) > 1)} {listed(i + 1 for i in sorted(side))}"
    record.note(f"left out as notes beside the table: {places}")
    kept = [Row(n, ["" if i in side else one for i, one in enumerate(row)]) for n, row, _ in rows]
    return [row for row in kept if row.text]


def _lists_statistics(labels: list[str]) -> bool:
    found = {one for one in labels if says_summary(one, alone=True) or says_statistic(one)}
    return len(found) > max(2, len(labels) / 2)


def without_summaries(
    rows: list[Row], names: list[str], numeric: list[int], group: list[str], record: Record
) -> list[Row]:
    marks = set()
    for i, (name, *cells) in enumerate(zip_longest(names, *(r.cells for r in rows), fillvalue="")):
        # Past the first two columns of numbers, only a label that every row has is no mere remark.
        if i > numeric[:2][-1] and (vocabulary.says_no_condition(name) or not all(cells)):
            continue
        counts = Counter(cell for cell in cells if not is_number(cell))
        labels = {one for one in counts if says_summary(one, alone=i > numeric[-1])}
        # Alone, N or max is as likely to name a level.
        sure = {one for one in counts if counts[one] == 1 and len(one) > 1 and one[0] not in "mM"}
        labels |= set(filter(says_statistic, counts if labels or i in numeric else sure))
        most = FEWEST_LEVELS if {plain(name), str(i + 1)} & set(map(plain, group)) else len(rows)
        marks |= {(i, one) for one in labels if counts[one] < most}
    lines = {row.line for row in rows if not marks.isdisjoint(enumerate(row.cells))}
    if len(lines) in (0, len(rows)) or not (lines := lines - _in_step(rows, lines, names, numeric)):
        return rows
    shown = listed(sorted({repr(label) for _, label in marks}), 6)
    summaries = f"{counted(len(lines), 'summary row')}, {shown}: {listed_lines(sorted(lines))}"
    record.warn(f"left out {summaries}; relabel any that is a measurement")
    return [row for row in rows if row.line not in lines]


def _in_step(rows: list[Row], marked: set[int], names: list[str], numeric: list[int]) -> set[int]:
    """Rows of one steady series of stimuli, which are measurements whatever stands beside them."""
    last = max(row.line for row in rows if row.line not in marked)
    body, name_at = [row for row in rows if row.line <= last], Row(0, names).at
    headed = [i for i in numeric if name_at(i) and not vocabulary.says_tally(name_at(i))]
    is_steady = headed and grid.is_graded([reading(row.at(headed[0])).value for row in body])
    return {row.line for row in body} if is_steady else set()
