"""The traced points of a cell, whatever the format of its file."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.parameters import Floats
from dendrowave.model.trees import Sites

UNDEFINED, SOMA, AXON, BASAL, APICAL, FORK, END = range(7)

Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]


class Tracing(NamedTuple):
    """The order of the points fixes the numbering of the sites, and so the simulated bits."""

    kind: Integers
    position: Floats
    radius: Floats  # 0 where the file gives none
    parent: Sites  # an index into these arrays; -1 for a root
    line: Integers

    def daughters(self) -> Integers:
        return np.bincount(self.parent + 1, minlength=self.parent.size + 1)[1:]

    def marks(self) -> Mask:
        """The points whose type tells no neurite: soma, or the label of a fork or an end."""
        daughters = self.daughters()
        is_fork = (self.kind == FORK) & (daughters > 1)
        return np.asarray((self.kind == SOMA) | is_fork | ((self.kind == END) & (daughters == 0)))


class Notes(dict[str, bool]):
    """What was dropped, joined or chosen, and whether it is unusual enough for a warning."""

    def add(self, note: str) -> None:
        self[note] = False

    def warn(self, note: str) -> None:
        self[note] = True


def concatenated(parts: list[Tracing]) -> Tracing:
    """Join tracings end to end. Their `parent` must already index the joined points."""
    return Tracing(*map(np.concatenate, zip(*parts, strict=True)))


def on_lines(lines: Integers) -> str:
    first, *others = np.unique(lines).tolist()
    return f"line {first}" + (f" and {len(others):,} more" if others else "")
