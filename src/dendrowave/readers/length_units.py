"""Point out a cell whose header gives its coordinates in another unit than micrometres."""

import math
import re

from dendrowave.readers.tracing import Notes

# Each unit's spellings, and its size in µm. The size of a voxel is unknown.
_UNITS = {
    "micrometres": (r"[uµμ]m|micromet(?:er|re)s?|microns?", 1),
    "nanometres": (r"nm|nanomet(?:er|re)s?", 1e-3),
    "millimetres": (r"mm|millimet(?:er|re)s?", 1e3),
    "centimetres": (r"cm|centimet(?:er|re)s?", 1e4),
    "metres": (r"m|met(?:er|re)s?", 1e6),
    "voxels": (r"(?:vo|pi)xels?", math.nan),
}
_ANY_UNIT = "|".join(f"(?P<{name}>{spellings})" for name, (spellings, _) in _UNITS.items())
# What a header puts before its unit, from the surest to the least sure. A unit after none of
# these may be that of something else, as in "imaged at 488 nm".
_INTRODUCTIONS = (
    r"\bx[ _(\[]+",  # a column's name, as in "x (nm)" or "x_nm"
    r"units?(?:\W+(?:of|lengths?|is|are|in))*[\W_]+",
    r"(?:coord|position|length|distance|values|radi|xyz|\bz\b)[\w ,]{0,30}?(?:\bin\b|[:=(\[])\W*",
    r"^\W*(?:all )?(?:in )?(?=\w+\W*$)",  # a line that holds nothing else
)
_STATEMENTS = [
    re.compile(
        rf"{introduction}(?:(?P<factor>\d+\.?\d*(?:e[-+]?\d+)?) ?)?(?:{_ANY_UNIT})\b",
        re.IGNORECASE | re.MULTILINE,
    )
    for introduction in _INTRODUCTIONS
]
_LONGEST_HEADER = 20_000  # characters that are searched
_USUAL_SITE_LENGTH = 10  # µm


def note_length_unit(header: str, site_length: float | None, notes: Notes) -> None:
    """Note a unit other than µm, and warn if `site_length` seems to be meant in µm all the same."""
    searches = (statement.search(header[:_LONGEST_HEADER]) for statement in _STATEMENTS)
    if not (found := next(filter(None, searches), None)):
        return
    name, factor = next(name for name in _UNITS if found[name]), float(found["factor"] or 1)
    micrometres = factor * _UNITS[name][1]
    if micrometres == 0 or math.isclose(micrometres, 1):
        return
    unit = name if factor == 1 else f"units of {factor:g} {name}"
    note = f"the file says that its lengths are in {unit}"
    if site_length is None:
        notes.add(note)
    elif math.isnan(micrometres):
        notes.warn(f"{note}, so site_length={site_length:g} is in {name} too, and not in µm")
    elif _oddness(site_length) < _oddness(site_length * micrometres):
        notes.warn(
            f"{note}, so site_length={site_length:g} is {site_length * micrometres:g} µm; "
            f"for {site_length:g} µm, give {site_length / micrometres:g}"
        )
    else:
        notes.add(note)


def _oddness(micrometres: float) -> float:
    """The factor by which a site of this length is longer or shorter than a usual one."""
    return max(micrometres / _USUAL_SITE_LENGTH, _USUAL_SITE_LENGTH / max(micrometres, 1e-300))
