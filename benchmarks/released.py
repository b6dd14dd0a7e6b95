"""The last release, to time today's code against."""

import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path

COMMIT = "32cdcd6"

_folder = tempfile.TemporaryDirectory()  # removed as the benchmarks end


@cache
def checkout(commit: str = COMMIT) -> Path:
    root = Path(__file__).parents[1]
    archive = subprocess.check_output(["git", "-C", root, "archive", commit])
    folder = Path(tempfile.mkdtemp(dir=_folder.name))
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder


def environments(commit: str = COMMIT) -> list[dict[str, str]]:
    """Those in which Python imports the release, and today's code."""
    sources = checkout(commit) / "src", Path(__file__).parents[1] / "src"
    return [os.environ | {"PYTHONPATH": str(source)} for source in sources]
