"""The two ends of a run: make the plan or stop with one line, and say where the results are."""

import csv
import sys
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from dendrowave.config.loading import ConfigError, load_config
from dendrowave.files import PathLike
from dendrowave.messages import plain_warnings
from dendrowave.pipeline import paths
from dendrowave.pipeline.plan import Plan
from dendrowave.verdicts import VERDICTS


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
    if not (root / paths.CONFIG).is_file():
        return f"Results: {root / paths.RESULTS}"
    config = yaml.safe_load((root / paths.CONFIG).read_text(encoding="utf-8"))
    lines = [f"Datasets: {root / paths.RESULTS / 'experiments'}"] * (
        root / paths.RESULTS / "experiments"
    ).is_dir()
    if config["fits"]:
        lines.append(f"Fits:     {root / paths.RESULTS / 'fits'}")
    if config["paper"] and (root / paths.CLAIMS).is_file():
        with (root / paths.CLAIMS).open(encoding="utf-8", newline="") as file:
            counts = Counter(row["verdict"] for row in csv.DictReader(file))
        tally = "; ".join(f"{verdict}: {counts[verdict]}" for verdict in VERDICTS)
        lines += [f"Figures:  {root / paths.FIGURES}", f"Verdicts: {root / paths.CLAIMS} ({tally})"]
    if (root / paths.REPORT).is_file():
        lines.append(f"Report:   {root / paths.REPORT}")
    return "\n".join(lines)
