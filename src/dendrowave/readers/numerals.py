"""Numbers as spreadsheets spell them."""

import math
import re
import unicodedata
from collections.abc import Iterable

_MISSING = re.compile(
    r"[-\N{EN DASH}\N{EM DASH}]*|[.?]|n[/.]?[ad]\.?|nan|none|null|missing"
    r"|#(n/a|nv|div/0!|value!|num!|ref!)",
    re.IGNORECASE,
)
_DASHES = str.maketrans(dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}", "-"))
_GROUPING = re.compile(r"(?<=\d)[ '\N{RIGHT SINGLE QUOTATION MARK}](?=\d{3}(?!\d))")
_SPELLINGS = {
    mark: re.compile(
        rf"[-+]?(([1-9]\d{{0,2}}(\{other}\d{{3}})+|\d+)(\{mark}\d*)?|\{mark}\d+)([eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a number."""
    text = _GROUPING.sub("", unicodedata.normalize("NFKC", _without_superscripts(cell)))
    text = text.translate(_DASHES).lstrip("'")
    values = {
        mark: float(text.replace(other, "").replace(mark, "."))
        for mark, other in (".,", ",.")
        if _SPELLINGS[mark].fullmatch(text)
    }
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


def _without_superscripts(cell: str) -> str:
    """Keep 10³ from being normalised into 103."""
    if cell.isascii():
        return cell
    return "".join("^" if "<super>" in unicodedata.decomposition(sign) else sign for sign in cell)


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell can only be read with."""
    return {mark for values in map(readings, cells) if len(values) == 1 for mark in values}
