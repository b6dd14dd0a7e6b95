import io
import math

import numpy as np
import pytest
import xarray as xr
from support import (
    assert_agrees,
    cayley_of,
    exact_rate,
    outside_data,
    parameters_of,
    reference_rows,
    row_id,
)

import dendrowave as dw
from dendrowave.automaton.extinction import lifetimes
from dendrowave.support import progress

SHORT = {"steps": 300, "burn_in": 20, "realizations": 2}
# The root's spikes by realization, in the datasets that version 0.1.0 wrote. G = 15 is tiled.
RELEASED = [
    (5, {"h": 0.01, "p_lambda": 0.5}, [540, 518, 561]),
    (10, {"h": 0.001, "p_lambda": 0.7}, [598, 611, 633]),
    (15, {"h": 0.0001, "p_lambda": 0.9}, [971]),
    (10, {"h": 0.01, "p_lambda": 0.9, "beta": 0.25}, [1866, 1859, 1894]),
    (10, {"h": 0.0001, "a": 0.5, "p_lambda": 0.8}, [1227, 1225, 1228]),
    (10, {"h": 0.001, "p_lambda": 0.3, "p_delta": 0.5, "burn_in": 5000}, [282, 393, 369]),
]


@pytest.mark.parametrize("row", reference_rows("simulation.csv"), ids=row_id)
def test_matches_graph_tool(row):
    is_cayley = row["tree"] == "cayley"
    tree = cayley_of(row) if is_cayley else dw.read_swc(outside_data(f"swc/{row['tree']}"))
    runs = dw.simulate(tree, **parameters_of(row), steps=2500, burn_in=300, realizations=20)
    assert_agrees(runs["F"], float(row["F"]), float(row["F_error"]))


@pytest.mark.parametrize(
    "row", [row for row in reference_rows("deterministic.csv") if int(row["G"]) <= 15], ids=row_id
)
def test_the_deterministic_limit_is_last_passage_percolation(row):
    tree, model = dw.cayley_tree(int(row["G"])), {"h": float(row["h"]), "p_lambda": 1, "p_gamma": 1}
    runs = dw.simulate(
        tree, **model, steps=2500 if tree.G < 15 else 600, burn_in=150, realizations=8
    )
    assert_agrees(runs["F"], float(row["F"]), float(row["F_error"]))


@pytest.mark.parametrize(("G", "model", "spikes"), RELEASED)
def test_a_seed_gives_the_released_bits(G, model, spikes):
    runs = dw.simulate(dw.cayley_tree(G), **model, realizations=len(spikes))
    assert runs["F"].to_numpy().tolist() == [count / 10_000 for count in spikes]


@pytest.mark.parametrize("parents", [[-1], [-1, 0], [-1, 0, 0, 1], [3, 3, 1, -1, 1]])
@pytest.mark.parametrize("others", [{}, {"beta": 0.4, "a": 0.6, "p_delta": 0.6, "p_gamma": 0.3}])
def test_matches_the_exact_markov_chain(parents, others):
    tree, model = dw.Tree.from_parents(parents), {"h": 0.08, "p_lambda": 0.8, **others}
    assert_agrees(
        dw.simulate(tree, **model, steps=100_000, realizations=20)["F"], exact_rate(tree, **model)
    )


def test_uncoupled_sites_follow_the_closed_form():
    runs = dw.simulate(
        dw.cayley_tree(2),
        h=[0.01, 1, 100],
        p_lambda=0,
        p_delta=[0.4, 1],
        p_gamma=0.3,
        realizations=30,
    )
    p_h, p_delta = -np.expm1(-runs["h"]), runs["p_delta"]
    assert_agrees(runs["F"], p_h / (p_delta + p_h * (1 + p_delta / 0.3)))


def test_weak_stimuli_sum_over_sites_whatever_beta_is():
    tree, h = dw.cayley_tree(3), 2e-5
    runs = dw.simulate(tree, h=h, p_lambda=0.8, a=0.2, beta=[0, 1], steps=500_000, realizations=16)
    assert_agrees(runs["F"], h * np.sum((0.8 * np.exp(0.2)) ** tree.generation))


def test_a_spike_dies_within_the_diameter_unless_spikes_last():
    tree = dw.cayley_tree(6)
    lifetime = lifetimes(tree, [0.5, 1], seed=0, realizations=3)["lifetime"]
    assert (lifetime.sel(start="one leaf", p_lambda=1) == 13).all()
    assert lifetime.max() == 13
    assert np.isinf(lifetimes(tree, [1], 0, 1, p_delta=0.3)["lifetime"].sel(start="random")).all()


@pytest.mark.parametrize("G", [3, 12])
def test_a_point_is_the_same_alone_in_any_sweep_and_on_any_threads(G):
    tree, point = dw.cayley_tree(G), {"h": 0.01, "p_lambda": 0.7}
    alone = dw.simulate(tree, **point, **SHORT)["F"]
    assert alone.min() > 0.05
    h = [*np.logspace(-8, -3, 70), 0.01]
    sweep = dw.simulate(tree, h=h, p_lambda=[0, 0.7], a=[0.3, 0], p_delta=[0.5, 1], **SHORT)
    np.testing.assert_array_equal(sweep["F"].sel(**point, a=0, p_delta=1), alone)
    for threads in (2, 5):
        again = dw.simulate(
            tree, h=h, p_lambda=[0, 0.7], a=[0.3, 0], p_delta=[0.5, 1], **SHORT, threads=threads
        )
        xr.testing.assert_identical(again, sweep)


def test_sequences_are_dimensions_and_scalars_are_coordinates():
    runs = dw.simulate(dw.cayley_tree(1), h=[0.1, 1], p_lambda=0.5, beta=(1,), **SHORT)
    assert runs["F"].sizes == {"h": 2, "beta": 1, "realization": 2}
    assert runs["p_lambda"] == 0.5
    assert runs["F"].attrs["units"] == "kHz"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("h", value) for value in (-1, math.nan, math.inf, [], "1e-3", [[1]], [1, 1], None)],
        *[("p_lambda", 1.5), ("beta", -0.1), ("p_delta", 0), ("p_gamma", 0), ("a", math.nan)],
        *[("steps", 0), ("steps", 1.5), ("realizations", True), ("seed", -1), ("threads", 0)],
        *[("resolve", value) for value in ("tips", None, ["site"])],
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name}=.* must be"):
        dw.simulate(dw.cayley_tree(1), **{"h": 1, "p_lambda": 0.5, name: value})


@pytest.mark.parametrize(("G", "message"), [(40, r"about [\d,.]+ GB"), (math.inf, "finite")])
def test_a_tree_too_large_is_refused_before_it_is_built(G, message):
    with pytest.raises(ValueError, match=message):
        dw.simulate(dw.cayley_tree(G), h=1, p_lambda=0.5)


def test_a_long_simulation_logs_its_progress_and_time_left(monkeypatch):
    dw.simulate(dw.cayley_tree(2), h=1, p_lambda=0.5, **SHORT)  # compiling may print a line
    log = io.StringIO()
    monkeypatch.setattr("sys.stderr", log)
    dw.simulate(dw.cayley_tree(2), h=1, p_lambda=0.5, **SHORT)
    assert log.getvalue() == ""
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 1e-9)
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LOG_LINES", 0)
    dw.simulate(dw.cayley_tree(2), h=1, p_lambda=0.5, **SHORT)
    assert "50% after 00:00, 00:00 left\n" in log.getvalue()


def test_a_notebook_gets_a_bar(monkeypatch):
    stream = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})()
    monkeypatch.setattr("sys.stderr", stream)
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_BAR", 0)
    dw.simulate(dw.cayley_tree(2), h=1, p_lambda=0.5, **SHORT)
    assert "\rsimulate: 100%" in stream.getvalue()


def test_progress_can_go_to_the_caller():
    shares = []
    with progress.reporting("", 1, shares.append) as advanced, progress.within(advanced):
        dw.simulate(dw.cayley_tree(2), h=1, p_lambda=0.5, steps=300, burn_in=100, realizations=2)
    assert shares == [0.125, 0.5, 0.625, 1]
