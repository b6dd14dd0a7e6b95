"""Simulated rates and onsets inside the tree, and recordings."""

import math
from itertools import groupby, islice

import numpy as np
import pytest
import xarray as xr
from support import assert_agrees, exact_chain, parameters_of, random_tree, reference_rows

import dendrowave as dw
from dendrowave.automaton.recording import record
from dendrowave.automaton.reference import evolve
from dendrowave.automaton.stepping import runner, tasks
from dendrowave.datasets.storage import provenance_of, save_dataset
from dendrowave.model.parameters import ACTIVE, Sweep

MODELS = [{}, {"beta": 0.4, "a": 0.3, "p_delta": 0.6, "p_gamma": 0.3}]
SHORT = {"steps": 250, "burn_in": 20, "realizations": 2}
SIMULATED = [row for row in reference_rows("generations.csv") if row["method"] == "simulation"]


@pytest.mark.parametrize("rows", [list(rows) for _, rows in groupby(SIMULATED, parameters_of)])
def test_generations_match_a_plain_loop(rows):
    tree, model = dw.cayley_tree(int(rows[0]["G"])), parameters_of(rows[0])
    runs = dw.simulate(tree, **model, burn_in=2000, realizations=12, resolve="generation")
    for row in rows:
        is_rate = row["quantity"] == "rate"
        values = runs["rate"] if is_rate else runs["onsets"].sel(cause=row["quantity"])
        there = values.sel(generation=int(row["generation"]))
        assert_agrees(there, float(row["value"]), float(row["error"]))


@pytest.mark.parametrize("others", MODELS)
def test_sites_match_the_exact_markov_chain(others):
    tree, model = dw.Tree.from_parents([3, 3, 1, -1, 1]), {"h": 0.08, "p_lambda": 0.8, **others}
    runs = dw.simulate(tree, **model, steps=50_000, realizations=30, resolve="site")
    rate, onsets = exact_chain(tree, **model)
    assert_agrees(runs["rate"], rate)
    assert_agrees(runs["onsets"], onsets)


def test_weak_stimuli_reach_each_site_along_its_paths():
    tree, h, p_lambda, beta, a = random_tree(np.random.default_rng(1), 9), 1e-4, 0.8, 0.5, 0.1
    reach = np.eye(len(tree))  # [from, to]
    for site in tree.generation.argsort()[1:]:
        mother = tree.parent[site]
        reach[site], reach[:, site] = p_lambda * reach[mother], beta * p_lambda * reach[:, mother]
        reach[site, site] = 1
    model = {"h": h, "p_lambda": p_lambda, "beta": beta, "a": a}
    runs = dw.simulate(tree, **model, steps=200_000, realizations=16, resolve="site")
    assert_agrees(runs["rate"], h * np.exp(a * tree.generation) @ reach)


def test_onsets_are_p_delta_times_the_rate():
    model = {"h": 0.02, "p_lambda": 0.5, "p_delta": [0.3, 1]}
    runs = dw.simulate(
        dw.cayley_tree(3), **model, steps=3000, realizations=20, resolve="generation"
    )
    excess = runs["onsets"].sum("cause") - runs["p_delta"] * runs["rate"]
    assert_agrees(excess.sel(p_delta=0.3), 0)
    assert abs(excess.sel(p_delta=1)).max() < 1e-15


@pytest.mark.parametrize("others", MODELS)
def test_sites_add_up_to_generations_and_the_root_to_F(others):
    tree = random_tree(np.random.default_rng(2), 150)
    model = {"h": np.logspace(-4, 0, 50), "p_lambda": np.linspace(0, 1, 11), **others, **SHORT}
    root, generations, sites = (
        dw.simulate(tree, **model, resolve=resolve) for resolve in ("root", "generation", "site")
    )
    assert list(root) == ["F"]
    assert sites["onsets"].dims == ("h", "p_lambda", "cause", "site", "realization")
    assert generations["site_count"].sum() == len(tree)
    at_root = generations["rate"].sel(generation=0), sites["rate"].sel(site=tree.parent.argmin())
    for same in (generations["F"], sites["F"], *at_root):
        np.testing.assert_array_equal(same, root["F"])
    for name in ("rate", "onsets"):
        summed = sites[name].groupby("generation").mean().transpose(*generations[name].dims)
        np.testing.assert_allclose(summed, generations[name], rtol=1e-12)


@pytest.mark.parametrize("resolve", ["generation", "site"])
def test_tiles_stretches_and_threads_change_no_count(resolve, monkeypatch):
    tree, model = dw.cayley_tree(8), {"h": [1e-3, 0.1], "p_lambda": 0.9, "resolve": resolve}
    settings = {"steps": 1400, "burn_in": 7, "realizations": 3}
    whole = dw.simulate(tree, **model, **settings)
    monkeypatch.setattr(runner, "TILE_SITES", 15)
    monkeypatch.setattr(runner, "SITES_TO_SHARE_TILES", 0)
    monkeypatch.setattr(runner, "_LONGEST_CHUNK", 100)
    monkeypatch.setattr(tasks, "usable_cores", lambda: 4)
    xr.testing.assert_identical(dw.simulate(tree, **model, **settings, threads=4), whole)


@pytest.mark.parametrize("others", MODELS)
def test_a_recording_is_realization_zero(others):
    tree, model = random_tree(np.random.default_rng(3), 40), {"h": 0.02, "p_lambda": 0.8, **others}
    settings = {"steps": 90, "burn_in": 70, "seed": 4}
    state = record(tree, **model, **settings)["state"]
    point = Sweep.of(**{"beta": 1, "a": 0, "p_delta": 1, "p_gamma": 0.5} | model).points
    expected = [states for states, _ in islice(evolve(tree, point, 4, 0), 70, 160)]
    assert state.dims == ("step", "site")
    np.testing.assert_array_equal(state, expected)


def test_the_mean_of_a_tiled_recording_is_the_rate_by_site():
    tree, settings = dw.cayley_tree(14), {"h": 1e-3, "p_lambda": 0.8, "steps": 70, "burn_in": 30}
    rate = dw.simulate(tree, **settings, realizations=1, resolve="site")["rate"]
    active = record(tree, **settings)["state"] == ACTIVE
    np.testing.assert_array_equal(active.mean("step"), rate.sel(realization=0))


def test_results_survive_a_file(tmp_path):
    tree, model = dw.cayley_tree(2), {"h": 0.1, "p_lambda": 0.5}
    runs = dw.simulate(tree, **model, **SHORT, resolve="site")
    assert provenance_of(runs)["resolve"] == "site"
    for dataset in (runs, record(tree, **model)):
        save_dataset(dataset, tmp_path / "result.nc")
        xr.testing.assert_identical(dw.open_dataset(tmp_path / "result.nc"), dataset)


def test_a_result_too_large_is_refused_at_once_with_its_size():
    tree, h = dw.cayley_tree(16), np.logspace(-6, 0, 500)
    with pytest.raises(ValueError, match=r"a result of 31,457\.0 GB needs about [\d,.]+ GB"):
        dw.simulate(tree, h=h, p_lambda=0.5, realizations=10_000, resolve="site")
    with pytest.raises(ValueError, match=r"a result of 196,614\.0 GB"):
        record(tree, h=1, p_lambda=0.5, steps=10**9)
    with pytest.raises(ValueError, match="finite"):
        dw.simulate(dw.cayley_tree(math.inf), h=1, p_lambda=0.5, resolve="generation")


@pytest.mark.parametrize(
    ("name", "value"), [("h", [1, 2]), ("beta", 2), ("steps", 0), ("seed", -1)]
)
def test_a_recording_names_a_bad_argument(name, value):
    with pytest.raises(ValueError, match=f"^{name}=.* must be"):
        record(dw.cayley_tree(1), **{"h": 1, "p_lambda": 0.5, name: value})
