"""Inputs: where, when and how strongly sites are excited or inhibited in a trial."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dendrowave.model.envelopes import checked_envelope
from dendrowave.model.parameters import Floats, checked_values
from dendrowave.model.settings import Range, whole
from dendrowave.model.sites import checked_sites, site_numbers
from dendrowave.model.trees import Tree
from dendrowave.support.arguments import invalid_argument, truth
from dendrowave.support.limits import MAX_INPUTS, MAX_STEPS

# The fields that a list sweeps, in the order of their dimensions, with the allowed values.
SWEPT_FIELDS = {
    "rate": Range(0, math.inf, "a rate of 0 kHz or more, or inf"),
    "start": whole(0, MAX_STEPS),
    "duration": whole(1, MAX_STEPS),
    "delay": whole(-MAX_STEPS, MAX_STEPS),
}
# An input's name is part of the names of coordinates, which a NetCDF file must be able to hold.
_NETCDF_NAME = re.compile(r"\w[\w.+-]{0,59}")


@dataclass(frozen=True, eq=False)
class Input:
    """Excitation or inhibition of chosen sites at chosen times, for `trials`.

    A list for `rate`, `start`, `duration` or `delay` becomes a dimension of the result, named
    after the input and the field: `sweep_delay` for the delay of the input "sweep".

    An input with a `start`, `duration`, `envelope` or `delay` is silent in the burn-in. One with
    none of these is steady, and acts there too. What overruns the trial is cut, with a warning.

    Parameters
    ----------
    sites : int, sequence of int, mask or str
        Site numbers, of which a repeat counts once; a mask of bool by site; or a name. The names
        are "soma", "basal", "apical", "other", "tips", "all" and "longest_path". That path runs
        from the root, included, to the deepest tip with the lowest number.
    rate : float or sequence
        Poisson events at each of these sites, in kHz. At `inf` there is one in every step. Neither
        h, `a` nor the tree's drive scales it. The rates of inputs of one kind add up, and
        excitation adds to the stimulus h. An event can start a spike in its own step.
    start : int or sequence, optional
        The step of 1 ms at which the input begins. It defaults to 0.
    duration : int or sequence, optional
        The steps for which it lasts. By default it lasts to the end of the trial.
    envelope : sequence of float, optional
        In place of `duration`: the factor of `rate` in each step from `start` on.
    delay : int or sequence, default 0
        The steps by which each generation is later than the one before, so a negative delay sweeps
        towards the soma. The earliest site begins at `start`.
    inhibits : bool, default False
        If True, a quiescent site that gets an event does not fire in that step, whatever excites
        it. Active and refractory sites are not affected.

    Examples
    --------
    >>> pulse = dw.Input(sites="tips", rate=np.inf, start=[0, 1], duration=1)
    >>> runs = dw.trials(dw.cayley_tree(2), h=0, p_lambda=1, steps=4, inputs={"pulse": pulse})
    >>> runs.spikes.mean("realization").sel(pulse_start=1).values
    array([0., 0., 0., 1.])
    """

    sites: ArrayLike | str
    rate: ArrayLike
    start: ArrayLike | None = None
    duration: ArrayLike | None = None
    envelope: ArrayLike | None = None
    delay: ArrayLike = 0
    inhibits: bool = False

    def __post_init__(self) -> None:
        if self.duration is not None and self.envelope is not None:
            allowed = "left out beside an envelope, whose length is the duration"
            raise invalid_argument("duration", self.duration, allowed)
        # Each field is replaced by a checked copy, so that the caller cannot change it later.
        fields: dict[str, Any] = {
            "sites": checked_sites("sites", self.sites),
            "envelope": checked_envelope("envelope", self.envelope),
            "inhibits": truth("inhibits", self.inhibits),
        }
        for field, allowed_range in SWEPT_FIELDS.items():
            given = getattr(self, field)
            if given is not None or field in ("rate", "delay"):
                values = checked_values(field, given, allowed_range)
                fields[field] = tuple(values.tolist()) if values.ndim else values.item()
        for field, value in fields.items():
            object.__setattr__(self, field, value)


class PlacedInput(NamedTuple):
    """An input on one tree, with a single value for each of its fields."""

    sites: NDArray[np.int64]
    rate: float
    start: int
    duration: float  # inf if it lasts to the end of the trial
    envelope: Floats | None
    delay: int
    first_generation: int  # the one that begins at `start`
    inhibits: bool
    is_steady: bool

    def onset(self, generation: NDArray[Any]) -> NDArray[np.int64]:
        """The step at which the input begins in each of these generations."""
        return self.start + self.delay * (generation.astype(np.int64) - self.first_generation)

    def levels(self, steps: NDArray[np.int64], generation: NDArray[Any]) -> Floats:
        """The factor of `rate`, as [step, generation]. The burn-in has the steps below 0."""
        if self.is_steady:
            return np.ones((steps.size, generation.size))
        elapsed = steps[:, None] - self.onset(generation)
        is_on = (elapsed >= 0) & (elapsed < self.duration)
        level = 1.0 if self.envelope is None else self.envelope.take(elapsed, mode="clip")
        return np.where(is_on, level, 0.0)


def checked_inputs(name: str, given: Any) -> dict[str, Input] | None:
    """Check the argument `inputs`. An empty mapping is the same as none."""
    if given is None:
        return None
    if not isinstance(given, Mapping) or not all(isinstance(v, Input) for v in given.values()):
        raise invalid_argument(name, given, 'a mapping such as {"pulse": Input(...)}')
    if len(given) > MAX_INPUTS:
        raise ValueError(f"{name} has {len(given):,} entries, over the limit of {MAX_INPUTS:,}")
    for key in given:
        if not isinstance(key, str) or not _NETCDF_NAME.fullmatch(key):
            allowed = "up to 60 letters, digits and _ . + -, without spaces, such as first_pulse"
            raise invalid_argument("an input's name", key, allowed)
    return dict(given) or None


def swept_values(given: Input) -> dict[str, tuple[Any, ...]]:
    """The fields that were given as lists, with their values."""
    values = {field: getattr(given, field) for field in SWEPT_FIELDS}
    return {field: value for field, value in values.items() if isinstance(value, tuple)}


def placements(name: str, given: Input, tree: Tree) -> Iterator[PlacedInput]:
    """The input on a tree, for each combination of its swept values, the last field fastest."""
    fields: dict[str, Any] = vars(given)
    sites = site_numbers(tree, fields["sites"], f"inputs[{name!r}].sites")
    generation, envelope = tree.generation[sites], fields["envelope"]
    nearest, farthest = int(generation.min()), int(generation.max())
    for rate, start, duration, delay in product(
        *(swept_values(given).get(field, [fields[field]]) for field in SWEPT_FIELDS)
    ):
        yield PlacedInput(
            sites=sites,
            rate=rate,
            start=start or 0,
            duration=(duration or math.inf) if envelope is None else envelope.size,
            envelope=envelope,
            delay=delay,
            first_generation=farthest if delay < 0 else nearest,
            inhibits=given.inhibits,
            is_steady=start is None and duration is None and envelope is None and delay == 0,
        )


def check_timing(name: str, given: Input, tree: Tree, steps: int) -> list[str]:
    """Refuse an input that falls outside a trial of so many steps. Return its warnings."""
    cases = list(placements(name, given, tree))
    generations = np.unique(tree.generation[cases[0].sites])
    envelope = cases[0].envelope
    # Zeros at either end of an envelope do nothing, so cutting them loses nothing.
    acting = np.flatnonzero(envelope) if envelope is not None and envelope.any() else None
    needed = 0
    for case in cases:
        first = case.start + (0 if acting is None else int(acting[0]))
        if first >= steps:
            raise ValueError(
                f"inputs[{name!r}] begins at step {first:,}, outside the trial, whose last step is "
                f"{steps - 1:,}. Lower its start, or raise steps"
            )
        length = 1 if math.isinf(case.duration) else int(case.duration)
        length = length if acting is None else int(acting[-1]) + 1
        needed = max(needed, int(case.onset(generations).max()) + length)
    cautions = []
    if needed > steps:
        cautions.append(
            f"the input {name!r} overruns the trial's {steps:,} steps, and is cut. "
            f"It needs steps={needed:,}"
        )
    if len({case.is_steady for case in cases}) > 1:
        cautions.append(
            f"the input {name!r} is steady at delay=0, where it acts in the burn-in too, but not "
            "at its other delays. Give it a start to make them alike"
        )
    return cautions
