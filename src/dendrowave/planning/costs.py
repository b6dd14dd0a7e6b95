"""Estimates of the time and memory of one realization, or one block of them, on one tree.

Times are for a slow core, and all estimates err on the high side.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from dendrowave.analysis.sinusoids import simulated_steps
from dendrowave.automaton.stepping.memory import (
    AVALANCHE_BYTES,
    PROCESS_BYTES,
    REACHED_BYTES,
    SPREADING_BYTES,
    lanes_bytes,
    result_bytes,
    trial_bytes,
)
from dendrowave.automaton.tables.sizes import (
    LANES,
    SITES_TO_SHARE_TILES,
    vector_words,
    vectors_per_site,
)
from dendrowave.model.inputs import SWEPT_FIELDS
from dendrowave.model.parameters import Points
from dendrowave.model.settings import MODEL
from dendrowave.planning.requests import unweighted_key
from dendrowave.theories.catalogue import THEORIES

if TYPE_CHECKING:  # that module imports the schema, which imports this one
    from dendrowave.planning.cohorts import PlannedTree

Settings = Mapping[str, Any]

# Seconds. A sweep's step costs a fixed time for each site, and more for each word of its state.
_PER_SITE_STEP, _PER_SITE_STEP_AND_WORD = 7e-9, 2.5e-9
_PER_TRIAL_SITE_STEP, _PER_TRIAL_STEP, _PER_AVALANCHE_SPIKE = 0.5e-9, 10e-9, 60e-9
_PER_WEAK_LIMIT_SITE = 50e-9
_SLOWDOWN_OF_RESOLVE = {"root": 1, "generation": 2.5, "site": 6}
_SLOWDOWN_OF_SURVIVAL, _SLOWDOWN_OF_WEIGHTS = 1.4, 1.5
_SLOWDOWN_OF_INPUTS, _SLOWDOWN_OF_INHIBITION = 1.25, 2
_DISTINCT_WEIGHTS = 8  # that a config is likely to give: four regions, each with its tips
_SURVIVAL_BYTES_PER_SITE = 8  # the list of sites to watch, and the initial state
_SOLVER_BYTES = 500e6
_WEAK_LIMIT_BYTES_PER_SITE, _CHUNK_OF_TRAINS_BYTES = 100, 128e6
_FREQUENCY_RESULT_BYTES = 100  # for each point and period
_ASSUMED_TRIAL_STEPS = 10_000  # for an envelope whose table has not been downloaded yet
_PADDED_SPIKE_BYTES = 4  # float32
# Lasting spikes may keep a tree active where p_lambda / p_delta * sqrt(branching) exceeds this. It
# is below the lowest value measured, on trees of k = 2 and 4 and on a cell.
_LASTING_THRESHOLD = 0.9

AVALANCHE_BLOCK = 10_000  # avalanches are costed, and split over jobs, in blocks of this size


class Cost(NamedTuple):
    seconds: float
    peak_bytes: float
    result_bytes: float
    threads: float = 1  # how many it can keep busy


def point_count(settings: Settings, names: tuple[str, ...] = MODEL) -> int:
    """The number of combinations of the values of the named settings."""
    return math.prod(int(np.size(settings.get(name, 1))) for name in names)


def _points_per_pass(settings: Settings) -> int:
    """The points that run together. Each value of refractory_steps takes a pass of its own."""
    return point_count(settings, Points._fields)


def simulation(tree: PlannedTree, settings: Settings) -> Cost:
    """The cost of one realization of `simulate`."""
    points, resolve = _points_per_pass(settings), settings.get("resolve", "root")
    refractory_times = np.ravel(settings.get("refractory_steps", 1)).tolist()
    words = sum(vector_words(points) * vectors_per_site(time) / 2 for time in refractory_times)
    per_site_step = len(refractory_times) * _PER_SITE_STEP + _PER_SITE_STEP_AND_WORD * words
    tasks = math.ceil(points / LANES)
    site_steps = tasks * tree.sites * (settings.get("burn_in", 0) + settings["steps"])
    slowdown = _SLOWDOWN_OF_RESOLVE[resolve] * (_SLOWDOWN_OF_WEIGHTS if tree.is_weighted else 1)

    # The kernel has a table for each distinct stimulus rate among the sites.
    rates = tree.G + 1 if np.any(settings.get("a", 0)) else 1
    rates = min(tree.sites, rates * _DISTINCT_WEIGHTS) if tree.is_weighted else rates
    places = tree.places(resolve)
    state = lanes_bytes(tree.sites, points, rates, places, max(refractory_times), tree.is_weighted)
    kept_steps = settings["steps"] if "keep_spikes" in settings else 0
    result = result_bytes(point_count(settings), places, kept_steps)
    seconds, peak = site_steps * per_site_step * slowdown, PROCESS_BYTES + state + 2 * result
    return Cost(seconds, peak, result, math.inf if tree.sites >= SITES_TO_SHARE_TILES else tasks)


def survival(tree: PlannedTree, settings: Settings) -> Cost:
    """The cost of one realization of `survival`, if activity lasts for all of `steps`."""
    cost = simulation(tree, settings)
    peak = cost.peak_bytes + tree.sites * _SURVIVAL_BYTES_PER_SITE
    return cost._replace(seconds=cost.seconds * _SLOWDOWN_OF_SURVIVAL, peak_bytes=peak)


def trial_points(settings: Settings) -> int:
    """The points of the sweep, times the combinations of the lists in the inputs."""
    inputs = settings.get("inputs", {}).values()
    combinations = math.prod(point_count(fields, tuple(SWEPT_FIELDS)) for fields in inputs)
    return point_count(settings) * combinations


def trials(tree: PlannedTree, settings: Settings) -> Cost:
    """The cost of one block of trials at every point."""
    points, steps = trial_points(settings), settings["steps"] or _ASSUMED_TRIAL_STEPS
    seconds = points * _trial_seconds(tree, LANES, settings["burn_in"] + steps)
    if inputs := settings.get("inputs"):
        inhibits = any(fields["inhibits"] for fields in inputs.values())
        seconds *= _SLOWDOWN_OF_INHIBITION if inhibits else _SLOWDOWN_OF_INPUTS
    state = trial_bytes(tree.sites, int(np.max(settings["refractory_steps"])))
    trial_steps = points * min(LANES, settings["realizations"]) * steps
    result = trial_steps * (1 + _recorded_sites(tree, settings.get("record", [])))
    threads = points / np.size(settings["refractory_steps"])
    return Cost(seconds, PROCESS_BYTES + state, result, threads)


def _trial_seconds(tree: PlannedTree, count: int, steps: float) -> float:
    return count * steps * (tree.sites * _PER_TRIAL_SITE_STEP + _PER_TRIAL_STEP)


def _recorded_sites(tree: PlannedTree, record: str | list[int]) -> float:
    """How many sites are recorded. For a region or the tips, all sites are an upper bound."""
    if not isinstance(record, str):
        return len(record)
    return {"soma": 1, "longest_path": tree.G + 1}.get(record, tree.sites)


def trial_padding(trees: Sequence[PlannedTree], settings: Settings) -> float:
    """The factor by which joining the trees' results makes them larger.

    A name such as "tips" selects other site numbers on each tree. The joined dataset has all of
    those numbers for every tree, and holds floats, so that it can fill the gaps with NaN.
    """
    record = settings.get("record", "soma")
    if not isinstance(record, str) or record == "soma":
        return 1
    # Trees that differ only in their weights record the same sites.
    counts = {unweighted_key(tree): _recorded_sites(tree, record) for tree in trees}
    if len(counts) == 1:
        return 1
    all_numbers = min(sum(counts.values()), max(tree.sites for tree in trees))
    return _PADDED_SPIKE_BYTES * all_numbers / max(counts.values())


def frequency_response(tree: PlannedTree, settings: Settings) -> Cost:
    """The cost of all trials at every point and period. Points with h = 0 need no trials."""
    points, periods = point_count(settings), settings["period"]
    result = points * len(periods) * _FREQUENCY_RESULT_BYTES
    seconds = points * tree.classes * _PER_WEAK_LIMIT_SITE
    peak = PROCESS_BYTES + tree.classes * _WEAK_LIMIT_BYTES_PER_SITE
    if not np.any(settings["h"]):
        return Cost(seconds, peak, result)
    simulated_points = points * np.count_nonzero(settings["h"]) / np.size(settings["h"])
    blocks = math.ceil(settings["realizations"] / LANES)
    steps = simulated_steps(periods, settings["steps"], settings["burn_in"])
    seconds += simulated_points * _trial_seconds(tree, blocks * LANES, steps)
    # Trains are held a chunk at a time, and a chunk is at least one block at the longest period.
    longest = simulated_steps(max(periods), settings["steps"], settings["burn_in"])
    peak += max(_CHUNK_OF_TRAINS_BYTES, 2 * LANES * longest)
    peak += trial_bytes(tree.sites, int(np.max(settings["refractory_steps"])))
    return Cost(seconds, peak, result, blocks)


def avalanches(tree: PlannedTree, settings: Settings) -> Cost:
    """The cost of one block of avalanches at every point, from their likely number of spikes.

    One that ends is taken to spread outwards from the root, as a branching process. Where lasting
    spikes may keep the tree active, a third of it is taken to be active for all of `steps`.
    """
    p_delta = np.min(settings["p_delta"])
    branching = tree.spec.get("k", 2) * np.max(settings["beta"])
    transmissions = np.ravel(settings["p_lambda"]) / p_delta  # over one edge, while a spike lasts
    generations = np.arange(min(tree.G, 64) + 1)
    reached = (np.minimum(transmissions, 1)[:, None] * branching) ** generations
    spikes_if_it_ends = np.minimum(tree.sites, tree.G + 2 * reached.sum(axis=1)) / p_delta
    may_last = (p_delta < 1) & (transmissions * math.sqrt(branching) > _LASTING_THRESHOLD)
    spikes = np.where(may_last, tree.sites * settings["steps"] / 3, spikes_if_it_ends).mean()
    count = point_count(settings) * AVALANCHE_BLOCK
    # Twice, since joining trees of different depths turns `reached` into float64.
    result = count * (AVALANCHE_BYTES + 2 * REACHED_BYTES * tree.places(settings["resolve"]))
    peak = PROCESS_BYTES + SPREADING_BYTES * tree.sites
    return Cost(count * spikes * _PER_AVALANCHE_SPIKE, peak, result, _points_per_pass(settings))


def solution(tree: PlannedTree, settings: Settings) -> Cost:
    """The cost of solving a theory at every point."""
    theory, points = THEORIES[settings["method"]], point_count(settings)
    options = {name: settings[name] for name in theory.options}
    per_class = theory.cost(**options, refractory_steps=np.max(settings["refractory_steps"]))
    result = result_bytes(points, tree.places(settings["resolve"]))
    peak = _SOLVER_BYTES + per_class.bytes * tree.classes
    return Cost(per_class.seconds * tree.classes * points, peak, result)
