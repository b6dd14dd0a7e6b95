"""Build the tables of chances that the sweep's kernel compares its draws with.

Sites with the same chances share one part of a table, called a level. There is a level for each
generation if a != 0, and for each distinct drive or coupling. A level takes kilobytes, which is too
much if every site has its own weights. In that case the tables are those of the unweighted tree,
and the kernel scales each draw by the site's weight.
"""

from typing import NamedTuple

import numpy as np

from dendrowave.automaton.tables.masks import (
    NO_LEVELS,
    MaskTable,
    ScaledTable,
    mask_table,
    scaled_table,
)
from dendrowave.automaton.tables.sizes import has_many_weights, vector_words
from dendrowave.automaton.tables.tiles import Slots
from dendrowave.model.parameters import Floats, Points
from dendrowave.model.trees import Tree


class Tables(NamedTuple):
    own: MaskTable
    edge: MaskTable


class ScaledTables(NamedTuple):
    own: MaskTable  # the chances of recovery and of a spike's end
    edge: ScaledTable
    stimulus: ScaledTable  # holds rates in kHz, and not chances


def tables_for(tree: Tree, site: Slots, points: Points) -> Tables | ScaledTables:
    """The tables for these parameter points. `site` gives the site in each slot of the kernel."""
    words = vector_words(points.size)
    edge = np.array([[points.p_lambda, points.beta * points.p_lambda]])
    generation = np.arange(tree.G + 1 if points.a.any() else 1)
    level_of = tree.generation[site].view(np.uint32) if generation.size > 1 else NO_LEVELS

    def own_table(p_h: Floats, level_of: Slots) -> MaskTable:
        chances = np.stack(np.broadcast_arrays(p_h.T, points.p_gamma, points.p_delta), axis=1)
        return mask_table(chances, words, level_of)

    if not tree.is_weighted:
        return Tables(own_table(points.p_h(generation), level_of), mask_table(edge, words))
    if has_many_weights(tree):
        rates = points.stimulus_rate(generation).T[:, None]
        return ScaledTables(
            own_table(np.zeros((points.size, 1)), NO_LEVELS),
            scaled_table(edge, words, tree.coupling),
            scaled_table(rates, words, tree.drive, level_of),
        )
    drive, drive_of = _levels(tree.drive[site])
    if generation.size > 1:
        pairs, drive_of = _levels(level_of.astype(np.int64) * drive.size + drive_of)
        generation, drive = pairs // drive.size, drive[pairs % drive.size]
    coupling, coupling_of = _levels(tree.coupling[site])
    return Tables(
        own_table(points.p_h(generation, drive), drive_of),
        mask_table(coupling[:, None, None] * edge, words, coupling_of),
    )


def _levels(values: np.ndarray) -> tuple[np.ndarray, Slots]:
    """The distinct values in rising order, and the index of each value among them."""
    distinct = np.unique(values)
    return distinct, np.searchsorted(distinct, values).astype(np.uint32)
