"""Fit all the groups of a table together, and compare each with the first, the control."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from dendrowave.analysis.fitting import cautions
from dendrowave.analysis.fitting.hill import fit_hill
from dendrowave.analysis.fitting.joint_model import COLUMNS, JointProblem, Quantity
from dendrowave.analysis.fitting.joint_profile import JointProfile, Range
from dendrowave.analysis.fitting.measurements import (
    HILL_PARAMETERS,
    measurements_of_groups,
    split_by_group,
)
from dendrowave.analysis.fitting.noise import Noise
from dendrowave.analysis.fitting.options import Options
from dendrowave.analysis.fitting.results import (
    COMPARED,
    ESTIMATES,
    FittedCurve,
    Intervals,
    add_interval,
    curve_dataset,
    estimates_of,
    stacked,
)
from dendrowave.analysis.fitting.scales import Observations
from dendrowave.datasets.storage import labelled, provenance_of


def fit_jointly(data: xr.Dataset, options: Options) -> xr.Dataset:
    """Return the result of `fit` with `shared`, without issuing its cautions as warnings."""
    groups = split_by_group(data)
    joint = _JointFit(groups, options)
    common = joint.common_cautions()
    fits, notes = {}, list(common)
    for index, (name, group_data) in enumerate(groups.items()):
        intervals = joint.intervals(index)
        own = joint.cautions_of(index, intervals)
        notes += [f"{name}: {caution}" for caution in own]
        curve = joint.curves[index]
        fits[name] = curve_dataset(group_data, options, curve, intervals, common + own)
    result = stacked(fits)
    for name, meaning in COMPARED.items():
        difference = result[name].data - result[name].data[0]
        labels = {**result[name].attrs, "long_name": f"{meaning} minus that of the control"}
        result[f"{name}_difference"] = ("group", difference, labels)
        ends = [joint.difference_interval(name, *item) for item in enumerate(difference)]
        add_interval(result, f"{name}_difference", ends)
    result.attrs["cautions"] = "\n".join(notes)
    return labelled(result, "fits", **provenance_of(result), shared=options.shared)


class _JointFit:
    """The best joint fit over all the trees, with the means to find its intervals."""

    def __init__(self, groups: Mapping[Any, xr.Dataset], options: Options) -> None:
        self._groups, self._options = list(groups.values()), options
        measured = measurements_of_groups(groups, options.parameters)
        pooled = [Observations.of(curve) for curve in measured]
        problems = [JointProblem(model, pooled, options) for model in options.models]
        # Sharing can only raise the rss. So a tree is skipped if even its separate fits are worse
        # than the best joint fit so far.
        self._problems = sorted(problems, key=lambda problem: problem.separate_rss)
        self._chosen = self._problems[0]
        for problem in self._problems[1:]:
            least = self._chosen.minima[0].rss
            if problem.separate_rss < least and problem.minima[0].rss < least:
                self._chosen = problem
        self._best = self._chosen.minima[0]
        self._profiles: dict[JointProblem, JointProfile] = {}
        self._found: dict[Quantity, dict[JointProblem, list[Range]]] = {}

        self._parameters = self._chosen.size + (len(problems) > 1)
        candidates = self._chosen.candidates(self._best)
        self.curves = [
            FittedCurve(curve, means, best, fit_hill(means), self._parameters / len(groups))
            for curve, means, best in zip(measured, pooled, candidates, strict=True)
        ]
        freedom = sum(means.size for means in pooled) - self._parameters
        self._noise = Noise(self.curves, self._chosen.residuals(self._best.values)[1], freedom)
        model = self._chosen.model
        self._table_error = np.concatenate([curve.table_error(model) for curve in self.curves])

    def intervals(self, group: int) -> Intervals:
        """Return the interval of each estimate of one group."""
        estimates = estimates_of(self.curves[group].best, self._options)
        allowed = {name: [estimates[name]] for name in ESTIMATES}
        for name in COLUMNS:
            if name not in self._options.held_values:
                ends = self._ends(self._quantity(name, group))
                allowed[name] += map(math.exp, ends) if name == "h_scale" else ends
        for problem, ranges in self._ranges(self._quantity("p_lambda", group)).items():
            allowed["G"].append(problem.model.tree.G)
            for low, high in ranges:
                couplings = np.linspace(low, high, 50)
                if low < high:
                    allowed["delta"] += problem.surface.delta(couplings).tolist()
                else:
                    allowed["delta"].append(problem.model.curve(low).delta)
        error = self._delta_error(group)
        allowed["delta"] += [estimates["delta"] - error, estimates["delta"] + error]
        return {name: (min(values), max(values)) for name, values in allowed.items()}

    def difference_interval(self, name: str, group: int, estimate: float) -> Range:
        """Return the interval of a group's p_lambda or delta minus that of the control."""
        if group == 0 or self._is_common("p_lambda"):
            return 0.0, 0.0
        error = math.hypot(self._delta_error(0), self._delta_error(group)) if name == "delta" else 0
        ends = [estimate - error, estimate + error, *self._ends(Quantity(name, group, True))]
        return min(ends), max(ends)

    def common_cautions(self) -> list[str]:
        """Return the cautions that concern the fit as a whole."""
        pooled = [curve.pooled for curve in self.curves]
        rss = self._best.rss - float(np.sum(self._table_error**2))
        aic_gap = sum(curve.aic - curve.hill_aic for curve in self.curves)
        shared = [
            name for name in self._options.shared or () if name not in self._options.held_values
        ]
        # Under uneven noise, chance alone makes sharing cost more than the average noise suggests.
        widening = max(map(self._noise.widening, self._noise.influence), default=1.0)
        separate_rss = self._problems[0].separate_rss
        cost = (rss - separate_rss) / widening
        return [
            *cautions.bad_sharing(pooled, shared, cost, separate_rss, self._parameters),
            *cautions.poor_fit(pooled, rss, self._parameters, aic_gap),
        ]

    def cautions_of(self, group: int, intervals: Intervals) -> list[str]:
        """Return the cautions that concern one group."""
        curve, options = self.curves[group], self._options
        _, pooled, best, hill, _ = curve
        solutions = self._ranges(self._quantity("p_lambda", group))[self._chosen]
        strongest = intervals["p_lambda"][1]
        return [
            *cautions.undecided(best, intervals, solutions, options),
            *cautions.extrapolated(pooled, best),
            *cautions.flat(pooled, hill.scales.rss, HILL_PARAMETERS),
            *cautions.too_steep(hill, curve.aic - curve.hill_aic, options),
            *cautions.biased(pooled, self._chosen.model, best, strongest, self._noise.variance),
            # The groups are meant to differ in p_lambda, so each is checked by itself.
            *cautions.other_settings(self._groups[group], options),
        ]

    def _is_common(self, name: str) -> bool:
        return name in (*(self._options.shared or ()), *self._options.held_values)

    def _quantity(self, name: str, group: int) -> Quantity:
        """A parameter that is the same for all groups is profiled once, as the control's."""
        return Quantity(name, 0 if self._is_common(name) else group)

    def _delta_error(self, group: int) -> float:
        return self._chosen.model.delta_error(self.curves[group].best.p_lambda)

    def _ends(self, quantity: Quantity) -> list[float]:
        return [
            end for ranges in self._ranges(quantity).values() for ends in ranges for end in ends
        ]

    def _ranges(self, quantity: Quantity) -> dict[JointProblem, list[Range]]:
        """Return the allowed ranges of a quantity on each tree that the data allow."""
        if quantity not in self._found:
            limit, by_tree = self._limit(quantity), {}
            for problem in self._problems:
                could_be_allowed = problem.separate_rss <= limit or problem is self._chosen
                if not could_be_allowed or problem.minima[0].rss > limit:
                    continue
                if (held := self._options.held_values.get(quantity.name)) is not None:
                    by_tree[problem] = [(held, held)]
                    continue
                if problem not in self._profiles:
                    self._profiles[problem] = JointProfile(problem, self._best.rss)
                by_tree[problem] = self._profiles[problem].ranges(quantity, limit)
            self._found[quantity] = by_tree
        return self._found[quantity]

    def _limit(self, quantity: Quantity) -> float:
        """Return the greatest rss within the interval of a quantity."""
        noise = self._noise
        influence = self._chosen.gradient(quantity, self._best.values) @ noise.influence
        # The table of responses has an error of its own, which does not average out. Allow for the
        # worst case, in which it pushes this estimate the same way at every level.
        length = float(np.linalg.norm(influence)) or 1.0
        table_variance = float(np.abs(influence) @ np.abs(self._table_error) / length) ** 2
        variance = noise.variance * noise.widening(influence) + table_variance
        # The last term keeps the limit above the minimum if the data have no noise at all.
        return self._best.rss + noise.t_squared * variance + (1e-7 * self._chosen.span) ** 2
