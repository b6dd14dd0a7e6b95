"""How wide a batch is, and what it costs in memory and time. The workflow plans with this too."""

import math
from typing import Any

import numpy as np

from dendrowave.model.parameters import Floats, Points
from dendrowave.model.trees import Tree, site_count
from dendrowave.support.arguments import refusal
from dendrowave.support.capacity import require_memory, usable_memory

LANES = 512
QUANTITIES = 4  # of a place: its rate, and its onsets by three causes
SITES_TO_SHARE_TILES = 200_000  # below it, threads would spend longer in meeting than they save

_MOST_WEIGHTS = 32
_LIKELY_WEIGHTS = 8  # four regions, each with its tips

_PROCESS_BYTES = 300e6  # Python with numba and xarray
_LAYOUT_BYTES_PER_SITE = 24
_TILING_BYTES_PER_SITE = 56  # at its peak, before any state exists
_WITH_GHOSTS = 1.07
_SURVIVAL_BYTES_PER_SITE = 8  # the slots that it watches, and the start
_WEIGHTS_BYTES_PER_SITE = 56  # with their levels, and the regions that the provenance names
_COUNTER_BYTES_PER_SITE = 24
_COUNTER_VECTORS_PER_PLACE = 160  # notes, and counters for any likely number of steps

# Seconds on a slow core, rounded up.
_PER_SITE_STEP, _PER_SITE_STEP_AND_WORD = 7e-9, 2.5e-9
_SLOWDOWN = {"root": 1, "generation": 2.5, "site": 6}
_SLOWDOWN_OF_SURVIVAL, _SLOWDOWN_OF_WEIGHTS = 1.4, 1.5


def vector_words(points: int) -> int:
    """The fewest 64-bit words, among 1, 2, 4 and 8, that hold a batch of the points."""
    return next(words for words in (1, 2, 4, 8) if 64 * words >= min(points, LANES))


def vectors_per_site(refractory_steps: int) -> int:
    """One for `active`, and one for each binary digit of the refractory countdown."""
    return 1 + refractory_steps.bit_length()


def has_many_weights(tree: Tree) -> bool:
    """Whether it has too many different drives or couplings for a level of tables each."""
    return tree.is_weighted and max(map(_distinct, (tree.drive, tree.coupling))) > _MOST_WEIGHTS


def seconds(
    sites: float,
    points: int,
    steps: float,
    resolve: str = "root",
    *,
    refractory_steps: int = 1,
    is_weighted: bool = False,
) -> float:
    """Estimate one realization's time on a slow core. `steps` includes the burn-in.

    A weighted tree is taken to have few different weights, as from a config.
    """
    words = vector_words(points) * vectors_per_site(refractory_steps) / 2
    per_site_step = _PER_SITE_STEP + _PER_SITE_STEP_AND_WORD * words
    slowdown = _SLOWDOWN[resolve] * (_SLOWDOWN_OF_WEIGHTS if is_weighted else 1)
    return -(-points // LANES) * sites * steps * per_site_step * slowdown


def survival_seconds(sites: float, points: int, steps: float, **model: Any) -> float:
    """Estimate one realization of `survival` in which some point lasts for all of `steps`."""
    return seconds(sites, points, steps, **model) * _SLOWDOWN_OF_SURVIVAL


def survival_bytes(sites: float, points: int, **model: Any) -> float:
    """Estimate its peak memory. `model` is `refractory_steps` and `is_weighted`, in both."""
    return peak_bytes(sites, points, **model) + sites * _SURVIVAL_BYTES_PER_SITE


def peak_bytes(
    sites: float,
    points: int,
    levels: float = 1,
    places: float = 0,
    *,
    refractory_steps: int = 1,
    is_weighted: bool = False,
) -> float:
    """Estimate one realization's peak memory, with the copy that saving its result makes.

    With a != 0 each generation is a level of tables. `places` are those that it resolves.
    """
    levels = min(sites, levels * _LIKELY_WEIGHTS) if is_weighted else levels
    batch = _batch_bytes(sites, points, levels, places, refractory_steps, is_weighted)
    return _PROCESS_BYTES + batch + 2 * result_bytes(points, places)


def result_bytes(points: int, places: float) -> float:
    """The size of one realization's result."""
    return 8 * points * (1 + QUANTITIES * places)


def require_room(
    tree: Tree, points: Points, places: float, held_bytes: float, refractory_steps: int = 1
) -> None:
    """Refuse a run that cannot fit beside its result, before any site is built."""
    if math.isinf(tree.G):
        raise refusal("G", tree.G, "finite for a simulation; only 1s and 2s take the infinite tree")
    sites, batch = site_count(tree), _bytes_on(tree, points, places, refractory_steps)
    task = f"simulating {tree!r} ({sites:.3g} sites, {min(points.size, LANES)} points at a time)"
    if held_bytes > batch / 10:
        task += f" and holding a result of {held_bytes / 1e9:,.1f} GB"
    require_memory(_PROCESS_BYTES + batch + held_bytes, task)


def batches_that_fit(
    tree: Tree, points: Points, places: float, held_bytes: float, refractory_steps: int = 1
) -> int:
    """How many may run at once: those that leave half the memory to others, but at least one."""
    batch = _bytes_on(tree, points, places, refractory_steps)
    return max(1, int((usable_memory() / 2 - _PROCESS_BYTES - held_bytes) // batch))


def _distinct(weights: Floats) -> int:
    return np.unique(weights).size


def _bytes_on(tree: Tree, points: Points, places: float, refractory_steps: int) -> float:
    sites, levels = site_count(tree), tree.G + 1 if points.a.any() else 1
    if tree.is_weighted and not has_many_weights(tree):
        levels = min(sites, levels * _distinct(tree.drive)) + _distinct(tree.coupling)
    return _batch_bytes(sites, points.size, levels, places, refractory_steps, tree.is_weighted)


def _batch_bytes(
    sites: float,
    points: int,
    levels: float,
    places: float,
    refractory_steps: int,
    is_weighted: bool,
) -> float:
    words = vector_words(points)
    state = _WITH_GHOSTS * 8 * words * vectors_per_site(refractory_steps)
    per_site = max(state + _LAYOUT_BYTES_PER_SITE, _TILING_BYTES_PER_SITE)
    per_site += _COUNTER_BYTES_PER_SITE if places else 0
    per_site += _WEIGHTS_BYTES_PER_SITE if is_weighted else 0
    per_level = 8192 + 3 * min(points, LANES) * (24 * words + 32)
    return sites * per_site + levels * per_level + places * _COUNTER_VECTORS_PER_PLACE * 8 * words
