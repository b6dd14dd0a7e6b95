"""Numbers and their units, as people and spreadsheets spell them."""

import math
import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

_LONGEST = 80
_MISSING = re.compile(
    r"[-\N{EN DASH}\N{EM DASH}]*|[.?]|n[/.]?[ad]\.?|<na>|nan|none|null|missing"
    r"|#(n/a|nv|div/0!|value!|num!|ref!)",
    re.IGNORECASE,
)
_DASHES = str.maketrans(dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{HYPHEN}", "-"))
_SUPERSCRIPTS = re.compile("[⁺⁻⁰¹²³⁴-⁹]+")
_GROUPING = re.compile(r"(?<=\d)[ '\N{RIGHT SINGLE QUOTATION MARK}](?=\d{3}(?!\d))")
_POWER = r"10 ?(?:\^|\*\*) ?[({]?(?P<power>[-+]?\d{1,3}(?:[.,]\d+)?)[)}]?"
_SPELLINGS = {
    mark: re.compile(
        rf"[-+]?(([1-9]\d{{0,2}}(\{other}\d{{3}})+|\d+)(\{mark}\d*)?|\{mark}\d+)([eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
# The form of most cells, which is tested first because it is fast to read.
_SIMPLE = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,20})?(e[-+]?[0-9]{1,2})?")
# An unknown unit is one word after a space, and not an exponent. So typing errors such as 1O and 1
# e-6 are not read as numbers with units.
_UNKNOWN_UNIT = re.compile(r" (?![eEx][-+]?\d)[^\W\d_]\S*( units?)?")
_DIGITS = r"[-+]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?"
_AMOUNT = re.compile(
    rf"(?P<dilution>1 ?(?:[/:\N{{FRACTION SLASH}}]|in) ?(?!0\d))?"
    rf"(?:(?:(?P<factor>{_DIGITS}) ?[x×*·⋅] ?)?{_POWER}|(?P<digits>{_DIGITS}))(?P<unit>.*)"
)
_WITH_ERROR = re.compile(r"(.+?) ?(?:±|\+/?-) ?(.+?)(?: ?\((?:[nN] ?= ?)?\d+\))?|(.+?) ?\((.+)\)")
_FORMULA = re.compile("=+[^=]")
_DATE_OR_TIME = re.compile(r"\d{1,4}([-/.:])\d\d?\1\d+|\d\d?:\d\d$|\d\d?-[A-Z][a-z]{2}\b")

_POWERS = {"f": -15, "p": -12, "n": -9, "u": -6, "μ": -6, "m": -3, "c": -2, "k": 3, "K": 3, "M": 6}
_PREFIXED = "mol|Osm|Hz|Pa|cd|lux|lx|sec|[MAVWSNJLlgms]"
_PLAIN = r"[%‰°]C?|dB|pp[mb]|min|deg|a\.?u\.?|spikes?|spk?|imp|photons|quanta|Rh?\*|1(?=/s)"
# What may follow a unit, as in µM ACh, µg/ml and mm2.
_REST = r"[ /·.(].*|(?<=m)[23]|\^?-\d|\^\d"
_UNIT = re.compile(rf"(?:(?P<prefix>[{''.join(_POWERS)}])?(?:{_PREFIXED})|{_PLAIN})(?:{_REST})?")


class Quantity(NamedTuple):
    value: float
    unit: str = ""
    error: float | None = None  # in the same unit

    @property
    def size(self) -> float:
        """The value without the unit's prefix, so that 1 mM gives 0.001."""
        return self.value * 10.0 ** split_prefix(self.unit)[0]


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell)) and cell != "nA"  # nA is nanoamperes, not NA


def is_date(cell: str) -> bool:
    return bool(_DATE_OR_TIME.match(cell))


def is_number(cell: str) -> bool:
    """Whether a cell can be read as a number.

    A formula without a saved result counts too, so that it is refused by name and not skipped.
    """
    return bool(_SIMPLE.fullmatch(cell) or readings(cell) or _FORMULA.match(cell))


def is_nearly_number(cell: str) -> bool:
    """Whether a cell is a number or a faulty one, such as <0.1 or 12*.

    Dates, and names such as 2-heptanone or 1_L, are not.
    """
    if is_number(cell):
        return True
    is_name = re.search(r"_|^[\d,]+-[^\W\d]|\d[^\W\d]{3}|\.[a-z]{3}", cell)
    return bool(re.match(r"\W{0,3}\d", cell) and not (is_name or is_date(cell)))


def is_label(cell: str) -> bool:
    """Whether a cell is a number followed by a word that is no known unit, such as "3 wk"."""
    return bool(unit := reading(cell).unit) and not is_unit(unit)


def is_text(cell: str) -> bool:
    return not is_number(cell) and not is_missing(cell)


def reading(cell: str) -> Quantity:
    """Read a cell with whichever decimal mark works, or as NaN if neither does.

    This is good enough to classify a cell, but an ambiguous one may get the wrong value.
    """
    if _SIMPLE.fullmatch(cell):
        return Quantity(float(cell))
    return min(readings(cell).values(), default=Quantity(math.nan))


@lru_cache(maxsize=2**16)
def readings(cell: str) -> dict[str, Quantity]:
    """Read a cell with each decimal mark, and return the quantity for each mark that works."""
    if _SIMPLE.fullmatch(cell):
        values = {mark: _bare_number(cell, mark) for mark in _SPELLINGS}
        return {mark: Quantity(value) for mark, value in values.items() if value is not None}
    if len(cell) > _LONGEST:
        return {}
    # Put ^ before superscripts, since normalizing would otherwise turn 10³ into 103.
    text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", cell))
    text = _GROUPING.sub("", text).translate(_DASHES).lstrip("'")
    found = {mark: _quantity(text, mark) for mark in _SPELLINGS}
    return {
        mark: quantity
        for mark, quantity in found.items()
        if quantity and math.isfinite(quantity.value)
    }


def why_no_number(cell: str, advice: str = "") -> str:
    """Explain why a cell cannot be read as a number. `advice` is added if it has no digit."""
    causes = {
        _FORMULA.pattern: "is a formula with no saved result; open it in a spreadsheet and save it",
        _DATE_OR_TIME.pattern: "is a date or a time, as spreadsheets make of 1:10; write it as 0.1",
        r".*\*$": "has a star, as Prism marks an excluded value; remove the star or empty the cell",
        r"\([\d.,]+\)$|[\d.,]+-$": "is not a number; if negative, write it with a minus sign first",
        r"\D*$" if advice else "$": f"is not a number; {advice}",
        "": "is not a number; correct it, empty the cell or delete the row",
    }
    cause = next(text for pattern, text in causes.items() if re.match(pattern, cell))
    if either := " or ".join(f"{quantity.value:g}" for quantity in readings(cell).values()):
        cause = f"could be {either}; save it with a decimal point and no thousands mark"
    return f"{cell[:40]!r} {cause}"


def _quantity(text: str, mark: str) -> Quantity | None:
    """Read a number, perhaps with a unit and an error, as in 5.2 ± 0.4 Hz."""
    if (plain := _bare_number(text, mark)) is not None:
        return Quantity(plain)
    if parts := _WITH_ERROR.fullmatch(text):
        mean, error = (_amount(part, mark) for part in parts.groups() if part)
        if mean and error and len({mean.unit, error.unit} - {""}) <= 1:
            return Quantity(mean.value, mean.unit or error.unit, error.value)
    return _amount(text, mark)


def _amount(text: str, mark: str) -> Quantity | None:
    """Read a number with an optional unit. It may be a power of ten, or a dilution like 1:50."""
    if not (found := _AMOUNT.fullmatch(text)):
        return None
    unit = found["unit"].strip()
    if unit and not is_unit(unit) and not _UNKNOWN_UNIT.fullmatch(found["unit"]):
        return None
    value = _bare_number(found["digits"] or found["factor"] or "1", mark)
    power = _bare_number(found["power"] or "0", mark)
    if value is None or power is None or not math.isfinite(value):
        return None
    value = shifted(value, math.floor(power)) * 10 ** (power % 1)
    if found["dilution"]:
        return Quantity(1 / value, unit) if value > 0 else None
    return Quantity(value, unit)


def _bare_number(text: str, mark: str) -> float | None:
    """Read a bare number with this decimal mark. The other mark may separate thousands."""
    digits = text.replace("," if mark == "." else ".", "").replace(mark, ".")
    return float(digits) if _SPELLINGS[mark].fullmatch(text) else None


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(unicodedata.normalize("NFKC", text)))


@lru_cache
def split_prefix(unit: str) -> tuple[int, str]:
    """Split a unit into its power of ten and its base, such as (-6, "g/ml") for µg/ml.

    An unknown unit is its own base.
    """
    unit = unicodedata.normalize("NFKC", unit).replace("/mL", "/ml").replace("/L", "/l")
    found = _UNIT.fullmatch(unit)
    # A unit with a power, such as mm2, is not split, since the power applies to its prefix too.
    if not found or not found["prefix"] or re.match(r"[^ /]*\d", unit):
        return 0, unit
    return _POWERS[unit[0]], unit[1:]


def unit_in(header: str) -> str:
    """The unit that ends a header, as in "dose (µM)", "dose [µM]" or "dose_uM"."""
    found = re.search(r"[(\[]([^()\[\]]+)[)\]]$|[ _]([^ _()\[\]]{2,})$", header)
    return found[found.lastindex or 0] if found and is_unit(found[found.lastindex or 0]) else ""


def with_unit(name: str, unit: str) -> str:
    """Add the unit to a name, in brackets, unless the name ends in it already."""
    return name if unit in ("", unit_in(name)) else f"{name} ({unit})"


def shifted(value: float, power: int) -> float:
    """Multiply by a power of ten in decimal, so that 1000 nM and 1 µM are the same float."""
    return float(Decimal(repr(value)).scaleb(power) if power else value)
