"""The pair approximations converge over their domain, to the values that were released."""

from dataclasses import replace

import numpy as np
import pytest
from support import random_tree

import dendrowave as dw
from dendrowave.model.parameters import saturated_rate
from dendrowave.theories import pair_solver


def random_case(seed):
    """A method, a tree and a point, with the edges of the domain as likely as its inside."""
    generator = np.random.default_rng(seed)
    uniform = generator.uniform

    def pick(*options):
        return options[generator.integers(len(options))]

    tree = pick(
        lambda: dw.cayley_tree(int(generator.integers(1, 26)), pick(1, 2, 2, 3, 10)),
        lambda: random_tree(generator, int(generator.integers(2, 50))),
    )()
    decades = ((-12, -6), (-6, 0), (-6, 0), (0, 1.7))
    model = {
        "h": pick(0, *(10 ** uniform(*span) for span in decades)),
        "p_lambda": pick(1, uniform(), uniform(0.9, 1)),
        "beta": pick(0, 1, 1, uniform()),
        "a": pick(0, 0, uniform(-1, 1)),
        "p_delta": pick(1, 1, uniform(0.05, 1), uniform(0.9, 1)),
        "p_gamma": pick(1, 0.5, uniform(0.02, 1), uniform(0.9, 1)),
        "memory": pick(1, 2, 5, 16, 40),
    }
    return pick("pair", "pair_cause"), tree, model


# The listed seeds need the later attempts, or the descent from a strong stimulus.
@pytest.mark.parametrize("seed", [*range(100), 146, 275, 449, 521, 1067, 1269, 1850, 3163])
def test_a_random_point_converges_between_a_lone_site_and_saturation(seed):
    method, tree, model = random_case(seed)
    F = dw.solve(method, tree, **model).F.item()
    p_h, F_max = -np.expm1(-model["h"]), saturated_rate(model["p_delta"], model["p_gamma"])
    alone = p_h / (model["p_delta"] + p_h * (1 + model["p_delta"] / model["p_gamma"]))
    assert alone * (1 - 1e-6) <= F <= F_max * (1 + 1e-6)


@pytest.mark.parametrize(("p_gamma", "h"), [(0.9, 1e-3), (1, 1e-6)])
def test_fast_recovery_converges_on_the_largest_tree(p_gamma, h):
    model = {"h": [0.99 * h, h, 1.01 * h], "p_lambda": 1, "p_gamma": p_gamma}
    below, F, above = dw.solve("pair_cause", dw.cayley_tree(20), **model).F.to_numpy()
    assert below < F < above
    assert pytest.approx((below + above) / 2, rel=1e-4) == F


@pytest.mark.parametrize(("G", "h"), [(60, 1e-9), (60, 1e-12), (100, 1e-9)])
def test_certain_coupling_and_recovery_converge_on_deep_trees(G, h):
    model = {"h": [0.99 * h, h, 1.01 * h], "p_lambda": 1, "p_gamma": 1, "memory": 2}
    below, F, above = dw.solve("pair", dw.cayley_tree(G), **model).F.to_numpy()
    assert below < F < above
    assert pytest.approx((below + above) / 2, rel=1e-4) == F


def iterated(improve):
    """Many damped sweeps, with no acceleration and no rule for when to stop."""
    x, balanced = improve.first_guess(), replace(improve, share=0.5, is_thorough=True)
    for sweep in [improve] * 16 + [balanced] * 500:
        rates = sweep(x)
    return rates


@pytest.mark.parametrize("seed", [0, 141, 755])
def test_rates_that_creep_are_not_taken_for_settled(seed, monkeypatch):
    method, tree, model = random_case(seed)
    F = dw.solve(method, tree, **model).F.item()
    monkeypatch.setattr(pair_solver, "_search", iterated)
    assert dw.solve(method, tree, **model).F.item() == pytest.approx(F, rel=1e-7)


@pytest.mark.parametrize("seed", [1023, 1112])
def test_a_cycle_within_a_sweep_is_not_taken_for_a_fixed_point(seed, monkeypatch):
    def undamped_first(improve):
        x = improve.first_guess()
        for _ in range(16):
            improve(x)
        found = replace(improve, is_thorough=True).accelerated(x)  # ends in such a cycle here
        return found[1] if found else iterated(improve)

    method, tree, model = random_case(seed)
    F = dw.solve(method, tree, **model).F.item()
    monkeypatch.setattr(pair_solver, "_search", undamped_first)
    assert dw.solve(method, tree, **model).F.item() == pytest.approx(F, rel=1e-6)


def test_the_onset_is_sharp():
    def F(p_lambda):
        model = {"h": 0, "p_lambda": p_lambda, "p_delta": 0.5, "memory": 4}
        return dw.solve("pair", dw.cayley_tree(5), **model).F.item()

    silent, active = 0.3, 0.7
    while active - silent > 1e-7:
        middle = (silent + active) / 2
        silent, active = (silent, middle) if F(middle) > 0 else (middle, active)
    assert F(active + 1e-4) / F(active + 1e-5) == pytest.approx(10, rel=0.02)


def test_a_point_is_the_same_alone_and_in_a_sweep():
    tree = dw.cayley_tree(10)
    sweep = dw.solve("pair", tree, h=[1e-5, 1e-3, 0.1], p_lambda=[0.9, 1]).F
    assert sweep.sel(h=1e-3, p_lambda=1) == dw.solve("pair", tree, h=1e-3, p_lambda=1).F.item()


@pytest.mark.parametrize(
    ("method", "G", "h", "p_lambda", "p_delta", "F"),
    [
        ("pair_cause", 20, 1e-09, 1, 1, 0.002791436678),
        ("pair_cause", 20, 0.0001, 1, 1, 0.06552277484),
        ("pair_cause", 20, 0.001, 1, 1, 0.1081020937),
        ("pair_cause", 10, 0.01, 0.7, 1, 0.1177237755),
        ("pair", 20, 0.0001, 1, 1, 0.0574501856),
        ("pair", 5, 1, 0.3, 1, 0.22592293),
        ("pair", 10, 1e-06, 0.425, 0.5, 0.003151630264),
        ("pair", 10, 1e-06, 0.45, 0.5, 0.1122799793),
    ],
)
def test_released_values_are_kept(method, G, h, p_lambda, p_delta, F):
    solved = dw.solve(method, dw.cayley_tree(G), h=h, p_lambda=p_lambda, p_delta=p_delta)
    assert solved.F.item() == pytest.approx(F, rel=1e-6, abs=0)
