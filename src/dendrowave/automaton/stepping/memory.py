"""Estimates of the memory that a simulation needs. The workflow plans its jobs with them too."""

import math

from dendrowave.automaton.tables.sizes import (
    LANES,
    distinct_count,
    has_many_weights,
    vector_words,
    vectors_per_site,
)
from dendrowave.model.parameters import Points
from dendrowave.model.run import Run
from dendrowave.model.trees import Tree, site_count
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.capacity import require_memory, usable_memory

QUANTITIES = 4  # counted in each generation or site: its activity, and its spikes by 3 causes
PROCESS_BYTES = 300e6  # what Python takes with numba and xarray imported
AVALANCHE_BYTES = 25  # for each avalanche: its three results and its number
REACHED_BYTES = 4  # more for each avalanche and generation, if generations are resolved
SPREADING_BYTES = 64  # for each site, if avalanches reach them all

_TRIAL_BYTES_PER_SITE = 100
_LAYOUT_BYTES_PER_SITE = 24
_TILING_BYTES_PER_SITE = 56  # while the tree is cut into tiles, before any state exists
_WITH_GHOSTS = 1.07
# The weights, their levels in the tables, and the regions that the provenance describes.
_WEIGHTS_BYTES_PER_SITE = 56
_COUNTER_BYTES_PER_SITE = 24
# The buffer of spikes, and counters for any likely number of steps.
_COUNTER_VECTORS_PER_PLACE = 160


def result_bytes(points: int, places: float, kept_steps: int = 0) -> float:
    """The size of one realization's result."""
    return points * (8 + 8 * QUANTITIES * places + kept_steps) + 8 * kept_steps


def trial_bytes(sites: float, refractory_steps: int) -> float:
    """The memory of one block of 512 trials: its state, its layout and its chances."""
    return sites * (LANES / 8 * (1 + vectors_per_site(refractory_steps)) + _TRIAL_BYTES_PER_SITE)


def trial_result_bytes(points: int, trials: int, steps: int, recorded: int, courses: int) -> float:
    """The spikes of the root and of the `recorded` sites, and the inputs' time `courses`."""
    spikes = points * trials * steps * (1 + recorded)
    return spikes + 8 * trials + 16 * steps * (1 + courses)


def lanes_that_fit(tree: Tree, run: Run, points: Points, places: float, result: float) -> int:
    """How many realizations can run at once, while a result of `result` bytes is in memory."""
    sites, levels = site_count(tree), tree.G + 1 if points.a.any() else 1
    if tree.is_weighted and not has_many_weights(tree):
        levels = min(sites, levels * distinct_count(tree.drive)) + distinct_count(tree.coupling)
    each = lanes_bytes(
        sites, points.size, levels, places, run["refractory_steps"], tree.is_weighted
    )
    return tasks_that_fit(tree, each, result * run.copies)


def tasks_that_fit(tree: Tree, each: float, held: float) -> int:
    """How many tasks of `each` bytes can run at once, while a result of `held` bytes is in memory.

    More than one task is allowed only within half of the memory, to leave room for other programs.
    Raises ValueError if not even one fits.
    """
    if math.isinf(tree.G):
        raise invalid_argument(
            "G", tree.G, "finite for a simulation; only 1s and 2s take the infinite tree"
        )
    task = f"simulating {tree!r} ({site_count(tree):.3g} sites)"
    if held > each / 10:
        task += f" and holding a result of {held / 1e9:,.1f} GB"
    require_memory(PROCESS_BYTES + each + held, task)
    return max(1, int((usable_memory() / 2 - PROCESS_BYTES - held) // each))


def lanes_bytes(
    sites: float,
    points: int,
    levels: float,
    places: float,
    refractory_steps: int,
    is_weighted: bool,
) -> float:
    """The memory of one realization: its state, its tables, and its counters of spikes."""
    words = vector_words(points)
    state = _WITH_GHOSTS * 8 * words * vectors_per_site(refractory_steps)
    per_site = max(state + _LAYOUT_BYTES_PER_SITE, _TILING_BYTES_PER_SITE)
    per_site += _COUNTER_BYTES_PER_SITE if places else 0
    per_site += _WEIGHTS_BYTES_PER_SITE if is_weighted else 0
    per_level = 8192 + 3 * min(points, LANES) * (24 * words + 32)
    return sites * per_site + levels * per_level + places * _COUNTER_VECTORS_PER_PLACE * 8 * words
