"""The two ends of a run: make the plan or stop with one line, and say where the results are."""

import csv
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from dendrowave.paper.verdicts import tally
from dendrowave.planning import paths
from dendrowave.planning.config.loading import ConfigError, load_config
from dendrowave.planning.plan import Plan
from dendrowave.support.files import PathLike
from dendrowave.support.messages import plain_warnings


def plan_or_exit(
    default: PathLike, overrides: Mapping[str, Any], files: Iterable[PathLike], runs_here: bool
) -> Plan:
    try:
        with plain_warnings():
            return Plan(load_config(default, overrides, files), runs_here)
    except ConfigError as error:
        sys.exit(str(error))


def closing_lines(folder: PathLike = ".") -> str:
    root = Path(folder)
    lines = [f"Results:  {root / paths.RESULTS}"]
    # With `paper: false`, figures and verdicts may be left from an earlier run.
    if (root / paths.CLAIMS).is_file() and _ran_the_paper(root / paths.CONFIG):
        with (root / paths.CLAIMS).open(encoding="utf-8", newline="") as file:
            counts = tally([row["verdict"] for row in csv.DictReader(file)])
        lines += [
            f"Figures:  {root / paths.FIGURES}",
            f"Verdicts: {root / paths.CLAIMS} ({counts})",
        ]
    if (root / paths.REPORT).is_file():
        lines.append(f"Report:   {root / paths.REPORT}")
    return "\n".join(lines)


def _ran_the_paper(resolved: Path) -> bool:
    return resolved.is_file() and yaml.safe_load(resolved.read_text(encoding="utf-8"))["paper"]
