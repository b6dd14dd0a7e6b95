"""The quick paper from nothing, judged by its values."""

import re

import numpy as np
import pandas as pd
import pytest
from dendrowave.planning.steps import figure
from runs import jobs_in, snakemake
from support import DATA, ROOT

import dendrowave as dw
from dendrowave.paper import design as paper
from dendrowave.paper.verdicts import FAILS, HOLDS, NOT_TESTABLE, ROUGHLY

pytestmark = pytest.mark.xdist_group("quick")


def plotted(quick, name, query):
    return pd.read_csv(quick[0] / f"figures/{name}.csv").query(query)


def test_every_figure_is_there_and_none_passes_for_a_full_one(quick):
    for name, design in paper.FIGURES.items():
        stem = quick[0] / "figures" / name
        assert stem.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
        assert stem.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
        if design.reads:
            assert pd.read_csv(stem.with_suffix(".csv"))["notice"].str.startswith("Reduced").all()


@pytest.mark.parametrize(
    ("name", "query", "expected", "tolerance"),
    [
        ("fig2", "method == 'ew' and h == 0.001", 0.057646641, 1e-8),
        ("fig2", "method == '2s' and h == 0.001", 0.11740377, 1e-7),
        ("fig2", "method == 'simulation' and h == 0.001", 0.060380, 0.009),  # 4.5 standard errors
        ("fig3", "panel == 'a' and method == '1s' and p_lambda == 1", 0.19713719, 1e-7),
        ("fig3", "panel == 'c' and G == 5 and beta == 1", 0.3804, 5e-5),
        ("fig6", "panel == 'b' and method == 'ew' and G == 5 and h == 0.01", 0.082950698, 1e-8),
        (
            "fig7",
            "panel == 'main' and method == 'ew' and G == 10 and p_lambda == 1",
            45.21192,
            0.05,
        ),
        (
            "fig7",
            "panel == 'inset' and method == 'ew' and beta == 0 and p_lambda == 0.9",
            43.347615,
            0.05,
        ),
        ("fig8", "order == 'CAB' and h == 0.01 and p_lambda == 1", 0.14876989, 1e-7),
        ("extension_errors", "panel == 'b' and method == 'ew' and p_lambda == 1", 0.066, 0.005),
        (
            "extension_lasting_spikes",
            "panel == 'a' and method == 'pair' and p_lambda == 0",
            2e-6,
            1e-10,
        ),
    ],
)
def test_plotted_numbers_match_the_references(quick, name, query, expected, tolerance):
    assert plotted(quick, name, query)["value"].item() == pytest.approx(expected, abs=tolerance)


def test_every_dataset_is_labelled(quick):
    for path in quick[0].rglob("*.nc"):
        for name, variable in dw.open_dataset(path).variables.items():
            assert {"units", "long_name"} <= set(variable.attrs), (path, name)


def test_the_run_ends_with_verdicts_and_a_self_contained_report(quick):
    verdicts = pd.read_csv(quick[0] / "claims.csv", index_col="claim")["verdict"]
    chosen = ["1s_threshold", "1s_layered_threshold", "printed_P11", "ew_G20"]
    assert verdicts[chosen].tolist() == [HOLDS, ROUGHLY, FAILS, NOT_TESTABLE]
    last_lines = "\n".join(quick[1].splitlines()[-3:])
    assert re.match(rf"Figures: .*\n.*holds: {(verdicts == HOLDS).sum()};.*\nReport: ", last_lines)
    report = (quick[0] / "report.html").read_text()
    assert all(f"{name}.png" in report for name in paper.FIGURES)
    assert not re.search(r"<(script|link|img)[^>]*(src|href)=[\"']http", report)


def test_edits_rerun_only_the_figures_that_they_touch(quick):
    def planned(*arguments):
        config = (ROOT / "config/quick.yaml").read_text()
        return jobs_in(snakemake(quick[0].parent, config, "--dry-run", *arguments))

    assert planned() == {}
    assert planned("--config", f"figures={{cell: {DATA / 'cell.swc'}}}") == {
        "fetch": 1,
        "figure_1": 1,
    }
    expected = {"simulate": 2, "solve": 1, "dynamic_range": 2, "figure_6": 1, "claims": 1}
    assert planned("--config", "experiments={paper_gradient: {p_lambda: 0.7}}") == expected


def test_figures_take_a_users_cell_and_table(quick, tmp_path):
    datasets = [str(quick[0] / f"experiments/{key}.nc") for key in paper.FIGURES["fig6"].reads]
    options = {"table": "responses.csv", "columns": {}}
    figure.run(
        [*datasets, str(DATA / "responses.csv")],
        [str(tmp_path / "fig6.png")],
        "wave_responses",
        {},
        "",
        options,
    )
    measured = pd.read_csv(tmp_path / "fig6.csv").query("method == 'measured'")
    expected = dw.read_responses(DATA / "responses.csv").to_dataframe().query("stimulus > 0")
    np.testing.assert_allclose(measured["value"], expected.groupby("stimulus")["response"].mean())
    figure.run(
        [str(DATA / "cell.swc")],
        [str(tmp_path / "fig1.png")],
        "model",
        {},
        "",
        {"cell": "cell.swc"},
    )
    assert (tmp_path / "fig1.png").stat().st_size > (quick[0] / "figures/fig1.png").stat().st_size
