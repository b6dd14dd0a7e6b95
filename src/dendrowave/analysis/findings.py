"""Warnings about some of a dataset's curves, which say which ones they mean."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from dendrowave.support.messages import counted

Flags = NDArray[np.bool_]

_MOST_GROUPS = 6
_MOST_VALUES = 8


def flat(values: Any, layout: xr.DataArray) -> NDArray[Any]:
    """One value for each entry of the layout, from a scalar or an array along some of its axes."""
    variable = values.variable if isinstance(values, xr.DataArray) else xr.Variable((), values)
    return np.asarray(variable.set_dims(layout.sizes).to_numpy().ravel())


class Findings:
    """Collects the curves that each problem concerns, so that it is told once."""

    def __init__(self, subject: str, layout: xr.DataArray, noun: str = "curve") -> None:
        self._subject, self._layout, self._noun = subject, layout, noun
        self._found: dict[tuple[str, str], Flags] = {}

    def note(self, curves: Flags | NDArray[np.intp], verdict: str, reason: str) -> None:
        """`curves` index the flattened layout. A verdict reads like "is NaN"."""
        nowhere = np.zeros(self._layout.size, bool)
        self._found.setdefault((verdict, reason), nowhere)[curves] = True

    def warn(self) -> None:
        for (verdict, reason), flags in self._found.items():
            if flags.any():
                which = _in_words(flags.reshape(self._layout.shape), self._layout)
                curves = counted(int(flags.sum()), self._noun) + (f" ({which})" if which else "")
                warnings.warn(f"{self._subject} {verdict} for {curves}: {reason}", stacklevel=3)


def _in_words(flags: Flags, layout: xr.DataArray) -> str:
    """Such as "tree=G10, p_lambda=0.5 to 1; tree=G13, p_lambda=0.45 to 1"."""
    if not flags.ndim:
        return ""
    groups: list[str] = []
    for box in _boxes(flags):
        if len(groups) == _MOST_GROUPS:
            return "; ".join([*groups, "and more"])
        sides = zip(layout.dims, box, strict=True)
        groups.append(", ".join(f"{dim}={_values(layout[dim].data, own)}" for dim, own in sides))
    return "; ".join(groups)


def _boxes(flags: Flags) -> Iterator[list[NDArray[np.intp]]]:
    """Cover the flags with boxes, each given by its positions along every axis."""
    if flags.ndim == 1:
        yield [np.flatnonzero(flags)]
        return
    alike: dict[bytes, list[int]] = {}
    for position, rest in enumerate(flags):
        if rest.any():
            alike.setdefault(rest.tobytes(), []).append(position)
    for positions in alike.values():
        for box in _boxes(flags[positions[0]]):
            yield [np.array(positions), *box]


def _values(axis: NDArray[Any], positions: NDArray[np.intp]) -> str:
    if axis.dtype.kind in "iuf":
        ranks = np.sort(np.argsort(np.argsort(axis))[positions])
        words = []
        for run in np.split(ranks, np.flatnonzero(np.diff(ranks) > 1) + 1):
            ends = [f"{value:.7g}" for value in np.sort(axis)[run[[0, -1]][: run.size]]]
            words += [" to ".join(ends)] if run.size > 2 else ends
    else:
        words = [str(value) for value in axis[positions]]
    if len(words) > _MOST_VALUES:
        words[_MOST_VALUES - 1 :] = ["others"]
    return " and ".join([", ".join(words[:-1]), words[-1]] if words[1:] else words)
