"""The pins, the two conda environments and the Makefile agree on every supported machine."""

import os
import shlex
import shutil
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PINS = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if line[0] != "#"]
MACHINES = ["linux x86_64", "linux aarch64", "darwin arm64", "darwin x86_64"]


def name_of(requirement):
    return canonicalize_name(Requirement(requirement).name)


def conda_packages(file):
    environment = yaml.safe_load((ROOT / file).read_text())
    # conda 26.7 fetches `nodefaults` as a channel, which a mirror of conda-forge lacks.
    assert environment["channels"] == ["conda-forge"]
    python, _, pip = environment["dependencies"]
    assert python == PROJECT["requires-python"].replace(">=", "python=")
    return pip["pip"]


@pytest.mark.parametrize("machine", MACHINES)
def test_each_package_has_one_pin_and_it_satisfies_pyproject(machine):
    platform = dict(zip(("sys_platform", "platform_machine"), machine.split(), strict=True))

    def on_this_machine(lines):
        everywhere = map(Requirement, lines)
        return [one for one in everywhere if not one.marker or one.marker.evaluate(platform)]

    versions = {}
    for pin in on_this_machine(PINS):
        (exact,) = pin.specifier
        assert exact.operator == "==" and canonicalize_name(pin.name) not in versions, pin
        versions[canonicalize_name(pin.name)] = exact.version
    extras = PROJECT["optional-dependencies"]
    for needed in on_this_machine(PROJECT["dependencies"] + extras["cluster"] + extras["dev"]):
        assert versions[canonicalize_name(needed.name)] in needed.specifier, needed


def test_conda_installs_the_pins_and_the_package():
    assert conda_packages("environment.yml") == ["--requirement requirements.txt", "--editable ."]


def test_conda_gives_jobs_the_pins_of_the_library():
    needed = set(map(name_of, PROJECT["dependencies"])) - {"snakemake"}
    expected = [line for line in PINS if name_of(line) in needed]
    assert conda_packages("workflow/envs/dendrowave.yaml") == expected


@pytest.mark.parametrize("minor", range(10, 16))
def test_make_refuses_a_python_outside_the_range_in_one_line(minor, tmp_path):
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "sitecustomize.py").write_text(f"import sys; sys.version_info = (3, {minor}, 0)")
    done = subprocess.run(
        ["make", "--dry-run", "venv", f"PYTHON=PYTHONPATH=. {shlex.quote(sys.executable)}"],
        cwd=tmp_path,
        env={"PATH": os.environ["PATH"]},
        capture_output=True,
        text=True,
    )
    if 11 <= minor <= 14:
        assert done.returncode == 0 and "pip install" in done.stdout
    else:
        (message,) = done.stderr.splitlines()
        assert done.returncode and "needs Python 3.11 to 3.14" in message and "PYTHON=" in message
