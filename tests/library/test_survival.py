"""Random starts, and how long activity lasts without a stimulus."""

import json
import math
from itertools import islice

import numpy as np
import pytest
import xarray as xr
from scipy import stats
from support import DATA, assert_agrees, parameters_of, random_tree, reference_rows, row_id

import dendrowave as dw
from dendrowave.automaton.extinction import lifetimes
from dendrowave.automaton.reference import evolve
from dendrowave.automaton.stepping import runner
from dendrowave.automaton.stepping.starts import first_states
from dendrowave.datasets.collecting import collect
from dendrowave.datasets.joining import join_trees
from dendrowave.datasets.storage import save_dataset
from dendrowave.model.parameters import ACTIVE, Sweep
from dendrowave.support.progress import within

FIVE_SITES = dw.Tree.from_parents([-1, 0, 0, 1, 1])
MODEL = {"h": 0, "p_lambda": 0.6, "beta": 0.9, "a": 0, "p_delta": 0.5, "p_gamma": 0.5}


def test_a_random_start_gives_each_state_an_equal_chance_in_each_realization():
    one, other = (first_states("random", 30_000, 0, realization) for realization in (0, 1))
    assert stats.chisquare(np.bincount(3 * one + other, minlength=9)).pvalue > 1e-3
    np.testing.assert_array_equal(first_states("random", 50, 0, 0), one[:50])


def test_a_recording_from_a_random_start_follows_the_reference():
    tree = random_tree(np.random.default_rng(1), 50)
    film = dw.record(tree, **MODEL, start="random", steps=20, burn_in=0, seed=4)
    twin = evolve(tree, Sweep.of(**MODEL).points, 4, 0, "random")
    np.testing.assert_array_equal(film["state"], [state for state, _ in islice(twin, 20)])
    assert film["start"] == json.loads(film.attrs["provenance"])["start"] == "random"


def test_a_random_start_stays_on_record(tmp_path):
    def run(**start):
        return dw.simulate(dw.cayley_tree(8), **MODEL | {"h": [0], "p_lambda": 0.9}, **start)

    resting, runs = run(steps=100), run(steps=100, start="random")
    assert resting["F"].max() == 0 < runs["F"].min()
    assert resting["start"] == "rest"
    save_dataset(collect([join_trees({"a": runs, "b": runs})], {"B": "b"}), tmp_path / "runs.nc")
    opened = dw.open_dataset(tmp_path / "runs.nc").sel(tree="B", h=0)
    assert opened["F"]["start"] == json.loads(opened.attrs["provenance"])["start"] == "random"


@pytest.mark.parametrize("row", reference_rows("survival.csv"), ids=row_id)
def test_the_share_that_lasts_matches_graph_tool(row):
    tree, steps = dw.cayley_tree(int(row["G"])), int(row["steps"])
    life = dw.survival(tree, **parameters_of(row), steps=steps, realizations=300)
    share, expected = np.isinf(life["lifetime"]).mean(), float(row["surviving"])
    error = math.hypot(math.sqrt(expected * (1 - expected) / 300), float(row["error"]))
    assert abs(share - expected) <= 4.5 * error


@pytest.mark.parametrize("row", reference_rows("lifetime.csv"), ids=row_id)
def test_the_mean_lifetime_matches_the_exact_chain(row):
    life = dw.survival(FIVE_SITES, **parameters_of(row), start=int(row["first"]), realizations=800)
    assert_agrees(life["lifetime"], float(row["mean_lifetime"]))


@pytest.mark.parametrize("start", ["random", 0])
@pytest.mark.parametrize("sites", [1, 40])
def test_lifetimes_follow_the_reference_across_tiles(start, sites, monkeypatch):
    monkeypatch.setattr(runner, "TILE_SITES", 1)
    tree, steps = random_tree(np.random.default_rng(3), sites), 25
    model = MODEL | {"p_lambda": [0.1, 0.5, 0.95]}
    sweep = Sweep.of(**model)
    del model["h"], model["a"]
    life = dw.survival(tree, **model, realizations=range(2, 8), start=start, steps=steps, seed=5)
    for (lane, index), lifetime in np.ndenumerate(life["lifetime"]):
        first = first_states(start, sites, 5, 2 + index).tolist()
        twin = evolve(tree, sweep.points.part(lane, lane + 1), 5, 2 + index, first)
        states = [first, *(state for state, _ in islice(twin, steps))]
        silent = (step for step, state in enumerate(states) if ACTIVE not in state)
        assert lifetime == next(silent, math.inf)


def test_a_lifetime_of_exactly_steps_is_finite():
    chain = dw.Tree.from_parents([-1, 0, 1, 2])
    for steps, expected in ((3, math.inf), (4, 4)):
        life = dw.survival(chain, p_lambda=[0, 1], start=3, steps=steps, realizations=1)
        assert life["lifetime"].to_numpy().ravel().tolist() == [1, expected]


def test_a_point_is_the_same_alone_in_any_sweep_and_on_any_threads():
    tree, settings = dw.cayley_tree(9), {"p_delta": 0.5, "steps": 700, "realizations": 3}
    sweep = dw.survival(tree, p_lambda=np.arange(600) / 600, **settings, threads=2)["lifetime"]
    assert np.isinf(sweep).any()
    for p_lambda in (0.4, 0.5, 0.9):
        alone = dw.survival(tree, p_lambda=p_lambda, **settings)["lifetime"]
        xr.testing.assert_identical(sweep.sel(p_lambda=p_lambda), alone)


def test_it_stops_once_every_point_has_died():
    shares = []
    with within(shares.append):
        life = dw.survival(dw.cayley_tree(5), p_lambda=0.8, steps=10**10, realizations=2)
    assert life["lifetime"].dims == ("realization",)
    assert life["lifetime"].max() <= 11
    assert len(shares) < 10 and sum(shares) == pytest.approx(1)


@pytest.mark.parametrize("start", ["random", 2])
def test_batches_join_over_trees_and_realizations(start, tmp_path):
    trees = {"five": FIVE_SITES, "G2": dw.cayley_tree(2)}
    model, settings = {"p_lambda": [0.2, 0.9], "p_delta": 0.3}, {"steps": 40, "start": start}
    batches = [
        join_trees({name: dw.survival(tree, **model, realizations=numbers, **settings)})
        for name, tree in trees.items()
        for numbers in (range(2), range(2, 3))
    ]
    save_dataset(collect(batches, {name: name for name in trees}), tmp_path / "life.nc")
    life = dw.open_dataset(tmp_path / "life.nc")
    assert life.attrs["kind"] == "survival"
    whole = dw.survival(trees["G2"], **model, **settings, realizations=3)
    xr.testing.assert_equal(life.sel(tree="G2").drop_vars("tree"), whole)
    assert (whole["steps"], whole["sites"], whole["start"]) == (40, 10, start)


def test_the_audit_keeps_its_released_lifetimes():
    released = dw.open_dataset(DATA / "format_1/extinction.nc")
    tree, seed = dw.cayley_tree(int(released["G"])), json.loads(released.provenance)["seed"]
    again = lifetimes(tree, released["p_lambda"].data, seed, released.sizes["realization"])
    xr.testing.assert_equal(again, released)


@pytest.mark.parametrize("start", [5, -1, 0.5, True, None, "rest", "3", [1], math.nan])
def test_a_start_that_is_no_site_is_refused(start):
    with pytest.raises(ValueError, match=r'^start=.* "random", or a site of the tree, from 0 to 4'):
        dw.survival(FIVE_SITES, p_lambda=0.5, start=start)


@pytest.mark.parametrize("run", [dw.simulate, dw.record])
@pytest.mark.parametrize("start", [0, "Random", None])
def test_other_runs_start_from_rest_or_at_random(run, start):
    with pytest.raises(ValueError, match=r"^start=.* one of rest, random"):
        run(FIVE_SITES, **MODEL, start=start)


@pytest.mark.parametrize(("G", "message"), [(40, r"about [\d,.]+ GB"), (math.inf, "finite")])
def test_a_tree_too_large_is_refused(G, message):
    with pytest.raises(ValueError, match=message):
        dw.survival(dw.cayley_tree(G), p_lambda=0.5, start=0)
