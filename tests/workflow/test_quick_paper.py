"""The quick paper from nothing, judged by its values."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
from browser import seen_in_browser
from runs import copy_workflow, jobs_in, small_config, snakemake
from shapes import assert_results_kept
from support import DATA, ROOT

import dendrowave as dw
from dendrowave.paper.departures import notice
from dendrowave.paper.verdicts import FAILS, HOLDS, NOT_TESTABLE, ROUGHLY
from dendrowave.theories.single_site_limits import threshold

pytestmark = pytest.mark.xdist_group("quick")

SKETCHES = ["fig1", "fig4", "fig5"]
TOPICS = ("errors", "lasting_spikes", "phases", "peak", "ceiling", "causes", "thresholds")
EXTENSIONS = [f"extension_{name}" for name in TOPICS]
FIGURES = [f"fig{number}" for number in range(1, 9)] + EXTENSIONS
QUICK = (ROOT / "config/quick.yaml").read_text()


def plotted(quick, name, query):
    return pd.read_csv(quick[0] / f"figures/{name}.csv").query(query)


def test_every_figure_is_there_and_none_passes_for_a_full_one(quick):
    assert_results_kept("paper", quick[0])
    for name in FIGURES:
        stem = quick[0] / "figures" / name
        assert stem.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
        assert stem.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
        if name not in SKETCHES:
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


def test_the_critical_line_falls_with_the_size_and_lies_above_every_theory(quick):
    line = plotted(quick, "extension_phases", "panel == 'a' and p_delta == 0.5")
    simulated, theories = (line[(line["method"] == "simulation") == kind] for kind in (True, False))
    assert simulated.sort_values("G")["value"].diff().max() < 0
    assert theories["value"].max() < simulated["value"].min()
    exact = threshold(8, p_delta=0.5)
    assert theories.query("method == '1s'")["value"].item() == pytest.approx(exact, abs=0.004)


def test_the_second_threshold_lies_between_the_first_and_the_critical_couplings(quick):
    drawn = plotted(quick, "extension_thresholds", "panel == 'a' and p_delta == 0.5")
    value = drawn.set_index("method")["value"]
    # The reference data reach 0.86 and 1.02 times as many sites a generation at 0.25 and 0.3.
    assert value["first threshold"] == pytest.approx(0.294, abs=0.015)
    assert value["first threshold"] + 0.05 < value["second threshold"] < value["simulation"]


def test_the_range_levels_off_only_at_perfect_coupling(quick):
    drawn = plotted(quick, "extension_ceiling", "panel == 'b'")
    delta = drawn.set_index(["method", "G", "p_lambda"])["value"]
    # The simulations of every site, at full length, give these.
    for G, p_lambda, expected in ((10, 1, 44.6), (15, 1, 57.2), (20, 1, 66.3), (20, 0.97, 70.5)):
        assert delta["sparse", G, p_lambda] == pytest.approx(expected, abs=0.8)
    assert delta["ew", 20, 1] == pytest.approx(73.8, abs=0.05)
    assert ("simulation", 10, 0.97) in delta
    weak = plotted(quick, "extension_ceiling", "panel == 'a' and method == 'sparse'")
    assert weak.groupby("G")["value"].max().tolist() == pytest.approx([20, 30, 40], abs=3)


def test_every_dataset_is_labelled(quick):
    for path in quick[0].rglob("*.nc"):
        for name, variable in dw.open_dataset(path).variables.items():
            assert {"units", "long_name"} <= set(variable.attrs), (path, name)


def test_other_parameters_than_the_papers_get_a_notice(quick):
    waves = dw.open_dataset(quick[0] / "experiments/paper_gradient/ew.nc")
    assert notice([("paper_gradient", waves)]) == ""
    assert "Parameters differ" in notice([("paper_gradient", waves.assign_coords(p_gamma=0.4))])


def test_fig7_has_smooth_lines_and_the_differences_of_its_inset(quick):
    assert len(plotted(quick, "fig7", "panel == 'main' and method == 'ew' and G == 10")) > 30
    inset, gains = (
        plotted(quick, "fig7", f"panel == '{panel}' and method == 'ew' and p_lambda == 1")["value"]
        for panel in ("inset", "differences")
    )
    np.testing.assert_allclose(gains, inset - inset.iloc[-1], atol=1e-7)


def test_the_run_is_quiet_and_ends_with_verdicts_and_a_self_contained_report(quick):
    claims = pd.read_csv(quick[0] / "claims.csv", index_col="claim")
    chosen = ["1s_threshold", "1s_layered_threshold", "printed_P11", "ew_G20"]
    assert claims["verdict"][chosen].tolist() == [HOLDS, ROUGHLY, FAILS, NOT_TESTABLE]
    holding = claims.query("source == 'paper' and statement_verdict == @HOLDS")["statement_id"]
    lines = quick[1].splitlines()
    assert len(lines) <= 60
    assert f"holds: {holding.nunique()};" in lines[-2]
    assert lines[-1] == f"Open {quick[0] / 'index.html'}"
    report = (quick[0] / "report.html").read_text()
    assert all(f"{name}.png" in report for name in FIGURES)
    assert not re.search(r"<(script|link|img)[^>]*(src|href)=[\"']http", report)


def test_the_page_shows_every_figure_and_statement_and_says_that_it_is_not_full_size(quick):
    page = seen_in_browser(quick[0] / "index.html")
    assert page["images"] == [f"figures/{name}.png" for name in FIGURES]
    assert "This run is not full size" in page["text"][:200]
    for statement in pd.read_csv(quick[0] / "claims.csv")["statement"]:
        words = re.split(r"\b(?:p_lambda|p_delta|p_gamma|beta|epsilon)\b", statement)
        assert re.search("(p[λδγ]|β|ε)".join(map(re.escape, words)), page["text"])
    top = page["text"].partition("The paper's figures")[0]
    assert "4 misprinted equations" in top
    assert re.search(r"does not hold The priority order.*\s+Measured: 1.16 dB", top)
    assert len(re.findall(r"misprint The .* is right as printed", page["text"])) == 4
    assert not re.search(r"p_[λδγ]|\w\(s\)", page["text"])
    assert {"figures/fig7.pdf", "figures/fig7.csv", "report.html"} <= set(page["links"])
    assert "experiments/paper_beta/ew_dynamic_range.nc" in page["links"]


@pytest.fixture
def copied(quick, tmp_path):
    return shutil.copytree(quick[0].parent, tmp_path / "copy")


def test_edits_rerun_only_the_figures_that_they_touch(copied):
    def planned(*arguments):
        return jobs_in(snakemake(copied, QUICK, "--dry-run", *arguments, root=copied))

    copy_workflow(copied)
    assert planned() == {}
    expected = {"simulate": 1, "solve": 1, "collect": 2, "dynamic_range": 2, "figure_6": 1}
    expected |= {"claims": 1, "claims_page": 1}
    assert planned("--config", "experiments={paper_gradient: {p_lambda: 0.7}}") == expected
    with (copied / "workflow/scripts/figures/fig7_dynamic_ranges.py").open("a") as script:
        script.write("EDITED = 1\n")
    assert planned() == {"figure_7": 1}


def test_a_figure_added_as_the_manual_says_reaches_the_page(copied):
    manual = (ROOT / "docs/architecture.md").read_text().partition("## Adding a figure")[2]
    rule, script, caption = re.findall(r"^```\w+\n(.*?)^```", manual, re.M | re.S)[:3]
    copy_workflow(copied)
    with (copied / "workflow/rules/extensions.smk").open("a") as rules:
        rules.write(f"\n\n{rule}")
    (copied / "workflow/scripts/figures/extension_h10.py").write_text(script)
    (copied / "workflow/report/extension_h10.rst").write_text(caption)
    assert jobs_in(snakemake(copied, QUICK, root=copied)) == {"figure_extension_h10": 1}
    assert 'src="figures/extension_h10.png"' in (copied / "results/index.html").read_text()


def test_figures_take_a_users_cell_and_table(quick, copied):
    own = f"figures={{cell: {DATA / 'cell.swc'}, responses: {{table: {DATA / 'responses.csv'}}}}}"
    expected = {"copy_inputs": 1, "figure_1": 1, "figure_6": 1}
    assert jobs_in(snakemake(copied, QUICK, "--config", own)) == expected
    measured = pd.read_csv(copied / "results/figures/fig6.csv").query("method == 'measured'")
    table = dw.read_responses(DATA / "responses.csv").to_dataframe().query("stimulus > 0")
    np.testing.assert_allclose(measured["value"], table.groupby("stimulus")["response"].mean())
    with_cell, without = (folder / "figures/fig1.png" for folder in (copied / "results", quick[0]))
    assert with_cell.stat().st_size > without.stat().st_size


def test_fig7_draws_ew_for_the_model_that_was_simulated(copied):
    other = "experiments={paper_sizes: {trees: {G: [5], k: 3}, p_lambda: [0, 0.66]}}"
    snakemake(copied, QUICK, "--until", "figure_7", "--config", other)
    lines = plotted([copied / "results"], "fig7", "panel == 'main' and method == 'ew'")
    assert lines[["k", "p_lambda"]].to_numpy().tolist() == [[3, 0], [3, 0.66]]


def test_without_the_paper_the_page_shows_nothing_left_of_it(copied):
    snakemake(copied, small_config())
    page = (copied / "results/index.html").read_text().partition("The resolved config")[0]
    assert "experiments/one/response.png" in page
    assert not re.search("figures/|claims|paper_|not full size", page)
