"""Whatever happened to a folder, a rerun leaves what a fresh run would."""

import os
import re
import shutil
import time

import pandas as pd
import pytest
from runs import (
    STORAGE,
    contents,
    copy_workflow,
    dates,
    dendrowave,
    everything_shown,
    jobs_in,
    run,
    small_config,
    snakemake,
)
from support import DATA, ROOT

import dendrowave as dw
from dendrowave.jobs import fingerprints

pytestmark = pytest.mark.xdist_group("finished")


def with_a_fit(G):
    return {"paper": False, "fits": {"curve": {"table": str(DATA / "responses.csv"), "G": G}}}


def restore_whole(backup, results):
    shutil.rmtree(results)
    shutil.copytree(backup, results)


def restore_over_it_with_later_dates(backup, results):
    shutil.copytree(backup, results, dirs_exist_ok=True)
    for path in results.glob("fits/*/*"):
        os.utime(path, (time.time() + 3600,) * 2)


def restore_one_file(backup, results):
    shutil.copy(backup / "fits/curve/fit_parameters.csv", results / "fits/curve")


@pytest.mark.slow
def test_a_restored_backup_is_made_again_also_under_the_users_own_default_profile(tmp_path):
    fresh, folder = tmp_path / "fresh", tmp_path / "used"
    fresh.mkdir()
    (folder / "profiles/default").mkdir(parents=True)
    (folder / "profiles/default/config.yaml").write_text("rerun-triggers: [mtime]\n")
    snakemake(fresh, with_a_fit(5))
    snakemake(folder, with_a_fit(10))
    backup = shutil.copytree(folder / "results", tmp_path / "backup")
    assert everything_shown(folder) != everything_shown(fresh)
    snakemake(folder, with_a_fit(5))
    for restore in (restore_whole, restore_over_it_with_later_dates, restore_one_file):
        restore(backup, folder / "results")
        snakemake(folder, with_a_fit(5))
        assert everything_shown(folder) == everything_shown(fresh), restore.__name__


def test_one_result_asked_for_alone_is_made_again_if_what_it_reads_was_replaced(finished):
    expected, folder = contents(finished), finished / "results/experiments/one"
    shutil.copy2(folder / "simulation.nc", folder / "ew.nc")
    snakemake(finished, small_config(), "results/experiments/one/ew_dynamic_range.csv")
    assert contents(finished) == expected


@pytest.mark.slow
def test_a_job_refuses_code_that_was_edited_after_the_run_was_planned(finished):
    expected, root = contents(finished), copy_workflow(finished)
    shutil.rmtree(finished / "results/raw/theories")
    source = root / "src/dendrowave/theories/chances.py"
    original = source.read_text()
    # Snakemake runs this hook after it has planned, and before any job.
    with (root / "Snakefile").open("a") as snakefile:
        snakefile.write(f"onstart:\n    open({str(source)!r}, 'a').write('EDITED = 1')\n")
    output = snakemake(finished, small_config(), "--keep-going", root=root, succeeds=False)
    assert "Error: the code has changed since this run was planned" in output
    assert not list(finished.glob("results/raw/theories/ew-*"))

    source.write_text(original)
    shutil.copy(ROOT / "Snakefile", root)
    snakemake(finished, small_config(), root=root)
    assert contents(finished) == expected


def test_an_edit_that_is_undone_while_a_job_imports_is_refused_too(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script, started = tmp_path / "script.py", time.time() - 1
    script.write_text("the_planned = 'code'")
    code = fingerprints.code_of(str(script))
    fingerprints.require_as_planned(code, started=time.time() + 1)
    with pytest.raises(RuntimeError, match="the code has changed"):
        fingerprints.require_as_planned(code, started)


def test_a_fingerprint_is_the_same_on_every_python():
    """Pythons 3.11 to 3.13 all give this digest, though each spells such f-strings its own way."""
    source = r"""def f(x, w):
    "Doc."
    return f"{x!r:>{w}} {{a}} {x['k']:.{w}f}{x=}" "\u03bb", lambda *a, b=0: None
"""
    assert fingerprints.parse(source.encode())["digest"] == "9a3501945af1"
    assert fingerprints.parse(source.replace("b=0", "b=0.0").encode())["digest"] != "9a3501945af1"


def test_trees_in_another_order_are_collected_again(finished):
    config, table = small_config(), finished / "results/experiments/one/ew_dynamic_range.csv"
    for sizes in ([2, 3], [3, 2]):
        config["experiments"]["one"]["trees"] = [{"G": G} for G in sizes]
        snakemake(finished, config, str(table.relative_to(finished)))
        assert pd.read_csv(table)["G"].tolist() == sizes


@pytest.mark.slow
def test_a_damaged_copy_of_an_input_is_never_read_and_hides_no_other_change(finished):
    config, target = small_config(), "results/experiments/one/trees.csv"
    config["experiments"]["one"]["trees"] = {"swc": str(DATA / "cell.swc")}
    snakemake(finished, config, target)
    (copy,) = finished.glob("results/inputs/*")
    copy.write_bytes(copy.read_bytes()[:-20])
    (finished / target).write_text("edited")
    assert "was damaged" in snakemake(finished, config, target, succeeds=False)
    assert jobs_in(snakemake(finished, config, target)) == {"copy_inputs": 1, "describe_trees": 1}
    assert copy.read_bytes() == (DATA / "cell.swc").read_bytes()
    assert "Run once more" in snakemake(finished, config, target, "--forcerun", "copy_inputs")


@pytest.mark.slow
def test_a_table_among_old_results_is_warned_of_once_by_its_own_name(tmp_path):
    table = tmp_path / "results/experiments/dropped/response.csv"
    table.parent.mkdir(parents=True)
    table.write_text((DATA / "responses.csv").read_text() + "5,\n")
    name = str(table.relative_to(tmp_path))
    config = {"paper": False, "fits": {"f": {"table": name, "G": 2, "method": "ew"}}}
    assert snakemake(tmp_path, config).count("dropped 1 row") == 1
    assert f"{name}: dropped 1 row" in (tmp_path / "results/index.html").read_text()
    config["fits"]["f"]["table"] = str(table.rename(tmp_path / "renamed.csv"))
    assert jobs_in(snakemake(tmp_path, config, "--dry-run")) == {}


def test_an_edited_or_truncated_raw_result_is_made_again(finished):
    expected = contents(finished)
    (simulation,) = finished.glob("results/raw/simulations/*.nc")
    (solve,) = finished.glob("results/raw/theories/ew-*.nc")
    runs = dw.open_dataset(simulation)
    runs["F"].data[:] /= 2
    runs.to_netcdf(simulation)
    solve.write_bytes(solve.read_bytes()[:2000])
    targets = [str(file.relative_to(finished)) for file in (simulation, solve)]
    assert jobs_in(snakemake(finished, small_config(), *targets)) == {"simulate": 1, "solve": 1}
    assert contents(finished) == expected


def test_every_rule_that_runs_a_script_checks_its_own_receipt():
    text = "".join(file.read_text() for file in ROOT.glob("workflow/rules/*.smk"))
    rules = dict(re.findall(r"^rule (\w+):(.*?)(?=^\S|\Z)", text, re.M | re.S))
    scripted = {name: body for name, body in rules.items() if "script:" in body}
    assert "simulate" in scripted
    without = {name for name, body in scripted.items() if f'=receipt("{name}")' not in body}
    assert without == {"fetch", "copy_inputs"}  # a copy's name is its checksum


@pytest.mark.slow
def test_results_dated_ahead_are_left_alone_by_a_dry_run_and_stop_no_real_one(finished):
    ahead = time.time() + 7200
    for path in finished.glob("results/**/*"):
        os.utime(path, (ahead, ahead))
    shutil.rmtree(finished / ".snakemake")
    before, config = dates(finished), small_config() | {"figures": {"style": {"dpi": 80}}}
    assert jobs_in(snakemake(finished, config, "--dry-run")) == {"figure_experiment": 2}
    assert dates(finished) == before
    assert jobs_in(snakemake(finished, config)) == {"figure_experiment": 2}
    assert "Nothing to be done" in snakemake(finished, config)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("rsync"), reason="the storage plugin needs rsync")
def test_under_a_storage_provider_a_second_run_has_nothing_to_do(tmp_path):
    config, home = small_config(), tmp_path / "home"
    changed = {"methods": ["ew"], "trees": {"swc": str(DATA / "cell.swc")}, "h": [0.1, 1, 10]}
    config["experiments"] = {"one": config["experiments"]["one"] | changed}
    storage = [*STORAGE, "--default-storage-prefix", home, "--local-storage-prefix"]
    said = run(dendrowave(tmp_path, config, *storage, tmp_path / "scratch"), cwd=tmp_path)
    assert "h has under 4 values" in said
    assert (home / "results/report.html").is_file()
    shutil.rmtree(tmp_path / "scratch")
    assert "Nothing to be done" in snakemake(tmp_path, config, *storage, tmp_path / "scratch")
    assert "h has under 4 values" in (home / "results/index.html").read_text()
    next(home.glob("results/raw/theories/*.nc")).write_bytes(b"")
    assert "solve" in jobs_in(snakemake(tmp_path, config, *storage, "scratch", "--dry-run"))
