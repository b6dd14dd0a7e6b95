import shutil
import sys

import pytest
from runs import run, small_config, snakemake


@pytest.fixture(scope="session")
def finished_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    snakemake(folder, small_config())
    return folder


@pytest.fixture
def finished(finished_once, tmp_path):
    """A folder in which the small config has run to its end."""
    return shutil.copytree(finished_once, tmp_path / "a folder")


@pytest.fixture(scope="session")
def quick(tmp_path_factory):
    """The results folder of a quick run, and what the run printed."""
    folder = tmp_path_factory.mktemp("quick")
    output = run(
        [sys.executable, "-m", "dendrowave", "reproduce", "--quick", "--directory", folder]
    )
    return folder / "results", output
