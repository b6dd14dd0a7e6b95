"""The last release, to time today's code against."""

import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path

COMMIT = "fc0b982"

_folder = tempfile.TemporaryDirectory()  # removed as the benchmarks end


@cache
def checkout() -> Path:
    root = Path(__file__).parents[1]
    archive = subprocess.check_output(["git", "-C", root, "archive", COMMIT])
    subprocess.run(["tar", "-x", "-C", _folder.name], input=archive, check=True)
    return Path(_folder.name)


def environments() -> list[dict[str, str]]:
    """Those in which Python imports the release, and today's code."""
    sources = checkout() / "src", Path(__file__).parents[1] / "src"
    return [os.environ | {"PYTHONPATH": str(source)} for source in sources]
