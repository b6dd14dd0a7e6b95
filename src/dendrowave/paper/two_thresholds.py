"""Measure the two thresholds that a tree has when spikes last (p_delta < 1).

Start one spike at the root, and count the sites of each generation that ever spike. That count
changes by a nearly constant factor from one generation to the next: the growth factor. Above the
first threshold, where the factor is 1, activity can last in an infinite tree, but drifts away from
the root. Above the second, where it is the square root of k, activity keeps coming back.
"""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from dendrowave.analysis.jackknife import jackknife_error, jackknife_samples
from dendrowave.automaton.avalanches import avalanches
from dendrowave.automaton.simulation import simulate
from dendrowave.datasets.storage import labelled
from dendrowave.model.parameters import Floats
from dendrowave.model.trees import Tree, cayley_tree, tips
from dendrowave.paper.design import LASTING_P_DELTA
from dendrowave.theories.solution import solve
from dendrowave.theories.sustained_activity import onset_coupling

THRESHOLDS = ("first", "second")

_GROUPS = 20  # avalanches are averaged in this many groups, whose scatter gives the errors
_GRID_RATIO = 1.015  # between neighbouring couplings of the search
_PILOT_SHARE = 0.1  # of the avalanches, used while the search is still far from the threshold
_STEEPEST_SLOPE = 4  # of the growth factor against the coupling, on logarithmic axes
_TIP_RATE = 0.05  # kHz; the stimulus that keeps the tips active, as if the tree went on beyond them
_BURN_IN = 1000
_LAST_STEPS = 200  # a run has lasted if its root still spikes in this many final steps
_LABELS = {
    "threshold": "which of the two thresholds",
    "p_lambda_c": "coupling at which the growth factor is 1, or the square root of k",
    "p_lambda_c_error": "standard error of that coupling",
    "p_lambda_c_pair": "coupling above which the theory pair sustains activity",
    "group": "group of avalanches",
    "reach_chance": "share of avalanches at the first threshold that reach the generation",
    "F": "share of time that the root is active, without a stimulus",
    "lasts": "1 if the root is still active at the end of the run",
    "F_tips": "share of time that the root is active, with only the tips driven",
    "F_pair": "share of time that the root is active by pair, without a stimulus",
    "F_2s": "share of time that a site is active by 2S, without a stimulus",
}


class _Sizes(NamedTuple):
    """The size of each part of the survey."""

    p_delta: list[float]
    G: int  # of the tree in which the thresholds are measured
    avalanches: int
    pair_G: int  # of the tree on which `pair` is solved
    pair_memory: int
    deep_G: int  # of the tree in which critical avalanches are followed
    deep_avalanches: int
    growing_G: list[int]  # of the trees whose root is followed without a stimulus
    tips_G: int  # of the tree that is driven at its tips
    coupling_step: float
    steps: int


_FULL = _Sizes(
    p_delta=[0.1, 0.3, 0.5, 0.7, 0.85],
    G=16,
    avalanches=2000,
    pair_G=60,
    pair_memory=16,
    deep_G=20,
    deep_avalanches=100_000,
    growing_G=[7, 10, 13, 16],
    tips_G=14,
    coupling_step=0.005,
    steps=3000,
)
_REDUCED = _Sizes(
    p_delta=[0.3, 0.5],
    G=6,
    avalanches=1000,
    pair_G=6,
    pair_memory=3,
    deep_G=6,
    deep_avalanches=1000,
    growing_G=[6, 8],
    tips_G=8,
    coupling_step=0.025,
    steps=500,
)


def two_threshold_survey(is_full_size: bool, realizations: int, seed: int) -> xr.Dataset:
    """Both thresholds of a binary tree against p_delta, and the root's activity around them."""
    sizes = _FULL if is_full_size else _REDUCED
    samples = np.array(
        [
            [
                coupling_at(factor, sizes.G, 2, p_delta, sizes.avalanches, seed)
                for p_delta in sizes.p_delta
            ]
            for factor in growth_factors(2)
        ]
    )
    pair = [
        onset_coupling("pair", sizes.pair_G, p_delta, memory=sizes.pair_memory)
        for p_delta in sizes.p_delta
    ]
    survey = _root_activity(sizes, realizations, seed)
    survey.coords.update({"threshold": list(THRESHOLDS), "p_delta": sizes.p_delta})
    survey["p_lambda_c"] = ("threshold", "p_delta"), samples[..., 0]
    survey["p_lambda_c_error"] = ("threshold", "p_delta"), jackknife_error(samples.T).T
    survey["p_lambda_c_pair"] = "p_delta", pair
    survey["reach_chance"] = ("group", "generation"), _critical_reach(sizes, seed)
    survey.coords.update({"group": range(_GROUPS), "generation": range(sizes.deep_G + 1)})
    for name, meaning in _LABELS.items():
        survey[name].attrs.update(long_name=meaning, units="1")
    survey.attrs.update(threshold_G=sizes.G, pair_G=sizes.pair_G, tips_G=sizes.tips_G)
    return labelled(survey, "two_thresholds", seed=seed, steps=sizes.steps)


def growth_factors(k: int) -> tuple[float, float]:
    """The growth factors that mark the first and the second threshold."""
    return 1.0, math.sqrt(k)


def coupling_at(factor: float, G: int, k: int, p_delta: float, count: int, seed: int) -> Floats:
    """The p_lambda at which the growth factor equals `factor`, as jackknife samples.

    Each coupling that is tried takes `count` avalanches, a multiple of 200, in a Cayley tree.
    The search climbs a fixed geometric grid of couplings from below, since avalanches become very
    large beyond the second threshold. It then interpolates between the two neighbouring couplings.
    """
    tree, lowest = cayley_tree(G, k), p_delta / (k + 1)  # the threshold of 1S, which is too low

    def coupling(index: int) -> float:
        return round(lowest * _GRID_RATIO**index, 4)  # rounded, so that every CPU gets the same

    @cache
    def measured(index: int, share: float = 1) -> Floats:
        reached = _reached(tree, coupling(index), p_delta, round(share * count), seed)
        return _growth_factor(_group_means(reached))

    index = 0
    while (pilot := measured(index, _PILOT_SHARE)[0]) < factor:
        safe_stride = math.log(factor / max(pilot, 0.5)) / _STEEPEST_SLOPE / math.log(_GRID_RATIO)
        index += max(1, int(safe_stride))
    while measured(index)[0] >= factor:
        index -= 1
    while measured(index + 1)[0] < factor:
        index += 1
    # Near 1 the factor is straight but noisy, so a third coupling steadies the fitted line.
    indices = [index - 2, index, index + 1] if factor == 1 else [index, index + 1]
    couplings = np.array([coupling(index) for index in indices])
    slope, offset = np.polyfit(couplings, [measured(index) for index in indices], 1)
    return np.asarray((factor - offset) / slope)


def _reached(tree: Tree, p_lambda: float, p_delta: float, count: int, seed: int) -> Any:
    """The sites reached by avalanches from the root, as [avalanche, generation]."""
    model: dict[str, Any] = {"p_lambda": p_lambda, "p_delta": p_delta, "seed": seed}
    return avalanches(tree, **model, start=0, realizations=count, resolve="generation").reached.data


def _group_means(values: Any) -> Floats:
    return np.asarray(values.reshape(_GROUPS, -1, values.shape[-1]).mean(axis=1))


def _growth_factor(reached: Floats) -> Floats:
    """Jackknife samples of the growth factor, given the sites reached as [group, generation].

    It is measured from a quarter to half of the tree's depth, away from the root and the tips.
    """
    G = reached.shape[1] - 1
    inner, outer = max(1, G // 4), G // 2
    means = jackknife_samples(reached)
    with np.errstate(invalid="ignore"):  # far below the threshold, no avalanche may get that far
        return np.nan_to_num((means[:, outer] / means[:, inner]) ** (1 / (outer - inner)))


def _critical_reach(sizes: _Sizes, seed: int) -> Floats:
    """At the first threshold, the chance to reach each generation, as [group, generation]."""
    G, count = sizes.deep_G, sizes.deep_avalanches
    p_lambda = round(coupling_at(1, G, 2, LASTING_P_DELTA, count, seed)[0], 4)
    return _group_means(_reached(cayley_tree(G), p_lambda, LASTING_P_DELTA, count, seed) > 0)


def _root_activity(sizes: _Sizes, realizations: int, seed: int) -> xr.Dataset:
    """F against p_lambda: in growing trees without a stimulus, with driven tips, and in theory."""
    couplings = np.arange(0.25, 0.7001, sizes.coupling_step).round(3)
    model: dict[str, Any] = {"p_lambda": couplings, "p_delta": LASTING_P_DELTA}
    run: dict[str, Any] = {"steps": sizes.steps, "burn_in": min(_BURN_IN, sizes.steps)}
    run.update(model, start="random", realizations=realizations, seed=seed)
    free = [simulate(cayley_tree(G), h=0, keep_spikes=True, **run) for G in sizes.growing_G]
    lasts = [runs["spikes"][..., -_LAST_STEPS:].max("step") for runs in free]
    tree = cayley_tree(sizes.tips_G)
    driven = simulate(tree.weighted(drive=tips(tree).astype(float)), h=_TIP_RATE, **run)
    pair = solve("pair", cayley_tree(sizes.pair_G), h=0, memory=sizes.pair_memory, **model)
    two_site = solve("2s", cayley_tree(math.inf), h=0, **model)
    dims = ("G", "p_lambda", "realization")
    variables: dict[str, Any] = {
        "F": (dims, [runs["F"].data for runs in free]),
        "lasts": (dims, np.array(lasts)),
        "F_tips": (dims[1:], driven["F"].data),
        "F_pair": (dims[1:2], pair["F"].data),
        "F_2s": (dims[1:2], two_site["F"].data),
    }
    coords = {"G": sizes.growing_G, "p_lambda": couplings, "realization": range(realizations)}
    return xr.Dataset(variables, coords)
