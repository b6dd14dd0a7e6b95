"""Theories on weighted trees and with a least refractory time, and what is measured on them."""

import math

import numpy as np
import pytest
from support import GRID, parameters_of, random_tree, reference_rows, row_id

import dendrowave as dw
from dendrowave.analysis.cost import response_cost
from dendrowave.datasets.joining import join_trees
from dendrowave.theories.classes import classes_of

METHODS = ["1s", "ew", "pair", "pair_cause"]
FIVE = dw.Tree.from_parents([-1, 0, 0, 1, 1])


def weighted_at_random(seed, size=25):
    generator = np.random.default_rng(seed)
    drive, coupling = generator.choice([0, 1, 2.5], size), generator.choice([0, 0.6, 1, 1], size)
    return random_tree(generator, size).weighted(drive, coupling)


def below(tree, site):
    is_below = np.arange(len(tree)) == site
    for _ in range(tree.G):
        is_below |= is_below[tree.parent] & (tree.parent >= 0)
    return is_below


@pytest.mark.parametrize("row", reference_rows("refractory.csv"), ids=row_id)
def test_pairs_are_close_to_the_automaton_with_a_least_refractory_time(row):
    tree = FIVE if row["tree"] == "five" else dw.cayley_tree(7)
    model = parameters_of(row) | {"refractory_steps": int(row["refractory_steps"])}
    for method, allowed in (("pair", 0.02), ("pair_cause", 0.01)):
        F = dw.solve(method, tree, **model).F.item()
        assert pytest.approx(float(row["F"]), rel=allowed / (10 if tree is FIVE else 1)) == F


@pytest.mark.parametrize("row", reference_rows("uneven.csv"), ids=row_id)
def test_pair_is_close_to_the_automaton_on_a_weighted_tree(row):
    tree = dw.cayley_tree(int(row["G"]))
    stem = below(tree, 1)
    drive = np.where(stem, float(row["stem_drive"]), float(row["other_drive"]))
    tree = tree.weighted(drive, np.where(stem, float(row["stem_coupling"]), 1))
    assert classes_of(tree).mother.size == 15
    F = dw.solve("pair", tree, **parameters_of(row)).F.item()
    assert abs(F - float(row["F"])) < 4.5 * float(row["F_error"])


@pytest.mark.parametrize("method", METHODS)
def test_uncoupled_sites_have_the_exact_rate(method):
    tree, p_delta = weighted_at_random(0), 1 if method == "ew" else 0.6
    model = {"h": 0.05, "p_lambda": 0, "a": 0.2, "p_delta": p_delta, "p_gamma": 0.3}
    rate = dw.solve(method, tree, **model, refractory_steps=5, resolve="site").rate
    p_h = -np.expm1(-0.05 * tree.drive * np.exp(0.2 * tree.generation))
    np.testing.assert_allclose(rate, p_h / (p_delta + p_h * (1 + p_delta * (4 + 1 / 0.3))), 1e-6)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("method", METHODS[1:])
def test_a_weak_stimulus_counts_the_weighted_paths_to_the_root(method, seed):
    tree = weighted_at_random(seed)
    paths = tree.drive * np.exp(0.3 * tree.generation)
    for site in np.flatnonzero(tree.parent >= 0):
        paths[below(tree, site)] *= 0.8 * tree.coupling[site]
    F = dw.solve(method, tree, h=1e-11, p_lambda=0.8, beta=0.7, a=0.3, refractory_steps=3).F
    assert F.item() / 1e-11 == pytest.approx(paths.sum(), rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_a_blocked_branch_is_as_good_as_gone(method):
    model = {"h": [1e-3, 0.3], "p_lambda": 0.9, "refractory_steps": 2}
    blocked = dw.solve(method, FIVE.weighted(coupling=[1, 1, 1, 0, 1]), **model).F
    without = dw.solve(method, dw.Tree.from_parents([-1, 0, 0, 1]), **model).F
    np.testing.assert_allclose(blocked, without, rtol=1e-7)


@pytest.mark.parametrize("resolve", ["generation", "site"])
@pytest.mark.parametrize("method", METHODS)
def test_even_weights_only_rescale_the_stimulus_and_the_coupling(method, resolve):
    tree = random_tree(np.random.default_rng(1), 40).trimmed(1)
    weighted = dw.solve(method, tree.weighted(4, 0.5), h=0.01, p_lambda=1, resolve=resolve)
    plain = dw.solve(method, tree, h=0.04, p_lambda=0.5, resolve=resolve)
    np.testing.assert_allclose(weighted.rate, plain.rate, rtol=1e-6)
    assert response_cost(weighted).cost == pytest.approx(response_cost(plain).cost.item())


@pytest.mark.parametrize(("method", "G"), [("1s", 4), ("1s", math.inf), ("ew", 4)])
def test_1s_and_ew_see_only_the_mean_refractory_time(method, G):
    tree, model = dw.cayley_tree(G), {"h": [1e-3, 1], "p_lambda": 0.7}
    waiting = dw.solve(method, tree, **model, p_gamma=0.5, refractory_steps=7).F
    np.testing.assert_allclose(waiting, dw.solve(method, tree, **model, p_gamma=1 / 8).F, 1e-10)


def test_2s_refuses_a_least_refractory_time_and_names_a_theory_that_takes_it():
    with pytest.raises(ValueError, match=r"refractory_steps=2 .* try 1s"):
        dw.solve("2s", dw.cayley_tree(math.inf), h=0.1, p_lambda=0.5, refractory_steps=2)
    with pytest.raises(ValueError, match=r"refractory_steps=0 "):
        dw.solve("ew", FIVE, h=0.1, p_lambda=0.5, refractory_steps=0)


def test_a_lone_site_has_its_exact_range_with_a_least_refractory_time():
    ranges = dw.dynamic_range(dw.solve("pair", FIVE, h=GRID, p_lambda=0, refractory_steps=7))
    h10, h90 = (-math.log(1 - F / (1 - 9 * F)) for F in (0.01, 0.09))
    assert ranges["F_max"] == pytest.approx(0.1)
    assert ranges["delta"] == pytest.approx(10 * math.log10(h90 / h10), abs=0.05)


def test_F_max_is_measured_where_a_site_has_no_drive():
    tree = FIVE.weighted(drive=[0, 1, 0, 1, 0], coupling=[1, 1, 0, 1, 1])
    curves = {
        name: dw.solve("ew", one, h=GRID, p_lambda=0.6, resolve="site")
        for name, one in {"plain": FIVE, "weighted": tree}.items()
    }
    limit = dw.solve("ew", tree, h=1e3, p_lambda=0.6, resolve="site").rate
    joined = join_trees(curves)
    with pytest.warns(UserWarning, match=r"\(tree=weighted, site=2\): F never responds"):
        local = dw.dynamic_range(joined, of="rate")
    np.testing.assert_allclose(local["F_max"], [[0.25] * 5, limit.where(limit > 0)], rtol=1e-4)
    assert int(local["delta"].isnull().sum()) == 1
    for whole in (joined.sel(tree="weighted"), joined.sel(tree="weighted", drop=True)):
        assert dw.dynamic_range(whole)["delta"] == pytest.approx(local["delta"].values[1, 0])


@pytest.mark.parametrize("drive", [[0, 0.1, 0.1, 0, 0], [0, 100, 1e-6, 0, 0]])
def test_a_curve_that_has_not_levelled_off_has_no_F_max(drive):
    with pytest.warns(UserWarning, match="not levelled off; widen h above 10"):
        ranges = dw.dynamic_range(dw.solve("ew", FIVE.weighted(drive), h=GRID, p_lambda=0.6))
    assert ranges.to_array().isnull().all()


def test_a_fit_says_when_its_data_were_made_with_other_settings():
    curve = dw.solve("ew", FIVE.weighted(drive=2), h=GRID[16:], p_lambda=0.6, refractory_steps=7)
    with pytest.warns(UserWarning):
        fitted = dw.fit(curve.rename(h="stimulus", F="response"), G=2, method="ew")
    assert "(refractory_steps=7, not 1; another tree)" in fitted.attrs["cautions"]
