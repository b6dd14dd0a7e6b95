"""The checked description of one run."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from types import MappingProxyType
from typing import Any

import numpy as np

from dendrowave.model.parameters import Points, Sweep, checked_values
from dendrowave.model.settings import MODEL, Range, Setting, WholeRange
from dendrowave.support.arguments import invalid_argument, whole_number
from dendrowave.support.limits import MAX_POINTS


@dataclass(frozen=True)
class Run:
    """The checked settings of one call. `realizations` is held as the range of their numbers."""

    settings: Mapping[str, Any]
    # How many results of this run's size will be in memory at once, for the estimate of memory.
    copies: int = 1

    @classmethod
    def of(cls, accepted: Mapping[str, Setting], **given: Any) -> "Run":
        values = {
            name: checked(name, given.get(name, setting.default), setting)
            for name, setting in accepted.items()
        }
        sizes = {name: values[name].size for name in MODEL if np.ndim(values.get(name, 0))}
        if math.prod(sizes.values()) > MAX_POINTS:
            shape = " x ".join(f"{size} {name}" for name, size in sizes.items())
            raise ValueError(f"the sweep ({shape}) has over {MAX_POINTS:,} points: split it")
        return cls(MappingProxyType(values))

    @classmethod
    def of_call(cls, accepted: Mapping[str, Setting], arguments: Mapping[str, Any]) -> "Run":
        """Check the `arguments` of a public function, as `locals()` gives them on its first line.

        A setting that the function has no keyword for is left out, so that no result is labelled
        with a parameter that its engine does not implement.
        """
        implemented = {name: accepted[name] for name in accepted if name in arguments}
        return cls.of(implemented, **{name: arguments[name] for name in implemented})

    def __getitem__(self, name: str) -> Any:
        return self.settings[name]

    @property
    def count(self) -> int:
        """The number of realizations."""
        return len(self["realizations"])

    @property
    def sweep(self) -> Sweep:
        """The parameters that the kernel sweeps in a single pass. Without h and a, both are 0."""
        return Sweep({name: self.settings.get(name, np.zeros(())) for name in Points._fields})

    @property
    def separate(self) -> dict[str, list[Any]]:
        """The swept settings that the kernel cannot sweep: each value needs its own pass."""
        names = (name for name in MODEL if name not in Points._fields)
        return {name: self[name].tolist() for name in names if np.ndim(self.settings.get(name, 0))}

    def passes(self, trees: int = 1) -> Iterator["Run"]:
        """Yield a run for each combination of `separate` values, in a call on so many trees."""
        cases = list(product(*self.separate.values()))
        count = trees * len(cases)
        for case in cases:
            values = {**self.settings, **dict(zip(self.separate, case, strict=True))}
            # Joining several results copies them, which doubles their memory.
            yield Run(MappingProxyType(values), 2 * count if count > 1 else 1)


def checked(name: str, given: Any, setting: Setting) -> Any:
    """Return the value to use for a setting, or raise an error that says what is allowed."""
    allowed = setting.allowed
    if callable(allowed):
        return allowed(name, given)
    if not isinstance(allowed, Range):
        if not isinstance(given, str) or given not in allowed:
            raise invalid_argument(name, given, f"one of {', '.join(allowed)}")
        return given
    if (
        name == "realizations"
        and isinstance(given, range)
        and given
        and given.step == 1
        and given.start >= 0
    ):  # a job of the workflow runs only some of the realizations
        return given
    is_sequence = isinstance(given, list | tuple | range) or bool(np.ndim(given))
    if setting.is_swept and (is_sequence or not isinstance(allowed, WholeRange)):
        return checked_values(name, given)
    number = whole_number(name, given, int(allowed.lowest), int(allowed.highest))
    return range(number) if name == "realizations" else number
