"""Trials, avalanches and readouts, from the config to the page."""

import copy

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from runs import dendrowave, jobs_in, run, snakemake
from shapes import assert_results_kept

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


@pytest.mark.slow
def test_the_workflow_gives_the_librarys_results_and_reruns_only_what_a_change_touches(tmp_path):
    config = {"paper": False, "experiments": {"mine": copy.deepcopy(MINE)}}
    run(dendrowave(tmp_path, config), cwd=tmp_path)
    assert_results_kept("time", tmp_path / "results")

    def result(name):
        return dw.open_dataset(tmp_path / f"results/experiments/mine/{name}.nc")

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
    page = (tmp_path / "results/index.html").read_text()
    for expected in ("trials.png", "avalanches.png", "readout.png", "too few windows"):
        assert expected in page

    assert "600 × 14 steps, seed 0 (trials)" in page

    def column(name, quantity):
        """The plots show 8 of the 32 settings, but their tables have all."""
        table = pd.read_csv(tmp_path / f"results/experiments/mine/{name}.csv")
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
    jobs = jobs_in(snakemake(tmp_path, config, "--dry-run"))
    assert set(jobs) == {"readout", "figure_readout"}
