"""Units of measure, as far as telling 1 µM from 1 nM needs them."""

import re
import unicodedata

_POWERS = {"f": -15, "p": -12, "n": -9, "u": -6, "μ": -6, "m": -3, "c": -2, "k": 3, "K": 3, "M": 6}
_PREFIXED = "mol|Osm|Hz|Pa|cd|lux|lx|sec|[MAVWSNJLlgms]"
_PLAIN = r"[%‰°]C?|dB|pp[mb]|min|deg|a\.?u\.?|spikes?|spk?|imp|photons|quanta|Rh?\*|1(?=/s)"
_REST = r"[ /·.(].*|(?<=m)[23]|\^?-\d|\^\d"  # as in µM ACh, µg/ml and mm2
_UNIT = re.compile(rf"(?:(?P<prefix>[{''.join(_POWERS)}])?(?:{_PREFIXED})|{_PLAIN})(?:{_REST})?")


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(unicodedata.normalize("NFKC", text)))


def split_prefix(unit: str) -> tuple[int, str]:
    """The power of ten and the base: (-6, "g/ml") for µg/ml. An unknown unit is its own base."""
    unit = unicodedata.normalize("NFKC", unit).replace("/mL", "/ml").replace("/L", "/l")
    found = _UNIT.fullmatch(unit)
    # The prefix of mm2 is squared too.
    if not found or not found["prefix"] or re.match(r"[^ /]*\d", unit):
        return 0, unit
    return _POWERS[unit[0]], unit[1:]


def unit_in(header: str) -> str:
    """The unit that ends a header, as in "dose (µM)", "dose [µM]" or "dose_uM"."""
    found = re.search(r"[(\[]([^()\[\]]+)[)\]]$|[ _]([^ _()\[\]]{2,})$", header)
    return found[found.lastindex or 0] if found and is_unit(found[found.lastindex or 0]) else ""


def with_unit(name: str, unit: str) -> str:
    return name if unit in ("", unit_in(name)) else f"{name} ({unit})"


def shifted(value: float, power: int) -> float:
    """Multiply by a power of ten in decimal, so that 1000 nM and 1 µM are the same float."""
    if not power:
        return float(value)
    mantissa, _, exponent = repr(value).partition("e")
    return float(f"{mantissa}e{int(exponent or 0) + power}")
