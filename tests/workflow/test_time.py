"""Trials, inputs, sinusoids, avalanches and readouts, from the config to the page."""

import copy
import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from runs import dendrowave, jobs_in, run, snakemake
from shapes import assert_results_kept
from support import DATA

import dendrowave as dw

PULSE = [{"steps": 5, "level": 0}, 2, {"steps": 8, "level": 1, "period": 4, "depth": 0.5}]
MINE = {
    "trees": {"G": [1, 2]},
    "methods": [],
    "h": {"from": 1e-4, "to": 10, "per_decade": 3},
    "p_lambda": 0.8,
    "refractory_steps": [1, 2],
    "steps": 2000,
    "trials": {"envelope": PULSE, "realizations": 600},
    "avalanches": {"realizations": 500, "start": 1},
    "readout": {"window": [20, 100]},
}
INPUTS = {
    "sweep": {"sites": "longest_path", "rate": 0.5, "start": 5, "duration": 1, "delay": [-1, 1]},
    "light": {"sites": "distal", "rate": 0.05, "envelope": {"table": "light.csv"}},
    "shunt": {"sites": [1], "rate": 0.1, "inhibits": True},
}
CELL = {"swc": str(DATA / "cell.swc"), "site_length": [5, 10], "distal": 12}
NEW = {
    "trees": CELL,
    "methods": [],
    "h": [0, 0.01],
    "p_lambda": 0.9,
    "burn_in": 50,
    "trials": {"steps": 40, "inputs": INPUTS, "record": "tips", "window": {"first": 5}},
    "frequency_response": {"period": [40, 4], "steps": 200, "realizations": 512},
}
LASTING = {
    "trees": {"G": [3, 5]},
    "methods": [],
    "p_lambda": 0.6,
    "p_delta": 0.5,
    "steps": 60,
    "realizations": 50,
    "avalanches": {"resolve": "generation"},
}
CONFIG = {"paper": False, "experiments": {"mine": MINE, "new": NEW, "lasting": LASTING}}

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("time")]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("time")
    (folder / "light.csv").write_text("time (s),light\n0,0\n0.005,2\n0.0075,1\n")
    run(dendrowave(folder, CONFIG), cwd=folder)
    return folder


def section_of_page(folder, experiment):
    page = (folder / "results/index.html").read_text()
    return page.partition(f"<h3>{experiment}</h3>")[2].partition("<h")[0]


def test_the_workflow_gives_the_librarys_results_and_reruns_only_what_a_change_touches(folder):
    config = copy.deepcopy(CONFIG)
    assert_results_kept("time", folder / "results")

    def result(name):
        return dw.open_dataset(folder / f"results/experiments/mine/{name}.nc")

    trees = {f"G{G}": dw.cayley_tree(G) for G in (1, 2)}
    model, h = {"p_lambda": 0.8, "refractory_steps": [1, 2]}, result("trials")["h"].data
    envelope = [0] * 5 + [2] + [1, 1.5, 1, 0.5] * 2
    np.testing.assert_allclose(result("trials")["envelope"], envelope)
    trials = dw.trials(trees, h=h, **model, envelope=envelope, realizations=600)
    np.testing.assert_array_equal(result("trials")["spikes"], trials["spikes"])
    falls = dw.avalanches(trees, **model, start=1, steps=2000, realizations=500)
    xr.testing.assert_equal(result("avalanches"), falls)
    runs = dw.simulate(trees, h=h, **model, steps=2000, keep_spikes=True)
    with pytest.warns(UserWarning, match="readout range"):
        xr.testing.assert_allclose(result("readout_range"), dw.readout_range(runs, [20, 100]))
    page = (folder / "results/index.html").read_text()
    for expected in ("trials.png", "avalanches.png", "readout.png", "too few windows"):
        assert expected in page

    assert "600 × 14 steps, seed 0 (trials)" in page

    def column(name, quantity):
        """The plots show 8 of the 32 settings, but their tables have all."""
        table = pd.read_csv(folder / f"results/experiments/mine/{name}.csv")
        return table.loc[table["quantity"] == quantity, "value"]

    rates = trials["spikes"].mean("realization")
    np.testing.assert_allclose(column("trials", "spike_rate"), rates.data.ravel())
    for quantity, name in {
        "mean_lifetime": "lifetime",
        "share_reaching_root": "reaches_root",
    }.items():
        means = falls[name].mean("realization").data.ravel()
        np.testing.assert_allclose(column("avalanches", quantity), means)

    config["experiments"]["mine"]["readout"]["window"] = 50
    config["experiments"]["new"]["trials"]["window"]["stop"] = 30
    jobs = jobs_in(snakemake(folder, config, "--dry-run"))
    assert set(jobs) == {"readout", "figure_readout", "evoked_response", "figure_evoked_response"}


@pytest.mark.filterwarnings("ignore:.*(frequency|evoked) response")
def test_inputs_windows_and_sinusoids_give_the_librarys_results(folder):
    place = folder / "results/experiments/new"
    runs, evoked, response = (
        dw.open_dataset(place / f"{name}.nc")
        for name in ("trials", "evoked_response", "frequency_response")
    )
    assert json.loads(runs.provenance)["inputs"]["light"]["sites"] == "distal"
    model = {"h": [0, 0.01], "p_lambda": 0.9, "burn_in": 50}
    for name, site_length in zip(runs["tree"].data, CELL["site_length"], strict=True):
        cell = dw.read_cell(CELL["swc"], site_length)
        light = dw.Input(cell.distance > 12, 0.05, envelope=[0, 0, 0, 0, 0, 2, 2, 1.5, 1, 1])
        inputs = {"light": light} | {key: dw.Input(**INPUTS[key]) for key in ("shunt", "sweep")}
        direct = dw.trials(cell, **model, steps=40, inputs=inputs, record="tips")
        stored = runs.sel(tree=name, site=direct["site"].data).drop_vars("tree")
        assert direct["site_spikes"].any()
        xr.testing.assert_equal(stored, direct)
        assert stored["shunt_level"].attrs["inhibits"] == 1
        measured = dw.evoked_response(direct, window=(5, 40))
        xr.testing.assert_equal(evoked.sel(tree=name).drop_vars("tree"), measured)
        sinusoids = dw.frequency_response(
            cell, **model, period=[4, 40], steps=200, realizations=512
        )
        xr.testing.assert_equal(response.sel(tree=name).drop_vars("tree"), sinusoids)
    for stem, values in (
        ("evoked_response", evoked.latency),
        ("frequency_response", response.gain),
    ):
        table = pd.read_csv(place / f"{stem}.csv")
        np.testing.assert_allclose(table[values.name], values.data.ravel())
    section = section_of_page(folder, "new")
    for stem in ("sites", "evoked_response", "frequency_response"):
        assert f"{stem}.png" in section
    assert "<th>sweep_delay</th>" in section


def test_unfinished_avalanches_and_their_small_number_are_plain_in_the_table_and_on_the_page(
    folder,
):
    place = folder / "results/experiments/lasting"
    runs = dw.open_dataset(place / "avalanches.nc")
    table = pd.read_csv(place / "avalanches.csv").query("quantity == 'mean_spike_count'")
    assert table.columns[-1] == "mean_of_all_at_least"
    np.testing.assert_allclose(table.iloc[:, -1], runs["spike_count"].mean("realization"))
    assert table.iloc[-1, -1] > 2 * table["value"].iloc[-1]
    reached = runs["reached"].mean("realization").data.ravel()
    assert np.isnan(reached).sum() == 2  # the generations that the smaller tree lacks
    np.testing.assert_allclose(pd.read_csv(place / "reach.csv")["value"], reached[reached >= 0])
    section = section_of_page(folder, "lasting")
    for expected in ("to 50 in place of 100,000", "the mean of all is at least", "reach.png"):
        assert expected in section
