"""Envelopes: the factor by which a rate of stimuli is multiplied in each step."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.messages import warn

_MILLISECONDS_IN = {"us": 1e-3, "µs": 1e-3, "ms": 1.0, "msec": 1.0, "s": 1e3, "sec": 1e3}
_MILLISECONDS_IN |= {"milliseconds": 1.0, "seconds": 1e3}
_WORDS_FOR_TIME = {"t", "time", "times", "timestamp", *_MILLISECONDS_IN}


def envelope_of(segments: Iterable[Mapping[str, Any]]) -> Floats:
    """Join a config's segments. Each is level (1 + depth sin(2 pi t / period)), from t = 0."""
    parts = []
    for segment in segments:
        phase = 2 * np.pi * np.arange(segment["steps"]) / (segment["period"] or np.inf)
        parts.append(segment["level"] * (1 + segment["depth"] * np.sin(phase)))
    return np.concatenate(parts)


def checked_envelope(name: str, given: Any) -> Floats | None:
    """Return a copy of the argument `name` as an array, with one value for each step."""
    if given is None:
        return None
    if np.ma.is_masked(given):
        raise ValueError(f"{name} has masked values: fill them, as with .filled(0)")
    try:
        levels = np.asarray(given)
    except ValueError:
        levels = np.empty(0)
    if levels.dtype.kind not in "biuf" or levels.ndim != 1 or not levels.size:
        raise invalid_argument(
            name, given, "a non-empty flat sequence, with a factor of the rate for each step"
        )
    for step in np.flatnonzero(~((levels >= 0) & np.isfinite(levels)))[:1]:
        raise invalid_argument(f"{name}[{step}]", levels[step], "a finite number of 0 or more")
    if spacing := _spacing_other_than_a_step(given):
        warn(
            f"the index of {name} is time in steps of {spacing}, but each value is taken to last "
            "1 ms. Resample it to 1 ms, or pass its `.values` if that is what you mean"
        )
    levels = levels.astype(float)
    levels.flags.writeable = False
    return levels


def _spacing_other_than_a_step(given: Any) -> str:
    """Describe the spacing of a Series' or DataArray's index, if that is time not spaced at 1 ms.

    An index is time if its type or its name says so, or if it holds floats. Without a unit in its
    name, it may be in ms or in s.
    """
    index = getattr(given.to_series() if hasattr(given, "to_series") else given, "index", None)
    if index is None or not hasattr(index, "dtype") or len(index) < 2:
        return ""
    words = re.findall(r"[^\W\d_]+", str(index.name).lower())
    units = [word for word in words if word in _MILLISECONDS_IN]
    kind = index.dtype.kind
    if kind in "mM":
        gaps, units = np.asarray((index[1:] - index[:-1]) / np.timedelta64(1, "ms")), ["ms"]
    elif kind == "f" or (kind in "iu" and _WORDS_FOR_TIME.intersection(words)):
        gaps = np.diff(np.asarray(index, float))
    else:
        return ""
    for unit in units[:1] or ["ms", "s"]:
        if np.allclose(gaps * _MILLISECONDS_IN[unit], 1, rtol=0.01):
            return ""
    least, most = f"{gaps.min():.3g}", f"{gaps.max():.3g}"
    return " ".join([least if least == most else f"{least} to {most}", *units[:1]])
