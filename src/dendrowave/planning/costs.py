"""What one realization of a job costs, on a slow core and rounded up."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from dendrowave.automaton.stepping.memory import (
    AVALANCHE_BYTES,
    PROCESS_BYTES,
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
from dendrowave.model.parameters import Points
from dendrowave.model.settings import MODEL
from dendrowave.planning.cohorts import PlannedTree
from dendrowave.theories.catalogue import THEORIES

Settings = Mapping[str, Any]

_PER_SITE_STEP, _PER_SITE_STEP_AND_WORD = 7e-9, 2.5e-9
_SLOWDOWN = {"root": 1, "generation": 2.5, "site": 6}
_SLOWDOWN_OF_SURVIVAL, _SLOWDOWN_OF_WEIGHTS = 1.4, 1.5
_LIKELY_WEIGHTS = 8  # four regions, each with its tips
_SURVIVAL_BYTES_PER_SITE = 8  # the slots that it watches, and the start
_SOLVER_BYTES = 500e6
_PER_TRIAL_UPDATE, _PER_TRIAL_STEP, _PER_SPIKE = 0.5e-9, 10e-9, 60e-9
_SUSTAINING = 0.9  # under the least found on trees of k = 2 and 4, and on a cell

AVALANCHES = 10_000  # that are costed, and planned, as one


class Cost(NamedTuple):
    seconds: float
    peak_bytes: float
    result_bytes: float
    threads: float = 1  # that it can keep busy


def point_count(settings: Settings, names: tuple[str, ...] = MODEL) -> int:
    return math.prod(int(np.size(settings.get(name, 1))) for name in names)


def _points_of_a_pass(settings: Settings) -> int:
    return point_count(settings, Points._fields)


def simulation(tree: PlannedTree, settings: Settings) -> Cost:
    """A weighted tree is taken to have few different weights, as from a config."""
    points, resolve = _points_of_a_pass(settings), settings.get("resolve", "root")
    waits, places = np.ravel(settings.get("refractory_steps", 1)).tolist(), tree.places(resolve)
    words = sum(vector_words(points) * vectors_per_site(wait) / 2 for wait in waits)
    per_site_step = len(waits) * _PER_SITE_STEP + _PER_SITE_STEP_AND_WORD * words
    tasks = -(-points // LANES)
    updates = tasks * tree.sites * (settings.get("burn_in", 0) + settings["steps"])
    slowdown = _SLOWDOWN[resolve] * (_SLOWDOWN_OF_WEIGHTS if tree.is_weighted else 1)
    levels = tree.G + 1 if np.any(settings.get("a", 0)) else 1
    levels = min(tree.sites, levels * _LIKELY_WEIGHTS) if tree.is_weighted else levels
    state = lanes_bytes(tree.sites, points, levels, places, max(waits), tree.is_weighted)
    result = result_bytes(
        point_count(settings), places, settings["steps"] * ("keep_spikes" in settings)
    )
    seconds, peak = updates * per_site_step * slowdown, PROCESS_BYTES + state + 2 * result
    return Cost(seconds, peak, result, math.inf if tree.sites >= SITES_TO_SHARE_TILES else tasks)


def survival(tree: PlannedTree, settings: Settings) -> Cost:
    """Of a run in which some point lasts for all of `steps`."""
    seconds, peak, *rest = simulation(tree, settings)
    watching = tree.sites * _SURVIVAL_BYTES_PER_SITE
    return Cost(seconds * _SLOWDOWN_OF_SURVIVAL, peak + watching, *rest)


def trials(tree: PlannedTree, settings: Settings) -> Cost:
    """Of one block of trials at each point."""
    runs, steps = point_count(settings) * LANES, settings["steps"]
    seconds = (
        runs * (settings["burn_in"] + steps) * (tree.sites * _PER_TRIAL_UPDATE + _PER_TRIAL_STEP)
    )
    state = trial_bytes(tree.sites, int(np.max(settings["refractory_steps"])))
    return Cost(seconds, PROCESS_BYTES + state, runs * steps, _points_of_a_pass(settings))


def avalanches(tree: PlannedTree, settings: Settings) -> Cost:
    """Where lasting spikes sustain themselves, a third of the tree stays active for all `steps`."""
    p_delta = np.min(settings["p_delta"])
    branching = tree.spec.get("k", 2) * np.max(settings["beta"])
    tries = np.ravel(settings["p_lambda"]) / p_delta  # successes on one edge, while a spike lasts
    outwards = (np.minimum(tries, 1)[:, None] * branching) ** np.arange(min(tree.G, 64) + 1)
    ending = np.minimum(tree.sites, tree.G + 2 * outwards.sum(axis=1)) / p_delta
    may_last = (p_delta < 1) & (tries * math.sqrt(branching) > _SUSTAINING)
    spikes = np.where(may_last, tree.sites * settings["steps"] / 3, ending).mean()
    runs, state = point_count(settings) * AVALANCHES, SPREADING_BYTES * tree.sites
    seconds, threads = runs * spikes * _PER_SPIKE, _points_of_a_pass(settings)
    return Cost(seconds, PROCESS_BYTES + state, runs * AVALANCHE_BYTES, threads)


def solution(tree: PlannedTree, settings: Settings) -> Cost:
    theory, points = THEORIES[settings["method"]], point_count(settings)
    options = {name: settings[name] for name in theory.options}
    seconds, room = theory.cost(**options, refractory_steps=np.max(settings["refractory_steps"]))
    result = result_bytes(points, tree.places(settings["resolve"]))
    return Cost(seconds * tree.classes * points, _SOLVER_BYTES + room * tree.classes, result)
