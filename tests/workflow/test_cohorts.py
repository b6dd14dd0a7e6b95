"""The manual's walk-through, and a look inside trees of different sizes."""

import re
import shlex
import shutil
import sys

import numpy as np
import pandas as pd
import pytest
from browser import seen_in_browser
from runs import dendrowave, run, write_workbook
from scipy import stats
from shapes import assert_results_kept
from support import DATA, ROOT, random_tree

import dendrowave as dw

HOSTILE = "<img src=x onerror=alert(1)> & $a$"


def write_cell(path, tree):
    path.parent.mkdir(parents=True, exist_ok=True)
    points = (
        f"{site + 1} {3 if mother >= 0 else 1} {10 * g} {site} 0 1 {mother + 1 or -1}\n"
        for site, (mother, g) in enumerate(zip(tree.parent, tree.generation, strict=True))
    )
    path.write_text("".join(points))


@pytest.mark.slow
def test_the_walk_through_goes_from_cells_and_a_workbook_to_the_page(tmp_path):
    generator = np.random.default_rng(0)
    names = [f"{group}/{name}" for group in (HOSTILE, "tufted") for name in ("=1+1", "a", "b")]
    for name in names:
        write_cell(tmp_path / f"cells/{name}.swc", random_tree(generator, 40))
    write_workbook(tmp_path / "lab.xlsx", cell=HOSTILE)
    manual = (ROOT / "docs/walk-through.md").read_text()
    config, commands = (
        re.search(rf"```{kind}\n(.*?)```", manual, re.S)[1] for kind in ("yaml", "sh")
    )
    (tmp_path / "study.yaml").write_text(config)
    for line in commands.splitlines():
        output = run([sys.executable, "-m", *shlex.split(line, comments=True)], cwd=tmp_path)
    assert output.splitlines()[-1] == "Open results/index.html"

    folder = tmp_path / "results/experiments/cohort"
    trees = pd.read_csv(folder / "trees.csv")
    assert list(trees)[:6] == ["tree", "group", "sites", "G", "stems", "tips"]
    assert trees["tree"].tolist() == names
    assert trees["group"].tolist() == [HOSTILE] * 3 + ["tufted"] * 3
    ranges = pd.read_csv(folder / "simulation_dynamic_range.csv").merge(trees, on="tree")
    assert (ranges["sites_x"] == ranges["sites_y"]).all()
    drawn = pd.read_csv(folder / "response.csv").query("quantity == 'delta'")
    assert set(drawn["tree"]) == set(names)
    assert drawn.query("method == 'simulation'")["error"].gt(0).all()

    runs = dw.open_dataset(folder / "simulation.nc")
    for name in names[1::3]:
        cell = dw.read_cell(tmp_path / f"cells/{name}.swc")
        alone = dw.simulate(cell, h=runs["h"].data, p_lambda=runs["p_lambda"].data)
        np.testing.assert_array_equal(runs["F"].sel(tree=name), alone["F"])

    page = seen_in_browser(tmp_path / "results/index.html")
    assert len(page["images"]) == 3
    assert f"{HOSTILE}/=1+1" in page["text"]
    assert f"{HOSTILE}, 32 observations" in page["text"]


@pytest.mark.slow
def test_a_lesion_and_twins_go_from_the_config_to_effects_the_plot_and_the_page(tmp_path):
    generator = np.random.default_rng(1)
    files = [tmp_path / f"cells/{group}/slice1/{name}.swc" for group in "ab" for name in "xyz"]
    for file in files:
        write_cell(file, random_tree(generator, 25))
    shutil.copy(files[0], files[0].with_name("x (1).swc"))
    cells = {"swc": "cells", "site_length": 8}
    experiment = {
        "trees": [
            cells,
            cells | {"name": "lesion", "distal": 25, "coupling": {"distal": [0, 0.5]}},
            cells | {"name": "chance", "rewired": 2},
        ],
        "methods": "ew",
        "h": {"from": 1e-5, "to": 10, "per_decade": 4},
        "p_lambda": [0.5, 0.9],
    }
    config = {"paper": False, "experiments": {"e": experiment}}
    assert "count as one cell" in run(dendrowave(tmp_path, config), cwd=tmp_path)
    assert_results_kept("cohort", tmp_path / "results")

    folder = tmp_path / "results/experiments/e"
    h = dw.open_dataset(folder / "ew.nc")["h"].data

    def delta(tree):
        return dw.dynamic_range(dw.solve("ew", tree, h=h, p_lambda=0.9))["delta"].item()

    table = pd.read_csv(folder / "effects.csv").query("comparison == 'change from control'")
    rows = table.query("group == 'a/slice1' and p_lambda == 0.9").set_index("label")
    whole = [dw.read_cell(file, site_length=8) for file in files[:3]]
    changed = {
        "lesion, distal coupling 0": [delta(one.weighted(1, one.distance <= 25)) for one in whole],
        "chance": [np.mean([delta(one.rewired(seed)) for seed in (0, 1)]) for one in whole],
    }
    for label, after in changed.items():
        interval = stats.ttest_rel(after, list(map(delta, whole))).confidence_interval()
        assert rows.loc[label, ["low", "high", "cells"]].tolist() == pytest.approx([*interval, 3])

    drawn = pd.read_csv(folder / "response.csv")
    every_tree = set(pd.read_csv(folder / "trees.csv")["tree"])
    for _, rows_of_a_panel in drawn.query("quantity in ('F', 'delta')").groupby("panel"):
        assert set(rows_of_a_panel["tree"]) == every_tree
    against_coupling = drawn[drawn["panel"].isin(["k", "l"])].sort_values("value")
    groups = pd.read_csv(folder / "groups.csv").sort_values("delta")
    np.testing.assert_allclose(
        against_coupling[["p_lambda", "value"]], groups[["p_lambda", "delta"]]
    )
    assert len(drawn.query("quantity == 'change'")) == 2 * 3 * len(files)
    means = drawn.query("quantity == 'mean_change'")["value"]
    assert sorted(means) == pytest.approx(sorted(table["difference"]))
    page = (tmp_path / "results/index.html").read_text()
    assert "count as one cell" in page
    assert "The last row shows the mean Δ against the coupling" in page
    assert "coloured by generation" not in page
    assert f"<td>chance</td><td>8</td><td>0.9</td><td>{rows['difference']['chance']:.3g}<" in page


@pytest.mark.slow
def test_the_plots_of_one_cell_have_every_condition(tmp_path):
    cell = {"swc": str(DATA / "cell.swc")}
    experiment = {
        "trees": [cell, cell | {"name": "weak", "drive": {"tips": [0, 0.2, 0.4, 0.6]}}],
        "methods": "ew",
        "h": {"from": 1e-4, "to": 10, "per_decade": 3},
        "p_lambda": 0.5,
        "readout": True,
    }
    run(dendrowave(tmp_path, {"paper": False, "experiments": {"e": experiment}}), cwd=tmp_path)
    readout = pd.read_csv(tmp_path / "results/experiments/e/readout.csv")
    assert readout.groupby("quantity")["tree"].nunique().tolist() == [5, 5, 5]
    assert list(readout)[:4] == ["panel", "method", "window", "p_lambda"]
    drawn = pd.read_csv(tmp_path / "results/experiments/e/response.csv")
    assert drawn.query("quantity == 'F'")["label"].nunique() == 5


@pytest.mark.parametrize("resolve", ["generation", "site"])
@pytest.mark.slow
def test_trees_of_different_sizes_are_resolved_as_the_library_does_it(resolve, tmp_path):
    trees = {"G2": dw.cayley_tree(2), "cell": dw.read_cell(DATA / "cell.swc", site_length=5)}
    experiment = {
        "trees": [{"G": 2}, {"swc": str(DATA / "cell.swc"), "site_length": 5}],
        "methods": ["simulation", "ew"],
        "h": {"from": 1e-4, "to": 10, "per_decade": 3},
        "p_lambda": [0, 0.8],
        "resolve": resolve,
    }
    run(dendrowave(tmp_path, {"paper": False, "experiments": {"in": experiment}}), cwd=tmp_path)
    folder = tmp_path / "results/experiments/in"
    runs, local = (
        dw.open_dataset(folder / "simulation.nc"),
        pd.read_csv(folder / "simulation_local_range.csv"),
    )
    for name, tree in trees.items():
        alone = dw.simulate(tree, h=runs["h"].data, p_lambda=[0, 0.8], resolve=resolve)
        own = runs.sel(tree=name).dropna(resolve, how="all", subset=["rate"])
        np.testing.assert_array_equal(own["onsets"], alone["onsets"])
        expected = dw.dynamic_range(alone, of="rate")["delta"].data.ravel()
        np.testing.assert_allclose(local.query("tree == @name")["delta"], expected, rtol=1e-8)

    # Uncoupled sites fire alike, so each spike of the root costs one at every site.
    exact = pd.read_csv(folder / "ew_cost.csv").query("p_lambda == 0")
    np.testing.assert_allclose(exact["cost"], exact["sites"])
    counted = pd.read_csv(folder / "simulation_cost.csv").query("p_lambda == 0 and h > 0.01")
    np.testing.assert_allclose(counted["cost"], counted["sites"], rtol=0.1)
    assert counted["cost_error"].gt(0).all()
    assert set(pd.read_csv(folder / "profiles.csv")["quantity"]) == {"rate", "delta", "cost"}
    assert (folder / "maps.png").exists() == (resolve == "site")
    if resolve == "site":
        assert len(pd.read_csv(folder / "maps.csv")) == 2 * sum(map(len, trees.values()))


@pytest.mark.slow
def test_a_cohort_by_site_with_several_orders_is_drawn_for_the_first(tmp_path):
    experiment = {
        "trees": [{"G": [1, 2, 3]}, {"G": [1, 2], "k": 3}],
        "methods": "ew",
        "order": ["ABC", "CBA"],
        "h": {"from": 1e-4, "to": 10, "per_decade": 3},
        "p_lambda": 0.5,
        "resolve": "site",
    }
    run(dendrowave(tmp_path, {"paper": False, "experiments": {"in": experiment}}), cwd=tmp_path)
    for name in ("response", "maps"):
        assert set(pd.read_csv(tmp_path / f"results/experiments/in/{name}.csv")["order"]) == {"ABC"}
