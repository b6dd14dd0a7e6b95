"""Turn columns of cells into numbers of one unit."""

import math
import re
from collections import Counter
from dataclasses import replace

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.readers.table import numerals
from dendrowave.readers.table.grid import Column, Columns, Table, is_monotonic, listed
from dendrowave.readers.table.numerals import Quantity, is_missing, is_unit, split_prefix
from dendrowave.readers.table.vocabulary import scale_said, words
from dendrowave.support.messages import counted

Cells = list[Quantity | None]


def parse(
    table: Table, column: Column, marks: set[str], units: Column | None = None, advice: str = ""
) -> Cells:
    """Read each cell of a column as a quantity, or as None if it is missing.

    An ambiguous cell such as 1,234 takes the decimal mark of its column, or else the one in
    `marks`. A cell without a unit takes it from the column `units`, or else from the header.
    `advice` is added to the error for a cell that is no number.
    """
    marks = column.decimal_marks or marks
    if not marks and table.delimiter != ";" and not any("," in cell for cell in column.cells):
        marks = {"."}
    # A bare number may be in the header's unit, or in the last unit written above it. Try both.
    headed, carried, last = Cells(), Cells(), column.unit
    for row, cell in enumerate(column.cells):
        options = numerals.readings(cell)
        values = set(options.values())
        if len(values) > 1 and len(marks) == 1:
            values = {options[mark] for mark in marks}
        if len(values) != 1 and not is_missing(cell):
            problem = numerals.why_no_number(cell, advice)
            raise table.log.error(problem, table.lines[row], column)
        found = values.pop() if values else None
        unit = units.cells[row] if units and not is_missing(units.cells[row]) else ""
        unit = found.unit if found and found.unit else unit
        last = unit or last
        headed.append(found and Quantity(found.value, unit or column.unit, found.error))
        carried.append(found and Quantity(found.value, last, found.error))
    own, other = ([quantity.size for quantity in cells if quantity] for cells in (headed, carried))
    if not column.unit or own == other:
        return headed
    # Under a header in nM, "300, 1 µM, 3, 10" only rises if 3 and 10 are in µM too.
    is_carried = is_monotonic(other) and not is_monotonic(own)
    unit = "the last unit above them" if is_carried else column.unit
    table.log.warn(f"took bare numbers in {column} to be in {unit}; write the unit of each")
    return carried if is_carried else headed


def is_unit_column(column: Column) -> bool:
    """Whether a column holds units, such as nM and µM.

    Single letters alone may be labels, and a column called "unit" may number neurons, so neither is
    enough.
    """
    cells = set(column.filled)
    if "unit" in column.name.casefold():
        return any(is_unit(cell) and (len(cell) > 1 or cell in "M%") for cell in cells)
    return all(is_unit(cell) and " " not in cell for cell in cells) and any(
        cell[1:] for cell in cells
    )


def unit_column_of(table: Table, column: Column, *, beside: bool = False) -> Column | None:
    """Find the column that gives the unit of each cell of `column`, if there is one.

    It is named after it, as in "dose unit", or with `beside` it may be the next column. Its units
    must differ only in their prefixes.
    """
    for other in table.columns:
        owner = "unit" in other.name.casefold() and re.sub(r" ?units? ?", "", words(other.name))
        is_named = owner and other is not column and words(column.name).startswith(owner)
        if (is_named or (beside and other.number == column.number + 1)) and is_unit_column(other):
            return other if len({split_prefix(cell)[1] for cell in other.filled}) == 1 else None
    return None


def in_one_unit(table: Table, parsed: list[tuple[Column, Cells]]) -> tuple[Floats, str]:
    """Convert parsed columns to a common unit. Return the values as [row, column], and the unit.

    It is the header's unit if that fits the cells. Otherwise it is the only unit that the cells
    use, or else their base unit without a prefix.
    """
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
                raise table.log.error(problem, table.lines[row], column)
            values[row, place] = numerals.shifted(cell.value, power - split_prefix(target)[0])
    return values, target


def measurements(
    table: Table, ys: Columns, errors: Columns, marks: set[str]
) -> tuple[Floats, Floats, str]:
    """Return the responses and any errors, by row and column, and the unit of both."""
    if errors and len(errors) != len(ys):
        problem = f"error names {counted(len(errors), 'column')} for {len(ys)} of responses"
        raise table.log.error(f"{problem} ({listed(ys)}); give one for each, in that order")
    parsed = []
    for y in ys:
        shared = replace(y, unit=y.unit or ys[0].unit)  # replicates share a header
        parsed.append((y, parse(table, shared, marks, unit_column_of(table, y))))
        if y.has_errors and y not in errors:
            table.log.note(f"the errors in {y} are not used; error {y} takes them")
    for column, (y, means) in zip(errors, parsed[:], strict=False):
        if column is y:
            own = [Quantity(mean.error) if mean and mean.error else None for mean in means]
        elif column.has_errors:
            raise table.log.error(f"{column} holds means too, so it must be a response")
        else:
            own = parse(table, replace(column, cells=[c.lstrip("± ") for c in column.cells]), marks)
        pairs = zip(own, means, strict=True)
        own = [
            error and mean and Quantity(error.value, error.unit or mean.unit)
            for error, mean in pairs
        ]
        parsed.append((column, own))
    values, unit = in_one_unit(table, parsed)
    for y in (response for response in ys if scale_said(response.name) or scale_said(unit)):
        name = numerals.with_unit(y.name, unit)
        table.log.warn(f"{name!r} seems to hold logarithms, and is fitted as it stands")
    return values[:, : len(ys)], values[:, len(ys) :], unit
