"""The chances of excitation and inhibition in each step of a trial.

Sites that have the same chances in every step form a level. The chances are tabulated by level and
for a chunk of steps at a time, so their memory does not grow as sites times steps.
"""

import sys
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.inputs import PlacedInput
from dendrowave.model.parameters import Floats, Points
from dendrowave.model.trees import Tree


class SiteLevels(NamedTuple):
    """The sites of a level have one generation and one drive, and get the same inputs."""

    level_of: NDArray[np.intp]  # [site]
    generation: NDArray[np.int32]  # [level]
    drive: Floats  # [level]
    reached: list[NDArray[np.intp]]  # for each input, the levels that get it

    @classmethod
    def of(cls, tree: Tree, sites_of_inputs: Sequence[NDArray[np.int64]]) -> "SiteLevels":
        # A complex number holds a pair, which is much faster to sort than a row of two.
        keys = tree.generation + 1j * tree.drive
        _, examples, level_of = np.unique(keys, return_index=True, return_inverse=True)
        for sites in sites_of_inputs:
            split = 2 * level_of
            split[sites] += 1
            _, examples, level_of = np.unique(split, return_index=True, return_inverse=True)
        reached = [np.unique(level_of[sites]) for sites in sites_of_inputs]
        return cls(level_of, tree.generation[examples], tree.drive[examples], reached)


class EventChances(NamedTuple):
    """The chance that a site gets an event. Consecutive steps that are alike share a row."""

    excitation: Floats  # [row, level]
    inhibition: Floats | None  # [row, level]; None if no input inhibits
    row_of: NDArray[np.intp]  # [step]


class Stimulus:
    """The background h * drive * envelope and the inputs, at one point of a sweep."""

    def __init__(
        self, levels: SiteLevels, point: Points, envelope: Floats, inputs: Sequence[PlacedInput]
    ) -> None:
        self._levels, self._envelope, self._inputs = levels, envelope, inputs
        with np.errstate(over="ignore"):
            background = point.stimulus_rate(levels.generation)[0] * levels.drive
        self._background = np.minimum(background, sys.float_info.max)
        # For each input, its distinct generations, and which of them each of its levels has.
        self._generations = [
            np.unique(levels.generation[reached], return_inverse=True) for reached in levels.reached
        ]

    def chances(self, steps: NDArray[np.int64]) -> EventChances:
        """Tabulate these steps. Those below 0 are the burn-in, at the envelope's first value."""
        factors = self._envelope[np.maximum(steps, 0), None]
        courses = [
            given.levels(steps, generations)
            for given, (generations, _) in zip(self._inputs, self._generations, strict=True)
        ]
        by_step = np.hstack([factors, *courses])
        is_new_row = np.append(True, (by_step[1:] != by_step[:-1]).any(axis=1))
        with np.errstate(over="ignore", invalid="ignore"):
            excitation = factors[is_new_row] * self._background
            inhibits = any(given.inhibits for given in self._inputs)
            inhibition = np.zeros_like(excitation) if inhibits else None
            for index, given in enumerate(self._inputs):
                course = courses[index][is_new_row][:, self._generations[index][1]]
                total = inhibition if inhibition is not None and given.inhibits else excitation
                # An infinite rate times a level of 0 must give 0, and not NaN.
                total[:, self._levels.reached[index]] += np.where(course, given.rate * course, 0)
        return EventChances(
            _chance_of_an_event(excitation),
            None if inhibition is None else _chance_of_an_event(inhibition),
            np.cumsum(is_new_row) - 1,
        )


def _chance_of_an_event(rates: Floats) -> Floats:
    """Return 1 - exp(-rates), in place, since a weighted tree may have a level for each site."""
    np.negative(rates, out=rates)
    np.expm1(rates, out=rates)
    return np.negative(rates, out=rates)
