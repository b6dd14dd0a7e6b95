"""A stimulus in time, from the segments in which a config gives it."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from dendrowave.model.parameters import Floats


def envelope_of(segments: Iterable[Mapping[str, Any]]) -> Floats:
    """Each segment is level (1 + depth sin(2 pi t / period)), where t counts its own steps."""
    parts = []
    for one in segments:
        phase = 2 * np.pi * np.arange(one["steps"]) / (one["period"] or np.inf)
        parts.append(one["level"] * (1 + one["depth"] * np.sin(phase)))
    return np.concatenate(parts)
