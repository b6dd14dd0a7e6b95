"""evoked_response and frequency_response, against exact Markov chains and formulas."""

import json
import math

import numpy as np
import pytest
import xarray as xr
from support import DATA, random_tree, reference_rows

import dendrowave as dw
from dendrowave.datasets.storage import save_dataset

FIVE = dw.Tree.from_parents([-1, 0, 0, 1, 1])
CHAINS = json.loads((DATA / "reference/inputs.json").read_text())
PERIODS = [40, 10, 5]
NO_CUTOFF = "no cutoff.*outside the periods"


def trains(rate, count=2000):
    """Trials in which exactly these shares fire, step by step."""
    fires = np.arange(count)[:, None] < np.round(count * np.asarray(rate))
    spikes = np.random.default_rng(0).permuted(fires, axis=0).astype(np.int8)
    return xr.Dataset({"spikes": (("realization", "step"), spikes)})


def exact(h, name):
    return [float(row[name]) for row in reference_rows("sinusoids.csv") if float(row["h"]) == h]


@pytest.mark.parametrize("case", CHAINS.values(), ids=CHAINS)
def test_an_evoked_response_has_the_exact_count_chance_and_latency(case):
    inputs = {
        name: dw.Input(**fields | {"rate": float(fields["rate"])})
        for name, fields in case["inputs"].items()
    }
    tree, settings = dw.Tree.from_parents(case["parents"]), {"burn_in": 60, "realizations": 20_000}
    runs = dw.trials(tree, **case["model"], steps=case["steps"], inputs=inputs, **settings)
    evoked = dw.evoked_response(runs, case["window"])
    for name in ("spike_count", "chance", "latency"):
        assert abs(evoked[name] - case[name]) <= 4.5 * evoked[f"{name}_error"] + 1e-6
        assert evoked[f"{name}_error"] < 0.05


@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ([0] * 7 + [0.1] + [0.4] * 27, 2 + 1 / 3),
        ([0] * 5 + [1] + [0.1] * 29, 0),  # an overshoot
        ([0.2] * 5 + [0.3] * 30, 0),  # the background is over half of the final rate
        ([0] * 7 + [0.5] * 3 + [0] * 25, math.nan),
        ([0.1] * 7 + [0.5] * 3 + [0.1] * 25, math.nan),  # a pulse on a background
        ([0] * 7 + list(0.8 ** np.arange(28)), math.nan),  # a tail that fades
        ([0] * 35, math.nan),
    ],
)
def test_the_rise_time_is_that_to_half_of_a_lasting_response(rate, expected):
    evoked = dw.evoked_response(trains(rate), (5, 35))
    assert evoked["rise_time"].item() == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("timing", "lasts"), [({"start": 20, "duration": 2}, False), ({}, False), ({"start": 0}, True)]
)
def test_a_window_from_step_0_has_a_rise_time_only_if_a_response_lasts(timing, lasts):
    inputs = {"synapse": dw.Input("all", 0.1, **timing)}
    runs = dw.trials(FIVE, h=0.02, p_lambda=0.9, steps=120, burn_in=50, inputs=inputs)
    assert dw.evoked_response(runs)["rise_time"].notnull() == lasts


def test_the_errors_of_an_evoked_response_match_the_scatter_of_repeats():
    step = {"step": dw.Input("tips", 0.02, start=3)}
    model = {"h": 0, "p_lambda": 0.7, "steps": 33, "inputs": step}
    runs = dw.trials(dw.cayley_tree(3), **model, realizations=60 * 2048)
    split = runs["spikes"].data.reshape(60, 2048, -1)
    repeats = xr.Dataset({"spikes": (("repeat", "realization", "step"), split)})
    evoked = dw.evoked_response(repeats, (3, 33))
    for name in ("spike_count", "chance", "latency", "rise_time"):
        assert 0.7 < evoked[name].std() / evoked[f"{name}_error"].mean() < 1.4


def test_a_rise_time_from_too_few_spikes_brings_a_warning():
    with pytest.warns(UserWarning, match="too short a rise_time"):
        dw.evoked_response(trains([0] * 10 + [0.02] * 200, count=100))


def test_an_evoked_response_keeps_the_sweep_and_counts_steps_as_the_trials_do():
    pulse = {"pulse": dw.Input("tips", math.inf, start=[4, 6], duration=1)}
    trees = {"G1": dw.cayley_tree(1), "G3": dw.cayley_tree(3)}
    runs = dw.trials(trees, h=0, p_lambda=[0, 1], steps=12, inputs=pulse, realizations=3)
    evoked = dw.evoked_response(runs.sel(step=slice(2, None)), (4, 12))
    assert evoked["latency"].dims == ("tree", "p_lambda", "pulse_start")
    np.testing.assert_array_equal(evoked["latency"].sel(p_lambda=1), [[1, 3], [3, 5]])
    assert evoked["latency"].sel(p_lambda=0).isnull().all()
    assert not {"step", "envelope", "pulse_level"} & set(evoked.coords)
    assert dw.evoked_response(runs.isel(realization=0))["chance_error"].isnull().all()


@pytest.mark.parametrize("window", [5, (5, 5), (-1, 5), (0, 11), (0.5, 3), (1, 2, 3), "ab"])
def test_a_window_outside_the_trial_is_refused(window):
    with pytest.raises(ValueError, match=r"window=.*first < stop <= 10"):
        dw.evoked_response(trains([0] * 10), window)


def test_sinusoids_give_the_exact_gain_and_lag_within_small_errors(tmp_path):
    with pytest.warns(UserWarning, match=NO_CUTOFF):
        response = dw.frequency_response(FIVE, h=[0, 0.01, 0.2], p_lambda=0.8, period=PERIODS)
    for h in (0.01, 0.2):
        point = response.sel(h=h)
        for name, largest_error in (("rate", 1e-4), ("gain", 0.01), ("lag", 0.05)):
            assert (abs(point[name] - exact(h, name)) < 4.5 * point[f"{name}_error"]).all()
            assert (point[f"{name}_error"] < largest_error).all()
    for name in ("gain", "lag"):
        np.testing.assert_allclose(response[name].sel(h=0), exact(1e-6, name), atol=1e-4)
        assert (response[f"weak_{name}"] == response[name].sel(h=0)).all()
    save_dataset(response, tmp_path / "response.nc")
    xr.testing.assert_identical(dw.open_dataset(tmp_path / "response.nc"), response)


def test_the_weak_limit_is_a_sum_over_the_paths_of_any_weighted_tree():
    generator = np.random.default_rng(1)
    tree = random_tree(generator, 40).weighted(generator.random(40), generator.random(40))
    factors = np.where(tree.parent < 0, 1, 0.9 * np.exp(0.3) * tree.coupling)
    weights = tree.drive * [factors[tree.path_to(site)].prod() for site in range(40)]
    expected = weights @ np.exp(2j * np.pi * tree.generation / 7.5) / weights.sum()
    response = dw.frequency_response(tree, h=0, p_lambda=0.9, a=0.3, period=7.5)
    assert response["gain"].item() == pytest.approx(abs(expected))
    assert response["lag"].item() == pytest.approx(np.angle(expected) * 7.5 / (2 * np.pi))
    assert response["gain"].dims == () and response["cutoff"].isnull()


def test_the_weak_limit_takes_trees_of_any_size():
    trees = {str(G): dw.cayley_tree(G) for G in (4, 7, 10, 10_000)}
    periods = 1000 / np.r_[1e-3, 150:200]
    cutoff = dw.frequency_response(trees, h=0, p_lambda=0.9, period=periods)["cutoff"]
    assert cutoff[:3].round().data.tolist() == [184, 177, 173] and np.isfinite(cutoff[3])
    deep, infinite = (
        dw.frequency_response(dw.cayley_tree(G), h=0, p_lambda=[0, 0.45], period=20)
        for G in (500, math.inf)
    )
    np.testing.assert_allclose(
        deep[["gain", "lag"]].to_array(), infinite[["gain", "lag"]].to_array()
    )


def test_the_errors_of_a_frequency_response_match_the_scatter_of_repeats():
    chain = dw.Tree.from_parents(np.arange(-1, 5))
    settings = {"period": [50, 12.5, 7], "depth": 1, "steps": 200, "burn_in": 20}
    repeats = [
        dw.frequency_response(chain, h=0.01, p_lambda=0.9, **settings, realizations=512, seed=seed)
        for seed in range(25)
    ]
    for name in ("rate", "gain", "lag", "cutoff"):
        scatter = np.std([repeat[name] for repeat in repeats], axis=0, ddof=1)
        ratio = scatter / np.mean([repeat[f"{name}_error"] for repeat in repeats], axis=0)
        assert np.all((ratio > 0.55) & (ratio < 1.6))


@pytest.mark.filterwarnings("ignore:frequency response")
@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"h": 1e-5}, "is rough.*h=0 gives the exact limit"),
        ({"h": 100}, "has no lag"),
        ({"h": 100, "period": [20, 10]}, "no cutoff.*longest period"),
        ({"h": 1e-12}, "never fires"),
        ({"h": 0, "tree": FIVE.weighted(drive=0)}, "never fires"),
        ({"burn_in": 0, "refractory_steps": 30}, "not yet periodic"),
        ({"h": 3e-5, "p_delta": 0.1, "tree": dw.cayley_tree(3)}, "not yet periodic"),  # it ignites
    ],
)
def test_a_doubtful_frequency_response_brings_a_warning(given, message):
    usual = {"tree": FIVE, "h": 0.1, "p_lambda": 0.8, "period": 20, "steps": 400}
    with pytest.warns(UserWarning, match=message):
        dw.frequency_response(**usual | given, realizations=512)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"p_delta": [1, 0.5]}, r"lasting spikes \(p_delta=0.5\)"),
        ({"tree": dw.cayley_tree(math.inf)}, "infinite tree has no weak limit"),
        ({"period": [10, 2]}, "period=2.0 .* above 2"),
        ({"depth": 1.5}, "depth=1.5"),
        ({"depth": [0.1, 0.2]}, "a single number"),
        ({"h": 1, "period": 1e10}, "memory"),
    ],
)
def test_a_frequency_response_that_cannot_be_found_is_refused(given, message):
    with pytest.raises(ValueError, match=message):
        dw.frequency_response(**{"tree": FIVE, "h": 0, "p_lambda": 0.8, "period": 20} | given)
