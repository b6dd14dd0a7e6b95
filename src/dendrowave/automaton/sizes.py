"""How wide a batch is and how much memory it takes. The workflow plans jobs with this too."""

import math

from dendrowave.model.parameters import Points
from dendrowave.model.trees import Tree, site_count
from dendrowave.support.arguments import refusal
from dendrowave.support.capacity import require_memory

LANES = 512

_PROCESS_BYTES = 300e6  # Python with numba and xarray
_LAYOUT_BYTES_PER_SITE = 24
_TILING_BYTES_PER_SITE = 56  # at its peak, before any state exists
_WITH_GHOSTS = 1.07


def vector_words(points: int) -> int:
    """The fewest 64-bit words, among 1, 2, 4 and 8, that hold a batch of the points."""
    return next(words for words in (1, 2, 4, 8) if 64 * words >= min(points, LANES))


def peak_bytes(sites: float, points: int, levels: float = 1) -> float:
    """Estimate a simulation's peak memory. With a != 0 each generation is a level of tables."""
    words = vector_words(points)
    per_site = max(_WITH_GHOSTS * 16 * words + _LAYOUT_BYTES_PER_SITE, _TILING_BYTES_PER_SITE)
    per_level = 8192 + 3 * min(points, LANES) * (24 * words + 32)
    return _PROCESS_BYTES + sites * per_site + levels * per_level


def require_room(tree: Tree, points: Points, result_bytes: float = 0) -> None:
    """Refuse a tree or a result that cannot fit, before any site is built."""
    if math.isinf(tree.G):
        raise refusal("G", tree.G, "finite for a simulation; only 1s and 2s take the infinite tree")
    sites, levels = site_count(tree), tree.G + 1 if points.a.any() else 1
    task = f"simulating {tree!r} ({sites:.3g} sites, {min(points.size, LANES)} points at a time)"
    require_memory(peak_bytes(sites, points.size, levels), task)
    require_memory(peak_bytes(sites, points.size, levels) + result_bytes, "holding the result")
