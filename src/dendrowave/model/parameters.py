"""The model's parameters that the kernel can sweep in one pass, and sweeps over them."""

import math
import sys
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dendrowave.model.settings import SETTINGS, Range, WholeRange
from dendrowave.support.arguments import invalid_argument

Floats = NDArray[np.float64]

QUIESCENT, ACTIVE, REFRACTORY = 0, 1, 2


class Points(NamedTuple):
    """Parameter points, as flat arrays of one length."""

    h: Floats
    p_lambda: Floats
    beta: Floats
    a: Floats
    p_delta: Floats
    p_gamma: Floats

    @property
    def size(self) -> int:
        return self.h.size

    def part(self, start: int, stop: int) -> "Points":
        return Points(*(values[start:stop] for values in self))

    def stimulus_rate(self, generation: ArrayLike) -> Floats:
        """The stimulus rate h exp(a g) in kHz in these generations, as [point, generation]."""
        # Capping the values avoids 0 * inf = NaN. A capped rate gives a certain stimulus anyway.
        gradient = np.exp(np.minimum(np.outer(self.a, np.asarray(generation)), 700))
        with np.errstate(over="ignore"):
            return np.asarray(np.minimum(self.h[:, None] * gradient, sys.float_info.max))

    def p_h(self, generation: ArrayLike, drive: ArrayLike = 1.0) -> Floats:
        """The chance of a stimulus in a step, as [point, site], from each site's own values."""
        with np.errstate(over="ignore"):
            return np.asarray(-np.expm1(-self.stimulus_rate(generation) * np.asarray(drive)))

    def describe(self, index: int) -> str:
        return ", ".join(f"{name}={values[index]:g}" for name, values in self._asdict().items())


@dataclass(frozen=True)
class Sweep:
    """Every combination of the given values. A sequence is a dimension, a scalar is not."""

    values: dict[str, Floats]

    @classmethod
    def of(cls, **given: ArrayLike) -> "Sweep":
        return cls({name: checked_values(name, given[name]) for name in Points._fields})

    @property
    def dims(self) -> tuple[str, ...]:
        return tuple(name for name, values in self.values.items() if values.ndim)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.values[name].size for name in self.dims)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def points(self) -> Points:
        grids = np.meshgrid(*self.values.values(), indexing="ij")
        return Points(*(grid.flatten() for grid in grids))


def checked_values(name: str, given: Any, span: Range | None = None) -> NDArray[Any]:
    """Return one value, or a sequence of distinct ones, as an array.

    Each must lie in `span`, which defaults to the range of the setting `name`.
    """
    lowest, highest, allowed = span = span or cast(Range, SETTINGS[name].allowed)
    is_whole = isinstance(span, WholeRange)
    try:
        values = np.asarray(given)
    except ValueError:
        values = np.empty(0)
    if values.dtype.kind not in "iuf" or values.ndim > 1 or values.size == 0:
        raise invalid_argument(name, given, f"{allowed}, or a non-empty flat sequence of them")
    values = values.astype(np.float64)
    outside = ~((values >= lowest) & (values <= highest)) | is_whole & (values != np.floor(values))
    if outside.any():
        raise invalid_argument(name, values[outside][0], allowed)
    distinct, counts = np.unique(values, return_counts=True)
    if counts.max() > 1:
        raise invalid_argument(
            name, given, f"free of repeats, but {distinct[counts.argmax()]:g} repeats"
        )
    return values.astype(np.int64) if is_whole else values


def saturated_rate(p_delta: Any, p_gamma: Any, refractory_steps: Any = 1) -> Any:
    """F_max in kHz: the response of a site that is stimulated in every step."""
    return 1 / (1 + p_delta * refractory_steps + p_delta / p_gamma)


def busy_ratio(p_delta: Any, p_gamma: Any, refractory_steps: Any = 1) -> Any:
    """The time that a site is active or refractory, over the time that it is active.

    On average it is active for 1/p_delta steps, and refractory for
    refractory_steps - 1 + 1/p_gamma.
    """
    return 1 + p_delta * (refractory_steps - 1) + p_delta / p_gamma
