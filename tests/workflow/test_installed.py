"""The workflow away from its checkout: from a wheel, a git URL, or another workflow."""

import os
import site
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest
import yaml
from runs import copy_workflow, run, small_config
from support import ROOT

import dendrowave as dw

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]
CONFIG = small_config()
del CONFIG["experiments"]["one"]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from a git URL, as `pip install git+...` builds it."""
    folder = tmp_path_factory.mktemp("wheel")
    clone = copy_workflow(folder / "clone")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        (clone / name).write_bytes((ROOT / name).read_bytes())
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], [*author, "commit", "--message=test"]):
        run(["git", *arguments], cwd=clone)
    run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, f"git+{clone.as_uri()}"])
    return next(folder.glob("*.whl"))


def test_the_wheel_carries_the_workflow_once(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    for file in ("Snakefile", "config/quick.yaml", "examples/own_sweep.yaml", "slurm/config.yaml"):
        assert sum(name.endswith(file) for name in names) == 1


def test_it_runs_read_only_and_not_activated_in_an_empty_folder_with_spaces(wheel, tmp_path):
    environment, work = tmp_path / "venv", tmp_path / "my work"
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

    output = run([program, "reproduce", "--configfile", "config/config.yaml"], **bare)
    assert f"{packages}/dendrowave/_workflow/profiles/default" in output
    assert output.endswith("Report:   results/report.html\n")
    ranges = dw.open_dataset(work / "results/experiments/two/2s.nc")
    assert ranges["F"].sel(h=10).item() == pytest.approx(0.25, abs=1e-4)
    assert installed == {
        path: path.stat().st_mtime_ns
        for path in environment.rglob("*")
        if "__pycache__" not in path.parts and path.is_file()
    }
    subprocess.run(["chmod", "-R", "u+w", environment], check=True)


def test_it_runs_as_a_module_of_another_workflow(tmp_path):
    (tmp_path / "results").mkdir()
    (tmp_path / "results/report.html").write_text("the other workflow's own")
    (tmp_path / "Snakefile").write_text(f"""
module dendrowave:
    snakefile: {str(ROOT / "Snakefile")!r}
    config: {CONFIG!r}
    prefix: "dendrites"

use rule * from dendrowave as dendrowave_*
""")
    run([sys.executable, "-m", "snakemake", "--cores", "2", "dendrowave_all"], cwd=tmp_path)
    assert (tmp_path / "dendrites/results/experiments/two/response.png").is_file()
    assert [path.name for path in (tmp_path / "results").iterdir()] == ["report.html"]
