"""Weighted trees and a least refractory time in the automaton."""

import json
import tracemalloc
from itertools import groupby, islice

import numpy as np
import pytest
from support import assert_agrees, parameters_of, random_tree, reference_rows, row_id
from test_kernel import random_points

import dendrowave as dw
from dendrowave.automaton.reference import evolve
from dendrowave.automaton.stepping.lanes import Lanes
from dendrowave.automaton.stepping.starts import first_states
from dendrowave.automaton.stepping.tally import PLACES, Tally
from dendrowave.automaton.tables import sizes
from dendrowave.automaton.tables.tiles import tile
from dendrowave.datasets.inside import CAUSES
from dendrowave.model.parameters import ACTIVE, REFRACTORY, Sweep

FIVE_SITES = dw.Tree.from_parents([-1, 0, 0, 1, 1])
PLAIN = {"beta": 1, "a": 0, "p_delta": 1, "p_gamma": 0.5}


def with_weights(generator, tree, kind):
    size = len(tree)
    if kind == "many":
        drive = 10 ** generator.uniform(-4, 1, size) * (generator.random(size) < 0.9)
        return tree.weighted(drive, np.clip(generator.uniform(-0.1, 1.2, size), 0, 1))
    drive = generator.choice([0, 1e-4, 0.3, 1, 4], size) if kind in ("drive", "few") else 1
    coupling = generator.choice([0, 0.5, 0.9, 1], size) if kind in ("coupling", "few") else 1
    return tree.weighted(drive, coupling)


def stem_of(tree):
    """Site 1 and all that descends from it."""
    in_stem = np.arange(len(tree)) == 1
    for site in range(2, len(tree)):
        in_stem[site] = in_stem[tree.parent[site]]
    return in_stem


@pytest.mark.parametrize(
    ("weights", "refractory_steps", "lanes", "is_plain", "resolve"),
    [
        ("none", 2, 1, True, "site"),
        ("none", 64, 100, False, "generation"),
        ("drive", 1, 20, True, "generation"),
        ("coupling", 7, 20, True, "site"),
        ("few", 1, 500, False, "site"),
        ("few", 4, 3, False, "site"),
        ("many", 1, 200, True, "site"),
        ("many", 5, 500, False, "generation"),
    ],
)
@pytest.mark.parametrize("tile_sites", [5, 1000])
def test_the_kernel_follows_the_reference(
    weights, refractory_steps, lanes, is_plain, resolve, tile_sites
):
    generator, steps = np.random.default_rng([lanes, tile_sites, refractory_steps]), 150
    tree = with_weights(generator, random_tree(generator, 70), weights)
    assert sizes.has_many_weights(tree) == (weights == "many")
    points, tiling = random_points(generator, lanes, is_plain), tile(tree.parent, tile_sites, 2)
    batch, places = (
        Lanes(tree, tiling, points, 1, 2, refractory_steps),
        PLACES[resolve](tree, tiling),
    )
    batch.start_from(first_states("random", len(tree), 1, 2))
    tally, counts = Tally(places, points, steps), np.zeros((places.sites.size, 4, lanes))
    trace = batch.advance(steps, tally=tally)
    tally.add_to(counts, 0)

    place = tree.generation if resolve == "generation" else np.arange(len(tree))
    for lane in {0, lanes - 1, points.h.argmax()}:
        twin = evolve(tree, points.part(lane, lane + 1), 1, 2, "random", refractory_steps)
        expected = np.zeros_like(counts[..., lane])
        for step, (state, onsets) in enumerate(islice(twin, steps)):
            assert trace[step, lane] == (state[tree.parent.argmin()] == ACTIVE)
            np.add.at(expected[:, 0], place, np.equal(state, ACTIVE))
            for site, cause in onsets.items():
                expected[place[site], 1 + CAUSES.index(cause)] += 1
        np.testing.assert_array_equal(counts[..., lane], expected)


@pytest.mark.parametrize(
    ("weights", "settings", "spikes"),
    [
        ((), {"start": "random", "burn_in": 0, "p_delta": 0.5}, [3268, 3334, 3328]),
        ((), {"start": "random", "burn_in": 0, "refractory_steps": 7}, [320, 327, 299]),
        ((np.arange(190) % 3, 1 - np.arange(190) % 2 / 4), {}, [246, 248, 267]),
        ((np.arange(190) / 95, 1 - np.arange(190) / 400), {}, [215, 236, 208]),
    ],
)
def test_a_seed_keeps_its_bits(weights, settings, spikes):
    tree = dw.cayley_tree(6).weighted(*weights)
    runs = dw.simulate(tree, h=0.001, p_lambda=0.8, realizations=3, **settings)
    assert runs["F"].to_numpy().tolist() == [count / 10_000 for count in spikes]


def test_scaled_tables_give_the_bits_of_a_table_for_each_weight(monkeypatch):
    tree = with_weights(np.random.default_rng(0), dw.cayley_tree(9), "few")
    model = {"h": [0, *np.logspace(-4, 5, 10), 1e300], "p_lambda": [0, 0.3, 0.7, 1], "steps": 1000}
    by_level = dw.simulate(tree, **model, realizations=1, resolve="site")
    monkeypatch.setattr(sizes, "_MOST_WEIGHTS", 1)
    assert by_level.identical(dw.simulate(tree, **model, realizations=1, resolve="site"))


def test_recordings_and_lifetimes_follow_the_reference():
    tree = with_weights(np.random.default_rng(2), dw.cayley_tree(3), "coupling")
    model, settings = {"p_lambda": 0.9, "p_delta": 0.3}, {"start": "random", "refractory_steps": 3}
    twin = evolve(tree, Sweep.of(h=0, **PLAIN | model).points, 0, 0, **settings)
    states = np.array([state for state, _ in islice(twin, 200)])
    film = dw.record(tree, h=0, **model, **settings, burn_in=0)
    np.testing.assert_array_equal(film["state"], states)
    life = dw.survival(tree, **model, **settings, realizations=1)
    assert 5 < life["lifetime"].item() == 1 + (states == ACTIVE).any(axis=1).sum() < 200
    for dataset in (film, life):
        record = json.loads(dataset.attrs["provenance"])
        assert dataset["refractory_steps"] == record["refractory_steps"] == 3
        assert "coupling" in record["tree"]


@pytest.mark.parametrize("row", reference_rows("refractory.csv"), ids=row_id)
def test_a_refractory_time_matches_the_chain_and_a_plain_loop(row):
    tree, steps = (FIVE_SITES, 50_000) if row["tree"] == "five" else (dw.cayley_tree(7), 5000)
    settings = {"refractory_steps": int(row["refractory_steps"]), "steps": steps}
    runs = dw.simulate(tree, **parameters_of(row), **settings, realizations=20)
    # A saturated root is periodic, so the steps kept decide its count to within one spike.
    assert_agrees(runs["F"], float(row["F"]), float(row["F_error"]) + 1 / (4.5 * steps))


@pytest.mark.parametrize("row", reference_rows("uneven.csv"), ids=row_id)
def test_weights_match_graph_tool(row):
    tree = dw.cayley_tree(int(row["G"]))
    drive = np.where(stem_of(tree), float(row["stem_drive"]), float(row["other_drive"]))
    tree = tree.weighted(drive, np.where(stem_of(tree), float(row["stem_coupling"]), 1))
    runs = dw.simulate(tree, **parameters_of(row), steps=5000, realizations=20)
    assert_agrees(runs["F"], float(row["F"]), float(row["F_error"]))


@pytest.mark.parametrize("refractory_steps", [3, 64])
def test_a_lone_site_follows_the_closed_form_and_never_recovers_early(refractory_steps):
    site = dw.cayley_tree(0).weighted(drive=2)
    model = {"p_lambda": 0, "p_delta": 0.4, "p_gamma": 0.3, "refractory_steps": refractory_steps}
    runs = dw.simulate(site, h=[0.01, 100], **model, steps=30_000, realizations=20)
    p_h = -np.expm1(-2 * runs["h"])
    assert_agrees(runs["F"], p_h / (0.4 + p_h * (1 + 0.4 * (refractory_steps - 1 + 1 / 0.3))))
    state = dw.record(site, h=100, **model, steps=1500, burn_in=0)["state"].data[:, 0]
    spells = [len(list(spell)) for kind, spell in groupby(state) if kind == REFRACTORY]
    assert min(spells[:-1]) == refractory_steps


def test_weak_stimuli_sum_over_weighted_paths():
    generator, h = np.random.default_rng(4), 2e-5
    tree = dw.cayley_tree(4).weighted(generator.uniform(0, 2, 46), generator.uniform(0.6, 1, 46))
    reach = np.ones(len(tree))
    for site in range(1, len(tree)):
        reach[site] = reach[tree.parent[site]] * 0.9 * tree.coupling[site]
    runs = dw.simulate(tree, h=h, p_lambda=0.9, a=0.2, steps=100_000, realizations=12)
    assert_agrees(runs["F"], h * np.sum(tree.drive * np.exp(0.2 * tree.generation) * reach))


def test_a_subtree_behind_a_blocked_edge_has_no_effect():
    blocked = dw.cayley_tree(4).weighted(coupling=np.arange(46) != 1)
    trees = (blocked, blocked.weighted(drive=np.where(stem_of(blocked), 50, 1)))
    one, other = (dw.simulate(tree, h=0.01, p_lambda=1, steps=1000)["F"] for tree in trees)
    assert one.min() > 0
    np.testing.assert_array_equal(one, other)


def test_a_weight_for_each_site_takes_a_few_bytes_for_each():
    tree = with_weights(np.random.default_rng(0), dw.cayley_tree(14), "many")
    points = Sweep.of(h=np.logspace(-8, 1, 46), p_lambda=np.linspace(0, 1, 11), **PLAIN).points
    tiling = tile(tree.parent)
    tracemalloc.start()
    Lanes(tree, tiling, points, 0, 0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < (128 + 24) * len(tree)


@pytest.mark.parametrize("run", [dw.simulate, dw.record, dw.survival])
@pytest.mark.parametrize("value", [0, 65, 1.5, True, [2, 65], [1.5], None])
def test_a_bad_refractory_time_is_refused_with_the_limit(run, value):
    stimulus = {} if run is dw.survival else {"h": 1}
    with pytest.raises(ValueError, match=r"^refractory_steps=.* whole number from 1 to 64"):
        run(FIVE_SITES, **stimulus, p_lambda=0.5, refractory_steps=value)
