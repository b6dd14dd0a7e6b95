"""Arrange the rows of tables.csv as tables of text, for the results page and for the manual."""

from collections.abc import Iterable, Mapping

from dendrowave.findings.catalogue import TABLES


def text_tables(entries: Iterable[Mapping[str, str]]) -> dict[str, list[list[str]]]:
    """Each table by its name, as lines of cells. The first line holds the headings."""
    numbers: dict[str, dict[tuple[str, str], list[str]]] = {}
    for entry in entries:
        cells = numbers.setdefault(entry["table"], {})
        cells.setdefault((entry["row"], entry["column"]), []).append(_number(entry))
    tables = {}
    for name, cells in numbers.items():
        rows, columns = (list(dict.fromkeys(labels)) for labels in zip(*cells, strict=True))
        tables[name] = [[TABLES[name].corner, *columns]] + [
            [row, *("; ".join(cells.get((row, column), [])) for column in columns)] for row in rows
        ]
    return tables


def _number(entry: Mapping[str, str]) -> str:
    """Such as "4.2 ± 0.2 dB". An error too small for the decimals is rounded up, and not to 0."""
    if not entry["value"]:
        return "not determined"
    decimals = int(entry["decimals"])
    text = f"{float(entry['value']):z,.{decimals}f}".replace("-", "\N{MINUS SIGN}")
    if entry["error"]:
        text += f" ± {max(float(entry['error']), 10**-decimals):,.{decimals}f}"
    return f"{text} {entry['unit']}".strip()
