"""Read a sheet of an Excel workbook as rows of text, with the values that Excel shows."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from typing import Any

from dendrowave.readers.table.grid import ReadingLog, Row, listed, listed_lines, trimmed
from dendrowave.readers.table.numerals import is_unit, readings, shifted
from dendrowave.support.limits import MAX_TABLE_BYTES

_MAX_UNPACKED_BYTES = 5 * MAX_TABLE_BYTES
_MAX_CELLS = 2_000_000
WORKBOOK_MARKS = _ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_REMEDY = "save the table as .xlsx or CSV"
# Merged cells and hidden rows are found in the sheet's XML. openpyxl does not report them in its
# read-only mode, which is needed to keep a large sheet out of memory.
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]+(\d+)"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^<>]*\bhidden="(?:1|true)")[^<>]*?\br="(\d+)"')


def read_sheet(raw: bytes, sheet: str | int | None, log: ReadingLog) -> list[Row]:
    """Read the sheet that the user names, or else the only visible one that holds a table."""
    if raw.startswith(_OLD_EXCEL):
        raise log.error(f"this is an old .xls workbook, or one with a password; {_REMEDY}")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
            names, sheets = _load(raw, sheet)
    except MemoryError as error:
        raise log.error(f"{error}; copy the table to a workbook of its own") from None
    except Exception as error:  # a damaged file makes openpyxl raise errors of any type
        problem = "this is a damaged spreadsheet workbook, or a zip archive of another kind"
        raise log.error(f"{problem} (such as .ods, .xlsb or .prism); {_REMEDY}") from error
    all_names = listed(map(repr, names))
    if sheet is None:
        sheets = {
            key: content
            for key, content in sheets.items()
            if sum(r.numbers > 1 for r in content[0]) > 1
        }
        if not sheets:
            raise log.error(f"found no row with two numbers in a visible sheet, of {all_names}")
        if len(sheets) > 1:
            tables = listed(map(repr, sheets))
            raise log.error(f"the sheets {tables} each hold a table; choose one with sheet")
    elif not sheets:
        raise log.error(f"no sheet is named {sheet!r}; there are {all_names}")
    name, (rows, hidden) = sheets.popitem()
    log.source += f", sheet {name!r}"
    log.note(f"sheet: {name!r}" + (f", of {all_names}" if len(names) > 1 else ""))
    if hidden := [row.line for row in rows if row.line in hidden]:
        log.warn(f"hidden rows are read too ({listed_lines(hidden)}); delete any that should go")
    return rows


def _load(raw: bytes, sheet: str | int | None) -> tuple[list[str], dict[str, Any]]:
    """Return the names of all sheets, and by name the rows and hidden lines of those wanted.

    The sheets wanted are the one that `sheet` names, or all visible ones if it is None.
    """
    # Imported here, because it is slow to import and most tables are text.
    from openpyxl.reader.excel import ExcelReader, load_workbook

    archive = zipfile.ZipFile(io.BytesIO(raw))
    if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
        raise MemoryError(f"unpacked, it is over the limit of {_MAX_UNPACKED_BYTES / 1e6:g} MB")
    reader = ExcelReader(io.BytesIO(raw), read_only=True, data_only=True, keep_links=False)
    reader.read()
    values, formulas = reader.wb, load_workbook(io.BytesIO(raw), read_only=True, keep_links=False)
    names = [worksheet.title for worksheet in values.worksheets]
    if sheet is None:
        wanted = [name for name in names if values[name].sheet_state == "visible"]
    else:
        key = trimmed(str(sheet)).casefold()
        wanted = [name for name in names if trimmed(name).casefold() == key]
        wanted = wanted or [name for number, name in enumerate(names, 1) if str(number) == key]
    parts = {worksheet.name: link.target for worksheet, link in reader.parser.find_sheets()}
    sheets = {}
    for name in wanted:
        xml = archive.read(parts[name])
        hidden = set(map(int, _HIDDEN_ROW.findall(xml)))
        sheets[name] = _rows(values[name], formulas[name], xml), hidden
    return names, sheets


def _rows(values: Any, formulas: Any, xml: bytes) -> list[Row]:
    """Read a sheet's rows. A cell that is merged downwards is repeated in each of its rows.

    `values` and `formulas` are the same sheet, opened for its saved results and for its formulas.
    """
    from openpyxl.utils import column_index_from_string

    # The last row of each merged range, by its first row and its column.
    merged: dict[int, dict[int, int]] = defaultdict(dict)
    for letters, top, bottom in _MERGED_DOWN.findall(xml):
        merged[int(top)][column_index_from_string(letters.decode()) - 1] = int(bottom)
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state a wrong size
    rows: list[Row] = []
    count, covered = 0, dict[int, int]()
    for line, (saved, typed) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        cells = list(map(_text, saved, typed))
        if any(cells):
            for column in (place for place, bottom in covered.items() if line <= bottom):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = rows[-1].at(column)
            rows.append(Row(line, cells))
            covered = {place: end for place, end in (covered | merged[line]).items() if line < end}
        count += len(cells) or 1
        if count > _MAX_CELLS:
            raise MemoryError(f"sheet {values.title!r} is over the limit of {_MAX_CELLS:,} cells")
    return rows


def _text(saved: Any, typed: Any) -> str:
    """Write a cell as text, with the unit of its number format.

    A formula without a saved result is returned as it was typed, so that it is refused later.
    """
    value = saved.value
    if value is None:
        if typed.data_type != "f" or saved.data_type == "str":  # the formula gave ""
            return ""
        return typed.value if isinstance(typed.value, str) else "=formula"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return trimmed(str(value))
    # A format can show 0.5 as 50%, or 10 as 10 nM.
    style, literal = saved.number_format.partition(";")[0], r'"([^"]*)"|\\(.)'
    unit = "".join(quoted + escaped for quoted, escaped in re.findall(literal, style)).strip()
    if "%" in re.sub(literal, "", style):
        value, unit = shifted(value, 2), "%"
    text = repr(value).removesuffix(".0")
    if len(set(readings(text).values())) > 1:
        text += "0"  # 1.234 could be read as thousands, but 1.2340 cannot
    return f"{text} {unit}" if is_unit(unit) else text
