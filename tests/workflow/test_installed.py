"""The workflow away from its checkout: from a wheel, a git URL, or another workflow."""

import os
import re
import shutil
import site
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest
import yaml
from runs import copy_workflow, jobs_in, run, small_config, snakemake
from support import DATA, ROOT

import dendrowave as dw

pytestmark = pytest.mark.slow

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]
CONFIG = small_config()
del CONFIG["experiments"]["one"]
LARGE = ["--set-resources", "solve:mem_mb=2000"]  # such a job gets a Python of its own


def committed(folder):
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], [*author, "commit", "--message=test"]):
        run(["git", *arguments], cwd=folder)
    return folder


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = copy_workflow(tmp_path_factory.mktemp("git") / "clone")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        (folder / name).write_bytes((ROOT / name).read_bytes())
    shutil.copytree(ROOT / "published", folder / "published")
    return committed(folder)


@pytest.fixture(scope="module")
def wheel(clone, tmp_path_factory):
    """Built from a git URL, as `pip install git+...` builds it."""
    folder = tmp_path_factory.mktemp("wheel")
    run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, f"git+{clone.as_uri()}"])
    return next(folder.glob("*.whl"))


def test_the_wheel_carries_the_workflow_once(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    for file in (
        "workflow/workflow/Snakefile",
        "config/quick.yaml",
        "examples/own_sweep.yaml",
        "slurm/config.yaml",
    ):
        assert sum(name.endswith(file) for name in names) == 1


def test_it_runs_read_only_and_not_activated_in_an_empty_folder_with_spaces_in_both_paths(
    wheel, tmp_path
):
    environment, work = tmp_path / "My Projects/venv", tmp_path / "my work"
    venv.create(environment, symlinks=True)
    run([*PIP, "--python", environment / "bin/python", "install", *OFFLINE, wheel])
    (packages,) = environment.glob("lib/*/site-packages")
    # Borrow the dependencies. They come later on the path, so the wheel's own code is what runs.
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    subprocess.run(["chmod", "-R", "a-w", environment], check=True)
    installed = {
        path: path.stat().st_mtime_ns
        for path in environment.rglob("*")
        if "__pycache__" not in path.parts and path.is_file()
    }

    work.mkdir()
    bare = {"cwd": work, "env": {"PATH": os.defpath, "HOME": str(Path.home())}}
    program = environment / "bin/dendrowave"
    run([program, "init"], **bare)
    assert (work / "config/config.yaml").read_text() == (ROOT / "config/config.yaml").read_text()
    assert (work / "profiles/slurm/config.yaml").stat().st_mode & 0o200
    (work / "config/config.yaml").write_text(yaml.safe_dump(CONFIG))
    assert "kept  config/config.yaml" in run([program, "init"], **bare)

    output = run([program, "reproduce", "--configfile", "config/config.yaml", *LARGE], **bare)
    assert output.endswith("Open results/index.html\n")
    assert "differs from the published" in run([program, "verify"], False, **bare)
    snakefile = f"{packages}/dendrowave/_workflow/Snakefile"
    assert any(snakefile in log.read_text() for log in work.glob(".snakemake/log/*"))
    ranges = dw.open_dataset(work / "results/experiments/two/2s.nc")
    assert ranges["F"].sel(h=10).item() == pytest.approx(0.25, abs=1e-4)
    assert installed == {
        path: path.stat().st_mtime_ns
        for path in environment.rglob("*")
        if "__pycache__" not in path.parts and path.is_file()
    }
    subprocess.run(["chmod", "-R", "u+w", environment], check=True)


def parent_workflow(folder, snakefile, config=CONFIG):
    (folder / "theirs.yaml").write_text("twice: 1\ntwice: 2\nduration: 1:30\n")
    (folder / "Snakefile").write_text(f"""
configfile: "theirs.yaml"

module dendrowave:
    snakefile: {snakefile}
    config: {config!r}
    prefix: "dendrites"

use rule * from dendrowave as dendrowave_*
""")
    return [sys.executable, "-m", "snakemake", "--cores", "2"]


def test_the_paper_can_be_planned_under_a_prefix(tmp_path):
    quick = yaml.safe_load((ROOT / "config/quick.yaml").read_text())
    call = parent_workflow(tmp_path, repr(str(ROOT / "Snakefile")), quick)
    assert "dendrowave_claims" in jobs_in(run([*call, "--dry-run"], cwd=tmp_path))


def test_an_archive_holds_the_users_files_and_can_be_run(tmp_path):
    packed, unpacked = copy_workflow(tmp_path / "packed"), tmp_path / "unpacked"
    for rules in packed.glob("workflow/rules/*.smk"):  # Snakemake would need conda for these
        rules.write_text(re.sub(r" +conda:\n.*\n", "", rules.read_text()))
    committed(packed)
    (packed / "cells").mkdir()
    for name in ("cells/a.swc", "cells/same as a.swc"):
        shutil.copy(DATA / "cell.swc", packed / name)
    shutil.copy(DATA / "responses.csv", packed)
    sweep = {"trees": {"swc": "cells"}, "methods": "ew", "h": 0.1, "p_lambda": 0.5}
    config = CONFIG | {
        "experiments": {"mine": sweep},
        "fits": {"f": {"table": "responses.csv", "G": 4}},
    }
    snakemake(packed, config, "--archive", tmp_path / "run.tar", root=packed)
    shutil.unpack_archive(tmp_path / "run.tar", unpacked)
    shutil.rmtree(packed)
    table = "results/experiments/mine/trees.csv"
    snakemake(unpacked, None, table, "--configfile", "mine.yaml", root=unpacked)
    assert len((unpacked / table).read_text().splitlines()) == 3


def from_git(clone):
    return f'gitfile({str(clone)!r}, path="workflow/Snakefile", ref="HEAD")'


@pytest.mark.parametrize("source", ["folder", "git"])
def test_it_runs_as_a_module_of_another_workflow(source, clone, tmp_path):
    (tmp_path / "results").mkdir()
    (tmp_path / "results/report.html").write_text("the other workflow's own")
    snakefile = from_git(clone) if source == "git" else repr(str(ROOT / "Snakefile"))
    call = parent_workflow(tmp_path, snakefile)
    run(call, cwd=tmp_path)
    results = tmp_path / "dendrites/results"
    assert 'src="experiments/two/response.png"' in (results / "index.html").read_text()
    assert [path.name for path in (tmp_path / "results").iterdir()] == ["report.html"]
    assert jobs_in(run([*call, "dendrowave_all", "--dry-run"], cwd=tmp_path)) == {}
    shutil.rmtree(tmp_path / ".snakemake")
    (results / "experiments/two/response.csv").write_text("from another run")
    assert "dendrowave_figure_experiment" in jobs_in(run([*call, "--dry-run"], cwd=tmp_path))


@pytest.mark.parametrize(
    "file", ["src/dendrowave/theories/chances.py", "workflow/scripts/solve.py"]
)
def test_a_workflow_that_is_not_the_installed_one_says_so(file, tmp_path):
    other = copy_workflow(tmp_path / "other")
    (other / file).write_text((other / file).read_text() + "EDITED = 1\n")
    message = run(parent_workflow(tmp_path, from_git(committed(other))), False, cwd=tmp_path)
    assert f"do not match: they differ in {file.removeprefix('workflow/')}" in message
