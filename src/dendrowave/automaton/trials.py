"""Repeat one experiment many times, under a stimulus that may change in time."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from dendrowave.automaton.stepping.memory import tasks_that_fit, trial_bytes, trial_result_bytes
from dendrowave.automaton.stepping.trial_runner import run_trials
from dendrowave.datasets.calls import run_on_trees
from dendrowave.datasets.curves import run_dataset
from dendrowave.datasets.input_coordinates import (
    describe_input,
    describe_values,
    input_coordinates,
    input_dims,
)
from dendrowave.model.envelopes import checked_envelope
from dendrowave.model.inputs import Input, check_timing, checked_inputs, placements
from dendrowave.model.run import Run, checked
from dendrowave.model.settings import (
    MODEL,
    SETTINGS,
    TRIAL_STEPS,
    Setting,
    many_runs,
    select_settings,
)
from dendrowave.model.sites import Selection, checked_sites, site_numbers
from dendrowave.model.trees import Tree, site_count
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.limits import MAX_POINTS

if TYPE_CHECKING:
    import xarray as xr


def _checked_steps(name: str, given: Any) -> int | None:
    return None if given is None else int(checked(name, given, SETTINGS["steps"]))


def _checked_record(name: str, given: Any) -> Selection | None:
    is_empty = given is None or (isinstance(given, list | tuple) and not given)
    return None if is_empty else checked_sites(name, given)


_PROTOCOL = {
    "envelope": Setting(None, checked_envelope, "factor of the stimulus rate"),
    "steps": SETTINGS["steps"]._replace(default=None, allowed=_checked_steps),
    "inputs": Setting(None, checked_inputs, "excitation and inhibition of chosen sites"),
    "record": Setting(None, _checked_record, "sites whose spikes are kept"),
}
TRIAL_SETTINGS = select_settings(
    *MODEL, "burn_in", "seed", "threads", "start", **_PROTOCOL, **many_runs("trials")
)


def trials(
    tree: Tree | Mapping[str, Tree],
    *,
    h: ArrayLike,
    p_lambda: ArrayLike,
    beta: ArrayLike = 1.0,
    a: ArrayLike = 0.0,
    p_delta: ArrayLike = 1.0,
    p_gamma: ArrayLike = 0.5,
    refractory_steps: ArrayLike = 1,
    burn_in: int = 500,
    seed: int = 0,
    threads: int = 1,
    start: str = "rest",
    envelope: ArrayLike | None = None,
    steps: int | None = None,
    realizations: int | range = 1024,
    inputs: Mapping[str, Input] | None = None,
    record: ArrayLike | str | None = None,
) -> xr.Dataset:
    """Repeat one experiment many times, and return the root's spikes in each trial.

    A parameter of the model that is given as a sequence becomes a dimension of the result. Each
    trial is the same whatever the number of trials and the other points, but it is not the
    realization of that number in `simulate`.

    Parameters
    ----------
    tree : Tree or mapping of str to Tree
        The tree. A mapping of named trees gives the result a first dimension, `tree`.
    h : float or sequence
        The rate of stimuli at each site, in kHz.
    p_lambda : float or sequence
        The coupling: the chance that an active site excites its mother, the neighbour towards the
        root.
    beta : float or sequence, default 1.0
        An active site excites each daughter with the chance beta * p_lambda. From 0 to 1.
    a : float or sequence, default 0.0
        Generation g, the sites g edges from the root, gets stimuli at the rate h * exp(a * g).
    p_delta : float or sequence, default 1.0
        The chance that a spike ends in a step. At 1, spikes last one step.
    p_gamma : float or sequence, default 0.5
        The chance that a refractory site recovers in a step.
    refractory_steps : int or sequence, default 1
        The least time that a site stays refractory, in steps of 1 ms, up to 64. p_gamma acts from
        the last of these steps on.
    burn_in : int, default 500
        Steps of 1 ms that are run first and dropped.
    seed : int, default 0
        The seed of the random numbers. It gives the same result on any machine.
    threads : int, default 1
        The most threads to use. The result does not depend on it.
    start : {"rest", "random"}, default "rest"
        The first state of each site: quiescent, or one of the three states with equal chances. Only
        "random" shows the activity that lasting spikes (p_delta < 1) can keep up.
    envelope : sequence of float, optional
        The factor of h in each step of 1 ms. The burn-in runs at its first value.
    steps : int, optional
        The length of a trial, in steps of 1 ms. It defaults to the envelope's length, or to 1,000.
    realizations : int or range, default 1024
        The number of independent trials, or the range of their numbers.
    inputs : mapping of str to Input, optional
        Named inputs, which excite or inhibit chosen sites at chosen times, beside the stimulus h.
    record : int, sequence of int, mask or str, optional
        The sites whose spikes are kept, given as for an `Input`. Each takes a byte for each point,
        trial and step. Recording changes no spike.

    Returns
    -------
    xarray.Dataset
        - `spikes`, as (..., realization, step): 1 where a spike starts at the root.
        - `site_spikes`, as (..., realization, step, site): the same for the sites of `record`. In
          a mapping of trees, it is NaN where only other trees record that site.

        The input NAME has its fields as the coordinates `NAME_rate`, `NAME_start`, `NAME_duration`
        and `NAME_delay`, and its time course, averaged over its sites, as `NAME_level`.

    Examples
    --------
    >>> pulse = [0, 0, 1, 0]
    >>> runs = dw.trials(dw.cayley_tree(2), h=100, p_lambda=0.9, envelope=pulse)
    >>> runs.spikes.mean("realization").values
    array([0., 0., 1., 0.])
    """
    run = Run.of_call(TRIAL_SETTINGS, locals())
    return run_on_trees("trials", tree, run, _check_tree, _trials_on_tree, _check_padding)


def _trial_length(run: Run) -> int:
    envelope = run["envelope"]
    steps: int = run["steps"] or (TRIAL_STEPS if envelope is None else envelope.size)
    if envelope is not None and envelope.size != steps:
        raise invalid_argument(
            "steps", steps, f"left out, or the envelope's length of {envelope.size:,}"
        )
    return steps


def _input_dims(run: Run) -> dict[str, int]:
    """The dimensions that the lists of all inputs add to the result, with their sizes."""
    dims: dict[str, int] = {}
    for name, given in (run["inputs"] or {}).items():
        dims |= input_dims(name, given)
    return dims


def _blocks_that_fit(tree: Tree, run: Run, recorded_sites: int) -> int:
    """How many blocks of trials can run at once. Raises if the run cannot fit in memory."""
    points = run.sweep.size * math.prod(_input_dims(run).values())
    if points > MAX_POINTS:
        raise ValueError(
            f"the sweep and the lists of the inputs give {points:,} points, over the limit of "
            f"{MAX_POINTS:,}: split the run"
        )
    inputs = run["inputs"] or {}
    courses = sum(math.prod(input_dims(name, given).values()) for name, given in inputs.items())
    result = trial_result_bytes(points, run.count, _trial_length(run), recorded_sites, courses)
    block = trial_bytes(site_count(tree), run["refractory_steps"])
    return tasks_that_fit(tree, block, run.copies * result)


def _recorded_sites(tree: Tree, run: Run) -> Any:
    return (
        np.zeros(0, int) if run["record"] is None else site_numbers(tree, run["record"], "record")
    )


def _check_tree(tree: Tree, run: Run) -> list[str]:
    _blocks_that_fit(tree, run, 0)  # first, since selecting sites builds the tree
    _blocks_that_fit(tree, run, _recorded_sites(tree, run).size)
    cautions = []
    for name, given in (run["inputs"] or {}).items():
        cautions += check_timing(name, given, tree, _trial_length(run))
    return cautions


def _check_padding(trees: list[Tree], run: Run) -> None:
    """Raise if the joined result cannot fit in memory.

    A name such as "tips" selects other site numbers in each tree. The joined result then holds all
    of those sites for every tree, as float32, so that it can pad them with NaN.
    """
    by_tree = [_recorded_sites(tree, run) for tree in trees]
    joined = np.unique(np.concatenate(by_tree)).size
    if all(sites.size == joined for sites in by_tree):
        return
    try:
        _blocks_that_fit(max(trees, key=site_count), run, joined * np.dtype(np.float32).itemsize)
    except ValueError as error:
        raise ValueError(
            f"{error}. Or run one tree at a time, since record pads each tree's result to the "
            f"{joined:,} sites that are recorded in any of them"
        ) from None


def _trials_on_tree(tree: Tree, run: Run) -> xr.Dataset:
    steps, inputs, recorded = _trial_length(run), run["inputs"] or {}, _recorded_sites(tree, run)
    envelope = np.ones(steps) if run["envelope"] is None else run["envelope"].copy()
    protocols = list(product(*(placements(name, given, tree) for name, given in inputs.items())))
    at_once = _blocks_that_fit(tree, run, recorded.size)
    at_root, at_sites = run_trials(tree, run, envelope, protocols, recorded, at_once)

    swept = _input_dims(run)
    dims, shape = (*swept, "realization", "step"), (run.sweep.size, *swept.values())
    variables = {"spikes": (dims, np.moveaxis(at_root.reshape(*shape, steps, -1), -1, -2))}
    coords: dict[str, Any] = {"step": np.arange(steps), "envelope": ("step", envelope)}
    described: dict[str, Any] = {"steps": steps, "envelope": None}
    if inputs:
        described["inputs"] = {name: describe_input(given) for name, given in inputs.items()}
        for name, given in inputs.items():
            coords |= input_coordinates(name, given, tree, steps)
    if recorded.size:
        described["record"] = describe_values(run["record"])
        by_site = at_sites.reshape(*shape, steps, recorded.size, -1)
        variables["site_spikes"] = (*dims, "site"), np.moveaxis(by_site, -1, -3)
        coords |= {"site": recorded, "generation": ("site", tree.generation[recorded])}
    return run_dataset("trials", tree, Run({**run.settings, **described}), variables, **coords)
