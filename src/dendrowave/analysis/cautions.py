"""Warnings that concern only some of a dataset's curves or points, and that name those.

A `layout` is an array with one entry for each curve or point. Only its dimensions and coordinates
matter. The analyses number the curves in the order of the flattened layout.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from dendrowave.support.messages import counted, warn

Flags = NDArray[np.bool_]

# A warning is cut short after this many groups of curves, and this many values of a coordinate.
_MOST_GROUPS = 6
_MOST_VALUES = 8


def flattened(values: Any, layout: xr.DataArray) -> NDArray[Any]:
    """Broadcast a scalar, or an array with some of the layout's dimensions, and flatten it."""
    variable = values.variable if isinstance(values, xr.DataArray) else xr.Variable((), values)
    return np.asarray(variable.set_dims(layout.sizes).to_numpy().ravel())


class Cautions:
    """Collects the curves that have each problem, so that each problem gives a single warning."""

    def __init__(self, subject: str, layout: xr.DataArray, noun: str = "curve") -> None:
        self._subject, self._layout, self._noun = subject, layout, noun
        self._affected: dict[tuple[str, str], Flags] = {}

    def note(self, curves: Flags | NDArray[np.intp], verdict: str, reason: str) -> None:
        """Record a problem of some curves, which are given by a mask or by their numbers.

        The warning will read "<subject> <verdict> for 3 curves (...): <reason>".
        """
        no_curves = np.zeros(self._layout.size, bool)
        self._affected.setdefault((verdict, reason), no_curves)[curves] = True

    def warn(self) -> None:
        """Issue one warning for each problem that some curve has."""
        for (verdict, reason), flags in self._affected.items():
            if flags.any():
                which = _describe_curves(flags.reshape(self._layout.shape), self._layout)
                curves = counted(int(flags.sum()), self._noun) + (f" ({which})" if which else "")
                warn(f"{self._subject} {verdict} for {curves}: {reason}")


def _describe_curves(flags: Flags, layout: xr.DataArray) -> str:
    """Name the flagged curves, as in "tree=G10, p_lambda=0.5 to 1; tree=G13, p_lambda=1"."""
    if not flags.ndim:
        return ""
    groups: list[str] = []
    for block in _rectangular_blocks(flags):
        if len(groups) == _MOST_GROUPS:
            return "; ".join([*groups, "and more"])
        sides = (
            f"{dim}={_describe_values(layout[dim].data, positions)}"
            for dim, positions in zip(layout.dims, block, strict=True)
        )
        groups.append(", ".join(sides))
    return "; ".join(groups)


def _rectangular_blocks(flags: Flags) -> Iterator[list[NDArray[np.intp]]]:
    """Split the True entries into blocks. A block is a list of positions along each axis."""
    if flags.ndim == 1:
        yield [np.flatnonzero(flags)]
        return
    rows_by_pattern: dict[bytes, list[int]] = {}
    for position, row in enumerate(flags):
        if row.any():
            rows_by_pattern.setdefault(row.tobytes(), []).append(position)
    for positions in rows_by_pattern.values():
        for block in _rectangular_blocks(flags[positions[0]]):
            yield [np.array(positions), *block]


def _describe_values(axis: NDArray[Any], positions: NDArray[np.intp]) -> str:
    """List some of a coordinate's values. Three or more consecutive numbers become "a to b"."""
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
