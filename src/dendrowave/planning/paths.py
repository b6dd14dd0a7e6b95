"""Where the workflow lies, and the results that code outside the rules must name."""

from pathlib import Path

PACKAGE = Path(__file__).parents[1]
_is_checkout = PACKAGE.parent.name == "src" and (PACKAGE.parents[1] / "Snakefile").is_file()
ROOT = PACKAGE.parents[1] if _is_checkout else PACKAGE / "_workflow"  # a wheel carries a copy

INPUT = "results/inputs/{sha256}"
RAW = "results/raw/{kind}/{batch}.nc"
EXPERIMENT = "results/experiments/{experiment}/{file}"
CLAIMS = "results/claims.csv"
CONFIG = "results/config.yaml"
REPORT = "results/report.html"
