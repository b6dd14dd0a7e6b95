import math

import numpy as np
import pytest
from support import cayley_of, exact_rate, parameters_of, random_tree, reference_rows, row_id

import dendrowave as dw
from dendrowave.model.parameters import Sweep
from dendrowave.theories import excitable_wave, pair_solver, single_site
from dendrowave.theories import single_site_limits as limits
from dendrowave.theories.catalogue import ORDERS
from dendrowave.theories.solution import rates

INFINITE = dw.cayley_tree(math.inf)
ON_ANY_TREE = ("1s", "ew", "pair", "pair_cause")


def rate(method, tree, **model):
    return dw.solve(method, tree, **model)["F"].to_numpy()


@pytest.mark.parametrize("row", reference_rows("meanfield.csv"), ids=row_id)
def test_matches_the_reference_table(row):
    expected = float(row["F"])
    F = rate(row["method"], cayley_of(row), **parameters_of(row))
    assert pytest.approx(expected, rel=1e-6, abs=0 if expected else 1e-12) == F


@pytest.mark.parametrize("method", [*ON_ANY_TREE, "2s"])
def test_uncoupled_sites_follow_the_closed_form(method):
    h, p_delta = np.array([1e-12, 0.01, 1, 1e3]), 1 if method == "ew" else 0.6
    tree = INFINITE if method == "2s" else dw.cayley_tree(3)
    p_h = -np.expm1(-h)
    F = rate(method, tree, h=h, p_lambda=0, p_delta=p_delta, p_gamma=0.3)
    np.testing.assert_allclose(F, p_h / (p_delta + p_h * (1 + p_delta / 0.3)), rtol=1e-7)


@pytest.mark.parametrize("method", ON_ANY_TREE[1:])
@pytest.mark.parametrize("seed", range(3))
def test_a_faint_stimulus_sums_over_sites_whatever_beta_is(method, seed):
    tree = random_tree(np.random.default_rng(seed), 25)
    F = rate(method, tree, h=1e-12, p_lambda=0.8, a=0.1, beta=[0, 0.5, 1])
    np.testing.assert_allclose(F / 1e-12, np.sum((0.8 * np.exp(0.1)) ** tree.generation), rtol=1e-6)


@pytest.mark.parametrize("method", ON_ANY_TREE[1:])
def test_one_step_spikes_never_sustain_themselves(method):
    assert not rate(method, dw.cayley_tree(12), h=0, p_lambda=[0.5, 1]).any()


@pytest.mark.parametrize("method", ["pair", "pair_cause"])
def test_lasting_spikes_can_sustain_themselves(method):
    F = rate(method, dw.cayley_tree(8), h=[0, 1e-10], p_lambda=[0.2, 0.8], p_delta=0.5, memory=8)
    assert F[0, 0] == 0
    assert F[0, 1] > 0.3
    assert F[0, 1] == pytest.approx(F[1, 1], rel=1e-6)


@pytest.mark.parametrize("method", ON_ANY_TREE)
@pytest.mark.parametrize("k", [1, 2, 3])
def test_site_by_site_equals_layer_by_layer(method, k):
    layered = dw.cayley_tree(3, k)
    number = np.random.default_rng(k).permutation(len(layered))
    parents = np.full(len(layered), -1)
    parents[number[1:]] = number[layered.parent[1:]]
    model = {"h": [0, 1e-4, 0.1], "p_lambda": [0.4, 1], "beta": 0.7, "a": 0.2}
    model |= {"memory": 6} if method.startswith("pair") else {}
    model |= {"order": ORDERS} if method == "ew" else {"p_delta": [0.8, 1]}
    by_site = rate(method, dw.Tree.from_parents(parents), **model)
    np.testing.assert_allclose(by_site, rate(method, layered, **model), rtol=1e-6)


@pytest.mark.parametrize("method", ["pair", "pair_cause"])
@pytest.mark.parametrize("parents", [[-1], [-1, 0]])
def test_a_pair_is_exact_on_one_edge(method, parents):
    tree = dw.Tree.from_parents(parents)
    model = {"h": 0.05, "p_lambda": 0.8, "beta": 0.5, "a": 0.3, "p_delta": 0.6, "p_gamma": 0.3}
    assert rate(method, tree, **model) == pytest.approx(exact_rate(tree, **model), rel=1e-7)


def test_each_refinement_is_closer_to_graph_tool_at_full_coupling():
    rows = [row for row in reference_rows("simulation.csv") if row["p_lambda"] == "1.0"]
    ew, pair, with_cause = (
        max(
            abs(rate(method, cayley_of(row), **parameters_of(row)) - float(row["F"]))
            for row in rows
        )
        for method in ON_ANY_TREE[1:]
    )
    assert with_cause < 0.002 < pair < ew / 5


@pytest.mark.parametrize(("k", "beta", "p_delta", "p_gamma"), [(2, 1, 1, 0.5), (3, 0.4, 0.6, 0.2)])
def test_collapsed_1s_follows_its_asymptotics(k, beta, p_delta, p_gamma):
    threshold, C = (
        limits.threshold(math.inf, k, beta, p_delta),
        limits.amplitude(k, beta, p_delta, p_gamma),
    )

    def F(h, epsilon):
        model = {"beta": beta, "p_delta": p_delta, "p_gamma": p_gamma}
        return rate(
            "1s", dw.cayley_tree(math.inf, k), h=h, p_lambda=threshold * (1 + epsilon), **model
        )

    assert F(0, 0) == pytest.approx(0, abs=1e-12)
    assert F(0, 1e-7) == pytest.approx(limits.spontaneous_rate(1e-7, C, p_delta), rel=1e-5, abs=0)
    assert F(1e-12, 0) == pytest.approx(limits.critical_response(1e-12, C), rel=1e-5, abs=0)
    assert F(1e-12, -0.1) == pytest.approx(
        limits.linear_response(1e-12, -0.1, p_delta), rel=1e-6, abs=0
    )


@pytest.mark.parametrize(
    ("method", "G", "expected"), [("1s", 5, 0.3804), ("1s", 10, 0.3631), ("2s", math.inf, 0.5)]
)
def test_fixed_points_stay_sharp_at_a_threshold(method, G, expected):
    threshold, tree = limits.threshold(G) if method == "1s" else 0.5, dw.cayley_tree(G)
    assert threshold == pytest.approx(expected, abs=5e-5)
    below, at, just_above, above = rate(
        method, tree, h=0, p_lambda=threshold + np.array([-1e-9, 0, 1e-8, 1e-7])
    )
    assert below == 0
    assert at < 1e-12
    assert above / just_above == pytest.approx(10, rel=1e-3)
    weak, weaker = rate(method, tree, h=[1e-12, 1e-14], p_lambda=threshold)
    assert weak / weaker == pytest.approx(10, rel=1e-3)


def test_the_layered_threshold_has_its_limit():
    assert limits.threshold(300, beta=0.5) == pytest.approx(1 / (2 * math.sqrt(2 * 0.5)), rel=1e-4)
    assert limits.threshold(10, beta=0) == math.inf


@pytest.mark.parametrize(
    ("method", "module", "too_little"),
    [
        ("1s", single_site, {"_MAX_NEWTON_STEPS": 3}),
        ("ew", excitable_wave, {"_MAX_SWEEPS": 2}),
        ("pair", pair_solver, {"_PLAIN_SWEEPS": 4, "_ATTEMPTS": (), "_CONFIRMING_SWEEPS": 1}),
    ],
)
def test_a_point_that_fails_is_named_and_the_rest_are_kept(method, module, too_little, monkeypatch):
    tree, model = dw.cayley_tree(10), {"h": 0.001, "p_lambda": [0, 1]}
    expected = rate(method, tree, **model)
    for limit, value in too_little.items():
        monkeypatch.setattr(module, limit, value)
    message = r"did not converge on <.*> at h=0.001, p_lambda=1,"
    with pytest.warns(UserWarning, match=f"{message}.* NaN"):
        inside = dw.solve(method, tree, **model, resolve="generation")
    np.testing.assert_array_equal(inside.F, [expected[0], np.nan])
    assert inside.rate.sel(p_lambda=1).isnull().all()
    with pytest.raises(RuntimeError, match=message):
        rates(method, tree, Sweep.of(**model, beta=1, a=0, p_delta=1, p_gamma=0.5).points)


@pytest.mark.parametrize(
    ("method", "G", "others", "message"),
    [
        ("3s", 5, {}, "method='3s'"),
        ("ew", 5, {"p_delta": [1, 0.5]}, "p_delta=0.5 .* one step"),
        ("ew", math.inf, {}, "G=inf .* finite"),
        ("pair", math.inf, {}, "G=inf .* finite"),
        ("2s", 5, {}, "G=5 .* infinite tree only"),
        ("2s", math.inf, {"beta": 0.5}, "beta=0.5"),
        ("1s", math.inf, {"a": 0.1}, "a=0.1"),
        ("ew", 5, {"order": "AAB"}, "order='AAB'"),
        ("pair", 5, {"memory": 0}, "memory=0"),
    ],
)
def test_a_theory_outside_its_domain_is_refused_with_the_reason(method, G, others, message):
    with pytest.raises(ValueError, match=message):
        dw.solve(method, dw.cayley_tree(G), h=0.1, p_lambda=0.5, **others)
