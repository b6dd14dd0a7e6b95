"""The checks of a fit. Each yields a sentence for every reason to distrust the estimates."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import xarray as xr
from scipy.special import fdtri

from dendrowave.analysis.fitting.hill import Hill
from dendrowave.analysis.fitting.models import Model
from dendrowave.analysis.fitting.options import Options
from dendrowave.analysis.fitting.profile import Candidate
from dendrowave.analysis.fitting.scales import Observations
from dendrowave.analysis.fitting.tabulated import is_poorly_counted
from dendrowave.datasets.curves import tree_coordinates
from dendrowave.datasets.migration import drive_coordinates, run_record
from dendrowave.model.trees import Tree, cayley_tree, describe

_SIGNIFICANCE = 0.01  # the chance that a statistical test raises a false alarm
_ON_BOUND = 2e-3  # an estimate this close to a bound of its search counts as lying on it
_CLEARLY_BETTER_AIC = 4
_WIDEST_USEFUL = {"p_lambda": 0.3, "delta": 10}
# When a theory is fitted to simulated responses, some error in F remains whatever the scales. That
# error reaches 0.001 kHz at these couplings, and grows about as the sixth power of the coupling.
_ACCURATE_UP_TO = {"1s": 0.2, "2s": 0.2, "ew": 0.55, "pair": 0.8, "pair_cause": 0.95}
_LARGEST_CHECKED_G = 25  # the largest tree on which pair_cause was compared with simulations


def undecided(
    best: Candidate,
    intervals: dict[str, tuple[float, float]],
    solutions: list[tuple[float, float]],
    options: Options,
) -> Iterator[str]:
    """Report estimates that the data do not determine, or that lie on a bound of their search.

    `solutions` are the separate ranges of p_lambda that the data allow on the best tree.
    """
    (least_G, most_G), (least_p, most_p) = intervals["G"], intervals["p_lambda"]
    sizes = [tree.G for tree in options.trees]
    if least_G < most_G and options.held.p_lambda is None:
        yield (
            f"G and p_lambda cannot be told apart: the data allow G from {least_G:g} to "
            f"{most_G:g}, with p_lambda from {least_p:.2f} to {most_p:.2f}. "
            "Give G or the tree if you know it."
        )
    start = f"Even at G = {best.G:g}, the" if least_G < most_G else "The"
    stretches = " or ".join(f"from {low:.2f} to {high:.2f}" for low, high in solutions)
    if len(solutions) > 1:
        yield (
            f"{start} data allow {len(solutions)} separate solutions, with p_lambda {stretches}. "
            "The intervals span them all."
        )
    elif np.ptp(solutions) > _WIDEST_USEFUL["p_lambda"]:
        yield f"{start} interval of p_lambda, {stretches}, is too wide to be of use."
    if np.ptp(intervals["delta"]) > _WIDEST_USEFUL["delta"]:
        low, high = intervals["delta"]
        yield f"The interval of delta, from {low:.0f} to {high:.0f} dB, is too wide to be of use."
    if options.held.p_lambda is None and min(best.p_lambda, 1 - best.p_lambda) < _ON_BOUND:
        yield f"p_lambda sits on its bound of {round(best.p_lambda)}, so its interval is one-sided."
    if len(sizes) > 1 and best.G in (min(sizes), max(sizes)):
        yield f"G sits on a bound of its search, {min(sizes):g} to {max(sizes):g}."
    to_bound = np.abs(np.array(best.scale_bounds) - best.scales.log_scale).min()
    if options.held.h_scale is None and to_bound < _ON_BOUND:
        yield "h_scale sits on a bound of its search, so it and the amplitude are not determined."


def extrapolated(data: Observations, best: Candidate) -> Iterator[str]:
    """Report stimuli that do not reach down to the fitted h10, or up to the fitted h90."""
    lowest, highest = np.add(data.log_span, best.scales.log_scale)
    if (short := np.log(best.curve.rate_at(0.9)) - highest) > 0:
        yield (
            f"The data never saturate: the fitted h90 is {np.exp(short):.3g} times the strongest "
            "stimulus, so the amplitude and delta are extrapolated."
        )
    if lowest > np.log(best.curve.rate_at(0.1)):
        if np.isfinite(data.log_stimulus[0]):
            yield "The data start above the fitted h10, so the baseline and delta are extrapolated."
        else:
            yield "Every stimulus but 0 is above the fitted h10, so delta is extrapolated."


def flat(data: Observations, rss: float, parameters: int) -> Iterator[str]:
    """Report data that a curve with this rss fits no better than a constant does."""
    overall_mean = np.average(data.mean, weights=data.weight)
    rss_of_constant = float(data.scatter + (data.mean - overall_mean) ** 2 @ data.weight)
    if not is_significant(rss_of_constant - rss, parameters - 1, rss, data.size - parameters):
        yield "The response does not clearly rise or fall, so the parameters mean little."


def too_steep(hill: Hill, aic_gap: float, options: Options) -> Iterator[str]:
    """Report a Hill curve that fits better than the model, and is steeper than a single site.

    `aic_gap` is the model's AIC minus the Hill curve's, so it is positive if Hill fits better.
    """
    narrowest = Model("ew", cayley_tree(0), options.settings).curve(0.0).delta
    if hill.delta < narrowest and aic_gap > 0:
        yield (
            f"The curve is steeper than the model can be: a Hill curve spans {hill.delta:.1f} dB, "
            f"and the automaton no less than {narrowest:.1f} dB."
        )


def poor_fit(
    curves: Sequence[Observations], rss: float, parameters: int, aic_gap: float
) -> Iterator[str]:
    """Report a model that fits clearly worse than a Hill curve, or than the replicates allow.

    `rss` leaves out the part that the error of the table of responses can explain. `aic_gap` is
    the model's AIC minus the Hill curve's.
    """
    if aic_gap > _CLEARLY_BETTER_AIC:
        yield f"A Hill curve describes these data better, by {aic_gap:.1f} in AIC."
    levels = sum(data.mean.size for data in curves)
    size, scatter = sum(data.size for data in curves), sum(data.scatter for data in curves)
    if is_significant(rss - scatter, levels - parameters, scatter, size - levels):
        yield "The fit misses the means by more than replicates scatter: distrust its intervals."


def bad_sharing(
    curves: Sequence[Observations],
    shared: Sequence[str],
    cost: float,
    separate_rss: float,
    parameters: int,
) -> Iterator[str]:
    """Report a joint fit whose rss exceeds that of separate fits by more than chance explains.

    `cost` is that excess, and `parameters` is the number that the joint fit estimates.
    """
    saved = len(shared) * (len(curves) - 1)
    freedom = sum(data.size for data in curves) - parameters - saved
    if is_significant(cost, saved, separate_rss, freedom):
        yield (
            f"Sharing {', '.join(shared)} fits clearly worse than separate fits do, so the "
            "estimates and their differences may be biased. List fewer parameters in shared."
        )


def biased(
    data: Observations, model: Model, best: Candidate, strongest: float, variance: float
) -> Iterator[str]:
    """Report a method whose own error could be larger than the noise of the data can hide.

    `strongest` is the upper end of the interval of p_lambda, and `variance` that of the noise.
    """
    method = model.table.source if model.table else model.method
    if method == "pair_cause" and best.G > _LARGEST_CHECKED_G and not math.isinf(best.G):
        yield f"Past G = {_LARGEST_CHECKED_G}, pair_cause may stray from the automaton."
    if method == "simulation" and is_poorly_counted(model.tree, best.curve.F_max):
        yield (
            "At this coupling too few spikes reach the root to be counted, so the theory ew stands "
            "in. The estimates may be biased by more than their intervals show."
        )
    error = (
        0
        if model.table
        else best.scales.amplitude * 0.001 * (strongest / _ACCURATE_UP_TO[method]) ** 6
    )
    if data.size * error**2 > variance:
        yield (
            f"The theory {method} strays from the automaton at such couplings, so the estimates "
            "may be biased by more than their intervals show. The default method has no such bias."
        )


def other_settings(data: xr.Dataset, options: Options) -> Iterator[str]:
    """Report data that `simulate` or `solve` made with other settings than those of the fit."""
    made = {
        name: np.unique(coord) for name, coord in data.coords.items() if coord.dtype.kind in "iuf"
    }
    others = [
        f"{name}={value:g}, not {used:g}"
        for name, used in options.settings.items()
        for value in made.get(name, ())
        if value != used
    ]
    others += [
        f"several values of {name}"
        for name in ("p_lambda", "tree", "order")
        if name in data.coords and np.unique(data[name]).size > 1
    ]
    if not any(_could_be_made_on(tree, data, made) for tree in options.trees):
        others += ["another tree"]
    if others:
        yield (
            f"The data were made with settings that the fit does not have ({'; '.join(others)}), "
            "so its estimates are not theirs. Give the fit the same settings and tree."
        )


def _could_be_made_on(tree: Tree, data: xr.Dataset, made: dict[Any, Any]) -> bool:
    """Whether the tree agrees with the data's provenance and their numeric coordinates, `made`.

    Both are compared, because a dataset that a user assembled may have lost its provenance.
    """
    described, record = describe(tree), run_record(data)
    if "tree" in data.coords:
        record = record.get("trees", {}).get(data["tree"].data.flat[0], {})
    own = tree_coordinates(tree) | drive_coordinates(described.get("drive"))
    return record.get("tree") in (None, described) and all(
        np.array_equal(made[name], [own[name]], equal_nan=True) for name in own.keys() & made.keys()
    )


def is_significant(gain: float, gain_freedom: int, rest: float, rest_freedom: int) -> bool:
    """An F test: whether the sum of squares `gain` is too large to be noise like that in `rest`.

    Each comes with its degrees of freedom.
    """
    if min(gain_freedom, rest_freedom) < 1:
        return False
    critical = fdtri(gain_freedom, rest_freedom, 1 - _SIGNIFICANCE)  # scipy.stats is slow to import
    return bool(gain / gain_freedom > critical * rest / rest_freedom)
