"""The fast kernel against its plain twin, bit for bit."""

import os
import subprocess
import sys
from itertools import islice

import numpy as np
import pytest
from scipy import stats
from support import random_tree

import dendrowave as dw
from dendrowave.automaton.reference import evolve
from dendrowave.automaton.stepping.lanes import Lanes
from dendrowave.automaton.stepping.tally import PLACES, Tally
from dendrowave.automaton.stepping.workers import WorkerPool
from dendrowave.automaton.tables.draws import stream_key, uniforms
from dendrowave.automaton.tables.tiles import tile
from dendrowave.datasets.inside import CAUSES
from dendrowave.model.parameters import ACTIVE, Points

STEPS = 120


def random_points(generator, lanes, is_plain):
    def chances(lowest=0.0):
        return np.clip(generator.uniform(-0.1, 1.2, lanes), lowest, 1)

    h = 10 ** generator.uniform(-3, 0.5, lanes)
    h[generator.random(lanes) < 0.05] = 1e3
    ones = np.ones(lanes)
    if is_plain:
        return Points(h, chances(), ones, 0 * ones, ones, generator.uniform(0.1, 1) * ones)
    return Points(
        h, chances(), chances(), generator.uniform(-0.5, 0.5, lanes), chances(0.1), chances(0.1)
    )


def reference_trace(tree, point, seed, realization, steps=STEPS, start="rest"):
    states = np.array(
        [state for state, _ in islice(evolve(tree, point, seed, realization, start), steps)]
    )
    return states == ACTIVE


@pytest.mark.parametrize("is_plain", [True, False])
@pytest.mark.parametrize("lanes", [1, 100, 200, 512])
@pytest.mark.parametrize("seed", range(4))
def test_root_follows_the_reference_on_random_trees_and_tilings(seed, lanes, is_plain):
    generator = np.random.default_rng([seed, lanes])
    tree = dw.cayley_tree(5) if seed == 0 else random_tree(generator, generator.integers(1, 90))
    points = random_points(generator, lanes, is_plain)
    tiling = tile(tree.parent, generator.choice([3, 10, 1000]), generator.choice([0, 3, 100]))
    batch = Lanes(tree, tiling, points, seed, 3)
    with WorkerPool(2) as pool:
        trace = np.concatenate([batch.advance(37), batch.advance(STEPS - 37, pool)])
    for lane in {0, lanes - 1, *generator.integers(lanes, size=3)}:
        expected = reference_trace(tree, points.part(lane, lane + 1), seed, 3)
        np.testing.assert_array_equal(trace[:, lane], expected[:, tree.parent.argmin()])


@pytest.mark.parametrize("resolve", PLACES)
@pytest.mark.parametrize("kind", ["plain", "brief spikes", "lasting spikes"])
@pytest.mark.parametrize("lanes", [3, 500])
@pytest.mark.parametrize("seed", range(3))
def test_counts_follow_the_reference_on_random_trees_and_tilings(seed, lanes, kind, resolve):
    generator = np.random.default_rng([seed, lanes, len(kind)])
    tree = dw.cayley_tree(4) if seed == 0 else random_tree(generator, generator.integers(1, 70))
    points = random_points(generator, lanes, is_plain=kind == "plain")
    if kind == "brief spikes":
        points = points._replace(p_delta=np.ones(lanes))
    tiling = tile(tree.parent, (1000, 3, 10)[seed], generator.choice([0, 1, 100]))
    batch, places = Lanes(tree, tiling, points, seed, 3), PLACES[resolve](tree, tiling)
    tally, counts = Tally(places, points, STEPS - 5), np.zeros((places.sites.size, 4, lanes))
    batch.advance(5)
    with WorkerPool(2) as pool:
        batch.advance(59, pool, tally)
    batch.advance(STEPS - 64, tally=tally)
    tally.add_to(counts, 0)

    place = tree.generation if resolve == "generation" else np.arange(len(tree))
    for lane in {lanes - 1, generator.integers(lanes)}:
        expected = np.zeros_like(counts[..., lane])
        for state, onsets in islice(evolve(tree, points.part(lane, lane + 1), seed, 3), 5, STEPS):
            np.add.at(expected[:, 0], place, np.equal(state, ACTIVE))
            for site, cause in onsets.items():
                expected[place[site], 1 + CAUSES.index(cause)] += 1
        np.testing.assert_array_equal(counts[..., lane], expected)


@pytest.mark.parametrize("ghost_share", [0, 0.5, 2, 100])
def test_every_halo_gives_the_untiled_result(ghost_share):
    tree, points = dw.cayley_tree(9), random_points(np.random.default_rng(0), 512, is_plain=True)
    tiled = tile(tree.parent, 30, ghost_share)
    assert tiled.bounds.size > 40
    traces = [
        Lanes(tree, tiling, points, 1, 0).advance(500) for tiling in (tile(tree.parent), tiled)
    ]
    np.testing.assert_array_equal(*traces)


def test_activity_anywhere_follows_the_reference_from_a_given_state():
    generator = np.random.default_rng(5)
    tree, start = random_tree(generator, 60), generator.integers(3, size=60)
    point = Points(*np.array([[0, 0.9, 1, 0, 1, 0.5]]).T.copy())
    tiling = tile(tree.parent, 8, 5)
    batch = Lanes(tree, tiling, point, 2, 0, watched=tiling.own_slots().astype(np.uint32))
    batch.start_from(start)
    expected = reference_trace(tree, point, 2, 0, 60, start.tolist()).any(axis=1)
    assert expected[0]
    assert not expected[-1]
    with WorkerPool(2) as pool:
        np.testing.assert_array_equal(batch.advance(60, pool)[:, 0], expected)


@pytest.mark.parametrize(("start", "burn_in"), [("rest", 40), ("random", 0)])
def test_simulate_averages_the_reference_after_the_burn_in(start, burn_in):
    tree, settings = dw.cayley_tree(2), {"burn_in": burn_in, "start": start, "seed": 9}
    runs = dw.simulate(tree, h=0.1, p_lambda=0.6, steps=300, realizations=6, **settings)
    point = Points(*np.array([[0.1, 0.6, 1, 0, 1, 0.5]]).T)
    traces = [reference_trace(tree, point, 9, run, burn_in + 300, start) for run in range(6)]
    expected = [trace[burn_in:, 0].mean() for trace in traces]
    assert runs["F"].to_numpy().tolist() == expected


def test_draws_are_uniform_and_independent_of_their_neighbours():
    keys = [stream_key(0, realization) for realization in range(2)]
    words = np.array(
        [
            [[uniforms(key, step, site) for site in range(200)] for step in range(200)]
            for key in keys
        ],
        dtype=np.uint64,
    )
    for draws in (words / 2.0**64, (words & np.uint64(2**32 - 1)) / 2.0**32):
        assert stats.kstest(draws.ravel(), "uniform").pvalue > 1e-3
        for axis, size in enumerate(draws.shape):
            pairs = [draws.take(range(first, size, 2), axis).ravel() for first in (0, 1)]
            assert stats.chisquare(np.histogram2d(*pairs, bins=16)[0].ravel()).pvalue > 1e-3


@pytest.mark.slow
def test_a_generic_cpu_gives_the_same_bits():
    program = """
import numpy as np, dendrowave as dw
plain = dw.cayley_tree(12)
few, many = (plain.weighted(*[np.arange(len(plain)) % kinds / kinds] * 2) for kinds in (3, 999))
for tree, beta, r in ((plain, 1, 1), (plain, 0.5, 1), (few, 1, 7), (many, 1, 1)):
    runs = dw.simulate(tree, h=np.logspace(-5, 0, 46), p_lambda=np.linspace(0, 1, 11), beta=beta,
                       refractory_steps=r, steps=200, burn_in=0, realizations=1)
    print(runs.F.values.ravel().tolist())
"""
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    outputs = [
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | target)
        for target in ({}, generic)
    ]
    assert outputs[0] == outputs[1]
    assert b"0.2" in outputs[0]
