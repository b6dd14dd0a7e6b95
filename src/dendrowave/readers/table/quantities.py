"""Turn columns of cells into numbers of one unit."""

import math
import re
from collections import Counter
from dataclasses import replace

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.readers.table import numerals
from dendrowave.readers.table.grid import Column, Columns, Table, is_graded, listed
from dendrowave.readers.table.numerals import Quantity, is_missing, is_unit, split_prefix
from dendrowave.readers.table.vocabulary import scale_said, words
from dendrowave.support.messages import counted

Cells = list[Quantity | None]


def parse(
    table: Table, column: Column, marks: set[str], units: Column | None = None, advice: str = ""
) -> Cells:
    """A cell takes a doubtful decimal mark from those around, and a unit from its row or header."""
    marks = column.marks or marks
    if not marks and table.delimiter != ";" and not any("," in cell for cell in column.cells):
        marks = {"."}
    headed, carried, last = Cells(), Cells(), column.unit
    for row, cell in enumerate(column.cells):
        options = numerals.readings(cell)
        values = set(options.values())
        if len(values) > 1 and len(marks) == 1:
            values = {options[mark] for mark in marks}
        if len(values) != 1 and not is_missing(cell):
            problem = numerals.why_no_number(cell, advice)
            raise table.record.error(problem, table.lines[row], column)
        one = values.pop() if values else None
        unit = units.cells[row] if units and not is_missing(units.cells[row]) else ""
        unit = one.unit if one and one.unit else unit
        last = unit or last
        headed.append(one and Quantity(one.value, unit or column.unit, one.error))
        carried.append(one and Quantity(one.value, last, one.error))
    own, other = ([one.size for one in cells if one] for cells in (headed, carried))
    if not column.unit or own == other:
        return headed
    is_carried = is_graded(other) and not is_graded(own)  # as in 300, 1 µM, 3, 10 under nM
    unit = "the last unit above them" if is_carried else column.unit
    table.record.warn(f"took bare numbers in {column} to be in {unit}; write the unit of each")
    return carried if is_carried else headed


def is_unit_column(column: Column) -> bool:
    """A letter alone may be a label, and a column called "unit" may name neurons."""
    cells = set(column.filled)
    if "unit" in column.name.casefold():
        return any(is_unit(cell) and (len(cell) > 1 or cell in "M%") for cell in cells)
    return all(is_unit(one) and " " not in one for one in cells) and any(one[1:] for one in cells)


def unit_column_of(table: Table, column: Column, *, beside: bool = False) -> Column | None:
    """The column of like units that bears this one's name or, if `beside`, is on its right."""
    for other in table.columns:
        owner = "unit" in other.name.casefold() and re.sub(r" ?units? ?", "", words(other.name))
        is_named = owner and other is not column and words(column.name).startswith(owner)
        if (is_named or (beside and other.number == column.number + 1)) and is_unit_column(other):
            return other if len({split_prefix(cell)[1] for cell in other.filled}) == 1 else None
    return None


def in_one_unit(table: Table, parsed: list[tuple[Column, Cells]]) -> tuple[Floats, str]:
    """Convert to the header's unit, else to the only one used, else to the one with no prefix."""
    # A bare 0 is the same in any unit.
    used = Counter(cell.unit for _, cells in parsed for cell in cells if cell and any(cell[:2]))
    usual = used.most_common(1)[0][0] if used else ""
    base, target = split_prefix(usual)[1], parsed[0][0].unit
    if split_prefix(target)[1] != base:
        target = usual if len(set(map(split_prefix, used))) < 2 else base
    values = np.full((len(table.lines), len(parsed)), math.nan)
    for place, (column, cells) in enumerate(parsed):
        for row, cell in ((row, cell) for row, cell in enumerate(cells) if cell):
            power, own_base = split_prefix(cell.unit)
            if cell.unit in used and own_base != base:
                own, others = (repr(unit) if unit else "no unit" for unit in (cell.unit, usual))
                problem = f"{column.cells[row]!r} has {own} where other cells have {others}"
                problem += "; give them one unit"
                raise table.record.error(problem, table.lines[row], column)
            values[row, place] = numerals.shifted(cell.value, power - split_prefix(target)[0])
    return values, target


def measurements(
    table: Table, ys: Columns, errors: Columns, marks: set[str]
) -> tuple[Floats, Floats, str]:
    """Return the responses and any errors, by row and column, and the unit of both."""
    if errors and len(errors) != len(ys):
        problem = f"error names {counted(len(errors), 'column')} for {len(ys)} of responses"
        raise table.record.error(f"{problem} ({listed(ys)}); give one for each, in that order")
    parsed = []
    for y in ys:
        shared = replace(y, unit=y.unit or ys[0].unit)  # replicates share a header
        parsed.append((y, parse(table, shared, marks, unit_column_of(table, y))))
        if y.has_errors and y not in errors:
            table.record.note(f"the errors in {y} are not used; error {y} takes them")
    for column, (y, means) in zip(errors, parsed[:], strict=False):
        if column is y:
            own = [Quantity(one.error) if one and one.error else None for one in means]
        elif column.has_errors:
            raise table.record.error(f"{column} holds means too, so it must be a response")
        else:
            own = parse(table, replace(column, cells=[c.lstrip("± ") for c in column.cells]), marks)
        pairs = zip(own, means, strict=True)
        own = [one and mean and Quantity(one.value, one.unit or mean.unit) for one, mean in pairs]
        parsed.append((column, own))
    values, unit = in_one_unit(table, parsed)
    for y in (one for one in ys if scale_said(one.name) or scale_said(unit)):
        name = numerals.with_unit(y.name, unit)
        table.record.warn(f"{name!r} seems to hold logarithms, and is fitted as it stands")
    return values[:, : len(ys)], values[:, len(ys) :], unit
