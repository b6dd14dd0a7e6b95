"""Record every site's state, step by step, in one run of the automaton."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from dendrowave.automaton.stepping.lanes import Lanes
from dendrowave.automaton.stepping.starts import check_start, first_states
from dendrowave.automaton.tables.sizes import require_room
from dendrowave.automaton.tables.tiles import tile
from dendrowave.datasets.curves import tree_coordinates, unusual_settings
from dendrowave.datasets.storage import labelled
from dendrowave.model.parameters import Sweep
from dendrowave.model.trees import Tree, check_tree, describe, site_count
from dendrowave.support.arguments import refusal, whole_number
from dendrowave.support.limits import MAX_REFRACTORY_STEPS, MAX_SEED, MAX_STEPS
from dendrowave.support.progress import reporting

if TYPE_CHECKING:
    import xarray as xr

_STRETCH = 64


def record(
    tree: Tree,
    *,
    h: float,
    p_lambda: float,
    beta: float = 1.0,
    a: float = 0.0,
    p_delta: float = 1.0,
    p_gamma: float = 0.5,
    steps: int = 200,
    seed: int = 0,
    burn_in: int = 500,
    start: str = "rest",
    refractory_steps: int = 1,
) -> xr.Dataset:
    """Return `state` as (step, site): 0 quiescent, 1 active, 2 refractory.

    It is the very run that `simulate` calls realization 0, after `burn_in` dropped steps.
    """
    import xarray as xr  # late, since xarray takes a second to import

    check_tree(tree)
    check_start(start)
    sweep = Sweep.of(h=h, p_lambda=p_lambda, beta=beta, a=a, p_delta=p_delta, p_gamma=p_gamma)
    for name in sweep.dims:
        raise refusal(name, sweep.values[name], "a single number, since a recording is one run")
    steps = whole_number("steps", steps, 1, MAX_STEPS)
    burn_in = whole_number("burn_in", burn_in, 0, MAX_STEPS)
    seed = whole_number("seed", seed, 0, MAX_SEED)
    refractory_steps = whole_number("refractory_steps", refractory_steps, 1, MAX_REFRACTORY_STEPS)
    require_room(tree, sweep.points, 0, steps * (site_count(tree) + 8), refractory_steps)

    batch = Lanes(tree, tile(tree.parent), sweep.points, seed, 0, refractory_steps)
    batch.start_from(first_states(start, len(tree), seed, realization=0))
    state = np.empty((steps, len(tree)), dtype=np.int8)
    with reporting("record", burn_in + steps) as advanced:
        for step in range(0, burn_in, _STRETCH):
            advanced(len(batch.advance(min(_STRETCH, burn_in - step))))
        for step in range(steps):
            batch.advance(1)
            state[step] = batch.states()
            advanced(1)
    unusual = unusual_settings(start=start, refractory_steps=refractory_steps)
    places = {"site": np.arange(len(tree)), "generation": ("site", tree.generation)}
    film = xr.Dataset(
        {"state": (("step", "site"), state)},
        coords={"step": np.arange(steps), **places, **sweep.values, **tree_coordinates(tree)},
    ).assign_coords(unusual)
    parameters = {name: value.item() for name, value in sweep.values.items()}
    settings = {"steps": steps, "burn_in": burn_in, "seed": seed, **unusual}
    return labelled(film, "recording", tree=describe(tree), parameters=parameters, **settings)
