"""The tutorial runs in a real Jupyter kernel, shows what it says, and its config does the same."""

import os
import re

import nbformat
import pandas as pd
import pytest
import yaml
from runs import dendrowave, run
from support import ROOT

from dendrowave.planning.config.loading import load_config
from dendrowave.planning.plan import Plan

NOTEBOOK = ROOT / "docs/tutorial.ipynb"
NOTICE = re.compile(
    r"dendrowave is compiling .*|(simulate|trials|avalanches|responses to fit): +\d+%.*|\s*"
)
# What the prose says of the results, checked in the notebook's own kernel.
STATEMENTS = """
assert ranges.delta.round().values[[0, -1]].tolist() == [16, 39]
mean = runs.F.mean("realization")
miss = abs(theory.F - mean).max("h")
assert miss.sel(p_lambda=slice(0, 0.8)).max() < 0.015 and miss.sel(p_lambda=1) > 0.04
gain = whole.rate.sel(h=0.001, method="nearest").mean("realization").values / 0.001
assert gain.min() > 9 and gain[0] == gain.max() > 40
assert sorted(cell.region[cell.parent == 0]) == ["apical"] + ["basal"] * 10
intact, no_apical, no_basal = (dw.dynamic_range(one) for one in responses.values())
assert no_apical.h10 < 1.3 * intact.h10 and no_basal.h10 > 3 * intact.h10
assert abs(no_basal.delta - intact.delta) < 1
assert round(best.p_lambda.item(), 2) == 0.6 and np.ptp(best.p_lambda_interval.data) < 0.05
assert best.aic < best.hill_aic
rise = answers.spikes.mean("realization")
assert 6 <= int((rise > rise[60:80].mean() / 2).argmax("step")) - 19 <= 8
assert seen.delta[1] > seen.delta[0] + 15 and 0 < seen.levels[1] - seen.levels[0] <= 3
assert evoked.spike_count.idxmin("sweep_delay") == -1
"""


def test_the_notebook_is_saved_without_outputs_and_its_links_lead_somewhere():
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    prose = "".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    links = re.findall(r"\]\((?!https:)([^)#]+)", prose)
    assert links and all((NOTEBOOK.parent / link).exists() for link in links)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tutorial")


@pytest.fixture(scope="module")
def environment(folder):
    """With nothing compiled yet, as a new user has it."""
    return os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}


@pytest.fixture(scope="module")
def cells(folder, environment):
    """The notebook after a run, which fails on any error."""
    from nbclient import NotebookClient

    notebook = nbformat.read(NOTEBOOK, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(STATEMENTS))
    NotebookClient(notebook, timeout=600).execute(cwd=str(folder), env=environment)
    return notebook.cells[:-1]


@pytest.mark.tutorial
def test_nothing_warns(cells):
    streams = [one for cell in cells for one in cell.get("outputs", []) if "text" in one]
    lines = "".join(one.text for one in streams if one.name == "stderr").splitlines()
    assert [line for line in lines if not NOTICE.fullmatch(line)] == []


@pytest.mark.tutorial
def test_each_step_before_the_config_has_its_pictures(cells):
    pictures = [0]
    for cell in cells:
        if re.search(r"^## \d", cell.source, re.M):
            pictures.append(0)
        pictures[-1] += sum("image/png" in one.get("data", {}) for one in cell.get("outputs", []))
    assert pictures == [0, 1, 2, 1, 2, 1, 1, 2, 2, 0]


@pytest.mark.tutorial
def test_the_config_plans_and_gives_the_notebooks_numbers(cells, folder, environment, monkeypatch):
    files = folder / "tutorial_files"
    monkeypatch.chdir(files)
    config = yaml.safe_load((files / "tutorial.yaml").read_text())
    assert Plan(load_config(ROOT / "config/config.yaml", config)).targets

    tables = [  # drawing the figures too would take several times as long
        "results/experiments/pyramidal/simulation_dynamic_range.csv",
        "results/fits/simulated/fit_parameters.csv",
    ]
    run(dendrowave(files, None, "--configfile", "tutorial.yaml", "--", *tables), env=environment)
    ranges, fitted = map(pd.read_csv, tables)
    (block,) = (cell for cell in cells if cell.id == "block")
    printed = re.findall(r"Δ = (\S+)", "".join(one.get("text", "") for one in block.outputs))
    assert [f"{delta:.1f}" for delta in ranges.delta] == printed
    assert fitted.p_lambda.round(2).tolist() == [0.6]
