"""Conditions on cells, and lasting spikes, from the config to the page."""

import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from runs import dendrowave, jobs_in, run, snakemake
from shapes import assert_results_kept
from support import DATA

import dendrowave as dw
from dendrowave.analysis.groups import group_means
from dendrowave.model.trees import tips
from dendrowave.planning.batch_results import reissue_warnings, run_batch
from dendrowave.support.messages import seconds_left

pytestmark = pytest.mark.xdist_group("experiments")

RATES = {"from": 1e-4, "to": 100, "per_decade": 3}
ONLY_TIPS = {"soma": 0, "basal": 0, "tips": 2}
CONFIG = {
    "paper": False,
    "steps": 2000,
    "experiments": {
        "tuft": {
            "trees": [
                {"swc": "cells", "trim": [0, 1]},
                {"swc": "cells", "name": "tips", "drive": ONLY_TIPS, "coupling": {"apical": 0.5}},
            ],
            "h": RATES,
            "p_lambda": 0.9,
            "refractory_steps": 3,
            "resolve": "site",
            "show": ["b_trim1", "tips_a"],
        },
        "lasting": {
            "trees": {"G": 5},
            "h": [0, RATES],
            "p_lambda": {"from": 0, "to": 1, "step": 0.25},
            "p_delta": [0.3, 0.9],
            "start": "random",
            "survival": True,
            "dynamic_range": False,
        },
    },
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    place = tmp_path_factory.mktemp("experiments")
    (place / "cells").mkdir()
    shutil.copy(DATA / "cell.swc", place / "cells/a.swc")
    basal = ["2 3 9 0 0 1 1", "3 3 18 5 0 1 2", "4 3 18 -5 0 1 2"]
    (place / "cells/b.swc").write_text("\n".join(["1 1 0 0 0 1 -1", *basal]))
    run(dendrowave(place, CONFIG), cwd=place)
    return place


def test_each_condition_gives_the_librarys_bits_and_has_its_columns(folder):
    assert_results_kept("conditions", folder / "results")
    runs = dw.open_dataset(folder / "results/experiments/tuft/simulation.nc")
    cell = dw.read_cell(folder / "cells/a.swc")
    drive = np.where(tips(cell), 2, ~np.isin(cell.region, ["soma", "basal"]))
    weighted = cell.weighted(drive, coupling=np.where(cell.region == "apical", 0.5, 1))
    for name, tree in {"a": cell, "a_trim1": cell.trimmed(1), "tips_a": weighted}.items():
        alone = dw.simulate(tree, h=runs["h"].data, p_lambda=0.9, steps=2000, refractory_steps=3)
        np.testing.assert_array_equal(runs["F"].sel(tree=name), alone["F"])

    trees = pd.read_csv(folder / "results/experiments/tuft/trees.csv", index_col="tree")
    assert trees["cell"].tolist() == list("aabbab")
    assert trees["trim"].tolist() == [0, 1, 0, 1, 0, 0]
    assert trees.loc["tips_b", ["drive_soma", "drive_apical", "drive_tips"]].tolist() == [0, 1, 2]
    assert trees.loc["b", ["forks", "centrality", "condition"]].tolist() == [1, 0, "control"]
    for plot in ("profiles", "maps"):
        drawn = pd.read_csv(folder / f"results/experiments/tuft/{plot}.csv")
        assert set(drawn["tree"]) == {"b_trim1", "tips_a"}


def test_groups_are_averaged_over_cells_and_never_over_conditions(folder):
    place = folder / "results/experiments/tuft"
    groups = pd.read_csv(place / "groups.csv")
    deltas = pd.read_csv(place / "simulation_dynamic_range.csv", index_col="tree")["delta"]
    assert groups["cells"].tolist() == [2, 2, 2]
    a, b = deltas[["a_trim1", "b_trim1"]]
    trimmed = groups.set_index("condition").loc["trim 1", ["delta", "delta_error"]]
    assert trimmed.tolist() == pytest.approx([(a + b) / 2, abs(a - b) / 2])
    drawn = pd.read_csv(place / "response.csv").query("quantity == 'mean_delta'")
    np.testing.assert_allclose(drawn["value"], groups["delta"])


def test_shifts_are_the_paired_changes_of_the_curves(folder):
    place = folder / "results/experiments/tuft"
    shifts, effects = (pd.read_csv(place / f"{name}.csv") for name in ("shifts", "effects"))
    assert list(shifts) == [*effects, "measure"]
    ranges = pd.read_csv(place / "simulation_dynamic_range.csv", index_col="tree")
    assert ranges.columns[-1] == "h50"
    ratios = ranges["h50"][["a_trim1", "b_trim1"]].to_numpy() / ranges["h50"][["a", "b"]]
    shift = shifts.query("condition == 'trim 1' and measure == 'h50'")["difference"]
    assert shift.item() == pytest.approx(np.mean(10 * np.log10(ratios)))


def test_a_cohorts_table_has_the_curves_of_its_conditions_too(folder):
    drawn = pd.read_csv(folder / "results/experiments/tuft/response.csv")
    assert drawn.groupby("quantity")["tree"].nunique()[["F", "delta"]].tolist() == [6, 6]


def test_a_caption_describes_only_the_layout_that_is_drawn(folder):
    _, lasting, tuft = (folder / "results/index.html").read_text().split("<h3>")
    assert "a dot is one cell's change" in tuft
    assert "coupling p" not in tuft
    assert "<strong>Responses</strong>" in lasting
    assert "group" not in lasting.partition("<figcaption>")[2].partition("</figcaption>")[0]


def test_survival_and_a_random_start_are_those_of_the_library(folder):
    place = folder / "results/experiments/lasting"
    model = {"p_lambda": np.linspace(0, 1, 5), "p_delta": [0.3, 0.9], "steps": 2000}
    life = dw.survival(dw.cayley_tree(5), **model, realizations=5)
    saved = dw.open_dataset(place / "survival.nc").sel(tree="G5")
    np.testing.assert_array_equal(saved["lifetime"], life["lifetime"])
    with pytest.warns(UserWarning, match="the grid misses the transition"):
        edge = dw.critical_coupling(life)["p_lambda_c"]
    np.testing.assert_allclose(pd.read_csv(place / "critical_coupling.csv")["p_lambda_c"], edge)
    drawn = pd.read_csv(place / "phases.csv").query("quantity == 'p_lambda_c'")
    np.testing.assert_allclose(drawn["value"], edge)
    unstimulated = dw.open_dataset(place / "simulation.nc")["F"].sel(h=0, p_lambda=1, p_delta=0.3)
    assert (unstimulated > 0.3).all()


def test_warnings_stay_beside_their_results_after_a_rerun_that_did_not_repeat_the_job(folder):
    shutil.rmtree(folder / "results/logs")
    (folder / "results/index.html").unlink()
    assert jobs_in(snakemake(folder, CONFIG)) == {}
    _, lasting, tuft = (folder / "results/index.html").read_text().split("<h3>")
    assert "the grid misses the transition" in lasting.partition("<figure>")[0]
    assert "tips_b: its coupling of apical has no effect" in tuft.partition("<figure>")[0]
    assert "the grid misses the transition" not in tuft
    ranges = pd.read_csv(folder / "results/experiments/tuft/simulation_dynamic_range.csv")
    assert f"<td>tips_b</td><td>{ranges['delta'].iloc[-1]:.3g}</td>" in tuft


def test_a_batch_keeps_its_warnings_for_each_experiment_that_shares_it():
    def doubtful(tree):
        with np.errstate(divide="warn"):
            np.ones(1) / (tree.G - 2)
        return dw.solve("ew", tree, h=0.1, p_lambda=0.5)

    batch = run_batch(doubtful, {f"G{G}": {"G": G, "k": 2} for G in (1, 2)}, [], print)
    with pytest.warns(UserWarning, match="^second: divide by zero"):
        reissue_warnings([batch], {"first": "G1", "second": "G2"})


def test_no_time_left_is_given_until_the_pace_is_steady():
    compiling = [(second, max(0, second - 20) / 100) for second in range(31)]
    steady = [(second, second / 100) for second in range(31)]
    assert seconds_left(compiling) is None
    assert seconds_left(steady[:5]) is None
    assert seconds_left(steady) == pytest.approx(70)


def test_a_cell_that_is_listed_twice_counts_once():
    labels = {"cell": list("aba"), "group": ["g"] * 3, "condition": ["control"] * 3}
    coords = {name: ("tree", values) for name, values in labels.items()}
    means = group_means(xr.DataArray([20.0, 30, 20], coords, dims="tree"))
    assert means[["mean", "error", "cells"]].to_numpy().tolist() == [[25, 5, 2]]


@pytest.mark.slow
def test_survival_alone_needs_no_stimulus(tmp_path):
    alone = {"trees": {"G": 3}, "methods": [], "survival": True, "p_lambda": [0.1, 0.9]}
    snakemake(tmp_path, {"paper": False, "experiments": {"e": alone | {"p_delta": 0.1}}})
    edge = pd.read_csv(tmp_path / "results/experiments/e/critical_coupling.csv")
    assert 0.1 < edge["p_lambda_c"].item() < 0.9
