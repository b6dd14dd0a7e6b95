"""`dendrowave findings` on small studies, its verification, and the manual's tables."""

import re
import shutil
import sys
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from threading import Thread

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from findings_page import PAGE, findings_page
from runs import run
from support import DATA, ROOT

import dendrowave as dw
from dendrowave.commands.cli import main
from dendrowave.findings.catalogue import READS, verdict_rows
from dendrowave.findings.depths import CASES, limit_of
from dendrowave.findings.spikes import size_chances
from dendrowave.paper.claims.evidence import Evidence
from dendrowave.paper.results import Results
from dendrowave.paper.verdicts import FAILS, HOLDS, NOT_TESTABLE
from dendrowave.planning.config.loading import load_config
from dendrowave.planning.findings import (
    DEFAULT_STUDIES,
    gather_files,
    is_from_the_paper,
    merged_studies,
)
from dendrowave.planning.plan import Plan
from dendrowave.support.files import checksum
from dendrowave.verification.findings import FILES, PUBLISHED_FINDINGS, verify_findings

pytestmark = pytest.mark.xdist_group("findings")

CELL = {"url": "https://example.invalid/cell.swc", "sha256": checksum(DATA / "cell.swc")}
ABSENT = CELL | {"sha256": "0" * 64}


def write_studies(folder, **studies):
    for name, study in studies.items():
        (folder / f"{name}.yaml").write_text(yaml.safe_dump(study))
    (folder / "all.yaml").write_text(yaml.safe_dump({"studies": [f"{n}.yaml" for n in studies]}))
    return ["findings", "--offline", "--studies", str(folder / "all.yaml")]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """The results of a run that finds one cell in a local folder, and lacks another."""
    folder = tmp_path_factory.mktemp("findings")
    (folder / "cells").mkdir()
    shutil.copy(DATA / "cell.swc", folder / "cells/renamed.txt")
    trees = [{"G": 20}, {"name": "Purkinje", "swc": CELL}]
    experiment = {"trees": trees, "methods": [], "p_lambda": [0.5]}
    experiments = {
        "from_root": experiment | {"avalanches": {"start": 0, "realizations": 20_000}},
        "tuft": {"trees": {"swc": ABSENT}, "h": [0.1, 1], "p_lambda": 0.5},
    }
    arguments = write_studies(folder, study={"paper": False, "experiments": experiments})
    output = run([sys.executable, "-m", "dendrowave", *arguments, "--cells", "cells"], cwd=folder)
    assert "left out in part or whole: tuft" in output
    assert not (folder / "results").exists()
    return folder / "findings/results"


@pytest.mark.slow
def test_tables_and_verdicts_come_from_the_results_that_the_run_has(made):
    tables = pd.read_csv(made / "tables.csv")
    slopes = tables.query("table == 'avalanches'").groupby("row").first()
    simulated, exact = (
        slopes.loc[f"from the root, G = 20, {how}"] for how in ("simulated", "exact")
    )
    assert abs(simulated["value"] - exact["value"]) < 4.5 * simulated["error"] < 0.1
    assert "tuft" not in set(tables["table"])
    assert list(dw.open_dataset(made / "experiments/from_root/avalanches.nc")["tree"]) == [
        "G20",
        "Purkinje",
    ]
    claims = pd.read_csv(made / "claims.csv", index_col="claim")
    assert claims["verdict"][["peak", "critical_is_second"]].tolist() == [HOLDS, NOT_TESTABLE]
    assert set(claims["source"]) == {"ours"}
    page = (made / "findings.html").read_text()
    assert "left out in part or whole: tuft" in page
    assert f"{exact['value']:.2f}".replace("-", "\N{MINUS SIGN}") in page


@pytest.mark.slow
def test_verify_compares_each_number_and_verdict(made, tmp_path):
    published, results = tmp_path / "published", tmp_path / "results"
    for folder in (published, results):
        folder.mkdir()
        for name in (*FILES, "findings.html", "left_out.txt"):
            shutil.copy(made / name, folder)
    assert verify_findings(results, published)[0]

    tables = pd.read_csv(made / "tables.csv")
    tables.iloc[:-1].to_csv(results / "tables.csv", index=False)
    assert "Another 1 were not made" in verify_findings(results, published)[1]
    (results / "left_out.txt").write_text("")
    assert "is missing" in verify_findings(results, published)[1]

    tables.loc[0, "value"] += 1e-4
    tables.to_csv(results / "tables.csv", index=False)
    claims = results / "claims.csv"
    claims.write_text(claims.read_text().replace(",holds,", ",does not hold,", 1))
    agrees, lines = verify_findings(results, published)
    assert not agrees
    assert re.search(r"in 2 places.*table theory_errors.*claim pair_cause_error", lines, re.DOTALL)


@pytest.mark.slow
def test_the_command_verifies_the_findings_against_the_published_ones(made, capsys):
    assert main(["verify", "--directory", str(made.parents[1])]) == 1  # it has fewer avalanches
    assert "table avalanches, at from the root, G = 20, simulated" in capsys.readouterr().out


def test_two_studies_cannot_share_an_experiments_name(tmp_path, capsys):
    study = {"experiments": {"same": {"trees": {"G": 2}, "h": [0.1, 1], "p_lambda": 0.5}}}
    assert main([*write_studies(tmp_path, a=study, b=study), "--directory", str(tmp_path)]) == 1
    assert "b.yaml, experiments.same: another study has this name" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_default_studies_make_every_file_that_a_table_reads():
    plan = Plan(load_config(ROOT / "config/config.yaml", merged_studies(DEFAULT_STUDIES)))
    planned = {file.removeprefix("results/") for file in plan.targets}
    own = [
        file for file in READS if not (is_from_the_paper(file) or file.startswith("thresholds/"))
    ]
    assert [file for file in own if file not in planned] == []


def test_the_manuals_tables_are_the_published_ones_and_every_finding_was_tested():
    assert PAGE.read_text() == findings_page()
    assert NOT_TESTABLE not in set(pd.read_csv(PUBLISHED_FINDINGS / "claims.csv")["verdict"])


def test_exact_avalanche_sizes_have_the_simulated_means():
    for chances, start in zip(size_chances(4, 0.6), (0, "any"), strict=True):
        sizes = dw.avalanches(dw.cayley_tree(4), p_lambda=0.6, start=start)["spike_count"].data
        assert chances.sum() == pytest.approx(1)
        error = sizes.std() / sizes.size**0.5
        assert chances @ np.arange(chances.size) == pytest.approx(sizes.mean(), abs=4.5 * error)


def test_the_extrapolation_finds_a_known_limit_within_its_error():
    G, noise, generator = np.arange(8.0, 21, 2), 5e-4, np.random.default_rng(0)
    scores = []
    for _ in range(50):
        couplings = 0.37 + 5 / (G + 4) ** 2 + generator.normal(0, noise, G.size)
        series = {"p_lambda_c": ("G", couplings), "p_lambda_c_error": ("G", 0 * G + noise)}
        limit, error = limit_of(xr.Dataset(series, {"G": G}))
        scores.append((limit - 0.37) / error)
    assert 0.6 < np.sqrt(np.mean(np.square(scores))) < 1.3


def verdicts_on(datasets):
    return {row.claim: row.verdict for row in verdict_rows(Evidence(Results(datasets)))}


def falling_towards(limit, depths):
    G = np.array(depths, float)
    series = {
        "p_lambda_c": ("G", limit + 5 / (G + 2) ** 2),
        "p_lambda_c_error": ("G", 1e-5 + 0 * G),
    }
    return xr.Dataset(series, {"G": G})


@pytest.mark.parametrize(("limit", "activity", "verdict"), [(0.4, 0.15, HOLDS), (0.3, 0.01, FAILS)])
def test_the_claims_on_two_thresholds_fail_if_there_is_one(limit, activity, verdict):
    datasets = {}
    for name, case in CASES.items():
        second = falling_towards(0.4, case.depths)
        first = second.assign(p_lambda_c=0 * second["G"] + 0.3)
        both = xr.concat([first, second], "threshold").assign_coords(threshold=["first", "second"])
        datasets[f"thresholds/{name}"] = both.assign(p_lambda_c_2s=0.3 + (0.4 - limit))
        for experiment, depths in zip(case.experiments, ([7, 9, 11], [13, 15]), strict=True):
            datasets[f"{experiment}/critical_coupling"] = falling_towards(limit, depths)
    grid = {"G": [16], "p_lambda": [0.3, 0.5], "realization": [0, 1]}
    F = xr.DataArray(activity, grid, list(grid))
    survey = {"F": F, "lasts": F > 0, "F_tips": F.isel(G=0, drop=True)}
    found = verdicts_on(datasets | {"checks/two_thresholds": xr.Dataset(survey)})
    claims = [name for name in found if name.startswith(("critical_is", "two_site", "jump"))]
    assert [found[name] for name in claims] == [verdict] * 6


def test_the_claims_on_the_peak_and_the_theories_fail_if_their_cases_are_swapped(tmp_path):
    with zipfile.ZipFile(ROOT / "published/paper.zip") as paper:
        files = [paper.extract(file, tmp_path) for file in READS if file in paper.namelist()]
    datasets = Results.from_files(files).datasets
    claims = ("peak", "peak_grows", "pair_cause_error", "ew_error")
    ew, pair_cause = datasets["paper_sizes/ew"], datasets["paper_sizes/pair_cause"]
    swapped = {"paper_sizes/ew": pair_cause, "paper_sizes/pair_cause": ew}
    for name, dataset in (datasets | swapped).items():
        couplings = dataset["p_lambda"].data
        mirrored = np.where(couplings >= 0.97, (1.97 - couplings).round(2), couplings)
        swapped[name] = dataset.assign_coords(p_lambda=mirrored)
    found = verdicts_on(swapped)
    assert [found[claim] for claim in claims] == [FAILS] * 4


def test_files_are_downloaded_until_one_fails(tmp_path):
    handler = partial(SimpleHTTPRequestHandler, directory=DATA)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        files = [
            {"url": f"http://127.0.0.1:{server.server_port}/{name}", "sha256": sha256}
            for name, sha256 in (
                ("cell.swc", CELL["sha256"]),
                ("absent.swc", ABSENT["sha256"]),
                ("responses.csv", checksum(DATA / "responses.csv")),
            )
        ]
        with pytest.warns(UserWarning, match="absent.swc.*No further download"):
            missing = gather_files({"files": files}, tmp_path, None, may_fetch=True)
        server.shutdown()
    assert missing == {file["sha256"] for file in files[1:]}
    assert checksum(tmp_path / "results/inputs" / CELL["sha256"]) == CELL["sha256"]


def test_the_claims_on_computation_fail_where_nothing_makes_a_difference():
    grid = {"sweep_delay": [-4, -2, -1, 1, 2, 4], "shunt_rate": [0, 1], "synapse_rate": [0, 0.05]}
    count = xr.DataArray(1.0, grid, list(grid))
    evoked = xr.Dataset({"spike_count": count, "spike_count_error": count / 1000})
    places = (f"inhibition_{place}" for place in ("on_path", "beyond", "other_stem"))
    datasets = {f"{name}/evoked_response": evoked for name in ("direction", *places)}
    model = {"h": [0, *np.logspace(-3, 1, 17)], "p_lambda": [0.5, 0.9], "steps": 300}
    runs = dw.trials(dw.cayley_tree(0), **model, realizations=256)
    uninhibited = runs.isel(p_lambda=0).expand_dims(shunt_rate=[0.588])
    datasets |= {"gain_coupling/trials": runs, "gain_inhibition/trials": uninhibited}
    found = verdicts_on(datasets)
    assert [found[name] for name in ("direction", "inhibition", "gain_control")] == [FAILS] * 3
