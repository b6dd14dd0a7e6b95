"""A dynamic range is never that of a run's start or end, unless a warning says so."""

import warnings
from functools import cache

import numpy as np
import pytest
import xarray as xr
from support import GRID

import dendrowave as dw
from dendrowave.analysis.cautions import Cautions
from dendrowave.datasets.joining import join_trees
from dendrowave.datasets.storage import save_dataset

TREE = dw.cayley_tree(7)  # at p_delta = 0.5 its critical coupling is 0.6
WEAK, STRONG = [0.2, 0.35], [0.68, 0.8]
IGNITION = r'start="random" and h = 0'


@cache
def lasting(start, resolve="root"):
    model = {"h": [0, *GRID], "p_lambda": [*WEAK, 0.59, *STRONG], "p_delta": 0.5}
    return dw.simulate(TREE, **model, start=start, resolve=resolve)


def told(responses, of="F"):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ranges = dw.dynamic_range(responses, of)
    return ranges, [str(one.message) for one in caught]


SELECTIONS = {
    "whole": lambda runs: runs,
    "one run": lambda runs: runs.isel(realization=2),
    "one run, dropped": lambda runs: runs.isel(realization=1, drop=True),
    "mean": lambda runs: runs.mean("realization", keep_attrs=True),
    "no attributes": lambda runs: runs.drop_attrs(),
    "two a decade, falling": lambda runs: runs.isel(h=slice(None, None, -2)),
    "from 1e-7": lambda runs: runs.sel(h=slice(1e-7, None)),
    "joined": lambda runs: join_trees({"one": runs, "two": runs}),
}


@pytest.mark.parametrize("name", SELECTIONS)
def test_ignition_is_nan_and_weak_coupling_is_left_alone(name):
    runs = SELECTIONS[name](lasting("rest"))
    with pytest.warns(UserWarning, match=rf"NaN for .*p_lambda=0\.68.*{IGNITION}"):
        assert dw.dynamic_range(runs.sel(p_lambda=STRONG))["delta"].isnull().all()
    weak = dw.dynamic_range(runs.sel(p_lambda=WEAK))["delta"]
    expected = dw.dynamic_range(dw.solve("pair", TREE, h=[0, *GRID], p_lambda=WEAK, p_delta=0.5))
    assert abs(weak - expected["delta"]).max() < 1.5


def test_ignition_is_caught_in_a_saved_dataset_and_inside_the_tree(tmp_path):
    save_dataset(lasting("rest", "generation").drop_sel(p_lambda=0.59), tmp_path / "runs.nc")
    ranges, (message,) = told(dw.open_dataset(tmp_path / "runs.nc"), of="rate")
    assert "16 curves (p_lambda=0.68 and 0.8, generation=0 to 7)" in message
    assert ranges["delta"].notnull().sum("generation").values.tolist() == [8, 8, 0, 0]


def test_ignition_is_caught_at_a_root_that_hardly_feels_it():
    faint = TREE.weighted(TREE.generation > 0, np.where(TREE.generation == 1, 0.02, 1))
    with pytest.warns(UserWarning, match=rf"1 curve \(p_lambda=0.8\).*{IGNITION}"):
        dw.dynamic_range(dw.simulate(faint, h=GRID, p_lambda=[0.3, 0.8], p_delta=0.5))


@pytest.mark.parametrize("h", [slice(1, None, 4), slice(2, None, 8), slice(17, None)])
def test_no_grid_hides_ignition(h):
    _, messages = told(lasting("rest").isel(h=h).sel(p_lambda=0.8))
    assert 'start="random"' in messages[0]


def test_a_random_start_measures_its_floor_at_no_stimulus():
    runs = lasting("random").drop_sel(p_lambda=0.59)
    ranges = dw.dynamic_range(runs)
    np.testing.assert_allclose(ranges["F_min"], runs["F"].sel(h=0).mean("realization"))
    assert (ranges["F_min"].sel(p_lambda=STRONG) > 0.25).all()
    assert (abs(ranges["delta"].sel(p_lambda=STRONG) - 21) < 5).all()
    without_zero = dw.dynamic_range(runs.drop_sel(h=0))
    assert abs(without_zero["delta"] - ranges["delta"]).max() < 0.5


@pytest.mark.parametrize("h", [slice(None), slice(1, None)])
def test_runs_that_die_beside_runs_that_last_are_named(h):
    with pytest.warns(UserWarning, match=r"length of the run for 1 curve \(p_lambda=0.59\)"):
        assert dw.dynamic_range(lasting("random").isel(h=h))["delta"].notnull().all()


def test_the_fading_of_a_random_start_is_not_taken_for_a_floor():
    model = {"p_lambda": 0.4, "p_delta": 0.5, "start": "random", "realizations": 4}
    runs = dw.simulate(dw.cayley_tree(10), h=[0, *GRID], **model, burn_in=30, steps=1000)
    with pytest.warns(UserWarning, match="may be dying .* burn_in"):
        assert dw.dynamic_range(runs)["F_min"] > 0


def test_a_floor_that_leaves_less_room_than_its_noise_is_doubted():
    runs = dw.simulate(TREE, h=[0, *GRID], p_lambda=1, p_delta=0.4, start="random", steps=1500)
    assert any("noise of F_min" in message for message in told(runs)[1])


@pytest.mark.parametrize(
    ("tree", "model", "enough"),
    [
        (dw.cayley_tree(3), {"p_lambda": 0.9, "p_gamma": 0.002}, 2600),
        (dw.cayley_tree(0), {"p_lambda": 0, "p_delta": 0.002, "start": "random"}, 2600),
        (dw.cayley_tree(300, 1), {"p_lambda": 1, "a": 0.02, "burn_in": 0, "steps": 2000}, 700),
        (TREE, {"p_lambda": 1, "start": "random", "burn_in": 0, "steps": 60}, 50),
    ],
    ids=["slow recovery", "long spikes", "deep tree", "random start"],
)
def test_a_burn_in_that_is_too_short_is_named(tree, model, enough):
    for more, is_short in (({}, True), ({"burn_in": enough}, False)):
        _, messages = told(dw.simulate(tree, h=[0, *GRID], **model | more))
        assert any("burn_in=" in message for message in messages) == is_short


def test_a_long_chain_needs_no_long_burn_in_since_its_waves_annihilate():
    runs = dw.simulate(dw.cayley_tree(400, 1), h=GRID, p_lambda=1, burn_in=100, steps=2000)
    assert dw.dynamic_range(runs)["delta"] == pytest.approx(31.8, abs=1)


def test_a_theorys_false_plateau_is_doubted_until_the_grid_has_zero():
    tree, model = dw.cayley_tree(60), {"p_lambda": 0.9, "beta": 0}
    with pytest.warns(UserWarning, match="still fall; add h = 0"):
        assert dw.dynamic_range(dw.solve("1s", tree, h=GRID, **model))["F_min"] > 0.1
    assert (
        dw.dynamic_range(dw.solve("1s", tree, h=[0, *np.logspace(-19, 1, 81)], **model)).F_min == 0
    )


def test_a_dropped_parameter_is_recalled_or_named():
    runs = lasting("random").sel(p_lambda=0.2)
    assert dw.dynamic_range(runs.reset_coords(drop=True))["F_max"] == 0.4
    both = dw.solve("ew", TREE, h=GRID, p_lambda=0.5, p_gamma=[0.5, 1])
    with pytest.warns(UserWarning, match="p_gamma was dropped"):
        dw.dynamic_range(both.sel(p_gamma=1, drop=True))


def test_a_warning_groups_the_curves_that_it_concerns():
    layout = xr.DataArray(np.zeros((3, 4)), {"tree": ["a", "b", "c"], "p": [0.4, 0.1, 0.3, 0.2]})
    cautions = Cautions("it", layout)
    cautions.note(np.array([0, 2, 3, 5, 8, 10, 11]), "is odd", "why")
    with pytest.warns(UserWarning) as caught:
        cautions.warn()
    expected = "it is odd for 7 curves (tree=a and c, p=0.2 to 0.4; tree=b, p=0.1): why"
    assert str(caught[0].message) == expected


@pytest.mark.parametrize("coupling", [0.02, 0.05])
def test_ignition_is_caught_where_it_lifts_the_root_to_a_low_shelf(coupling):
    blocked = TREE.weighted(coupling=np.where(TREE.generation == 1, coupling, 1))
    runs = dw.simulate(blocked, h=GRID, p_lambda=[0.2, 0.55], p_delta=0.3)
    with pytest.warns(UserWarning, match=rf"1 curve \(p_lambda=0.55\).*{IGNITION}"):
        dw.dynamic_range(runs)


def test_a_measured_ceiling_is_doubted_where_driven_sites_keep_their_phase():
    star = dw.Tree.from_parents([-1, 0, 0, 0]).weighted(drive=[0, 1, 1, 1])
    model = {"p_lambda": 0.7, "refractory_steps": 3, "steps": 100_000}
    runs = dw.simulate(star, h=np.logspace(-5, 2, 29), p_gamma=[0.5, 1], **model)
    with pytest.warns(UserWarning, match=r"1 curve \(p_gamma=1\).*timing of their start"):
        assert dw.dynamic_range(runs)["F_max"].sel(p_gamma=1) > 0.19
    runs = dw.simulate(star, h=np.geomspace(1e-5, 5.1, 25), p_gamma=1, burn_in=20_000, **model)
    assert dw.dynamic_range(runs)["F_max"] == pytest.approx(0.1806, abs=0.003)  # an exact chain
