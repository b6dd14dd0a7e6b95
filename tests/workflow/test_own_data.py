"""Cells and tables named in the config, local or fetched from a server on loopback."""

import hashlib
import html
import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pandas as pd
import pytest
from runs import jobs_in, snakemake
from shapes import assert_results_kept
from support import DATA, ROOT

import dendrowave as dw
from dendrowave.planning.config.loading import ConfigError, load_config
from dendrowave.planning.plan import Plan
from dendrowave.readers import fetching

TABLE = (DATA / "responses.csv").read_bytes()
SHA256 = hashlib.sha256(TABLE).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        is_busy = self.path == "/busy" and len(self.server.requests) < 3
        self.send_response(404 if self.path == "/absent" else 503 if is_busy else 200)
        self.send_header("Content-Length", str(len(TABLE)))
        self.end_headers()
        self.wfile.write(TABLE[:50] if self.path == "/broken" else TABLE)

    def log_message(self, *_):
        pass


@pytest.fixture
def requests_seen():
    return []


@pytest.fixture
def server(monkeypatch, requests_seen):
    monkeypatch.setattr(fetching, "_PAUSES", (0, 0, 0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.requests = requests_seen
        threading.Thread(target=running.serve_forever).start()
        yield f"http://127.0.0.1:{running.server_port}"
        running.shutdown()


@pytest.mark.parametrize(
    ("path", "sha256", "message"),
    [
        ("/whole", "0" * 64, f"has SHA-256 {SHA256}, not 0000"),
        ("/broken", SHA256, "cannot fetch .*/broken"),
        ("/absent", SHA256, "cannot fetch .*404"),
    ],
)
def test_a_bad_download_leaves_no_file(server, path, sha256, message, requests_seen, tmp_path):
    with pytest.raises((ValueError, RuntimeError), match=message):
        fetching.fetch(server + path, sha256, str(tmp_path / "input"))
    assert not list(tmp_path.iterdir())
    assert len(requests_seen) == (4 if path == "/broken" else 1)


def test_a_passing_failure_is_retried(server, tmp_path):
    fetching.fetch(f"{server}/busy", SHA256, str(tmp_path / "input"))
    assert (tmp_path / "input").read_bytes() == TABLE


@pytest.mark.slow
def test_a_cell_and_a_fetched_table_run_and_an_edit_reruns_only_its_readers(server, tmp_path):
    cell = shutil.copy(DATA / "cell.swc", tmp_path / "my {cell} $1.swc")
    h = {"from": 1e-4, "to": 10, "per_decade": 4}
    fetched = {"url": f"{server}/whole", "sha256": SHA256}
    config = {
        "paper": False,
        "realizations": 1,
        "experiments": {
            "cell": {
                "trees": {"swc": cell.name, "G": [1, "inf"]},
                "methods": ["ew"],
                "h": h,
                "p_lambda": [0.5, 0.9],
            }
        },
        "fits": {
            "curve": {"table": fetched, "G": 10, "method": "ew"},
            "own": {"table": fetched, "tree": {"swc": cell.name}, "baseline": 0, "beta": 0.5},
        },
    }
    snakemake(tmp_path, config)
    ranges = dw.open_dataset(tmp_path / "results/experiments/cell/ew_dynamic_range.nc")
    assert ranges["tree"].data.tolist() == ["my {cell} $1_G1", "my {cell} $1"]
    assert ranges["sites"].data.tolist() == [2, 8]
    assert (ranges["delta"].diff("tree") > 0).all()
    fitted = pd.read_csv(tmp_path / "results/fits/curve/fit_parameters.csv")
    assert fitted["p_lambda"].item() == pytest.approx(0.7, abs=0.02)
    own = dw.open_dataset(tmp_path / "results/fits/own/fit.nc")
    data, tree = dw.read_responses(DATA / "responses.csv"), dw.read_cell(cell)
    with pytest.warns(UserWarning):  # so small a cell cannot give so wide a range
        alike = dw.fit(data, tree=tree, baseline=0, beta=0.5)
    assert own["h_scale"].item() == alike["h_scale"].item()

    cell.touch()
    assert jobs_in(snakemake(tmp_path, config, "--dry-run")) == {}
    cell.write_text(cell.read_text() + "14 3 0 0 0 1 5\n")
    expected = [
        "copy_inputs",
        "solve",
        "describe_trees",
        "collect",
        "dynamic_range",
        "effects",
        "figure_experiment",
        "fit",
        "figure_fit",
    ]
    assert jobs_in(snakemake(tmp_path, config, "--dry-run")) == dict.fromkeys(expected, 1)


@pytest.mark.slow
def test_a_guess_about_a_table_and_a_joint_fit_reach_the_page(tmp_path):
    table = str(DATA / "awkward/counter_step.csv")
    fit = {"table": table, "response": "Rate", "G": 3, "method": "ew"}
    control = dw.read_responses(DATA / "responses.csv").to_dataframe()
    halved = control.assign(response=control["response"] / 2)
    both = pd.concat([control.assign(condition="<saline>"), halved.assign(condition="drug")])
    both.to_csv(tmp_path / "drug.csv", index=False)
    joint = {"table": "drug.csv", "group": "condition", "shared": "amplitude", "G": 8}
    snakemake(tmp_path, {"paper": False, "fits": {"curve": fit, "drug": joint | {"method": "ew"}}})
    assert_results_kept("fit", tmp_path / "results")
    page = html.unescape((tmp_path / "results/index.html").read_text(encoding="utf-8"))
    assert "passed over 'Force (mN)'; name the columns with stimulus and response" in page
    assert page.count("Difference from <saline>.") == 1
    assert "fitted to all the groups together" in page.partition("<h3>drug</h3>")[2]
    assert "fitted to all the groups together" not in page.partition("<h3>drug</h3>")[0]
    assert "Sharing amplitude fits clearly worse" in page
    assert "p_lambda_difference" in dw.open_dataset(tmp_path / "results/fits/drug/fit.nc")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"G": 3, "tree": {"G": 3}}, "fits.f: give G or tree, not both"),
        ({"tree": {"G": [3, 4]}}, "fits.f: tree must give one tree, not 2"),
        ({"tree": {"swc": "absent.swc"}}, "fits.f.tree.*absent.swc"),
        ({"G": "inf"}, "fits.f: G=inf .* finite"),
        ({"a": 6}, "fits.f: a=6.* in a fit at G=17"),
        ({"G": [4, 40], "method": "simulation"}, "fits.f: G=40 .* sites"),
        ({"method": "2s", "beta": 0.5}, "fits.f: beta=0.5"),
        ({"shared": ["G"]}, "fits.f.shared: .*the tree is always shared"),
        ({"shared": ["h_scale"]}, "fits.f: shared needs two or more curves"),
        ({"h_scale": 0}, "fits.f.h_scale: .*above 0"),
    ],
)
def test_a_bad_fit_stops_the_plan(keys, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = {"paper": False, "fits": {"f": {"table": str(DATA / "responses.csv"), **keys}}}
    with pytest.raises(ConfigError, match=message):
        Plan(load_config(ROOT / "config/config.yaml", config))
