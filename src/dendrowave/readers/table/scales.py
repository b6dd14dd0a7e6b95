"""Turn a column of stimuli, which may hold logarithms, into intensities."""

import re
from dataclasses import replace

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.readers.table.grid import FEWEST_LEVELS, Column, Table, listed_lines
from dendrowave.readers.table.numerals import split_prefix
from dendrowave.readers.table.quantities import in_one_unit, parse, unit_column_of
from dendrowave.readers.table.vocabulary import scale_said, stimulus_score
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.messages import counted

_DECADES_PER_STEP = {"log10": 1, "-log10": -1, "dB": 0.1}
INTENSITY_NAMES = {"linear": "{}", "log10": "10^({})", "-log10": "10^-({})", "dB": "10^({} / 10)"}
SCALES = tuple(INTENSITY_NAMES)
_MOST_DECADES = 100
_WIDEST_LIKELY_RANGE = 20  # in powers of ten; no experiment varies its stimulus more


def checked_scale(scale: str | None) -> str | None:
    spelled = str(scale).replace("\N{MINUS SIGN}", "-").casefold()
    found = next((known for known in SCALES if known.casefold() == spelled), None)
    if scale is not None and found is None:
        raise invalid_argument("scale", scale, f"one of {', '.join(SCALES)}")
    return found


def intensities(
    table: Table, column: Column, scale: str | None, marks: set[str]
) -> tuple[Floats, str]:
    """Return the stimuli on a linear scale, and the unit of the column."""
    is_log = scale in _DECADES_PER_STEP
    # How a stimulus of zero is written on this scale.
    zero = ("inf" if scale == "-log10" else "-inf") if is_log else "0"
    advice = f"if it means no stimulus write {zero}"
    is_zero = [is_log and cell.casefold() == zero for cell in column.cells]
    texts = np.where(is_zero, "", np.array(column.cells, object)).tolist()
    units = unit_column_of(table, column, beside=True)
    remedy = f"if the row is a note or a header, start it with #; {advice}"
    cells = parse(table, replace(column, cells=texts), marks, units, remedy)
    converted, unit = in_one_unit(table, [(column, cells)])
    values = converted[:, 0]
    _check_header(table, column, unit, scale, values)
    if not is_log:
        _check_sign(table, column, unit, values)
        return values, unit
    decades = values * _DECADES_PER_STEP[str(scale)]
    if (is_huge := np.abs(decades) > _MOST_DECADES).any():
        problem = f"{values[is_huge][0]:g} is too large to be a logarithm; leave out scale"
        problem += "" if scale == "dB" else ", or give dB if these are decibels"
        raise table.log.error(problem, table.lines[is_huge.argmax()], column)
    others = np.unique(decades[np.isfinite(decades) & (decades != 0)])
    if scale != "dB" and others.size and np.ptp(others) > _WIDEST_LIKELY_RANGE:
        span = f"with scale {scale}, the stimuli span {np.ptp(others):.0f} powers of ten"
        table.log.warn(f"{span}; give scale dB if they are decibels")
    if 0 in decades and others.size > 2 and np.abs(others).min() > 2 * np.diff(others).max():
        place = f"line {table.lines[(decades == 0).argmax()]}"
        table.log.warn(f"the 0 at {place} is read as an intensity of 1; {advice}")
    return np.where(is_zero, 0, 10.0**decades), unit


def _check_header(
    table: Table, column: Column, unit: str, scale: str | None, values: Floats
) -> None:
    """Refuse or warn if the header speaks of logarithms, and `scale` does not agree with it."""
    preamble = table.preamble if column.name.casefold() in ("", "x") else ""
    headers = [column.name, *column.aliases, preamble]
    header = next(filter(scale_said, headers), headers[0])
    header = header if unit in header else f"{header} ({unit})"
    said = scale_said(header) or scale_said(unit)
    if said is None or said == scale:
        return
    problem = f"the stimulus is headed {header[:80]!r}"
    # The word "log" may mislead. Positive values that span several powers of ten are no logarithms,
    # and in a title it may mean a logbook. Then the column is read as linear, with a warning.
    levels = np.unique(values[values > 0])
    is_spread = levels.size > 3 and levels[-1] > max(99 * levels[0], 5 * np.median(levels))
    is_title = bool(preamble) and header.startswith(preamble) and stimulus_score(preamble) <= 0
    if scale is None and (is_spread or (is_title and said != "dB")) and not (values < 0).any():
        table.log.warn(f"{problem}, but is read as linear; give scale if it is not")
    elif said not in SCALES and scale != "linear":
        advice = "convert it to intensities, or to base 10 and give scale log10"
        raise table.log.error(f"{problem}, a logarithm whose base is not 10; {advice}")
    elif scale is None:
        advice = f"give scale, probably {said} (one of {', '.join(SCALES)}; dB is 10 log10)"
        raise table.log.error(f"{problem}, so it seems to hold logarithms; {advice}")
    else:
        table.log.warn(f"{problem}, but is read with scale {scale} as asked")


def _check_sign(table: Table, column: Column, unit: str, values: Floats) -> None:
    """Warn that rows with a negative stimulus will be left out, as hyperpolarising steps must be.

    If too few stimuli would remain for a curve, refuse the table.
    """
    lines = [line for line, value in zip(table.lines, values, strict=True) if value < 0]
    is_electric = split_prefix(unit)[1] in ("A", "V") or re.search("(?i)current|volt", column.name)
    advice = "give scale log10 if these are logarithms, or dB if they are decibels"
    if lines and np.unique(values[values >= 0]).size < FEWEST_LEVELS:
        problem = f"the stimulus {values[values < 0][0]:g} is negative, and those of 0 or more make"
        advice += "" if (values > 0).any() else ", or else give the stimuli without their sign"
        raise table.log.error(f"{problem} under {FEWEST_LEVELS} levels; {advice}", lines[0])
    if lines:
        note = f"{counted(len(lines), 'row')} with a negative stimulus ({listed_lines(lines)})"
        table.log.warn(f"left out {note}" + ("" if is_electric else f"; {advice}"))
