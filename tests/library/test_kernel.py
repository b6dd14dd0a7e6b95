"""The fast kernel against its plain twin, bit for bit."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import numpy as np
import pytest
from scipy import stats
from support import random_tree

import dendrowave as dw
from dendrowave.automaton.batch import Batch
from dendrowave.automaton.draws import stream_key, uniforms
from dendrowave.automaton.masks import lane_bits, mask_table
from dendrowave.automaton.reference import evolve
from dendrowave.automaton.tiles import tile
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


def reference_trace(tree, point, seed, realization, steps=STEPS, start=None):
    states = np.array(list(islice(evolve(tree, point, seed, realization, start), steps)))
    return states == ACTIVE


@pytest.mark.parametrize("is_plain", [True, False])
@pytest.mark.parametrize("lanes", [1, 100, 200, 512])
@pytest.mark.parametrize("seed", range(4))
def test_root_follows_the_reference_on_random_trees_and_tilings(seed, lanes, is_plain):
    generator = np.random.default_rng([seed, lanes])
    tree = dw.cayley_tree(5) if seed == 0 else random_tree(generator, generator.integers(1, 90))
    points = random_points(generator, lanes, is_plain)
    tiling = tile(tree.parent, generator.choice([3, 10, 1000]), generator.choice([0, 3, 100]))
    batch = Batch(tree, tiling, points, seed, 3)
    with ThreadPoolExecutor(2) as pool:
        trace = np.concatenate([batch.advance(37), batch.advance(STEPS - 37, pool, 2)])
    for lane in {0, lanes - 1, *generator.integers(lanes, size=3)}:
        expected = reference_trace(tree, points.part(lane, lane + 1), seed, 3)
        np.testing.assert_array_equal(trace[:, lane], expected[:, tree.parent.argmin()])


@pytest.mark.parametrize("ghost_share", [0, 0.5, 2, 100])
def test_every_halo_gives_the_untiled_result(ghost_share):
    tree, points = dw.cayley_tree(9), random_points(np.random.default_rng(0), 512, is_plain=True)
    tiled = tile(tree.parent, 30, ghost_share)
    assert tiled.bounds.size > 40
    traces = [
        Batch(tree, tiling, points, 1, 0).advance(500) for tiling in (tile(tree.parent), tiled)
    ]
    np.testing.assert_array_equal(*traces)


def test_activity_anywhere_follows_the_reference_from_a_given_state():
    generator = np.random.default_rng(5)
    tree, start = random_tree(generator, 60), generator.integers(3, size=60)
    point = Points(*np.array([[0, 0.9, 1, 0, 1, 0.5]]).T.copy())
    batch = Batch(tree, tile(tree.parent, 8, 5), point, 2, 0)
    batch.start_from(start)
    expected = reference_trace(tree, point, 2, 0, 60, start.tolist()).any(axis=1)
    assert expected[0]
    assert not expected[-1]
    for is_active in expected:
        batch.advance(1)
        assert batch.has_activity()[0] == is_active


def test_simulate_averages_the_reference_after_the_burn_in():
    tree = dw.cayley_tree(2)
    runs = dw.simulate(tree, h=0.1, p_lambda=0.6, steps=300, burn_in=40, realizations=2, seed=9)
    point = Points(*np.array([[0.1, 0.6, 1, 0, 1, 0.5]]).T)
    expected = [reference_trace(tree, point, 9, run, 340)[40:, 0].mean() for run in range(2)]
    assert runs["F"].to_numpy().tolist() == expected


def test_masks_resolve_all_64_bits():
    probabilities = np.array([0, 2.0**-64, 1e-18, 1e-9, 0.5, 1 - 2.0**-53, 1])
    table = mask_table(probabilities[None, None], words=1)
    edges = [int(p * 2**64) + shift for p in probabilities.tolist() for shift in (-1, 0, 1)]
    for draw in (edge for edge in edges if 0 <= edge < 2**64):
        row = np.searchsorted(table.cuts[0], np.uint64(draw))
        expected = [draw < p * 2**64 for p in probabilities.tolist()]
        assert lane_bits(table.masks[0, row, 0], probabilities.size).tolist() == expected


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


def test_a_generic_cpu_gives_the_same_bits():
    program = """
import numpy as np, dendrowave as dw
for beta in (1, 0.5):
    runs = dw.simulate(dw.cayley_tree(12), h=np.logspace(-5, 0, 46), p_lambda=np.linspace(0, 1, 11),
                       beta=beta, steps=200, burn_in=0, realizations=1)
    print(runs.F.values.ravel().tolist())
"""
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    outputs = [
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | target)
        for target in ({}, generic)
    ]
    assert outputs[0] == outputs[1]
    assert b"0.2" in outputs[0]
