"""A dataset's response curves as flat arrays, together with the settings of each curve."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from dendrowave.analysis.cautions import Flags, flattened
from dendrowave.analysis.repeats import mean_of_repeats, without_copied_runs
from dendrowave.model.parameters import Floats, saturated_rate
from dendrowave.model.settings import DEFAULTS

_VALUES_PER_CHUNK = 100_000  # this bounds the memory, and fits in the processor's cache
# The values of settings that a dataset lacks. If p_delta or p_gamma is unknown, the curve counts as
# having no settings, and nothing is assumed about it.
_UNKNOWN = dict.fromkeys(("p_delta", "p_gamma", "burn_in", "G", "sites"), np.nan)
_ASSUMED = {name: DEFAULTS[name] for name in ("beta", "refractory_steps", "steps")}


@dataclass(frozen=True)
class Curves:
    """Response curves on one grid of h. Every array but `h` has an entry for each curve."""

    h: Floats  # in rising order; the first may be 0
    runs: Floats  # [curve, realization, h]
    steps: Floats  # inf for a theory
    burn_in: Floats
    p_lambda: Floats
    beta: Floats
    p_delta: Floats
    p_gamma: Floats
    refractory_steps: Floats
    G: Floats
    sites: Floats
    starts_at_random: Flags
    has_uneven_drive: Flags
    # Factors by which the tree's weights and the gradient `a` multiply h.
    own_drive: Floats  # the smallest among the sites that the curve describes
    weakest_drive: Floats  # the smallest above 0 in the whole tree
    strongest_drive: Floats

    @classmethod
    def of(cls, values: xr.DataArray, is_theory: bool) -> tuple[Self, xr.DataArray]:
        """Return the curves of F or of `rate`, and a layout with an entry for each curve."""
        if "realization" not in values.dims:
            values = values.drop_vars("realization", errors="ignore").expand_dims("realization")
        values = mean_of_repeats(without_copied_runs(values), "h").transpose(
            ..., "realization", "h"
        )
        layout = values.isel(realization=0, h=0).drop_vars(["realization", "h"], errors="ignore")

        def given(name: str, otherwise: float) -> Floats:
            """A coordinate's value for each curve; `otherwise` if it is missing or not numeric."""
            found = flattened(layout.coords.get(name, otherwise), layout)
            return found.astype(float) if found.dtype.kind in "biuf" else given("", otherwise)

        missing = _UNKNOWN | _ASSUMED | {"p_lambda": 1} | ({"steps": np.inf} if is_theory else {})
        model = {name: given(name, otherwise) for name, otherwise in missing.items()}
        with np.errstate(invalid="ignore"):
            gradient = np.exp(np.clip(np.nan_to_num(given("a", 0) * model["G"]), -600, 600))
        weakest = given("weakest_drive", 1) * np.minimum(gradient, 1)
        is_root = values.name == "F"
        curves = cls(
            h=values["h"].to_numpy().astype(float),
            runs=values.to_numpy().reshape(layout.size, *values.shape[-2:]),
            starts_at_random=flattened(layout.coords.get("start", "rest"), layout) == "random",
            has_uneven_drive=(given("even_drive", 1) == 0) | (gradient != 1),
            own_drive=given("root_drive", 1) if is_root else weakest * (given("driven", 1) == 1),
            weakest_drive=weakest,
            strongest_drive=given("strongest_drive", 1) * np.maximum(gradient, 1),
            **model,
        )
        return curves.without_settings(np.isnan(curves.p_gamma)), layout

    def without_settings(self, flags: Flags) -> Self:
        """Return a copy in which the flagged curves count as having no settings."""
        return replace(self, p_delta=np.where(flags, np.nan, self.p_delta))

    @property
    def has_settings(self) -> Flags:
        return np.asarray(np.isfinite(self.p_delta))

    @property
    def is_driven(self) -> Flags:
        """Whether every site that the curve describes is known to get stimuli of its own."""
        return self.has_settings & (self.own_drive > 0)

    @property
    def saturated_rate(self) -> Floats:
        return np.asarray(saturated_rate(self.p_delta, self.p_gamma, self.refractory_steps))

    @property
    def ceiling(self) -> Floats:
        """F_max where a formula gives it, and otherwise F at the strongest stimulus."""
        return np.where(self.is_driven, self.saturated_rate, self.runs[..., -1].mean(axis=1))

    @property
    def can_sustain_itself(self) -> Flags:
        """Whether activity could last without a stimulus.

        That needs waves to turn back, and so spikes that outlast a neighbour's refractory time.
        """
        return (self.p_delta < 1) & (self.p_lambda * self.beta > 0) & (self.G != 0)

    @cached_property
    def noise(self) -> Floats:
        """Estimate the typical standard error of a point on each mean curve.

        With several realizations, it comes from their scatter in the curve's upper half. With one,
        it is the curve's roughness or the noise of counting spikes, whichever is larger.
        """
        F, count = self.runs.mean(axis=1), self.runs.shape[1]
        # The median second difference, scaled to the standard deviation of Gaussian noise. A smooth
        # curve bends too but never falls, so the estimate is capped by the largest fall.
        bend = np.median(abs(np.diff(F, 2)), axis=1) / (0.6745 * 6**0.5) if F.shape[1] > 2 else 0
        roughness = np.minimum(bend, -np.diff(F).min(axis=1, initial=0))
        if count == 1:
            counted = 0.55 * np.sqrt(abs(F).max(axis=1) / (self.p_delta * self.steps))
            return np.asarray(np.fmax(roughness, counted))
        is_upper = (F.min(axis=1) + F.max(axis=1))[:, None] / 2 <= F
        scatter = np.where(is_upper, self.runs.var(axis=1, ddof=1), 0).sum(axis=1)
        return np.asarray(np.sqrt(scatter / np.maximum(is_upper.sum(axis=1), 1) / count))

    def chunks(self, is_wanted: Flags) -> Iterator[tuple[NDArray[np.intp], Self]]:
        """Yield the wanted curves in chunks, each with the positions of its curves."""
        wanted, stride = np.flatnonzero(is_wanted), _VALUES_PER_CHUNK // self.runs[:1].size + 1
        names = [field.name for field in fields(self) if field.name != "h"]
        for first in range(0, wanted.size, stride):
            numbers = wanted[first : first + stride]
            arrays = {name: getattr(self, name)[numbers] for name in names}
            yield numbers, replace(self, **arrays | {"runs": arrays["runs"].astype(float)})
