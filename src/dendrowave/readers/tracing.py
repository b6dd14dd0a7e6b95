"""The traced points of a cell, whatever the format of its file."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.parameters import Floats
from dendrowave.model.trees import Sites

# SWC's numbers for the types of points.
UNDEFINED, SOMA, AXON, BASAL, APICAL, FORK, END = range(7)

Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]


class Tracing(NamedTuple):
    """The points of a cell, as arrays with one element for each point.

    Their order decides how the sites are numbered, and so which random numbers each site gets in a
    simulation. It must not change between releases.
    """

    kind: Integers  # the SWC type
    position: Floats  # [point, xyz]
    radius: Floats  # 0 where the file gives none
    parent: Sites  # an index into these arrays; -1 for a root
    line: Integers  # where the file has the point, for messages

    def daughters(self) -> Integers:
        """Count the daughters of each point."""
        return np.bincount(self.parent + 1, minlength=self.parent.size + 1)[1:]

    def merged(self, copies: Integers, originals: Integers) -> tuple["Tracing", Integers]:
        """Remove the points `copies`, and hang their daughters from the matching `originals`.

        Also return each point's new index. That of a copy is the index of its original.
        """
        is_kept = np.ones(self.parent.size, dtype=bool)
        is_kept[copies] = False
        new_index = np.cumsum(is_kept) - 1
        new_index[copies] = new_index[originals]
        parent = np.where(self.parent < 0, -1, new_index[self.parent]).astype(np.int32)
        return Tracing._make(values[is_kept] for values in self._replace(parent=parent)), new_index

    def untyped(self) -> Mask:
        """Mark the points whose type does not say whether they are axon or dendrite.

        They are the soma's points, and the forks and ends that some programs give types 5 and 6.
        """
        daughters = self.daughters()
        is_fork = (self.kind == FORK) & (daughters > 1)
        return np.asarray((self.kind == SOMA) | is_fork | ((self.kind == END) & (daughters == 0)))


class Notes(dict[str, bool]):
    """What the reader dropped, joined or chose. A note maps to True if it is also a warning."""

    def add(self, note: str) -> None:
        self[note] = False

    def warn(self, note: str) -> None:
        self[note] = True


def concatenated(parts: list[Tracing]) -> Tracing:
    """Join tracings end to end. Their `parent` must already index the joined points."""
    return Tracing(*map(np.concatenate, zip(*parts, strict=True)))


def on_lines(lines: Integers) -> str:
    """Name the first of some lines of a file, as in "line 4 and 2 more"."""
    first, *others = np.unique(lines).tolist()
    return f"line {first}" + (f" and {len(others):,} more" if others else "")
