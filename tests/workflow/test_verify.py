"""`dendrowave verify` on a quick run, and what is published."""

import shutil
import zipfile
from hashlib import sha256

import numpy as np
import pandas as pd
import pytest
import yaml
from publish import require_the_paper
from results_page import results_page
from runs import snakemake
from support import ROOT

import dendrowave as dw
from dendrowave.commands.cli import main
from dendrowave.planning.config.loading import load_config, resolved
from dendrowave.verification.runs import PUBLISHED

pytestmark = pytest.mark.xdist_group("quick")

QUICK = yaml.safe_load((ROOT / "config/quick.yaml").read_text())


@pytest.fixture
def results(quick, tmp_path):
    return shutil.copytree(quick[0], tmp_path / "results")


@pytest.fixture
def verify(results, capsys):
    def run(status):
        found = main(["verify", "--directory", str(results.parent)])
        output = capsys.readouterr().out
        assert found == status, output
        return output

    return run


def rewrite(path, change=lambda dataset: None, **options):
    dataset = dw.open_dataset(path)
    change(dataset)
    dataset.drop_encoding().to_netcdf(path, **options)


def test_the_quick_run_agrees_with_the_published_one_whatever_its_bytes(verify, results):
    """If a change is meant to move a published number, renew them all with `make publish`."""
    rewrite(results / "experiments/paper_beta/simulation.nc", encoding={"F": {"zlib": True}})
    assert len(verify(0).splitlines()) == 3
    table = pd.read_csv(results / "verification.csv", index_col="dataset")
    datasets = {path.relative_to(results).as_posix() for path in results.glob("[ec]*/**/*.nc")}
    assert datasets | {"claims.csv", "figures/fig7.csv"} <= set(table.index)
    assert set(table["result"]) == {"agrees"}
    assert (
        table["sha256"]["claims.csv"] == sha256((results / "claims.csv").read_bytes()).hexdigest()
    )
    assert table["tolerance"]["experiments/paper_phases/survival.nc"] == "exact"


def test_one_altered_count_is_caught_and_placed(verify, results):
    def add_a_spike(runs):
        place = {"tree": "G10", "h": 0.01, "p_lambda": 0.7, "realization": 1}
        runs["F"].loc[place] += 1 / QUICK["steps"]

    rewrite(results / "experiments/paper_sizes/simulation.nc", add_a_spike)
    output = verify(1)
    assert "in 1 of " in output
    assert "experiments/paper_sizes/simulation.nc: F is" in output
    assert "at tree=G10, h=0.01, p_lambda=0.7, realization=1" in output


@pytest.mark.parametrize(("factor", "status"), [(1 + 1e-7, 0), (1 + 1e-4, 1), (np.nan, 1)])
def test_a_theory_may_differ_only_in_its_last_digits(factor, status, verify, results):
    def scale(curves):
        curves["F"].data[:] *= factor

    rewrite(results / "experiments/paper_sizes/pair.nc", scale)
    verify(status)


def test_another_verdict_and_a_damaged_file_are_differences(verify, results):
    claims = results / "claims.csv"
    claims.write_text(claims.read_text().replace(",holds,", ",does not hold,", 1))
    (results / "checks/thresholds.nc").write_bytes(b"")
    output = verify(1)
    assert "claims.csv: verdict is does not hold at claim=compression, not holds" in output
    assert "checks/thresholds.nc: it cannot be read" in output


def test_an_unfinished_run_is_not_comparable_and_leaves_no_earlier_agreement(verify, results):
    verify(0)
    (results / "experiments/paper_beta/ew.nc").unlink()
    assert "Not comparable: the run is unfinished, for it lacks experiments/paper_beta" in verify(1)
    assert pd.read_csv(results / "verification.csv")["result"].tolist() == ["not comparable"]
    config = results / "config.yaml"
    config.write_text(config.read_text().replace("seed: 0", "seed: 1"))
    assert "index.html is not that of" in verify(1)
    shutil.rmtree(results)
    assert "there is no finished run" in verify(1)


def test_a_run_of_an_earlier_release_is_checked_in_what_it_has(verify, results):
    for path in results.glob("experiments/*/*_dynamic_range.nc"):
        rewrite(path, lambda ranges: ranges.__delitem__("h50"))
    claims = pd.read_csv(results / "claims.csv")
    claims[claims["claim"] != "compression"].to_csv(results / "claims.csv", index=False)
    page = results / "index.html"
    page.write_text(page.read_text().replace("figures/extension_peak.csv", ""))
    (results / "figures/extension_peak.csv").unlink()
    lacking = verify(0).partition("It lacks")[2]
    for part in ("h50 (in ", "the claim compression", "figures/extension_peak.csv"):
        assert part in lacking
    table = pd.read_csv(results / "verification.csv", index_col="dataset")
    assert table["lacks"]["experiments/paper_beta/ew_dynamic_range.nc"] == "h50"

    ranges = results / "experiments/paper_beta/ew_dynamic_range.nc"
    rewrite(ranges, lambda ranges: ranges.__delitem__("h90"))
    assert "paper_beta/ew_dynamic_range.nc: h90 is missing" in verify(1)


def test_missing_figures_are_named(verify, results):
    (results / "figures/fig3.pdf").unlink()
    (results / "figures/fig7.png").write_bytes(b"")
    assert "it lacks figures/fig3.pdf, figures/fig7.png" in verify(1)


def test_the_verdict_is_given_where_it_cannot_be_saved(verify, results):
    (results / "verification.csv").mkdir()  # root may write to a read-only folder
    assert "This verdict is not saved" in verify(0)


def test_other_settings_are_named(verify, results):
    for file in ("config.yaml", "index.html"):
        text = (results / file).read_text().replace("seed: 0", "seed: 1")
        (results / file).write_text(text.replace("p_lambda: 0.8\n", "p_lambda: 0.7\n"))
    assert "quick run in seed, experiments.paper_gradient.p_lambda." in verify(1)


def test_a_users_experiment_beside_the_paper_does_no_harm(verify, results):
    sweep = {"trees": {"G": 2}, "methods": "ew", "h": 0.1, "p_lambda": 0.5, "dynamic_range": False}
    config = QUICK | {"experiments": QUICK["experiments"] | {"mine": sweep}}
    (results / "verification.csv").write_text("of the results before this run")
    snakemake(results.parent, config)
    assert not (results / "verification.csv").exists()
    verify(0)


def test_a_reduced_or_unfinished_run_is_not_published(results):
    with pytest.raises(SystemExit, match="differs from `make paper` in experiments, realizations"):
        require_the_paper(results.parent)
    paper = resolved(load_config(ROOT / "config/config.yaml", {}))
    (results / "config.yaml").write_text(yaml.safe_dump(paper))
    with pytest.raises(SystemExit, match="unfinished, altered or outdated"):
        require_the_paper(results.parent)


def test_what_is_published_is_small_and_of_one_run_of_todays_config():
    assert sum(path.stat().st_size for path in PUBLISHED.rglob("*")) < 5e6
    assert (ROOT / "docs/results.md").read_text() == results_page()
    with zipfile.ZipFile(PUBLISHED / "paper.zip") as paper:
        config = yaml.safe_load(paper.read("config.yaml"))
        assert config == resolved(load_config(ROOT / "config/config.yaml", {}))
        for table in [PUBLISHED / "claims.csv", *PUBLISHED.glob("figures/*.csv")]:
            assert table.read_bytes() == paper.read(table.relative_to(PUBLISHED).as_posix())


def test_the_weakest_stimuli_of_a_table_count(verify, results):
    table = pd.read_csv(results / "figures/fig6.csv")
    table.assign(h=table["h"].mask(table["h"] < 1e-7, 0)).to_csv(
        results / "figures/fig6.csv", index=False
    )
    assert "figures/fig6.csv: h is 0 at line=" in verify(1)
