"""How wide a batch is and how much memory it takes. The workflow plans jobs with this too."""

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


def require_room(name: str, sites: float, points: int, levels: float) -> None:
    task = f"simulating {name} ({sites:.3g} sites, {min(points, LANES)} points at a time)"
    require_memory(peak_bytes(sites, points, levels), task)
